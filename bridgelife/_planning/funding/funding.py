"""What a budget buys, under each priority, against doing nothing and unlimited funds."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.errors import InputError
from bridgelife._core.parallel import in_parallel
from bridgelife._core.vocabulary import Floats
from bridgelife._core.wording import money
from bridgelife._data.classes import FEDERAL_LIMIT
from bridgelife._data.network import Network
from bridgelife._planning.engine.shares import good_and_poor, sample_note
from bridgelife._planning.funding.funding_plan import FundingPlan, resolve_funding
from bridgelife._planning.funding.spending import BEST_VALUE, CARRY_ON, Outcomes, outcomes
from bridgelife._planning.funding.target import Target
from bridgelife._planning.labels import at_these_prices, coverage, simulated_chance
from bridgelife._planning.needs.needs import backlog_costs, spreads
from bridgelife._planning.plan import Plan
from bridgelife._planning.scenario.dollars import dollars_of
from bridgelife._planning.scenario.scenario import CHOICES, MOST_COMPARED, Scenario
from bridgelife._planning.stock import latest_ratings
from bridgelife._planning.treatments.least_cost import LeastCostPolicy
from bridgelife._planning.treatments.policy import NO_WORK
from bridgelife._planning.treatments.thresholds import ThresholdPolicy

STRATEGIES = {**CHOICES["priority"], "nothing": "Do nothing", "unlimited": "Unlimited funds"}
MEASURES = {
    "good": "Share of deck area in good condition",
    "poor": "Share of deck area in poor condition",
    "nhs_good": "Share of NHS deck area in good condition",
    "nhs_poor": "Share of NHS deck area in poor condition",
    "backlog": "Backlog",
    "backlog_bridges": "Bridges in the backlog",
    "spent": "Money spent",
    "jobs": "Jobs finished",
}
# Each of these is always simulated, for comparison.
_BY_BRIDGE = ("worst-first", "benefit")
_BOUNDS = {"nothing": 0.0, "unlimited": np.inf}
_IN_DOLLARS = ("backlog", "spent")
# Past this width, a headline that opened on the median would claim too much.
_WIDE_RANGE = 0.05


@dataclass(frozen=True)
class Funding:
    """The answer to "what does our budget buy?". Shares are fractions of deck area.

    Figures are for the end of each year's work, in the scenario's dollars. Those for the NHS are
    left out where no bridge is on it.

    Attributes
    ----------
    budget, budgets
        The first year's budget, and a table of each ``year`` and its ``budget``.
    today
        Those of `MEASURES` that the latest inspections give.
    by_year
        ``strategy`` (of `STRATEGIES`), ``label``, ``measure`` (of `MEASURES`), ``year``, and the
        ``mean``, ``p10``, ``p50`` and ``p90``.
    nhs_risk
        ``strategy``, ``label``, ``year`` and the ``chance`` of being over the federal limit.
    summary
        A row a strategy: ``strategy``, ``label``, the last year's median of each measure, but with
        ``spent`` and ``jobs`` as totals; ``poor_p10``, ``poor_p90``, the ``chance_on_target``
        (NaN if the target does not fit the plan), and the last year's ``chance_over_limit``.
    strategy
        The one that the headline is about.
    warnings, assumed
        Those of the ``notes`` that a reader must not miss, and those on where the budget is from.
    """

    headline: str
    covers: str
    dollars: str
    start_year: int
    budget: float
    budgets: pd.DataFrame
    today: dict[str, float]
    by_year: pd.DataFrame
    nhs_risk: pd.DataFrame
    summary: pd.DataFrame
    notes: tuple[str, ...]
    strategy: str
    warnings: tuple[str, ...]
    assumed: tuple[str, ...]


@dataclass(frozen=True)
class ScenarioComparison:
    """`Funding`'s tables for each scenario's own priority, with its name in ``scenario``.

    ``summary`` also has each one's ``budget``, ``last_year`` and kind of ``dollars``.
    """

    summary: pd.DataFrame
    by_year: pd.DataFrame


@remembered
def simulate_funding(network: Network, scenario: Scenario) -> Funding:
    """Spend the scenario's budget year by year, in futures that every strategy shares."""
    funding, dollars = resolve_funding(network, scenario), dollars_of(scenario)
    runs = _every_strategy(funding)
    spending, budget, factors = funding.spending, funding.budget, dollars.factors()
    plan, today = spending.plan, _today(spending.plan)
    years = np.array(plan.years)
    summaries = {
        strategy: pd.DataFrame([_summary(run, funding.target, factors)])
        for strategy, run in runs.items()
    }
    return Funding(
        headline=_headline(funding, today, runs),
        covers=coverage(network, scenario.filters),
        dollars=dollars.label(),
        start_year=plan.years[0],
        budget=budget,
        budgets=pd.DataFrame(
            {"year": years, "budget": spending.terms.money(budget)[:, 0] * factors}
        ),
        today=today,
        by_year=_by_strategy({s: _by_year(run, years, factors) for s, run in runs.items()}),
        nhs_risk=_by_strategy({s: _nhs_risk(run, years) for s, run in runs.items()}),
        summary=_by_strategy(summaries),
        notes=_notes(funding, runs[spending.priority], filtered=bool(scenario.filters)),
        strategy=spending.priority,
        warnings=funding.warnings,
        assumed=funding.assumed,
    )


