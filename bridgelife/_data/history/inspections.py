"""From yearly records to real inspections, and what happened between them.

Time is in years, with whole numbers at mid-year: an undated record of the 2016 edition is at 2016,
one dated 1 January 2016 at 2015.5, and a bridge built in 1980 is 36 years old at 2016.
"""

from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.vocabulary import Floats
from bridgelife._data.history.connection import quoted
from bridgelife._data.history.history import History

# Routine inspections are at most 48 months apart (23 CFR 650.311), and some come late.
LONGEST_ROUTINE_GAP = 5
_DAYS_A_YEAR = 365.2425
_PAST_ANY_YEAR = 2**16
_CHANGES = ("first", "same", "drop", "repair", "rebuild", "blip", "return")
# Read at import, so that an upgrade under a running server cannot mix two releases in one result.
_ORIGINS_SQL = files("bridgelife._data.history").joinpath("origins.sql").read_text("utf-8")
_RATED_SQL = f"""
    SELECT bridge, year, rating::TINYINT AS rating, coalesce(
        1969.5 + (inspection_date::DATE - DATE '1970-01-01') / {_DAYS_A_YEAR}::DOUBLE, year
    ) AS time
    FROM (SELECT bridge, year, inspection_date, {{rated}}) WHERE rating IS NOT NULL
"""


def record_times(records: pd.DataFrame) -> Floats:
    """When each record's ratings were observed: its inspection date, or else its edition."""
    days = (records["inspection_date"] - pd.Timestamp("1970-01-01")).dt.days
    dated = 1969.5 + days.to_numpy(dtype=float) / _DAYS_A_YEAR
    return np.where(np.isnan(dated), records["year"].to_numpy(dtype=float), dated)


def find_origins(history: History) -> pd.DataFrame:
    """A row for each year in which a ``bridge`` was ``built`` or rebuilt.

    That year is in force from its ``first_edition`` to its ``last_edition``. The rows are in order.
    """
    return history.ask(_ORIGINS_SQL)


def origins_at(records: pd.DataFrame, origins: pd.DataFrame) -> Floats:
    """The year of construction or reconstruction in force at each record, or NaN."""
    keys = _keys(records["bridge"], records["year"])
    era = np.searchsorted(_keys(origins["bridge"], origins["last_edition"]), keys)
    # Past the last era lies one that never begins.
    begins = np.append(_keys(origins["bridge"], origins["first_edition"]), np.iinfo(np.int64).max)
    return np.where(begins[era] <= keys, np.append(origins["built"], np.nan)[era], np.nan)


def find_inspections(
    history: History, origins: pd.DataFrame, ratings: str | pd.DataFrame
) -> pd.DataFrame:
    """One row a real inspection, in order of bridge and time.

    ``ratings`` names a rated item, or is a table of ``bridge``, ``year`` and a whole ``rating``.
    A rating carried forward under its old date is left out. Columns:

    bridge, year, time, rating, built
        The bridge, the edition, when it was seen, what was seen, and its origin then.
    change
        Against the previous inspection: ``first``, ``same``, ``drop``, ``repair``, ``rebuild``,
        ``blip`` or ``return``. A blip is a rise or fall that the next inspection, the return,
        undoes exactly. A repair is any other rise, and a rebuild is a new year of construction or
        reconstruction.
    """
    if isinstance(ratings, str):
        tables, rated = {}, f"{quoted(ratings)} AS rating FROM history"
    else:
        tables, rated = {"given": ratings}, "rating FROM history JOIN given USING (bridge, year)"
    query = _RATED_SQL.format(rated=rated)
    parts = [_with_changes(_real(part.ask(query, **tables)), origins) for part in history.blocks()]
    return pd.concat(parts, ignore_index=True)


def after_long_gap(seen: pd.DataFrame) -> NDArray[np.bool_]:
    """Which of these inspections came so long after the last that several moves may lie between."""
    gap = np.diff(seen["time"].to_numpy(), prepend=np.nan)
    return (gap > LONGEST_ROUTINE_GAP) & (seen["change"].array != "first")


def _real(rated: pd.DataFrame) -> pd.DataFrame:
    """The records, in order, that have a newer date than any before them or else a new rating."""
    order = np.argsort(_keys(rated["bridge"], rated["year"]), kind="stable")
    bridge, year, time, rating = (
        rated[name].to_numpy()[order] for name in ("bridge", "year", "time", "rating")
    )
    old_date = ~_is_first(bridge) & (time <= _before(_highest_so_far(time, bridge)))
    is_real = ~old_date | (rating != _before(rating))
    # A new rating under an old date came from a special inspection before the edition.
    time = np.where(old_date, year - 0.5, time)
    columns = {"bridge": bridge, "year": year, "time": time, "rating": rating}
    return pd.DataFrame({name: values[is_real] for name, values in columns.items()}, copy=False)


def _with_changes(seen: pd.DataFrame, origins: pd.DataFrame) -> pd.DataFrame:
    bridge, time, rating = (seen[name].to_numpy() for name in ("bridge", "time", "rating"))
    first, previous, built = _is_first(bridge), _before(rating), origins_at(seen, origins)
    rebuilt = built > np.nan_to_num(_before(built))
    undone = (rating != previous) & (_after(rating) == previous)
    undone &= ~(first | rebuilt) & ~_after(first | rebuilt)
    # In 6, 5, 6, 5 each middle rating is undone, but one that ends a blip cannot start one.
    ends_blip = _before(_rows_since(~undone)) % 2 == 1
    changes = {
        "first": first,
        "rebuild": rebuilt,
        "return": ends_blip,
        "blip": undone,
        "drop": rating < previous,
        "repair": rating > previous,
    }
    codes = np.select([*changes.values()], [*map(_CHANGES.index, changes)], _CHANGES.index("same"))
    # Each inspection comes at least a month after the one before.
    months = (_rows_since(first) + 1) / 12
    time = _highest_so_far(time - months, bridge) + months
    return seen.assign(
        time=np.floor(time * 1e4 + 0.5) / 1e4,
        built=built,
        change=pd.Categorical.from_codes(codes, pd.Index(_CHANGES)),
    )


def _keys(bridges: "pd.Series[int]", years: "pd.Series[int]") -> NDArray[np.int64]:
    """One number for each pair, which sorts by bridge and then by year."""
    return bridges.to_numpy(np.int64) * _PAST_ANY_YEAR + years.to_numpy(np.int64)


def _is_first(bridge: NDArray[np.int32]) -> NDArray[np.bool_]:
    return np.diff(bridge, prepend=-1) != 0


def _before(values: NDArray[Any]) -> NDArray[Any]:
    """The value of the row before, which on a bridge's first row is another bridge's."""
    return np.roll(values, 1)


def _after(values: NDArray[Any]) -> NDArray[Any]:
    return np.roll(values, -1)


def _rows_since(marked: NDArray[np.bool_]) -> NDArray[np.int64]:
    """How far back the last marked row lies: 0 on such a row."""
    rows = np.arange(len(marked))
    return rows - np.maximum.accumulate(np.where(marked, rows, 0))


def _highest_so_far(values: Floats, bridge: NDArray[np.int32]) -> Floats:
    return np.asarray(pd.Series(values).groupby(bridge, sort=False).cummax(), float)
