"""Editions in which a state's whole stock was rated anew, as after a change of practice."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.vocabulary import BEST_RATING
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
    state = pd.Series(pd.factorize(states)[0], states.index).reindex(seen["bridge"]).to_numpy()
    step, year = seen["rating"].diff(), seen["year"].to_numpy()
    pairs = pd.DataFrame(
        {"state": state, "year": year, "gap": seen["time"].diff(), "down": step < 0, "up": step > 0}
    )
    # A new bridge leaves the best rating within a few years anyway.
    editions = pairs[paired & (seen["rating"] - step < BEST_RATING)].groupby(["state", "year"])
    totals = editions.sum().assign(pairs=editions.size())

    found = np.zeros(len(seen), bool)
    for code, of_state in totals.groupby("state"):
        for edition in _outlying_years(of_state.droplevel("state")):
            found |= (state == code) & (year == edition)
    return found & paired


def _outlying_years(totals: pd.DataFrame) -> list[int]:
    """Among one state's editions: each one's ``pairs``, their total ``gap``, and their moves."""
    years, pairs = totals.index.to_numpy(), totals["pairs"].to_numpy()
    mean_gap = np.maximum(totals["gap"].to_numpy() / pairs, 1)
    moved = totals[["down", "up"]].to_numpy()
    rates = -np.log1p(-moved / (pairs[:, None] + 1)) / mean_gap[:, None]
    many = moved >= max(_FEWEST_MOVED, _LEAST_SHARE_OF_STOCK * pairs.max())

    outlying = []
    for place, year in enumerate(years):
        # With inspections every other year, one re-rating takes two editions.
        others = np.abs(years - year) > 1
        least = _LEAST_USUAL if others.any() else _LEAST_USUAL_ALONE
        usual = np.where(many[others], rates[others], 0).max(axis=0, initial=least)
        if (many[place] & (rates[place] > _TIMES_THE_USUAL * usual)).any():
            outlying.append(int(year))
    return outlying
