import os

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

# The tests already fill every core, so BLAS threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("homog", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("homog")
# Hypothesis also draws numbers from the source of every loaded module, so examples would follow test order.
providers._get_local_constants = providers.Constants


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["HOMOG_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    # At low priority, jobs would starve beside the other tests.
    os.environ["HOMOG_JOB_NICENESS"] = "0"
    os.environ.pop("HOMOG_REDIS_URL", None)
