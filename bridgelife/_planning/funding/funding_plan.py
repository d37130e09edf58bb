"""A scenario resolved for funding: its `Plan`, with the budget, the commitments and the target."""

from dataclasses import dataclass, replace

import numpy as np

from bridgelife._core.cache import remembered
from bridgelife._data.network import Network
from bridgelife._planning.best_value.objective import Objective, stakes_of
from bridgelife._planning.engine.shared_uncertainty import price_levels
from bridgelife._planning.engine.shares import good_and_poor
from bridgelife._planning.funding.budget import BudgetTerms, to_figures
from bridgelife._planning.funding.commitments.matching import find_commitments
from bridgelife._planning.funding.spending import (
    BEST_VALUE,
    CARRY_ON,
    Spending,
    outcomes,
    usual_spending,
)
from bridgelife._planning.funding.split import NO_SPLIT, split_budget
from bridgelife._planning.funding.target import Target, rough_budgets
from bridgelife._planning.needs.expectation import expected_by_year
from bridgelife._planning.plan import Plan, real_rate, resolve
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife._planning.stock import latest_ratings
from bridgelife._planning.treatments.as_before import AsBefore, habits_of
from bridgelife._planning.treatments.past_work import PastWork, has_history, read_past_work

# Enough to find the middle of the budgets that hold today's condition to two figures.
_HOLDING_TRIALS = 50
_SPREAD_EVENLY = "No budget was given, so the expected need is spread evenly over the years."
_HOLDS = (
    "No budget was given, so it is the one with about even odds of ending with today's share of "
    "poor deck area."
)
_BEYOND_THE_NEED = (
    " Paying the whole need would end higher, since bridges stay poor while their work is prepared."
    " So this budget also treats some before they turn poor, and can be well above the need."
)
_NOTHING_TO_CARRY_ON = (
    "There is no past work to carry on: that takes two editions of every chosen state, with some "
    "ratings that rose."
)


@dataclass(frozen=True, eq=False)
class FundingPlan:
    """``past_work`` is None unless it is carried on. ``warnings`` are too grave to fold away.

    ``bridge_by_bridge`` is the spending under a priority that names bridges. It is ``spending``
    itself, unless that carries on the work of the past.
    """

    spending: Spending
    bridge_by_bridge: Spending
    target: Target
    given_budget: float | None
    holds_condition: bool
    past_work: PastWork | None
    spending_notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def budget(self) -> float:
        """The first year's."""
        return self._budget_and_reason[0]

    @property
    def assumed(self) -> tuple[str, ...]:
        """What stands in for a priority or a budget that the scenario does not give."""
        reasons = (_NOTHING_TO_CARRY_ON if self.holds_condition else "", self._budget_and_reason[1])
        return tuple(filter(None, reasons))

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.assumed, *self.spending.terms.notes, *self.spending_notes, *self.warnings)

    # Not a cached_property: in Python 3.11 its one lock would make viewers wait for each other.
    @property
    def _budget_and_reason(self) -> tuple[float, str]:
        spending, plan = self.spending, self.spending.plan
        plan.require_prices()
        if self.given_budget is not None:
            return self.given_budget, ""
        if spending.as_before and self.past_work:
            years = f"{self.past_work.first_year} to {self.past_work.last_year}"
            return (
                usual_spending(plan, spending.as_before, spending.trials),
                f"No budget was given, so it is what a year of the work of {years} would cost at "
                "these prices. That work goes on whatever the prices turn out to be.",
            )
        reason = _SPREAD_EVENLY
        if self.holds_condition:
            if np.isfinite(holding := _holding_budget(spending)):
                return holding, _HOLDS + (_BEYOND_THE_NEED if _need_falls_short(spending) else "")
            reason += " No budget could keep today's condition, since work takes its lead time."
        return to_figures(expected_by_year(plan).mean(), 2), reason


