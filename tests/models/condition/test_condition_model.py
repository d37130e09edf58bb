"""The condition model, on simulated networks whose truth is known and on a real history."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from bridgelife._core.errors import InputError
from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.network import network_from_records
from bridgelife._models.condition.rates import fit_rates
from bridgelife._models.condition.starting.learned import LearnedRates, learned_rates
from bridgelife._models.condition.starting.starting_rates import national_rates
from bridgelife._models.registry import fit_model
from tests.models.condition.builders import (
    BELOW_THE_DECK,
    YEAR,
    edition,
    histories,
    massachusetts,
    rated,
    simulated,
)

START = 2026
PLAIN = Truth(bridges=3000, editions=16).plain()
REPAIRED = replace(PLAIN, repair_rates=(0.1,) * 7 + (0,) * 3, noise=0.02)


def exact_reached(rates, rating, years, threshold=5):
    chance = -np.expm1(-np.asarray(rates))
    step = np.diag(1 - chance) + np.diag(chance[1:], -1)
    return np.linalg.matrix_power(step, years)[rating, : threshold + 1].sum()


def mean_reached(network, rating, years, **options):
    bridges = rated(network)
    bridges = bridges[bridges["deck"] == rating].assign(inspected=START - 1.0)
    return fit_model(network, "deck", 5).reached(bridges, START, years, **options)[:, -1].mean()


def undated(records):
    return records.drop(columns="inspection_date")


def two_editions(records):
    return records[records["year"].isin([2022, 2025])]


@cache
def six_histories(truth):
    return [generate(truth, seed).drop(columns=BELOW_THE_DECK) for seed in range(6)]


PULLED_BY_THE_START = pytest.mark.xfail(
    strict=True, reason="A known miss: two editions cannot overrule the learned stay terms."
)
HIDDEN_BY_REPAIRS = pytest.mark.xfail(
    strict=True, reason="A known miss: a drop that is soon repaired looks like a passing fall."
)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "form", "start"),
    [
        pytest.param(PLAIN, pd.DataFrame.copy, "learned", id="dated"),
        pytest.param(PLAIN, undated, "learned", id="undated"),
        pytest.param(PLAIN, two_editions, "national", id="two editions, national start"),
        pytest.param(PLAIN, two_editions, "learned", id="two editions", marks=PULLED_BY_THE_START),
        pytest.param(REPAIRED, pd.DataFrame.copy, "learned", id="noise", marks=HIDDEN_BY_REPAIRS),
    ],
)
def test_known_untreated_rates_are_recovered(truth, form, start, monkeypatch):
    if start == "national":
        monkeypatch.setattr(LearnedRates, "starting_rates", lambda *_: national_rates("deck"))
    networks = [network_from_records(form(records)) for records in six_histories(truth)]
    for rating, years in [(6, 10), (7, 20), (8, 30)]:
        fitted = np.mean([mean_reached(network, rating, years) for network in networks])
        assert fitted == pytest.approx(exact_reached(truth.drop_rates, rating, years), abs=0.025)


def test_known_effects_of_material_and_time_in_rating_are_recovered():
    truth = replace(PLAIN, bridges=6000, steel_effect=0.5, settling=0.8)
    network = network_from_records(generate(truth, 2))
    model = fit_model(network, "deck", 5)
    sixes = rated(network).query("deck == 6").assign(inspected=START - 1.0, deck_since_known=True)

    def hazard(**changes):
        return -np.log1p(-model.reached(sixes.assign(**changes), START, 2)[:, -1]).mean()

    assert hazard(material="steel") / hazard(material="concrete") == pytest.approx(
        np.exp(0.5), rel=0.15
    )
    settling = 1 - 0.8 * np.exp(-np.array([0.5, 1.5]) / 3).mean()
    assert hazard(deck_since=START - 1.0) / hazard(deck_since=START - 20.0) == pytest.approx(
        settling, abs=0.12
    )


def test_known_repair_rates_are_recovered():
    network = network_from_records(generate(REPAIRED, 1))
    fives = rated(network).query("deck == 5").assign(inspected=START - 1.0)
    ratings = fit_model(network, "deck", 5).ratings(fives, START, 3, maintained=True)
    assert ratings[:, -1, 6:].sum(axis=1).mean() == pytest.approx(1 - 0.9**3, abs=0.05)


@pytest.mark.slow
def test_a_sample_of_a_large_history_gives_the_same_forecast(monkeypatch):
    whole = mean_reached(simulated(), 6, 10)
    monkeypatch.setattr(fit_rates, "_MOST_UNCHANGED", 5000)
    assert mean_reached(replace(simulated()), 6, 10) == pytest.approx(whole, abs=0.02)


@pytest.mark.slow
def test_each_state_has_its_own_rates_and_one_without_history_is_named():
    def state(code, pace, editions):
        truth = replace(PLAIN, bridges=1500, editions=editions, component_paces=(pace,) * 5)
        return generate(truth, 3).assign(state=code)

    parts = [state("AA", 0.5, 10), state("BB", 1.5, 10), state("CC", 1, 1)]
    network = network_from_records(pd.concat(parts))
    model, bridges = fit_model(network, "deck", 5), rated(network)
    chances = model.reached(bridges, START, 10)
    for part in parts:
        alone = network_from_records(part)
        expected = fit_model(alone, "deck", 5).reached(rated(alone), START, 10)
        assert chances[bridges["state"] == part["state"].iloc[0]] == pytest.approx(
            expected, abs=1e-5
        )
    rng, unsure = np.random.default_rng(0), bridges.query("state == 'CC' and deck == 6").iloc[:1]
    paces = rng.lognormal(0, model.pace_spread, 100)
    drawn = [model.draw(rng).reached(unsure, START, 1, pace=pace) for pace in paces]
    start = learned_rates().starting_rates("deck", None).drop
    assert np.log(drawn).std() == pytest.approx(np.hypot(start.shared, start.each), abs=0.12)
    assert "no usable history in CC" in model.basis.cautions[0]


def test_a_small_county_that_saw_no_drop_still_expects_some():
    network = histories([[6] * 4] * 12, first_year=START - 4, year_built=1975)
    assert 0.1 < mean_reached(network, 6, 10) < 0.5
    assert "leans on the starting rates" in fit_model(network, "deck", 5).basis.cautions[0]


def test_ratings_that_were_copied_forward_get_a_warning():
    copied = fit_model(histories([[6] * 10, [7] * 10] * 100, year_built=1975), "deck", 5).basis
    assert "almost never change" in copied.warning
    assert not any("leans on" in caution for caution in copied.cautions)
    assert fit_model(simulated(), "deck", 5).basis.warning is None


def test_an_unknown_age_gets_rates_between_the_young_and_the_old_and_is_labelled():
    network = edition(deck=6, year_built=[YEAR - 3, np.nan, YEAR - 90])
    model = fit_model(network, "deck", 5)
    young, unknown, old = model.reached(network.inventory, YEAR + 1, 5)[:, -1]
    assert young < unknown < old
    assert "unknown age (1)" in model.basis.cautions[-1]


@pytest.mark.parametrize(
    ("component", "threshold"), [("deck", 5), ("substructure", 4), ("culvert", 3)]
)
def test_a_lower_rating_never_gives_a_longer_life(real_data, component, threshold):
    network = massachusetts(real_data)
    model, bridges = fit_model(network, component, threshold), rated(network, component).iloc[::3]
    by_rating = [
        model.reached(bridges.assign(**{component: r}), 2017, 100) for r in range(threshold, 10)
    ]
    assert np.diff(by_rating, axis=0).max() < 1e-5


def test_repairs_lower_both_chances(real_data):
    network = massachusetts(real_data)
    model, bridges = fit_model(network, "deck", 5), rated(network).iloc[::5]
    untreated, maintained = (model.reached(bridges, 2017, 30, maintained=m) for m in (False, True))
    at_or_below = model.ratings(bridges, 2017, 30, maintained=True)[..., :6].sum(axis=2)
    assert (at_or_below <= maintained + 1e-5).all()
    assert (maintained <= untreated + 1e-5).all()
    assert at_or_below[:, -1].mean() < maintained[:, -1].mean() < untreated[:, -1].mean()


@pytest.mark.parametrize("odd", [{"deck": 10.0}, {"deck": 6.5}, {"inspected": np.nan}])
def test_a_row_that_cannot_be_forecast_is_refused_and_not_misread(odd):
    network = network_from_records(generate(Truth(bridges=50, editions=1).plain(), 0))
    with pytest.raises(InputError, match="whole rating from 0 to 9, and the year"):
        fit_model(network, "deck", 5).reached(rated(network).assign(**odd), START, 3)
