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
from bridgelife._planning.treatments.kinds import Kinds, conditions, kinds_of, states_of, weigh
from bridgelife._planning.treatments.least_cost import LEFT_POOR
from bridgelife._planning.treatments.long_run import RATINGS, Part, Terms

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
        self._states, self._new_price = states_of(self._kinds, stock), prices.of("replace")
        users = user_costs(stock.bridges, consequences)
        self._users = np.where(users.traffic_known[:, None], users.by_rating, np.nan)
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
        jobs = [job for job, work in enumerate(works) if work in places]
        bridges = positions[jobs], states[jobs], ratings[jobs].min(axis=1)
        waiting = self._outcomes(*bridges, [None] * len(jobs))
        added[jobs] = waiting - self._outcomes(*bridges, [places[works[job]] for job in jobs])
        return added

    def alternatives(self, position: int) -> pd.DataFrame:
        """A row for each treatment that suits the bridge today, the cheapest first, and `WAIT`.

        ``label``, its ``price``, the ``lowest_rating`` afterwards, and the `OUTCOMES`.
        """
        bridge = self._stock.bridges.iloc[[position]]
        rating = latest_ratings(bridge)
        repaired = bridge[[f"{c}_repaired" for c in COMPONENTS]].to_numpy(dtype=bool).T
        positions = np.array([position])
        state, lowest = self._states.of(positions, conditions(rating, repaired)), rating.min(axis=0)
        rating = rating[:, 0]
        rows = [(WAIT, 0.0, lowest[0], *self._outcomes(positions, state, lowest, [None])[0])]
        for place, treatment in enumerate(self._kinds.catalog.treatments):
            if treatment.suits(bridge)[0] and treatment.suits_ratings(rating):
                cost = treatment.share * self._prices.of(treatment.priced_as)[position]
                after = treatment.work.ratings_after(rating).min()
                (outcome,) = self._outcomes(positions, state, lowest, [place])
                rows.append((treatment.label, cost, after, *outcome))
        columns = ["label", "price", "lowest_rating", *OUTCOMES]
        return pd.DataFrame(rows, columns=columns).sort_values("price", kind="stable")

    def _outcomes(
        self,
        positions: Positions,
        states: Positions,
        lowest: Ratings,
        treatments: Sequence[int | None],
    ) -> Floats:
        """Shape (bridges, `OUTCOMES`), of a treatment now or else of waiting."""
        choices = list(zip(states.tolist(), treatments, strict=True))
        prospects = {choice: _prospect(self._kinds, self._rate, *choice) for choice in set(choices)}
        long_run = np.array([prospects[choice].long_run for choice in choices])
        chances = np.reshape(
            [prospects[choice].chances for choice in choices], (-1, DELAY_YEARS, len(RATINGS))
        )
        users = self._users[positions][:, RATINGS]
        # The lowest of `RATINGS` stands for all below it too.
        users[:, 0] = self._users[positions, np.minimum(lowest, RATINGS[0])]
        poor, new_price = chances @ (RATINGS <= HIGHEST_POOR), self._new_price[positions]
        discounts = (1 + self._rate) ** -np.arange(DELAY_YEARS, dtype=float)
        charge = self._kinds.catalog.poor_year_cost * poor @ discounts
        return np.column_stack(
            [
                (long_run + charge) * new_price,
                long_run * new_price,
                poor.sum(axis=1),
                (chances.sum(axis=1) * users).sum(axis=1),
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
        own_at_least, ends_in = _years_ahead(kinds, part)
        at_least *= own_at_least[:, at]
        at_the_end.append(ends_in[at])
    if treatment is None:
        cost = (reduce(np.multiply.outer, at_the_end) * least).sum() / (1 + rate) ** DELAY_YEARS
    else:
        cost = kind.shares[treatment] + least[tuple(own)]
    return _Prospect(cost if cost < _MOST_REAL_COST else np.nan, -np.diff(at_least, append=0))


@remembered
def _years_ahead(kinds: Kinds, part: Part) -> tuple[Floats, Floats]:
    """From each state of a part that is left alone for `DELAY_YEARS`.

    The chances of having at least each of `RATINGS`, with shape (years, states, ratings); and of
    ending in each state.
    """
    chances, moves = np.eye(part.size), part.yearly_moves(kinds.drops[part.component])
    at_least = []
    for _ in range(DELAY_YEARS):
        at_least.append(chances @ (part.states()[2][:, None] >= RATINGS))
        chances = chances @ moves
    return np.array(at_least), chances


@remembered
def _least_costs(kinds: Kinds, rate: float) -> Floats:
    """For every state. With no charge for the years of a lead time, these are dollars spent."""
    (costs,) = weigh(kinds, Terms(rate, LEFT_POOR, awaiting_work=0.0))
    return np.minimum(costs.waiting, costs.treating.min(axis=0))
