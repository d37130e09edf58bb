"""Quicker ways to do two things that the engine does to millions of numbers."""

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
