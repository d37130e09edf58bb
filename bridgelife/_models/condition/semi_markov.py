"""A component's fitted rates, and forecasts from them. `stepping` does the arithmetic."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from bridgelife._core.errors import InputError
from bridgelife._core.progress import checkpoint
from bridgelife._core.vocabulary import Floats
from bridgelife._models.condition.chains.age_chain import RATINGS
from bridgelife._models.condition.clock import batches
from bridgelife._models.condition.rates.covariates import Companions, Trait, trait_scores
from bridgelife._models.condition.rates.hazard import ORDINARY, RAISED, Hazard, stay_start
from bridgelife._models.condition.rates.moves import Moves
from bridgelife._models.condition.stepping import (
    Batch,
    Course,
    Exits,
    Singles,
    Start,
    carry_forward,
)

_TYPICAL_PHASE = 1


@dataclass(frozen=True, eq=False)
class Inputs:
    """Bridges as some `Rates` read them. ``traits`` has a row a bridge."""

    start: Start
    traits: Floats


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

    def read(self, bridges: pd.DataFrame) -> Inputs:
        rating, built, inspected, since = (
            bridges[column].to_numpy(dtype=float, copy=True)
            for column in (self.component, "built", "inspected", f"{self.component}_since")
        )
        # The compiled loop uses both as indices, and checks neither.
        usable = (rating == rating.round().clip(0, RATINGS - 1)) & np.isfinite(inspected)
        if not (usable | np.isnan(rating)).all():
            raise InputError(
                f"Each {self.component} needs a whole rating from 0 to {RATINGS - 1}, and the year "
                "in which it was inspected."
            )
        since = np.fmin(since, inspected)
        known, repaired = (
            bridges[f"{self.component}_{fact}"].to_numpy(dtype=bool)
            for fact in ("since_known", "repaired")
        )
        stay = stay_start(since, known, repaired, built)
        standing = self.companions.standing(bridges, inspected - built)
        start = Start(rating, built, inspected, since, stay, standing)
        return Inputs(start, trait_scores(self.traits, bridges))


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
        self, bridges: Inputs, start_year: int, years: int, ratings: int = 0
    ) -> tuple[Floats, Floats]:
        """The chance of having left, and those of holding each of the lowest so many ``ratings``.

        Their shapes are (years, bridges) and (years, ratings, bridges).
        """
        start, course = bridges.start, self._course(start_year)
        drop = repair = self._exits(self.rates.drop, bridges, self.pace)
        if self.maintained:
            repair = self._exits(self.rates.repair, bridges, 1.0)
        fallen = np.ones((years, len(start.rating)))
        held = np.zeros((years, ratings, len(start.rating)))
        for rows in batches(start.inspected, np.flatnonzero(start.rating >= self.lowest)):
            checkpoint()
            carry_forward(start, rows, drop, repair, course, Batch.empty(), fallen, held)
        return fallen, held

    def _course(self, start_year: int) -> Course:
        moves = self.rates.moves
        followed = np.arange(RATINGS)[:, None] >= self.lowest
        return Course(
            start_year=int(start_year),
            maintained=bool(self.maintained),
            lowest=int(self.lowest),
            checked=np.array(list(self.checked), dtype=np.intp),
            sound=int(self.sound),
            drops=_singles(moves.drops(self.lasting_to)),
            rises=_singles(moves.rises * followed),
            rebuilds=_singles(moves.rebuilds * followed),
        )

    def _exits(self, hazard: Hazard, bridges: Inputs, pace: float) -> Exits:
        by_stay = np.exp(hazard.by_stay)
        after_work = by_stay[[RAISED, RAISED, ORDINARY], [0, _TYPICAL_PHASE, _TYPICAL_PHASE]]
        return Exits(
            own=pace * np.exp(bridges.traits @ hazard.per_trait),
            by_age=_singles(np.exp(hazard.by_age.T)),
            by_layer=_singles(np.vstack([np.ones(RATINGS), by_stay[ORDINARY], after_work])),
            by_stay=_singles(by_stay),
            per_surplus=hazard.per_surplus,
            per_rating=float(self.rates.companions.per_rating),
            drift_course=float(hazard.course),
        )


def _singles(table: Floats) -> Singles:
    return np.array(table, np.float32, order="C")
