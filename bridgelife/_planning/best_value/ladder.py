"""What each work saves in the long run, at a range of prices for a year in poor condition.

The price is a share of a new bridge. At a low one, few treatments are worth their cost. At the
highest, bridges are treated before they turn poor, so that none waits out a lead time there.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.arrays import limits_passed
from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, Floats
from bridgelife._planning.costs.pricing import Prices
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.stock import Positions, Stock
from bridgelife._planning.treatments.catalog.catalog import (
    LOWEST_TOLD_APART,
    STRUCTURES,
    Catalog,
    Treatment,
)
from bridgelife._planning.treatments.kinds import Kinds, kinds_of, weigh
from bridgelife._planning.treatments.least_cost import (
    LEAST_SAVING,
    LeastCostPolicy,
    best_first,
)
from bridgelife._planning.treatments.long_run import Terms
from bridgelife._planning.treatments.policy import Calls, Policy
from bridgelife._planning.treatments.thresholds import STRUCTURE, YEARS_ADDED, ThresholdPolicy

RUNGS = np.array([0, 0.01, 0.02, 0.03, 0.045, 0.07, 0.12, 0.2, 0.4, 1.0])
_INNER_RUNGS = tuple(RUNGS[1:-1].tolist())
# Most of the error that this leaves is common to all states, and so drops out of a saving.
_PRECISION = 0.002


@dataclass(frozen=True, eq=False)
class Ladder:
    """Tables with a first axis for `RUNGS`, and a last one for the states of ``kinds``.

    Attributes
    ----------
    least_cost
        All costs to come, poor years included, if the best is always done.
    returns
        For each of the policy's works: what doing it now saves over waiting, for each dollar.
    shares
        Each work's usual price, as a share of a new bridge. It has no axis for the rungs.
    ranked
        The treatments to call for, as `LeastCostPolicy` takes them; None if the policy has no
        choice to make.
    """

    kinds: Kinds
    least_cost: Floats
    returns: NDArray[np.float32]
    shares: Floats
    ranked: Calls | None


def nearest_rung(price: Floats) -> Positions:
    return limits_passed(price, (RUNGS[:-1] + RUNGS[1:]) / 2).astype(np.intp)


def between_rungs(price: Floats) -> tuple[Positions, Floats]:
    """The rung below each price, and how far it is toward the next: past 1 above the highest."""
    below = limits_passed(price, _INNER_RUNGS)
    return below, (price - RUNGS[below]) / (RUNGS[below + 1] - RUNGS[below])


@remembered
def ladder_for(
    policy: Policy, stock: Stock, outlook: Outlook, prices: Prices, discount_rate: float
) -> Ladder:
    assert isinstance(policy, LeastCostPolicy | ThresholdPolicy)
    catalog = policy.catalog if isinstance(policy, LeastCostPolicy) else _as_catalog(policy)
    kinds = kinds_of(catalog, stock, outlook, prices)
    # Under thresholds no work can be done early, so the years of a delay are beyond help.
    delay = policy.delay if isinstance(policy, LeastCostPolicy) else 0
    terms = (
        Terms(discount_rate, price, price, delay, True, _PRECISION) for price in RUNGS.tolist()
    )
    costs = weigh(kinds, *terms)
    least_cost = np.array([np.minimum(c.waiting, c.treating.min(axis=0)) for c in costs])
    savings, shares = np.array([c.waiting - c.treating for c in costs], np.float32), kinds.shares
    # Work that does not suit a state gains nothing there, and loses its price.
    returns = (savings / shares.clip(LEAST_SAVING)).clip(-1).astype(np.float32)
    if isinstance(policy, LeastCostPolicy):
        return Ladder(kinds, least_cost, returns, shares, _ranked(savings, returns, policy.ranked))
    by_work = returns.reshape(len(RUNGS), len(STRUCTURES), len(policy.works), -1).max(axis=1)
    return Ladder(kinds, least_cost, by_work, shares[: len(policy.works)], None)


def _ranked(savings: NDArray[np.float32], returns: NDArray[np.float32], needed: Calls) -> Calls:
    """What is worth its cost at a rung, and then, for money left over, what is ``needed``."""
    is_needed = np.array([(needed == work).any(axis=0) for work in range(savings.shape[1])])
    merit = np.where(savings > LEAST_SAVING, savings, np.where(is_needed, returns - 1, -np.inf))
    return best_first(np.concatenate(merit, axis=1))


def _as_catalog(policy: ThresholdPolicy) -> Catalog:
    """The policy's works, for bridges and then for culverts, in a form that can be weighed."""
    due = (0, max(policy.thresholds["deck"], LOWEST_TOLD_APART))
    replacement, deck, rehabilitation = (
        Treatment(
            name=work.name,
            label=work.label,
            work_type=work.work_type,
            deck=(0, BEST_RATING) if work.name == "replace" else due,
            renews=COMPONENTS if work.name == "replace" else ("deck",),
            priced_as=work.priced_as,
            share=1.0,
            lead_years=0,
        )
        for work in policy.works
    )
    held = rehabilitation
    if policy.rehabilitates:
        years = int(YEARS_ADDED.min())
        held = replace(held, slows=STRUCTURE, slows_by=1.0, slows_years=years, most_times=1)
    # The few culverts that carry a deck are not worth the states that their slowing would add.
    works = {"bridge": (replacement, deck, held), "culvert": (replacement, deck, rehabilitation)}
    treatments = tuple(
        replace(
            t, name=f"{structure}-{t.name}", label=f"{structure}: {t.label}", structure=structure
        )
        for structure in STRUCTURES
        for t in works[structure]
    )
    return Catalog(treatments=treatments, relapse=policy.relapse, poor_year_cost=0)
