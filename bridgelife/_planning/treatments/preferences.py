"""Following tables of the best treatments along paths, within the catalog's waits and limits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.arrays import entries
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.catalog.catalog import LOWEST_TOLD_APART
from bridgelife._planning.treatments.kinds import Conditions, Kinds, States, conditions
from bridgelife._planning.treatments.policy import NEVER, NO_WORK, Calls, Paths
from bridgelife._planning.treatments.work import Work


@dataclass(frozen=True, eq=False)
class Preferences:
    """``ranked`` has a column for each state: treatments, the best first, and then `NO_WORK`.

    Where it holds several such tables side by side, ``first_states`` has each path's first column.
    """

    ranked: Calls
    first_states: Positions | None = None


class ByPreference:
    """A `Chooser` that wants the work that is ``needed``, and does that unless told ``instead``."""

    def __init__(
        self,
        paths: Paths,
        kinds: Kinds,
        needed: Preferences,
        instead: Preferences | None,
        delay: int,
    ) -> None:
        self._record = _Record(paths, kinds)
        self._needed = _Choices(self._record, needed)
        self._acting = _Choices(self._record, instead) if instead else self._needed
        self._lead = np.array([t.lead_years + delay for t in kinds.catalog.treatments], np.int16)
        # What is called for today has been waiting already.
        self._waiting_for = self._acting.calls.copy()
        self._ready_in = np.zeros_like(self._waiting_for)

    def wanted(self, year: int) -> Calls:
        return self._needed.in_year(year)

    def ready(self, year: int) -> Calls:
        calls = self._acting.in_year(year)
        changed = np.flatnonzero(calls != self._waiting_for)
        if year == 0:
            # The backlog stays due at once, though wear since the inspection may change its work.
            changed = changed[self._waiting_for[changed] == NO_WORK]
        self._ready_in[changed] = year + self._lead.take(calls.take(changed))
        self._waiting_for[:] = calls
        return np.where(self._ready_in <= year, calls, np.int16(NO_WORK))

    def note(self, work: Work, done: Positions, year: int) -> None:
        self._waiting_for[done] = NO_WORK
        self._record.note(work, done, year)
        for choices in {self._needed, self._acting}:
            choices.review_in[done] = year


class _Record:
    """What has been done on each path, as far as it bears on what may be done next."""

    def __init__(self, paths: Paths, kinds: Kinds) -> None:
        self.paths, self.states = paths, States(kinds, paths.stock)
        treatments = kinds.catalog.treatments
        self._limited = [(place, t, t.work) for place, t in enumerate(treatments) if t.limited]
        self._lowest = np.array([[t.ratings(c)[0] for t in treatments] for c in COMPONENTS])
        self._slowing = np.zeros(paths.rating.shape, dtype=np.uint8)
        self._slowing_ends = np.zeros(paths.rating.shape, dtype=np.int16)
        self._allowed_from = np.zeros((len(treatments), paths.rating.shape[1]), dtype=np.int16)
        self._times = np.zeros(self._allowed_from.shape, dtype=np.int8)

    def conditions(self, year: int) -> Conditions:
        slowing = self._slowing * (self._slowing_ends > year)
        return conditions(self.paths.rating, self.paths.repaired, slowing)

    def allowed_from(self, work: Calls, paths: Positions, lowest: np.ndarray) -> NDArray[np.int16]:
        """The first year for each work on its path, whose ``lowest`` rating is given."""
        year = entries(self._allowed_from, work, paths)
        # The tables of states do not tell the very lowest ratings apart, but the catalog may.
        rows = np.flatnonzero(lowest < LOWEST_TOLD_APART)
        too_low = self.paths.rating.take(paths[rows], 1) < self._lowest.take(work[rows], 1)
        year[rows[too_low.any(axis=0)]] = NEVER
        return year

    def note(self, work: Work, done: Positions, year: int) -> None:
        for effect in work.effects:
            part, ends = self.states.parts[effect.index], self._slowing_ends[effect.index]
            # A committed rehabilitation slows wear in a way that the catalog has no state for.
            if (effect.slows_by, effect.slows_years) in part.slowings:
                self._slowing[effect.index][done] = part.slowing_of(effect)
                ends[done] = year + effect.slows_years + 1
            elif effect.renews and part.slowings:
                ends[done] = 0
        renewed = work.renewed
        for place, treatment, own_work in self._limited:
            times, allowed_from = self._times[place], self._allowed_from[place]
            if own_work == work:
                times[done] = so_far = times.take(done) + 1
                used_up = so_far == (treatment.most_times or -1)
                allowed_from[done] = np.where(used_up, NEVER, year + treatment.repeat_after)
            elif own_work.treated <= renewed:
                times[done] = allowed_from[done] = 0


class _Choices:
    """It keeps each path's choice, and thinks again only where something has changed."""

    def __init__(self, record: _Record, preferences: Preferences) -> None:
        self._record, self._preferences = record, preferences
        self._chosen_for = record.conditions(0)
        count = self._chosen_for.shape[1]
        self.review_in = np.full(count, NEVER, dtype=np.int16)
        # Today, trials that share a table are alike.
        alike = record.paths.trials if preferences.first_states is None else 1
        self.calls = self._choose(np.arange(0, count, alike), 0).repeat(alike)

    def in_year(self, year: int) -> Calls:
        before, self._chosen_for = self._chosen_for, self._record.conditions(year)
        stale = np.flatnonzero((self._chosen_for != before).any(axis=0) | (self.review_in <= year))
        self.calls[stale] = self._choose(stale, year)
        return self.calls

    def _choose(self, paths: Positions, year: int) -> Calls:
        """The best treatment that is allowed. It also sets when to look at each path again."""
        record, first_states = self._record, self._preferences.first_states
        state = record.states.of(paths // record.paths.trials, self._chosen_for.take(paths, 1))
        if first_states is not None:
            state += first_states.take(paths)
        lowest = record.paths.rating.min(axis=0)
        self.review_in[paths] = NEVER
        calls, undecided = np.full(len(paths), NO_WORK, dtype=np.int16), np.arange(len(paths))
        for next_best in self._preferences.ranked:
            calls[undecided] = work = next_best.take(state.take(undecided))
            offered = np.flatnonzero(work != NO_WORK)
            undecided = undecided.take(offered)
            on = paths.take(undecided)
            allowed_from = record.allowed_from(work.take(offered), on, lowest.take(on))
            barred = np.flatnonzero(allowed_from > year)
            if not barred.size:
                return calls
            undecided, on = undecided.take(barred), on.take(barred)
            self.review_in[on] = np.minimum(self.review_in.take(on), allowed_from.take(barred))
        calls[undecided] = NO_WORK
        return calls
