"""The values of each field: parsed, put in metric units and checked. Faults are blanked."""

from collections.abc import Callable

import numpy as np
import pyarrow as pa

from bridgelife._core.vocabulary import BEST_RATING, Floats
from bridgelife._data.columns import RATING_CEILING_T
from bridgelife._data.ingest.cleaning import codes
from bridgelife._data.ingest.cleaning.numbers import all_numbers, parse_numbers
from bridgelife._data.ingest.cleaning.positions import decode_positions
from bridgelife._data.ingest.mapping import AGENCY_COLUMNS, ColumnMapping
from bridgelife._data.ingest.records import OWN_PREFIX
from bridgelife._data.ingest.table import NULL_MARKS, Cells, Mask, Table, matches

NOT_A_NUMBER = "not a number"
OUT_OF_RANGE = "outside the possible range"
UNKNOWN_CODE = "not a known code or word"
IMPOSSIBLE_POSITION = "not a possible position"
IN_THE_FUTURE = "later than the edition"

# Wide enough for any real bridge. A size of 0 is how files say that there is none.
_RANGES = {
    "year_built": (1000, 9998),
    "year_reconstructed": (1000, 9998),
    "deck_area_m2": (0, 5e6),
    "irregular_area_m2": (0, 5e6),
    "length_m": (0, 2e5),
    "max_span_m": (0, 1e4),
    "width_m": (0, 1e3),
    "approach_width_m": (0, 1e3),
    "adt": (0, 1e6),
    "trucks": (0, 1e6),
    "truck_percent": (0, 100),
    "operating_rating_t": (0, 1e3),
    "sufficiency": (0, 100),
    "detour_km": (0, 2e3),
    "channel": (0, BEST_RATING),
    "deck_geometry": (0, BEST_RATING),
}
_ZERO_IS_NO_VALUE = ("year_reconstructed", *(name for name in _RANGES if "_m" in name))
_WHOLE = ("year_built", "year_reconstructed", "adt", "trucks", "channel", "deck_geometry")
# Item 19's 199 km, as it comes back from miles.
_NO_DETOUR_FROM_KM = 198.5
_NO_TEXT = rf"^(|{NULL_MARKS})$"


