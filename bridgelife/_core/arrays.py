"""Quicker ways to do a few things that the engine does to millions of numbers."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.compiled import compiled, unsigned


def entries(table: np.ndarray, first: np.ndarray, *others: np.ndarray) -> np.ndarray:
    """``table[first, *others]``, about three times as fast. Every index must be within its axis."""
    flat = first.astype(np.intp)
    for index, size in zip(others, table.shape[1:], strict=True):
        flat *= size
        flat += index
    return table.take(flat)


def where_true(flags: NDArray[np.bool_]) -> NDArray[np.intp]:
    """As `np.flatnonzero`, and three times as fast where about one in ten is true."""
    places = np.empty(np.count_nonzero(flags) + 1, np.intp)
    _list_true(flags, places)
    return places[:-1]


@compiled
def _list_true(flags: NDArray[np.bool_], places: NDArray[np.intp]) -> None:
    count = unsigned(0)
    for place in range(len(flags)):
        # Each is written, and overwritten unless it counts: a branch could not be foreseen.
        places[count] = place
        count += unsigned(flags[place])


def limits_passed(values: Any, limits: Iterable[float]) -> Any:
    """How many of a few ``limits`` each value, or a single one, is above.

    It is `np.searchsorted`, with no jumps.
    """
    passed = np.int8(0)
    for limit in limits:
        passed = passed + (values > limit)
    return passed
