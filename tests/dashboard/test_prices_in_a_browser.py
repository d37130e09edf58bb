"""From the first page to figures at one's own price."""

from dataclasses import replace

from bridgelife import estimate_needs, recommended_scenario
from bridgelife._core.vocabulary import M2_PER_FT2
from bridgelife._core.wording import money
from bridgelife._planning.costs.built_in import one_price
from tests.dashboard.browser import main_text, settle, visit
from tests.dashboard.stores import agency_table


def test_a_newcomer_gives_one_number_and_later_a_list_of_projects(tab, site):
    address = site.show(agency_table(bridges=60, editions=1))
    network = site.store.open()
    own = replace(recommended_scenario(network), costs=one_price(1200 / M2_PER_FT2, 2026))
    expected = money(estimate_needs(network, own).money.total.p50)
    visit(tab, address)
    assert "Assumed prices" in main_text(tab)
    assert expected not in main_text(tab)
    field = tab.get_by_label("What does a square foot of new bridge cost you, all in?")
    assert field.bounding_box()["y"] < tab.viewport_size["height"]
    field.fill("1200")
    field.press("Enter")
    tab.get_by_text("Your price", exact=True).wait_for()
    settle(tab)
    assert expected in main_text(tab)
    assert "at these prices" not in main_text(tab)

    visit(tab, f"{address}/prices?prices_tab=projects")
    rows = b"Bridge;Year;Cost;Work\nB000001;2021;$2.1M;Replacement\nB000999;2022;$1M;Deck\n"
    file = {"name": "ours.csv", "mimeType": "text/csv", "buffer": rows}
    tab.locator("input[type=file]").set_input_files(file)
    tab.get_by_text("1: its bridge is not in the inventory").wait_for()
