"""The yearly budget that keeps poor deck area at or under a target."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.errors import InputError
from bridgelife._core.wording import money
from bridgelife._data.network import Network
from bridgelife._planning.funding.budget import to_figures
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.spending import Spending, outcomes
from bridgelife._planning.funding.target import Target, chance_of_meeting, least_budgets
from bridgelife._planning.labels import at_these_prices, percent
from bridgelife._planning.scenario.scenario import Scenario

_NUDGE = 1.01
# The trials that should lie beyond a percentile for it to be trusted.
_FEWEST_MISSES = 5
_CURVE = np.arange(5, 100, 5) / 100


@dataclass(frozen=True)
class RequiredBudget:
    """The first year's ``budget``, and its simulated ``chance`` of meeting the target.

    ``curve`` has a ``confidence`` and the ``budget`` for it, as far as any budget can give it.
    ``priority`` is the one by which that budget is spent.
    """

    budget: float
    chance: float
    curve: pd.DataFrame
    statement: str
    priority: str


def solve_budget(network: Network, scenario: Scenario) -> RequiredBudget:
    """The least budget that meets the scenario's target with its confidence, to about 1%.

    The scenario's priority, commitments, budget growth and budgets for named years all hold.
    Carrying on as now aims at no target, so best value takes its place.
    A target that no budget can meet raises `InputError`.
    """
    funding = resolve_funding(network, scenario)
    return _solve(funding.bridge_by_bridge, funding.target, scenario.confidence)


@remembered
def _solve(spending: Spending, target: Target, confidence: float) -> RequiredBudget:
    if target.met(outcomes(spending, np.inf)).mean() < confidence:
        raise InputError(_out_of_reach(spending, target, confidence))
    enough = least_budgets(spending, target, confidence)
    budget = float(np.quantile(enough, confidence, method="inverted_cdf"))
    budget = to_figures(min(budget, enough[np.isfinite(enough)].max()), 3, math.ceil)
    # More money nearly always helps, but not in every trial, so the answer is checked.
    while (chance := chance_of_meeting(spending, target, budget)) < confidence:
        budget = to_figures(max(budget * _NUDGE, 1), 3, math.ceil)
    budgets = np.quantile(enough, _CURVE, method="inverted_cdf")
    curve = pd.DataFrame({"confidence": _CURVE, "budget": budgets})[np.isfinite(budgets)]
    statement = _statement(spending, target, confidence, budget)
    return RequiredBudget(budget, chance, curve, statement, spending.priority)


def _statement(spending: Spending, target: Target, confidence: float, budget: float) -> str:
    growth = f", growing {spending.terms.growth:.1%} a year," if spending.terms.growth else ""
    means = f"{money(budget)} a year{growth} keeps"
    words = (
        f"{means if budget else 'No yearly budget is needed to keep'} {_goal(target, confidence)}"
    )
    words += f"{at_these_prices(spending.plan.prices, ',') if budget else ''}."
    if round(spending.trials * (1 - confidence), 6) < _FEWEST_MISSES:
        words += (
            f" That is rough: {spending.trials} futures are too few to be sure of so high a "
            "confidence."
        )
    return words


def _goal(target: Target, confidence: float) -> str:
    years = target.years()
    when = f"in {years[0]}" if len(years) == 1 else f"from {years[0]} to {years[-1]}"
    area = "poor NHS deck area" if target.bridges == "nhs" else "poor deck area"
    return (
        f"{area} at or under {percent(target.share)} {when}, with {percent(confidence)} confidence"
    )


def _out_of_reach(spending: Spending, target: Target, confidence: float) -> str:
    shares = target.worst_share(outcomes(spending, np.inf))
    best = np.quantile(shares, confidence, method="inverted_cdf")
    return (
        f"No budget keeps {_goal(target, confidence)}. Unlimited funds hold it to {best:.1%}, "
        "because poor bridges wait for their threshold, a lead time or delay, a committed year or "
        "a year's fixed budget. Raise the target or the thresholds, or shorten the wait."
    )
