"""Survival curves that assume no distribution: Kaplan-Meier, Turnbull and current status.

Each is a table of ``age``, ``survival`` and its pointwise 95% band, ``low`` and ``high``.
"""

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike, NDArray
from scipy import special

from bridgelife._core.vocabulary import Floats
from bridgelife._models.lifetime.estimation.fit import Z95
from bridgelife._models.lifetime.estimation.sample import Sample

_MOST_ROUNDS = 20_000
_TOLERANCE = 1e-7
_ALMOST_ONE = 1 - 1e-12
# The 95% point of the likelihood ratio for a monotone function (Banerjee and Wellner, 2005).
_MONOTONE_LIKELIHOOD_RATIO = 2.27
_TRIAL_SHARES = np.linspace(0, 1, 501)


def kaplan_meier(age: ArrayLike, ended: ArrayLike, entry: ArrayLike = 0.0) -> pd.DataFrame:
    """The product-limit curve at each age of ending, with Greenwood's log-log band."""
    ages = np.asarray(age, dtype=float)
    return turnbull(Sample.of(ages, np.where(ended, ages, np.inf), entry)).drop(columns="since")


def turnbull(sample: Sample) -> pd.DataFrame:
    """The most likely curve for interval-censored lives with late entry.

    A row is a step down that happens somewhere after ``since`` and by ``age``. The band is
    Greenwood's on the expected endings, so it is too narrow if intervals are long against lives.
    """
    ages = np.unique([sample.entry, sample.lower, sample.upper])
    # Three places an age: just before it, at it, and just after it.
    entry, lower, upper = (
        3 * np.searchsorted(ages, a) + 1 for a in (sample.entry, sample.lower, sample.upper)
    )
    opens = np.where(lower == upper, lower - 1, lower + 1)
    left, right = _innermost(opens, np.concatenate([upper, entry]))
    first = np.searchsorted(left, opens)
    last = np.searchsorted(right, upper, side="right")
    # Those that surely outlast each step, or are about to be shared out over their own steps.
    watched = np.cumsum(
        np.bincount(np.searchsorted(left, entry), minlength=len(left) + 1)
        - np.bincount(first[~sample.ended], minlength=len(left) + 1)
    )[:-1]
    endings = _share_endings(first[sample.ended], last[sample.ended], watched)
    steps = _product_limit(endings, _at_risk(watched, endings))
    table = pd.DataFrame({"since": ages[left // 3], "age": ages[right // 3], **steps})
    return table[endings > 0].reset_index(drop=True)


def _innermost(opens: NDArray[np.intp], closes: NDArray[np.intp]) -> tuple[NDArray[np.intp], ...]:
    """The only places that can hold probability: an opening followed at once by a closing.

    An entry age closes one too (Frydman, 1994).
    """
    places = np.union1d(opens, closes)
    closing = places % 3 == 1
    at = np.flatnonzero(~closing[:-1] & closing[1:])
    return places[at], places[at + 1]


def _at_risk(watched: Floats, endings: Floats) -> Floats:
    return np.maximum(watched - (np.cumsum(endings) - endings), endings)


def _share_endings(first: NDArray[np.intp], last: NDArray[np.intp], watched: Floats) -> Floats:
    """The expected endings at each step, by EM on the hazards, which needs no unseen lives."""
    (first, last), lives = np.unique([first, last], axis=1, return_counts=True)
    interval = np.repeat(np.arange(len(first)), last - first)
    step = first[interval] + np.arange(len(interval)) - np.searchsorted(interval, interval)
    chance: Floats = np.ones(len(step))
    endings: Floats = np.zeros(len(watched))
    for _ in range(_MOST_ROUNDS):
        share = chance * (lives / np.bincount(interval, chance, len(first)))[interval]
        before, endings = endings, np.bincount(step, share, len(watched)).astype(float)
        at_risk = np.maximum(_at_risk(watched, endings), _TOLERANCE)
        if np.all(np.abs(endings - before) < _TOLERANCE * at_risk):
            break
        hazard = np.minimum(endings / at_risk, _ALMOST_ONE)
        log_lasting = np.concatenate([[0], np.cumsum(np.log1p(-hazard))])
        chance = hazard[step] * np.exp(log_lasting[step] - log_lasting[first][interval])
    return endings


def _product_limit(endings: Floats, at_risk: Floats) -> dict[str, Floats]:
    with np.errstate(divide="ignore", invalid="ignore"):
        hazard = np.where(endings > 0, endings / at_risk, 0.0)
        survival = np.cumprod(1 - hazard)
        variance = np.cumsum(np.where(endings > 0, hazard / (at_risk - endings), 0.0))
        # On the log-log scale a fraction of an ending would open the band to everything.
        variance *= np.minimum(np.cumsum(endings), 1)
        widen = np.exp(np.clip(Z95 * np.sqrt(variance) / -np.log(survival), 0, 30))
    widen = np.nan_to_num(widen, nan=1.0)
    return {"survival": survival, "low": survival**widen, "high": survival ** (1 / widen)}


def current_status_curve(age: ArrayLike, ended: ArrayLike) -> pd.DataFrame:
    """The share not yet ended at each age seen, never rising, for lives that were seen once.

    The band inverts the likelihood ratio test, to the nearest 0.002.
    """
    ages, position, seen = np.unique(np.asarray(age), return_inverse=True, return_counts=True)
    share = np.bincount(position, ~np.asarray(ended, dtype=bool)) / seen

    def falling(part: slice) -> Floats:
        return scipy.optimize.isotonic_regression(
            share[part], weights=seen[part], increasing=False
        ).x

    def log_likelihood(survival: Floats) -> Floats:
        return (special.xlogy(share, survival) + special.xlog1py(1 - share, -survival)) @ seen

    best, trials = falling(slice(None)), _TRIAL_SHARES[:, None]
    band = np.column_stack([best, best])
    for i in range(len(ages)):
        younger = np.maximum(falling(slice(i)), trials)
        older = np.minimum(falling(slice(i + 1, None)), trials)
        ratio = 2 * (log_likelihood(best) - log_likelihood(np.hstack([younger, trials, older])))
        accepted = np.append(_TRIAL_SHARES[ratio <= _MONOTONE_LIKELIHOOD_RATIO], best[i])
        band[i] = accepted.min(), accepted.max()
    return pd.DataFrame({"age": ages, "survival": best, "low": band[:, 0], "high": band[:, 1]})
