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
class _Loop:
    doing: str
    total: int
    done: int = 0


class Listener:
    """Follows the work of one thread. This one lets it run."""

    def __init__(self) -> None:
        self.loops: list[_Loop] = []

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
    """A place where long work can be held up or dropped. Pass one every tenth of a second or so."""
    current_listener().working()


def steps(items: Collection[T], doing: str) -> Iterator[T]:
    """``items``, counted as progress, with a `checkpoint` before each. Viewers read ``doing``."""
    listener, loop = current_listener(), _Loop(doing, len(items))
    listener.loops.append(loop)
    try:
        for item in items:
            listener.working()
            yield item
            loop.done += 1
    finally:
        listener.loops.remove(loop)
