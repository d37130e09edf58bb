"""Pieces of work on paths, each with its price and what is still owed on it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.arrays import where_true
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.work import Work

CENT = 0.01


class Jobs(NamedTuple):
    """An entry a job. ``bridge`` is a position in the sample, and ``work`` among the works.

    ``cost`` and ``owed`` are for all the bridges that the sampled one stands for.
    """

    path: Positions
    bridge: Positions
    trial: Positions
    work: NDArray[np.int16]
    cost: Floats
    owed: Floats
    committed: NDArray[np.bool_]

    @property
    def size(self) -> int:
        return len(self.path)

    def where(self, chosen: NDArray[np.bool_]) -> "Jobs":
        rows = where_true(chosen)
        return Jobs._make(column.take(rows) for column in self._columns)

    def followed_by(self, other: "Jobs") -> "Jobs":
        pairs = zip(self._columns, other._columns, strict=True)
        return Jobs._make(np.concatenate(pair) for pair in pairs)

    def with_room_for(self, more: int) -> tuple["Jobs", "Jobs"]:
        """These jobs followed by so many that are yet to be filled in; and a view of just those."""
        longer = [np.empty(self.size + more, column.dtype) for column in self._columns]
        for column, known in zip(longer, self._columns, strict=True):
            column[: self.size] = known
        return Jobs._make(longer), Jobs._make(column[self.size :] for column in longer)

    @property
    def _columns(self) -> Iterable[np.ndarray]:
        return self._asdict().values()

    def total(self, amounts: Floats, trials: int) -> Floats:
        """One amount a job, added up in each trial."""
        return np.bincount(self.trial, amounts, trials).astype(float)


NO_JOBS = Jobs._make(np.empty(0, kind) for kind in (*[np.intp] * 3, np.int16, float, float, bool))


@dataclass(frozen=True)
class Commitments:
    """Projects that are already decided: each one's bridge, year of the plan, work and cost.

    A cost of None is to be estimated. Earlier years are paid first, and then in this order.
    """

    bridge: tuple[int, ...] = ()
    year: tuple[int, ...] = ()
    work: tuple[Work, ...] = ()
    cost: tuple[float | None, ...] = ()
