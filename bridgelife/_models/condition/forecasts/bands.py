"""What a band on a network total needs: the uncertainty that bridges share, tried on a sample."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
import scipy
from scipy.special import ndtri

from bridgelife._core.vocabulary import Floats
from bridgelife._models.condition.clock import Rows
from bridgelife._models.interface import LifeModel

Model = TypeVar("Model", bound=LifeModel)

BAND = (0.05, 0.95)

_PACES_TRIED = np.linspace(-2.5, 2.5, 5)
_PACE_QUANTILES = ndtri((np.arange(50) + 0.5) / 50)
_PARAMETER_DRAWS = 20


def shared_shifts(
    models: Sequence[Model],
    measure: Callable[[Sequence[tuple[Model, float]]], Floats],
    rng: np.random.Generator,
) -> Floats:
    """Equally likely changes in ``measure``, one a row, from the pace and the parameters.

    ``measure`` takes each model with its pace. The two causes are tried apart and added in every
    combination, so a few dozen forecasts give a steady band. All models share one pace score.
    """
    paced = [
        measure([(model, float(np.exp(score * model.pace_spread))) for model in models])
        for score in _PACES_TRIED
    ]
    centre = paced[len(paced) // 2]
    spline = scipy.interpolate.make_interp_spline(_PACES_TRIED, np.array(paced) - centre, k=2)
    by_pace = spline(_PACE_QUANTILES)
    drawn = np.array(
        [measure([(model.draw(rng), 1.0) for model in models]) for _ in range(_PARAMETER_DRAWS)]
    )
    by_parameters = drawn - drawn.mean(axis=0)
    mirrored = np.concatenate([by_parameters, -by_parameters])
    return (by_pace[:, None] + mirrored).reshape(-1, *centre.shape)


def with_luck(
    expected: float, variance: float, factors: Floats, rng: np.random.Generator
) -> Floats:
    """A total of sizes in each world, whose mean and variance ``factors`` multiply.

    A gamma distribution has the skew that a few large bridges give it, and is never negative.
    """
    if not (expected > 0 and variance > 0):
        return expected * factors
    return rng.gamma(factors * expected**2 / variance, variance / expected)


def sample_by_size(sizes: Floats, count: int, rng: np.random.Generator) -> tuple[Rows, Floats]:
    """At most about ``count`` rows, favoring the large, and how many rows each stands for."""
    if len(sizes) <= count:
        return np.arange(len(sizes)), np.ones(len(sizes))
    relative = sizes / sizes.mean() if sizes.any() else np.ones(len(sizes))
    chance = np.minimum(count / len(sizes) * (1 + relative) / 2, 1)
    rows = np.flatnonzero(np.diff(np.floor(np.cumsum(np.append(rng.random(), chance)))))
    return rows, 1 / chance[rows]
