"""A Markov chain that drops one rating at a time, at rates set by age band (NCHRP 713, 3.3.1)."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.vocabulary import BEST_RATING, Floats
from bridgelife._models.condition.clock import Rows, batches, yearly_steps
from bridgelife._models.interface import Basis
from bridgelife._models.published.national import BANDS, age_band

RATINGS = BEST_RATING + 1
OLDEST_AGE = 120


@dataclass(frozen=True, eq=False)
class AgeChain:
    """A `RatingModel` without repairs.

    Attributes
    ----------
    drops
        Shape (bands, 10): the yearly chance of dropping one step from each rating.
    pairs
        The same shape: how many inspection pairs stand behind each chance. None takes the
        chances as exact.
    """

    component: str
    threshold: int
    basis: Basis
    pace_spread: float
    drops: Floats = field(repr=False)
    pairs: Floats | None = field(default=None, repr=False)
    can_maintain: bool = field(default=False, init=False)

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.component, "built")

    def reached(
        self,
        bridges: pd.DataFrame,
        start_year: int,
        years: int,
        *,
        pace: float = 1.0,
        maintained: bool = False,
    ) -> Floats:
        refuse_repairs(maintained)
        reached = np.ones((len(bridges), years))
        walk = self._walk(bridges, start_year, years, pace, lowest=self.threshold + 1)
        for rows, column, shares in walk:
            reached[rows, column] = 1 - shares.sum(axis=0)
        return np.maximum.accumulate(reached.clip(0, 1), axis=1)

    def ratings(
        self,
        bridges: pd.DataFrame,
        start_year: int,
        years: int,
        *,
        pace: float = 1.0,
        maintained: bool = False,
    ) -> Floats:
        refuse_repairs(maintained)
        ratings = np.zeros((len(bridges), years, RATINGS))
        for rows, column, shares in self._walk(bridges, start_year, years, pace, lowest=0):
            ratings[rows, column] = shares.T
        return ratings

    def draw(self, rng: np.random.Generator) -> Self:
        if self.pairs is None:
            return self
        possible = self.drops > 0
        mean, pairs = self.drops[possible], self.pairs[possible]
        drops = np.zeros_like(self.drops)
        drops[possible] = rng.beta(mean * pairs, (1 - mean) * pairs)
        return replace(self, drops=drops)

    def _walk(
        self, bridges: pd.DataFrame, start_year: int, years: int, pace: float, lowest: int
    ) -> Iterator[tuple[Rows, int, Floats]]:
        """A batch of rows, a forecast column, and their chances of ratings ``lowest`` to 9."""
        rating, built, inspected = (
            bridges[column].to_numpy(dtype=float)
            for column in (self.component, "built", "inspected")
        )
        by_band = self.drops
        if np.isnan(built).any():
            by_band = np.vstack([by_band, pooled_over_ages(by_band)])
        log_stay = pace * np.log1p(-by_band.T[lowest:])
        for rows in batches(inspected, np.flatnonzero(rating >= lowest)):
            shares = (np.arange(lowest, RATINGS)[:, None] == rating[rows]).astype(float)
            for step in yearly_steps(inspected[rows], start_year, years):
                age = step.end - step.span - built[rows]
                band = np.where(np.isnan(age), BANDS, age_band(np.nan_to_num(age)))
                dropped = shares * -np.expm1(log_stay.take(band, axis=1) * step.span)
                shares = shares - dropped
                shares[:-1] += dropped[1:]
                if step.column >= 0:
                    yield rows, step.column, shares


def refuse_repairs(maintained: bool) -> None:
    if maintained:
        raise NotEnoughDataError(
            "This model knows nothing of repairs, so it can only forecast untreated. An "
            "as-maintained forecast needs the condition model, and for deck geometry or scour a "
            "history."
        )


def new_rating(drops: Floats) -> int:
    """The rating from which deterioration starts: 9, or 5 for scour."""
    return int(np.flatnonzero(drops.any(axis=0))[-1])


def ratings_from_new(drops: Floats, oldest: int = OLDEST_AGE) -> Floats:
    """Shape (ages 0 to ``oldest``, 10): the chance of each rating at each age."""
    shares = np.zeros((oldest + 1, RATINGS))
    shares[0, new_rating(drops)] = 1
    steps = np.eye(RATINGS) + drops[:, :, None] * (np.eye(RATINGS, k=-1) - np.eye(RATINGS))
    for age, band in enumerate(age_band(np.arange(oldest, dtype=float)).tolist()):
        shares[age + 1] = shares[age].dot(steps[band])
    return shares


def pooled_over_ages(drops: Floats) -> Floats:
    """Each rating's chance of a drop, averaged over the ages at which bridges hold that rating."""
    held = ratings_from_new(drops)
    by_age = drops[age_band(np.arange(OLDEST_AGE + 1, dtype=float))]
    return (held * by_age).sum(axis=0) / np.maximum(held.sum(axis=0), np.finfo(float).tiny)
