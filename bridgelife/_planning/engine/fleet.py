"""The ratings along every path: how they fall with the years, and rise with work."""

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.progress import checkpoint
from bridgelife._core.vocabulary import BEST_RATING
from bridgelife._planning.engine.futures import CurveTable, Futures
from bridgelife._planning.engine.streams import Stream
from bridgelife._planning.forecast.curves import TICKETS
from bridgelife._planning.stock import UNRATED, Positions, Ratings
from bridgelife._planning.treatments.policy import Paths
from bridgelife._planning.treatments.work import Effect, Work


class Fleet:
    """The bridges of some futures, at their latest ratings until `deteriorate` is first called."""

    def __init__(self, futures: Futures) -> None:
        self.paths = Paths.today(futures.sample.stock, futures.trials, futures.rng(Stream.CHOICES))
        rng = futures.rng(Stream.TICKETS)
        self.ticket = futures.for_each_path(lambda shape: rng.integers(TICKETS, size=shape)).ravel()
        self._components = {
            index: _Component(futures, index, self.rating[index], steps, self.ticket)
            for index, steps in futures.curve_steps().items()
        }

    @property
    def rating(self) -> Ratings:
        """Shape (components, paths)."""
        return self.paths.rating

    def deteriorate(self, year: int) -> None:
        for component in self._components.values():
            checkpoint()
            component.deteriorate(year)

    def apply(self, work: Work, done: Positions, year: int) -> None:
        checkpoint()
        self.ticket[done] = (self.ticket.take(done) + 1) % TICKETS
        for effect in work.effects:
            if effect.index in self._components:
                rated = done[self.rating[effect.index].take(done) != UNRATED]
                restarted = self._components[effect.index].treat(effect, rated, year)
                self.paths.repaired[effect.index][restarted] = not effect.renews


class _Component:
    """Each path follows one curve. Its *cell* is the curve's entry for its rating and year."""

    def __init__(
        self,
        futures: Futures,
        index: int,
        rating: Ratings,
        pace_steps: NDArray[np.int8],
        ticket: Positions,
    ) -> None:
        self._table: CurveTable = futures.tables[index]
        self._lots, self._trials = self._table.lots.ravel(), futures.trials
        # How many cells lie between one year, pace or rating and the next.
        self._a_year, self._a_pace, self._a_rating, _ = (
            stride // self._lots.itemsize for stride in self._table.lots.strides
        )
        self._rating, self._pace_steps = rating, pace_steps
        self._ticket, self._lives = ticket, futures.tickets.lives[index]

        self._luck = self._lives.take(ticket)
        curve = self._table.present.repeat(self._trials)
        self._cell = self._before_first_year(curve, pace_steps, np.minimum(rating, BEST_RATING))
        self._slowed_until = np.full(len(rating), -1, dtype=np.int16)
        self._slows_by = np.zeros(len(rating), dtype=np.float32)
        self._years_saved = np.zeros(len(rating), dtype=np.float32)

    def deteriorate(self, year: int) -> None:
        self._cell += self._a_year
        resting = self._resting(year)
        self._cell[resting] -= self._a_year
        falls = self._lots.take(self._cell) > self._luck
        falls[resting] = False
        falling = np.flatnonzero(falls)
        while falling.size:
            cell = self._move(falling, -1)
            falling = falling[self._lots.take(cell) > self._luck.take(falling)]
        if self._table.may_rise:
            self._rise()

    def treat(self, effect: Effect, rated: Positions, year: int) -> Positions:
        """Apply ``effect``, and give the paths on which it starts a new life."""
        before = self._rating.take(rated)
        after = effect.rating_after(before)
        if effect.renews:
            restarted, curve = rated, self._table.new.take(rated // self._trials)
            self._slowed_until[rated] = -1
        else:
            raised = after > before
            restarted, after = rated[raised], after[raised]
            curve = self._table.repaired.take(after)
        self._rating[restarted] = after
        pace_steps = self._pace_steps.take(restarted)
        self._cell[restarted] = self._before_first_year(curve, pace_steps, after)
        self._luck[restarted] = self._lives.take(self._ticket.take(restarted))
        if effect.slows_years:
            self._slowed_until[rated] = year + effect.slows_years
            self._slows_by[rated] = effect.slows_by
            # Starting at a half rounds the years that are saved to the nearest whole one.
            self._years_saved[rated] = 0.5
        return restarted

    def _before_first_year(
        self, curve: Positions, pace_steps: NDArray[np.int8], rating: NDArray[np.integer]
    ) -> Positions:
        cell = curve - self._a_year
        cell += pace_steps * np.intp(self._a_pace)
        cell += rating * np.intp(self._a_rating)
        return cell

    def _resting(self, year: int) -> Positions:
        """The paths that do not age this year. Slowing by a third rests one year in three."""
        slowed = np.flatnonzero(self._slowed_until >= year)
        saved = self._years_saved.take(slowed) + self._slows_by.take(slowed)
        rests = saved >= 1
        self._years_saved[slowed] = saved - rests
        return slowed[rests]

    def _rise(self) -> None:
        """Where the curves include repairs, the same uniform number can also lead back up."""
        rising = np.flatnonzero(self._rating < BEST_RATING)
        while rising.size:
            under_next = self._lots.take(self._cell.take(rising) + self._a_rating)
            rising = rising[under_next <= self._luck.take(rising)]
            self._move(rising, 1)
            rising = rising[self._rating.take(rising) < BEST_RATING]

    def _move(self, paths: Positions, steps: int) -> Positions:
        """Change these paths' ratings, and give their new cells."""
        self._rating[paths] = self._rating.take(paths) + steps
        self._cell[paths] = cell = self._cell.take(paths) + steps * self._a_rating
        return cell
