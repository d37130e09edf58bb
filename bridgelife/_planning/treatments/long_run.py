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

from bridgelife._core.vocabulary import BEST_RATING, HIGHEST_POOR, Floats
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.catalog.catalog import LOWEST_TOLD_APART, Treatment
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
    terms: Terms,
) -> LongRunCosts:
    """``drops`` has each component's yearly chances, as `Part.yearly_moves` takes them."""
    shape = tuple(part.size for part in parts)
    moves = [part.yearly_moves(drops[part.component]) for part in parts]
    poor = _together(np.logical_or, [part.states()[2] <= HIGHEST_POOR for part in parts])
    options = [_on_every_part([part.treated(t) for part in parts], shape) for t in treatments]
    costs, factors = [], []
    for treatment, price in zip(treatments, prices, strict=True):
        years, at_end = _lead(treatment.lead_years + terms.delay, terms)
        costs.append(np.where(poor, terms.awaiting_work * years + at_end * price, price))
        factors.append(np.where(poor, at_end, 1.0))
    counted_on = [
        (np.flatnonzero(on), option.after[on], cost[on], factor[on])
        for option, cost, factor in zip(options, costs, factors, strict=True)
        if (on := option.counted_on).any()
    ]

    best, rate = np.zeros(poor.size), terms.discount_rate
    while True:
        waiting = terms.left_poor * poor + _a_year_on(best, moves) / (1 + rate)
        improved = waiting.copy()
        for states, after, cost, factor in counted_on:
            improved[states] = np.minimum(
                improved.take(states), cost + factor * waiting.take(after)
            )
        change, best = improved - best, improved
        # Once every state changes alike, further rounds only add the same sum to all of them.
        # That does not hold where some states are discounted further than others.
        spread = np.abs(change).max() if terms.discounts_lead else np.ptp(change)
        if spread < terms.precision * rate:
            break
    waiting += change.mean() / rate
    treating = [
        np.where(option.suits, cost + factor * waiting[option.after], np.inf)
        for option, cost, factor in zip(options, costs, factors, strict=True)
    ]
    return LongRunCosts(waiting, np.reshape(treating, (len(options), poor.size)))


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


def _a_year_on(cost: Floats, moves: Sequence[Floats]) -> Floats:
    """The expected ``cost`` after a year's wear. Components move apart, so each is taken alone."""
    for part in moves:
        # This moves the part's axis from first to last, so after all parts the order is restored.
        cost = cost.reshape(len(part), -1).T @ part.T
    return cost.ravel()
