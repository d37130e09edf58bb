"""The long-run cost of each treatment, and of waiting, in every condition of one kind of bridge.

It is found by dynamic programming. Each component is taken to drop one rating at a time, at a
yearly chance that depends on its rating, on whether it was ever repaired, and on any slowing.
Costs are shares of the price of a new bridge.

Looking ahead, a limited repair is counted on once in a component's life, and a limited slowing
only when none is in force. The real waits and limits are kept by whoever acts on the answer.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.progress import checkpoint
from bridgelife._core.vocabulary import BEST_RATING, HIGHEST_POOR, Floats
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.catalog.catalog import LOWEST_TOLD_APART, Treatment
from bridgelife._planning.treatments.value_iteration import Options, cost_of_waiting, wear_of
from bridgelife._planning.treatments.work import Effect

RATINGS = np.arange(LOWEST_TOLD_APART, BEST_RATING + 1)


@dataclass(frozen=True)
class Part:
    """The states of one component: its slowing, whether it was repaired, and its rating.

    ``slowings`` are the pairs of ``slows_by`` and ``slows_years`` that it can be under. They are
    numbered from 1, and 0 is none. A ``plain`` part has its rating and nothing else.
    """

    component: str
    slowings: tuple[tuple[float, int], ...]
    plain: bool = False

    @property
    def shape(self) -> tuple[int, int, int]:
        return (1, 1, len(RATINGS)) if self.plain else (1 + len(self.slowings), 2, len(RATINGS))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def slowing_of(self, effect: Effect) -> int:
        return 1 + self.slowings.index((effect.slows_by, effect.slows_years))

    def states(self) -> tuple[Positions, Positions, Positions]:
        """Each state's slowing, whether it was repaired, and its rating."""
        slowing, repaired, level = np.indices(self.shape).reshape(3, -1)
        return slowing, repaired, RATINGS[level]

    def state_of(self, slowing: np.ndarray, repaired: np.ndarray, rating: np.ndarray) -> Positions:
        level = np.maximum(rating, LOWEST_TOLD_APART) - LOWEST_TOLD_APART
        return (slowing * 2 + repaired) * len(RATINGS) + level

    def yearly_moves(self, drops: Floats) -> Floats:
        """Indexed [from, to]. ``drops`` is the yearly chance, by whether repaired and by rating."""
        slowing, repaired, rating = self.states()
        slows_by, lasts = np.array([(0.0, 1), *self.slowings])[slowing].T
        drop = drops[repaired, rating - LOWEST_TOLD_APART] * (1 - slows_by)
        moves = np.zeros((self.size, self.size))
        for next_slowing, slowing_chance in ((slowing, 1 - 1 / lasts), (0 * slowing, 1 / lasts)):
            for next_rating, rating_chance in ((rating, 1 - drop), (rating - 1, drop)):
                to = self.state_of(next_slowing, repaired, next_rating)
                moves[np.arange(self.size), to] += slowing_chance * rating_chance
        return moves

    def treated(self, treatment: Treatment) -> "_Treated":
        slowing, repaired, rating = self.states()
        low, high = treatment.ratings(self.component)
        suits, fresh = (low <= rating) & (rating <= high), np.ones(self.size, dtype=bool)
        for effect in (e for e in treatment.work.effects if e.component == self.component):
            after = effect.rating_after(rating).astype(np.intp)
            if treatment.limited and not effect.renews:
                fresh = (repaired == 0) if effect.raises_by else (slowing == 0)
            repaired = 0 * repaired if effect.renews else repaired | (after > rating)
            if effect.slows_years or effect.renews:
                slowing = np.full(self.size, effect.slows_years and self.slowing_of(effect))
            rating = after
        return _Treated(self.state_of(slowing, repaired, rating), suits, suits & fresh)


@dataclass(frozen=True)
class _Treated:
    """For each state: the state after a treatment, whether it suits, and if it is counted on."""

    after: Positions
    suits: NDArray[np.bool_]
    counted_on: NDArray[np.bool_]


