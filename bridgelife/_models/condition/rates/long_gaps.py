"""Learning the pace from inspections many years apart.

Between them a rating may drop several times, be repaired, and drop again. The as-maintained
forecast allows for all that, so it is the likelihood: the levels of both hazards move until the
forecast from each first inspection matches the ratings found at the second.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.linalg import block_diag

from bridgelife._core.vocabulary import LOWEST_GOOD, Floats
from bridgelife._models.condition.chains.age_chain import RATINGS
from bridgelife._models.condition.rates.estimate import Estimate, HazardEstimate
from bridgelife._models.condition.rates.hazard import LEVEL_OF_RATING, LEVELS, Hazard
from bridgelife._models.condition.semi_markov import Rates, Walk

# The forecast is made for this many pairs of each first rating, spread over their ages.
_FORECAST_PAIRS = 60
# The share of ratings that the chain cannot explain, such as a number given to another bridge.
_STRAYS = 0.005
_NUDGE = 0.05
_MOST_STEPS = 20
_LARGEST_STEP = 1.0
_STEP_LENGTHS = np.array([1.0, 0.5, 0.2])
# In log likelihood. The step that gains so little leaves the levels well inside their error.
_NEGLIGIBLE_GAIN = 2.0
_LEVEL_HOLDS = np.eye(LEVELS)[LEVEL_OF_RATING]
_GOOD = np.arange(LEVELS) >= LEVEL_OF_RATING[LOWEST_GOOD]


def learn_from_long_gaps(
    estimate: Estimate, pairs: pd.DataFrame, records: pd.DataFrame, today: float
) -> Estimate:
    """``estimate`` with what ``pairs`` add. ``records`` describes the first inspection of each."""
    # The pairs show the rates of their own years, which have drifted since.
    years_back = today - (pairs["time"] + pairs["gap"] / 2).mean()
    drop, repair = (_spread_then(part, years_back) for part in (estimate.drop, estimate.repair))
    tables = _Tables(estimate.rates(), pairs, records)
    shift, uncertainty = tables.most_likely(block_diag(drop, repair))

    drops, repairs = slice(LEVELS), slice(LEVELS, None)
    return replace(
        estimate,
        drop=_updated(estimate.drop, drop, shift[drops], uncertainty[drops, drops]),
        repair=_updated(estimate.repair, repair, shift[repairs], uncertainty[repairs, repairs]),
    ).with_moves()


def _spread_then(hazard: HazardEstimate, years_back: float) -> Floats:
    """The covariance of the log hazard at each level that many years ago, before the pairs."""
    drift = hazard.posterior.drift
    drifted = years_back * (drift.shared + drift.own * np.eye(LEVELS))
    return hazard.typical @ hazard.posterior.covariance @ hazard.typical.T + drifted


def _updated(
    hazard: HazardEstimate, before: Floats, shift: Floats, after: Floats
) -> HazardEstimate:
    """Today's parameters, given the levels then: by ``shift``, from one covariance to the other."""
    posterior = hazard.posterior
    gain = np.linalg.solve(before, hazard.typical @ posterior.covariance).T
    covariance = posterior.covariance - gain @ (before - after) @ gain.T
    mean = posterior.mean + gain @ shift
    return replace(hazard, posterior=replace(posterior, mean=mean, covariance=covariance))


