"""Backtests: who is counted, that the future cannot leak in, and that the bands cover."""

import numpy as np
import pandas as pd
import pytest

from bridgelife import InputError, NotEnoughDataError
from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.network import network_from_records
from bridgelife._models.registry import MODELS, fit_model
from bridgelife._models.validation.backtest import backtest
from bridgelife._models.validation.track_record import verdict
from bridgelife._models.validation.windows import possible_windows, usual_window
from tests.models.condition.builders import BELOW_THE_DECK, edition, histories, rated, simulated


def test_the_cohort_is_those_above_the_threshold_whose_fate_is_known():
    lasted, fell, recovered = [7, 7, 6], [6, 6, 5], [6, 5, 8]
    fell_and_left, left, was_below, joined = [6, 4], [6, 6], [5, 5, 5], [None, 6, 5]
    network = histories([lasted, fell, recovered, fell_and_left, left, was_below, joined])
    result = backtest(network, "deck", 5, 2000, 2)
    assert (result.bridges, result.left_out, result.observed) == (4, 1, 3)
    assert result.by_year["observed"].tolist() == [2, 3]
    assert "3 did" in verdict(result)
    assert "too few to judge" in verdict(result)


def test_a_year_without_an_edition_has_no_observed_count():
    result = backtest(histories([[6, None, 5], [7, None, 7]]), "deck", 5, 2000, 2)
    assert result.by_year["observed"].tolist() == pytest.approx([np.nan, 1], nan_ok=True)


@pytest.mark.slow
def test_distant_editions_are_scored_on_what_they_could_show():
    records = generate(Truth(bridges=4000, editions=21, pace_spread=0), 0)
    yearly, distant = (
        backtest(network_from_records(table), "substructure", 4, 2013, 12)
        for table in (records, records[~records["year"].between(2014, 2024)])
    )
    # Most falls are repaired before the last edition, and the forecast must know that.
    assert distant.observed < 0.6 * yearly.observed
    assert distant.predicted / yearly.predicted == pytest.approx(
        distant.observed / yearly.observed, rel=0.2
    )


def test_deck_area_weights_each_bridge_by_its_own():
    records = pd.DataFrame(
        {"bridge_id": list("aabb"), "year": [2000, 2002] * 2, "deck": [6, 5, 7, 7]}
    )
    assert backtest(network_from_records(records), "deck", 5, 2000, 2).deck_area_m2 is None
    sized = network_from_records(records.assign(deck_area_m2=[100, 100, 900, 900]))
    result = backtest(sized, "deck", 5, 2000, 2)
    assert result.deck_area_m2.observed == 100
    assert result.deck_area_m2.predicted == pytest.approx(result.chances @ [100, 900])


def test_the_band_grows_with_the_horizon():
    model, sixes = fit_model(simulated(), "deck", 5), rated(simulated()).query("deck == 6")[:20]
    rng = np.random.default_rng(0)
    hazards = [-np.log1p(-model.draw(rng).reached(sixes, 2026, 20).mean(axis=0)) for _ in range(60)]
    spread = np.log(hazards).std(axis=0)
    assert spread[19] > 1.2 * spread[9] > 1.2**2 * spread[1]


def test_a_state_without_the_last_edition_is_left_out():
    records = pd.DataFrame(
        {
            "state": list("AAABB"),
            "bridge_id": "1",
            "year": [2000, 2001, 2002, 2000, 2001],
            "deck": [7, 7, 7, 6, 5],
        }
    )
    result = backtest(network_from_records(records), "deck", 5, 2000, 2)
    assert (result.bridges, result.observed) == (1, 0)


def test_filters_divide_the_bridges_but_not_the_fit():
    network = simulated()
    whole = backtest(network, "deck", 5, 2020, 5)
    parts = [
        backtest(network, "deck", 5, 2020, 5, filters=(("nhs", (label,)),))
        for label in ("NHS", "Not NHS")
    ]
    assert sum(part.observed for part in parts) == whole.observed
    assert sum(part.predicted for part in parts) == pytest.approx(whole.predicted)


@pytest.fixture(scope="module")
def two_futures():
    records = generate(Truth(bridges=1200, editions=14), 5)
    past, future = records[records["year"] <= 2020], records[records["year"] > 2020]
    rng = np.random.default_rng(0)
    rewritten = future.assign(
        **{
            c: rng.permutation(future[c])
            for c in ("deck", "substructure", "adt", "material", "county")
        },
        year_built=1950,
        year_reconstructed=2015,
        inspection_date=pd.Timestamp("2012-01-01"),
    ).sample(frac=0.8, random_state=0)
    newcomers = future.assign(bridge_id="!" + future["bridge_id"])
    return [network_from_records(r) for r in (records, pd.concat([past, rewritten, newcomers]))]


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
def test_records_after_the_origin_cannot_change_the_forecast(two_futures, model):
    first, second = (backtest(network, "deck", 5, 2020, 5, model) for network in two_futures)
    assert first.basis.source == ("published" if model == "national" else "history")
    assert first.observed != second.observed
    assert np.array_equal(first.chances, second.chances)


@pytest.mark.slow
def test_the_90_percent_band_covers_simulated_networks_whose_pace_drifts():
    truth = Truth(bridges=700, editions=16, pace_spread=0.25)
    worlds = (generate(truth, seed).drop(columns=BELOW_THE_DECK) for seed in range(30))
    results = [backtest(network_from_records(world), "deck", 5, 2020, 5) for world in worlds]
    errors = np.log([result.predicted / result.observed for result in results])
    half_widths = np.log([result.p95 / result.p05 for result in results]) / 2
    # A true 90% band holds fewer than 24 of 30 only one time in forty.
    assert sum(result.in_band for result in results) >= 24
    assert 0.8 < half_widths.mean() / (1.645 * errors.std()) < 1.35
    assert abs(errors.mean()) < 0.12


def test_windows_run_between_editions():
    network = histories([[7, None, None, 7, 6]])
    assert possible_windows(network) == {2000: (3, 4), 2003: (1,)}
    assert usual_window(network) == (2000, 4)
    with pytest.raises(InputError, match="Choose from 2000, 2003"):
        backtest(network, "deck", 5, 2001, 2)
    with pytest.raises(InputError, match="choose a horizon of 3, 4"):
        backtest(network, "deck", 5, 2000, 2)


def test_one_edition_says_what_is_needed():
    with pytest.raises(NotEnoughDataError, match="needs two editions"):
        possible_windows(edition(deck=7))
