"""The policy ``preserve``: the treatments that keep bridges out of poor at the least cost."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._planning.costs.pricing import Prices
from bridgelife._planning.forecast.curves import knows_relapse
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.stock import Stock
from bridgelife._planning.treatments.catalog.catalog import Catalog
from bridgelife._planning.treatments.kinds import Kinds, kinds_of, weigh
from bridgelife._planning.treatments.long_run import Terms
from bridgelife._planning.treatments.policy import NO_WORK, Calls, Chooser, Paths
from bridgelife._planning.treatments.preferences import ByPreference, Preferences
from bridgelife._planning.treatments.work import Work

# In new bridges. Nothing costs so much, so no bridge is left poor while a treatment could lift it.
LEFT_POOR = 100.0
LEAST_SAVING = 1e-4


@dataclass(frozen=True, eq=False)
class LeastCostPolicy:
    """``delay`` is added to every lead time.

    Attributes
    ----------
    ranked
        A column for each state of ``kinds``: the treatments that cost less in the long run than
        waiting does, the cheapest first, and then `NO_WORK`.
    instead
        Other treatments to do, as when money is short. The backlog is still that of ``ranked``.
    """

    kinds: Kinds
    ranked: Calls
    delay: int
    notes: tuple[str, ...]
    instead: Preferences | None = None

    @property
    def catalog(self) -> Catalog:
        return self.kinds.catalog

    @property
    def works(self) -> tuple[Work, ...]:
        return tuple(treatment.work for treatment in self.catalog.treatments)

    @property
    def relapse(self) -> float:
        return self.catalog.relapse

    @property
    def statement(self) -> str:
        return (
            "Each bridge gets the treatments that keep it out of poor condition at the least "
            "long-run cost, and the need is the money for all that work."
        )

    def begin(self, paths: Paths) -> Chooser:
        needed = Preferences(self.ranked)
        return ByPreference(paths, self.kinds, needed, self.instead, self.delay)


@remembered
def least_cost_policy(
    catalog: Catalog,
    stock: Stock,
    outlook: Outlook,
    prices: Prices,
    discount_rate: float,
    delay: int,
) -> LeastCostPolicy:
    """Weigh the catalog for each kind of bridge in ``stock``, at its typical rates and prices."""
    kinds = kinds_of(catalog, stock, outlook, prices)
    (costs,) = weigh(kinds, Terms(discount_rate, LEFT_POOR, catalog.poor_year_cost, delay))
    savings = costs.waiting - costs.treating
    ranked = best_first(np.where(savings > LEAST_SAVING, savings, -np.inf))
    return LeastCostPolicy(kinds, ranked, delay, _notes(catalog, outlook, discount_rate))


def best_first(merit: NDArray[np.floating]) -> Calls:
    """In each column, the rows in order of ``merit``. Those of minus infinity are left out."""
    counts = np.isfinite(merit).sum(axis=0)
    order = np.argsort(-merit, axis=0, kind="stable")[: counts.max()]
    return np.where(np.arange(len(order))[:, None] < counts, order, NO_WORK).astype(np.int16)


def _notes(catalog: Catalog, outlook: Outlook, discount_rate: float) -> tuple[str, ...]:
    assumed = sum(len(treatment.assumed) for treatment in catalog.treatments)
    notes = [
        f"The treatments are “{catalog.name}”, weighed at a discount rate of {discount_rate:.1%} "
        "above inflation." + (f" {assumed} of their figures are assumed." if assumed else ""),
        "Work takes its lead time, so some bridges are always poor. In choosing treatments, each "
        f"such year is assumed to be as bad as a cost of {catalog.poor_year_cost:.0%} of a new "
        "bridge; none of that is in the need.",
    ]
    if not all(map(knows_relapse, outlook.models)):
        notes.append(
            "This model has not measured how soon repairs give way, so a repaired component is "
            f"assumed to wear {catalog.relapse:g} times as fast."
        )
    return tuple(notes)
