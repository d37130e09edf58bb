"""A target for poor deck area, and the least budget that meets it in each future."""

from dataclasses import dataclass

import numpy as np

from bridgelife._core.cache import remembered
from bridgelife._core.errors import InputError, NotEnoughDataError
from bridgelife._core.progress import steps
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.funding.spending import Outcomes, Spending, condition_with, outcomes

_HALVINGS = 9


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


@remembered
def least_budgets(spending: Spending, target: Target) -> Floats:
    """Each trial's least budget, or infinity, by a bisection that runs all of them at once."""
    unlimited, nothing = (outcomes(spending, budget) for budget in (np.inf, 0.0))
    # With this much, no year is short of money. The search is on a log scale, below it.
    high = (unlimited["spent"] / spending.terms.buying_power).max(axis=1) + 1
    low = high / 1000
    if spending.split and spending.split.shares.any():
        high /= spending.split.shares[spending.split.shares > 0].min()
    for _ in steps(range(_HALVINGS + bool(spending.split)), "Searching for the budget"):
        middle = np.sqrt(low * high)
        met = target.met(condition_with(spending, spending.terms.money(middle)))
        low, high = np.where(met, low, middle), np.where(met, middle, high)
    high[~target.met(unlimited)] = np.inf
    high[target.met(nothing)] = 0
    return high
