from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from bridgelife._core import parallel
from bridgelife._core.errors import InputError, NotEnoughDataError
from bridgelife._planning.funding import spending
from bridgelife._planning.funding import target as search
from bridgelife._planning.funding.funding import compare_scenarios, simulate_funding
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.required_budget import solve_budget
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.scenario import Project
from tests.planning.fakes import (
    COSTS,
    CULVERT,
    START,
    AgeOnly,
    Clockwork,
    Sudden,
    network_of,
    scenario,
    steps,
    varied_network,
)

POOR = {"substructure": 4}


def outcomes(network, chosen, budget):
    return spending.outcomes(resolve_funding(network, chosen).spending, budget)


def course(network, budget, **settings):
    """The yearly results of a case with no chance in it."""
    trials = outcomes(network, scenario(**{"horizon": 4} | settings), budget)
    assert all((values == values[0]).all() for values in trials.values())
    return {measure: values[0].round(6).tolist() for measure, values in trials.items()}


def test_a_bridge_too_large_for_one_year_is_funded_across_years(use_model):
    use_model(Sudden)
    result = course(network_of(POOR | {"deck_area_m2": 250}, {"deck_area_m2": 750}), 100e3)
    assert result["spent"] == [100e3, 100e3, 50e3, 0]
    assert result["backlog"] == [150e3, 50e3, 0, 0]
    assert result["poor"] == [0.25, 0.25, 0, 0]
    assert result["good"] == [0.75, 0.75, 1, 1]


def test_spending_is_split_by_work_type_and_by_the_nhs(use_model):
    use_model(Sudden)
    network = network_of(POOR | {"nhs": 1}, POOR | {"deck_area_m2": 200}, {"deck": 5})
    result = course(network, 1e6, horizon=2)
    assert result["spent_reconstruction"] == [300e3, 0]
    assert result["nhs_spent_reconstruction"] == [100e3, 0]
    assert result["spent_rehabilitation"] == [30e3, 0]
    assert result["nhs_spent_rehabilitation"] == result["spent_preservation"] == [0, 0]


def test_a_part_paid_bridge_is_finished_before_a_worse_one_is_begun(use_model):
    use_model(Clockwork, step=steps(culvert=0.5))
    network = network_of(POOR | {"deck_area_m2": 150}, CULVERT)
    assert course(network, 100e3, horizon=2)["poor"] == [0.6, 0.4]


def test_unspent_money_is_carried_over_only_when_allowed(use_model):
    use_model(Clockwork, step=steps(substructure=1))
    assert course(network_of({}), 40e3)["spent"] == [0, 0, 100e3, 0]
    assert course(network_of({}), 40e3, carry_over=False)["spent"] == [0, 0, 40e3, 40e3]


def test_inflation_erodes_a_budget_and_named_years_override_it(use_model):
    use_model(Sudden)
    network = network_of(POOR | {"deck_area_m2": 1e4})
    named = {"budget_by_year": {START + 2: 0}, "budget_growth": 0.1, "inflation": 0.25}
    assert course(network, 1000, **named)["spent"] == pytest.approx([1000, 880, 0, 1000 * 0.88**3])


@pytest.mark.parametrize(("growth", "buys"), [(0, "less"), (0.03, "the same"), (0.05, "more")])
def test_a_note_says_whether_the_budget_keeps_up_with_prices(growth, buys):
    chosen = scenario(model="national", budget=1e6, budget_growth=growth, inflation=0.03)
    (note,) = resolve_funding(network_of({}), chosen).notes
    assert note.endswith(f"prices by 3.0%, so each year's money buys {buys}.")


def test_a_replacement_waits_out_the_delay_though_its_deck_was_already_waiting(use_model):
    use_model(Clockwork, step=steps(substructure=2))
    network = network_of({"deck": 5, "substructure": 5})
    no_money_for_the_deck = {"budget_by_year": {START: 0}, "delay": 2, "horizon": 5}
    for settings in (no_money_for_the_deck, {"delay": 2, "horizon": 5}):
        assert course(network, 1e6, **settings)["poor"] == [0, 1, 1, 0, 0]


def test_the_priorities_choose_differently(use_model):
    use_model(Sudden, hazard=1e-9)
    network = network_of({"substructure": 2}, *[{"deck": 4}] * 3)
    assert course(network, 100e3, horizon=1)["poor"] == [0.75]
    assert course(network, 100e3, horizon=1, priority="benefit")["poor"] == [0.25]