def compare_scenarios(network: Network, named: Mapping[str, Scenario]) -> ScenarioComparison:
    """What each of up to four named scenarios buys, side by side."""
    if not 1 <= len(named) <= MOST_COMPARED:
        raise InputError(f"Compare from 1 to {MOST_COMPARED} scenarios, not {len(named)}.")
    summaries, yearly = [], []
    for name, scenario in named.items():
        funding, dollars = resolve_funding(network, scenario), dollars_of(scenario)
        years = np.array(funding.spending.plan.years)
        trials = outcomes(funding.spending, funding.budget)
        summaries.append(
            {"scenario": name, "budget": funding.budget, "last_year": years[-1]}
            | _summary(trials, funding.target, dollars.factors())
            | {"dollars": dollars.label()}
        )
        yearly.append(_by_year(trials, years, dollars.factors()).assign(scenario=name))
    return ScenarioComparison(pd.DataFrame(summaries), pd.concat(yearly, ignore_index=True))


def _every_strategy(funding: FundingPlan) -> dict[str, Outcomes]:
    spending, by_bridge = funding.spending, funding.bridge_by_bridge
    funded = {priority: spending.by(priority) for priority in _BY_BRIDGE}
    funded |= {by_bridge.priority: by_bridge, spending.priority: spending}

    def simulate(strategy: str) -> Outcomes:
        if strategy in _BOUNDS:
            return outcomes(spending.unplanned(), _BOUNDS[strategy])
        return outcomes(funded[strategy], funding.budget)

    # The scenario's own starts first, and the bounds fill the wait for an automatic budget.
    order = list(dict.fromkeys([spending.priority, *_BOUNDS, *reversed(funded)]))
    runs = dict(zip(order, in_parallel(simulate, order, "Trying each strategy"), strict=True))
    return {strategy: runs[strategy] for strategy in (*funded, *_BOUNDS)}


def _shown(trials: Outcomes, factors: Floats) -> Outcomes:
    return {
        m: trials[m] * factors if m in _IN_DOLLARS else trials[m] for m in MEASURES if m in trials
    }


def _by_year(trials: Outcomes, years: NDArray[np.int_], factors: Floats) -> pd.DataFrame:
    shown = _shown(trials, factors)
    rows = {"measure": np.repeat(list(shown), len(years)), "year": np.tile(years, len(shown))}
    return pd.DataFrame(rows | spreads(np.hstack(list(shown.values()))))


def _nhs_risk(trials: Outcomes, years: NDArray[np.int_]) -> pd.DataFrame:
    if "nhs_poor" not in trials:
        return pd.DataFrame({"year": years[:0], "chance": np.empty(0)})
    over = trials["nhs_poor"] > FEDERAL_LIMIT
    return pd.DataFrame({"year": years, "chance": over.mean(axis=0)})


def _summary(trials: Outcomes, target: Target, factors: Floats) -> dict[str, float]:
    summary = {
        measure: np.median(values.sum(axis=1) if measure in ("spent", "jobs") else values[:, -1])
        for measure, values in _shown(trials, factors).items()
    }
    summary["poor_p10"], summary["poor_p90"] = np.quantile(trials["poor"][:, -1], [0.1, 0.9])
    # A target that does not fit this plan must not hide what the budget buys.
    summary["chance_on_target"] = np.nan
    with suppress(InputError):
        summary["chance_on_target"] = np.mean(target.met(trials))
    if "nhs_poor" in trials:
        summary["chance_over_limit"] = np.mean(trials["nhs_poor"][:, -1] > FEDERAL_LIMIT)
    return {name: float(value) for name, value in summary.items()}


