"""A target for poor deck area, and the least budget that meets it in each future."""

import copy
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.errors import InputError, NotEnoughDataError
from bridgelife._core.parallel import in_parallel
from bridgelife._core.progress import steps
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.funding.spending import (
    MANY_PATHS,
    Outcomes,
    Spending,
    condition_with,
    outcomes,
)

# The first leave each trial's budget within a quarter, and the last within 1.4%.
_FIRST_HALVINGS, _LAST_HALVINGS = 5, 4
_SEARCHING = "Searching for the budget"


@dataclass(frozen=True)
class Target:
    """The poor ``share`` to stay at or under, on ``all`` or ``nhs`` bridges.

    It holds from ``from_year``, or else in the last, to the end of the plan's ``plan_years``.
    """

    share: float
    bridges: str
    from_year: int | None
    plan_years: range

    def years(self) -> range:
        start, last = self.plan_years[0], self.plan_years[-1]
        first = self.from_year or last
        if first not in self.plan_years:
            raise InputError(
                f"The target year must be in the plan, {start} to {last}, not {first}."
            )
        return range(first, last + 1)

    def worst_share(self, trials: Outcomes) -> Floats:
        """Each trial's highest poor share, on the target's bridges and in its years."""
        measure = "nhs_poor" if self.bridges == "nhs" else "poor"
        if measure not in trials:
            raise NotEnoughDataError(
                "None of these bridges is known to be on the NHS. Set the target for all bridges."
            )
        return trials[measure][:, -len(self.years()) :].max(axis=1)

    def met(self, trials: Outcomes) -> np.ndarray:
        return self.worst_share(trials) <= self.share


def chance_of_meeting(spending: Spending, target: Target, budget: float) -> float:
    trials = condition_with(spending, np.full(spending.trials, budget), np.arange(spending.trials))
    return float(target.met(trials).mean())


@dataclass(frozen=True)
class _Brackets:
    """For each trial, a budget that was too ``low`` and one that is ``high`` enough.

    ``over`` and ``under`` say by how much their poor shares missed the target, and cleared it.
    """

    low: Floats
    high: Floats
    over: Floats
    under: Floats

    @property
    def is_open(self) -> NDArray[np.bool_]:
        """It is not where no money is needed, or none is enough."""
        return self.low < self.high

    def halved(self, spending: Spending, target: Target, chosen: NDArray[np.bool_]) -> Self:
        """On a log scale, in one simulation of all the ``chosen`` trials."""
        if not (trials := np.flatnonzero(chosen & self.is_open)).size:
            return self
        middle = np.sqrt(self.low[trials] * self.high[trials])
        excess = target.worst_share(condition_with(spending, middle, trials)) - target.share
        met, halved = excess <= 0, copy.deepcopy(self)
        halved.high[trials[met]], halved.under[trials[met]] = middle[met], -excess[met]
        halved.low[trials[~met]], halved.over[trials[~met]] = middle[~met], excess[~met]
        return halved

    def may_hold(self, quantile: float) -> NDArray[np.bool_]:
        """The trials that could still turn out to be at that quantile of the least budgets."""
        lowest, highest = np.quantile([self.low, self.high], quantile, 1, method="inverted_cdf")
        return (self.high > lowest) & (self.low < highest)

    def interpolated(self) -> Floats:
        budgets, rows = self.high.copy(), self.is_open
        spare = self.under[rows] / (self.under[rows] + self.over[rows])
        budgets[rows] *= (self.low[rows] / self.high[rows]) ** spare
        return budgets


@remembered
def least_budgets(spending: Spending, target: Target, quantile: float) -> Floats:
    """Each trial's least budget, or infinity, by a bisection that runs all of them at once.

    A large simulation makes the last halvings only for the trials that may be at ``quantile``. The
    other trials' budgets are interpolated.
    """
    brackets, searched = _first_brackets(spending, target), np.ones(spending.trials, dtype=bool)
    for _ in steps(range(_LAST_HALVINGS), _SEARCHING):
        if _is_large(spending):
            searched &= brackets.may_hold(quantile)
        brackets = brackets.halved(spending, target, searched)
    return np.where(searched, brackets.high, brackets.interpolated())


def rough_budgets(spending: Spending, target: Target) -> Floats:
    """As `least_budgets`, but in a large simulation every trial's is interpolated."""
    if _is_large(spending):
        return _first_brackets(spending, target).interpolated()
    return least_budgets(spending, target, 0.5)


def _is_large(spending: Spending) -> bool:
    return spending.paths_in(spending.trials) >= MANY_PATHS


@remembered
def _first_brackets(spending: Spending, target: Target) -> _Brackets:
    unlimited, nothing = in_parallel(partial(outcomes, spending), [np.inf, 0.0], _SEARCHING)
    # With this much, no year is short of money. The search is below it.
    high = (unlimited["spent"] / spending.terms.buying_power).max(axis=1) + 1
    low = high / 1000
    if spending.split and spending.split.shares.any():
        high /= spending.split.shares[spending.split.shares > 0].min()
    over, under = (
        target.worst_share(nothing) - target.share,
        target.share - target.worst_share(unlimited),
    )
    low[under < 0] = high[under < 0] = np.inf
    low[over <= 0] = high[over <= 0] = 0
    brackets = _Brackets(low, high, over, under)
    for _ in steps(range(_FIRST_HALVINGS + bool(spending.split)), _SEARCHING):
        brackets = brackets.halved(spending, target, brackets.is_open)
    return brackets
