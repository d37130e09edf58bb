"""The yearly hazard of a drop, or of a repair: its terms, and how they are fitted.

log hazard = baseline[age, rating] + level[rating] + age terms + stay terms + companions + traits
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.vocabulary import LOWEST_GOOD, Floats
from bridgelife._models.condition.chains.age_chain import OLDEST_AGE, RATINGS

Indices = NDArray[np.intp]

UNKNOWN_AGE = OLDEST_AGE + 1
# Ratings of 3 and under are too rare to have a level each.
LEVEL_OF_RATING = np.maximum(np.arange(RATINGS) - 3, 0)
LEVELS = int(LEVEL_OF_RATING[-1]) + 1

# How a stay in a rating began. A rebuild is an ordinary start.
ORDINARY, RAISED, UNSEEN = range(3)
# The years in a rating at which each later phase starts. They are even because yearly tables
# repeat a rating until the next inspection, so that changes come in every other year.
PHASE_STARTS = (2, 6, 14)
PHASES = len(PHASE_STARTS) + 1

WIDEST_SURPLUS = 3.0
_AGE_KNOTS = (0, 10, 25, 50, 90)
_USUAL_AGE = 40

# Prior standard deviations of log hazard, before the scale that the data choose.
_PATTERN_SD = 0.5
_AGE_SD = 0.2
_PHASE_SD = 0.2
_UNSEEN_SD = 0.2
_RAISED_SD = 0.5
_COMPANION_SD = 0.4
_TRAIT_SD = 0.1

# A rate that drifts as a random walk has, on average over T years, a third of the variance of its
# end. That of the first few years is taken as lasting, and the later years add the rest.
LASTING_DRIFT_YEARS = 5 / 3
_STEADY_YEARS = 3
# By then a state's rates have wandered about as far as states lie apart.
_LAST_DRIFTING_YEAR = 30


# The next two serve the fit, on arrays, and the forecast's compiled loop, on single numbers.
def age_row(age: Any) -> Any:
    """The row of a table by age: whole years up to the oldest, and then unknown."""
    return np.intp(np.fmin(np.minimum(np.maximum(age, 0.0), OLDEST_AGE), UNKNOWN_AGE))


def phase(years_in_rating: Any) -> Any:
    begun = 0
    for start in PHASE_STARTS:
        begun = begun + (years_in_rating >= start)
    return begun


def drift_by(course: float, years_ahead: float) -> float:
    """What a `Hazard` on that course has been multiplied by, so long after an inspection."""
    if not course or years_ahead <= _STEADY_YEARS:
        return 1.0
    return math.exp(course * math.sqrt(min(years_ahead, _LAST_DRIFTING_YEAR) - _STEADY_YEARS))


def stay_start(
    since: Floats, known: NDArray[np.bool_], raised: NDArray[np.bool_], built: Floats
) -> Indices:
    """How each stay began. One first seen when the bridge was new began then."""
    new = since - built < PHASE_STARTS[0]
    return np.select([new, ~known, raised], [ORDINARY, UNSEEN, RAISED], ORDINARY)


@dataclass(frozen=True, eq=False)
class Terms:
    """The layout of a hazard's parameters: levels, age terms, stay terms, companions, traits.

    ``baseline`` has shape (`UNKNOWN_AGE` + 1, 10): the log hazard when every parameter is zero.
    """

    baseline: Floats
    traits: int

    @cached_property
    def by_age(self) -> Floats:
        """Shape (ages, 10, terms). The first term scales the baseline's own pattern by age."""
        ages = np.arange(OLDEST_AGE + 1)
        ramps = [np.interp(ages, knots, (-0.5, 0.5)) for knots in pairwise(_AGE_KNOTS)]
        ramps = [np.append(ramp - ramp[_USUAL_AGE], 0)[:, None] for ramp in ramps]
        # Lets age matter more at one end of the scale than at the other.
        tilt = np.sum(ramps, axis=0) * np.linspace(-0.5, 0.5, LEVELS)[LEVEL_OF_RATING]
        unknown = (np.arange(UNKNOWN_AGE + 1) == UNKNOWN_AGE)[:, None]
        pattern = self.baseline - self.baseline[UNKNOWN_AGE]
        return np.stack(np.broadcast_arrays(pattern, *ramps, tilt, unknown), axis=-1)

    @cached_property
    def by_stay(self) -> Floats:
        """Shape (3 starts, phases, 10, terms). A phase not yet observed is like the one before it.

        A stay that began unseen is older than it looks, so it counts as a phase further on. What
        else sets it apart fades, since in the end it is just one more long stay. A repair may last
        less well the lower the rating that it led to.
        """
        start, phases, rating = np.indices((UNSEEN + 1, PHASES, RATINGS))
        unseen, raised = start == UNSEEN, start == RAISED
        later = [phases + unseen >= number for number in range(1, PHASES)]
        fading = unseen * (1 - phases / (PHASES - 1))
        short_of_good = np.clip(LOWEST_GOOD - rating, 0, 2) / 2
        relapse = [raised, raised & (phases == 0), raised * short_of_good]
        return np.stack([*later, fading, *relapse], axis=-1).astype(float)

    @property
    def prior_spreads(self) -> Floats:
        return np.repeat(
            [_PATTERN_SD, _AGE_SD, _PHASE_SD, _UNSEEN_SD, _RAISED_SD, _COMPANION_SD, _TRAIT_SD],
            [1, self.by_age.shape[-1] - 1, PHASES - 1, 1, 3, 1, self.traits],
        )


@dataclass(frozen=True, eq=False)
class Hazard:
    """Fitted parameters in the layout of ``terms``, and a square root of their covariance.

    ``drift`` is the standard deviation of a year's change in log hazard. A draw picks one way in
    which the years to come go, its ``course``.
    """

    terms: Terms
    parameters: Floats
    root: Floats
    drift: float = 0.0
    course: float = 0.0

    @cached_property
    def _blocks(self) -> list[Floats]:
        sizes = [LEVELS, self.terms.by_age.shape[-1], self.terms.by_stay.shape[-1], 1]
        return np.split(self.parameters, np.cumsum(sizes))

    @cached_property
    def by_age(self) -> Floats:
        """Shape (ages, 10): the log hazard of an average bridge."""
        levels, ages = self._blocks[:2]
        return self.terms.baseline + levels[LEVEL_OF_RATING] + self.terms.by_age @ ages

    @cached_property
    def by_stay(self) -> Floats:
        """Shape (3 starts, phases, 10): what the stay so far adds to the log hazard."""
        return self.terms.by_stay @ self._blocks[2]

    @property
    def per_surplus(self) -> float:
        return float(self._blocks[3][0])

    @property
    def per_trait(self) -> Floats:
        return self._blocks[4]

    def widened(self, spread: float) -> Self:
        """With one more uncertainty, of this standard deviation, that moves every level alike."""
        shift = spread * (np.arange(len(self.parameters)) < LEVELS)
        return replace(self, root=np.column_stack([self.root, shift]))

    def draw(self, rng: np.random.Generator) -> Self:
        shift = self.root @ rng.standard_normal(self.root.shape[1])
        course = self.drift * rng.standard_normal()
        return replace(self, parameters=self.parameters + shift, course=course)
