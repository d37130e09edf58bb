import pytest

from tests.dashboard.browser import chromium, new_viewer
from tests.dashboard.site import Site

# A profile's tabs share one process, and so the scripts that it has compiled. V8's optimizer and
# its care for memory would cost more than they save on pages that live for seconds.
THRIFTY = (
    "--process-per-site",
    "--js-flags=--no-opt --no-maglev --no-flush-bytecode --no-memory-reducer "
    "--min-semi-space-size=64 --initial-old-space-size=1000",
)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The dashboard that browser tests share. A module or a test says what it shows."""
    site = Site(tmp_path_factory.mktemp("site") / "store")
    yield site
    site.stop()


@pytest.fixture(scope="session")
def browser(playwright):
    with chromium(*THRIFTY, playwright=playwright) as browser:
        yield browser


@pytest.fixture(scope="session")
def profiles(browser):
    """Two browser profiles that share nothing, each kept running by an idle tab.

    A page loads twice as fast in a profile that has loaded one from the same address.
    """
    keepers = [new_viewer(browser) for _ in range(2)]
    for keeper in keepers:
        keeper.route("**", lambda route: route.fulfill(body=""))
        keeper.goto("http://127.0.0.1")
        keeper.unroute_all()
    return [keeper.context for keeper in keepers]


def _new_tab(profile, site):
    yield profile.new_page()
    keeper, *tabs = profile.pages
    for tab in tabs:
        tab.close()
    stored = {"origin": site.address, "storageTypes": "cookies,local_storage"}
    profile.new_cdp_session(keeper).send("Storage.clearDataForOrigin", stored)


@pytest.fixture
def tab(profiles, site):
    """A new tab."""
    yield from _new_tab(profiles[0], site)


@pytest.fixture
def strangers_tab(profiles, site):
    """A new tab that shares nothing with `tab`."""
    yield from _new_tab(profiles[1], site)


@pytest.fixture
def store(tmp_path, monkeypatch):
    """The folder that pages open. While it is empty they show the demo."""
    monkeypatch.setenv("BRIDGELIFE_STORE", str(tmp_path / "store"))
    return tmp_path / "store"