def resolve_funding(network: Network, scenario: Scenario) -> FundingPlan:
    plan = resolve(network, scenario)
    terms = BudgetTerms(
        plan.years,
        scenario.budget_growth,
        scenario.budget_by_year,
        scenario.inflation,
        scenario.carry_over,
    )
    found = find_commitments(network, scenario, plan)
    split = split_budget(network, plan.stock, scenario.budget_split, scenario.budget_shares)
    weights = (scenario.condition_weight, scenario.nhs_weight, scenario.users_weight)
    safety_first = scenario.fund_safety_first and scenario.consequences.safety_first
    spending = by_bridge = Spending(
        plan,
        scenario.funding_trials,
        terms,
        BEST_VALUE if scenario.priority == CARRY_ON else scenario.priority,
        found.commitments,
        objective=Objective(weights, real_rate(scenario), scenario.consequences, safety_first),
        split=None if scenario.budget_split == NO_SPLIT else split,
        preservation_floor=scenario.preservation_floor,
    )
    as_now = scenario.priority == CARRY_ON or (
        scenario.budget is None and scenario.automatic_budget == "as-now"
    )
    past_work = _work_to_carry_on(network, plan) if as_now else None
    if past_work:
        habits = habits_of(past_work.yearly, plan.years)
        as_before = AsBefore(plan.policy, habits, scenario.treatments.relapse)
        capped = scenario.budget is not None
        by_bridge = replace(by_bridge, terms=terms if capped else terms.indexed())
        spending = replace(by_bridge, priority=CARRY_ON, as_before=as_before, capped=capped)
    notes, warnings = _on_choosing(by_bridge)
    warnings += past_work.warnings if past_work else ()
    if past_work and (by_bridge.split or by_bridge.preservation_floor):
        notes.append("Separate budgets and the floor do not bind the work that is carried on.")
    return FundingPlan(
        spending=spending,
        bridge_by_bridge=by_bridge,
        target=Target(scenario.target, scenario.target_bridges, scenario.target_year, plan.years),
        given_budget=scenario.budget,
        holds_condition=as_now and past_work is None,
        past_work=past_work,
        spending_notes=(*found.notes, *notes, *split.notes),
        warnings=(*found.warnings, *warnings, *split.warnings),
    )


def _work_to_carry_on(network: Network, plan: Plan) -> PastWork | None:
    past_work = read_past_work(network, plan.stock) if has_history(network, plan.stock) else None
    return past_work if past_work and len(past_work.yearly) else None


def _on_choosing(spending: Spending) -> tuple[list[str], list[str]]:
    """Notes and warnings on the safety rule, the weights and the floor."""
    notes, warnings, objective = list[str](), list[str](), spending.objective
    if objective.safety_first:
        notes.append(objective.consequences.safety_rule)
    if spending.priority == BEST_VALUE:
        stakes = stakes_of(objective, spending.plan.stock)
        notes += [stakes.statement, *stakes.notes]
        warnings += stakes.warnings
    elif objective.weights != Objective().weights:
        warnings.append("The weights count only when the budget is spent for best value.")
    if spending.preservation_floor and spending.preserving.any():
        notes.append(
            f"Preservation has first call on {spending.preservation_floor:.0%} of each year's "
            "money. What it does not need goes to other work."
        )
    elif spending.preservation_floor:
        warnings.append("This policy has no preservation, so the floor for it does nothing.")
    return notes, warnings


def _poor_today(plan: Plan) -> float:
    _, poor = good_and_poor(latest_ratings(plan.stock.bridges), plan.stock.counted_m2[None])
    return poor.item()


def _need_falls_short(spending: Spending) -> bool:
    """Whether all the work that the policy calls for is likely to leave more poor than today."""
    all_paid = outcomes(spending.fewer(_HOLDING_TRIALS).unplanned(), np.inf)
    return bool(np.median(all_paid["poor"][:, -1]) > _poor_today(spending.plan))


@remembered
def _holding_budget(spending: Spending) -> float:
    plan, today = spending.plan, _poor_today(spending.plan)
    budgets = rough_budgets(spending.fewer(_HOLDING_TRIALS), Target(today, "all", None, plan.years))
    # A budget scales with prices. Pairing each future with every price level, and not only with
    # the one that it drew, takes the largest noise out of so few futures.
    drawn, every = (
        price_levels(plan.price_uncertainty, trials, plan.seed)
        for trials in (len(budgets), spending.trials)
    )
    middle = float(np.quantile(np.outer(budgets / drawn, every), 0.5, method="inverted_cdf"))
    return to_figures(middle, 2) if np.isfinite(middle) else middle
