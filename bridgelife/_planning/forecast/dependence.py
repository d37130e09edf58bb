"""How strongly a bridge's components wear out together, once today's ratings are known."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
import scipy

from bridgelife._core.vocabulary import Floats, Thresholds
from bridgelife._data.history.tallies import first_and_lowest
from bridgelife._data.network import Network, history_of, kept
from bridgelife._planning.forecast.copula import both_ended

PUBLISHED_STRENGTH = 3.758
# About what the Massachusetts history of 2006-2016 gives.
ASSUMED_STRENGTH = 0.3

_PARTS = ["deck", "superstructure", "substructure"]
_WINDOW_YEARS = 10
_FEWEST_ENDINGS = 50
_WEAKEST, _STRONGEST = 0.01, 8.0


@dataclass(frozen=True)
class Dependence:
    """The strength of a Clayton copula, and a sentence on where it comes from."""

    strength: float
    statement: str


def choose_dependence(network: Network, source: str, thresholds: Thresholds) -> Dependence:
    if source == "none":
        return Dependence(0.0, "A bridge's components are taken to wear out independently.")
    if source == "published":
        return Dependence(
            PUBLISHED_STRENGTH,
            f"Components wear out together with the published strength of {PUBLISHED_STRENGTH} "
            "(NCHRP Report 713), which overstates it once today's ratings are known.",
        )
    return estimate_dependence(network, thresholds)


def estimate_dependence(network: Network, thresholds: Thresholds) -> Dependence:
    """The strength that explains how often two components both ended in the last ten years.

    Each component's own chance is the share that ended among its state's with its starting rating.
    """
    return _dependence_at(network, *(thresholds[part] for part in _PARTS))


@kept
def _dependence_at(network: Network, *ratings: int) -> Dependence:
    thresholds = dict(zip(_PARTS, ratings, strict=True))
    start, lowest = _dependence_window(network)
    ended = lowest <= pd.Series(thresholds)
    state = network.details.loc[start.index, "state"]
    chances, together, endings = [], 0, 0
    for pair in combinations(_PARTS, 2):
        at_risk = np.logical_and.reduce([start[part] > thresholds[part] for part in pair])
        outcomes = ended.loc[at_risk, list(pair)]
        # States wear at different rates, which would otherwise pass for dependence.
        peers = {part: [state[at_risk], start.loc[at_risk, part]] for part in pair}
        chances.append([outcomes[part].groupby(peers[part]).transform("mean") for part in pair])
        together += int(outcomes.all(axis="columns").sum())
        endings += int(outcomes.sum().min())
    if endings < _FEWEST_ENDINGS:
        return Dependence(
            ASSUMED_STRENGTH,
            "Too few lives have ended to show how components wear out together, so a mild "
            f"strength of {ASSUMED_STRENGTH} is assumed.",
        )
    first, second = (np.concatenate(side, dtype=float) for side in zip(*chances, strict=True))
    strength = _matching_strength(first, second, together)
    return Dependence(
        strength,
        f"Components wear out together with a strength of {strength:.2f} (0 is independence), "
        f"from {together:,} cases in which two ended on one bridge.",
    )


@kept
def _dependence_window(network: Network) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each bridge's first and lowest ratings in the last ten years of editions."""
    since = max(network.years, default=0) - _WINDOW_YEARS
    seen = first_and_lowest(history_of(network), _PARTS, since)
    # A bridge seen only briefly has had less time to wear out, which would pass for dependence.
    followed = seen[seen["editions"] >= 0.8 * seen["editions"].median()]
    first, lowest = (
        followed[[f"{kind}_{part}" for part in _PARTS]].set_axis(_PARTS, axis="columns")
        for kind in ("first", "min")
    )
    return first, lowest


def _matching_strength(first: Floats, second: Floats, together: int) -> float:
    def excess(strength: float) -> float:
        return float(both_ended(first, second, strength).sum()) - together

    if excess(_WEAKEST) >= 0:
        return 0.0
    if excess(_STRONGEST) <= 0:
        return _STRONGEST
    return float(scipy.optimize.brentq(excess, _WEAKEST, _STRONGEST))
