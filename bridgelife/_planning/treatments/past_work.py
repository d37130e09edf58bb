"""The work that a history shows: how much of each kind a year, and on bridges in what condition.

Work is seen where a bridge's lowest rating rose from one edition to the next. What raised no
rating, or was done and wore off between two editions, is not seen.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, HIGHEST_POOR, LOWEST_GOOD
from bridgelife._data.classes import is_culvert, lowest_rating
from bridgelife._data.network import Network, history_of
from bridgelife._data.work_seen import NO_WORK, WORKS_SEEN, work_seen
from bridgelife._planning.stock import Stock

KINDS = dict(
    zip(WORKS_SEEN, ("Replacement", "New superstructure", "New deck", "Repair"), strict=True)
)
RENEWED = {
    "replace": COMPONENTS,
    "superstructure": ("deck", "superstructure"),
    "deck": ("deck",),
    "repair": (),
}
# A bridge's condition before the work, by its lowest rating held between these two.
CONDITIONS = {HIGHEST_POOR: "Poor", 5: "Fair, rated 5", 6: "Fair, rated 6", LOWEST_GOOD: "Good"}
RECENT_YEARS = 10
NO_HISTORY = (
    "Past work is read from rises in the ratings, so it needs two editions of the same bridges. "
    "Import an earlier edition, or filter to the states that have one; ten years of them is best."
)

_WHAT_IS_SEEN = (
    "Past work is read from rises in each bridge's lowest rating. Work that raised no rating is "
    "not seen, nor is a bridge that was replaced under a new number."
)
_DATES = ["year_built", "year_reconstructed"]
_KEYS = ["year", "culvert", "condition", "kind", "repaired_to"]
# Beyond this, much of the work between two editions has worn off again.
_LONG_GAP_YEARS = 4


@dataclass(frozen=True, eq=False)
class PastWork:
    """The work on today's bridges from ``first_year`` to ``last_year``.

    Attributes
    ----------
    table
        ``year``, ``culvert``, the ``condition`` before (a key of `CONDITIONS`), the ``kind`` of
        work (of `KINDS`), the rating that the worst components were ``repaired_to``, and the
        ``bridges`` and their ``area_m2``.
        Work between editions that are years apart is spread evenly over those years.
    yearly
        The same without ``year``: the amounts in an average year.
    """

    first_year: int
    last_year: int
    table: pd.DataFrame
    yearly: pd.DataFrame
    warnings: tuple[str, ...]

    @property
    def notes(self) -> tuple[str, ...]:
        return (_WHAT_IS_SEEN, *self.warnings)


def has_history(network: Network, stock: Stock) -> bool:
    return all(len(network.editions[state]) > 1 for state in stock.bridges["state"].unique())


@remembered
def read_past_work(network: Network, stock: Stock, since: int | None = None) -> PastWork:
    """After the edition of ``since``, or else in about the last ten years of each state."""
    if not has_history(network, stock):
        raise NotEnoughDataError(NO_HISTORY)
    area = pd.Series(stock.area_m2, stock.bridges.index)
    tables, windows = [], []
    for state, bridges in stock.bridges.groupby("state"):
        editions = _window(network.editions[str(state)], since)
        jobs = _jobs(network, str(state), editions)
        jobs = jobs[jobs["bridge"].isin(bridges.index)]
        area_m2 = jobs["bridges"] * area.loc[jobs["bridge"]].to_numpy()
        tables.append(jobs.assign(area_m2=area_m2, years=editions[-1] - editions[0]))
        windows.append(editions)
    jobs, amounts = pd.concat(tables, ignore_index=True), ["bridges", "area_m2"]
    each_year = jobs[amounts].div(jobs["years"], axis="index").join(jobs[_KEYS[1:]])
    longest_gap = max(np.diff(editions).max() for editions in windows)
    return PastWork(
        first_year=min(editions[0] for editions in windows) + 1,
        last_year=max(editions[-1] for editions in windows),
        table=jobs.groupby(_KEYS, as_index=False)[amounts].sum(),
        yearly=each_year.groupby(_KEYS[1:], as_index=False)[amounts].sum(),
        warnings=_warnings(int(longest_gap)),
    )


def _window(editions: tuple[int, ...], since: int | None) -> tuple[int, ...]:
    if since is None:
        since = min(editions[:-1], key=lambda year: abs(editions[-1] - year - RECENT_YEARS))
    return tuple(year for year in editions if year >= since)


@remembered
def _jobs(network: Network, state: str, editions: tuple[int, ...]) -> pd.DataFrame:
    """One row for each job and each year that it may have been in, with its share of a job."""
    bridges = network.inventory.index[network.inventory["state"] == state]

    def edition(year: int) -> pd.DataFrame:
        keys = pd.DataFrame({"bridge": bridges, "year": year}, index=bridges)
        return history_of(network).at(keys, [*COMPONENTS, *_DATES]).reindex(bridges)

    jobs, before = [], edition(editions[0])
    for earlier, later in pairwise(editions):
        after = edition(later)
        seen = _work_between(before, after).assign(bridges=1 / (later - earlier))
        jobs += [seen.assign(year=year) for year in range(earlier + 1, later + 1)]
        # A bridge that is missing from one edition keeps its last ratings for the next comparison.
        before = after.where(lowest_rating(after).notna(), before, axis="index")
    return pd.concat(jobs, ignore_index=True)


def _work_between(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    was, now = lowest_rating(before), lowest_rating(after)
    improved = (now > was) & (now > HIGHEST_POOR)
    before, after = before[improved], after[improved]
    redated = after[_DATES].max(axis="columns") > before[_DATES].max(axis="columns")
    kind = work_seen(before, after, redated)
    condition = was[improved].clip(HIGHEST_POOR, LOWEST_GOOD).astype(int)
    seen = pd.DataFrame(
        {
            "bridge": before.index,
            "culvert": is_culvert(before),
            "condition": condition,
            "kind": kind,
            "repaired_to": _repaired_to(before, after, kind, condition),
        }
    )
    return seen[seen["kind"] != NO_WORK]


def _repaired_to(
    before: pd.DataFrame, after: pd.DataFrame, kind: np.ndarray, condition: "pd.Series[int]"
) -> "pd.Series[int]":
    """The lowest new rating among the components that set the condition and were not made new."""
    parts = list(COMPONENTS)
    renewed = np.array([[part in RENEWED.get(work, ()) for part in parts] for work in kind], bool)
    worst = before[parts].le(condition, axis="index") & ~renewed.reshape(-1, len(parts))
    landed = after[parts].where(worst).min(axis="columns").fillna(condition + 1)
    return landed.clip(upper=BEST_RATING - 1).astype(int)


def _warnings(longest_gap: int) -> tuple[str, ...]:
    warning = (
        f"Some editions are {longest_gap} years apart. Repairs that wore off in between are not "
        "seen, so more work was done than they show, and carrying on looks worse than it is. "
        "Import the editions between them."
    )
    return (warning,) if longest_gap > _LONG_GAP_YEARS else ()
