import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# BP's threads spin while they wait for each other, which wastes the cores that the other test workers need.
if "PYTEST_XDIST_WORKER" in os.environ:
    os.environ.setdefault("DOMSET_THREADS", "1")


def pytest_sessionstart():
    """Fill the cache first, so that tests run compiled code unless they ask for something else."""
    import explorer.warm_up  # noqa: F401
    from solvers.support import jit

    jit.wait_for_cache(("solvers", "explorer"))


def pytest_collection_modifyitems(items):
    """Compiling from nothing takes longest. Started last, it would leave the other workers idle."""
    items.sort(key=lambda item: item.path.name != "test_first_start.py")


def pytest_collection_finish():
    """Every full collection would otherwise walk through all the libraries that the tests have imported."""
    gc.freeze()


@pytest.fixture(scope="session")
def data():
    """The folder of published networks, which belong to their publishers and are not in this repository."""
    if not os.environ.get("DOMSET_TEST_DATA"):
        pytest.skip("DOMSET_TEST_DATA does not name a folder of published networks")
    return Path(os.environ["DOMSET_TEST_DATA"]).resolve()
