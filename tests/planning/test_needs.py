from dataclasses import replace

import numpy as np
import pytest

from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.vocabulary import Thresholds
from bridgelife._planning.needs.breakdown import needs_by_bridge, needs_by_group
from bridgelife._planning.needs.needs import estimate_needs
from tests.planning.fakes import (
    COSTS,
    CULVERT,
    START,
    AgeOnly,
    Clockwork,
    network_of,
    scenario,
    steps,
    varied_network,
)
from tests.planning.reference import reference_needs

FAST = {"deck": 0.15, "superstructure": 0.05, "substructure": 0.08, "culvert": 0.04}


def spending(network, **settings):
    """Thousands of dollars by year of the plan, which trials and expectation must both give."""
    by_year = estimate_needs(network, scenario(**settings)).money.by_year
    for column in ("mean", "p10", "p90"):
        np.testing.assert_allclose(by_year[column], by_year["expected"], atol=1e-6)
    return {year: round(cost / 1000) for year, cost in enumerate(by_year["expected"]) if cost}


def test_decks_recur_until_the_bridge_is_replaced_and_then_start_anew(use_model):
    # Decks last 4 years from 7 and 8 from new; the substructure 15 from 7 and 25 from new.
    use_model(Clockwork, step=steps(2, substructure=5))
    assert spending(network_of({}), horizon=40) == {
        3: 30,
        11: 30,
        14: 100,
        22: 30,
        30: 30,
        38: 30,
        39: 100,
    }


def test_a_deck_that_ends_with_its_bridge_is_not_paid_for(use_model):
    use_model(Clockwork, step=steps(3, superstructure=2, substructure=2))
    assert spending(network_of({}), horizon=8) == {5: 100}


@pytest.mark.parametrize(("part", "replaced"), [("superstructure", 39), ("substructure", 34)])
def test_one_rehabilitation_adds_the_published_years(use_model, part, replaced):
    use_model(Clockwork, step=steps(5, **{part: 5}))
    assert spending(network_of({}), horizon=45, policy="rehabilitate") == {
        9: 50,
        29: 30,
        replaced: 100,
    }


def test_the_delay_puts_off_all_work_but_the_backlog(use_model):
    use_model(Clockwork, step=steps(2))
    assert spending(network_of({}), delay=2, horizon=16) == {5: 30, 15: 30}
    assert spending(network_of({"deck": 5}), delay=2) == {0: 30, 10: 30}


def test_culverts_and_partly_rated_bridges_get_the_work_that_they_can_have(use_model):
    use_model(Clockwork, step=steps(2, culvert=1))
    only_a_deck = {"superstructure": np.nan, "substructure": np.nan}
    assert spending(network_of(CULVERT), horizon=10) == {2: 100, 7: 100}
    assert spending(network_of(only_a_deck), horizon=10, policy="rehabilitate") == {3: 30}


def test_a_later_start_gathers_what_ended_before_it_in_its_first_year(use_model):
    use_model(Clockwork, step=steps(2))
    assert spending(network_of({}), start_year=START + 5, horizon=10) == {0: 30, 8: 30}


def test_the_backlog_is_split_into_poor_bridges_and_fair_decks(use_model):
    use_model(AgeOnly)
    network = network_of({"deck": 5}, {"deck": 4}, {"deck": 3, "substructure": 4}, {})
    needs = estimate_needs(network, scenario())
    backlog = needs.backlog
    assert (backlog.poor_bridges, backlog.poor_dollars) == (2, 130_000)
    assert (backlog.fair_bridges, backlog.fair_dollars) == (1, 30_000)
    assert backlog.dollars == needs.money.total.p10 == needs.money.expected == 160_000
    lower = estimate_needs(network, scenario(thresholds=Thresholds(deck=4)))
    assert lower.backlog.fair_bridges == 0


def test_dollars_of_the_year_and_present_value(use_model):
    use_model(Clockwork, step=steps(2))
    settings = {"horizon": 5, "inflation": 0.03, "discount_rate": 0.05}
    by_hand = {"today": 30e3, "year": 30e3 * 1.03**3, "present": 30e3 * (1.03 / 1.05) ** 3}
    for dollars, value in by_hand.items():
        money = estimate_needs(network_of({}), scenario(dollars=dollars, **settings)).money
        assert (money.expected, money.total.p50) == pytest.approx((value, value))
        assert money.expected_in == pytest.approx(by_hand)


