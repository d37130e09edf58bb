"""Sharing one processor among viewers, so that nobody's quick page waits for another's long work.

Each run of a page is a `Turn`, which ranks lower the more time it has used. At every checkpoint it
stands still while a turn of a higher rank has work to do.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

from bridgelife._core.progress import Listener, listening

# The seconds of processor time after which work is slow, and long.
SLOW_AFTER_S, LONG_AFTER_S = 0.5, 6.0
_FIRST_DOUBLING_S = 2 * LONG_AFTER_S
# Nobody stands still for work that has stopped reporting: it may be an import, or stuck on a lock
# that the other holds.
SILENT_AFTER_S = 3.0
_LOOK_EVERY_S = 0.25

_turns: list["Turn"] = []
_changed = threading.Condition()


class _Rank(IntEnum):
    QUICK = 0
    SLOW = 1
    # Only one of these works. The others are queued.
    LONG = 2
    UNASKED = 3


class Turn(Listener):
    """One thread's piece of work. If ``unasked``, it comes last until someone waits for it."""

    def __init__(self, *, unasked: bool = False) -> None:
        super().__init__()
        self.queued = False
        self._unasked = unasked
        self._waits_for: Listener | None = None
        self._cpu_at_start, self._cpu_used = time.thread_time(), 0.0
        self._started = self._last_heard = time.monotonic()

    @contextmanager
    def taken(self) -> Iterator[None]:
        with _changed:
            _turns.append(self)
        try:
            with listening(self):
                yield
        finally:
            with _changed:
                _turns.remove(self)
                _changed.notify_all()

    @property
    def awaited(self) -> bool:
        """Whether another turn is waiting for a result that this one is computing."""
        return any(turn._waits_for is self for turn in list(_turns))

    @property
    def worker(self) -> Listener:
        """Who is computing what this turn needs next."""
        return self._waits_for or self

    def attend(self) -> None:
        """Called often, whether the turn works or waits. Show progress here, or raise to end it."""

    def working(self) -> None:
        self._cpu_used = time.thread_time() - self._cpu_at_start + self.handed_out_s
        while self._stand_still():
            self.attend()
        self.attend()

    def wait_for(self, worker: Listener, ended: threading.Event) -> None:
        with _changed:
            self._waits_for = worker.owner
            _changed.notify_all()
        try:
            while not ended.wait(_LOOK_EVERY_S):
                self.attend()
        finally:
            self._waits_for, self._last_heard = None, time.monotonic()

    def _stand_still(self) -> bool:
        """Wait a moment if any turn goes before this one, and say whether one did."""
        with _changed:
            self._last_heard = time.monotonic()
            ahead = [turn for turn in _turns if turn._goes_before(self)]
            self.queued = any(turn._rank() is _Rank.LONG for turn in ahead)
            if ahead:
                _changed.wait(_LOOK_EVERY_S)
            return bool(ahead)

    def _goes_before(self, other: "Turn") -> bool:
        if self._waits_for or time.monotonic() - self._last_heard > SILENT_AFTER_S:
            return False
        if self._rank() is other._rank() is _Rank.LONG:
            return self._place_in_queue() < other._place_in_queue()
        return self._rank() < other._rank()

    def _place_in_queue(self) -> tuple[int, float]:
        """Long work drops back whenever its time doubles, so seconds don't wait for minutes."""
        doublings = int(self._cpu_used / _FIRST_DOUBLING_S).bit_length()
        return doublings, self._started

    def _rank(self) -> _Rank:
        if self._unasked:
            return _Rank.SLOW if self.awaited else _Rank.UNASKED
        if self._cpu_used < SLOW_AFTER_S:
            return _Rank.QUICK
        return _Rank.SLOW if self._cpu_used < LONG_AFTER_S else _Rank.LONG
