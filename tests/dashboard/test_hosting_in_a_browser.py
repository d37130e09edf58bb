"""What hosting promises, seen from a real browser."""

import base64
import hashlib
import os
import re
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe

from bridgelife._data.store.store import Store
from bridgelife.dashboard._navigation import HOME, PAGES
from tests.dashboard.browser import (
    free_port,
    listening,
    main_text,
    move,
    new_viewer,
    serving,
    settle,
    visit,
)
from tests.dashboard.site import without_a_head_start
from tests.dashboard.stores import agency_table, import_table

AWKWARD = (
    "<b>Elm</b> **&amp;** $x^2$ :red[a] :tada: :material/home: ![i](http://127.0.0.1:9/i) "
    "www.example.org a@example.org a -> b"
)
QUICK = "trials=200&funding_trials=20&horizon=5"
TITLES = {
    "" if address == HOME else address: title
    for pages in PAGES.values()
    for address, title in pages.items()
}


@pytest.fixture(scope="module")
def table():
    table = agency_table(bridges=150, editions=8).assign(name=AWKWARD)
    return table.assign(district=table["district"].replace("North", AWKWARD))


@pytest.fixture(scope="module")
def address(site, table):
    return site.show(table)


def as_read(text):
    return text.replace("\u2060", "")


@contextmanager
def documented_nginx(folder, app_port):
    """The server block of the hosting guide, moved to a free loopback port and a scratch folder."""
    guide = (Path(__file__).parents[2] / "docs" / "hosting.md").read_text(encoding="utf-8")
    port, passwords = free_port(), folder / "passwords"
    digest = base64.b64encode(hashlib.sha1(b"open sesame").digest()).decode()
    passwords.write_text(f"manager:{{SHA}}{digest}\n")
    server = re.search(r"```nginx\n(.*?)```", guide, re.DOTALL)[1]
    for documented, here in {
        "listen 80": f"listen 127.0.0.1:{port}",
        ":8501": f":{app_port}",
        "/etc/nginx/bridgelife.htpasswd": str(passwords),
    }.items():
        assert documented in server
        server = server.replace(documented, here)
    scratch = "".join(
        f"{kind}_temp_path {folder};"
        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    settings = folder / "nginx.conf"
    settings.write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http "
        f"{{ access_log off; {scratch} {server} }}"
    )
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    assert nginx, "Install nginx."
    with listening([nginx, "-e", "stderr", "-c", str(settings)], port):
        yield f"http://127.0.0.1:{port}"


