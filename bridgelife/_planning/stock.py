"""The bridges that a plan is for."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, Floats, Thresholds
from bridgelife._data.network import Filters, Network
from bridgelife._planning.costs.pricing import deck_areas

# Stands for a component that a bridge lacks. It is never the lowest rating, nor at a threshold.
UNRATED = BEST_RATING + 1
_BRIDGES_AT_ONCE = 4096

Ratings = NDArray[np.int8]
Positions = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Stock:
    """Rows of `Network.inventory` that have a rating. Unlike a table, it can key a cache.

    ``area_m2`` has a stand-in wherever an area is missing, and is 1 throughout if all are.
    """

    bridges: pd.DataFrame
    area_m2: Floats
    notes: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.bridges)

    @cached_property
    def on_nhs(self) -> NDArray[np.bool_]:
        return (self.bridges["nhs"] == 1).to_numpy()

    @cached_property
    def counted_m2(self) -> Floats:
        """The areas that shares of deck area count: as in the summary, only the recorded ones."""
        recorded = self.bridges["deck_area_m2"].notna().to_numpy()
        return self.area_m2 * recorded if recorded.any() else self.area_m2

    def take(self, positions: Positions | slice) -> "Stock":
        return Stock(self.bridges.iloc[positions], self.area_m2[positions])


@remembered
def stock_of(network: Network, filters: Filters) -> Stock:
    """Today's bridges that match the filters and have a rating to forecast from."""
    inventory = network.select(filters).inventory
    if inventory.empty:
        remedy = "Loosen the filters." if filters else "Import a file first."
        raise NotEnoughDataError(f"No bridges match. {remedy}")
    has_rating = inventory[list(COMPONENTS)].notna().any(axis="columns")
    if not has_rating.any():
        raise NotEnoughDataError(
            "None of these bridges has a deck, superstructure, substructure or culvert rating. "
            "Import records that have one."
        )
    unrated = int((~has_rating).sum())
    bridges = inventory[has_rating] if unrated else inventory
    area = deck_areas(network.inventory, bridges)
    notes = (f"Bridges with no rating ({unrated:,}) are left out.",) if unrated else ()
    return Stock(bridges, np.ones(len(bridges)) if area is None else area, notes)


def latest_ratings(bridges: pd.DataFrame) -> Ratings:
    """Shape (components, bridges)."""
    return np.array([bridges[c].fillna(UNRATED) for c in COMPONENTS], dtype=np.int8)


def at_threshold(bridges: pd.DataFrame, thresholds: Thresholds) -> NDArray[np.bool_]:
    """Shape (components, bridges): whether the latest rating is at or below the threshold."""
    return np.array([bridges[c].to_numpy() <= thresholds[c] for c in COMPONENTS])


@remembered
def parts_of(stock: Stock) -> tuple[tuple[Positions, Stock], ...]:
    """Runs of a few thousand bridges, which bound the memory that a forecast needs."""
    return tuple((np.arange(len(stock))[rows], stock.take(rows)) for rows in in_parts(len(stock)))


def in_parts(count: int) -> Iterator[slice]:
    for start in range(0, count, _BRIDGES_AT_ONCE):
        yield slice(start, start + _BRIDGES_AT_ONCE)
