"""Delimited text: find the header, then split the rows, never reading one shifted.

Arrow splits the regular lines. Only those with the wrong number of fields come back to Python.
"""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from bridgelife._data.ingest import limits
from bridgelife._data.ingest.ledger import Ledger
from bridgelife._data.ingest.table import Cells, Layout, Mask, Positions

WRONG_FIELD_COUNT = "the wrong number of fields"

_DELIMITERS = ",;\t|"
_HEAD_BYTES = 120_000  # under the csv module's limit on one field
_HEAD_ROWS = 100
_BLOCK_BYTES = 2**23
_COUNTING_BYTES = 2**18  # small enough to stay in the processor's cache
_MOST_WRAPPED_DELIMITERS = 100


@dataclass(frozen=True)
class Header:
    """The headings, the last ``line`` that they take up, and the fields that a row should have."""

    headings: list[str]
    delimiter: str
    line: int
    width: int


def find_header(data: bytes, is_header: Callable[[list[str]], bool]) -> Header | None:
    """The first row near the top that is recognized, under any usual delimiter.

    A row of headings that are merged over groups of columns gives way to the one beneath it.
    """
    for delimiter in _DELIMITERS:
        head, lines = _one_row_a_line(data[:_HEAD_BYTES], delimiter, _HEAD_BYTES)
        texts = head.decode(errors="ignore").split("\n")[:_HEAD_ROWS]
        rows = [_fields(text, delimiter) for text in texts]
        for index, row in enumerate(rows):
            headings = [heading.strip() for heading in row]
            if len(headings) > 1 and is_header(headings):
                if _has_groups(headings) and any(map(is_header, rows[index + 1 : index + 2])):
                    continue
                last_line = int(lines[index + 1]) - 1 if index + 1 < len(lines) else lines[index]
                return Header(headings, delimiter, last_line, _width(headings, rows[index + 1 :]))
    return None


def require_few_lines(data: bytes, ledger: Ledger) -> None:
    for line_end in b"\n\r":
        limits.ROWS.require(ledger.name, _count(data, line_end))


def split(
    data: bytes, header: Header, layout: Layout, ledger: Ledger
) -> tuple[dict[int, Cells], Positions]:
    """The layout's columns by position, and each row's line. Empty rows are not counted."""
    start = sum(map(len, data[:_HEAD_BYTES].splitlines(keepends=True)[: header.line]))
    ends_line = data.rstrip(b" \t").endswith((b"\n", b"\r")) or start == len(data)
    lines: Positions = np.arange(_count(data, ord("\n"), start) + (not data.endswith(b"\n"))) + 1
    limits.CELLS.require(ledger.name, len(lines) * len(layout.positions))
    try:
        rows, odd = _parse(memoryview(data)[start:], header, layout, ledger)
        regular = len(rows) + len(odd) == len(lines)
    except pa.ArrowInvalid:
        regular = False
    if not regular:
        body, lines = _one_row_a_line(data[start:], header.delimiter, header.width - 1)
        limits.CELLS.require(ledger.name, len(lines) * len(layout.positions))
        try:
            rows, odd = _parse(memoryview(body), header, layout, ledger)
        except pa.ArrowInvalid as error:
            raise limits.VALUE_LENGTH.refusal(f"A line of {ledger.name}") from error
    lines = lines[: len(rows) + len(odd)] + header.line
    if not ends_line and len(lines):
        _check_last_line(data, header, odd.get(len(lines) - 1), int(lines[-1]), ledger)

    odd_lines = [int(lines[at]) for at, text in odd.items() if text.strip(header.delimiter + " ")]
    rows, lines = _mend(rows, odd, lines, header, layout, ledger)
    columns = {
        position: Cells.of(header.headings[position], text.combine_chunks(), wrapped=layout.federal)
        for position, text in zip(layout.positions, rows.columns, strict=True)
    }
    filled = _filled_rows(columns.values(), len(lines))
    ledger.rows_read += int(filled.sum())
    if odd_lines and odd_lines[-1] > lines[filled].max(initial=0):
        ledger.may_be_cut_off(odd_lines[-1], "is not a whole row")
    _refuse_another_header(columns, layout.fields["bridge_id"], header, lines, ledger)
    if not filled.all():
        columns = {position: cells.take(filled) for position, cells in columns.items()}
    return columns, lines[filled]


def _filled_rows(columns: Iterable[Cells], rows: int) -> Mask:
    filled = np.zeros(rows, bool)
    for cells in columns:
        filled |= ~cells.blank()
        if filled.all():
            break
    return filled


def _count(data: bytes, byte: int, start: int = 0) -> int:
    """As `bytes.count`, and several times quicker."""
    values = np.frombuffer(data, np.uint8)
    starts = range(start, len(data), _COUNTING_BYTES)
    return sum(int(np.count_nonzero(values[at : at + _COUNTING_BYTES] == byte)) for at in starts)


def _has_groups(headings: list[str]) -> bool:
    return any(heading and heading == following for heading, following in pairwise(headings))


def _fields(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter), [])
    except csv.Error:
        return [line]


def _width(headings: list[str], rows: list[list[str]]) -> int:
    """The header's width, unless it or every row was written with spare delimiters at the end."""
    named = max(position for position, heading in enumerate(headings) if heading) + 1
    widths = Counter(len(row) for row in rows if any(row))
    usual = widths.most_common(1)[0][0] if widths else len(headings)
    spare_is_empty = not any("".join(row[named:]).strip() for row in rows if len(row) == usual)
    agreed = len(headings) not in widths and usual >= named and spare_is_empty
    return usual if agreed else len(headings)


