"""The map, in a browser that has no graphics card."""

import json
import re
from importlib.resources import files
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pandas as pd
import pytest

from bridgelife.dashboard._charts.map import Coloring, map_data
from tests.dashboard.browser import chromium, main_text, new_viewer, settle, visit
from tests.dashboard.stores import agency_table

QUICK = "horizon=10&trials=200&funding_trials=20"
DENVER = {"latitude": 39.74, "longitude": -104.99}
AWKWARD = "<img src=http://127.0.0.1:9/i> & <b>Elm</b>"
# Texas has the most bridges of any state.
TEXAS = 57_000
MOUNT = """async ({ html, css, js, json }) => {
    const root = document.querySelector("div").attachShadow({ mode: "open" });
    root.innerHTML = `<style>${css}</style>${html}`;
    const script = await import(URL.createObjectURL(new Blob([js], { type: "text/javascript" })));
    const setTriggerValue = (_, value) => (window.opened = value.key);
    script.default({ data: new TextEncoder().encode(json), parentElement: root, setTriggerValue });
}"""
PAINTED = """(canvas, spots) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return JSON.parse(spots).filter(([x, y]) => data[4 * (y * canvas.width + x) + 3] > 0).length;
}"""


@pytest.fixture(scope="module")
def records():
    """Bridges moved to Colorado's plains, and one alone in Denver."""
    table = agency_table(bridges=150, editions=2).assign(state="CO")
    table["longitude"] = -104 + (table["longitude"] + 101) / 3
    table.loc[table["bridge_id"] == "B000007", ["name", *DENVER]] = [AWKWARD, *DENVER.values()]
    return table


@pytest.fixture(scope="module")
def bridges(records):
    return records[records["year"] == records["year"].max()]


@pytest.fixture(scope="module")
def address(site, records):
    return site.show(records)


def the_map(tab):
    canvas = tab.get_by_role("img", name="Bridges in view")
    canvas.scroll_into_view_if_needed()
    return canvas


def in_view(tab):
    tab.evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
    label = the_map(tab).get_attribute("aria-label")
    return int(re.search(r"in view: ([\d,]+)", label)[1].replace(",", ""))


def legend(tab):
    buttons = tab.get_by_role("group", name="Show or hide bridges").get_by_role("button")
    pairs = (text.rsplit(": ", 1) for text in buttons.all_inner_texts())
    return {label: int(count.replace(",", "")) for label, count in pairs}


def pixels_of(bridges, shown, canvas):
    """Where Mercator's formula puts ``bridges`` on a map that has just opened on ``shown``."""
    home = map_data(shown, Coloring(shown["state"], {}), None)
    west, east, north, south = np.array(home["home"]) / home["world"]
    width, height = canvas.evaluate("canvas => [canvas.clientWidth, canvas.clientHeight]")
    scale = min(width / (east - west), height / (south - north))
    x = (bridges["longitude"] + 180) / 360
    y = 0.5 - np.log(np.tan(np.pi / 4 + np.radians(bridges["latitude"]) / 2)) / (2 * np.pi)
    from_middle = np.column_stack([x - (west + east) / 2, y - (north + south) / 2])
    return from_middle * scale + [width / 2, height / 2]