def test_a_constant_hazard_needs_the_same_in_every_year(use_model):
    use_model(AgeOnly, hazard=0.1)
    money = estimate_needs(network_of(CULVERT), scenario(horizon=30)).money
    np.testing.assert_allclose(money.by_year["expected"], 100e3 * (1 - np.exp(-0.1)), rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["replace", "rehabilitate"])
@pytest.mark.parametrize(("dependence", "delay"), [("none", 0), ("published", 2)])
def test_the_exact_expectation_matches_the_plain_loop_year_by_year(
    use_model, policy, dependence, delay
):
    use_model(AgeOnly, hazard=FAST)
    network = network_of(*[{}, {"deck": 5}, {"culvert": 6}, CULVERT, {"substructure": 4}] * 200)
    chosen = scenario(policy=policy, dependence=dependence, delay=delay, horizon=35, trials=100)
    looped = reference_needs(network, chosen)
    expected = estimate_needs(network, chosen).money.by_year["expected"]
    for draws, exact in ((looped, expected), (looped.sum(axis=1), expected.sum())):
        assert np.all(abs(draws.mean(axis=0) - exact) <= 4 * draws.std(axis=0) / 100**0.5 + 1)


@pytest.mark.slow
@pytest.mark.parametrize("size", [1, 57, 3000])
@pytest.mark.parametrize("policy", ["replace", "rehabilitate"])
def test_without_shared_uncertainty_the_simulated_mean_is_the_exact_expectation(
    use_model, size, policy
):
    use_model(AgeOnly, hazard=FAST)
    chosen = scenario(policy=policy, dependence="published", trials=1500, horizon=25)
    needs = estimate_needs(varied_network(size), chosen)
    assert abs(needs.money.total.mean - needs.money.expected) < 3.5 * needs.money.mean_error
    assert needs.jobs.mean == pytest.approx(
        needs.by_work["expected_jobs"].sum(), rel=0.1 / size**0.5
    )
    assert needs.money.sources.set_index("source")["share"]["bridges"] == pytest.approx(1)


