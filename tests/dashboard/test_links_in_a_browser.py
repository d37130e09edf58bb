"""What a link promises, seen from a real browser."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from bridgelife import demo_network
from tests.dashboard.browser import main_text, settle, visit
from tests.dashboard.stores import agency_table, import_table

# Few trials, and the tabs with the fewest charts to draw.
LIGHT = "trials=200&funding_trials=20&needs_tab=confidence&funding_tab=federal"


@pytest.fixture(scope="module")
def table():
    return agency_table(bridges=100, editions=6)


@pytest.fixture
def address(site, table):
    return site.show(table)


def numbers(tab):
    """The page's answer, its key figures and the data of its charts."""
    charts = tab.locator(".js-plotly-plot").evaluate_all(
        "charts => charts.map(chart => JSON.stringify(chart.data.map(trace => trace.y)))"
    )
    assert charts
    return (
        tab.locator("h1").inner_text(),
        tab.get_by_test_id("stMetricValue").all_inner_texts(),
        charts,
    )


def parameters(tab):
    return parse_qs(urlsplit(tab.url).query)


def type_into(tab, label, text):
    box = tab.get_by_label(label, exact=True)
    box.fill(text)
    box.press("Enter")
    settle(tab)


def click(tab, target):
    target.click()
    settle(tab)


def go_to(tab, page):
    click(tab, tab.get_by_test_id("stHeader").get_by_role("link", name=page, exact=True).first)


def copied_link(tab):
    tab.locator("button:text-is('Copy link'):enabled").click()
    tab.get_by_text("Link copied").wait_for()
    return tab.get_by_label("Link", exact=True).input_value()


def test_a_copied_link_keeps_its_numbers_through_a_restart_and_an_import(
    tab, strangers_tab, site, table
):
    address = site.show(table[table["year"] < 2024])
    author = visit(tab, f"{address}/needs?filter.nhs=Not+NHS&{LIGHT}")
    click(author, author.get_by_text("Assumptions", exact=True))
    type_into(author, "Seed", "77")
    promised, link = numbers(author), copied_link(author)
    pinned = parse_qs(urlsplit(link).query)
    assert (pinned["data"], pinned["seed"], pinned["horizon"]) == (
        [site.store.current_version()],
        ["77"],
        ["15"],
    )
    assert numbers(visit(strangers_tab, link)) == promised

    site.stop()
    site.start()
    assert numbers(visit(strangers_tab, link)) == promised
    # The author's tab stayed open, and the new server has never heard of it.
    author.locator("[data-test-connection-state=CONNECTED]").wait_for()
    settle(author)
    go_to(author, "Prices")
    go_to(author, "Budget needs")
    assert numbers(author) == promised

    import_table(site.store.path, table[table["year"] >= 2024])
    reader = visit(strangers_tab, link)
    assert numbers(reader) == promised
    assert "The current data are different" in main_text(reader)
    click(reader, reader.get_by_role("button", name="Use the current data"))
    assert numbers(reader) != promised
    assert "data" not in parameters(reader)
    assert parameters(reader)["seed"] == ["77"]


def test_copying_works_over_plain_http(tab, address):
    visit(tab, address.replace("127.0.0.1", "bridges.test") + "/glossary")
    assert tab.evaluate("navigator.clipboard") is None
    link = copied_link(tab)
    tab.evaluate(
        "document.body.append(Object.assign(document.createElement('textarea'), {id: 'agenda'}))"
    )
    tab.locator("#agenda").press("Control+V")
    assert tab.locator("#agenda").input_value() == link
    assert link.startswith("http://bridges.test")


def test_settings_survive_a_change_of_page_a_reload_and_the_back_button(tab, address):
    visit(tab, f"{address}/funding?horizon=10&filter.nhs=NHS&{LIGHT}")
    type_into(tab, "Yearly budget (million dollars)", "2.5")
    funding = numbers(tab)
    assert "$2.5M a year" in funding[0]

    go_to(tab, "Budget needs")
    assert urlsplit(tab.url).path == "/needs"
    assert (
        parameters(tab).items()
        >= {"horizon": ["10"], "filter.nhs": ["NHS"], "budget": ["2500000.0"]}.items()
    )
    needs = numbers(tab)
    tab.go_back()
    settle(tab)
    assert numbers(tab) == funding
    tab.go_forward()
    settle(tab)
    assert numbers(visit(tab, tab.url)) == needs


