"""Tables as the sheets of an Excel file, in which text is always text."""

import io
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from bridgelife._core.wording import column_name
from bridgelife._reports.xlsx_rows import cell_text, with_rows

DOLLARS = '"$"#,##0'
SHARE = "0.0%"
_DECIMAL = "#,##0.0"
_HEADINGS = {
    "bridge_id": "Bridge number",
    "deck_area_m2": "Deck area, m²",
    "delay_cost": "Five years' delay: long-run cost, with the charge for poor years",
    "delay_work_cost": "Five years' delay: the agency's work alone",
    "delay_poor_years": "Five years' delay: years in poor condition",
    "delay_user_cost": "Five years' delay: road users' cost",
    "nhs_good": "NHS good",
    "nhs_poor": "NHS poor",
    "p10": "10th percentile",
    "p50": "Median",
    "p90": "90th percentile",
    "sd": "Standard deviation",
}
_NARROWEST, _WIDEST = 16, 110
_ROWS_MEASURED = 200


@dataclass(frozen=True)
class Sheet:
    """A table, with the kind of dollars of each ``money`` column, and its columns of shares."""

    name: str
    table: pd.DataFrame
    money: Mapping[str, str] = field(default_factory=dict)
    shares: tuple[str, ...] = ()


def to_xlsx(sheets: Iterable[Sheet]) -> bytes:
    """openpyxl makes the file, with its styles and headings, and the rows are then put into it."""
    book, bodies = Workbook(write_only=True), []
    for sheet in sheets:
        page = book.create_sheet(sheet.name)
        bodies.append((page, sheet.table, _lay_out(page, sheet)))
    empty = io.BytesIO()
    book.save(empty)
    return with_rows(empty, {page.path: (table, styles) for page, table, styles in bodies})


def _lay_out(page: Any, sheet: Sheet) -> list[int]:
    """Write the headings and widths, and give the number of each column's style."""
    table = sheet.table
    page.freeze_panes = "A2"
    headings, styles = [], []
    for number, column in enumerate(table.columns, start=1):
        longest = max(map(len, map(str, table[column].head(_ROWS_MEASURED))), default=0)
        width = _NARROWEST if table[column].dtype.kind == "f" else max(longest + 2, _NARROWEST)
        page.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST)
        headings.append(_heading(page, sheet, column))
        cell = WriteOnlyCell(page)
        cell.number_format = _number_format(sheet, column)
        if width > _WIDEST:
            cell.alignment = Alignment(wrap_text=True)
        styles.append(cell.style_id)
    page.append(headings)
    return styles


def _heading(page: Any, sheet: Sheet, column: str) -> Any:
    words = _HEADINGS.get(column) or column_name(column)
    cell = WriteOnlyCell(page)
    cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    cell.value = cell_text(f"{words}, in {sheet.money[column]}" if column in sheet.money else words)
    # openpyxl would take "=..." for a formula and "#N/A" for an error.
    cell.data_type = "s"
    return cell


def _number_format(sheet: Sheet, column: str) -> str:
    if column in sheet.money:
        return DOLLARS
    if column in sheet.shares:
        return SHARE
    return _DECIMAL if sheet.table[column].dtype.kind == "f" else "General"
