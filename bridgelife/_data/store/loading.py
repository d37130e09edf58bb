"""From a stored version to a network. Its records stay in the file."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from bridgelife._data.columns import ADDED_COLUMNS, DETAIL_COLUMNS
from bridgelife._data.history.history import History
from bridgelife._data.ingest.records import OWN_PREFIX, own_name
from bridgelife._data.network import Disk, Network
from bridgelife._data.store.database import VersionReader, name_records, open_records, read_opened
from bridgelife._data.store.edition import Edition

_NOTABLE_LOSS = 0.02


def load_network(path: Path, version: str, disk: Disk) -> Network:
    database = open_records(path)
    with read_opened(database, path) as reader:
        editions = reader.editions()
        own = sorted({name for edition in editions for name in edition.own_columns})
        stored_kinds = {column: _own_kind(reader.distinct(column)) for column in own}
        details = reader.details().astype(DETAIL_COLUMNS)
        names = {column: _own_name(column, kind, details) for column, kind in stored_kinds.items()}
        kinds = {names[column]: kind for column, kind in stored_kinds.items()}
        details = details.drop(columns=[name for name in ADDED_COLUMNS if name in kinds])
        latest = list({edition.state: edition for edition in editions}.values())
        notes = [note for edition in editions for note in edition.notes]
        notes += _lapsed(latest, details) + _losses(reader, latest)
    years: dict[str, tuple[int, ...]] = {}
    for edition in editions:
        years[edition.state] = (*years.get(edition.state, ()), edition.year)
    name_records(database, path, names)
    history = History(database, kinds, details.index.to_numpy())
    return Network(history, details, years, version, notes=tuple(dict.fromkeys(notes)), _disk=disk)


def _own_kind(text: pa.ChunkedArray) -> str:
    """Numbers if every value is one, and otherwise text."""
    try:
        text.cast(pa.float64())
    except pa.ArrowInvalid:
        return "str"
    return "float64"


def _own_name(column: str, kind: str, details: pd.DataFrame) -> str:
    """A column stored before the product took its name stands in for the product's, if it can."""
    name = column.removeprefix(OWN_PREFIX)
    if name not in ADDED_COLUMNS:
        return name
    fits = kind != "str" or DETAIL_COLUMNS[name] == "str"
    return name if fits and details[name].isna().all() else own_name(name)


def _lapsed(latest: list[Edition], details: pd.DataFrame) -> list[str]:
    """A log cannot tell a bridge that is gone from one that is overdue, so say how many."""
    ever = details["state"].value_counts()
    lapsed = sum(ever[edition.state] - edition.bridges for edition in latest if edition.stays_years)
    return [f"Bridges left out for want of a recent inspection: {lapsed:,}."] if lapsed else []


def _losses(reader: VersionReader, latest: list[Edition]) -> list[str]:
    """Faulty rows in a latest edition are bridges missing from every total."""
    current = {file for edition in latest for file in edition.files}
    return [
        f"{report.rows_lost:,} faulty rows of {report.name} were set aside and "
        f"{report.rows_kept:,} kept, so totals may be too low."
        for file, report in reader.files().items()
        if file in current and report.rows_lost > _NOTABLE_LOSS * report.rows_kept
    ]
