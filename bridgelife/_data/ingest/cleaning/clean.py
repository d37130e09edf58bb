"""The one cleaning step that every format goes through: a table of text to clean records."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._data.ingest import limits
from bridgelife._data.ingest.cleaning.identity import read_bridge_ids, read_states, read_times
from bridgelife._data.ingest.cleaning.logs import (
    DEFAULT_STAYS_YEARS,
    complete_log,
    log_note,
    skips_years,
)
from bridgelife._data.ingest.cleaning.ratings import read_ratings
from bridgelife._data.ingest.cleaning.values import Values
from bridgelife._data.ingest.edition_year import GivenYears
from bridgelife._data.ingest.ledger import REPEATED_ROW, SUPERSEDED, FileReport
from bridgelife._data.ingest.mapping import ColumnMapping
from bridgelife._data.ingest.records import SCHEMA, bridge_order, normalise, same_content
from bridgelife._data.ingest.table import Cells, Mask, Table

NUMBER_CLASH = "another row has the same structure number and different values"

_ALWAYS_HELD = ("inspection_date", "year_built", "year_reconstructed", *COMPONENTS)


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about the files."""

    years: GivenYears = field(default_factory=GivenYears)
    state: str | None = None
    mapping: ColumnMapping = field(default_factory=ColumnMapping)


@dataclass(frozen=True)
class Reading:
    """One file's clean records, by state, year and number.

    ``stays_years`` is how long a bridge outlasts its last row: 0 unless the file is a log.
    """

    table: Table
    records: pa.Table
    stays_years: int
    notes: tuple[str, ...]

    def editions(self) -> Iterator[tuple[str, int, pa.Table]]:
        starts = np.flatnonzero(~_same_as_previous(self.records, "state", "year"))
        limits.EDITIONS.require(self.table.ledger.name, len(starts))
        for start, end in pairwise([*starts, len(self.records)]):
            records = self.records.slice(start, end - start)
            yield records["state"][0].as_py(), records["year"][0].as_py(), records

    def set_aside(self, records: pa.Table, reason: str) -> None:
        _set_aside(self.table, records["row"], reason)

    def close(self) -> tuple[FileReport, pa.Table]:
        """The file's totals and findings."""
        return _close(self.table)


def clean(table: Table, options: ReadOptions) -> Reading:
    """Interpret and check every row. A file with no usable row is refused."""
    records, is_dated_log, notes = _interpret(table, options)
    if not table.kept.all():
        records = records.filter(table.kept)
    federal, mapping = table.layout.federal, options.mapping
    stays_years = 0 if federal else _stays_years(records, mapping, is_dated_log)
    if stays_years:
        records = complete_log(records, table, stays_years)
        notes.append(log_note(stays_years))
    records = records.take(bridge_order(records, "state", "year"))
    records = _with_every_column(_one_row_a_bridge(records, table))
    return Reading(table, records, stays_years, tuple(sorted(notes)))


def _interpret(table: Table, options: ReadOptions) -> tuple[pa.Table, bool, list[str]]:
    """A record for each row, whether the table is a dated log, and its notes.

    Empty columns are left out for now, since every copy of them would take room.
    """
    mapping = options.mapping
    bridge_ids = read_bridge_ids(table)
    states = read_states(table, options.state or mapping.state)
    _require_rows(table)
    ratings = read_ratings(table, mapping)
    numbers, year = normalise(bridge_ids), options.years.of(table.ledger.name)
    years, dates, is_dated_log = read_times(table, year, mapping, numbers, ratings.any_rated())
    _require_rows(table)

    values = Values(table, mapping)
    is_culvert = ~np.isnan(ratings.components["culvert"])
    arrays = _held(
        {
            "number": numbers,
            "previous_number": _previous_numbers(table.cells("previous_id")),
            "state": states.text(),
            "bridge_id": bridge_ids,
            "year": np.where(table.kept, years, 0),
            "inspection_date": dates,
            **ratings.components,
            **values.construction_years(years),
            "operating_rating_t": values.operating_rating(is_culvert),
        }
    )
    arrays |= _held(values.measurements())
    arrays |= _held(values.position(states))
    arrays |= _held(values.words())
    records = pa.table(arrays | values.own() | ratings.originals | {"row": np.arange(len(table))})
    return records, is_dated_log, [*ratings.notes, *values.notes]