def _parse(
    body: memoryview, header: Header, layout: Layout, ledger: Ledger
) -> tuple[pa.Table, dict[int, str]]:
    """The rows of the right width, and the text of the others by their position among all."""
    wanted = [str(position) for position in layout.positions]
    types = dict.fromkeys(wanted, pa.string())
    odd: dict[int, str] = {}
    if not body:
        return pa.schema(types).empty_table(), odd

    def keep_odd(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip" if len(odd) <= limits.RAGGED_ROWS.most else "error"

    names = [str(position) for position in range(header.width)]
    try:
        rows = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            # Arrow numbers the odd rows only when it reads with one thread.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(
                delimiter=header.delimiter, ignore_empty_lines=False, invalid_row_handler=keep_odd
            ),
            pyarrow.csv.ConvertOptions(
                include_columns=wanted, column_types=types, check_utf8=False
            ),
        )
    finally:
        limits.RAGGED_ROWS.require(ledger.name, len(odd))
    return rows, odd


def _one_row_a_line(data: bytes, delimiter: str, most_delimiters: int) -> tuple[bytes, Positions]:
    """Join quoted values that run over lines, and give the line on which each row starts.

    A quotation mark that is never closed, or would swallow a whole row, is ordinary text.
    """
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    mark = delimiter.encode()
    edge = re.escape(mark) + b"\n"
    opening = re.compile(b'"(?<![^' + edge + b']")[^' + edge + b"]*")
    quoted = re.compile(b'"(?:[^"]++|"")*+"(?= *(?:[' + edge + b"]|$))")
    pieces, joined = [], list[int]()
    copied = searched = line = 0
    while found := opening.search(data, searched):
        value = whole[0] if (whole := quoted.match(data, found.start())) else b""
        breaks = value.count(b"\n")
        if value and not breaks:
            searched = found.start() + len(value)
            continue
        pieces.append(data[copied : found.start()])
        line += pieces[-1].count(b"\n")
        if value and value.count(mark) < most_delimiters:
            pieces.append(value.replace(b"\n", b" "))
            joined.extend(range(line + 1, line + breaks + 1))
            line += breaks
            copied = searched = found.start() + len(value)
        else:
            pieces.append(b'"' + found[0].replace(b'"', b'""') + b'"')
            copied = searched = found.end()
    lines = np.delete(np.arange(data.count(b"\n") + 1), joined) + 1
    return b"".join([*pieces, data[copied:]]), lines


def _check_last_line(
    data: bytes, header: Header, odd: str | None, line: int, ledger: Ledger
) -> None:
    """A last line with no line end is whole only if all its fields are there."""
    last = data[-_HEAD_BYTES:].splitlines()[-1].decode(errors="ignore")
    if not last.strip(header.delimiter + " "):
        return
    short = odd is not None and len(_fields(odd, header.delimiter)) < header.width
    left_open = re.search(f'{re.escape(header.delimiter)}"[^"]*$', last) and last.count('"') % 2
    if short or left_open:
        raise ledger.cut_off(line)
    ledger.may_be_cut_off(line, "has no line end")


def _refuse_another_header(
    columns: dict[int, Cells], key: int, header: Header, lines: Positions, ledger: Ledger
) -> None:
    """Tables pasted one under another must have their columns in one order."""
    headings = pa.array(header.headings)

    def is_heading(cells: Cells) -> Mask:
        return pc.is_in(cells.values, headings).to_numpy(zero_copy_only=False)[cells.codes]

    if not (rows := np.flatnonzero(is_heading(columns[key]))).size:
        return
    suspects = [cells.take(rows) for cells in columns.values()]
    named = np.array([is_heading(cells) & ~cells.blank() for cells in suspects])
    moved = np.array([np.asarray(pc.not_equal(cells.text(), cells.heading)) for cells in suspects])
    if (found := rows[(named & moved).any(axis=0) & (named.mean(axis=0) > 0.5)]).size:
        raise ledger.refusal(
            "a second header starts here, with its columns in another order. "
            "Save each table as a file of its own.",
            int(lines[found[0]]),
        )


def _mend(
    rows: pa.Table,
    odd: dict[int, str],
    lines: Positions,
    header: Header,
    layout: Layout,
    ledger: Ledger,
) -> tuple[pa.Table, Positions]:
    """Put back the odd rows that have only one reading, and set the others aside."""
    mended, counts, positions = {}, {}, layout.positions
    for index, text in odd.items():
        fields = _fields(text, header.delimiter)
        if layout.federal and 0 < len(fields) - header.width <= _MOST_WRAPPED_DELIMITERS:
            fields = _rejoin_wrapped(text.split(header.delimiter), header.delimiter)
        if len(fields) == header.width:
            mended[index] = {str(position): fields[position] for position in positions}
        elif "".join(fields).strip():
            counts[index] = f"{len(fields)} fields, not {header.width}"
    ledger.rows_read += len(counts)
    ledger.record(lines[list(counts)], WRONG_FIELD_COUNT, set_aside=True, value=[*counts.values()])
    regular = np.delete(lines, list(odd))
    if not mended:
        return rows, regular
    rows = pa.concat_tables([rows, pa.Table.from_pylist(list(mended.values()), rows.schema)])
    return rows, np.concatenate([regular, lines[list(mended)]])


def _rejoin_wrapped(parts: list[str], delimiter: str) -> list[str]:
    """Undo the splitting of text that has a delimiter between its wrapping apostrophes."""
    fields: list[str] = []
    inside = False
    for part in parts:
        if inside:
            fields[-1] += delimiter + part
        else:
            fields.append(part)
        text = fields[-1].strip()
        inside = text.startswith("'") and not text[1:].endswith("'")
    return parts if inside else fields
