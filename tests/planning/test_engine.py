"""The engine against exact expectations, and the rules by which it pays and draws."""

from dataclasses import replace

import numpy as np
import pytest

from bridgelife import (
    Project,
    Thresholds,
    estimate_needs,
    simulate_funding,
    solve_budget,
    summarise,
)
from bridgelife._planning.engine.sample import Sample
from bridgelife._planning.engine.shares import forecast_classes
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.spending import begin, begin_spending, outcomes
from bridgelife._planning.plan import resolve
from tests.planning.fakes import (
    COSTS,
    CULVERT,
    START,
    Sudden,
    network_of,
    scenario,
    varied_network,
)

POOR = {"substructure": 4}


def spent_with(network, chosen, budget):
    return outcomes(resolve_funding(network, chosen).spending, budget)


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings",
    [
        {"thresholds": Thresholds(deck=7)},
        {"thresholds": Thresholds(8, 6, 6, 7), "dependence": "published", "delay": 3},
        {"thresholds": Thresholds(deck=7, substructure=5), "policy": "rehabilitate", "delay": 2},
    ],
)
def test_unlimited_funds_spend_the_exact_need_over_fifty_years_at_high_thresholds(settings):
    network = varied_network(60)
    chosen = scenario(model="national", horizon=50, funding_trials=400, **settings)
    exact = estimate_needs(network, chosen).money.by_year["expected"].to_numpy()
    spent = spent_with(network, chosen, np.inf)["spent"]
    for years in (slice(50), *(slice(start, start + 10) for start in range(0, 50, 10))):
        totals = spent[:, years].sum(axis=1)
        assert abs(totals.mean() - exact[years].sum()) < 4 * totals.std() / 400**0.5


def test_each_renewal_starts_a_life_of_its_own(use_model):
    use_model(Sudden, hazard=-np.log(0.8))
    chosen = scenario(horizon=30, funding_trials=500)
    jobs = spent_with(network_of(CULVERT), chosen, np.inf)["jobs"].sum(axis=1)
    # Binomial, with 30 years and a chance of 0.2. One life replayed would spread ten times as far.
    assert (jobs.mean(), jobs.var()) == pytest.approx((6, 4.8), rel=0.2)


def test_a_commitment_leaves_every_other_bridges_future_as_it_was(use_model):
    use_model(Sudden, hazard=0.1)
    network = varied_network(2600)
    plain = resolve_funding(network, scenario(horizon=5)).spending
    sampled = begin(plain.plan, plain.plan.policy, 20, plain.commitments).sample.positions
    left_out = network.inventory["bridge_id"].drop(network.inventory.index[sampled]).iloc[0]
    project = [Project(left_out, START + 4)]
    committed = resolve_funding(network, scenario(horizon=5, committed=project)).spending

    def ratings(spending):
        simulation = begin(spending.plan, spending.plan.policy, 20, spending.commitments)
        for year in range(5):
            simulation.fleet.deteriorate(year)
        return simulation.fleet.rating

    before, after = ratings(plain), ratings(committed)
    assert after.shape[1] == before.shape[1] + 20
    np.testing.assert_array_equal(after[:, :-20], before)


def test_a_large_project_is_paid_over_set_years_beside_the_others(use_model):
    use_model(Sudden)
    # $36M, paid over three years, and then twelve bridges of $2M.
    worst = {"substructure": 2, "deck_area_m2": 36_000}
    network = network_of(worst, *[POOR | {"deck_area_m2": 2000}] * 12)
    result = spent_with(network, scenario(horizon=4), 20e6)
    assert result["jobs"][0].tolist() == [4, 4, 5, 0]
    assert result["spent"][0].tolist() == [20e6, 20e6, 20e6, 0]


def test_a_spending_can_be_stepped_on_every_bridge_in_fewer_trials(use_model):
    use_model(Sudden)
    spending = resolve_funding(network_of(*[POOR] * 2100), scenario(horizon=2)).spending
    simulation, purse = begin_spending(spending, 300e3, Sample.whole(spending.plan.stock), 2)
    assert simulation.fleet.rating.shape[1] == 2100 * 2
    assert simulation.run_year(0, purse).finished.cost.tolist() == [100e3] * 6


def test_a_bridge_that_is_held_stays_in_the_backlog_and_gets_its_work_afterwards(use_model):
    use_model(Sudden)
    held = scenario(horizon=3, committed=[Project("0", 2022, "no work")])
    result = outcomes(resolve_funding(network_of(POOR), held).spending, 1e6)
    assert result["jobs"][0].tolist() == [0, 0, 1]
    assert result["backlog"][0].tolist() == [100e3, 100e3, 0]


