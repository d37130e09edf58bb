"""Carrying each bridge's chances of every rating forward, a year at a time.

The chances are held in layers, each with one row a rating and one column a bridge. The first layer
is the stay that the bridge is in now, whose length is known. Later stays pass through one layer a
phase. As maintained there are three more: a rating just repaired, one whose repair has held, and a
rebuilt bridge.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.arrays import entries
from bridgelife._core.vocabulary import Floats
from bridgelife._models.condition.chains.age_chain import RATINGS
from bridgelife._models.condition.clock import Rows, Step, batches, yearly_steps
from bridgelife._models.condition.rates.covariates import Companions, Trait, trait_scores
from bridgelife._models.condition.rates.hazard import (
    ORDINARY,
    PHASE_STARTS,
    PHASES,
    RAISED,
    WIDEST_SURPLUS,
    Hazard,
    Indices,
    age_row,
    phase,
    stay_start,
)
from bridgelife._models.condition.rates.moves import Moves

Singles = NDArray[np.float32]

_PRESENT, _FRESH = 0, 1
_REPAIRED, _HELD, _REBUILT = range(PHASES + 1, PHASES + 4)
# The other components change too, so what they say today fades: by half in this many years.
_COMPANION_HALF_LIFE = 15
_TYPICAL_PHASE = 1


@dataclass(frozen=True, eq=False)
class Start:
    """What a forecast needs to know of each bridge."""

    rating: Floats
    built: Floats
    inspected: Floats
    since: Floats
    stay: Indices
    standing: Floats
    traits: Floats

    def take(self, rows: Rows) -> Self:
        return replace(self, **{name: values[rows] for name, values in vars(self).items()})


@dataclass(frozen=True, eq=False)
class Rates:
    """Everything that was fitted for one component in one state. No threshold enters it."""

    component: str
    drop: Hazard
    repair: Hazard
    moves: Moves
    companions: Companions
    traits: tuple[Trait, ...]
    pace_spread: float

    def draw(self, rng: np.random.Generator) -> Self:
        return replace(self, drop=self.drop.draw(rng), repair=self.repair.draw(rng))

    def start(self, bridges: pd.DataFrame) -> Start:
        rating, built, inspected, since = (
            bridges[column].to_numpy(dtype=float)
            for column in (self.component, "built", "inspected", f"{self.component}_since")
        )
        since = np.fmin(since, inspected)
        known, repaired = (
            bridges[f"{self.component}_{fact}"].to_numpy(dtype=bool)
            for fact in ("since_known", "repaired")
        )
        stay = stay_start(since, known, repaired, built)
        standing = self.companions.standing(bridges, inspected - built)
        return Start(
            rating, built, inspected, since, stay, standing, trait_scores(self.traits, bridges)
        )


@dataclass(frozen=True)
class Walk:
    """One forecast's settings.

    Ratings under ``lowest`` are not followed: what falls there stays there. A blip counts as a
    drop only if it reaches ``lasting_to``. In the years ``checked``, what is then rated under
    ``sound`` leaves as well.
    """

    rates: Rates
    pace: float
    maintained: bool
    lowest: int
    lasting_to: int
    checked: Collection[int] = ()
    sound: int = 0

    def run(
        self, bridges: pd.DataFrame, start_year: int, years: int
    ) -> Iterator[tuple[Rows, int, Singles, Singles]]:
        """A batch of rows, a forecast column, their layers, and the chance of having left."""
        everyone = self.rates.start(bridges)
        for rows in batches(everyone.inspected, np.flatnonzero(everyone.rating >= self.lowest)):
            steps = list(yearly_steps(everyone.inspected[rows], start_year, years))
            batch = _Batch(self, everyone.take(rows), steps)
            for number, step in enumerate(steps):
                batch.advance(number)
                if step.end in self.checked:
                    batch.set_aside(self.sound - self.lowest)
                if step.column >= 0:
                    yield rows, step.column, batch.layers, batch.fallen


class _Batch:
    def __init__(self, walk: Walk, start: Start, steps: list[Step]) -> None:
        rates, lowest = walk.rates, walk.lowest
        layers = _REBUILT + 1 if walk.maintained else _REPAIRED
        self.layers = np.zeros((layers, RATINGS - lowest, len(start.rating)), np.float32)
        self.layers[_PRESENT] = np.arange(lowest, RATINGS)[:, None] == start.rating
        self.fallen = np.zeros(len(start.rating), np.float32)

        self._drop = _Exits(rates.drop, walk, start, steps, walk.pace)
        self._repair = _Exits(rates.repair, walk, start, steps, 1.0) if walk.maintained else None
        drops = rates.moves.drops(walk.lasting_to).astype(np.float32)
        self._drops, self._out = drops[lowest:, lowest:], drops[:lowest, lowest:].sum(axis=0)
        self._rises = rates.moves.rises[lowest:, lowest:].astype(np.float32)
        self._rebuilds = rates.moves.rebuilds[lowest:, lowest:].astype(np.float32)
        self._ageing = _ageing(layers)

    def advance(self, step: int) -> None:
        """A repair comes first, and rules out a drop in the same year."""
        if self._repair is None:
            self._deteriorate(step)
            return
        repaired = self._repair.take(self.layers, step)
        self._deteriorate(step)
        older = repaired[:_REBUILT].sum(axis=0)
        self.layers[_REPAIRED] += self._rises @ older
        self.layers[_REBUILT] += self._rises @ repaired[_REBUILT]
        self.layers[_REBUILT] += self._rebuilds @ (older + repaired[_REBUILT])

    def set_aside(self, ratings: int) -> None:
        """Count the lowest ``ratings`` of those followed as fallen, beyond any repair."""
        self.fallen += self.layers[:, :ratings].sum(axis=(0, 1))
        self.layers[:, :ratings] = 0

    def _deteriorate(self, step: int) -> None:
        dropped = self._drop.take(self.layers, step)
        flat = self.layers.reshape(len(self.layers), -1)
        self.layers = (self._ageing @ flat).reshape(self.layers.shape)
        older = dropped[:_REBUILT].sum(axis=0)
        self.layers[_FRESH] += self._drops @ older
        self.fallen += self._out @ older
        if self._repair is not None:
            self.layers[_REBUILT] += self._drops @ dropped[_REBUILT]
            self.fallen += self._out @ dropped[_REBUILT]


class _Exits:
    """One hazard, laid out for a batch. What all ratings share is made for every step at once."""

    def __init__(
        self, hazard: Hazard, walk: Walk, start: Start, steps: list[Step], pace: float
    ) -> None:
        ratings = np.arange(walk.lowest, RATINGS)[:, None]
        surplus = np.nan_to_num(start.standing - walk.rates.companions.per_rating * ratings)
        surplus = surplus.clip(-WIDEST_SURPLUS, WIDEST_SURPLUS)
        self._companions = (hazard.per_surplus * surplus).astype(np.float32)
        self._by_age = np.ascontiguousarray(hazard.by_age.T[walk.lowest :], np.float32)
        by_stay = np.exp(hazard.by_stay).astype(np.float32)
        after_work = by_stay[[RAISED, RAISED, ORDINARY], [0, _TYPICAL_PHASE, _TYPICAL_PHASE]]
        by_layer = np.vstack([np.ones(RATINGS, np.float32), by_stay[ORDINARY], after_work])
        self._by_layer = by_layer[:, walk.lowest :, None]

        span = np.array([step.span for step in steps])
        middle = np.array([[step.end] for step in steps]) - span / 2
        ahead = np.maximum(middle - start.inspected, 0.0)
        own = -pace * np.exp(start.traits @ hazard.per_trait)
        self._scale = (own * span * hazard.drifted(ahead)).astype(np.float32)
        self._fading = np.exp((ahead * (-np.log(2) / _COMPANION_HALF_LIFE)).astype(np.float32))
        self._age = age_row(middle - start.built)
        stay = start.stay, phase(middle - start.since), start.rating.astype(np.intp)
        self._present_stay = entries(by_stay, *np.broadcast_arrays(*stay))
        # A rebuild lies, on average, halfway between the inspection and now.
        self._rebuilt_age = age_row(ahead / 2) if walk.maintained else None

    def take(self, layers: Singles, step: int) -> Singles:
        """Remove from ``layers`` what leaves in this step, and return it."""
        by_rating = self._by_age.take(self._age[step], axis=1, mode="clip")
        by_rating += self._fading[step] * self._companions
        np.exp(by_rating, out=by_rating)
        by_rating *= self._scale[step]

        log_stay = by_rating * self._by_layer[: len(layers)]
        log_stay[_PRESENT] *= self._present_stay[step]
        if self._rebuilt_age is not None:
            young = self._by_age.take(self._rebuilt_age[step], axis=1)
            log_stay[_REBUILT] = np.exp(young) * self._scale[step] * self._by_layer[_REBUILT]
        leaves = layers.copy()
        layers *= np.exp(log_stay, out=log_stay)
        leaves -= layers
        return leaves


@cache
def _ageing(layers: int) -> Singles:
    """Indexed [to, from]: each phase is left at the rate that gives it its length on average."""
    ageing = np.eye(layers, dtype=np.float32)
    for layer, years in enumerate(np.diff(PHASE_STARTS, prepend=0), start=_FRESH):
        ageing[layer : layer + 2, layer] = 1 - 1 / years, 1 / years
    if layers > _REPAIRED:
        ageing[[_REPAIRED, _HELD], _REPAIRED] = ageing[[_FRESH, _FRESH + 1], _FRESH]
    return ageing
