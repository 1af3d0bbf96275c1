import os

import pytest
from hypothesis import settings

settings.register_profile("homog", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("homog")


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["HOMOG_CACHE"] = str(tmp_path_factory.mktemp("cache"))
