"""How long loops say where they are. Unless someone is listening, as pages do, nothing happens.

A listener may hold the work up at any report, or end it by raising. It cannot change a result.
"""

import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(eq=False)
class Loop:
    doing: str
    total: int
    done: float = 0


class Listener:
    """Follows the work of one thread. This one lets it run."""

    def __init__(self) -> None:
        self.loops: list[Loop] = []
        # The processor time of the threads to which this one has handed work: see `parallel`.
        self.handed_out_s = 0.0

    @property
    def owner(self) -> "Listener":
        """The listener of the thread that asked for this work."""
        return self

    def progress(self) -> tuple[str, float]:
        """What the outermost loop is doing, and the share of it that is done."""
        loops, share = list(self.loops), 0.0
        for loop in reversed(loops):
            share = (loop.done + share) / loop.total
        return loops[0].doing if loops else "", share

    def working(self) -> None:
        """Called between two steps of the work."""

    def wait_for(self, worker: "Listener", ended: threading.Event) -> None:
        """Called when another thread is already computing the result. Returns once it has ended."""
        ended.wait()


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def current_listener() -> Listener:
    return _listener.get() or Listener()


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def checkpoint() -> None:
    """A place where long work can be held up or dropped. Pass many each tenth of a second."""
    current_listener().working()


@contextmanager
def counting(doing: str, total: int) -> Iterator[Loop]:
    """Progress through ``total`` steps, for the caller to count. Viewers read ``doing``."""
    loops, loop = current_listener().loops, Loop(doing, total)
    loops.append(loop)
    try:
        yield loop
    finally:
        loops.remove(loop)


def steps(items: Collection[T], doing: str) -> Iterator[T]:
    """``items``, counted as progress, with a `checkpoint` before each."""
    with counting(doing, len(items)) as loop:
        for item in items:
            checkpoint()
            yield item
            loop.done += 1