class _Tables:
    """Pairs by first and second level: as counted, and as forecast for a shift in the levels."""

    def __init__(self, rates: Rates, pairs: pd.DataFrame, records: pd.DataFrame) -> None:
        self._rates = rates
        self._found, self._removed = np.zeros((LEVELS, LEVELS)), np.zeros(LEVELS)
        first, second = (LEVEL_OF_RATING[pairs[column]] for column in ("rating", "to"))
        np.add.at(self._found, (first, second), pairs["weight"].where(~pairs["removed"], 0))
        np.add.at(self._removed, first, pairs["weight"].where(pairs["removed"], 0))

        chosen = _spread_over_ages(pairs)
        pairs, component = pairs.loc[chosen], rates.component
        # On a clock by which every second inspection is in year 0.
        end = pairs["time"] + pairs["gap"]
        bridges = records.loc[chosen].assign(
            **{
                "built": pairs["built"] - end,
                "inspected": -pairs["gap"],
                f"{component}_since": pairs["since"] - end,
                f"{component}_since_known": pairs["since_known"],
                f"{component}_repaired": pairs["raised"],
            }
        )
        self._bridges = rates.read(bridges)
        members = LEVEL_OF_RATING[pairs["rating"]] == np.arange(LEVELS)[:, None]
        self._averaging = members / np.maximum(members.sum(axis=1, keepdims=True), 1)

    def most_likely(self, prior: Floats) -> tuple[Floats, Floats]:
        """The shift's mode and covariance under a normal prior about zero, by Fisher scoring."""
        precision, shift = np.linalg.inv(prior), np.zeros(len(prior))
        totals = (self._found.sum(axis=1) + self._removed)[:, None]

        def log_posterior(shift: Floats, shares: Floats) -> float:
            removed = self._removed @ np.log(shares[:, _GOOD].sum(axis=1))
            return (self._found * np.log(shares)).sum() + removed - shift @ precision @ shift / 2

        shares = self._forecast(shift)
        for _ in range(_MOST_STEPS):
            nudged = [self._forecast(shift + nudge) for nudge in _NUDGE * np.eye(len(shift))]
            slopes = np.log(nudged / shares).reshape(len(shift), -1) / _NUDGE
            expected = (totals * shares).ravel()
            information = precision + (slopes * expected) @ slopes.T
            pull = slopes @ (self._counted(shares).ravel() - expected) - precision @ shift
            step = np.linalg.solve(information, pull)
            step /= max(1.0, np.abs(step).max() / _LARGEST_STEP)
            # Where the chain fits badly a full step overshoots, so take the best of a few.
            tried = [(to, self._forecast(to)) for to in shift + _STEP_LENGTHS[:, None] * step]
            before = log_posterior(shift, shares)
            shift, shares = max([(shift, shares), *tried], key=lambda at: log_posterior(*at))
            if log_posterior(shift, shares) - before < _NEGLIGIBLE_GAIN:
                break
        return shift, np.linalg.inv(information).astype(float)

    def _counted(self, shares: Floats) -> Floats:
        """A bridge that was removed counts among the good, in the forecast's proportions."""
        good = shares * _GOOD
        return self._found + self._removed[:, None] * good / good.sum(axis=1, keepdims=True)

    def _forecast(self, shift: Floats) -> Floats:
        drop, repair = map(_shifted, (self._rates.drop, self._rates.repair), np.split(shift, 2))
        walk = Walk(replace(self._rates, drop=drop, repair=repair), 1.0, True, 0, -1)
        chances = walk.run(self._bridges, 0, 1, RATINGS)[1][0].T
        return (1 - _STRAYS) * self._averaging @ chances @ _LEVEL_HOLDS + _STRAYS / LEVELS


def _shifted(hazard: Hazard, levels: Floats) -> Hazard:
    parameters = hazard.parameters.copy()
    parameters[:LEVELS] += levels
    return replace(hazard, parameters=parameters)


def _spread_over_ages(pairs: pd.DataFrame) -> "pd.Index[int]":
    """For each first rating, the labels of pairs at even steps through its gaps and ages."""
    ordered = pairs.assign(gap=pairs["gap"].round()).sort_values(["gap", "built"], kind="stable")
    chosen: list[int] = []
    for _, alike in ordered.groupby(LEVEL_OF_RATING[ordered["rating"]]):
        count, so_far = min(len(alike), _FORECAST_PAIRS), alike["weight"].cumsum().to_numpy()
        middles = (np.arange(count) + 0.5) / count * so_far[-1]
        chosen += alike.index[so_far.searchsorted(middles)].tolist()
    return pd.Index(chosen).unique()