def _by_strategy(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    named = {(strategy, STRATEGIES[strategy]): table for strategy, table in tables.items()}
    joined = pd.concat(named, names=["strategy", "label"])
    return joined.reset_index(["strategy", "label"]).reset_index(drop=True)


def _today(plan: Plan) -> dict[str, float]:
    bridges, (work, cost) = plan.stock.bridges, backlog_costs(plan)
    today = {"backlog": cost.sum(), "backlog_bridges": (work != NO_WORK).sum()}
    area = plan.stock.counted_m2
    for prefix, counted in {"": area, "nhs_": area * plan.stock.on_nhs}.items():
        if counted.any():
            good, poor = good_and_poor(latest_ratings(bridges), counted[None]).ravel()
            today |= {f"{prefix}good": good, f"{prefix}poor": poor}
    return {measure: float(value) for measure, value in today.items()}


def _headline(funding: FundingPlan, today: dict[str, float], runs: dict[str, Outcomes]) -> str:
    spending, last = funding.spending, funding.spending.plan.years[-1]
    trials = runs[spending.priority]
    poor = spreads(trials["poor"][:, -1])
    low, high = f"{poor['p10']:.1%}", f"{poor['p90']:.1%}"
    likely = "" if low == high else f" (likely {low} to {high})"
    outcome = f"{poor['p50']:.1%} by {last}{likely}"
    if poor["p90"] - poor["p10"] > _WIDE_RANGE:
        outcome = f"between {low} and {high} by {last} (8 chances in 10; middle {poor['p50']:.1%})"
    means = f"{money(funding.budget)} a year{'' if spending.terms.steady else ' as the base'}"
    means += at_these_prices(spending.plan.prices)
    if spending.priority != CARRY_ON:
        opening = f"With {means}"
    else:
        opening = f"Spending {means} as in the past" if spending.capped else "Carrying on as now"
    words = f"{opening}, poor deck area goes from {today['poor']:.1%} to {outcome}."
    if not spending.capped:
        words += f" That work costs {means}."
    if "nhs_poor" in trials:
        over = simulated_chance(trials["nhs_poor"][:, -1] > FEDERAL_LIMIT)
        words += f" The chance that the NHS is then over the federal 10% is {over}."
    if spending.priority == CARRY_ON:
        other = funding.bridge_by_bridge.priority
        ends = np.median(runs[other]["poor"][:, -1])
        words += f" {STRATEGIES[other]}, with the same money, ends at {ends:.1%} poor."
    return words


def _notes(funding: FundingPlan, trials: Outcomes, *, filtered: bool) -> tuple[str, ...]:
    plan, notes = funding.spending.plan, list(funding.notes)
    if (late := trials["late_commitments"].any(axis=1)).any():
        notes.append(
            "The chance that a committed project runs late for lack of money is "
            f"{simulated_chance(np.asarray(late))}."
        )
    if funding.spending.commitments.bridge and not funding.spending.capped:
        notes.append("Committed projects are paid on top of the work that is carried on.")
    try:
        funding.target.met(trials)
    except InputError as reason:
        notes.append(f"No chance of meeting the target is given. {reason}")
    if funding.bridge_by_bridge.priority == BEST_VALUE and isinstance(plan.policy, LeastCostPolicy):
        notes.append(
            "Unlimited funds pay for the need and no more. With money to spare, best value also "
            "treats bridges before they turn poor, and so can end lower."
        )
    if isinstance(plan.policy, ThresholdPolicy):
        notes.append(plan.policy.statement)
        if not plan.policy.delay:
            notes.append(
                "With no planning delay, work can be finished in the year that it falls due. Real "
                "projects take years, so set a delay to see the poor bridges that wait meanwhile."
            )
    if filtered and "nhs_poor" in trials:
        notes.append("The federal limit is on a state's whole NHS; these are the filtered bridges.")
    past_notes = funding.past_work.notes if funding.past_work else ()
    return tuple(dict.fromkeys((*notes, *past_notes, *sample_note(plan.stock), *plan.notes)))
