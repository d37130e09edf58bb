"""What is known of a state's rates before its own history is read."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from bridgelife._core.vocabulary import Floats
from bridgelife._models.condition.chains.age_chain import OLDEST_AGE, RATINGS, pooled_over_ages
from bridgelife._models.condition.chains.markov import BORROWED_PACE_SPREAD
from bridgelife._models.condition.rates.hazard import LEVELS, UNKNOWN_AGE, Terms
from bridgelife._models.condition.rates.moves import Moves
from bridgelife._models.condition.rates.regression import EFFECT_SCALES, Prior
from bridgelife._models.published.national import BANDS, age_band, national_drops

# Past age 96 the national tables rest on few bridges, and jump about.
_LAST_TRUSTED_BAND = 15
# Lets the data show drops where the tables have none, as for scour ratings above 5.
_LEAST_DROP_CHANCE = 0.001
# An assumption that any evidence soon outweighs: the yearly hazard of a repair at ratings 0 to 9.
_ASSUMED_REPAIRS = (0.1, 0.1, 0.1, 0.1, 0.07, 0.025, 0.01, 0.004, 0.002, 0.002)


@dataclass(frozen=True, eq=False)
class StartingHazard:
    """A normal prior on a hazard's parameters.

    ``levels`` and ``effects`` are its mean, with none for traits. From state to state, ``shared``
    is the standard deviation of all levels together and ``each`` that of one alone.
    """

    baseline: Floats
    levels: Floats
    effects: Floats
    shared: float
    each: float
    scales: tuple[float, ...] = EFFECT_SCALES

    def mean(self, terms: Terms) -> Floats:
        return np.concatenate([self.levels, self.effects, np.zeros(terms.traits)])

    def prior(self, terms: Terms) -> Prior:
        """States are known to differ in how age matters, so the data do not scale that down."""
        ages = terms.by_age.shape[-1]
        return Prior(LEVELS, self.shared, self.each, terms.prior_spreads, self.scales, ages)


@dataclass(frozen=True, eq=False)
class StartingRates:
    """``states`` names the histories that they were learned from, if any."""

    component: str
    drop: StartingHazard
    repair: StartingHazard
    moves: Moves
    states: tuple[str, ...] = ()


@cache
def national_rates(component: str) -> StartingRates:
    """The national tables, with assumed repairs: the start where nothing has been learned."""
    table = national_drops(component)[np.minimum(np.arange(BANDS), _LAST_TRUSTED_BAND)]
    by_age = np.vstack([table[age_band(np.arange(OLDEST_AGE + 1.0))], pooled_over_ages(table)])
    drops = np.log(-np.log1p(-np.maximum(by_age, _LEAST_DROP_CHANCE)))
    repairs = np.broadcast_to(np.log(_ASSUMED_REPAIRS), (UNKNOWN_AGE + 1, RATINGS))
    levels, effects = np.zeros(LEVELS), np.zeros(len(Terms(drops, 0).prior_spreads))
    return StartingRates(
        component,
        StartingHazard(drops, levels, effects, BORROWED_PACE_SPREAD, 0.4),
        StartingHazard(repairs, levels, effects, 0.7, 0.7),
        Moves.assumed(),
    )
