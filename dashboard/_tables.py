"""Tables: named, formatted columns, a CSV download, and a way into each bridge."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from bridgelife._core.safe_csv import to_csv
from bridgelife._core.vocabulary import Floats
from bridgelife._data.network import named
from bridgelife._planning.needs.risk import flag_words
from bridgelife.dashboard._navigation import script
from bridgelife.dashboard._text import aside
from bridgelife.dashboard._units import unit_of
from bridgelife.dashboard._view import change

# A longer table is sent to the browser as it is scrolled.
_MOST_ROWS_AT_ONCE = 2000
# Streamlit cannot sort such a table if it has buttons, so those go whole, up to a large state.
_MOST_BRIDGES_AT_ONCE = 30_000
_MOST_ROWS_UNSCROLLED = 16
_DOLLARS, _YEAR = "$%,.0f", "%d"
_CSV_DECIMALS = 8
_PIXELS_A_LETTER = 6

# Each heading's values. Arrays, because a table's every step in pandas adds to every run of a page.
_Cells = dict[str, Any]


@dataclass(frozen=True)
class Column:
    """A heading and, for numbers, a printf format and a factor to apply first."""

    label: str
    format: str | None = None
    factor: float = 1
    width: int | None = None


def text(label: str) -> Column:
    return Column(label)


def number(label: str, decimals: int = 0) -> Column:
    return Column(label, f"%,.{decimals}f")


def year(label: str) -> Column:
    return Column(label, _YEAR)


def dollars(label: str) -> Column:
    """Shown in millions where that suits the column. The CSV has whole dollars."""
    return Column(label, _DOLLARS)


def percent(label: str, decimals: int = 0) -> Column:
    return Column(f"{label} (%)", f"%.{decimals}f", 100)


def measure(label: str, column: str) -> Column:
    """A stored measurement, such as ``deck_area_m2``, in the viewer's units."""
    unit = unit_of(column)
    return Column(f"{label} ({unit.name})", "%,.0f", 1 / unit.size)


def show_table(table: pd.DataFrame, name: str, columns: Mapping[str, Column]) -> None:
    """The chosen columns of ``table``. ``name`` names its CSV file, and is unique on the page."""
    _show(_prepare(table, columns), name, columns, {})


def show_bridges(table: pd.DataFrame, name: str, columns: Mapping[str, Column]) -> None:
    """A table with the columns of `identify`, in which each row opens its bridge."""
    table = table.assign(flags=flag_words(table))
    naming = {"bridge_id": text("Bridge")}
    if table["state"].nunique() > 1:
        naming["state"] = text("State")
    if longest := max(map(len, table["flags"].unique()), default=0):
        # The grid sizes a column by its first rows, which would cut off a second flag.
        naming["flags"] = Column("Flags", width=_PIXELS_A_LETTER * (longest + 4))
    describing = {
        named(name): text(name.capitalize())
        for name in ("name", "road", "crossing", "district", "county", "owner")
    }
    columns = {
        name: column
        for name, column in (naming | dict(columns) | describing).items()
        if name in table and table[name].notna().any()
    }

    def open_clicked() -> None:
        row = table.iloc[st.session_state[f"open-{name}"].row]
        open_bridge(row["state"], row["bridge_id"])

    button = st.column_config.ButtonColumn(
        " ", width=70, pinned=True, type="tertiary", key=f"open-{name}", on_click=open_clicked
    )
    _show(_prepare(table, columns), name, columns, {"Open": button})


def open_bridge(state: str, bridge_id: str) -> None:
    """Go to a bridge's page. Call it from a callback."""
    change("bridge", bridge_id)
    change("bridge_state", state)
    change("bridge_tab", "sheet")
    st.switch_page(script("bridge"))


def _prepare(table: pd.DataFrame, columns: Mapping[str, Column]) -> _Cells:
    return {
        column.label: table[name].to_numpy(float, na_value=np.nan) * column.factor
        if column.format
        else table[name].array
        for name, column in columns.items()
    }


def _show(
    cells: _Cells, name: str, columns: Mapping[str, Column], buttons: Mapping[str, object]
) -> None:
    on_screen = {label: label for label in buttons} | cells
    config: dict[str, Any] = dict(buttons)
    for column in columns.values():
        pattern = column.format
        if pattern == _DOLLARS:
            on_screen[column.label], pattern = _in_millions(cells[column.label])
        if pattern:
            config[column.label] = st.column_config.NumberColumn(format=pattern)
        elif column.width:
            config[column.label] = st.column_config.Column(width=column.width)
    shown = pd.DataFrame(on_screen)
    lazy = len(shown) > (_MOST_BRIDGES_AT_ONCE if buttons else _MOST_ROWS_AT_ONCE)
    st.dataframe(
        shown,
        column_config=config,
        height="content" if len(shown) <= _MOST_ROWS_UNSCROLLED else "auto",
        hide_index=True,
        placeholder="–",
        lazy=lazy,
        key=f"table-{name}",
    )
    if lazy and buttons:
        aside(f"Filter to {_MOST_BRIDGES_AT_ONCE:,} bridges or fewer to sort this table.")
    st.download_button(
        "CSV",
        lambda: to_csv(_rounded(pd.DataFrame(cells), columns)),
        f"{name}.csv",
        "text/csv",
        key=f"csv-{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _rounded(shown: pd.DataFrame, columns: Mapping[str, Column]) -> pd.DataFrame:
    """Years and dollars as whole numbers, and the rest without the residue of arithmetic."""
    whole = [column.label for column in columns.values() if column.format in (_YEAR, _DOLLARS)]
    finite = shown[whole].where(shown[whole].abs() < np.inf)
    return shown.round(_CSV_DECIMALS).assign(**finite.round().astype("Int64"))


def _in_millions(amounts: Floats) -> tuple[Floats, str]:
    """Dollars to the last digit would claim a precision that no estimate has."""
    sizes = np.abs(amounts[np.abs(amounts) > 0])
    typical = np.median(sizes) if sizes.size else 0
    scale, pattern = 1.0, _DOLLARS
    if typical >= 1e5:
        scale, pattern = 1e6, "$%,.1fM" if typical >= 1e7 else "$%,.2fM"
    # A printf format would put the minus sign after the dollar sign.
    return amounts / scale, pattern.removeprefix("$") if (amounts < 0).any() else pattern