@dataclass(frozen=True)
class LongRunCosts:
    """The present worth of all costs to come, if the best is done in every later year.

    ``waiting`` has an entry for each state of the parts together, the last part varying fastest.
    ``treating`` has shape (treatments, states), and is infinite where a treatment does not suit.
    """

    waiting: Floats
    treating: Floats


@dataclass(frozen=True)
class Terms:
    """How the years are weighed. ``discount_rate`` is net of inflation.

    Attributes
    ----------
    left_poor
        The cost of a year in which a poor bridge gets no treatment that lifts it.
    awaiting_work
        The cost of each year of the lead time of a treatment on a poor bridge.
    delay
        Years that are added to every lead time.
    discounts_lead
        Whether a poor bridge's treatment, and all that follows it, is discounted over the lead
        time. That matters where leaving the bridge poor is a real choice.
    precision
        Costs that differ by less than this are not told apart.
    """

    discount_rate: float
    left_poor: float
    awaiting_work: float
    delay: int = 0
    discounts_lead: bool = False
    precision: float = 1e-5


def long_run_costs(
    parts: Sequence[Part],
    drops: Mapping[str, Floats],
    treatments: Sequence[Treatment],
    prices: Sequence[float],
    every_terms: Sequence[Terms],
) -> list[LongRunCosts]:
    """Under each of ``every_terms``.

    ``drops`` has each component's yearly chances, as `Part.yearly_moves` takes them.
    """
    shape = tuple(part.size for part in parts)
    wear = wear_of([part.yearly_moves(drops[part.component]) for part in parts])
    poor = _together(np.logical_or, [part.states()[2] <= HIGHEST_POOR for part in parts])
    treated = [_on_every_part([part.treated(t) for part in parts], shape) for t in treatments]
    # These have shape (treatments, states), even if no treatment suits the kind.
    after = np.array([each.after for each in treated], np.intp).reshape(-1, len(poor))
    suits = np.array([each.suits for each in treated], bool).reshape(after.shape)
    counted_on = np.array([each.counted_on for each in treated], bool).reshape(after.shape)
    price, state = np.array(prices, dtype=float)[:, None], np.indices(after.shape)[1]

    def under(terms: Terms) -> LongRunCosts:
        checkpoint()
        leads = np.reshape([_lead(t.lead_years + terms.delay, terms) for t in treatments], (-1, 2))
        years, at_end = leads[:, :1], leads[:, 1:]
        # A treatment's own cost, and the factor that discounts all that follows it.
        cost = np.where(poor, terms.awaiting_work * years + at_end * price, price)
        factor = np.where(poor, at_end, 1.0)
        options = Options(*(each[counted_on] for each in (state, after, cost, factor)))
        waiting = cost_of_waiting(
            np.where(poor, float(terms.left_poor), 0.0),
            wear,
            options,
            terms.discount_rate,
            terms.precision,
            alike_is_settled=not terms.discounts_lead,
        )
        return LongRunCosts(waiting, np.where(suits, cost + factor * waiting.take(after), np.inf))

    return [under(terms) for terms in every_terms]


def _lead(years: int, terms: Terms) -> tuple[float, float]:
    """What the years of a lead time count for, and the discount factor at their end."""
    if not terms.discounts_lead:
        return years, 1.0
    factors = (1 + terms.discount_rate) ** -np.arange(years + 1.0)
    return factors[:-1].sum(), factors[-1]


def _on_every_part(by_part: Sequence[_Treated], shape: tuple[int, ...]) -> _Treated:
    return _Treated(
        np.ravel_multi_index(np.ix_(*(part.after for part in by_part)), shape).ravel(),
        _together(np.logical_and, [part.suits for part in by_part]),
        _together(np.logical_and, [part.counted_on for part in by_part]),
    )


def _together(combine: np.ufunc, by_part: Sequence[NDArray[np.bool_]]) -> NDArray[np.bool_]:
    return reduce(combine.outer, by_part).ravel()
