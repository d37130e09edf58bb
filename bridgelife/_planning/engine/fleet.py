"""The ratings along every path: how they fall with the years, and rise with work.

Each component of a path follows one curve, with one uniform number: its *luck*. Its *cell* finds
the entry for its rating and age: in a year of the plan, that is ``lots[cell + year × stride]``. So
a cell changes only when something happens to the path.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.arrays import where_true
from bridgelife._core.compiled import compiled, unsigned
from bridgelife._core.progress import checkpoint
from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS
from bridgelife._planning.engine.futures import Futures
from bridgelife._planning.engine.streams import Stream
from bridgelife._planning.forecast.curves import TICKETS, Lots
from bridgelife._planning.forecast.paced_model import LEVELS
from bridgelife._planning.stock import UNRATED, Positions, Ratings
from bridgelife._planning.treatments.policy import Calls, Done, Paths
from bridgelife._planning.treatments.work import Work

_A_YEAR, _A_PACE, _A_RATING = range(3)


class _Lives(NamedTuple):
    """Each has shape (components, paths). ``pace`` is a place among the paces that were asked."""

    rating: Ratings
    repaired: NDArray[np.bool_]
    pace: NDArray[np.int8]
    cell: NDArray[np.int32]
    luck: NDArray[np.uint16]
    slowed_until: NDArray[np.int16]
    slows_by: NDArray[np.float32]
    years_saved: NDArray[np.float32]


class _Curves(NamedTuple):
    """What `CurveTable` and `Tickets` say, with a row for each component.

    ``strides`` are the numbers of cells between one year, pace or rating and the next.
    """

    present: Positions
    new: Positions
    repaired: Positions
    strides: Positions
    luck_of_ticket: NDArray[np.uint16]


class _Effects(NamedTuple):
    """Shape (works, components). ``rating_after`` has a third axis, for the rating before."""

    rating_after: Ratings
    renews: NDArray[np.bool_]
    slows_by: NDArray[np.float32]
    slows_years: NDArray[np.int16]


class Fleet:
    """The bridges of some futures, at their latest ratings until `deteriorate` is first called."""

    def __init__(self, futures: Futures) -> None:
        self.paths = Paths.today(futures.sample.stock, futures.trials, futures.rng(Stream.CHOICES))
        rng = futures.rng(Stream.TICKETS)
        tickets = futures.for_each_path(lambda shape: rng.integers(TICKETS, size=shape))
        self.ticket = tickets.ravel().astype(np.uint16)
        self._tables, self._curves, shape = futures.tables, _curves(futures), self.rating.shape
        self._lives = _Lives(
            rating=self.rating,
            repaired=self.paths.repaired,
            pace=futures.curve_steps(),
            cell=np.zeros(shape, np.int32),
            luck=np.zeros(shape, np.uint16),
            slowed_until=np.full(shape, -1, np.int16),
            slows_by=np.zeros(shape, np.float32),
            years_saved=np.zeros(shape, np.float32),
        )
        self._falls = np.empty(shape[1], bool)
        _begin(self._lives, self._curves, self.ticket, futures.trials)

    @property
    def rating(self) -> Ratings:
        """Shape (components, paths)."""
        return self.paths.rating

    def deteriorate(self, year: int) -> None:
        """Call it for each year in turn."""
        checkpoint()
        lives, trials = self._lives, self.paths.trials
        for part, table in self._tables.items():
            assert year + 1 < len(table.lots)
            lots, strides = table.lots.ravel(), self._curves.strides[part]
            if (slowed := lives.slowed_until[part] >= year).any():
                _rest(lives, part, strides, where_true(slowed))
            _find_falls(lives, part, lots, strides, trials, year, self._falls)
            _fall(lives, part, lots, strides, year, where_true(self._falls))
            if table.may_rise:
                _rise(lives, part, lots, strides, year)

    def apply(self, done: Done, year: int) -> None:
        effects, trials = _effects(done.works), self.paths.trials
        _treat(self._lives, self._curves, self.ticket, trials, effects, done.path, done.work, year)


def _curves(futures: Futures) -> _Curves:
    components, bridges = len(COMPONENTS), len(futures.sample.positions)
    present, new = np.zeros((2, components, bridges), np.intp)
    repaired, strides = np.zeros((components, LEVELS), np.intp), np.zeros((components, 3), np.intp)
    for index, table in futures.tables.items():
        assert table.lots.size <= np.iinfo(np.int32).max
        strides[index] = np.array(table.lots.strides[:3]) // table.lots.itemsize
        present[index], new[index], repaired[index] = table.present, table.new, table.repaired
    return _Curves(present, new, repaired, strides, futures.tickets.lives)


@lru_cache(maxsize=256)
def _effects(works: tuple[Work, ...]) -> _Effects:
    shape, before = (len(works), len(COMPONENTS)), np.arange(LEVELS, dtype=np.int8)
    after, renews = np.tile(before, (*shape, 1)), np.zeros(shape, bool)
    slows_by, slows_years = np.zeros(shape, np.float32), np.zeros(shape, np.int16)
    for place, work in enumerate(works):
        for effect in work.effects:
            entry = place, effect.index
            after[entry], renews[entry] = effect.rating_after(before), effect.renews
            slows_by[entry], slows_years[entry] = effect.slows_by, effect.slows_years
    return _Effects(after, renews, slows_by, slows_years)


@compiled
def _begin(lives: _Lives, curves: _Curves, ticket: NDArray[np.uint16], trials: int) -> None:
    for part in range(len(lives.rating)):
        for bridge, curve in enumerate(curves.present[part]):
            if lives.rating[part, bridge * trials] != UNRATED:
                for path in range(bridge * trials, (bridge + 1) * trials):
                    _start_life(lives, curves, part, path, curve, ticket[path], 0)


def _start_life(
    lives: _Lives, curves: _Curves, part: int, path: int, curve: int, ticket: int, first_year: int
) -> None:
    pace_cells = lives.pace[part, path] * curves.strides[part, _A_PACE]
    rating_cells = lives.rating[part, path] * curves.strides[part, _A_RATING]
    # The curves' first year is all zeros, so a life's first year reads their second.
    earlier_years = (first_year - 1) * curves.strides[part, _A_YEAR]
    lives.cell[part, path] = curve + pace_cells + rating_cells - earlier_years
    lives.luck[part, path] = curves.luck_of_ticket[part, ticket]


@compiled
def _rest(lives: _Lives, part: int, strides: Positions, slowed: Positions) -> None:
    """Slowing by a third rests one year in three. A resting path reads last year's entry again."""
    years_saved, slows_by, cell = lives.years_saved[part], lives.slows_by[part], lives.cell[part]
    for place in range(len(slowed)):
        path = unsigned(slowed[place])
        saved = years_saved[path] + slows_by[path]
        years_saved[path] = saved - np.float32(saved >= 1)
        cell[path] -= (saved >= 1) * strides[_A_YEAR]


