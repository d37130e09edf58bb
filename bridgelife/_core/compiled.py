"""The few loops that run many millions of times, compiled by Numba when they are first called.

A compiled loop is plain Python on numbers, arrays and named tuples of those. It makes no arrays:
its caller hands it those that it fills. It runs without Python's lock, and checks no index.
"""

import functools
import hashlib
import inspect
import threading
import warnings
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

# For an index in a busy loop. A signed one might count from the end, which costs a check.
unsigned: Callable[[Any], Any] = np.uint64

_OPTIONS = {
    "nogil": True,
    # Division by zero gives what NumPy gives, and so needs no check that would slow a loop.
    "error_model": "numpy",
    # Allows the processor's fused multiply-add, and no other change to the arithmetic.
    "fastmath": {"contract"},
    # Without memory of its own, a loop need not count its references to arrays.
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_NOWHERE_TO_KEEP = (
    "Compiled code cannot be kept, so each start will be some seconds slower. Set NUMBA_CACHE_DIR "
    "to a folder that this account can write to."
)
_lock = threading.Lock()


def compiled(loop: Callable[P, T]) -> Callable[P, T]:
    """Compile ``loop`` with the plain functions that it calls, and keep the result on disk."""

    @functools.wraps(loop)
    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        with _lock:
            machine_code = _entry(loop)
        try:
            return machine_code(*args, **kwargs)
        except OSError:
            # It was compiled, but could not be saved, as on a full disk. The loop has not run.
            warnings.warn(_NOWHERE_TO_KEEP, stacklevel=1)
            return machine_code(*args, **kwargs)

    return run


@functools.cache
def _entry(loop: FunctionType) -> Callable[..., Any]:
    # Importing it takes a quarter of a second, which work that needs no loop should not pay.
    import numba

    linked = _linked(loop)
    # Numba files the code under this name. By itself it notices only changes in the loop's file.
    linked.__qualname__ += "_" + hashlib.sha256(b"".join(_ingredients(loop))).hexdigest()[:12]
    try:
        return numba.njit(linked, cache=True, **_OPTIONS)
    except RuntimeError:
        warnings.warn(_NOWHERE_TO_KEEP, stacklevel=1)
        return numba.njit(linked, **_OPTIONS)


@functools.cache
def _helper(function: FunctionType) -> Callable[..., Any]:
    import numba

    return numba.njit(_linked(function), forceinline=True, no_cpython_wrapper=True, **_OPTIONS)


def _linked(function: FunctionType) -> FunctionType:
    """A copy that calls compiled versions of the functions that it names."""
    used = inspect.getclosurevars(function).globals
    helpers = {name: _helper(value) for name, value in used.items() if inspect.isfunction(value)}
    return FunctionType(function.__code__, function.__globals__ | helpers)


def _ingredients(function: FunctionType) -> Iterator[bytes]:
    """All that its machine code is made from. Not its file, which may be a later release's."""
    code = function.__code__
    yield code.co_code
    fields = [getattr(kind, "_fields", ()) for kind in function.__annotations__.values()]
    yield repr([_OPTIONS, code.co_consts, code.co_names, fields]).encode()
    for _, value in sorted(inspect.getclosurevars(function).globals.items()):
        if inspect.isfunction(value):
            yield from _ingredients(value)
        elif not isinstance(value, ModuleType):
            yield repr(value).encode()
