import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

# The tests already fill every core, so BLAS threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("homog", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("homog")
# Hypothesis also draws numbers from the source of every loaded module, so examples would follow test order.
providers._get_local_constants = providers.Constants

# For `--quick`: cheap tests from each layer, with no browser, server or Redis. Keep them under a minute.
QUICK = (
    "app/cli/test_commands.py",
    "app/framework/test_loop.py",
    "core/cell/test_cache_key.py",
    "core/design",
    "core/io",
    "core/medium/test_lattices.py",
    "core/medium/test_medium.py",
    "core/medium/test_properties.py",
    "core/physical",
    "core/test_cache.py",
    "core/transport/test_steady.py",
    "test_docstrings.py",
)


def pytest_addoption(parser):
    parser.addoption(
        "--quick", action="store_true", help="run the part of the suite that takes under a minute"
    )


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and collection_path.is_file():
        chosen = [Path(__file__).parent / name for name in QUICK]
        if missing := [path for path in chosen if not path.exists()]:
            raise pytest.UsageError(f"QUICK names {missing[0]}, which does not exist.")
        if not any(map(collection_path.is_relative_to, chosen)):
            return True
    return None


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    os.environ["HOMOG_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    # At low priority, jobs would starve beside the other tests.
    os.environ["HOMOG_JOB_NICENESS"] = "0"
    os.environ.pop("HOMOG_REDIS_URL", None)


@pytest.fixture
def node():
    from tests.support import unavailable

    if not shutil.which("node"):
        unavailable("install Node.js, which runs the browser's blend")
