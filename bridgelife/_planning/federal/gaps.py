"""The gap between each target and the forecast, in points and in dollars (23 CFR 515.7(a))."""

import bisect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import Floats
from bridgelife._core.wording import money
from bridgelife._data.classes import FEDERAL_LIMIT
from bridgelife._data.network import Network
from bridgelife._planning.federal.entries import MEASURES, PLAN_YEARS, TERMS, FederalEntries
from bridgelife._planning.federal.federal_plan import FederalPlan, resolve_federal
from bridgelife._planning.federal.shares import achievable, meets, merit, quantile
from bridgelife._planning.federal.targets import choose_baseline
from bridgelife._planning.funding.budget import to_figures
from bridgelife._planning.funding.spending import Spending, outcomes
from bridgelife._planning.labels import at_these_prices, percent
from bridgelife._planning.scenario.scenario import CHOICES, Scenario

# Each budget that is tried is this much above the last. Targets share the runs of these budgets.
_STEP = 1.03
# The search starts no lower than this share of the budget that is never short.
_LEAST_SHARE = 0.001

VERDICTS = {
    "met": "Met with this budget",
    "reordered": "Met by changing the priority",
    "more": "Needs more money",
    "unreachable": "No budget meets it",
}


@dataclass(frozen=True, eq=False)
class FederalGaps:
    """``table`` has a row for each target whose year is still to come.

    Its columns are the ``measure``, ``term``, ``year``, ``target``, whether that was ``entered``,
    the ``median`` forecast, and the ``chance_met``. ``gap_points`` is how many percentage points
    the median falls short, and ``gap_points_at_confidence`` the same for the share that is reached
    with the scenario's confidence; both are negative where there is room to spare. ``budget`` is
    the least first year's budget, no lower than the scenario's, that meets the target with that
    confidence. ``extra_a_year`` is its excess over the scenario's, and ``extra_in_all`` the excess
    to the target's year, in the scenario's dollars. The three are NaN where the ``verdict``, one of
    `VERDICTS`, is ``unreachable``. ``extra_at_even_odds`` is the yearly excess for a chance of one
    half, and ``unlimited`` the share that unlimited funds reach with the scenario's confidence.
    """

    statement: str
    table: pd.DataFrame
    notes: tuple[str, ...]


@remembered
def federal_gaps(
    network: Network, scenario: Scenario, entries: FederalEntries | None = None
) -> FederalGaps:
    """How far the forecast is from each target, and the money that would close each gap alone."""
    plan, confidence = resolve_federal(network, scenario), scenario.confidence
    goals = _goals(plan, entries or FederalEntries())
    table = pd.DataFrame([_gap(plan, goal, confidence) for goal in goals])
    return FederalGaps(_statement(plan, table, confidence), table, _notes(plan, table))


@dataclass(frozen=True)
class _Goal:
    measure: str
    term: int
    year: int
    target: float
    entered: bool = True


def _goals(plan: FederalPlan, entries: FederalEntries) -> Iterator[_Goal]:
    """The last is always the one for poor in the tenth year."""
    shares = plan.shares
    baseline_year = choose_baseline(shares, entries.baseline_year)
    years = {term: baseline_year + term for term in TERMS} | {PLAN_YEARS: plan.years[-1]}
    for term, year in years.items():
        for measure in MEASURES:
            target = entries.target(measure, term)
            if target is not None and not shares.is_recorded(year):
                yield _Goal(measure, term, year, target)
    if entries.poor_10 is None:
        yield _Goal("poor", PLAN_YEARS, plan.years[-1], FEDERAL_LIMIT, entered=False)


def _gap(plan: FederalPlan, goal: _Goal, confidence: float) -> dict[str, object]:
    spending, present = plan.funding.bridge_by_bridge, plan.funding.budget

    def points_short(share: float) -> float:
        return round(100 * merit(goal.measure) * (goal.target - share), 6) + 0.0

    then = plan.shares.of(goal.measure, goal.year)
    verdict, budget = _close(plan, goal, confidence)
    extra = (spending.terms.money(budget) - spending.terms.money(present))[:, 0]
    until_then = np.array(spending.plan.years) <= goal.year
    in_all = (extra * plan.dollars.factors())[until_then].sum()
    return vars(goal) | {
        "median": quantile(then, 0.5),
        "chance_met": meets(goal.measure, then, goal.target).mean(),
        "gap_points": points_short(quantile(then, 0.5)),
        "gap_points_at_confidence": points_short(achievable(goal.measure, then, confidence)),
        "unlimited": achievable(goal.measure, _with_budget(plan, goal, np.inf), confidence),
        "verdict": verdict,
        "budget": budget,
        "extra_a_year": budget - present,
        "extra_in_all": np.nan if math.isnan(budget) else in_all,
        "extra_at_even_odds": _close(plan, goal, 0.5)[1] - present,
    }