def test_two_viewers_do_not_mix(tab, strangers_tab, address):
    first, second = (visit(viewer, f"{address}/needs?{LIGHT}") for viewer in (tab, strangers_tab))
    before = numbers(second)
    click(first, first.get_by_text("Forecast", exact=True))
    type_into(first, "Years ahead", "30")
    assert "over 30 years" in numbers(first)[0]
    click(second, second.get_by_role("tab", name="Year by year"))
    click(second, second.get_by_role("tab", name="How sure"))
    assert numbers(second) == before
    assert "horizon" not in parameters(second)


def test_a_reset_holds_for_settings_that_are_out_of_sight(tab, address):
    visit(tab, f"{address}/funding?funding_trials=200")
    before = tab.inner_text("h1")
    click(tab, tab.get_by_role("button", name="Assumptions"))
    type_into(tab, "Seed", "3")
    assert tab.inner_text("h1") != before
    tab.keyboard.press("Escape")
    click(tab, tab.get_by_role("button", name="Reset all settings"))
    click(tab, tab.get_by_role("tab", name="Federal 10% line"))
    assert (tab.inner_text("h1"), parameters(tab).get("seed")) == (before, None)


def test_a_negative_budget_is_refused_in_words_and_the_settings_are_kept(tab, address):
    visit(tab, f"{address}/funding?budget=4000000&horizon=5&{LIGHT}")
    type_into(tab, "Yearly budget (million dollars)", "-3")
    assert re.search("budget.*between 0 and.*Nothing was changed", main_text(tab))
    expect(tab.get_by_label("Yearly budget (million dollars)")).to_have_value("4")
    assert tab.inner_text("h1").startswith("With $4M a year")
    assert parameters(tab)["horizon"] == ["5"]


def test_edited_costs_travel_in_the_link(tab, strangers_tab, address):
    visit(tab, f"{address}/needs?needs_tab=costs&costs=national")
    before = tab.locator("h1").inner_text()
    tab.locator("canvas").first.scroll_into_view_if_needed()
    box = tab.locator("canvas").first.bounding_box()
    tab.mouse.dblclick(box["x"] + box["width"] - 40, box["y"] + 52, delay=100)
    editor = tab.locator(".gdg-input")
    editor.fill("4000")
    editor.press("Enter")
    settle(tab)
    click(tab, tab.get_by_role("button", name="Apply these costs"))
    edited = tab.locator("h1").inner_text()
    assert edited != before
    assert visit(strangers_tab, copied_link(tab)).locator("h1").inner_text() == edited


def test_committed_projects_and_compared_scenarios_get_a_short_address(tab, strangers_tab, address):
    visit(tab, f"{address}/funding?funding_tab=compare&funding_trials=20&horizon=5")
    click(tab, tab.get_by_role("button", name="Projects"))

    def commit(numbers):
        rows = "bridge_id,year\n" + "".join(f"B{number:06d},2027\n" for number in numbers)
        file = {"name": "projects.csv", "mimeType": "text/csv", "buffer": rows.encode()}
        tab.locator("input[type=file]").set_input_files(file)

    commit([999_999])
    tab.get_by_text(re.compile("no bridge “B999999” in today's inventory")).wait_for()
    settle(tab)
    assert parameters(tab)["funding_trials"] == ["20"]
    commit(range(1, 61))
    tab.get_by_role("button", name="Remove 60 projects").wait_for()
    tab.keyboard.press("Escape")
    for name, budget in (("Lean", "3"), ("Full", "30")):
        type_into(tab, "Yearly budget (million dollars)", budget)
        type_into(tab, "Name these settings", name)

    link = copied_link(tab)
    assert len(link) < 2000
    assert "saved" in parameters(tab)
    reader = visit(strangers_tab, link)
    assert numbers(reader) == numbers(tab)
    assert reader.locator(".legendtext").all_text_contents()[:2] == ["Lean", "Full"]


def test_a_whole_states_table_sorts_and_opens_the_right_bridge(tab, site):
    visit(tab, f"{site.show(None)}/bridge?bridge_tab=all&horizon=3&funding_trials=20")
    grid = tab.locator("canvas").first
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()

    def press(x, row):
        tab.mouse.move(box["x"] + x, box["y"] + 35 * (row + 0.5), steps=3)
        settle(tab)
        tab.mouse.click(box["x"] + x, box["y"] + 35 * (row + 0.5), delay=100)

    press(100, row=0)
    third = sorted(demo_network().inventory["bridge_id"])[2]
    tab.get_by_test_id("glide-cell-1-2").filter(has_text=third).wait_for(state="attached")
    press(35, row=3)
    tab.locator("h1", has_text=third).wait_for()
