"""Why the need moved, the trend ahead, and groups side by side."""

from dataclasses import replace

import pandas as pd
import pytest

from bridgelife import Scenario, estimate_needs, recommend_programme, simulate_funding
from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.network import network_from_records
from bridgelife._models.registry import MODELS, ModelChoice
from bridgelife._planning.funding.trend import trend_ahead
from bridgelife._planning.needs.movement import need_movement
from bridgelife._planning.scenario.recommended import RECOMMENDED
from bridgelife._planning.side_by_side import side_by_side
from tests.planning import fakes

QUICK = Scenario(trials=200, funding_trials=20, horizon=8)
OPENING = replace(RECOMMENDED, trials=200, funding_trials=20, horizon=8)


@pytest.fixture(scope="module")
def records():
    return generate(Truth(bridges=200, editions=8), seed=4)


@pytest.fixture(scope="module")
def network(records):
    return network_from_records(records)


def expected(network, scenario):
    return estimate_needs(network, scenario).money.expected


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [QUICK, replace(OPENING, filters={"district": ["North"]})])
def test_the_parts_lead_from_the_need_before_the_import_to_the_need_after(
    records, network, scenario
):
    before_the_import = network_from_records(records[records["year"] < records["year"].max()])
    before, now = expected(before_the_import, scenario), expected(network, scenario)
    movement = need_movement(network, scenario)
    assert (movement.before, movement.now) == pytest.approx((before, now))
    assert movement.parts["dollars"].sum() == pytest.approx(now - before)


def two_editions(*decks):
    """Bridges of 100 m², each with its deck's rating in 2019 and 2020, or None where absent."""
    sound = {"year_built": 1980, "deck_area_m2": 100.0, "superstructure": 7, "substructure": 7}
    return network_from_records(
        pd.DataFrame(
            sound
            | {"bridge_id": str(number), "year": year, "deck": deck}
            | {"inspection_date": pd.Timestamp(year, 1, 1)}
            for number, ratings in enumerate(decks)
            for year, deck in zip((2019, 2020), ratings, strict=True)
            if deck is not None
        )
    )


def moved(network):
    dollars = need_movement(network, fakes.scenario(horizon=1)).parts["dollars"]
    return dollars[dollars.abs() > 100].to_dict()


def test_each_cause_gets_the_dollars_of_its_own_bridges(use_model):
    # Nothing wears out, so the need is $30k for each deck that is rated 5 or less.
    use_model(fakes.AgeOnly)
    network = two_editions((6, 4), (7, 3), (4, 8), (6, 5), (5, None), (None, 5), (5, 5), (7, 7))
    decks = {"newly-poor": 2, "no-longer-poor": -1, "declined": 1, "gone": -1, "added": 1}
    assert moved(network) == pytest.approx({cause: 30_000 * n for cause, n in decks.items()})


def test_a_change_in_the_model_alone_is_put_down_to_refitting(monkeypatch):
    def fit(network, component, threshold):
        doomed = component == "deck" and len(network.years) == 2
        return fakes.AgeOnly(component, threshold, hazard=50.0 * doomed)

    monkeypatch.setitem(MODELS, "fake", ModelChoice("Fake", "A model for tests.", fit))
    assert moved(two_editions((7, 7), (8, 8))) == pytest.approx({"refitted": 60_000})


@pytest.mark.slow
def test_the_trend_is_the_funding_pages_forecast(network):
    trend, funding = trend_ahead(network, OPENING), simulate_funding(network, OPENING)
    assert "“Carry on as now”" in trend.headline
    for name in ("good", "poor"):
        theirs = funding.by_year.query("strategy == 'carry-on' and measure == @name")
        ours = trend.shares[trend.shares["class"] == name]
        assert ours[["year", "low", "share", "high"]].to_numpy() == pytest.approx(
            theirs[["year", "p10", "p50", "p90"]].to_numpy()
        )
    assert trend.shares.groupby("year")["share"].sum().to_numpy() == pytest.approx(1)


def test_groups_side_by_side_add_up_to_the_whole(network):
    table = side_by_side(network, QUICK, "owner").table.set_index("group")
    projects = recommend_programme(network, QUICK).projects
    assert table["bridges"].sum() == len(network.inventory)
    assert table["need"].sum() == pytest.approx(expected(network, QUICK))
    paid = projects.groupby("owner")["paid"].sum()
    assert table["planned"][table["planned"] > 0].to_dict() == pytest.approx(paid.to_dict())
    assert table["need"].is_monotonic_decreasing


def test_a_groups_condition_is_by_deck_area_and_states_districts_stay_apart():
    bridges = {"state": ["RI", "RI", "RI", "DE"], "deck": [4, 8, None, 6], "district": "1"}
    records = pd.DataFrame(bridges | {"deck_area_m2": [100, 300, 900, 50], "year": 2024})
    records["bridge_id"] = list("ABCD")
    columns = ["bridges", "poor_bridges", "good", "fair", "poor"]
    by_area, by_count = (
        side_by_side(network_from_records(table), QUICK, "district")
        for table in (records, records.drop(columns="deck_area_m2"))
    )
    rows = by_area.table.set_index("group")[columns].T.to_dict("list")
    assert rows == {"1, RI": [3, 1, 0.75, 0, 0.25], "1, DE": [1, 0, 0, 1, 0]}
    assert by_count.headline == "District 1, RI has 1 of the 1 poor bridge."
    assert by_count.table.loc[0, "poor"] == 0.5
    assert by_count.table[["need", "planned"]].isna().all(axis=None)
    assert "no bridge has a deck area" in by_count.notes[0]
