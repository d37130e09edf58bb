"""Following tables of the best treatments along paths, within the catalog's waits and limits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.arrays import where_true
from bridgelife._core.compiled import compiled, unsigned
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._planning.stock import Positions, Ratings
from bridgelife._planning.treatments.kinds import Kinds, conditions, states_of
from bridgelife._planning.treatments.policy import NEVER, NO_WORK, Calls, Done, Paths
from bridgelife._planning.treatments.record import Record, Years

_COMPONENTS = len(COMPONENTS)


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
        treatments = kinds.catalog.treatments
        self._record = Record(paths, kinds.catalog)
        self._needed = _Choices(self._record, kinds, needed)
        self._acting = _Choices(self._record, kinds, instead) if instead else self._needed
        self._lead = np.array([t.lead_years + delay for t in treatments], np.int16)
        # What is called for today has been waiting already.
        self._waiting_for = self._acting.calls.copy()
        self._ready_in = np.zeros_like(self._waiting_for)

    def wanted(self, year: int) -> Calls:
        return self._needed.in_year(year)

    def ready(self, year: int) -> Calls:
        calls = self._acting.in_year(year)
        changed = where_true(calls != self._waiting_for)
        ready = np.empty_like(calls)
        _wait(calls, changed, self._lead, year, self._waiting_for, self._ready_in, ready)
        return ready

    def note(self, done: Done, year: int) -> None:
        self._waiting_for[done.path] = NO_WORK
        self._record.note(done, year)
        for choices in {self._needed, self._acting}:
            choices.review_in[done.path] = year


@compiled
def _wait(
    calls: Calls,
    changed: Positions,
    lead: Years,
    year: int,
    waiting_for: Calls,
    ready_in: Years,
    ready: Calls,
) -> None:
    """Start the lead time of each ``changed`` call, and fill in the calls that are ``ready``."""
    for path in changed:
        # The backlog stays due at once, though wear since the inspection may change its work.
        if year > 0 or waiting_for[path] == NO_WORK:
            ready_in[path] = year + lead[calls[path]]
        waiting_for[path] = calls[path]
    for path in range(len(calls)):
        call = calls[path]
        ready[path] = call if ready_in[path] <= year else NO_WORK


class _Table(NamedTuple):
    """`Preferences` with a row a state, and the ``lowest`` ratings that each treatment suits."""

    ranked: Calls
    first_states: NDArray[np.int32]
    lowest: Positions


class _Choices:
    """It keeps each path's choice, and thinks again only where something has changed."""

    def __init__(self, record: Record, kinds: Kinds, preferences: Preferences) -> None:
        self._record, paths, count = record, record.paths, record.paths.rating.shape[1]
        first_states, treatments = preferences.first_states, kinds.catalog.treatments
        self._states = states_of(kinds, paths.stock)
        self._table = _Table(
            np.ascontiguousarray(preferences.ranked.T),
            np.zeros(count, np.int32) if first_states is None else first_states.astype(np.int32),
            np.array([[t.ratings(c)[0] for c in COMPONENTS] for t in treatments], np.intp),
        )
        self.calls, self.review_in = np.empty(count, np.int16), np.full(count, NEVER, np.int16)
        self._chosen_for = conditions(paths.rating, paths.repaired)
        # Today, trials that share a table are alike.
        alike = paths.trials if first_states is None else 1
        self._choose(np.arange(0, count, alike), 0)
        self.calls = self.calls[::alike].repeat(alike)

    def in_year(self, year: int) -> Calls:
        stale = self.review_in <= year
        self._record.update_conditions(self._chosen_for, stale, year)
        self._choose(where_true(stale), year)
        return self.calls

    def _choose(self, paths: Positions, year: int) -> None:
        record = self._record
        state = self._states.along(paths, self._chosen_for, record.paths.trials)
        facts = (record.paths.rating, record.allowed_from, self._table)
        _best_allowed(*facts, paths, state, year, self.calls, self.review_in)


@compiled
def _best_allowed(
    rating: Ratings,
    allowed_from: Years,
    table: _Table,
    paths: Positions,
    states: Positions,
    year: int,
    calls: Calls,
    review_in: Years,
) -> None:
    """The best treatment that is allowed on each path, and when to look at it again."""
    for place in range(len(paths)):
        path, call, review = unsigned(paths[place]), NO_WORK, NEVER
        state = unsigned(table.first_states[path] + states[place])
        for rank in range(table.ranked.shape[1]):
            work = table.ranked[state, rank]
            if work == NO_WORK:
                break
            # The tables of states do not tell the very lowest ratings apart, but the catalog may.
            if _too_low(rating, path, table.lowest[unsigned(work)]):
                continue
            if allowed_from[unsigned(work), path] <= year:
                call = work
                break
            review = min(review, allowed_from[unsigned(work), path])
        calls[path], review_in[path] = call, review


def _too_low(rating: Ratings, path: int, lowest: Positions) -> bool:
    too_low = False
    for part in range(_COMPONENTS):
        too_low |= rating[part, path] < lowest[part]
    return too_low
