"""Forecasts of the shares of good, fair and poor."""

from dataclasses import replace

import pytest

from bridgelife import NotEnoughDataError, Scenario
from bridgelife._data.network import network_from_records
from bridgelife._planning.engine.shares import forecast_classes
from bridgelife._planning.forecast.lockstep import lockstep
from bridgelife._planning.plan import outlook_for
from bridgelife._planning.stock import Stock, stock_of
from bridgelife._planning.track_record.class_record import backtest_classes
from tests.models.condition.builders import YEAR, edition, massachusetts, simulated


def shares_of(network, years, *, maintained=False, **settings):
    scenario = Scenario(**settings)
    stock = stock_of(network, scenario.filters)
    outlook = outlook_for(network, scenario, stock.bridges)
    upkeep = lockstep(network) if maintained else None
    return forecast_classes(stock, outlook, years, 200, 0, upkeep).shares


def test_a_bridge_with_one_component_is_classed_by_it():
    network = edition(deck=[7] * 2000, year_built=YEAR - 62)
    shares = shares_of(network, 1, model="national", shared_uncertainty=False)
    assert shares["measure"].unique().tolist() == ["bridges"]
    # The published yearly chance, within four standard errors of a median of 200 trials.
    assert shares["share"].tolist() == pytest.approx([1 - 0.1041, 0.1041, 0], abs=0.0025)


def test_deck_area_weights_the_shares_and_filters_choose_the_bridges():
    network = edition(deck=[8, 3, 3], deck_area_m2=[300, 100, 50], county=["A", "A", "B"])
    shares = shares_of(network, 1, start_year=YEAR, filters={"county": "A"})
    assert shares.query("`class` == 'poor'")["share"].tolist() == pytest.approx([0.5, 0.25])


@pytest.mark.slow
def test_shares_add_up_inside_their_bands_and_repairs_keep_fewer_poor():
    untreated, maintained = (shares_of(simulated(), 10, maintained=m) for m in (False, True))
    assert maintained.groupby(["measure", "year"])["share"].sum().to_numpy() == pytest.approx(1)
    assert (
        (maintained["low"] < maintained["share"]) & (maintained["share"] < maintained["high"])
    ).all()
    assert (maintained["share"] < untreated["share"])[maintained["class"] == "poor"].all()


def test_as_maintained_each_rating_has_the_models_own_chance():
    stock = stock_of(simulated(), ())
    decks = stock.bridges.dropna(subset="deck").assign(superstructure=9.0, substructure=9.0)
    outlook = outlook_for(simulated(), Scenario(shared_uncertainty=False), decks)
    deck = outlook.by_component["deck"]
    chances = deck.ratings(decks, outlook.start_year, 12, maintained=True)[:, -1].mean(axis=0)
    only_decks = Stock(decks, decks["deck_area_m2"].to_numpy()), replace(outlook, models=(deck,))
    shares = forecast_classes(*only_decks, 12, 200, 0, lockstep=(0.5, 0.5))
    good, _, poor = shares.shares.query("measure == 'bridges'")["share"].iloc[11::12]
    assert (good, poor) == pytest.approx((chances[7:].sum(), chances[:5].sum()), abs=0.005)


@pytest.mark.slow
def test_lockstep_tells_independent_components_from_identical_ones():
    apart = simulated(
        bridge_spread=0, rebuild_rate=0, steel_effect=0, age_effect=0, traffic_effect=0
    )
    records = apart.history.assign(bridge_id=lambda rows: rows.pop("bridge").astype(str))
    alike = network_from_records(
        records.assign(superstructure=records["deck"], substructure=records["deck"])
    )
    assert max(lockstep(apart)) < 0.25
    assert min(lockstep(alike)) > 0.9


def test_an_age_model_cannot_give_class_shares():
    with pytest.raises(NotEnoughDataError, match="age alone"):
        shares_of(simulated(), 5, model="markov-weibull")


def test_five_year_shares_match_what_massachusetts_did(real_data):
    shares = backtest_classes(massachusetts(real_data), 2011, 5)
    for row in shares.query("measure == 'bridges'").itertuples():
        assert row.p05 < row.observed < row.p95
        assert row.predicted == pytest.approx(row.observed, abs=0.02)
