import gc
import os
from pathlib import Path

# The tests run in parallel processes, which threaded linear algebra only slows down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
# Parts of the names of groups, longest first. The last matches any.
ORDER = ("site", "every_view", "real_", "released/", "installed", "dashboard/", "planning/", "")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"playwright", "real_data"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        item.add_marker(pytest.mark.xdist_group(_group(item)))
    # The longest groups go first, so that no worker is left to finish one alone.
    items.sort(key=lambda item: next(n for n, part in enumerate(ORDER) if part in _group(item)))
    # Every collection of garbage would walk the libraries that the tests have imported.
    gc.freeze()
    gc.set_threshold(50_000)


def _group(item):
    """One worker runs a whole group, which so builds its networks and servers once."""
    for fixture, group in (("site", "site"), ("opened", "released/")):
        if fixture in item.fixturenames:
            return group
    if "real_data" in item.fixturenames and hasattr(item.module, "massachusetts"):
        return "real_history"
    return item.nodeid.partition("::")[0]


@pytest.fixture(scope="session")
def playwright():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver


@pytest.fixture(scope="session")
def real_data():
    """The folder of real agency files, which are not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the real files are not in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session", autouse=True)
def one_core_a_worker():
    """The workers take every core, so more threads would only contend. Servers keep theirs."""
    from bridgelife._core import parallel

    with pytest.MonkeyPatch.context() as patch:
        if os.environ.get("PYTEST_XDIST_WORKER"):
            patch.setattr(parallel, "usable_cores", lambda: 1)
        yield
