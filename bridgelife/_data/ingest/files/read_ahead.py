"""Split the next few files on another thread, while each is still finished strictly in its turn."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, NamedTuple, Self, TypeVar

T = TypeVar("T")
Half = TypeVar("Half")

_MOST_AHEAD = 3
_MOST_BYTES_AHEAD = 32_000_000


class Job(NamedTuple, Generic[Half, T]):
    """``finish`` is given a function that returns what ``begin`` did, or raises what it did.

    Only ``begin`` runs ahead, so it should be the part that works outside Python's lock.
    """

    file_bytes: int
    begin: Callable[[], Half]
    finish: Callable[[Callable[[], Half]], T]


class ReadAhead(Generic[Half, T]):
    """Runs groups of jobs. An error is raised in its turn, just as it would be without a thread.

    A large job waits for its turn and runs alone, so that memory never holds two.
    """

    def __init__(self, groups: Iterable[Iterator[Job[Half, T]]]) -> None:
        self._unstarted = deque(enumerate(groups))
        self._started: deque[_Started[T]] = deque()
        self._thread = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._thread.shutdown(cancel_futures=True)

    def results(self, group: int) -> Iterator[T]:
        """Those of the group at this position. What is left of the earlier ones is dropped."""
        for queue in (self._unstarted, self._started):
            while queue and queue[0][0] < group:
                queue.popleft()
        while True:
            while self._unstarted and self._has_room():
                self._start_next()
            if not self._started or self._started[0].group > group:
                return
            yield self._started.popleft().result()

    def _has_room(self) -> bool:
        held = sum(started.file_bytes for started in self._started)
        return len(self._started) < _MOST_AHEAD and held <= _MOST_BYTES_AHEAD

    def _start_next(self) -> None:
        group, jobs = self._unstarted[0]
        try:
            file_bytes, begin, finish = next(jobs)
        except StopIteration:
            self._unstarted.popleft()
        except Exception as error:
            failed: Future[T] = Future()
            failed.set_exception(error)
            self._started.append(_Started(group, 0, failed.result))
        else:
            if file_bytes <= _MOST_BYTES_AHEAD:
                begin = self._thread.submit(begin).result
            self._started.append(_Started(group, file_bytes, lambda: finish(begin)))


class _Started(NamedTuple, Generic[T]):
    group: int
    file_bytes: int
    result: Callable[[], T]
