"""The condition model: a semi-Markov chain of ratings, with its own rates for each state."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from bridgelife._core.vocabulary import Floats
from bridgelife._models.condition.chains.age_chain import RATINGS, refuse_repairs
from bridgelife._models.condition.clock import Rows
from bridgelife._models.condition.semi_markov import Inputs, Rates, Walk
from bridgelife._models.interface import Basis, read_once


@dataclass(frozen=True, eq=False)
class ConditionModel:
    """A `RatingModel` that knows about repairs.

    ``groups`` holds the rates of each state, or of several small ones together, and
    ``group_of_state`` their places. A state that was not in the fit uses the first.
    """

    component: str
    threshold: int
    basis: Basis
    inputs: tuple[str, ...]
    pace_spread: float
    can_maintain: bool
    groups: tuple[Rates, ...] = field(repr=False)
    group_of_state: Mapping[str, int] = field(repr=False)

    def reached(
        self,
        bridges: pd.DataFrame,
        start_year: int,
        years: int,
        *,
        pace: float = 1.0,
        maintained: bool = False,
    ) -> Floats:
        refuse_repairs(maintained and not self.can_maintain)

        def forecast(rates: Rates, members: Inputs) -> Floats:
            walk = Walk(rates, pace, maintained, self.threshold + 1, self.threshold)
            return walk.run(members, start_year, years)[0]

        return self._by_group(bridges, forecast).T

    def ratings(
        self,
        bridges: pd.DataFrame,
        start_year: int,
        years: int,
        *,
        pace: float = 1.0,
        maintained: bool = False,
    ) -> Floats:
        refuse_repairs(maintained and not self.can_maintain)
        # Untreated, a life that has touched the threshold stays ended, just as in `reached`.
        lasting_to = -1 if maintained else self.threshold

        def forecast(rates: Rates, members: Inputs) -> Floats:
            walk = Walk(rates, pace, maintained, 0, lasting_to)
            return walk.run(members, start_year, years, RATINGS)[1]

        ratings = self._by_group(bridges, forecast)
        ratings /= np.maximum(ratings.sum(axis=1, keepdims=True), np.finfo(float).tiny)
        return ratings.transpose(2, 0, 1)

    def seen_in(
        self,
        editions: Collection[int],
        bridges: pd.DataFrame,
        start_year: int,
        years: int,
        *,
        pace: float = 1.0,
    ) -> Floats:
        """As `reached`, as maintained, but blind to a fall that is repaired between ``editions``.

        Each year's column is what would be known if that year had an edition too.
        """
        sound = self.threshold + 1

        def forecast(rates: Rates, members: Inputs) -> Floats:
            walk = Walk(rates, pace, True, 0, -1, editions, sound)
            fallen, held = walk.run(members, start_year, years, sound)
            return fallen + held.sum(axis=1)

        return np.minimum(self._by_group(bridges, forecast), 1).T

    def draw(self, rng: np.random.Generator) -> Self:
        return replace(self, groups=tuple(rates.draw(rng) for rates in self.groups))

    def _by_group(
        self, bridges: pd.DataFrame, forecast: Callable[[Rates, Inputs], Floats]
    ) -> Floats:
        """Each group's ``forecast``, joined along its last axis in the order of ``bridges``."""
        # Draws read bridges alike, and share this mapping.
        groups = read_once(bridges, self.group_of_state, lambda: self._read(bridges))
        parts = [forecast(self.groups[number], inputs) for number, _, inputs in groups]
        if len(parts) == 1:
            return parts[0]
        order = np.concatenate([places for _, places, _ in groups]).argsort()
        return np.concatenate(parts, axis=-1).take(order, axis=-1)

    def _read(self, bridges: pd.DataFrame) -> list[tuple[int, Rows, Inputs]]:
        """Each group's number, with the positions and the inputs of its bridges."""
        if len(self.groups) == 1 or bridges.empty:
            return [(0, np.arange(len(bridges)), self.groups[0].read(bridges))]
        codes, states = pd.factorize(bridges["state"])
        group = np.array([self.group_of_state.get(state, 0) for state in states], int)[codes]
        members = {number: np.flatnonzero(group == number) for number in np.unique(group).tolist()}
        return [(n, rows, self.groups[n].read(bridges.iloc[rows])) for n, rows in members.items()]
