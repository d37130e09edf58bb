"""Putting tables' rows into an Excel file. openpyxl takes twenty times as long over each cell."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import IO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
from openpyxl.utils import get_column_letter

from bridgelife._core.progress import steps
from bridgelife._core.wording import printable

# A table, and the number of the style of each of its columns.
Body = tuple[pd.DataFrame, Sequence[int]]

_END_OF_ROWS = b"</sheetData>"
_FIRST_ROW = 2
_ROWS_AT_ONCE = 2000
_QUICK_COMPRESSION = 3
# Excel calls a file damaged if a cell has over 32,767 characters, counting two bytes as one.
_MOST_CELL_BYTES = 2 * 32_767
_WRITING = "Writing the sheets"


def with_rows(headings_only: IO[bytes], bodies: Mapping[str, Body]) -> bytes:
    """``bodies`` go under the headings of their sheets, which are named by paths in the file."""
    content = io.BytesIO()
    with (
        ZipFile(headings_only) as source,
        ZipFile(content, "w", ZIP_DEFLATED, compresslevel=_QUICK_COMPRESSION) as filled,
    ):
        for path, body in steps(bodies.items(), _WRITING):
            name = path.removeprefix("/")
            opening, closing = source.read(name).split(_END_OF_ROWS)
            with filled.open(name, "w") as sheet:
                sheet.write(opening)
                for start in steps(range(0, len(body[0]), _ROWS_AT_ONCE), _WRITING):
                    sheet.write(_rows(*body, start).encode())
                sheet.write(_END_OF_ROWS + closing)
        for name in source.namelist():
            if f"/{name}" not in bodies:
                filled.writestr(name, source.read(name))
    return content.getvalue()


def cell_text(text: str) -> str:
    """``text`` as a cell can hold it."""
    encoded = printable(text).encode("utf-16-le")
    if len(encoded) <= _MOST_CELL_BYTES:
        return printable(text)
    return encoded[: _MOST_CELL_BYTES - 2].decode("utf-16-le", errors="ignore") + "…"


def _rows(table: pd.DataFrame, styles: Sequence[int], start: int) -> str:
    part = table.iloc[start : start + _ROWS_AT_ONCE]
    rows = [str(_FIRST_ROW + start + place) for place in range(len(part))]
    columns = [[f'<row r="{row}">' for row in rows]]
    for number, ((_, values), style) in enumerate(zip(part.items(), styles, strict=True), start=1):
        opening, contents = f'<c s="{style}" r="{get_column_letter(number)}', _contents(values)
        columns.append(
            [
                f'{opening}{row}"{content}</c>' if content else ""
                for row, content in zip(rows, contents, strict=True)
            ]
        )
    return "".join("".join(cells) + "</row>" for cells in zip(*columns, strict=True))


def _contents(values: pd.Series) -> list[str]:
    if values.dtype == object:
        return [_content(value) for value in values]
    # Most columns repeat a few values. A missing one has the code -1, and so takes the last entry.
    codes, distinct = pd.factorize(values)
    contents = [*map(_content, distinct.tolist()), ""]
    return [contents[code] for code in codes.tolist()]


def _content(value: object) -> str:
    """What follows a cell's address; nothing for an empty cell. Text is never taken for more."""
    if isinstance(value, float | np.floating):
        return f"><v>{value:.16g}</v>" if math.isfinite(value) else ""
    if isinstance(value, str):
        text = escape(cell_text(value))
        return text and f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
    if isinstance(value, bool | np.bool_):
        return f' t="b"><v>{int(value)}</v>'
    if isinstance(value, int | np.integer):
        return f"><v>{value}</v>"
    if value is None or value is pd.NA:
        return ""
    raise TypeError(f"A cell cannot hold a {type(value).__name__}.")
