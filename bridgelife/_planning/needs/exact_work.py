"""The exact chance of each work in each year under a threshold policy. It checks the engine.

``due`` has shape (2, components, years, bridges). It holds the chance that a component has fallen
due by each year of the plan, and then by 1, 2, ... years after a renewal.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.parallel import in_parallel
from bridgelife._core.vocabulary import COMPONENTS, Floats
from bridgelife._models.interface import renewed
from bridgelife._planning.costs.costs import DECK, REHABILITATE, REPLACE, WORKS
from bridgelife._planning.forecast.copula import alone_ended, generator, none_ended
from bridgelife._planning.forecast.deterioration import USUAL_HORIZON, Outlook
from bridgelife._planning.forecast.paced_model import PacedModel
from bridgelife._planning.stock import Positions, Stock, at_threshold, in_parts
from bridgelife._planning.treatments.thresholds import YEARS_ADDED, ThresholdPolicy

Due = NDArray[np.float32]

_BRIDGES_AT_ONCE = 1000
_WORKING_OUT = "Working out each bridge's chances"


def exact_work(stock: Stock, outlook: Outlook, policy: ThresholdPolicy, years: int) -> Floats:
    """Shape (works, years, bridges)."""
    return _exact_work(stock, outlook, policy, max(years, USUAL_HORIZON))[:, :years]


def chances_due(stock: Stock, outlook: Outlook, policy: ThresholdPolicy, years: int) -> Due:
    """``due``, put off by the policy's delay. The backlog is not."""
    due = np.zeros((2, len(COMPONENTS), years, len(stock)), np.float32)
    for model in outlook.models:
        reached = _reached(model, stock, outlook.start_year, max(years, USUAL_HORIZON))
        due[:, COMPONENTS.index(model.component)] = reached[:, :years]
    if policy.delay:
        due = np.roll(due, policy.delay, axis=2)
        due[0, :, : policy.delay] = at_threshold(stock.bridges, policy.thresholds)[:, None]
        due[1, :, : policy.delay] = 0
    return due


@remembered
def _reached(model: PacedModel, stock: Stock, start_year: int, years: int) -> Due:
    """One component's part of ``due``, with no delay."""
    reached = np.zeros((2, years, len(stock)), np.float32)
    rated = np.flatnonzero(stock.bridges[model.component].notna())
    for part in in_parts(len(rated)):
        rows = stock.bridges.iloc[rated[part]]
        both = model.reached(pd.concat([rows, renewed(rows, start_year - 1)]), start_year, years)
        reached[..., rated[part]] = np.split(both.T, 2, axis=1)
    return reached


@remembered
def _exact_work(stock: Stock, outlook: Outlook, policy: ThresholdPolicy, years: int) -> Floats:
    due = chances_due(stock, outlook, policy, years)
    return work_from_chances(due, outlook.dependence, policy.can_rehabilitate(stock.bridges))


def work_from_chances(due: Due, strength: float, rehabilitates: NDArray[np.bool_]) -> Floats:
    """Shape (works, years, bridges): the exact chance of each work in each year."""
    work = np.empty((len(WORKS), *due.shape[2:]))
    # Bridges are taken in like groups, so that components that cannot fall due cost no time.
    traits = np.vstack([due[:, :, -1].any(axis=0), rehabilitates])
    kinds = np.packbits(traits, axis=0)[0]
    groups = [np.flatnonzero(kinds == kind) for kind in np.unique(kinds)]
    runs = [at for rows in groups for at in np.array_split(rows, -(-len(rows) // _BRIDGES_AT_ONCE))]

    def fill_in(at: Positions) -> None:
        chances = due.take(at, axis=-1).astype(float)
        work[..., at] = _renewing(chances, strength, rehabilitates[at[0]]).clip(0, 1)

    in_parallel(fill_in, runs, _WORKING_OUT)
    return work


def _renewing(due: Floats, strength: float, rehabilitates: bool) -> Floats:
    """The work on the bridge that stands today, and on each one that replaces it."""
    years = due.shape[2]
    # The chance of yet another deck in each year after a new one.
    deck_ends = np.diff(due[1, 0], axis=0, prepend=0)
    more_decks = deck_ends.copy()
    for year in range(years - 1):
        more_decks[year + 1 :] += more_decks[year] * deck_ends[: years - year - 1]

    work, successor = (_one_life(chances, more_decks, strength, rehabilitates) for chances in due)
    for year in range(years - 1):
        work[:, year + 1 :] += work[REPLACE, year] * successor[:, : years - year - 1]
    return work


def _one_life(due: Floats, more_decks: Floats, strength: float, rehabilitates: bool) -> Floats:
    """Shape (works, years, bridges): the work on a bridge up to and including its replacement."""
    years, parts = due.shape[1], np.flatnonzero(due[1:].any(axis=(1, 2)))
    work = np.zeros((len(WORKS), *due.shape[1:]))
    standing = none_ended([*due[1 + parts], due[0]], strength)
    added = YEARS_ADDED[parts] if rehabilitates else 0 * parts
    for year, decked in enumerate(_first_decks(due[0], due[1 + parts], added, strength)):
        work[REHABILITATE if rehabilitates else DECK, year] += decked[0]
        work[DECK, year + 1 :] += decked[1:] * more_decks[: years - year - 1]
        standing[year:] += decked
    work[REPLACE] = -np.diff(standing, axis=0, prepend=1)
    return work


def _first_decks(
    deck: Floats, structure: Floats, added: NDArray[np.integer], strength: float
) -> Iterator[Floats]:
    """Each year's chance that the first deck comes then and the bridge stands in each later one."""
    if not deck.any():
        return
    years, held = len(deck), added.min(initial=len(deck))
    deck, structure = generator(deck, strength), generator(structure, strength)
    before = by_now = np.zeros(1)
    for year in range(years):
        # Nothing changes in the years that a rehabilitation adds, so they are worked out once.
        later = np.arange(min(year + held, years - 1), years)
        rest = [structure[part, np.maximum(later - n, year)] for part, n in enumerate(added)]
        if year:
            before = alone_ended(deck[year - 1], rest, strength) if held else by_now[1:]
        by_now = alone_ended(deck[year, None], rest, strength)
        yield (by_now - before)[np.maximum(np.arange(year, years) - later[0], 0)]
