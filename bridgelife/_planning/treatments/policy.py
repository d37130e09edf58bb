"""What the engine asks of a policy: which work each bridge calls for.

The engine follows many *paths* at once. A path is one bridge in one Monte Carlo trial, and a
bridge's paths lie side by side: its number is the bridge's position × trials + the trial.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._planning.stock import Positions, Ratings, Stock, latest_ratings
from bridgelife._planning.treatments.work import Work

# For each path, a position among the policy's works, or `NO_WORK`.
Calls = NDArray[np.int16]
NO_WORK = -1
# Later than any year of a plan, with room in 16 bits to add years to it.
NEVER = 10_000


@dataclass(frozen=True)
class Paths:
    """The bridges that are followed. Its areas are those that they stand for.

    ``rating`` and ``repaired`` have shape (components, paths), and the engine changes them in
    place. A component counts as repaired from its first repair until it is made new.
    """

    stock: Stock
    trials: int
    rating: Ratings
    repaired: NDArray[np.bool_]
    rng: np.random.Generator

    @classmethod
    def today(cls, stock: Stock, trials: int, rng: np.random.Generator) -> Self:
        repaired = np.array([stock.bridges[f"{c}_repaired"] for c in COMPONENTS], dtype=bool)
        rating = latest_ratings(stock.bridges)
        return cls(stock, trials, rating.repeat(trials, 1), repaired.repeat(trials, 1), rng)


@dataclass(frozen=True)
class Done:
    """Jobs that were just finished: each one's ``path``, and its ``work`` among ``works``.

    Those need not all be the policy's own.
    """

    works: tuple[Work, ...]
    path: Positions
    work: Calls

    def by_work(self) -> Iterator[tuple[Work, Positions]]:
        for place in np.flatnonzero(np.bincount(self.work)):
            yield self.works[place], self.path[self.work == place]


class Chooser(Protocol):
    """A policy at work on some paths. Years count from 0, the plan's first."""

    def wanted(self, year: int) -> Calls:
        """The work that the ratings call for, whether or not it can be done yet."""

    def ready(self, year: int) -> Calls:
        """The work that has also waited out its lead time. Ask once each year, in order."""

    def note(self, done: Done, year: int) -> None:
        """Learn of the year's work, once it has changed the ratings."""


class Policy(Protocol):
    """It must be hashable, since it keys the results that follow from it."""

    @property
    def works(self) -> tuple[Work, ...]: ...

    @property
    def relapse(self) -> float:
        """How many times as fast a repaired component wears, where the model does not know."""

    @property
    def statement(self) -> str:
        """What is done, and when, in one sentence."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What else it rests on, a sentence each."""

    def begin(self, paths: Paths) -> Chooser: ...


def backlog_of(policy: Policy, stock: Stock) -> Calls:
    """For each bridge, the work that its latest ratings already call for."""
    today = Paths.today(stock, 1, np.random.default_rng(0))
    return policy.begin(today).wanted(0)
