"""Numbers as people write them: with separators, a decimal comma or a percent sign."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bridgelife._core.vocabulary import Floats
from bridgelife._data.ingest.refusals import IN_A_MAPPING
from bridgelife._data.ingest.table import Cells, Table, matches

_EXPONENT = r"([eE][+-]?\d{1,3})?"
_PLAIN = rf"^[+-]?(\d+\.?\d*|\.\d+){_EXPONENT}$"
# All that most columns hold: a number that can be read just one way, a letter, or nothing.
_SIMPLE = r"^(\d{1,15}(\.\d\d?)?|[A-Z]?)$"
_WRITTEN_WITH = {
    ".": rf"^[+-]?((\d+|[1-9]\d{{0,2}}(,\d\d\d)+)(\.\d*)?|\.\d+){_EXPONENT}$",
    ",": rf"^[+-]?((\d+|[1-9]\d{{0,2}}(\.\d\d\d)+)(,\d*)?|,\d+){_EXPONENT}$",
}
_EITHER_WAY = r"^[+-]?[1-9]\d{0,2}[.,]\d\d\d$"
_SPACED = r"^[+-]?\d{1,3}([ '’]\d\d\d)+([.,]\d*)?$"
_OTHER = {".": ",", ",": "."}


def parse_numbers(
    cells: Cells, table: Table, decimal: str | None, *, whole: bool = False
) -> Floats:
    """Each row's number, or NaN.

    ``1,234`` can be read two ways. It is settled by ``decimal``, by the column's other values,
    by its being ``whole`` numbers, by the rest of the file or by the delimiter; else refused.
    """
    values = cells.values
    is_digits = pc.ascii_is_decimal(values)
    if not is_digits.false_count:
        return _by_row(_as_floats(values, is_digits), cells)
    if matches(values, _SIMPLE).all():
        is_number = pc.ascii_is_decimal(pc.utf8_slice_codeunits(values, 0, 1))
        return _by_row(_as_floats(values, is_number), cells)
    numbers = _cast(values, _PLAIN)
    unclear = matches(values, _EITHER_WAY)
    if unclear.any() or matches(values.filter(np.isnan(numbers)), r"\d").any():
        values = _tidy(values)
        unclear = matches(values, _EITHER_WAY)
        readings = {mark: _read_with(values, mark) for mark in _WRITTEN_WITH}
        numbers = np.where(np.isnan(readings["."]), readings[","], readings["."])
        if (row := table.first_kept(unclear[cells.codes])) is not None:
            mark = decimal or _decimal_mark(values, table, whole=whole)
            if mark is None:
                mark = "."
                table.ledger.ask(
                    "decimal",
                    f"{cells.at(row)!r} under {cells.heading!r} could have a decimal mark or a "
                    f'thousands separator. Set `decimal = "."` or `","` {IN_A_MAPPING}.',
                    int(table.lines[row]),
                )
            numbers = np.where(unclear, readings[mark], numbers)
    return _by_row(numbers, cells)


def all_numbers(cells: Cells, table: Table) -> bool:
    """Whether every kept row that has a value holds a number."""
    is_number = matches(_tidy(cells.values), "|".join(_WRITTEN_WITH.values()))[cells.codes]
    said = ~cells.without_value() & table.kept
    return bool(said.any() and is_number[said].all())


def _by_row(numbers: Floats, cells: Cells) -> Floats:
    return np.where(np.isfinite(numbers), numbers, np.nan).take(cells.codes)


def _cast(values: pa.Array, pattern: str) -> Floats:
    return _as_floats(values, pc.match_substring_regex(values, pattern))


def _as_floats(values: pa.Array, is_number: pa.Array) -> Floats:
    if is_number.false_count:
        values = pc.if_else(is_number, values, pa.scalar(None, values.type))
    return values.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _tidy(values: pa.Array) -> pa.Array:
    values = pc.replace_substring(pc.utf8_rtrim(values, "% "), "−", "-")
    values = pc.replace_substring_regex(values, r"^'|^=\"(.*)\"$", r"\1")  # forced to text
    values = pc.replace_substring_regex(values, r"^\((.+)\)$", r"-\1")  # as accountants write
    values = pc.replace_substring_regex(values, r"^(\d.*)-$", r"-\1")
    closed_up = pc.replace_substring_regex(values, r"[^\d.,+-]", "")
    return pc.if_else(pc.match_substring_regex(values, _SPACED), closed_up, values)


def _read_with(values: pa.Array, mark: str) -> Floats:
    plain = pc.replace_substring(pc.replace_substring(values, _OTHER[mark], ""), mark, ".")
    return np.where(matches(values, _WRITTEN_WITH[mark]), _cast(plain, _PLAIN), np.nan)


def _marks_shown(values: pa.Array) -> set[str]:
    """The decimal marks of the values that can be read only one way."""
    fits = {mark: matches(values, pattern) for mark, pattern in _WRITTEN_WITH.items()}
    return {mark for mark in fits if (fits[mark] & ~fits[_OTHER[mark]]).any()}


def _decimal_mark(values: pa.Array, table: Table, *, whole: bool) -> str | None:
    if len(in_column := _marks_shown(values)) == 1:
        return in_column.pop()
    unclear = values.filter(matches(values, _EITHER_WAY)).to_pylist()
    separators = {text[-4] for text in unclear if not text.endswith("000")}
    if whole and len(separators) == 1:
        return _OTHER[separators.pop()]
    columns = (*table.fields.values(), *table.own.values())
    if len(in_file := set().union(*(_marks_shown(cells.values) for cells in columns))) == 1:
        return in_file.pop()
    only_points = all("." in text for text in unclear)
    return "." if table.delimiter == "," or (table.delimiter != ";" and only_points) else None