def _with_budget(plan: FederalPlan, goal: _Goal, budget: float) -> Floats:
    trials = outcomes(plan.funding.bridge_by_bridge, budget)
    return plan.shares_in(trials).of(goal.measure, goal.year)


def _close(plan: FederalPlan, goal: _Goal, confidence: float) -> tuple[str, float]:
    """The verdict, and the budget that goes with it."""

    def sure_enough(shares: Floats) -> bool:
        return bool(meets(goal.measure, shares, goal.target).mean() >= confidence)

    def suffices(budget: float) -> bool:
        return sure_enough(_with_budget(plan, goal, budget))

    present = plan.funding.budget
    if sure_enough(plan.shares.of(goal.measure, goal.year)):
        return "met", present
    if suffices(present):
        return "reordered", present
    budget = _least_budget(plan.funding.bridge_by_bridge, present, suffices)
    return "unreachable" if math.isnan(budget) else "more", budget


def _least_budget(spending: Spending, present: float, suffices: Callable[[float], bool]) -> float:
    """A budget above ``present`` that was seen to suffice, a step above one that was not."""
    if not suffices(np.inf):
        return np.nan
    never_short = (outcomes(spending, np.inf)["spent"] / spending.terms.buying_power).max()
    lowest = max(present, _LEAST_SHARE * never_short, 1.0)
    steps = max(math.ceil(math.log(max(never_short, lowest) / lowest, _STEP)), 1)
    budgets = [to_figures(lowest * _STEP**step, 3, math.ceil) for step in range(1, steps + 1)]
    found = bisect.bisect_left(budgets, True, key=suffices)
    return budgets[found] if found < len(budgets) else np.nan


def _statement(plan: FederalPlan, table: pd.DataFrame, confidence: float) -> str:
    gap, spending = table.iloc[-1], plan.funding.bridge_by_bridge
    goal = (
        f"poor NHS deck area at or under {percent(gap['target'])} in {gap['year']}, with "
        f"{percent(confidence)} confidence"
    )
    order = CHOICES["priority"][spending.priority].lower()
    changed = f", spent by {order}," if spending.priority != plan.funding.spending.priority else ""
    if gap["verdict"] == "unreachable":
        return f"No budget puts {goal}: unlimited funds hold it to {gap['unlimited']:.1%}."
    if gap["verdict"] == "more":
        return (
            f"Another {money(gap['extra_a_year'])} a year{at_these_prices(spending.plan.prices)}, "
            f"making {money(gap['budget'])}{changed or ','} puts {goal}."
        )
    return f"This budget{changed if gap['verdict'] == 'reordered' else ''} puts {goal}."


def _notes(plan: FederalPlan, table: pd.DataFrame) -> tuple[str, ...]:
    spending, verdicts, notes = plan.funding.bridge_by_bridge, set(table["verdict"]), []
    if verdicts != {"met"} and spending.priority != plan.funding.spending.priority:
        notes.append(
            "Carrying on as now aims at no target, so a gap is closed by changing the priority. "
            "Where a gap needs no extra money, that change is enough."
        )
    if not table["entered"].all():
        notes.append("No 10-year goal for poor was entered, so the federal limit stands in.")
    priced = (table[["extra_a_year", "extra_at_even_odds"]] > 0).to_numpy().any()
    if priced:
        notes.append(f"Each gap is priced alone, to about {_STEP - 1:.0%}, so they do not add up.")
    if priced and not spending.plan.stock.on_nhs.all():
        notes.append(
            "The extra money is shared with bridges off the NHS, as the budget is. Filter to the "
            "NHS to price a budget for it alone."
        )
    if "unreachable" in verdicts:
        notes.append(
            "Where no budget meets a target, the work cannot be ready in time, or the policy does "
            "not call for it. The policy and the delay are among the assumptions."
        )
    return tuple(notes)
