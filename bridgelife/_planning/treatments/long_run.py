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
    """Under each of ``every_terms``, which are solved side by side since that is quicker.

    ``drops`` has each component's yearly chances, as `Part.yearly_moves` takes them.
    """
    shape = tuple(part.size for part in parts)
    moves = [part.yearly_moves(drops[part.component]) for part in parts]
    poor = _together(np.logical_or, [part.states()[2] <= HIGHEST_POOR for part in parts])
    options = [
        _priced(
            _on_every_part([part.treated(t) for part in parts], shape), t, price, poor, every_terms
        )
        for t, price in zip(treatments, prices, strict=True)
    ]
    waiting = _cost_of_waiting(poor, moves, options, every_terms)
    treating = np.full((len(options), *waiting.shape), np.inf)
    for costs, option in zip(treating, options, strict=True):
        costs[option.suits] = option.of(option.suits).then(waiting)
    return [LongRunCosts(waiting[:, each], treating[..., each]) for each in range(len(every_terms))]


@dataclass(frozen=True)
class _Option(_Treated):
    """A treatment with its ``cost``, and the ``factor`` that discounts all that follows it.

    Those have shape (states, terms).
    """

    cost: Floats
    factor: Floats

    def of(self, states: NDArray[np.bool_]) -> "_Option":
        return _Option(**{name: values[states] for name, values in vars(self).items()})

    def then(self, waiting: Floats) -> Floats:
        """Its cost with all that follows, given the cost of ``waiting`` in every state."""
        return self.cost + self.factor * waiting.take(self.after, axis=0)


def _priced(
    treated: _Treated,
    treatment: Treatment,
    price: float,
    poor: NDArray[np.bool_],
    every_terms: Sequence[Terms],
) -> _Option:
    years, at_end = np.array([_lead(treatment.lead_years + t.delay, t) for t in every_terms]).T
    when_poor = np.array([terms.awaiting_work for terms in every_terms]) * years + at_end * price
    cost, factor = np.where(poor[:, None], when_poor, price), np.where(poor[:, None], at_end, 1.0)
    return _Option(treated.after, treated.suits, treated.counted_on, cost, factor)


def _cost_of_waiting(
    poor: NDArray[np.bool_],
    moves: Sequence[Floats],
    options: Sequence[_Option],
    every_terms: Sequence[Terms],
) -> Floats:
    """Shape (states, terms), by value iteration. Each column is taken when it has settled."""
    counted_on = [(np.flatnonzero(o.counted_on), o.of(o.counted_on)) for o in options]
    left_poor = np.outer(poor, [terms.left_poor for terms in every_terms])
    a_year = np.array([1 + terms.discount_rate for terms in every_terms])
    best, settled = np.zeros_like(left_poor), np.empty_like(left_poor)
    unsettled = dict(enumerate(every_terms))
    while unsettled:
        checkpoint()
        waiting = left_poor + _a_year_on(best, moves) / a_year
        improved = waiting.copy()
        for states, option in counted_on:
            improved[states] = np.minimum(improved.take(states, axis=0), option.then(waiting))
        changes, best = np.ascontiguousarray((improved - best).T), improved
        for column, terms in list(unsettled.items()):
            change = changes[column]
            # Once every state changes alike, further rounds only add the same sum to all of them.
            # That does not hold where some states are discounted further than others.
            spread = np.abs(change).max() if terms.discounts_lead else np.ptp(change)
            if spread < terms.precision * terms.discount_rate:
                settled[:, column] = waiting[:, column] + change.mean() / terms.discount_rate
                del unsettled[column]
    return settled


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
    columns = cost.shape[1]
    for part in moves:
        # This moves the part's axis from first to last, so after all parts the columns come first.
        cost = cost.reshape(len(part), -1).T @ part.T
    return np.ascontiguousarray(cost.reshape(columns, -1).T)