class Values:
    """Reads the fields of one table. A field that the table lacks is all missing."""

    def __init__(self, table: Table, mapping: ColumnMapping) -> None:
        self._table = table
        self._mapping = mapping
        self.notes: list[str] = []

    def measurements(self) -> dict[str, Floats]:
        plain = ("max_span_m", "sufficiency", "channel", "deck_geometry")
        return {
            **{name: self._number(name) for name in plain},
            **self._deck(),
            **self._traffic(),
            **self._detour(),
            "scour": self._coded_number("scour", codes.scour),
            "nhs": self._coded_number("nhs", codes.yes_or_no),
            "rural": np.fmax(
                self._coded_number("rural", codes.yes_or_no),
                self._coded_number("functional_class", codes.rural_class),
            ),
        }

    def operating_rating(self, is_culvert: Mask) -> Floats:
        """On a culvert, item 64's 999 says that live load does not matter, which is no capacity."""
        tons = self._number("operating_rating_t")
        at_ceiling = np.isin(tons.round(1), (RATING_CEILING_T, 10 * RATING_CEILING_T))
        return np.where(at_ceiling, np.where(is_culvert, np.nan, RATING_CEILING_T), tons)

    def words(self) -> dict[str, pa.Array]:
        owner = codes.federal_owner if self._table.layout.federal else codes.owner
        return {
            **{
                name: _text(self._table.cells(name))
                for name in ("name", "road", "crossing", "location")
            },
            **{name: self._label(name, codes.plain_code) for name in ("district", "county")},
            "owner": self._label("owner", owner),
            "design_load": self._label("design_load", codes.design_load),
            "wearing_surface": self._label("wearing_surface", codes.wearing_surface),
            "material": self._coded("material", codes.material),
            "status": self._coded("status", codes.status),
        }

    def construction_years(self, edition: Floats) -> dict[str, Floats]:
        years = {}
        for name in ("year_built", "year_reconstructed"):
            year = self._number(name)
            # A row with a column a year describes today's bridge, also for the years before it.
            if not self._table.layout.yearly:
                self._table.note_blanked(year > edition, IN_THE_FUTURE, self._table.cells(name))
            years[name] = np.where(year > edition, np.nan, year)
        return years

    def position(self, states: Cells) -> dict[str, Floats]:
        if not {"latitude", "longitude"} & set(self._table.fields):
            return {}
        given = [self._parsed(self._table.cells(name)) for name in ("latitude", "longitude")]
        federal = self._table.layout.federal
        latitude, longitude, impossible = decode_positions(
            given[0], given[1], states, federal=federal
        )
        for name in ("latitude", "longitude"):
            self._table.note_blanked(impossible, IMPOSSIBLE_POSITION, self._table.cells(name))
        return {"latitude": latitude, "longitude": longitude}

    def own(self) -> dict[str, pa.Array]:
        """The agency's own columns as text, with numbers in one spelling."""
        columns = {}
        for name, cells in self._table.own.items():
            text = _text(cells)
            if all_numbers(cells, self._table):
                numbers = parse_numbers(cells, self._table, self._mapping.decimal)
                text = pa.array(numbers, from_pandas=True).cast(pa.string())
            columns[OWN_PREFIX + name] = text
        return columns

    def _parsed(self, cells: Cells, *, whole: bool = False) -> Floats:
        numbers = parse_numbers(cells, self._table, self._mapping.decimal, whole=whole)
        if (unread := np.isnan(numbers) & ~cells.blank()).any():
            self._table.note_blanked(unread & ~cells.without_value(), NOT_A_NUMBER, cells)
        return numbers

    def _number(self, name: str) -> Floats:
        if name not in self._table.fields:
            return np.broadcast_to(np.nan, len(self._table))
        cells = self._table.cells(name)
        values = self._parsed(cells, whole=name in _WHOLE)
        with np.errstate(over="ignore"):  # infinity is then out of range
            values = values * self._table.layout.units.get(name, 1)
        if name in _ZERO_IS_NO_VALUE:
            values[values == 0] = np.nan
        low, high = _RANGES[name]
        outside = (values < low) | (values > high)
        if high == BEST_RATING:
            outside |= values % 1 > 0
        self._table.note_blanked(outside, OUT_OF_RANGE, cells)
        return np.where(outside, np.nan, values).round(6)

    def _deck(self) -> dict[str, Floats]:
        """23 CFR 490.409: a culvert under fill has no deck width, and takes the approach's."""
        length, width = self._number("length_m"), self._number("width_m")
        width = _or_else(width, self._number("approach_width_m"))
        area = _or_else(self._number("irregular_area_m2"), self._number("deck_area_m2"))
        area = _or_else(area, length * width)
        for name, size in self._mapping.assume.items():
            field, unit = AGENCY_COLUMNS[name]
            assumed = size * unit * (length if field == "width_m" else np.ones(len(area)))
            if (np.isnan(area) & ~np.isnan(assumed)).any():
                self.notes.append(
                    f"Deck areas that the records lack, and so their costs, rest on an assumed "
                    f"{name.rpartition('_')[0].replace('_', ' ')} of {size:g} "
                    f"{name.rpartition('_')[2].replace('2', '²')}."
                )
            area = _or_else(area, assumed)
        return {"length_m": length, "width_m": width, "deck_area_m2": area.round(6)}

    def _traffic(self) -> dict[str, Floats]:
        adt, trucks = self._number("adt"), self._number("trucks")
        counted = (100 * trucks / np.where((adt > 0) & (trucks <= adt), adt, np.nan)).round(1)
        percent = self._number("truck_percent")
        if (percent % 1 > 0).any() and not (percent > 1).any():
            heading = self._table.cells("truck_percent").heading
            self._table.ledger.warn(
                f"no value under {heading!r} is over 1, and each was read as a percentage. "
                "If 0.08 means 8%, multiply them by 100."
            )
        return {"adt": adt, "truck_percent": _or_else(percent, counted)}

    def _detour(self) -> dict[str, Floats]:
        """199 km, like the SNBI's 999 miles, stands for a dead end or a very long way round."""
        km = self._number("detour_km").round(3)
        coded = np.where(np.isnan(km), np.nan, km >= _NO_DETOUR_FROM_KM)
        no_detour = np.fmax(coded, self._coded_number("no_detour", codes.yes_or_no))
        return {"detour_km": np.where(no_detour == 1, np.nan, km), "no_detour": no_detour}

    def _label(self, name: str, meaning: Callable[[str], str]) -> pa.Array:
        cells = self._table.cells(name)
        words = [meaning(text) or None for text in cells.values.to_pylist()]
        nothing = matches(cells.values, _NO_TEXT)
        return pa.array(words, pa.string(), mask=nothing).take(cells.codes)

    def _coded(self, name: str, meaning: Callable[[str], str | None]) -> pa.Array:
        words = [word or None for word in self._decoded(name, meaning)]
        return pa.array(words, pa.string()).take(self._table.cells(name).codes)

    def _coded_number(self, name: str, meaning: Callable[[str], str | None]) -> Floats:
        numbers = [float(word) if word else np.nan for word in self._decoded(name, meaning)]
        return np.array(numbers).take(self._table.cells(name).codes)

    def _decoded(self, name: str, meaning: Callable[[str], str | None]) -> list[str | None]:
        """The meaning of each of a field's distinct values."""
        cells = self._table.cells(name)
        words = [meaning(text) for text in cells.values.to_pylist()]
        if name in self._table.fields and None in words:
            unknown = cells.by_row(np.array([word is None for word in words]))
            self._table.note_blanked(unknown & ~cells.without_value(), UNKNOWN_CODE, cells)
        return words


def _text(cells: Cells) -> pa.Array:
    return cells.values.take(pa.array(cells.codes, mask=cells.matching(_NO_TEXT)))


def _or_else(values: Floats, fallback: Floats) -> Floats:
    return np.where(np.isnan(values), fallback, values)