@compiled
def _find_falls(
    lives: _Lives,
    part: int,
    lots: Lots,
    strides: Positions,
    trials: int,
    year: int,
    falls: NDArray[np.bool_],
) -> None:
    """A rating falls when the chance of being under it exceeds the path's luck."""
    cell, luck, so_far = lives.cell[part], lives.luck[part], year * strides[_A_YEAR]
    falls.fill(False)
    for first in range(0, len(falls), trials):
        if lives.rating[part, first] != UNRATED:
            for path in range(unsigned(first), unsigned(first + trials)):
                falls[path] = lots[unsigned(cell[path] + so_far)] > luck[path]


@compiled
def _fall(
    lives: _Lives, part: int, lots: Lots, strides: Positions, year: int, falling: Positions
) -> None:
    rating, cell, luck = lives.rating[part], lives.cell[part], lives.luck[part]
    so_far, a_rating = year * strides[_A_YEAR], strides[_A_RATING]
    for place in range(len(falling)):
        path, steps = unsigned(falling[place]), 1
        while lots[unsigned(cell[path] + so_far - steps * a_rating)] > luck[path]:
            steps += 1
        rating[path] -= steps
        cell[path] -= steps * a_rating


@compiled
def _rise(lives: _Lives, part: int, lots: Lots, strides: Positions, year: int) -> None:
    """Where the curves include repairs, the same luck can also lead back up."""
    rating, cell, luck = lives.rating[part], lives.cell[part], lives.luck[part]
    to_next_rating = year * strides[_A_YEAR] + strides[_A_RATING]
    for path in range(len(rating)):
        while rating[path] < BEST_RATING and lots[cell[path] + to_next_rating] <= luck[path]:
            rating[path] += 1
            cell[path] += strides[_A_RATING]


@compiled
def _treat(
    lives: _Lives,
    curves: _Curves,
    ticket: NDArray[np.uint16],
    trials: int,
    effects: _Effects,
    paths: Positions,
    works: Calls,
    year: int,
) -> None:
    for path in paths:
        ticket[path] = (ticket[path] + 1) % TICKETS
    for part in range(len(lives.rating)):
        for job, path in enumerate(paths):
            before, effect = lives.rating[part, path], (works[job], part)
            if before == UNRATED:
                continue
            after, renews = effects.rating_after[effect][before], effects.renews[effect]
            if renews or after > before:
                lives.rating[part, path], lives.repaired[part, path] = after, not renews
                curve = curves.new[part, path // trials] if renews else curves.repaired[part, after]
                _start_life(lives, curves, part, path, curve, ticket[path], year + 1)
            if effects.slows_years[effect]:
                lives.slowed_until[part, path] = year + effects.slows_years[effect]
                lives.slows_by[part, path] = effects.slows_by[effect]
                # Starting at a half rounds the years that are saved to the nearest whole one.
                lives.years_saved[part, path] = 0.5
            elif renews:
                lives.slowed_until[part, path] = -1
