"""The order in which work that is ready gets money."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.arrays import entries
from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import COMPONENTS, HIGHEST_POOR, Floats
from bridgelife._models.interface import renewed
from bridgelife._planning.forecast.curves import Question, repaired_curves
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.stock import UNRATED, Positions, Ratings, Stock
from bridgelife._planning.treatments.work import Effect, Work, repaired_ratings

BENEFIT_YEARS = 20

_RATINGS = np.arange(UNRATED + 1)
_LOWEST_FAIR = HIGHEST_POOR + 1
_TYPICAL_BRIDGES = 40
# Enough to order equal benefits, and too little to reorder unequal ones that matter.
_TIE_BREAK = 1e-6


@dataclass(frozen=True, eq=False)
class Ranking:
    """Scores for work on a stock's bridges; the highest is funded first.

    Attributes
    ----------
    years_gained
        Indexed by a work and then each component's rating: the years, of the next 20, that the
        work keeps a bridge out of poor condition.
    importance
        From 0 to 1 for each bridge. It breaks ties: the NHS first, and then the busier bridge.
    """

    priority: str
    years_gained: Floats
    importance: Floats

    def score(
        self, bridge: Positions, rating: Ratings, work: NDArray[np.integer], cost_per_m2: Floats
    ) -> Floats:
        """``rating`` has shape (components, jobs)."""
        importance = self.importance.take(bridge)
        if self.priority == "worst-first":
            return UNRATED - rating.min(axis=0) + importance
        gained = entries(self.years_gained, work, *rating) + _TIE_BREAK * (1 + importance)
        return gained / np.maximum(cost_per_m2, _TIE_BREAK)


@remembered
def rank_work(
    priority: str, works: tuple[Work, ...], relapse: float, stock: Stock, outlook: Outlook
) -> Ranking:
    order = np.lexsort((stock.bridges["adt"].fillna(0), stock.on_nhs))
    gained = _years_gained(works, relapse, stock, outlook)
    return Ranking(priority, gained, order.argsort() / len(stock))


@dataclass(frozen=True)
class _NotPoor:
    """A typical component's chance of not being poor in each year, with a row for each rating."""

    as_is: Floats
    new: Floats
    repaired: Floats

    def after(self, effect: Effect) -> Floats:
        rating = effect.rating_after(_RATINGS)
        raised = (rating > _RATINGS)[:, None]
        chances = self.new if effect.renews else np.where(raised, self.repaired[rating], self.as_is)
        years = np.arange(BENEFIT_YEARS + 1)
        worn_for = years[1:] - effect.slows_by * np.minimum(years[1:], effect.slows_years)
        from_today = np.column_stack([rating >= _LOWEST_FAIR, chances])
        return np.array([np.interp(worn_for, years, row) for row in from_today])


@remembered
def _years_gained(
    works: tuple[Work, ...], relapse: float, stock: Stock, outlook: Outlook
) -> Floats:
    typical = {c: _not_poor(c, works, relapse, stock, outlook) for c in COMPONENTS}

    def years_not_poor(effects: tuple[Effect, ...]) -> Floats:
        chances = {component: typical[component].as_is for component in COMPONENTS}
        chances |= {effect.component: typical[effect.component].after(effect) for effect in effects}
        return np.einsum("ay,by,cy,dy->abcd", *chances.values())

    left_alone = years_not_poor(())
    return np.array([years_not_poor(work.effects) - left_alone for work in works]).clip(0)


def _not_poor(
    component: str, works: tuple[Work, ...], relapse: float, stock: Stock, outlook: Outlook
) -> _NotPoor:
    unchanging = np.tile(_RATINGS[:, None] >= _LOWEST_FAIR, BENEFIT_YEARS).astype(float)
    as_is, new, repaired = unchanging.copy(), np.ones_like(unchanging), unchanging
    if component not in outlook.by_component:
        return _NotPoor(as_is, new, repaired)
    model, start = outlook.by_component[component], outlook.start_year

    def mean_by_rating(rows: pd.DataFrame) -> Floats:
        poor = model.ratings(rows, start, BENEFIT_YEARS)[..., :_LOWEST_FAIR].sum(axis=-1)
        return 1 - poor.reshape(-1, len(some), BENEFIT_YEARS).mean(axis=1)

    rated = stock.bridges[stock.bridges[component].notna()]
    some, seen = rated.iloc[:: -(-len(rated) // _TYPICAL_BRIDGES)], float(start - 1)
    at_each_rating = [
        some.assign(inspected=seen, **{component: float(rating), f"{component}_since": seen})
        for rating in range(_LOWEST_FAIR, UNRATED)
    ]
    as_is[_LOWEST_FAIR:UNRATED] = mean_by_rating(pd.concat(at_each_rating))
    new[:UNRATED] = mean_by_rating(renewed(some, start - 1))
    if ratings := repaired_ratings(works, component):
        curves = repaired_curves(Question(model, start, BENEFIT_YEARS), stock, ratings, relapse)
        repaired[list(ratings)] = 1 - curves[:, 0, _LOWEST_FAIR].T
    return _NotPoor(as_is, new, repaired)
