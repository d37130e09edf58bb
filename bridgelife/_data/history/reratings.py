"""Editions in which a state's whole stock was rated anew, as after a change of practice."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.vocabulary import BEST_RATING, Floats
from bridgelife._data.history.inspections import after_long_gap

# A re-rating moves ratings this many times faster than the state's busiest other edition did.
_TIMES_THE_USUAL = 2.5
# The least that counts as usual, in moves a year: with other editions to go by, and without.
# Massachusetts' busiest year had 0.08 drops a rating, and West Virginia averaged 0.11.
_LEAST_USUAL, _LEAST_USUAL_ALONE = 0.08, 0.12
# Fewer moves than these may be luck, or a few special inspections.
_FEWEST_MOVED, _LEAST_SHARE_OF_STOCK = 20, 0.1


def rerated(seen: pd.DataFrame, states: "pd.Series[str]") -> NDArray[np.bool_]:
    """Which of these inspections belong to an edition that moved too many ratings one way.

    ``seen`` is from `find_inspections`, and ``states`` gives each bridge's. Across a long gap a
    re-rating cannot be told from wear, so none is found there.
    """
    paired = ~seen["change"].isin(["first", "rebuild"]).to_numpy() & ~after_long_gap(seen)
    if paired.sum() < _FEWEST_MOVED:
        return np.zeros(len(seen), bool)
    state = pd.factorize(states)[0][states.index.get_indexer(pd.Index(seen["bridge"]))]
    year, rating, time = (seen[name].to_numpy() for name in ("year", "rating", "time"))
    step, gap = np.diff(rating, prepend=0), np.diff(time, prepend=0)
    # A new bridge leaves the best rating within a few years anyway.
    counted = paired & (rating - step < BEST_RATING)

    found = np.zeros(len(seen), bool)
    for code in np.unique(state[counted]):
        rows = np.flatnonzero(counted & (state == code))
        for edition in _outlying_years(year[rows], gap[rows], step[rows]):
            found |= (state == code) & (year == edition)
    return found & paired


def _outlying_years(year: np.ndarray, gap: Floats, step: np.ndarray) -> list[int]:
    """From one state's pairs of inspections: each one's edition, its years, and its change."""
    years, edition, pairs = np.unique(year, return_inverse=True, return_counts=True)
    mean_gap = np.maximum(np.bincount(edition, gap) / pairs, 1)
    moved = np.column_stack([np.bincount(edition, step < 0), np.bincount(edition, step > 0)])
    rates = -np.log1p(-moved / (pairs[:, None] + 1)) / mean_gap[:, None]
    many = moved >= max(_FEWEST_MOVED, _LEAST_SHARE_OF_STOCK * pairs.max())

    outlying = []
    for place, own_year in enumerate(years):
        # With inspections every other year, one re-rating takes two editions.
        others = np.abs(years - own_year) > 1
        least = _LEAST_USUAL if others.any() else _LEAST_USUAL_ALONE
        usual = np.where(many[others], rates[others], 0).max(axis=0, initial=least)
        if (many[place] & (rates[place] > _TIMES_THE_USUAL * usual)).any():
            outlying.append(int(own_year))
    return outlying
