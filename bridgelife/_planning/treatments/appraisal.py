"""What comes of treating one bridge now, and of leaving it alone for five years.

After either, the bridge gets whatever keeps it out of poor condition most cheaply. The figures rest
on the typical wear and prices of its kind.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import COMPONENTS, HIGHEST_POOR, Floats
from bridgelife._planning.consequences import Consequences, user_costs
from bridgelife._planning.costs.pricing import Prices
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.stock import Positions, Ratings, Stock, latest_ratings
from bridgelife._planning.treatments.catalog.catalog import Catalog
from bridgelife._planning.treatments.kinds import Kinds, States, conditions, kinds_of, weigh
from bridgelife._planning.treatments.least_cost import LEFT_POOR
from bridgelife._planning.treatments.long_run import RATINGS, Terms

DELAY_YEARS = 5
# The agency's ``work_cost`` is the present worth of all work to come. ``cost`` adds the catalog's
# charge for the ``poor_years`` among the next five. Road users' cost in those years is kept apart.
OUTCOMES = ("cost", "work_cost", "poor_years", "user_cost")
WAIT = "Wait five years"
# In new bridges. A higher cost is the penalty for a bridge that the catalog cannot lift from poor.
_MOST_REAL_COST = LEFT_POOR / 4


class Appraiser:
    """For the bridges of a stock, each named by its position."""

    def __init__(
        self,
        catalog: Catalog,
        stock: Stock,
        outlook: Outlook,
        prices: Prices,
        discount_rate: float,
        consequences: Consequences,
    ) -> None:
        self.consequences, self._stock, self._prices = consequences, stock, prices
        self._kinds, self._rate = kinds_of(catalog, stock, outlook, prices), discount_rate
        self._states, self._new_price = States(self._kinds, stock), prices.of("replace")
        users = user_costs(stock.bridges, consequences)
        self._users = np.where(users.traffic_known[:, None], users.by_rating, np.nan)
        self._prospects: dict[tuple[int, int | None], _Prospect] = {}
        self.notes = (
            f"The cost of a delay counts each year in poor condition as an assumed "
            f"{catalog.poor_year_cost:.0%} of a new bridge, which is set with the treatments.",
            *users.notes,
        )

    def delays(
        self, positions: Positions, ratings: Ratings, repaired: np.ndarray, works: Sequence[str]
    ) -> Floats:
        """Shape (jobs, `OUTCOMES`): what putting each job off adds.

        ``ratings`` and ``repaired`` have a row a job. Work that the catalog lacks gets NaN.
        """
        places = {t.name: place for place, t in enumerate(self._kinds.catalog.treatments)}
        states = self._states.of(positions, conditions(ratings.T, repaired.T))
        added = np.full((len(positions), len(OUTCOMES)), np.nan)
        for job, work in enumerate(works):
            if work in places:
                bridge = positions[job], states[job], ratings[job].min()
                added[job] = self._outcome(*bridge, None) - self._outcome(*bridge, places[work])
        return added

    def alternatives(self, position: int) -> pd.DataFrame:
        """A row for each treatment that suits the bridge today, the cheapest first, and `WAIT`.

        ``label``, its ``price``, the ``lowest_rating`` afterwards, and the `OUTCOMES`.
        """
        bridge = self._stock.bridges.iloc[[position]]
        rating = latest_ratings(bridge)
        repaired = bridge[[f"{c}_repaired" for c in COMPONENTS]].to_numpy(dtype=bool).T
        (state,) = self._states.of(np.array([position]), conditions(rating, repaired))
        rating, lowest = rating[:, 0], rating.min()
        rows = [(WAIT, 0.0, lowest, *self._outcome(position, state, lowest, None))]
        for place, treatment in enumerate(self._kinds.catalog.treatments):
            if treatment.suits(bridge)[0] and treatment.suits_ratings(rating):
                cost = treatment.share * self._prices.of(treatment.priced_as)[position]
                after = treatment.work.ratings_after(rating).min()
                outcome = self._outcome(position, state, lowest, place)
                rows.append((treatment.label, cost, after, *outcome))
        columns = ["label", "price", "lowest_rating", *OUTCOMES]
        return pd.DataFrame(rows, columns=columns).sort_values("price", kind="stable")

    def _outcome(self, position: int, state: int, lowest: int, treatment: int | None) -> Floats:
        if (state, treatment) not in self._prospects:
            self._prospects[state, treatment] = _prospect(self._kinds, self._rate, state, treatment)
        prospect = self._prospects[state, treatment]
        # The lowest of `RATINGS` stands for all below it too.
        ratings = np.array([min(lowest, RATINGS[0]), *RATINGS[1:]])
        poor, new_price = prospect.chances @ (RATINGS <= HIGHEST_POOR), self._new_price[position]
        discounts = (1 + self._rate) ** -np.arange(DELAY_YEARS, dtype=float)
        charge = self._kinds.catalog.poor_year_cost * poor @ discounts
        return np.array(
            [
                (prospect.long_run + charge) * new_price,
                prospect.long_run * new_price,
                poor.sum(),
                prospect.chances.sum(axis=0) @ self._users[position, ratings],
            ]
        )


@dataclass(frozen=True)
class _Prospect:
    """All work to come, as a share of a new bridge; and each year's chances of lowest `RATINGS`."""

    long_run: float
    chances: Floats


def _prospect(kinds: Kinds, rate: float, state: int, treatment: int | None) -> _Prospect:
    """Of a ``treatment`` now, by its position in the catalog, or else of waiting."""
    every_kind = list(kinds.by_key.values())
    firsts = np.cumsum([0, *(kind.size for kind in every_kind)])
    place = firsts.searchsorted(state, side="right") - 1
    kind = every_kind[place]
    shape = [part.size for part in kind.parts]
    least = _least_costs(kinds, rate)[firsts[place] : firsts[place + 1]].reshape(shape)
    own = [int(index) for index in np.unravel_index(state - firsts[place], shape)]
    if treatment is not None:
        chosen = kinds.catalog.treatments[treatment]
        own = [part.treated(chosen).after[at] for part, at in zip(kind.parts, own, strict=True)]

    at_least, at_the_end = np.ones((DELAY_YEARS, len(RATINGS))), []
    for part, at in zip(kind.parts, own, strict=True):
        chances, moves = np.eye(part.size)[at], part.yearly_moves(kinds.drops[part.component])
        for year in range(DELAY_YEARS):
            at_least[year] *= chances @ (part.states()[2][:, None] >= RATINGS)
            chances = chances @ moves
        at_the_end.append(chances)
    if treatment is None:
        cost = (reduce(np.multiply.outer, at_the_end) * least).sum() / (1 + rate) ** DELAY_YEARS
    else:
        cost = kind.shares[treatment] + least[tuple(own)]
    return _Prospect(cost if cost < _MOST_REAL_COST else np.nan, -np.diff(at_least, append=0))


@remembered
def _least_costs(kinds: Kinds, rate: float) -> Floats:
    """For every state. With no charge for the years of a lead time, these are dollars spent."""
    costs = weigh(kinds, Terms(rate, LEFT_POOR, awaiting_work=0.0))
    return np.minimum(costs.waiting, costs.treating.min(axis=0))
