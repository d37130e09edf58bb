"""The shares of good and poor along a simulation, and the forecast of them with no work at all."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.compiled import compiled
from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.vocabulary import HIGHEST_POOR, LOWEST_GOOD, Floats
from bridgelife._planning.engine.fleet import Fleet
from bridgelife._planning.engine.futures import Futures, Wear, draw_futures
from bridgelife._planning.engine.sample import matched_sample
from bridgelife._planning.engine.shared_uncertainty import draw_paces
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.stock import Ratings, Stock

# The size of the sample on which condition is simulated.
SIMULATED_BRIDGES = 2000
_BAND = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class ClassForecast:
    """``shares`` has one row a ``measure`` (bridges or deck_area), ``class`` and ``year``.

    Its ``share`` is the middle estimate, within a 90% band from ``low`` to ``high``. That of fair
    is what good and poor leave. Deck area is left out if none is known.
    """

    shares: pd.DataFrame
    cautions: tuple[str, ...]


def good_and_poor(rating: Ratings, weights: Floats) -> Floats:
    """Shape (2, measures, trials), from ``weights`` of shape (measures, bridges)."""
    lowest = rating.min(axis=0).reshape(weights.shape[1], -1)
    shares = weights / weights.sum(axis=1, keepdims=True)
    sums = np.zeros((2, len(weights), lowest.shape[1]))
    _add_shares(lowest, np.ascontiguousarray(shares), sums[0], sums[1])
    return sums.round(12)


@compiled
def _add_shares(lowest: Ratings, shares: Floats, good: Floats, poor: Floats) -> None:
    for bridge in range(len(lowest)):
        for measure in range(len(shares)):
            share = shares[measure, bridge]
            for trial in range(lowest.shape[1] if share else 0):
                good[measure, trial] += share if lowest[bridge, trial] >= LOWEST_GOOD else 0.0
                poor[measure, trial] += share if lowest[bridge, trial] <= HIGHEST_POOR else 0.0


def sample_note(stock: Stock) -> tuple[str, ...]:
    if len(stock) <= SIMULATED_BRIDGES:
        return ()
    return (
        f"A weighted sample of about {SIMULATED_BRIDGES:,} bridges, with all the largest in it, "
        "stands for the network. That widens the bands a little, and can move a share of deck "
        "area by about half a point.",
    )


@remembered
def forecast_classes(
    stock: Stock,
    outlook: Outlook,
    years: int,
    trials: int,
    seed: int,
    lockstep: tuple[float, float] | None = None,
) -> ClassForecast:
    """The shares of good, fair and poor, untreated.

    Given the network's `lockstep` they are as maintained, with repairs as the models know them.
    """
    maintained = lockstep is not None
    if maintained and not any(model.can_maintain for model in outlook.models):
        raise NotEnoughDataError(
            "This model knows nothing of repairs, so it can only forecast untreated. Choose the "
            "Condition model for a forecast as maintained."
        )
    sample = matched_sample(stock, SIMULATED_BRIDGES, seed, outlook.thresholds)
    paces = draw_paces(outlook, stock, trials, seed)
    futures = draw_futures(Wear(outlook, years, maintained=maintained), stock, sample, paces, seed)
    weights = {"bridges": sample.weights}
    if stock.bridges["deck_area_m2"].notna().any():
        weights["deck_area"] = sample.stock.counted_m2

    measures = np.array(list(weights.values()))
    if lockstep is None:
        good, poor = _yearly_shares(futures, measures, years)
    else:
        good = _yearly_shares(futures.in_lockstep(lockstep[0]), measures, years)[0]
        poor = _yearly_shares(futures.in_lockstep(lockstep[1]), measures, years)[1]
        good = np.minimum(good, 1 - poor)
    tables = [
        _table(measure, outlook.start_year, good[place], poor[place])
        for place, measure in enumerate(weights)
    ]
    cautions = [
        f"Each {model.component} is forecast untreated: there is too little history of them."
        for model in outlook.models
        if maintained and not model.can_maintain
    ]
    return ClassForecast(pd.concat(tables, ignore_index=True), (*cautions, *sample_note(stock)))


def _yearly_shares(futures: Futures, measures: Floats, years: int) -> Floats:
    """Shape (2, measures, years, trials)."""
    fleet, by_year = Fleet(futures), []
    for year in range(years):
        fleet.deteriorate(year)
        by_year.append(good_and_poor(fleet.rating, measures))
    return np.stack(by_year, axis=2)


def _table(measure: str, start_year: int, good: Floats, poor: Floats) -> pd.DataFrame:
    """``good`` and ``poor`` have shape (years, trials)."""
    middle_good, middle_poor = np.median(good, axis=1), np.median(poor, axis=1)
    classes = {
        "good": (good, middle_good),
        "fair": (1 - good - poor, 1 - middle_good - middle_poor),
        "poor": (poor, middle_poor),
    }
    years, tables = start_year + np.arange(len(good)), []
    for name, (trials, share) in classes.items():
        low, high = np.quantile(trials, _BAND, axis=1)
        band = {"share": share, "low": np.minimum(low, share), "high": np.maximum(high, share)}
        tables.append(pd.DataFrame({"measure": measure, "class": name, "year": years, **band}))
    return pd.concat(tables)