def serious_barriers(tab, within=None):
    """What axe-core finds serious or critical by WCAG's levels A and AA."""
    levels = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
    found = Axe().run(tab, within, options={"runOnly": levels, "resultTypes": ["violations"]})
    return [
        (tab.url, violation["id"], node["html"])
        for violation in found.response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def test_every_page_loads_without_error_barrier_or_another_host(tab, address):
    requested, errors, barriers = [], [], []

    def note(request):
        requested.append(request.url)

    tab.context.on("request", note)
    tab.on("websocket", lambda socket: requested.append(socket.url))
    tab.on("pageerror", lambda error: errors.append(error))
    visit(tab, f"{address}/glossary?{QUICK}")
    for page, title in TITLES.items():
        move(tab, f"{address}/{page}?{QUICK}")
        assert tab.title() == title
        assert tab.get_by_test_id("stException").count() == 0, page
        assert tab.get_by_role("dialog").count() == 0, page
        assert "Data version" in main_text(tab), page
        # The header and the sidebar are the same on every page, and are looked at on the first.
        barriers += serious_barriers(tab, within="[data-testid=stMain]" if page else None)
    tab.context.remove_listener("request", note)
    assert not errors
    assert not barriers
    hosts = {urlsplit(url).netloc for url in requested if not url.startswith(("data:", "blob:"))}
    assert hosts == {urlsplit(address).netloc}


def test_awkward_text_stays_text_on_pages_in_charts_and_in_a_briefing(tab, strangers_tab, address):
    visit(tab, f"{address}/bridge?{QUICK}")
    assert AWKWARD in as_read(main_text(tab))
    assert tab.get_by_test_id("stMain").locator("a, img, .katex").count() == 0

    move(tab, f"{address}/needs?needs_tab=where&needs_by=district&{QUICK}")
    assert AWKWARD in tab.locator(".ytick").all_text_contents()

    move(tab, f"{address}/?{urlencode({'filter.district': AWKWARD})}&{QUICK}")
    assert AWKWARD in as_read(main_text(tab))
    answer = re.search(r"Plan for .*? sure", main_text(tab))[0]
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Briefing to print").click()
    paper = strangers_tab
    paper.set_content(download.value.path().read_text(encoding="utf-8"))
    assert AWKWARD in paper.locator("td").first.inner_text()
    assert answer in paper.inner_text("body")
    assert len(re.findall(rb"/Type\s*/Page\b", paper.pdf())) in (2, 3)
    assert answer in main_text(visit(paper, paper.get_attribute("a", "href")))


def test_uploading_is_off_unless_the_operator_says_so(tab, address):
    visit(tab, f"{address}/data?data_tab=import")
    assert tab.locator("input[type=file]").count() == 0
    move(tab, f"{address}/data?data_tab=versions")
    assert tab.get_by_role("tab", name="Versions", selected=True).count() == 1
    assert "Make it current" not in main_text(tab)


class TestAServerWithAPathTilesAndLocalUploads:
    @pytest.fixture(scope="class")
    @classmethod
    def server(cls, table, tmp_path_factory):
        """Its store, its port, and the version that holds the module's table."""
        store, port = Store(tmp_path_factory.mktemp("hosting") / "store"), free_port()
        version = import_table(store.path, table[table["year"] == table["year"].max()])
        tiles = f"http://127.0.0.1:{port}/tiles/{{z}}/{{x}}/{{y}}.png"
        flags = ("--base-path", "bridges", "--uploads", "local", "--tiles", tiles)
        with serving(store.path, *flags, port=port, env=without_a_head_start(store.path.parent)):
            yield store, port, version

    @pytest.fixture
    def port(self, server):
        store, port, version = server
        store.restore(version)
        return port

    def test_a_deep_link_works_through_nginx_where_nobody_may_upload(self, browser, port, tmp_path):
        manager = {"username": "manager", "password": "open sesame"}
        with (
            documented_nginx(tmp_path, port) as proxy,
            browser.new_context() as stranger,
            new_viewer(browser, http_credentials=manager).context as profile,
        ):
            link = f"{proxy}/bridges/bridge?bridge=B000123&threshold.deck=3&{QUICK}"
            assert stranger.request.get(link).status == 401

            tab = visit(profile.pages[0], link)
            assert tab.locator("h1").inner_text().startswith("Bridge B000123 ")
            tab.locator("button:text-is('Copy link'):enabled").click()
            copied = tab.get_by_label("Link", exact=True).input_value()
            assert copied.startswith(f"{proxy}/bridges/bridge?")
            assert "threshold.deck=3" in copied

            move(tab, f"{proxy}/bridges/data?data_tab=import")
            assert "Uploading is switched off" in main_text(tab)

    def test_the_map_asks_the_agencys_own_tile_server(self, tab, port):
        address, asked = f"http://127.0.0.1:{port}", []
        tab.on("request", lambda request: asked.append(request.url))
        visit(tab, f"{address}/bridges/?{QUICK}").get_by_role(
            "img", name="Bridges in view"
        ).wait_for()
        # By the slippy-map formula, the tile at zoom 8 that holds 39.6° N, 99° W.
        assert f"{address}/tiles/8/57/97.png" in asked

    def test_a_local_upload_is_previewed_then_stored_and_can_be_undone(self, tab, server, tmp_path):
        store, port, _ = server
        store.restore("empty")
        address = f"http://127.0.0.1:{port}/bridges"
        agency_table(bridges=40, editions=1).to_csv(tmp_path / "ours.csv", index=False)
        visit(tab, f"{address}/data")
        assert "Synthetic demo" in main_text(tab)
        tab.locator("input[type=file]").first.set_input_files(tmp_path / "ours.csv")
        tab.get_by_text("Of 40 rows, 40 would be kept").wait_for()
        assert store.current_version() is None

        tab.get_by_role("button", name="Import", exact=True).click()
        tab.locator("h1", has_text="40 bridges").wait_for()
        assert len(store.open().inventory) == 40

        move(tab, f"{address}/data?data_tab=versions")
        tab.get_by_role("combobox", name="Version").click()
        tab.get_by_role("option", name="No data").click()
        settle(tab)
        tab.get_by_role("button", name="Make it current for everyone").click()
        tab.get_by_text("Synthetic demo").wait_for()
        assert store.current_version() is None
