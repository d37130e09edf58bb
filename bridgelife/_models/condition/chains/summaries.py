"""Markov/Weibull and Markov/Beta: a chain's life curve summed up by a distribution.

Each has the chain's median and, given that, the least squared error (NCHRP Report 713, 3.3.1).
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import scipy
from scipy.special import betainc, btdtrib, gamma

from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.vocabulary import Floats, item_name
from bridgelife._data.network import Network
from bridgelife._models.condition.chains.age_chain import (
    OLDEST_AGE,
    RATINGS,
    AgeChain,
    new_rating,
    refuse_repairs,
)
from bridgelife._models.condition.chains.life_table import median_years, typical_bridges
from bridgelife._models.condition.chains.markov import fit_markov, stand_in
from bridgelife._models.interface import Basis, LifeModel
from bridgelife._models.published.national import BANDS, MIDDLE_AGES, age_band

_LONGEST_LIFE = 300
# A Beta ends in the year by which the chain has this chance of having reached the threshold.
_BETA_END = 0.999
_BETA_SHAPES = np.geomspace(0.5, 12, 40)
_BETA_POINTS = np.linspace(0, 1, 41)[1:-1]


@dataclass(frozen=True)
class Weibull:
    """Life from new: S(t) = exp(−(t / scale) ** shape), with t and the scale in years."""

    scale: float
    shape: float

    def ended(self, _rating: Floats, age: Floats, years: Floats) -> Floats:
        """The chance of ending within ``years``, having lasted to ``age``. Ratings play no part."""
        known = np.nan_to_num(age).clip(0)[:, None]
        hazard = ((known + years) / self.scale) ** self.shape - (known / self.scale) ** self.shape
        # Over all ages in a steady stock, the hazard is one over the mean life.
        pooled = years / (self.scale * gamma(1 + 1 / self.shape))
        return -np.expm1(-np.where(np.isnan(age)[:, None], pooled, hazard))


@dataclass(frozen=True, eq=False)
class Betas:
    """Remaining life in each age band (unknown last) and rating: a Beta from 0 to ``longest``.

    ``a``, ``b`` and ``longest`` have shape (bands + 1, 10).
    """

    a: Floats
    b: Floats
    longest: Floats

    @cached_property
    def _yearly(self) -> Floats:
        share = np.minimum(np.arange(_LONGEST_LIFE + 2) / self.longest[..., None], 1)
        return betainc(self.a[..., None], self.b[..., None], share)

    def ended(self, rating: Floats, age: Floats, years: Floats) -> Floats:
        band = np.where(np.isnan(age), BANDS, age_band(np.nan_to_num(age)))[:, None]
        part, whole = np.modf(np.minimum(years, _LONGEST_LIFE))
        before, after = (
            self._yearly[band, rating.astype(int)[:, None], whole.astype(int) + step]
            for step in (0, 1)
        )
        return before + part * (after - before)


@dataclass(frozen=True, eq=False)
class ChainSummary:
    """A `LifeModel` whose uncertainty is one factor on time, with this log standard ``error``."""

    component: str
    threshold: int
    basis: Basis
    inputs: tuple[str, ...]
    pace_spread: float
    curves: Weibull | Betas
    error: float
    speed: float = 1.0
    can_maintain: bool = field(default=False, init=False)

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
        rating, built, inspected = (
            bridges[column].to_numpy(dtype=float)
            for column in (self.component, "built", "inspected")
        )
        elapsed = (start_year + np.arange(years) - inspected[:, None]).clip(0)
        ended = self.curves.ended(rating, inspected - built, pace * self.speed * elapsed)
        return np.where((rating <= self.threshold)[:, None], 1.0, ended)

    def draw(self, rng: np.random.Generator) -> Self:
        return replace(self, speed=self.speed * rng.lognormal(0, self.error))


def fit_markov_weibull(network: Network, component: str, threshold: int) -> ChainSummary:
    """The Weibull of the agency's chain from new, or of the national one, applied by age alone."""
    chain = _chain(network, component, threshold)
    return _summary(chain, "Weibull", ("built",), weibull_summary(chain, new_rating(chain.drops)))


def fit_markov_beta(network: Network, component: str, threshold: int) -> ChainSummary:
    """A Beta of the chain's remaining life for every age band and rating."""
    chain = _chain(network, component, threshold)
    return _summary(chain, "Beta", chain.inputs, beta_summaries(chain))


def weibull_summary(model: LifeModel, new: int = RATINGS - 1) -> Weibull:
    """The Weibull for a component that starts at rating ``new``, over the first 120 years."""
    curves, (median,) = _life_curves(model, np.zeros(1), np.array([new]))
    ages = np.arange(OLDEST_AGE + 1)

    def misfit(shape: float) -> float:
        return float(((1 - 0.5 ** ((ages / median) ** shape) - curves[0, ages]) ** 2).sum())

    shape = scipy.optimize.minimize_scalar(misfit, bounds=(0.3, 20)).x
    return Weibull(float(median / np.log(2) ** (1 / shape)), float(shape))


def beta_summaries(model: LifeModel) -> Betas:
    """The Betas. Those of ratings at or below the threshold are placeholders that end at once."""
    above = np.arange(model.threshold + 1, RATINGS)
    ages, ratings = np.meshgrid(np.append(MIDDLE_AGES, np.nan), above, indexing="ij")
    curves, medians = _life_curves(model, ages.ravel(), ratings.ravel())
    fitted = np.ones((3, BANDS + 1, RATINGS))
    fitted[:, :, above] = np.transpose(list(map(_beta, curves, medians))).reshape(3, *ages.shape)
    return Betas(*fitted)


def _beta(curve: Floats, median: float) -> tuple[float, float, float]:
    longest = max((curve < _BETA_END).sum(), median + 1)
    b = btdtrib(_BETA_SHAPES, 0.5, median / longest)
    target = np.interp(_BETA_POINTS * longest, np.arange(len(curve)), curve)
    errors = betainc(_BETA_SHAPES[:, None], b[:, None], _BETA_POINTS) - target
    best = (errors**2).sum(axis=1).argmin()
    return _BETA_SHAPES[best], b[best], longest


def _life_curves(model: LifeModel, ages: Floats, ratings: Floats) -> tuple[Floats, Floats]:
    """For each age and rating, the chance of having ended 0, 1, 2... years on, and the median."""
    curves = model.reached(typical_bridges(model, ages, ratings), 0, _LONGEST_LIFE + 1)
    medians = median_years(curves)
    if not (medians > 0).all():
        raise NotEnoughDataError(
            f"The {item_name(model.component)} ratings give no median life to rating "
            f"{model.threshold} within {_LONGEST_LIFE} years, so no curve can be matched to it. "
            "Choose another model or threshold."
        )
    return curves, medians


def _chain(network: Network, component: str, threshold: int) -> AgeChain:
    try:
        return fit_markov(network, component, threshold)
    except NotEnoughDataError as reason:
        return stand_in(network, component, threshold, "Markov chain", reason)


def _summary(
    chain: AgeChain, name: str, inputs: tuple[str, ...], curves: Weibull | Betas
) -> ChainSummary:
    basis = replace(chain.basis, statement=f"A {name} summary of this: {chain.basis.statement}")
    # A rate is as sure as the count behind it, and the last step down matters most.
    last_step = chain.threshold + 1
    drops = np.inf if chain.pairs is None else chain.pairs[:, last_step] @ chain.drops[:, last_step]
    error = max(float(drops), 1.0) ** -0.5
    return ChainSummary(
        chain.component, chain.threshold, basis, inputs, chain.pace_spread, curves, error
    )
