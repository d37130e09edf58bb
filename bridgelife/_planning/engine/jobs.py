"""Pieces of work on paths, each with its price and what is still owed on it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.vocabulary import Floats
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.work import Work

CENT = 0.01


@dataclass(frozen=True)
class Jobs:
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

    def __len__(self) -> int:
        return len(self.path)

    def take(self, rows: Positions | NDArray[np.bool_]) -> Self:
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        return type(self)(**{name: column.take(rows) for name, column in vars(self).items()})

    def followed_by(self, *others: Self) -> Self:
        columns = {
            name: np.concatenate([vars(jobs)[name] for jobs in (self, *others)])
            for name in vars(self)
        }
        return type(self)(**columns)

    def total(self, amounts: Floats, trials: int) -> Floats:
        """One amount a job, added up in each trial."""
        return np.bincount(self.trial, amounts, trials).astype(float)


@dataclass(frozen=True)
class Commitments:
    """Projects that are already decided: each one's bridge, year of the plan, work and cost.

    A cost of None is to be estimated. Earlier years are paid first, and then in this order.
    """

    bridge: tuple[int, ...] = ()
    year: tuple[int, ...] = ()
    work: tuple[Work, ...] = ()
    cost: tuple[float | None, ...] = ()