def test_a_committed_project_waits_for_its_year_and_is_then_paid_first(use_model):
    use_model(Sudden)
    network = network_of(POOR, {"substructure": 2, "deck_area_m2": 300})
    result = course(network, 100e3, committed=[Project("0", START + 1, cost=150e3)], horizon=5)
    assert result["poor"] == [1, 1, 0.75, 0.75, 0]
    assert result["late_commitments"] == [0, 1, 0, 0, 0]
    assert sum(result["spent"]) == 450e3


def test_a_committed_rehabilitation_lifts_a_poor_bridge_out_of_the_backlog(use_model):
    use_model(Sudden)
    result = course(network_of(POOR), 1e6, committed=[Project("0", START, "rehabilitate")])
    assert (result["spent"], result["poor"]) == ([50e3, 0, 0, 0], [0] * 4)


@pytest.mark.parametrize("policy", ["replace", "rehabilitate"])
@pytest.mark.parametrize("delay", [0, 1])
def test_unlimited_funds_spend_exactly_the_need_of_a_certain_bridge(use_model, policy, delay):
    use_model(Clockwork, step=steps(3, substructure=5))
    network, settings = (
        network_of({}, {"deck": 5}, POOR),
        {"policy": policy, "delay": delay, "horizon": 50},
    )
    need = estimate_needs(network, scenario(**settings)).money.by_year["expected"]
    assert course(network, np.inf, **settings)["spent"] == pytest.approx(need.tolist())


@pytest.fixture(scope="module")
def large():
    return varied_network(3500)


@pytest.mark.slow
def test_unlimited_funds_spend_the_need_of_a_sampled_network(large):
    chosen = scenario(
        model="national",
        shared_uncertainty=True,
        dependence="published",
        funding_trials=50,
        trials=300,
    )
    spent = outcomes(large, chosen, np.inf)["spent"].sum(axis=1)
    totals = estimate_needs(large, chosen).money.totals
    assert spent.mean() == pytest.approx(totals.mean(), rel=0.02)
    assert spent.std() == pytest.approx(totals.std(), rel=0.1)


def test_a_sampled_network_starts_from_todays_exact_condition(use_model, large):
    use_model(Sudden)
    funding = simulate_funding(large, scenario(horizon=1, budget=0))
    nothing = funding.summary.set_index("strategy").loc["nothing"]
    bridges = large.inventory
    poor = bridges[["deck", "superstructure", "substructure", "culvert"]].min(axis="columns") <= 4
    assert funding.today["poor"] == pytest.approx(np.average(poor, weights=bridges["deck_area_m2"]))
    for measure in ("good", "poor", "nhs_poor", "backlog"):
        assert nothing[measure] == pytest.approx(funding.today[measure])


