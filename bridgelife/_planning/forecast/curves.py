"""A component's chances of having fallen below each rating, as the engine reads them.

`Curves` have shape (years, paces, 10, curves). The entry [t, p, r, c] is the chance, along curve c
at pace p, of being rated under r in year t. The engine reads them a year at a time, for one bridge
after another, and in this order those entries lie together in memory.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.progress import checkpoint
from bridgelife._models.interface import asking_repeatedly, renewed, repaired
from bridgelife._planning.forecast.paced_model import LEVELS, PacedModel
from bridgelife._planning.stock import Stock

Curves = NDArray[np.float32]
# `Curves` as the engine holds them, in half the memory: each chance as a count out of `TICKETS`.
Lots = NDArray[np.uint16]
TICKETS = 2**16

_TYPICAL_BRIDGES = 40
# Repairs are seldom made on components that are rated higher.
_HIGHEST_REPAIRED = 6


@dataclass(frozen=True)
class Question:
    """What is asked of a model.

    Attributes
    ----------
    paces
        Multiples of the model's pace, each of which gets a curve.
    every_rating
        If not, a component keeps its rating until it falls straight to its threshold. That is all
        that an age-only model can say, and is quicker to ask of any other.
    maintained
        Whether repairs go on as the model has seen them.
    """

    model: PacedModel
    start_year: int
    years: int
    paces: tuple[float, ...] = (1.0,)
    every_rating: bool = True
    maintained: bool = False

    @asking_repeatedly()
    def ask(self, bridges: pd.DataFrame, faster: float = 1.0) -> Curves:
        """A curve for each bridge."""
        curves = np.zeros((self.years, len(self.paces), LEVELS, len(bridges)), np.float32)
        when = (bridges, self.start_year, self.years)
        for place, pace in enumerate(self.paces):
            checkpoint()
            under = curves[:, place]
            if self.every_rating:
                ratings = self.model.ratings(*when, pace=faster * pace, maintained=self.maintained)
                under[:, 1:] = ratings.transpose(1, 2, 0)[:, :-1]
                for rating in range(2, LEVELS):
                    under[:, rating] += under[:, rating - 1]
            else:
                reached = self.model.reached(*when, pace=faster * pace)
                under[:, self.model.threshold + 1 :] = reached.T[:, None]
        return curves


@remembered
def present_curves(question: Question, stock: Stock) -> Lots:
    """For each rated bridge, from its latest inspection."""
    return in_lots(question.ask(_rated(stock, question.model.component)))


@remembered
def new_curves(question: Question, stock: Stock) -> Lots:
    """For each rated bridge made new, in the years after that."""
    made_new = _all_new(stock, question.start_year - 1)
    return in_lots(question.ask(_rated(made_new, question.model.component)))


@remembered
def typical_curves(question: Question, stock: Stock, ratings: tuple[int, ...]) -> Curves:
    """For each rating, the mean curve just after falling to it."""
    component = question.model.component
    rows = _just_arrived(stock, component, question.start_year - 1, ratings, like=ratings)
    return _means(question.ask(rows.assign(**{f"{component}_repaired": False})), len(ratings))


@remembered
def repaired_curves(
    question: Question, stock: Stock, ratings: tuple[int, ...], relapse: float
) -> Curves:
    """The same just after a repair to each rating.

    A model that has not measured how soon repairs give way runs ``relapse`` times as fast.
    """
    before = tuple(min(rating - 1, _HIGHEST_REPAIRED) for rating in ratings)
    rows = _just_arrived(stock, question.model.component, question.start_year - 1, ratings, before)
    faster = 1.0 if knows_relapse(question.model) else relapse
    return _means(question.ask(rows, faster), len(ratings))


def in_lots(chances: Curves) -> Lots:
    lots = chances * TICKETS
    lots += 0.5
    return np.minimum(lots, TICKETS - 1, out=lots).astype(np.uint16)


def knows_relapse(model: PacedModel) -> bool:
    return f"{model.component}_repaired" in model.inputs


@remembered
def _rated(stock: Stock, component: str) -> pd.DataFrame:
    return stock.bridges[stock.bridges[component].notna()]


@remembered
def _all_new(stock: Stock, year: int) -> Stock:
    return Stock(renewed(stock.bridges, year), stock.area_m2)


def _means(curves: Curves, runs: int) -> Curves:
    """The mean of each of so many equal runs of curves."""
    return curves.reshape(*curves.shape[:-1], runs, -1).mean(axis=-1)


@remembered
def _just_arrived(
    stock: Stock, component: str, year: int, ratings: tuple[int, ...], like: tuple[int, ...]
) -> pd.DataFrame:
    """For each rating in turn, as many rows that reached it by a repair in that year.

    They are the bridges whose own rating is nearest to ``like``, so that their ages suit it.
    """
    rated = np.flatnonzero(stock.bridges[component].notna())
    own, count = stock.bridges[component].to_numpy()[rated], min(len(rated), _TYPICAL_BRIDGES)
    chosen = []
    for rating in like:
        distance = np.abs(own - rating)
        nearest = np.flatnonzero(distance <= np.partition(distance, count - 1)[count - 1])
        chosen.append(nearest[np.linspace(0, len(nearest) - 1, count).astype(int)])
    arrived_at = np.repeat(np.array(ratings, dtype=float), count)
    rows = stock.bridges.iloc[rated[np.concatenate(chosen)]].reset_index(drop=True)
    return repaired(rows, year, component, arrived_at)