def _previous_numbers(cells: Cells) -> pa.Array:
    numbers = normalise(cells.values)
    return pc.if_else(pc.equal(numbers, ""), None, numbers).take(cells.codes)


def _held(columns: Mapping[str, object]) -> dict[str, pa.Array]:
    arrays = ((name, _as_arrow(columns[name], SCHEMA.field(name).type)) for name in columns)
    return {name: a for name, a in arrays if a.null_count < len(a) or name in _ALWAYS_HELD}


def _with_every_column(records: pa.Table) -> pa.Table:
    nothing = {kind: pa.nulls(len(records), kind) for kind in set(SCHEMA.types)}
    columns = {column.name: nothing[column.type] for column in SCHEMA}
    return pa.table(columns | dict(zip(records.column_names, records.columns, strict=True)))


def _as_arrow(column: object, kind: pa.DataType) -> pa.Array:
    array = column if isinstance(column, pa.Array) else pa.array(column, from_pandas=True)
    return array if array.type == kind else array.cast(kind, safe=False)


def _stays_years(records: pa.Table, mapping: ColumnMapping, is_dated_log: bool) -> int:
    if mapping.stays_years is not None:
        return mapping.stays_years
    return DEFAULT_STAYS_YEARS if is_dated_log or skips_years(records) else 0


def _one_row_a_bridge(records: pa.Table, table: Table) -> pa.Table:
    """Of rows with one number in one edition, keep the latest inspection, or else the worst."""
    follows = _same_as_previous(records, "state", "year", "number")
    if not follows.any():
        return records
    shared = follows | np.roll(follows, -1)
    rivals = records.filter(shared)
    rows = rivals.select(["bridge_id", "inspection_date", *COMPONENTS, "row"]).to_pandas()
    rows["group"] = np.cumsum(~follows)[shared]
    rows["lowest"] = rows[list(COMPONENTS)].min(axis="columns")
    rows["place"] = np.arange(len(rows))
    rows = rows.sort_values(
        ["inspection_date", "lowest", "row"], ascending=[False, True, True], na_position="last"
    )

    # Rows that differ both in their padding and in their values are different bridges.
    for keys in (["group"], ["group", "bridge_id"]):
        best = rows.groupby(keys)["place"].transform("first").sort_index().to_numpy()
        beaten = best != np.arange(len(best))
        same = same_content(rivals, rivals.take(best)).to_numpy(zero_copy_only=False)
        _set_aside(table, rivals["row"].filter(beaten & same), REPEATED_ROW)
    dates, built = (rivals[name].to_numpy() for name in ("inspection_date", "year_built"))
    superseded = (dates < dates[best]) & ~(np.abs(built - built[best]) > 0)
    _set_aside(table, rivals["row"].filter(superseded), SUPERSEDED)
    _set_aside(table, rivals["row"].filter(beaten), NUMBER_CLASH)
    return records.filter(table.kept[records["row"].to_numpy()])


def _set_aside(table: Table, rows: pa.ChunkedArray, reason: str) -> None:
    mask = np.zeros(len(table), bool)
    mask[rows.to_numpy()] = True
    table.set_aside(mask, reason)


def _same_as_previous(records: pa.Table, *names: str) -> Mask:
    same = np.arange(len(records)) > 0
    for name in names:
        column = records[name].combine_chunks()
        same[1:] &= pc.equal(column[1:], column[:-1]).to_numpy(zero_copy_only=False)
    return same


def _close(table: Table) -> tuple[FileReport, pa.Table]:
    return table.ledger.close(table.layout.format, table.lines[table.kept])


def _require_rows(table: Table) -> None:
    if table.kept.any():
        return
    report, found = _close(table)
    findings = found.to_pandas()
    if findings.empty:
        raise table.ledger.refusal("it has a header and no rows. Export it again.")
    commonest = findings[findings["reason"] == findings["reason"].mode()[0]].iloc[0]
    example = f" ({commonest['value']})" if commonest["value"] else ""
    raise table.ledger.refusal(
        f"none of its {report.rows_read:,} rows can be used. The commonest cause, as on this line, "
        f"is: {commonest['reason']}{example}. Mend the file or the options, and import it again.",
        int(commonest["line"]),
    )