def test_a_project_beyond_any_years_money_takes_half_of_it(use_model):
    use_model(Sudden)
    network = network_of({"substructure": 2, "deck_area_m2": 500_000}, *[POOR] * 10)
    assert spent_with(network, scenario(horizon=3), 1e6)["jobs"][0].tolist() == [5, 5, 0]


def test_an_ample_budget_does_just_what_unlimited_funds_do():
    network = network_of(*({"deck_area_m2": area, "deck": 6} for area in (1e2, 4e4, 2e5)))
    chosen = scenario(model="national", policy="preserve")
    ample, unlimited = (spent_with(network, chosen, budget) for budget in (1e12, np.inf))
    assert unlimited["spent"].max() > 50e6
    for measure in ("spent", "poor", "jobs"):
        np.testing.assert_allclose(ample[measure], unlimited[measure], atol=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("budget", [1e5, 2e6])
def test_money_is_conserved(budget):
    costs = replace(COSTS, uncertainty=0.3, scatter=0.5)
    chosen = scenario(model="national", policy="preserve", shared_uncertainty=True, costs=costs)
    result = spent_with(varied_network(80), chosen, budget)
    left = result["available"] - result["spent"]
    assert left.min() > -0.02
    np.testing.assert_allclose(result["available"][:, 1:], budget + left[:, :-1], atol=0.02)


def test_the_scatter_of_jobs_keeps_their_mean_and_has_its_spread(use_model):
    use_model(Sudden)
    chosen = scenario(costs=replace(COSTS, scatter=0.5), horizon=1, trials=4000)
    totals = estimate_needs(network_of(POOR), chosen).money.totals
    assert totals.mean() == pytest.approx(100e3, rel=0.03)
    assert np.log(totals).std() == pytest.approx(0.5, rel=0.04)


def test_untreated_and_do_nothing_are_the_same_forecast():
    network, chosen = varied_network(150), scenario(model="national", shared_uncertainty=True)
    plan = resolve(network, chosen)
    shares = forecast_classes(plan.stock, plan.outlook, 15, 20, 0).shares
    by_year = simulate_funding(network, chosen).by_year.query("strategy == 'nothing'")
    for name in ("good", "poor"):
        untreated = shares[(shares["measure"] == "deck_area") & (shares["class"] == name)]
        np.testing.assert_allclose(untreated["share"], by_year[by_year["measure"] == name]["p50"])


@pytest.mark.parametrize("size", [90, 2700])
def test_todays_poor_share_is_the_summarys_when_areas_are_missing(use_model, size):
    use_model(Sudden)
    rng = np.random.default_rng(0)
    area = np.where(np.arange(size) % 3, rng.lognormal(5, 1, size), np.nan)
    ratings = rng.choice([4, 7], size, p=[0.3, 0.7])
    network = network_of(
        *({"deck_area_m2": a, "deck": rating} for a, rating in zip(area, ratings, strict=True))
    )
    by_hand = np.nansum(area[ratings == 4]) / np.nansum(area)
    funding = simulate_funding(network, scenario(horizon=1, budget=0))
    assert summarise(network).poor_area_percent == pytest.approx(100 * by_hand)
    assert funding.today["poor"] == pytest.approx(by_hand)
    assert funding.summary.set_index("strategy")["poor"]["nothing"] == pytest.approx(by_hand)


def test_a_project_after_the_plan_is_named_with_what_it_blocks(use_model):
    use_model(Sudden)
    late = scenario(budget=1e6, committed=[Project("0", 2072), Project("1", START + 14)])
    funding = simulate_funding(network_of(POOR, {}), late)
    (warning,) = funding.warnings
    assert "bridge 0 is committed for 2072, after the plan ends in 2035" in warning
    assert "blocks all other work on that bridge, which is poor" in warning
    assert warning in funding.notes


def test_a_target_is_solved_with_a_named_year_and_nothing_carried_over(use_model):
    use_model(Sudden)
    settings = {"horizon": 3, "target": 0, "carry_over": False, "budget_by_year": {START + 1: 0}}
    required = solve_budget(network_of(*[POOR] * 4), scenario(**settings))
    assert required.budget == pytest.approx(200e3, rel=0.02)


def test_benefit_does_not_know_which_jobs_will_turn_out_cheap(use_model):
    use_model(Sudden)
    costs = replace(COSTS, scatter=0.8)
    chosen = scenario(costs=costs, priority="benefit", horizon=1, funding_trials=200)
    jobs = spent_with(network_of(*[POOR] * 200), chosen, 5e6)["jobs"]
    assert jobs.mean() == pytest.approx(50, rel=0.04)
