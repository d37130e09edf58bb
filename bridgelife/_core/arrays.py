"""Quicker ways to do a few things that the engine does to millions of numbers."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray


def entries(table: np.ndarray, first: np.ndarray, *others: np.ndarray) -> np.ndarray:
    """``table[first, *others]``, about three times as fast. Every index must be within its axis."""
    flat = first.astype(np.intp)
    for index, size in zip(others, table.shape[1:], strict=True):
        flat *= size
        flat += index
    return table.take(flat)


def limits_passed(values: np.ndarray, limits: Iterable[float]) -> NDArray[np.int8]:
    """How many of a few ``limits`` each value is above. It is `np.searchsorted`, with no jumps."""
    passed = np.zeros(np.shape(values), dtype=np.int8)
    for limit in limits:
        passed += values > limit
    return passed


def sorted_by(*narrow_keys: np.ndarray, last: np.ndarray) -> NDArray[np.intp]:
    """The order by each key in turn, with ties left as they stand: `np.lexsort`, in half the time.

    NumPy's quickest sort, used on the ``last`` key, orders ties differently on each processor.
    """
    order = np.argsort(last)
    order = order.take(np.lexsort([key.take(order) for key in reversed(narrow_keys)]))
    like_the_next = np.ones(max(len(order) - 1, 0), dtype=bool)
    for key in (*narrow_keys, last):
        in_order = key.take(order)
        like_the_next &= in_order[:-1] == in_order[1:]
    first_of_pair = np.flatnonzero(like_the_next)
    places = np.union1d(first_of_pair, first_of_pair + 1)
    tied = np.sort(order[places])
    order[places] = tied[np.lexsort([key[tied] for key in reversed((*narrow_keys, last))])]
    return order
