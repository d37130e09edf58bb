"""Results that are computed once and then shared by every viewer. Never change one."""

import functools
import inspect
import threading
import weakref
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, is_dataclass
from typing import Any, ParamSpec, TypeVar

import cachetools
import numpy as np
import pandas as pd

from bridgelife._core.errors import InputError
from bridgelife._core.progress import Listener, checkpoint, current_listener

T = TypeVar("T")
P = ParamSpec("P")

# Room for the largest funding request, and for a nation's work by bridge and year.
_ROOM_BYTES = 500_000_000
# A result with no arrays still counts for this much, which bounds the number of results.
_LEAST_BYTES = 250_000


@dataclass
class _Computation:
    """``results`` holds the result once it has ``ended``, unless it failed or was dropped."""

    worker: Listener
    ended: threading.Event = field(default_factory=threading.Event)
    results: list[Any] = field(default_factory=list)


class Memo:
    """The most recently used results that fit in ``room``, each taking ``size_of`` it, or else 1.

    Threads that ask the same question at once wait for one computation. If that ends without a
    result, one of them starts another.
    """

    def __init__(self, room: int, size_of: Callable[[Any], int] | None = None) -> None:
        self._results = cachetools.LRUCache[Hashable, Any](room, size_of)
        self._under_way: dict[Hashable, _Computation] = {}
        self._lock = threading.RLock()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        while True:
            with self._lock:
                with suppress(KeyError):
                    return self._results[key]
                own = _Computation(current_listener())
                computation = self._under_way.setdefault(key, own)
            if computation is own:
                return self._compute(key, compute, own)
            own.worker.wait_for(computation.worker, computation.ended)
            if computation.results:
                return computation.results[0]

    def _compute(self, key: Hashable, compute: Callable[[], T], computation: _Computation) -> T:
        try:
            checkpoint()
            result = compute()
            computation.results.append(result)
            # A result that is larger than the room is refused.
            with self._lock, suppress(ValueError):
                self._results[key] = result
            return result
        finally:
            with self._lock:
                del self._under_way[key]
            computation.ended.set()


def bytes_of(result: Any) -> int:
    """The bytes in a result's arrays, tables and encoded text."""
    if isinstance(result, np.ndarray | pd.Series):
        return result.nbytes
    if isinstance(result, bytes):
        return len(result)
    if isinstance(result, pd.DataFrame):
        # pandas' own `memory_usage` builds every column, which takes longer than many a result.
        return result.index.nbytes + sum(
            kind.itemsize * len(result) if isinstance(kind, np.dtype) else result.iloc[:, n].nbytes
            for n, kind in enumerate(result.dtypes)
        )
    if is_dataclass(result):
        return bytes_of(vars(result))
    if isinstance(result, dict):
        # A copy, since another thread may add a cached property meanwhile.
        return bytes_of(list(result.values()))
    return sum(map(bytes_of, result)) if isinstance(result, list | tuple) else 0


_results = Memo(_ROOM_BYTES, lambda result: max(bytes_of(result), _LEAST_BYTES))


def remembered(function: Callable[P, T]) -> Callable[P, T]:
    """Share a function's result among all calls with equal arguments, which must be hashable.

    The arguments are the whole key. So give a slow step only the inputs that it uses, and a change
    in any other input will not repeat it.
    """
    signature = inspect.signature(function)

    @functools.wraps(function)
    def shared(*args: P.args, **kwargs: P.kwargs) -> T:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        key = (function, *(_as_key(*named) for named in call.arguments.items()))
        return _results.get(key, lambda: function(*args, **kwargs))

    return shared


def _as_key(name: str, argument: Any) -> Hashable:
    if not isinstance(argument, Hashable):
        raise InputError(f"{name} cannot be a {type(argument).__name__}. See the function's help.")
    # A network or a model is equal only to itself, and being asked about must not keep it open.
    by_identity = is_dataclass(argument) and type(argument).__hash__ is object.__hash__
    return weakref.ref(argument) if by_identity else argument
