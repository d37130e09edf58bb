"""Reading past work from a history, carrying it on, and replaying it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from bridgelife import (
    NotEnoughDataError,
    Scenario,
    recent_work,
    recommend_programme,
    simulate_funding,
    solve_budget,
)
from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.network import network_from_records
from bridgelife._planning.track_record.replay import replay
from tests.models.condition.builders import massachusetts
from tests.planning.fakes import Sudden, anew, network_of, scenario, varied_network

PARTS = ["deck", "superstructure", "substructure"]


def history(editions):
    return anew(_history(editions))


@cache
def _history(editions):
    """100 poor bridges of 100 m². In each later year two are replaced and three repaired to 5."""
    rows = []
    for year in editions:
        years = year - editions[0]
        for number in range(100):
            ratings = (7, 7, 4)
            if number // 5 < years:
                ratings = (9, 9, 9) if number % 5 < 2 else (7, 7, 5)
            own = {"bridge_id": str(number), "year": year, "deck_area_m2": 100.0}
            rows.append(own | dict(zip(PARTS, ratings, strict=True)))
    return network_from_records(pd.DataFrame(rows).assign(year_built=1960, nhs=0))


@pytest.mark.parametrize("editions", [range(2016, 2021), (2016, 2020)])
def test_the_work_of_an_average_year_by_hand(editions):
    work = recent_work(history(editions), Scenario())
    assert work.yearly[["kind", "condition", "bridges", "area_m2"]].to_numpy().tolist() == [
        ["replace", "Poor", 2, 200],
        ["repair", "Poor", 3, 300],
    ]
    assert work.by_year.groupby("year")["bridges"].sum().to_dict() == dict.fromkeys(
        range(2017, 2021), 5
    )
    assert "100% of it was on poor bridges, and 40% of that was replacement" in work.statement


def test_carrying_on_does_that_much_work_whatever_else_is_waiting(use_model):
    use_model(Sudden)
    chosen = scenario(priority="carry-on", horizon=6, funding_trials=200)
    funding = simulate_funding(history(range(2016, 2021)), chosen)
    own = funding.by_year.query("strategy == 'carry-on'").set_index("measure")
    np.testing.assert_allclose(own.loc["poor", "p50"], 0.8 - 0.05 * np.arange(1, 7))
    # Two replacements of $100k, and three repairs at a third of that.
    assert funding.budget == pytest.approx(300e3, rel=0.02)
    assert own.loc["spent", "mean"].mean() == pytest.approx(funding.budget)
    assert funding.headline.startswith("Carrying on as now, poor deck area goes from 80.0% to 50")


def test_editions_far_apart_get_a_warning(use_model):
    use_model(Sudden)
    chosen = scenario(priority="carry-on", horizon=2)
    assert not simulate_funding(history((2016, 2020)), chosen).warnings
    assert "8 years apart" in simulate_funding(history((2012, 2020)), chosen).warnings[0]


def test_a_stated_budget_keeps_the_mix_and_is_never_exceeded(use_model):
    use_model(Sudden)
    chosen = scenario(priority="carry-on", horizon=4, budget=600e3, funding_trials=100)
    funding = simulate_funding(history(range(2016, 2021)), chosen)
    own = funding.by_year.query("strategy == 'carry-on'").set_index("measure")
    assert funding.summary.set_index("strategy")["spent"]["carry-on"] <= 2400e3 + 0.01
    assert 0.93 * 2400e3 < own.loc["spent", "mean"].sum() <= 2400e3
    assert own.loc["jobs", "mean"].sum() == pytest.approx(4 * 10, rel=0.05)


@pytest.fixture(scope="module")
def known_world():
    return network_from_records(generate(Truth(bridges=1500, editions=18), seed=5))


@pytest.mark.slow
def test_neither_stating_its_own_budget_nor_inflation_changes_carrying_on(known_world):
    def carried_on(**settings):
        plain = {"model": "national", "priority": "carry-on", "funding_trials": 40, "horizon": 10}
        funding = simulate_funding(known_world, scenario(**plain | settings))
        return funding.budget, funding.summary.set_index("strategy")["poor"]["carry-on"]

    budget, poor = carried_on()
    assert carried_on(budget=budget)[1] == pytest.approx(poor, abs=0.01)
    assert carried_on(inflation=0.05)[1] == pytest.approx(poor, abs=0.002)


def test_a_target_and_a_program_take_the_best_value(use_model):
    use_model(Sudden)
    network, chosen = history(range(2016, 2021)), scenario(priority="carry-on", target=0.5)
    assert solve_budget(network, chosen).priority == "best-value"
    assert any("Best value spends" in n for n in recommend_programme(network, chosen).notes)


def test_as_now_opens_on_carrying_on_until_a_budget_is_given(use_model):
    use_model(Sudden)
    network = history(range(2016, 2021))
    chosen = scenario(priority="best-value", automatic_budget="as-now", horizon=6)
    opening = simulate_funding(network, chosen)
    assert opening.headline.startswith("Carrying on as now")
    # The policy only replaces, and $300k buys three of those a year.
    assert opening.headline.endswith("Best value, with the same money, ends at 62.0% poor.")
    typed = simulate_funding(network, replace(chosen, budget=1e6))
    assert (typed.strategy, typed.headline[:10]) == ("best-value", "With $1M a")


@pytest.mark.slow
def test_one_edition_opens_on_the_budget_that_holds_todays_condition():
    chosen = scenario(model="national", priority="carry-on", funding_trials=50)
    funding = simulate_funding(varied_network(300), chosen)
    assert funding.strategy == "best-value"
    assert "no past work to carry on" in funding.assumed[0]
    ends = funding.summary.set_index("strategy")["poor"]
    assert ends["best-value"] == pytest.approx(funding.today["poor"], abs=0.015)
    assert ends["nothing"] > funding.today["poor"] + 0.15
    assert ends["unlimited"] < funding.today["poor"]
    assert "above the need" not in funding.assumed[1]
    with pytest.raises(NotEnoughDataError, match="two editions"):
        recent_work(network_of({}), Scenario())


def test_a_budget_that_holds_less_poor_than_the_need_would_says_why_it_is_higher():
    sound = varied_network(60).inventory[["deck", "superstructure", "substructure"]].clip(lower=5)
    network = network_of(
        *sound.dropna().to_dict("records"), {"substructure": 4, "deck_area_m2": 30}
    )
    chosen = scenario(model="national", policy="preserve", priority="carry-on", funding_trials=50)
    funding = simulate_funding(network, chosen)
    ends = funding.summary.set_index("strategy")
    assert ends.loc["unlimited", "poor"] > funding.today["poor"]
    assert ends.loc["best-value", "spent"] > ends.loc["unlimited", "spent"]
    assert "can be well above the need" in funding.assumed[1]


def test_a_replay_by_hand(use_model):
    use_model(Sudden)
    result = replay(history(range(2016, 2021)), scenario(), 2017, 3)
    for column in ("poor_p05", "poor_p50", "poor_p95", "poor_observed"):
        np.testing.assert_allclose(result.by_year[column], [0.95, 0.9, 0.85, 0.8])


@pytest.mark.slow
def test_a_replay_finds_what_a_known_world_did(known_world):
    result = replay(known_world, Scenario(), 2017, 8)
    assert result.poor_p05 < result.poor_observed < result.poor_p95
    assert result.poor_p50 == pytest.approx(result.poor_observed, abs=0.03)


MISSED_FROM_2006 = pytest.mark.xfail(
    strict=True, reason="Rates fitted in 2006 wear large bridges too fast: see track-record.md"
)


@pytest.mark.parametrize(
    ("origin", "within"), [(2011, 0.035), pytest.param(2006, 0.06, marks=MISSED_FROM_2006)]
)
def test_massachusetts_replay(real_data, origin, within):
    result = replay(massachusetts(real_data), Scenario(), origin, 2016 - origin)
    assert result.poor_observed == pytest.approx(0.128, abs=0.0005)
    assert result.poor_p50 == pytest.approx(result.poor_observed, abs=within)
    assert result.poor_p05 <= result.poor_observed <= result.poor_p95
