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

from bridgelife._core.progress import steps
from bridgelife._core.wording import column_name, printable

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
# Excel calls a file damaged if a cell has over 32,767 characters, counting two bytes as one.
_MOST_CELL_BYTES = 2 * 32_767


@dataclass(frozen=True)
class Sheet:
    """A table, with the kind of dollars of each ``money`` column, and its columns of shares."""

    name: str
    table: pd.DataFrame
    money: Mapping[str, str] = field(default_factory=dict)
    shares: tuple[str, ...] = ()


def to_xlsx(sheets: Iterable[Sheet]) -> bytes:
    book = Workbook(write_only=True)
    for sheet in steps(list(sheets), "Writing the sheets"):
        _write(book.create_sheet(sheet.name), sheet)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _write(page: Any, sheet: Sheet) -> None:
    table = sheet.table
    page.freeze_panes = "A2"
    headings, cells = [], []
    for number, column in enumerate(table.columns, start=1):
        longest = max(map(len, map(str, table[column].head(_ROWS_MEASURED))), default=0)
        width = _NARROWEST if table[column].dtype.kind == "f" else max(longest + 2, _NARROWEST)
        page.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST)
        headings.append(_heading(page, sheet, column))
        cells.append(WriteOnlyCell(page))
        cells[-1].number_format = _number_format(sheet, column)
        if width > _WIDEST:
            cells[-1].alignment = Alignment(wrap_text=True)
    page.append(headings)
    # A row is written out at once, so one styled cell serves a whole column.
    for row in table.astype(object).where(table.notna(), None).itertuples(index=False):
        page.append(
            [None if v is None else _fill(cell, v) for cell, v in zip(cells, row, strict=True)]
        )


def _heading(page: Any, sheet: Sheet, column: str) -> Any:
    words = _HEADINGS.get(column) or column_name(column)
    cell = WriteOnlyCell(page)
    cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    return _fill(cell, f"{words}, in {sheet.money[column]}" if column in sheet.money else words)


def _number_format(sheet: Sheet, column: str) -> str:
    if column in sheet.money:
        return DOLLARS
    if column in sheet.shares:
        return SHARE
    return _DECIMAL if sheet.table[column].dtype.kind == "f" else "General"


def _fill(cell: Any, value: Any) -> Any:
    if isinstance(value, str):
        cell.value = _shortened(printable(value))
        # openpyxl would take "=..." for a formula and "#N/A" for an error.
        cell.data_type = "s"
    else:
        cell.value = value
    return cell


def _shortened(text: str) -> str:
    encoded = text.encode("utf-16-le")
    if len(encoded) <= _MOST_CELL_BYTES:
        return text
    return encoded[: _MOST_CELL_BYTES - 2].decode("utf-16-le", errors="ignore") + "…"