def test_the_chance_of_passing_the_federal_limit_is_binomial(use_model):
    use_model(Sudden, hazard=0.05)
    network = network_of(*[CULVERT | {"nhs": 1}] * 25, *[POOR] * 5)
    risk = simulate_funding(network, scenario(horizon=3, funding_trials=500)).nhs_risk
    by_hand = stats.binom.sf(2, 25, 1 - np.exp(-0.05 * np.arange(1, 4)))
    assert risk.query("strategy == 'nothing'")["chance"].tolist() == pytest.approx(
        by_hand, abs=0.05
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_spending_never_exceeds_the_money_available(seed):
    rng = np.random.default_rng(seed)
    chosen = scenario(
        model="national",
        shared_uncertainty=True,
        seed=seed,
        costs=replace(COSTS, uncertainty=0.3),
        carry_over=bool(seed % 2),
        priority=("worst-first", "benefit")[seed // 2 % 2],
        policy=("replace", "rehabilitate")[seed // 4],
        inflation=rng.uniform(0, 0.1),
        committed=[Project("1", START + 2, cost=rng.uniform(0, 5e6))],
    )
    budget = 10 ** rng.uniform(5, 6.7)
    trials = outcomes(varied_network(60, seed), chosen, budget)
    spent = trials["spent"] * (1 + chosen.inflation) ** np.arange(15)
    assert spent.min() >= 0
    assert np.all(spent.cumsum(axis=1) <= budget * np.arange(1, 16) + 0.01)
    assert chosen.carry_over or spent.max() <= budget + 0.01
    # Money is left over only when nothing is waiting for it.
    idle = (trials["spent"] < trials["available"] - 1)[:, 2:]
    assert not trials["backlog"][:, 2:][idle].any()


def test_the_budget_for_a_target_by_hand(use_model):
    use_model(Sudden)
    network = network_of(*[POOR] * 8, {}, {})
    # Seven replacements of $100k in four years.
    required = solve_budget(network, scenario(horizon=6, target_year=START + 3))
    assert 175e3 <= required.budget <= 175e3 * 1.02
    assert "from 2024 to 2026" in required.statement
    assert solve_budget(network, scenario(target=0.8)).budget == 0


def test_the_solved_budget_meets_its_confidence_and_a_little_less_does_not():
    network = varied_network(150)
    chosen = scenario(
        model="national", shared_uncertainty=True, funding_trials=100, target_bridges="nhs"
    )
    required = solve_budget(network, chosen)
    named = {str(f): replace(chosen, budget=f * required.budget) for f in (1, 0.95)}
    enough, less = compare_scenarios(network, named).summary["chance_on_target"]
    assert less < 0.9 <= enough == required.chance
    assert required.curve["budget"].is_monotonic_increasing


@pytest.mark.slow
def test_a_large_search_drops_trials_and_divides_the_rest_but_finds_the_same_budget(monkeypatch):
    chosen = scenario(model="national", shared_uncertainty=True, funding_trials=60, target=0.15)
    whole = solve_budget(varied_network(150), chosen)
    for module in (spending, search):
        monkeypatch.setattr(module, "MANY_PATHS", 1)
    quick = solve_budget(varied_network(150), chosen)
    assert (quick.budget, quick.chance) == (whole.budget, whole.chance)
    # The rest of the curve lies in the brackets that five halvings leave of 1 to 1,000.
    # Taking the top of each would be off by half a bracket, as a rule.
    errors, bracket = np.log(quick.curve["budget"] / whole.curve["budget"]).abs(), np.log(1000) / 32
    assert 0 < errors.max() < bracket
    assert errors.median() < bracket / 4


@pytest.mark.slow
def test_the_figures_do_not_depend_on_the_number_of_cores(monkeypatch):
    chosen = scenario(model="national", policy="preserve", priority="best-value", horizon=5)
    tables = []
    for cores in (1, 4):
        monkeypatch.setattr(parallel, "usable_cores", lambda cores=cores: cores)
        tables.append(simulate_funding(varied_network(40), chosen).by_year)
    assert tables[0] is not tables[1]
    assert tables[0].equals(tables[1])


def test_few_trials_claim_no_certainty(use_model):
    use_model(Sudden)
    network = network_of(POOR | {"nhs": 1})
    assert simulate_funding(network, scenario(budget=1e6)).headline.endswith("is under 5%.")
    assert simulate_funding(network, scenario(budget=0)).headline.endswith("is over 95%.")
    assert "too few" in solve_budget(network, scenario(funding_trials=49)).statement
    assert "too few" not in solve_budget(network, scenario(funding_trials=50)).statement


@pytest.mark.parametrize("target", [{"target_year": 2100}, {"target_bridges": "nhs"}])
def test_a_target_that_does_not_fit_leaves_the_rest_of_the_answer(use_model, target):
    use_model(Sudden)
    funding = simulate_funding(network_of(POOR), scenario(budget=0, **target))
    assert funding.summary["poor"].tolist() == [1, 1, 1, 0]
    assert funding.summary["chance_on_target"].isna().all()
    assert any("No chance of meeting the target" in note for note in funding.notes)


def test_impossible_requests_get_plain_messages(use_model):
    use_model(Clockwork, step=steps(substructure=1))
    with pytest.raises(InputError, match=r"No budget keeps.*100\.0%"):
        solve_budget(network_of({}), scenario(horizon=4, delay=3))
    with pytest.raises(InputError, match="target year must be in the plan"):
        solve_budget(network_of({}), scenario(target_year=2100))
    with pytest.raises(NotEnoughDataError, match="on the NHS"):
        solve_budget(network_of({}), scenario(target_bridges="nhs"))
    with pytest.raises(NotEnoughDataError, match="deck area"):
        simulate_funding(network_of({"deck_area_m2": np.nan}), scenario())
    with pytest.raises(InputError, match="from 1 to 4 scenarios"):
        compare_scenarios(network_of({}), dict.fromkeys("abcde", scenario()))
    use_model(AgeOnly)
    with pytest.raises(NotEnoughDataError, match="age alone"):
        simulate_funding(network_of({}), scenario())
