"""What all bridges share in a trial: the network's pace, the models' parameters and prices.

Asking a model is the slow step, so it is not asked in each trial. A draw of its parameters is
taken as a change of pace that moves as many lives, and the model is asked at a few paces.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import COMPONENTS, Floats
from bridgelife._models.interface import asking_repeatedly
from bridgelife._planning.engine.sample import sample_bridges
from bridgelife._planning.engine.streams import Stream, even_normals
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.forecast.paced_model import PacedModel
from bridgelife._planning.stock import Stock

# The paces at which a model is asked, in standard deviations of their log.
PACES_ASKED = np.linspace(-2.85, 2.85, 7)
PARAMETER_DRAWS = 20

_MEASURED_BRIDGES, _MEASURED_YEARS = 300, 15
_SMALL_CHANGE = 0.05


@dataclass(frozen=True)
class Pace:
    """One component's log pace in each trial, and the standard deviation of their sum."""

    from_network: Floats
    from_parameters: Floats
    spread: float

    @property
    def asked(self) -> tuple[float, ...]:
        """The multiples of the model's pace at which it is asked."""
        return tuple(np.exp(self.spread * PACES_ASKED).tolist()) if self.spread else (1.0,)

    @property
    def scores(self) -> Floats:
        """Each trial's pace, in standard deviations."""
        return self.in_deviations(self.from_network + self.from_parameters)

    def in_deviations(self, log_pace: Floats) -> Floats:
        """Beyond the paces that are asked, the nearest of them stands in."""
        return (log_pace / (self.spread or 1)).clip(PACES_ASKED[0], PACES_ASKED[-1])


def draw_paces(outlook: Outlook, stock: Stock, trials: int, seed: int) -> tuple[Pace, ...]:
    """One for each of the outlook's models. They share the network's pace, but not parameters."""
    scores, paces = even_normals(trials), []
    for model in outlook.models:
        middle = own = 0.0
        if outlook.uncertain:
            # It hardly depends on the scenario's pace, so a new pace need not measure it again.
            as_fitted = replace(model, pace=1.0, pace_spread=0.0)
            middle, own = _parameters_as_pace(as_fitted, stock, outlook.start_year, seed)
        own_scores = Stream.PACES.rng(seed, COMPONENTS.index(model.component)).permutation(scores)
        spread = math.hypot(model.pace_spread, own)
        paces.append(Pace(model.pace_spread * scores, middle + own * own_scores, spread))
    return tuple(paces)


def price_levels(uncertainty: float, trials: int, seed: int) -> Floats:
    """Each trial's price level: lognormal, with a mean of 1 and that standard deviation."""
    spread = np.sqrt(np.log1p(uncertainty**2))
    levels = np.exp(spread * Stream.PRICES.rng(seed).permutation(even_normals(trials)))
    return levels / levels.mean()


@remembered
@asking_repeatedly()
def _parameters_as_pace(
    model: PacedModel, stock: Stock, start_year: int, seed: int
) -> tuple[float, float]:
    """The mean and spread of a log pace that stands for the uncertainty of the parameters.

    It spreads the deck area that wears out as far as they do, and leaves its mean as fitted.
    """
    sample = sample_bridges(stock, _MEASURED_BRIDGES, seed).stock
    sound = (sample.bridges[model.component] > model.threshold).to_numpy()
    if not sound.any():
        return 0.0, 0.0
    bridges, area = sample.bridges[sound], sample.area_m2[sound]

    def worn_out(tried: PacedModel, log_pace: float = 0.0) -> float:
        reached = tried.reached(bridges, start_year, _MEASURED_YEARS, pace=math.exp(log_pace))
        return float(area @ reached[:, -1])

    slope = (worn_out(model, _SMALL_CHANGE) - worn_out(model, -_SMALL_CHANGE)) / (2 * _SMALL_CHANGE)
    if slope <= 0:
        return 0.0, 0.0
    rng = Stream.PARAMETERS.rng(seed, COMPONENTS.index(model.component))
    by_draw = [worn_out(model.draw(rng)) for _ in range(PARAMETER_DRAWS)]
    spread = round(float(np.std(by_draw, ddof=1)) / slope, 9)
    raised_by = (worn_out(model, spread) + worn_out(model, -spread)) / 2 - worn_out(model)
    return -raised_by / slope, spread