def test_a_sampled_network_has_the_binomial_spread_of_all_its_bridges(use_model):
    use_model(AgeOnly, hazard=0.3)
    area = np.random.default_rng(1).lognormal(5, 1, 4000)
    network = network_of(*(CULVERT | {"deck_area_m2": a} for a in area))
    chance = 1 - np.exp(-0.3)
    totals = estimate_needs(network, scenario(horizon=3, trials=4000)).money.totals
    exact = 1000 * np.sqrt(3 * chance * (1 - chance) * (area**2).sum())
    assert totals.std() == pytest.approx(exact, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("size", [57, 1200])
def test_with_all_its_uncertainty_the_total_is_distributed_as_in_the_plain_loop(use_model, size):
    use_model(AgeOnly, hazard=0.02, pace_spread=0.4, hazard_spread=0.1)
    network = varied_network(size)
    costs = replace(COSTS, uncertainty=0.1)
    chosen = scenario(shared_uncertainty=True, dependence="history", costs=costs, horizon=8)
    looped = reference_needs(network, replace(chosen, trials=600)).sum(axis=1)
    money = estimate_needs(network, replace(chosen, trials=2000)).money
    assert abs(money.total.mean - looped.mean()) < 3.5 * looped.std() / 600**0.5
    for share, percentile in (
        (0.1, money.total.p10),
        (0.5, money.total.p50),
        (0.9, money.total.p90),
    ):
        error = np.sqrt(share * (1 - share) * (1 / 600 + 1 / 2000))
        assert abs(np.mean(looped < percentile) - share) < 3.5 * error


@pytest.mark.parametrize(
    ("source", "model", "uncertainty"),
    [
        ("pace", {"pace_spread": 0.2}, 0),
        ("parameters", {"hazard_spread": 0.2}, 0),
        ("prices", {}, 0.2),
    ],
)
def test_the_spread_is_put_down_to_its_source(use_model, source, model, uncertainty):
    use_model(AgeOnly, hazard=0.01, **model)
    costs = replace(COSTS, uncertainty=uncertainty)
    chosen = scenario(shared_uncertainty=True, costs=costs, trials=500)
    money = estimate_needs(network_of(*[CULVERT] * 3000), chosen).money
    sources = money.sources.set_index("source")
    # Twenty draws of the parameters fix their spread only to about a sixth.
    tolerance = 0.4 if source == "parameters" else 0.05
    assert sources["sd"][source] == pytest.approx(0.2 * money.expected, rel=tolerance)
    assert sources["share"].drop([source, "bridges"]).sum() < 1e-9
    assert np.hypot.reduce(sources["sd"]) == pytest.approx(money.totals.std(), rel=0.05)


@pytest.fixture(scope="module")
def large():
    return varied_network(900)


def national(**settings):
    uncertain = {"shared_uncertainty": True, "costs": replace(COSTS, uncertainty=0.15)}
    return scenario(**{"model": "national", "trials": 100} | uncertain | settings)


def test_a_longer_horizon_never_needs_less_in_any_trial(large):
    totals = [estimate_needs(large, national(horizon=h)).money.totals for h in (1, 2, 15, 16)]
    assert np.all(np.diff(totals, axis=0) >= 0)


def test_needs_scale_with_unit_costs_and_the_mark_up(large):
    base = national()
    totals = estimate_needs(large, base).money.totals
    for costs in (base.costs.scaled(2.5), replace(base.costs, markup=1.5)):
        np.testing.assert_allclose(
            estimate_needs(large, replace(base, costs=costs)).money.totals, 2.5 * totals
        )


def test_the_seed_alone_decides_the_trials(large):
    first, again = (
        estimate_needs(n, national()).money.totals for n in (large, varied_network(900))
    )
    np.testing.assert_array_equal(first, again)
    assert not np.allclose(first, estimate_needs(large, national(seed=1)).money.totals)


def test_every_table_adds_up(large):
    chosen = national(dollars="present", confidence=0.8)
    needs = estimate_needs(large, chosen)
    money, districts = needs.money, needs_by_group(large, chosen, "district")
    assert money.by_year["mean"].sum() == pytest.approx(money.total.mean)
    assert money.cumulative["p90"].iloc[-1] == pytest.approx(money.total.p90)
    assert money.contingency == pytest.approx(
        np.quantile(money.totals, 0.8) - np.median(money.totals)
    )
    assert money.contingency_at(0.9) == pytest.approx(money.total.p90 - money.total.p50)
    for table in (needs.by_work, needs.by_year_and_work, needs_by_bridge(large, chosen), districts):
        assert table["expected"].sum() == pytest.approx(money.expected)
    assert districts["backlog"].sum() == pytest.approx(needs.backlog.dollars)
    one = estimate_needs(large, replace(chosen, filters={"district": ["D1"]}))
    assert one.money.expected == pytest.approx(districts.set_index("group")["expected"]["D1"])
    assert "district: D1" in one.headline
    assert "present value" in one.headline


def test_a_bridge_without_dimensions_is_imputed_and_counted(use_model):
    use_model(AgeOnly)
    unknown = {"deck_area_m2": np.nan, "superstructure": 3}
    measured = unknown | {"length_m": 20, "width_m": 10}
    network = network_of(
        {"deck_area_m2": 900}, {}, CULVERT | {"deck_area_m2": 5}, unknown, measured
    )
    needs = estimate_needs(network, scenario())
    assert (needs.imputed, needs.backlog.dollars) == (1, 1000 * (200 + 200))
    assert any("1 of the bridges with no deck area" in note for note in needs.notes)


def test_without_any_dimensions_costs_are_refused_and_bridges_still_counted(use_model):
    use_model(Clockwork, step=steps(2))
    network = network_of({"deck_area_m2": np.nan, "deck": 5})
    needs = estimate_needs(network, scenario())
    assert (needs.money, needs.backlog.dollars, needs.jobs.p50) == (None, None, 2)
    assert needs_by_group(network, scenario(), "owner")["expected"].isna().all()
    with pytest.raises(NotEnoughDataError, match="deck area"):
        needs.require_money()


def test_no_bridges_or_no_ratings_are_explained(use_model):
    use_model(AgeOnly)
    unrated = CULVERT | {"culvert": np.nan}
    with pytest.raises(NotEnoughDataError, match="Loosen the filters"):
        estimate_needs(network_of({}), scenario(filters={"nhs": ["NHS"]}))
    with pytest.raises(NotEnoughDataError, match="None of these bridges"):
        estimate_needs(network_of(unrated), scenario())
    assert (
        "Bridges with no rating (1) are left out."
        in estimate_needs(network_of({}, unrated), scenario()).notes
    )
