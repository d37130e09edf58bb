"""Read the next few files on threads, while their results are still taken strictly in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, NamedTuple, Self, TypeVar

T = TypeVar("T")

# Arrow works outside Python's lock for about half of the time, so more would only wait.
_THREADS = 2
_MOST_AHEAD = 3
_MOST_BYTES_AHEAD = 32_000_000


class Job(NamedTuple, Generic[T]):
    file_bytes: int
    work: Callable[[], T]


class ReadAhead(Generic[T]):
    """Runs groups of jobs. An error is raised in its turn, just as it would be without threads.

    A large job waits for its turn and runs alone, so that memory never holds two.
    """

    def __init__(self, groups: Iterable[Iterator[Job[T]]]) -> None:
        self._unstarted = deque(enumerate(groups))
        self._started: deque[tuple[int, Job[T]]] = deque()
        self._threads = ThreadPoolExecutor(_THREADS)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(cancel_futures=True)

    def results(self, group: int) -> Iterator[T]:
        """Those of the group at this position. What is left of the earlier ones is dropped."""
        for queue in (self._unstarted, self._started):
            while queue and queue[0][0] < group:
                queue.popleft()
        while True:
            while self._unstarted and self._has_room():
                self._start_next()
            if not self._started or self._started[0][0] > group:
                return
            yield self._started.popleft()[1].work()

    def _has_room(self) -> bool:
        held = sum(job.file_bytes for _, job in self._started)
        return len(self._started) < _MOST_AHEAD and held <= _MOST_BYTES_AHEAD

    def _start_next(self) -> None:
        group, jobs = self._unstarted[0]
        try:
            job = next(jobs)
        except StopIteration:
            self._unstarted.popleft()
            return
        except Exception as error:
            failed: Future[T] = Future()
            failed.set_exception(error)
            job = Job(0, failed.result)
        else:
            if job.file_bytes <= _MOST_BYTES_AHEAD:
                job = Job(job.file_bytes, self._threads.submit(job.work).result)
        self._started.append((group, job))
