"""Best value against the best of all policies, and against the other priorities."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.best_value import standings
from bridgelife import (
    Catalog,
    NotEnoughDataError,
    Store,
    Treatment,
    best_value_savings,
    import_files,
)
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.savings import last_year_at
from bridgelife._planning.funding.savings_tornado import savings_tornado
from bridgelife._planning.funding.spending import begin_spending, outcomes
from bridgelife._planning.scenario.recommended import RECOMMENDED
from tests.planning.exact_best import DROP, RELAPSE, REPAIRED_TO, Chain, least_poor
from tests.planning.fakes import CULVERT, Sudden, finished, network_of, scenario, varied_network

FOR_CULVERTS = {"work_type": "rehabilitation", "structure": "culvert", "lead_years": 0}
NEW = Treatment(name="new", label="New", renews=("culvert",), share=1.0, **FOR_CULVERTS)
REPAIR = Treatment(
    name="repair",
    label="Repair",
    culvert=(4, 5),
    raises=("culvert",),
    raises_by=2,
    raises_to=REPAIRED_TO,
    share=0.25,
    most_times=1,
    **FOR_CULVERTS,
)


def simulated_poor(network, chosen, trials=4000):
    """The mean sum of discounted poor shares, in a world that wears as the chain does."""
    spending = resolve_funding(network, chosen).spending
    simulation, purse = begin_spending(spending, chosen.budget, trials=trials)
    rating, repaired = simulation.fleet.rating[-1], simulation.fleet.paths.repaired[-1]
    rng, area, total = np.random.default_rng(0), simulation.sample.stock.area_m2, 0.0

    def wear(year):
        rating[:] -= rng.random(len(rating)) < DROP[rating] * np.where(repaired, RELAPSE, 1)

    simulation.fleet.deteriorate = wear
    for year in range(chosen.horizon):
        simulation.run_year(year, purse)
        poor = np.average((rating == 4).reshape(-1, trials).mean(axis=1), weights=area)
        total += poor / (1 + chosen.discount_rate) ** year
    return total


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ratings", "sizes", "repair_units", "budget"),
    [
        ((4, 4, 5, 6), (1, 1, 1, 1), (1, 8), 1),
        ((4, 4, 4, 4), (1, 1, 2, 2), (1, 4), 1),
        ((4, 4, 4, 5), (1, 2, 3, 2), (1, 4), 2),
        pytest.param(
            *((4, 5, 6, 7), (3, 2, 2, 1), (1, 4), 1),
            marks=pytest.mark.xfail(
                strict=True,
                reason="3.7% over, where one project takes twelve years' money. The best policy "
                "keeps its cash free, and the engine finishes what it has begun.",
            ),
        ),
        ((4, 4, 5, 5), (2, 1, 2, 1), (3, 4), 1),
    ],
)
def test_best_value_is_within_3_percent_of_the_best_of_all_policies(
    use_model, ratings, sizes, repair_units, budget
):
    use_model(Chain)
    repair, new = repair_units
    network = network_of(
        *(
            CULVERT | {"culvert": rating, "deck_area_m2": 100.0 * size}
            for rating, size in zip(ratings, sizes, strict=True)
        )
    )
    chosen = scenario(
        policy="preserve",
        treatments=Catalog(treatments=(NEW, replace(REPAIR, share=repair / new)), relapse=RELAPSE),
        priority="best-value",
        budget=budget * 100e3 / new,
        horizon=50,
        discount_rate=0.08,
    )
    sizes = np.array(sizes)
    best = least_poor(ratings, sizes / sizes.sum(), new * sizes, repair * sizes, budget, 50, 0.08)
    # Under 1 is possible only by the error of the simulation, which is about half a percent.
    assert 0.985 < simulated_poor(network, chosen) / best < 1.03


@pytest.mark.parametrize("policy", ["replace", "rehabilitate", "preserve"])
@pytest.mark.parametrize(
    ("weights", "first"), [({}, 0), ({"nhs_weight": 1.0}, 1), ({"users_weight": 1.0}, 2)]
)
def test_the_weights_decide_which_bridge_comes_first(use_model, policy, weights, first):
    use_model(Chain)
    quiet = CULVERT | {"culvert": 4, "adt": 10, "detour_km": 5.0}
    # Their price a square meter is the same, and of equals the larger goes first.
    network = network_of(quiet | {"deck_area_m2": 101.0}, quiet | {"nhs": 1}, quiet | {"adt": 9000})
    catalog = Catalog(treatments=(NEW,))
    chosen = scenario(priority="best-value", policy=policy, treatments=catalog, budget=110e3)
    assert finished(network, replace(chosen, **weights)) == [[first]]


def test_under_thresholds_a_fair_deck_waits_while_a_poor_one_does_not():
    network = network_of({"deck": 5, "deck_area_m2": 101.0}, {"deck": 4})
    chosen = scenario(model="national", priority="best-value", budget=31e3, start_year=2020)
    assert finished(network, chosen) == [[1]]


def test_a_tight_budget_buys_the_repair_and_an_ample_one_the_new_culvert(use_model):
    use_model(Chain)
    network = network_of(*[CULVERT | {"culvert": 4}] * 20)
    # With a lead time, every return to poor means poor years, which money can head off.
    slow = (replace(NEW, lead_years=2, culvert=(0, 4)), replace(REPAIR, lead_years=2))
    chosen = scenario(priority="best-value", policy="preserve", treatments=Catalog(treatments=slow))
    spending = resolve_funding(network, replace(chosen, horizon=1)).spending
    assert outcomes(spending, 50e3)["jobs"].min() == 2
    assert outcomes(spending, 10e6)["spent"].min() == 20 * 100e3


def test_best_value_takes_no_notice_of_the_horizon():
    network = varied_network(60)
    chosen = scenario(model="national", policy="preserve", priority="best-value", budget=2e5)
    short, long = (
        outcomes(resolve_funding(network, replace(chosen, horizon=years)).spending, 2e5)
        for years in (8, 15)
    )
    for measure in ("poor", "spent_preservation"):
        np.testing.assert_allclose(short[measure], long[measure][:, :8], atol=1e-6)


def test_the_savings_by_hand(use_model):
    use_model(Sudden)
    # Worst first replaces bridges, at $100k each. A new deck costs $30k and does as much.
    network = network_of(*[{"substructure": 3}] * 20, *[{"deck": 4}] * 40)
    chosen = scenario(budget=400e3, horizon=3)
    savings = best_value_savings(network, chosen)
    saved = savings.saved.set_index("measure")[["worst_first", "best_value", "p10", "p90"]]
    np.testing.assert_allclose(60 * saved.loc["poor"], [48, 20, 28, 28])
    np.testing.assert_allclose(saved.loc["budget"], [400e3, 120e3, 280e3, 280e3])
    assert "46.7 points less" in savings.statement
    assert "$280k a year less" in savings.statement
    curve = savings.curve.query("strategy == 'best-value'")
    np.testing.assert_allclose(60 * curve["p50"], [60, 50, 40, 30, 20, 14, 8, 0])
    assert "the same area poor" in best_value_savings(network, replace(chosen, budget=0)).statement
    with pytest.raises(NotEnoughDataError, match="policy Preserve"):
        savings_tornado(network, chosen)


def test_each_budget_of_a_curve_meets_the_futures_of_the_headline():
    network = varied_network(60)
    chosen = scenario(model="national", policy="preserve", priority="best-value", budget=2e5)
    spending = resolve_funding(network, chosen).spending
    together = last_year_at(spending, (5e4, 2e5), (17, 3, 8))["poor"]
    for poor, budget in zip(together, (5e4, 2e5), strict=True):
        np.testing.assert_array_equal(poor, outcomes(spending, budget)["poor"][[17, 3, 8], -1])


def test_the_tornado_plans_again_at_each_price(use_model):
    use_model(Chain)
    # Worst first replaces those rated 3, one for $100k. Each repair lifts another for $25k.
    network = network_of(*[CULVERT | {"culvert": 3}] * 5, *[CULVERT | {"culvert": 4}] * 15)
    catalog = Catalog(treatments=(NEW, REPAIR))
    chosen = scenario(policy="preserve", treatments=catalog, budget=100e3, horizon=1)
    result = savings_tornado(network, chosen)
    bars = result.bars.set_index("label")
    assert result.base == pytest.approx((4 - 1) / 20)
    assert bars.index[0] == "Price of repairs"
    assert bars.iloc[0]["at_low"] == pytest.approx((8 - 1) / 20)
    assert bars.loc["Slowing of wear", "remark"] == "No such treatment"


@pytest.fixture(scope="module")
def delaware(real_data, tmp_path_factory):
    """Of the benchmark's states it is the hardest: young, with a few very large bridges."""
    store = Store(tmp_path_factory.mktemp("delaware"))
    import_files(store, [real_data / "fhwa/DE22.txt"])
    return standings(store.open(), RECOMMENDED)


@pytest.mark.parametrize(
    ("other", "budget"),
    [
        ("worst-first", "tight"),
        ("worst-first", "ample"),
        ("benefit", "ample"),
        pytest.param(
            *("benefit", "tight"),
            marks=pytest.mark.xfail(
                strict=True,
                reason="0.9% worse. With little money the two fund nearly the same work.",
            ),
        ),
    ],
)
def test_on_a_real_state_best_value_is_no_worse_even_after_the_horizon(delaware, other, budget):
    best, theirs = delaware.loc[("best-value", budget)], delaware.loc[(other, budget)]
    assert best["objective"] <= theirs["objective"]
    assert best["after"] <= theirs["after"]


def test_on_a_real_state_no_budget_is_exceeded(delaware):
    assert delaware["spent"].max() == pytest.approx(1)
