"""The manager's pages: their numbers, their links and their notices."""

from dataclasses import replace

import pytest

from bridgelife import Network
from bridgelife._core.wording import money
from bridgelife._data.demo.network import demo_network
from bridgelife._data.store.store import Store
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.recommended import RECOMMENDED
from tests.dashboard.pages import plain, run_page, words
from tests.dashboard.stores import agency_table, import_table


def test_the_page_and_the_package_give_the_same_need(store):
    network: Network = demo_network()
    total = estimate_needs(network, replace(RECOMMENDED, seed=5, horizon=20)).money.total
    assert plain(run_page("needs", "seed=5&horizon=20").title) == [
        f"Plan for {money(total.p50)} over 20 years at these prices; "
        f"{money(total.p90)} to be 90% sure"
    ]


def test_the_need_stands_beside_the_average_need_of_replacing(store):
    settings = replace(RECOMMENDED, policy="replace", horizon=5, dollars="present", trials=20)
    replacing = estimate_needs(demo_network(), settings).money.expected
    page = run_page("needs", "horizon=5&dollars=present&trials=20")
    assert f"the average need would be {money(replacing)}." in words(page)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "query", "notice"),
    [
        ("bridge", "bridge=NOPE", "no bridge “NOPE”"),
        ("needs", "data=0123456789ab", "pruned"),
        ("needs", "data=../../etc/passwd", "not a data version"),
        ("needs", "saved=../catalog", "no saved scenario"),
        ("needs", "horizon=500", "between 1 and 50"),
        ("needs", "trials=1e12", "whole number"),
        ("needs", "model=magic", "no model 'magic'"),
        ("needs", "seed=1&seed=2", "more than one value"),
        ("needs", "start_year=1990", "latest edition is 2025"),
        ("needs", "needs_tab=nowhere", "not among the choices"),
        ("needs", "horizn=20", "does not know: horizn"),
        ("needs", "filter.colour=red", "no column 'colour'"),
        ("needs", "filter.district=Atlantis", "district “Atlantis”"),
        ("needs", "v=3", "Upgrade BridgeLife"),
        ("funding", "budget=-5", "between 0 and"),
        ("sensitivity", 'ranges={"deck":[9,2]}', "from low to high"),
        ("sensitivity", "ranges=[1]", "a low and a high value"),
    ],
)
def test_a_value_that_cannot_be_honoured_gets_a_notice_and_the_rest_is_kept(
    store, page, query, notice
):
    app = run_page(page, f"{query}&threshold.deck=4&funding_trials=20&shared_uncertainty=false")
    assert any(notice in warning for warning in plain(app.warning)), plain(app.warning)
    assert app.number_input(key="set-threshold.deck-0").value == 4


def test_a_metric_viewer_types_celsius(store):
    app = run_page("glossary", "units=metric&temperature_f=50")
    assert app.number_input(key="set-temperature_f-0").value == 10
    app.number_input(key="set-temperature_f-0").set_value(20.0).run()
    assert app.session_state["view"].scenario.temperature_f == 68


@pytest.mark.slow
def test_an_unreachable_target_is_explained(store):
    app = run_page("funding", "funding_tab=target&target=0.001&threshold.deck=3&funding_trials=20")
    assert plain(app.info)[0].startswith("No budget keeps")


@pytest.mark.slow
def test_a_search_opens_its_match(store):
    app = run_page("bridge", "bridge=B000001&horizon=3&funding_trials=20")
    app.text_input(key="set-search-0").set_value("b002345").run()
    assert plain(app.title)[0].startswith("Bridge B002345 ")


def test_an_edited_range_moves_its_bar(store):
    table = run_page("sensitivity", 'ranges={"deck":[6,9]}').dataframe[0].value.set_index("Trait")
    assert table.loc["Deck rating", ["Low", "High"]].tolist() == ["6", "9"]
    assert 0 < table.loc["Deck rating", "Years at low"] < table.loc["Deck rating", "Years at high"]


def test_a_version_pruned_while_it_is_open_gets_its_notice(store):
    table = agency_table(bridges=40, editions=2)
    old, new = (import_table(store, edition) for _, edition in table.groupby("year"))
    assert f"This link keeps data version {old}" in words(run_page("glossary", f"data={old}"))
    Store(store).prune(1)
    said = words(run_page("glossary", f"data={old}"))
    assert "it was pruned" in said
    assert f"Data version {new}" in said


@pytest.mark.slow
def test_bridges_with_no_state_are_not_counted_as_another_states(store):
    import_table(store, agency_table(bridges=40, editions=1))
    import_table(store, agency_table(bridges=30, editions=1).assign(state="RI"))
    assert "70 bridges in RI or with no state recorded (40 of them)" in words(run_page("needs"))


@pytest.mark.slow
def test_funding_offers_its_own_futures_and_owns_up_to_inflation(store):
    app = run_page("funding", "funding_trials=20&inflation=0.04&budget_growth=0.01&horizon=3")
    assert [box.value for box in app.number_input if "to simulate" in box.label.lower()] == [20]
    assert "The budget changes by 1.0% a year and prices by 4.0%" in words(app)
