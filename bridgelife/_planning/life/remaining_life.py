"""How long bridges have left untreated: until their first component reaches its threshold.

Years count from the middle of the scenario's start year, and include the uncertainty of the
network's pace. A figure of `LONGEST_FORECAST_YEARS` means "more than" that.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.parallel import in_parallel
from bridgelife._core.vocabulary import COMPONENTS, LONGEST_FORECAST_YEARS, Floats
from bridgelife._data.classes import lowest_rating
from bridgelife._data.network import Network
from bridgelife._planning.forecast.copula import none_ended
from bridgelife._planning.forecast.deterioration import Outlook
from bridgelife._planning.labels import identify
from bridgelife._planning.plan import outlook_for
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife._planning.stock import Stock, at_threshold, in_parts, stock_of

LASTING_YEARS = (5, 10, 15)
PARTS = (*COMPONENTS, "bridge")

# Left untreated, most bridges are nearly sure to have ended by then.
_MOST_LIVES_YEARS = 45
_QUANTILES = {"p10": 0.1, "median": 0.5, "p90": 0.9}


@dataclass(frozen=True)
class LifeCurves:
    """The remaining life of some bridges. ``part`` is a rated component, or ``bridge``.

    Attributes
    ----------
    summary
        One row a bridge and part: ``row`` (its position in the rows given), ``part``, and the
        columns ``p10`` to ``lasts_15`` of `remaining_life`. The ``bridge`` rows also have
        ``governing``.
    curves
        One row a bridge, part and year: ``row``, ``part``, ``years`` from the start, the calendar
        ``year``, and ``survival``, the chance of still being above the threshold.
    notes
        What the forecast rests on, a sentence each.
    """

    summary: pd.DataFrame
    curves: pd.DataFrame
    notes: tuple[str, ...]


def remaining_life(network: Network, scenario: Scenario) -> pd.DataFrame:
    """One row a rated bridge, indexed by ``bridge``, the shortest life first.

    The columns of `identify`, ``built``, ``deck_area_m2``, ``adt``, ``lowest_rating``, and:

    p10, median, p90
        Years left; 0 where a component is already at its threshold.
    more_than
        Whether the median lies beyond the longest forecast.
    lasts_5, lasts_10, lasts_15
        The chance of lasting that many years.
    governing
        The component most likely to have ended by the median.
    at_threshold
        Whether the latest inspection found a component at or below its threshold.
    """
    stock = stock_of(network, scenario.filters)
    return _remaining_life(stock, outlook_for(network, scenario, stock.bridges))


@remembered
def _remaining_life(stock: Stock, outlook: Outlook) -> pd.DataFrame:
    bridges = stock.bridges
    ended = np.asarray(at_threshold(bridges, outlook.thresholds).any(axis=0))
    # A life that has ended needs only its first year, to say which component governs.
    parts = [
        (group.iloc[rows], years)
        for group, years in ((bridges[ended], 0), (bridges[~ended], _MOST_LIVES_YEARS))
        for rows in in_parts(len(group))
    ]

    def lives_of(part: tuple[pd.DataFrame, int]) -> pd.DataFrame:
        return _lives_within(outlook, *part)

    lives = in_parallel(lives_of, parts, "Forecasting each bridge's life")
    table = identify(bridges).join(bridges[["built", "deck_area_m2", "adt"]])
    table = table.assign(lowest_rating=lowest_rating(bridges)).join(pd.concat(lives))
    table["at_threshold"] = ended
    return table.sort_values(["median", "p90", "lowest_rating"], kind="stable")


def _lives_within(outlook: Outlook, bridges: pd.DataFrame, years: int) -> pd.DataFrame:
    """Only the bridges that may outlast ``years`` are followed through the longest forecast."""
    ended = _ended(outlook, bridges, years)
    known = ended[-1, -1] >= max(_QUANTILES.values())
    if known.all():
        return _bridge_lives(bridges, ended)
    lasting = bridges[~known]
    lives = _bridge_lives(lasting, _ended(outlook, lasting))
    return pd.concat([_bridge_lives(bridges[known], ended[..., known]), lives])


def life_curves(network: Network, scenario: Scenario, bridges: pd.DataFrame) -> LifeCurves:
    """Curves for a few rows of `Network.inventory`, as they are or changed for a what-if."""
    rated = bridges[list(COMPONENTS)].notna().to_numpy().T
    if bridges.empty or not rated.any(axis=0).all():
        raise NotEnoughDataError(
            "A remaining life needs a deck, superstructure, substructure or culvert rating. "
            "Choose a bridge that has one."
        )
    outlook = outlook_for(network, scenario, bridges)
    ended = _ended(outlook, bridges)
    years = np.arange(LONGEST_FORECAST_YEARS + 1)
    summaries, curves = [], []
    for part, chances, has_part in zip(PARTS, ended, [*rated, rated.any(axis=0)], strict=True):
        rows = np.flatnonzero(has_part)
        if not rows.size:
            continue
        lives = _bridge_lives(bridges, ended) if part == "bridge" else _lives(chances)
        summaries.append(lives.iloc[rows].assign(row=rows, part=part))
        curve = {
            "row": rows.repeat(len(years)),
            "part": part,
            "years": np.tile(years, len(rows)),
            "year": np.tile(years + outlook.start_year, len(rows)),
            "survival": 1 - chances[:, rows].T.ravel(),
        }
        curves.append(pd.DataFrame(curve))
    summary = pd.concat(summaries).set_index(["row", "part"]).reset_index()
    return LifeCurves(summary, pd.concat(curves, ignore_index=True), outlook.notes)


def _ended(outlook: Outlook, bridges: pd.DataFrame, years: int = LONGEST_FORECAST_YEARS) -> Floats:
    """Shape (`PARTS`, years, bridges): the chance of having ended."""
    patterns = bridges[list(COMPONENTS)].notna().groupby(list(COMPONENTS)).indices
    ended = np.zeros((len(PARTS), years + 1, len(bridges)))
    for z, weight in outlook.pace_points:
        reached = outlook.reached(bridges, years + 1, z)
        ended[:-1] += weight * reached
        for rated, at in patterns.items():
            lives = [reached[c].take(at, axis=1) for c in np.flatnonzero(np.array(rated))]
            ended[-1][:, at] += weight * (1 - none_ended(lives, outlook.dependence))
    # Rounding must not give a bridge at its threshold a chance of lasting.
    return ended.round(12)


def _bridge_lives(bridges: pd.DataFrame, ended: Floats) -> pd.DataFrame:
    lives = _lives(ended[-1]).set_index(bridges.index)
    chances = ended[:-1, np.ceil(lives["median"]).astype(int), np.arange(len(bridges))]
    # Of components that are equally sure to have ended, the one with the lowest rating governs.
    ratings = bridges[list(COMPONENTS)].to_numpy(dtype=float).T
    first = np.lexsort((np.nan_to_num(ratings, nan=np.inf), -chances), axis=0)[0]
    return lives.assign(governing=np.array(COMPONENTS)[first])


def _lives(ended: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {name: _years_until(ended, share) for name, share in _QUANTILES.items()}
        | {"more_than": ended[-1] < _QUANTILES["median"]}
        | {f"lasts_{years}": 1 - ended.take(years, 0, mode="clip") for years in LASTING_YEARS}
    )


def _years_until(ended: Floats, share: float) -> Floats:
    """When each column's chance reaches ``share``, on straight lines between the years."""
    after = (ended < share).sum(axis=0)
    inside = np.flatnonzero((after > 0) & (after < len(ended)))
    low, high = ended[after[inside] - 1, inside], ended[after[inside], inside]
    years = np.minimum(after, LONGEST_FORECAST_YEARS).astype(float)
    years[inside] -= (high - share) / np.maximum(high - low, np.finfo(float).tiny)
    return years
