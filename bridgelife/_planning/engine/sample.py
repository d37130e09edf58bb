"""A weighted sample of bridges, on which the cost of a simulation stops growing with a network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import Floats, Thresholds
from bridgelife._data.classes import classify
from bridgelife._planning.engine.streams import Stream
from bridgelife._planning.stock import Positions, Stock, at_threshold, latest_ratings

# Small bridges count as this much of the mean area larger, so that none stands for too many.
_SMALL_BRIDGE_BONUS = 0.25


@dataclass(frozen=True, eq=False)
class Sample:
    """Some bridges of a stock: their ``positions`` in it, and how many bridges each stands for.

    ``parts`` holds their rows. Models are asked a part at a time, so that adding a part repeats
    none of the earlier forecasts.
    """

    parts: tuple[Stock, ...]
    positions: Positions
    weights: Floats

    @classmethod
    def whole(cls, stock: Stock) -> "Sample":
        return cls((stock,), np.arange(len(stock)), np.ones(len(stock)))

    @property
    def is_weighted(self) -> bool:
        return bool((self.weights != 1).any())

    @cached_property
    def stock(self) -> Stock:
        """The rows, with the areas that they stand for."""
        if len(self.parts) == 1 and not self.is_weighted:
            return self.parts[0]
        area = np.concatenate([part.area_m2 for part in self.parts])
        return Stock(pd.concat(part.bridges for part in self.parts), area * self.weights)


@remembered
def sample_bridges(stock: Stock, size: int, seed: int) -> Sample:
    """About ``size`` bridges, with chances in proportion to area; all of them if there are few.

    The largest stand for themselves. The rest are taken at even steps through a list in order of
    condition, so that every condition has its share.
    """
    if len(stock) <= size:
        return Sample.whole(stock)
    area = stock.area_m2
    chances = _inclusion_chances(area + _SMALL_BRIDGE_BONUS * area.mean(), size)
    deck, *structure = latest_ratings(stock.bridges)
    order = np.lexsort((area, stock.bridges["nhs"], deck, np.min(structure, axis=0), chances == 1))
    steps = np.floor(np.cumsum(chances[order]) + Stream.SAMPLE.rng(seed).random())
    chosen = order[np.diff(steps, prepend=0) > 0]
    positions = np.union1d(chosen, np.flatnonzero(chances == 1))
    return Sample((stock.take(positions),), positions, 1 / chances[positions])


@remembered
def matched_sample(
    stock: Stock, size: int, seed: int, thresholds: Thresholds, certain: tuple[int, ...] = ()
) -> Sample:
    """`sample_bridges`, weighted so that today's shares of deck area come out exact.

    The positions in ``certain`` stand for themselves. They are added after the others, whose
    futures therefore stay as they were.
    """
    sample = sample_bridges(stock, size, seed)
    if not sample.is_weighted:
        return sample
    added = np.setdiff1d(np.array(certain, dtype=np.intp), sample.positions[sample.weights == 1])
    parts = (*sample.parts, stock.take(added)) if len(added) else sample.parts
    positions = np.concatenate([sample.positions, added])
    weights = np.concatenate([sample.weights, np.ones(len(added))])

    groups = _condition_groups(stock, thresholds)
    drawn, own_groups = weights > 1, groups[positions]
    represented, total = weights * stock.area_m2[positions], np.bincount(groups, stock.area_m2)
    exact, estimated = (
        np.bincount(own_groups[rows], represented[rows], len(total)) for rows in (~drawn, drawn)
    )
    scale = np.divide(total - exact, estimated, out=np.ones(len(total)), where=estimated > 0)
    return Sample(parts, positions, weights * np.where(drawn, scale[own_groups].clip(1e-9), 1))


def _condition_groups(stock: Stock, thresholds: Thresholds) -> Positions:
    bridges = stock.bridges
    deck, *structure = at_threshold(bridges, thresholds)
    due = np.where(np.any(structure, axis=0), 2, deck)
    traits = [classify(bridges).cat.codes, stock.on_nhs, due, stock.counted_m2 > 0]
    return np.unique(np.array(traits), axis=1, return_inverse=True)[1]


def _inclusion_chances(measure: Floats, size: int) -> Floats:
    """Chances that add up to ``size``, in proportion to ``measure`` except where that passes 1."""
    descending = np.sort(measure)[::-1]
    rest = np.cumsum(descending[::-1])[::-1][:size]
    scale = (size - np.arange(size)) / rest
    certain = np.argmax(descending[:size] * scale < 1)
    return np.minimum(measure * scale[certain], 1)
