"""Stepping bridges from their own inspection dates onto the calendar that they share."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.vocabulary import Floats

Rows = NDArray[np.intp]

# Few enough to bound a forecast's working arrays, and the time between its checkpoints.
_BATCH_BRIDGES = 4096


@dataclass(frozen=True)
class Step:
    """The year that ends at ``end``, of which ``span`` lies after each bridge's inspection.

    ``column`` is its place in the forecast, and is negative before the start year.
    """

    column: int
    end: int
    span: Floats


def batches(inspected: Floats, rows: Rows) -> Iterator[Rows]:
    """``rows`` in batches of like dates, so that a few stale inspections do not slow the rest."""
    in_order = rows[np.argsort(inspected[rows], kind="stable")]
    for start in range(0, len(rows), _BATCH_BRIDGES):
        yield in_order[start : start + _BATCH_BRIDGES]


def yearly_steps(inspected: Floats, start_year: int, years: int) -> Iterator[Step]:
    """Each year from the oldest inspection to the last year of the forecast."""
    first = min(int(np.floor(inspected.min())) + 1, start_year)
    latest, whole = inspected.max(), np.ones(len(inspected))
    for end in range(first, start_year + years):
        span = whole if end - latest >= 1 else np.clip(end - inspected, 0.0, 1.0)
        yield Step(end - start_year, end, span)
