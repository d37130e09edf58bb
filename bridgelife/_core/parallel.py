"""Independent pieces of one request on several cores, where compiled loops and NumPy allow it.

The thread that asked does none of the work. It speaks to its listener for all the workers, so they
are held up when it is, and dropped when it is.
"""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import copy_context
from typing import Any, TypeVar

from bridgelife._core.progress import Listener, counting, current_listener, listening, steps

T = TypeVar("T")
U = TypeVar("U")

# Each takes its own working memory, and more would only queue for Python's lock.
_MOST_THREADS = 4
_LOOK_EVERY_S = 0.02


def in_parallel(work: Callable[[T], U], items: Sequence[T], doing: str) -> list[U]:
    """``work`` on each item, begun in order. It gives or raises just what a plain loop would."""
    threads = min(len(items), usable_cores(), _MOST_THREADS)
    if threads < 2:
        return [work(item) for item in steps(items, doing)]
    team = _Team(current_listener(), len(items))
    with counting(doing, len(items)) as loop, ThreadPoolExecutor(threads) as pool:
        try:
            futures = [
                pool.submit(copy_context().run, worker.do, work, item)
                for worker, item in zip(team.workers, items, strict=True)
            ]
            results = []
            for future in futures:
                while not future.done():
                    wait([future], _LOOK_EVERY_S)
                    loop.done = sum(worker.share_done for worker in team.workers)
                    team.report()
                results.append(future.result())
            return results
        finally:
            team.dismissed = True


def both(first: Callable[[], T], second: Callable[[], U], doing: str) -> tuple[T, U]:
    tasks: list[Callable[[], Any]] = [first, second]
    one, other = in_parallel(lambda task: task(), tasks, doing)
    return one, other


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Dismissed(BaseException):
    """Ends a worker whose result is no longer wanted."""


class _Team:
    def __init__(self, leader: Listener, size: int) -> None:
        self.leader, self.dismissed = leader, False
        # The leader holds this for as long as its listener holds it up.
        self.gate = threading.Lock()
        self.workers = [_Worker(self) for _ in range(size)]
        self._earlier_s = leader.handed_out_s

    def report(self) -> None:
        self.leader.handed_out_s = self._earlier_s + sum(worker.used_s for worker in self.workers)
        # Another viewer's work must not stand still for a team that is waiting for it.
        if awaited := next(filter(None, (worker.awaits for worker in self.workers)), None):
            self.leader.wait_for(*awaited)
        with self.gate:
            self.leader.working()


class _Worker(Listener):
    """Follows the work on one item."""

    def __init__(self, team: _Team) -> None:
        super().__init__()
        self.used_s = self._began_s = 0.0
        self.awaits: tuple[Listener, threading.Event] | None = None
        self._team, self._finished = team, False

    @property
    def owner(self) -> Listener:
        return self._team.leader.owner

    @property
    def share_done(self) -> float:
        return 1.0 if self._finished else self.progress()[1]

    def do(self, work: Callable[[T], U], item: T) -> U:
        self._began_s = time.thread_time()
        with listening(self):
            self.working()
            result = work(item)
        self._finished = True
        return result

    def working(self) -> None:
        self.used_s = time.thread_time() - self._began_s + self.handed_out_s
        with self._team.gate:
            if self._team.dismissed:
                raise _Dismissed

    def wait_for(self, worker: Listener, ended: threading.Event) -> None:
        self.awaits = None if worker.owner is self.owner else (worker.owner, ended)
        try:
            while not ended.wait(_LOOK_EVERY_S):
                self.working()
        finally:
            self.awaits = None