class TestAsManyBridgesAsTexasHas:
    """The map alone, since a page would first have to fit and price them all."""

    @pytest.fixture(scope="class")
    @classmethod
    def bridges(cls):
        rng = np.random.default_rng(5)
        towns = rng.uniform([28, -103], [35, -95], (150, 2))
        spots = towns[rng.integers(len(towns), size=TEXAS)] + rng.normal(0, 0.04, (TEXAS, 2))
        # These stand alone, so that no neighbor's dot can be taken for theirs.
        spots[::100] = rng.uniform([28, -103], [35, -95], (TEXAS // 100, 2))
        table = pd.DataFrame(spots, columns=["latitude", "longitude"])
        return table.assign(
            state="TX", bridge_id=table.index.astype("str"), name="", road="US 90", crossing="Draw"
        )

    @pytest.fixture(scope="class")
    @classmethod
    def tab(cls, playwright, bridges):
        folder = files("bridgelife.dashboard._sections.overview")
        html, css, drawing, controls = (
            (folder / name).read_text(encoding="utf-8")
            for name in ("map.html", "map.css", "map_drawing.js", "map.js")
        )
        labels = pd.Series(np.where(bridges.index % 3, "Good", "Poor"))
        data = map_data(bridges, Coloring(labels, {"Poor": "#cf4420", "Good": "#1a9e8f"}), None)
        parts = {"html": html, "css": css, "js": drawing + controls, "json": json.dumps(data)}
        # With JavaScript's optimizer on, as it is for a viewer, since a test here is of speed.
        with chromium(playwright=playwright) as browser:
            tab = new_viewer(browser)
            tab.set_content("<div></div>")
            tab.evaluate(MOUNT, parts)
            yield tab

    def test_every_one_is_painted_where_it_lies(self, tab, bridges):
        assert in_view(tab) == TEXAS
        canvas = the_map(tab)
        spots = pixels_of(bridges, bridges, canvas).astype(int)
        assert canvas.evaluate(PAINTED, json.dumps(spots.tolist())) == TEXAS
        beside = spots[::100] + 6
        assert canvas.evaluate(PAINTED, json.dumps(beside.tolist())) < len(beside) / 2

    def test_a_drag_takes_under_a_twentieth_of_a_second_a_frame(self, tab):
        frames, tools = 20, tab.context.new_cdp_session(tab)
        # The page's own processor time, which other work on the machine does not inflate.
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})

        def busy_seconds():
            metrics = tools.send("Performance.getMetrics")["metrics"]
            return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

        tab.mouse.move(600, 250)
        tab.mouse.down()
        before = busy_seconds()
        for step in range(1, frames + 1):
            tab.mouse.move(600, 250 + 5 * step)
            tab.evaluate("new Promise(requestAnimationFrame)")
        spent = busy_seconds() - before
        tab.mouse.up()
        assert spent / frames < 0.05
        assert 0 < in_view(tab) < TEXAS
        assert tab.evaluate("window.opened") is None

    def test_buttons_keys_and_the_legend_change_what_is_in_view(self, tab):
        tab.get_by_role("button", name="Reset the map").click()
        tab.get_by_role("button", name="Zoom in").click()
        assert 0 < in_view(tab) < TEXAS
        the_map(tab).press("-")
        assert in_view(tab) == TEXAS
        tab.get_by_role("button", name="Good").click()
        assert in_view(tab) == TEXAS / 3


def test_the_map_is_colored_three_ways_and_asks_no_other_host(tab, address, bridges):
    asked, errors = [], []
    tab.on("request", lambda request: asked.append(request.url))
    tab.on("pageerror", lambda error: errors.append(error))
    visit(tab, f"{address}/?{QUICK}")
    assert in_view(tab) == len(bridges)
    assert re.search("Places include.* Weld", the_map(tab).get_attribute("aria-label"))
    assert "Outlines: US Census Bureau" in main_text(tab)
    assert "Invented positions" not in main_text(tab)
    lowest = bridges[["deck", "superstructure", "substructure", "culvert"]].min(axis="columns")
    counts = [(lowest <= 4).sum(), lowest.isin([5, 6]).sum(), (lowest >= 7).sum()]
    assert legend(tab) == dict(zip(["Poor", "Fair", "Good"], counts, strict=True))

    first_year = str(bridges["year"].max() + 1)
    for choice, first in (("Risk", "Due now"), ("Programmed year", first_year)):
        tab.get_by_text(choice, exact=True).click()
        tab.get_by_role("button", name=f"{first}:").wait_for()
        assert sum(legend(tab).values()) == in_view(tab) == len(bridges)
    assert not errors
    hosts = {urlsplit(url).netloc for url in asked if not url.startswith(("data:", "blob:"))}
    assert hosts == {urlsplit(address).netloc}


def test_the_map_names_the_bridge_pointed_at_and_a_click_opens_it(tab, address, bridges):
    visit(tab, f"{address}/?{QUICK}")
    canvas = the_map(tab)
    x, y = pixels_of(pd.DataFrame([DENVER]), bridges, canvas)[0]
    canvas.hover(position={"x": x, "y": y})
    assert tab.locator(".tip").text_content().startswith(f"B000007: {AWKWARD}\n")
    canvas.click(position={"x": x, "y": y})
    tab.wait_for_url("**/bridge?*")
    settle(tab)
    assert "B000007" in tab.locator("h1").inner_text()
    assert parse_qs(urlsplit(tab.url).query)["horizon"] == ["10"]
