"""Recognize each file by its content, and read it to clean records."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from bridgelife._core.errors import InputError
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._data.ingest import limits
from bridgelife._data.ingest.cleaning.clean import Reading, ReadOptions, clean
from bridgelife._data.ingest.cleaning.positions import fill_positions
from bridgelife._data.ingest.cleaning.ratings import RATED_FIELDS, require_ratings, without_marks
from bridgelife._data.ingest.files.delimited import find_header, require_few_lines, split
from bridgelife._data.ingest.files.encoding import to_utf8
from bridgelife._data.ingest.files.features import as_text, read_features
from bridgelife._data.ingest.files.json_entries import JsonEntries, is_json
from bridgelife._data.ingest.files.read_ahead import Job, ReadAhead
from bridgelife._data.ingest.files.sources import (
    OTHER_SPREADSHEET,
    Source,
    UnknownFormatError,
    is_zip,
    unpack,
)
from bridgelife._data.ingest.files.workbook import sheets
from bridgelife._data.ingest.formats import snbi
from bridgelife._data.ingest.formats.agency import agency_layout, is_agency_header, one_row_a_year
from bridgelife._data.ingest.formats.fhwa import (
    fhwa_layout,
    is_fhwa_header,
    is_fixed_width,
    read_fixed_width,
)
from bridgelife._data.ingest.formats.infobridge import infobridge_layout, is_infobridge_header
from bridgelife._data.ingest.formats.stand_ins import with_stand_in_ratings
from bridgelife._data.ingest.ledger import Ledger
from bridgelife._data.ingest.mapping import ColumnMapping
from bridgelife._data.ingest.refusals import IN_A_MAPPING, Refusals
from bridgelife._data.ingest.table import Cells, Layout, Positions, Table, squash

_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "is an old or locked Office file. Save it as xlsx or CSV, unlocked",
    OTHER_SPREADSHEET: "is an xlsb or ods workbook. Save it as xlsx or CSV",
    b"%PDF": "is a PDF document. Export the table as xlsx or CSV",
    b"SQLite format": "is a GeoPackage or database. Export the layer as GeoJSON or CSV",
    b"\0\0\x27\x0a": "is part of a shapefile. Export the layer as GeoJSON or CSV",
    b"<": "is a web page or XML, perhaps an error page. Download the data file itself",
}
_TAR_MARK_AT = 257
_OBJECTS_A_FEATURE = 4  # at most: itself, its fields, its geometry and that one's projection


def read(
    given: Path | Source, options: ReadOptions, warn: Callable[[str], None]
) -> Iterator[Reading]:
    """Each table of bridges within a file, folder or archive, one at a time.

    What lies beside them and is no such table, like a read-me, is skipped with a warning. A table
    that is refused does not stop the others, and all the refusals come together at the end.
    """
    with read_each([(given, options)], warn) as (readings,):
        yield from readings


@contextmanager
def read_each(
    files: Sequence[tuple[Path | Source, ReadOptions]], warn: Callable[[str], None]
) -> Iterator[list[Iterator[Reading]]]:
    """A `read` of each file, to be taken in order. Meanwhile the next few tables are split."""
    with ReadAhead([_jobs(given, options) for given, options in files]) as ahead:
        yield [
            _readings(given.name, ahead.results(place), warn)
            for place, (given, _) in enumerate(files)
        ]


def _readings(
    name: str, outcomes: Iterator[Reading | InputError], warn: Callable[[str], None]
) -> Iterator[Reading]:
    skipped, tables = [], 0
    with Refusals() as refusals:
        for outcome in outcomes:
            tables += 1
            if isinstance(outcome, UnknownFormatError):
                skipped.append(str(outcome))
            elif isinstance(outcome, InputError):
                refusals.add(outcome)
            else:
                yield outcome
            del outcome  # or it would stay in memory while the next is read
    if len(skipped) == tables:
        raise UnknownFormatError(skipped[0] if skipped else _empty(name))
    for reason in skipped:
        warn(f"Skipped: {reason}")


def _jobs(given: Path | Source, options: ReadOptions) -> Iterator[Job[Table, Reading | InputError]]:
    for source, encoding in _sources(given, options.mapping):
        questions = Refusals()
        ledger = Ledger(source.name, questions.add)
        yield Job(
            len(source.data),
            begin=partial(_table, source, encoding, options.mapping, ledger),
            finish=partial(_cleaned, options, questions),
        )


def _cleaned(
    options: ReadOptions, questions: Refusals, table: Callable[[], Table]
) -> Reading | InputError:
    try:
        with questions:
            reading = clean(table(), options)
    except InputError as refusal:
        return refusal
    return reading


def _sources(given: Path | Source, mapping: ColumnMapping) -> Iterator[tuple[Source, str | None]]:
    """Each file or sheet, with the encoding that is declared for it."""
    for file in unpack(given):
        if is_zip(file.data):
            yield from ((sheet, None) for sheet in sheets(file, mapping.decimal))
        else:
            yield file, mapping.encoding


def _table(source: Source, encoding: str | None, mapping: ColumnMapping, ledger: Ledger) -> Table:
    for start, verdict in _OTHER_KINDS.items():
        if source.data[:100].lstrip().startswith(start):
            raise UnknownFormatError(f"{source.name} {verdict}.")
    if source.data.startswith((b"ustar\0", b"ustar  \0"), _TAR_MARK_AT):
        raise UnknownFormatError(f"{source.name} is a tar archive. Unpack it, or use zip.")
    data = to_utf8(source.data, encoding, ledger)
    if is_json(data):
        return _json_table(data, mapping, ledger)
    require_few_lines(data, ledger)
    header = find_header(data, lambda headings: _layout_reader(headings, mapping) is not None)
    if header is None:
        if is_fixed_width(data):
            return read_fixed_width(data, ledger)
        raise _unrecognised(source.name, mapping, is_empty=not data or data.isspace())
    layout = _layout(header.headings, mapping, ledger)
    columns, lines = split(data, header, layout, ledger)
    table = _assemble(layout, columns, lines, mapping, ledger, header.delimiter)
    return _rated_rows(table, columns, mapping)


def _json_table(data: bytes, mapping: ColumnMapping, ledger: Ledger) -> Table:
    snbi_bridges = snbi.count_bridges(data)
    limits.JSON_ENTRIES.require(ledger.name, snbi_bridges or data.count(b"{") // _OBJECTS_A_FEATURE)
    entries, is_snbi = JsonEntries(data, mapping.decimal, ledger), snbi_bridges > 0
    features = read_features(entries, snbi.flatten if is_snbi else as_text, ledger)
    headings, texts = list(features.columns), list(features.columns.values())
    if is_snbi and "BID01" in headings:
        layout = with_stand_in_ratings(snbi.snbi_layout(headings), headings, mapping)
    elif is_snbi:
        raise ledger.refusal("SNBI is an array with one object a bridge. Use FHWA's JSON download.")
    elif _layout_reader(headings, mapping):
        layout = _layout(headings, mapping, ledger)
    else:
        raise _unrecognised(ledger.name, mapping, is_empty=not len(features.lines))
    wrapped = layout.federal and not is_snbi
    columns = {at: Cells.of(headings[at], texts[at], wrapped=wrapped) for at in layout.positions}
    layout = replace(layout, format=f"{layout.format.removesuffix(' delimited')} {features.kind}")
    table = _assemble(layout, columns, features.lines, mapping, ledger, ",")
    fill_positions(table, features.degrees)
    if is_snbi:
        snbi.note_gaps(table)
    return table if is_snbi else _rated_rows(table, columns, mapping)


def _layout(headings: list[str], mapping: ColumnMapping, ledger: Ledger) -> Layout:
    limits.COLUMNS.require(ledger.name, sum(map(bool, headings)))
    read_layout = _layout_reader(headings, mapping)
    assert read_layout is not None
    layout = read_layout(headings, ledger)
    if layout.federal:
        ignored = set(map(squash, mapping.ignore))
        own = {name: at for name, at in layout.own.items() if squash(headings[at]) not in ignored}
        layout = with_stand_in_ratings(replace(layout, own=own), headings, mapping)
    limits.OWN_COLUMNS.require(ledger.name, len(layout.own))
    return layout


def _layout_reader(
    headings: list[str], mapping: ColumnMapping
) -> Callable[[list[str], Ledger], Layout] | None:
    """A federal header wins over a ``bridge_id`` added to it, unless a mapping names columns."""
    is_agency = is_agency_header(headings, mapping)
    if not (is_agency and mapping.columns):
        if is_fhwa_header(headings):
            return fhwa_layout
        if is_infobridge_header(headings):
            return infobridge_layout
    return (lambda names, ledger: agency_layout(names, mapping, ledger)) if is_agency else None


def _assemble(
    layout: Layout,
    columns: dict[int, Cells],
    lines: Positions,
    mapping: ColumnMapping,
    ledger: Ledger,
    delimiter: str,
) -> Table:
    for cells in columns.values():
        limits.VALUE_LENGTH.require(f"{ledger.name}, under {cells.heading!r:.80},", cells.longest())
    for position in layout.positions_of(RATED_FIELDS):
        columns[position] = without_marks(columns[position], mapping, federal=layout.federal)
    fields = {name: columns[position] for name, position in layout.fields.items()}
    own = {name: columns[position] for name, position in layout.own.items()}
    return Table(layout, fields, lines, ledger, own, delimiter)


def _rated_rows(table: Table, columns: dict[int, Cells], mapping: ColumnMapping) -> Table:
    require_ratings(table, mapping)
    return one_row_a_year(table, columns) if table.layout.yearly else table


def _empty(name: str) -> str:
    return f"{name} is empty. Export or download it again."


def _unrecognised(name: str, mapping: ColumnMapping, *, is_empty: bool) -> UnknownFormatError:
    heading = mapping.columns.get("bridge_id", "bridge_id")
    return UnknownFormatError(
        _empty(name)
        if is_empty
        else f"{name} is not in a known format: no column is headed {heading!r}, "
        "'STRUCTURE_NUMBER_008' or '8 - Structure Number', and it is not SNBI, with a 'BID01'. "
        f"A table needs that, a rating ({', '.join(COMPONENTS)} or overall), and a year, an "
        f"inspection_date or --year. Use those headings, or name your own {IN_A_MAPPING}, such as "
        '`columns = { bridge_id = "Number", deck = "Deck rating" }`. See docs/importing.md.'
    )
