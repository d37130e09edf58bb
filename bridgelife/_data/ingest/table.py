"""What every reader hands to the cleaning step: named columns of text, with line numbers."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from bridgelife._data.ingest.ledger import Ledger

Mask = NDArray[np.bool_]
Positions = NDArray[np.integer[Any]]

_PADDING = " \t\r\n\u00a0\u2007\u202f\u3000\u200b\ufeff"
# What databases, a GIS and spreadsheets write for an empty field. No one would name anything so.
NULL_MARKS = r"NULL|N/A|#N/A|(?i:<null>|\(null\)|\[null\]|<na>|<none>|\(blank\)|#null!)|\\N"
_NO_VALUE = (
    rf"(?i)^(|{NULL_MARKS}|n|na|n\.a\.|nan|nat|nil|none|unknown|no ?data|"
    r"not (applicable|available|rated)|[-–—?.]+)$"
)
_LONGEST_QUOTED_VALUE = 80
_FEW_CODES, _FEW_BYTES = 20, 1000


@lru_cache(maxsize=2048)
def slug(heading: str) -> str:
    """A heading in one case and spacing: ``Deck Area (m²)`` becomes ``deck_area_m2``."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", heading).casefold()))


@lru_cache(maxsize=2048)
def squash(heading: str) -> str:
    """A heading or label as it is compared: only its letters and digits."""
    return slug(heading).replace("_", "")


def _one_spelling(text: str) -> str:
    """Text that looks the same made the same, so that one label is not two groups."""
    return unicodedata.normalize("NFC", re.sub("[\u00a0\u2009\u202f]", " ", text))


def unmistakable(number: str, decimal: str | None) -> str:
    """A workbook's or JSON's own number, spelled so that its point is not read as thousands."""
    return f"{number}0" if decimal == "," and re.search(r"\.\d\d\d$", number) else number


def matches(text: pa.Array, pattern: str) -> Mask:
    if len(text) > _FEW_CODES or text.nbytes > _FEW_BYTES:
        return pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False)
    codes = text.to_pylist()
    fitting = _fitting(frozenset(codes), pattern)
    return np.array([code in fitting for code in codes], bool)


@lru_cache(maxsize=1024)
def _fitting(codes: frozenset[str], pattern: str) -> frozenset[str]:
    """Arrow compiles a pattern anew for each call, and file after file has the same few codes."""
    text = pa.array(codes, pa.string())
    return frozenset(text.filter(pc.match_substring_regex(text, pattern)).to_pylist())


@dataclass(frozen=True)
class Cells:
    """A column as its distinct trimmed ``values`` and each row's position among them.

    Most columns have few distinct values, so each is interpreted once however long the file is.
    """

    heading: str
    values: pa.Array
    codes: Positions

    @classmethod
    def of(cls, heading: str, text: pa.Array, *, wrapped: bool = False) -> Self:
        """Encode a column. FHWA's text is ``wrapped`` in apostrophes, with none escaped."""
        encoded = text.dictionary_encode()
        values = pc.utf8_trim(encoded.dictionary, _PADDING)
        if (is_ascii := pc.string_is_ascii(values)).false_count:
            accented = pc.invert(is_ascii)
            plain = pa.array(map(_one_spelling, values.filter(accented).to_pylist()), pa.string())
            values = pc.replace_with_mask(values, accented, plain)
        if wrapped and (opened := pc.starts_with(values, "'")).true_count:
            inside = pc.utf8_trim(pc.utf8_slice_codeunits(values, 1, -1), _PADDING)
            values = pc.if_else(pc.and_(opened, pc.ends_with(values, "'")), inside, values)
        return cls(heading, values, encoded.indices.to_numpy())

    @classmethod
    def repeat(cls, heading: str, value: str, rows: int) -> Self:
        return cls(heading, pa.array([value]), np.zeros(rows, np.int32))

    def take(self, rows: Positions | Mask) -> Self:
        return replace(self, codes=self.codes[rows])

    def text(self) -> pa.Array:
        return self.values.take(self.codes)

    def by_row(self, of_values: Mask) -> Mask:
        """What holds of each distinct value, for each row. Most checks hold of none."""
        return of_values.take(self.codes) if of_values.any() else np.zeros(len(self.codes), bool)

    def matching(self, pattern: str) -> Mask:
        return self.by_row(matches(self.values, pattern))

    def blank(self) -> Mask:
        return self.by_row(pc.binary_length(self.values).to_numpy() == 0)

    def longest(self) -> int:
        return pc.max(pc.utf8_length(self.values)).as_py() or 0

    def without_value(self) -> Mask:
        """The rows that are blank, or say in a usual way that there is no value."""
        return self.matching(_NO_VALUE)

    def at(self, row: int) -> str:
        return self.values[int(self.codes[row])].as_py()[:_LONGEST_QUOTED_VALUE]


@dataclass(frozen=True)
class Layout:
    """What a header means: the position of each field and of the agency's own columns.

    ``units`` multiply a field into its metric unit. ``yearly`` holds, for a field with a column
    for each year, the position of each year's. ``federal`` files follow FHWA's conventions.
    """

    format: str
    fields: Mapping[str, int]
    units: Mapping[str, float] = field(default_factory=dict)
    own: Mapping[str, int] = field(default_factory=dict)
    yearly: Mapping[str, Mapping[int, int]] = field(default_factory=dict)
    federal: bool = True

    @property
    def positions(self) -> list[int]:
        return sorted({*self.positions_of([*self.fields, *self.yearly]), *self.own.values()})

    def positions_of(self, names: Sequence[str]) -> list[int]:
        plain = [self.fields[name] for name in names if name in self.fields]
        return plain + [at for name in names for at in self.yearly.get(name, {}).values()]


def positions_by_name(
    named: Iterable[tuple[Any, int]], headings: list[str], ledger: Ledger
) -> dict[Any, int]:
    """Pairs of a name and a position as a dictionary, refusing two columns with one meaning."""
    positions: dict[Any, int] = {}
    for name, position in named:
        if (first := positions.setdefault(name, position)) != position:
            raise ledger.refusal(
                f"columns {first + 1} ({headings[first]!r}) and {position + 1} "
                f"({headings[position]!r}) mean the same thing. Remove or rename one."
            )
    return positions


@dataclass
class Table:
    """One row a bridge and year, still as text. ``kept`` shrinks as rows are set aside."""

    layout: Layout
    fields: dict[str, Cells]
    lines: Positions
    ledger: Ledger
    own: dict[str, Cells] = field(default_factory=dict)
    delimiter: str = ","
    kept: Mask = field(init=False)

    def __post_init__(self) -> None:
        self.kept = np.ones(len(self.lines), bool)

    def __len__(self) -> int:
        return len(self.lines)

    def cells(self, name: str) -> Cells:
        """A field, all blank if the file lacks it."""
        return self.fields.get(name) or Cells.repeat(name, "", len(self))

    def set_aside(self, rows: Mask, reason: str, cells: Cells | None = None) -> None:
        self._record(rows, reason, cells, set_aside=True)
        self.kept = self.kept & ~rows

    def note_blanked(self, rows: Mask, reason: str, cells: Cells) -> None:
        self._record(rows, reason, cells, set_aside=False)

    def first_kept(self, rows: Mask) -> int | None:
        found = np.flatnonzero(rows & self.kept)
        return int(found[0]) if found.size else None

    def _record(self, rows: Mask, reason: str, cells: Cells | None, *, set_aside: bool) -> None:
        if not (rows := rows & self.kept).any():
            return
        detail = {"bridge_id": _excerpts(self.fields["bridge_id"], rows)}
        if cells is not None:
            detail |= {"heading": cells.heading, "value": _excerpts(cells, rows)}
        self.ledger.record(self.lines[rows], reason, set_aside=set_aside, **detail)


def _excerpts(cells: Cells, rows: Mask) -> pa.Array:
    return pc.utf8_slice_codeunits(cells.take(rows).text(), 0, _LONGEST_QUOTED_VALUE)
