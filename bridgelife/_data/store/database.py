"""The DuckDB file of one data version. It is written once, closed, and only read after that."""

import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import asdict
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from bridgelife._core.errors import InputError
from bridgelife._data.columns import ADDED_COLUMNS, DETAIL_COLUMNS, HISTORY_COLUMNS
from bridgelife._data.history.connection import connect, quiet, quoted
from bridgelife._data.ingest.ledger import FileReport
from bridgelife._data.ingest.records import OWN_PREFIX, SCHEMA, normalise
from bridgelife._data.store.edition import Edition

_BATCH_ROWS = 122_880  # one of DuckDB's row groups, which it compresses as it arrives
_SINCE_0_1 = (*ADDED_COLUMNS, "reconstruction_carried")


class VersionReader:
    """Queries on one version. Each thread opens its own."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, path: Path) -> None:
        self._connection = connection
        self.path = path

    def editions(self) -> list[Edition]:
        return [Edition(**row) for row in self._rows("SELECT * FROM editions ORDER BY state, year")]

    def files(self) -> dict[int, FileReport]:
        rows = self._rows("SELECT * FROM files ORDER BY file")
        return {row.pop("file"): FileReport(**row) for row in rows}

    def findings_of(self, file: int) -> pa.Table:
        return self._table("SELECT * FROM findings WHERE file = ?", file)

    def findings(self, *, set_aside: bool) -> pd.DataFrame:
        query = """
            SELECT name AS file, line, bridge_id, reason, heading, value
            FROM findings JOIN files USING (file) WHERE set_aside = ?
            ORDER BY files.file, line, heading, reason
        """
        return self._table(query, set_aside).to_pandas()

    def finding_counts(self) -> pd.DataFrame:
        query = """
            SELECT name AS file, set_aside, reason, heading, count(*) AS count, min(line) AS line
            FROM findings JOIN files USING (file) GROUP BY files.file, name, 2, 3, 4
            ORDER BY files.file, set_aside DESC, count DESC, reason, heading
        """
        return self._table(query).to_pandas()

    def records(self, edition: Edition) -> pa.Table:
        """An edition's records as they were imported, without those carried forward."""
        names = [name for name in (*SCHEMA.names, *edition.own_columns) if name != "number"]
        query = f"""
            SELECT {_listed(names)} FROM (
                SELECT * REPLACE (
                    if(reconstruction_carried, NULL, year_reconstructed) AS year_reconstructed
                ) FROM {self._records}
            ) WHERE state = ? AND year = ? AND seen = year
        """
        return _as_imported(self._table(query, *edition.key))

    def last_records(self, state: str, columns: Iterable[str]) -> pa.Table:
        """The last record of each of a state's bridges, with what linking added to it."""
        names = [name for name in columns if name != "number"]
        query = f"""
            SELECT {_listed(names)}, lineage, seen, reconstruction_carried
            FROM records JOIN bridges USING (state, lineage) WHERE state = ? AND year = last_year
        """
        return _as_imported(self._table(query, state))

    def bridges(self, state: str) -> pa.Table:
        query = "SELECT lineage, last_year FROM bridges WHERE state = ? ORDER BY bridge"
        return self._table(query, state)

    def has_columns(self, own_columns: Iterable[str]) -> bool:
        """Whether its records have just the columns that a new version would."""
        own = {name for name in self._columns if name.startswith(OWN_PREFIX)}
        return own == set(own_columns) and set(_SINCE_0_1) <= set(self._columns)

    def distinct(self, column: str) -> pa.ChunkedArray:
        return self._table(f"SELECT DISTINCT {quoted(column)} FROM records").column(0)

    def details(self) -> pd.DataFrame:
        query = f"""
            SELECT bridge, {_listed(DETAIL_COLUMNS)}
            FROM {self._records} JOIN bridges USING (state, lineage) WHERE year = last_year
        """
        return self._table(query).sort_by("bridge").to_pandas().set_index("bridge")

    @cached_property
    def _columns(self) -> list[str]:
        return self._table("FROM records LIMIT 0").column_names

    @cached_property
    def _records(self) -> str:
        """The table of records, with NULL for the columns that are newer than this version."""
        absent = [name for name in _SINCE_0_1 if name not in self._columns]
        return f"(SELECT {', '.join(['*', *(f'NULL AS {name}' for name in absent)])} FROM records)"

    def _table(self, query: str, *parameters: object) -> pa.Table:
        return self._connection.sql(query, params=parameters).to_arrow_table()

    def _rows(self, query: str) -> list[dict[str, Any]]:
        return [
            {name: tuple(v) if isinstance(v, list) else v for name, v in row.items()}
            for row in self._table(query).to_pylist()
        ]


class VersionWriter:
    """Fills a new version. Small tables are gathered, since each insertion has a fixed cost.

    One batch is inserted on another thread while the caller prepares the next. ``copied`` are the
    keys of the editions whose records are there from the start.
    """

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, thread: Executor, copied: Iterable[Edition]
    ) -> None:
        self._connection = connection
        self._thread = thread
        self._inserting: Future[None] | None = None
        self._pending: dict[str, list[pa.Table]] = {}
        self.copied = {edition.key for edition in copied}

    def add(self, table: str, rows: pa.Table) -> None:
        pending = self._pending.setdefault(table, [])
        pending.append(rows)
        if (count := sum(map(len, pending))) >= _BATCH_ROWS:
            gathered, whole = _joined(pending), count - count % _BATCH_ROWS
            self._pending[table] = [gathered.slice(whole)]
            for start in range(0, whole, _BATCH_ROWS):
                self._start(table, gathered.slice(start, _BATCH_ROWS))

    def add_editions(self, editions: Iterable[Edition]) -> None:
        self.add("editions", pa.Table.from_pylist([asdict(edition) for edition in editions]))

    def add_file(self, file: int, report: FileReport, findings: pa.Table) -> None:
        self.add("files", pa.Table.from_pylist([{"file": file, **asdict(report)}]))
        self.add("findings", findings)

    def finish(self) -> None:
        for table, pending in self._pending.items():
            self._start(table, _joined(pending))
        self._wait()

    def _start(self, table: str, rows: pa.Table) -> None:
        self._wait()
        self._inserting = self._thread.submit(self._insert, table, rows)

    def _wait(self) -> None:
        if self._inserting is not None:
            self._inserting.result()

    def _insert(self, table: str, rows: pa.Table) -> None:
        # Given in pieces, the rows take twice the time and twice the disk.
        self._connection.register("incoming", rows.combine_chunks())
        self._connection.execute(f"INSERT INTO {table} BY NAME SELECT * FROM incoming")
        self._connection.unregister("incoming")


@contextmanager
def read_version(path: Path) -> Iterator[VersionReader]:
    with _reading(path), connect(path, read_only=True) as connection:
        yield VersionReader(connection, path)


def is_intact(path: Path) -> bool:
    """Whether the file is there and every value in it can be read, which tests its checksums."""
    try:
        with connect(path, read_only=True) as connection:
            tables = connection.sql("SHOW TABLES").fetchall()
            for (table,) in tables:
                connection.sql(f"SELECT max(hash(COLUMNS(*))) FROM {quoted(table)}").fetchall()
    except duckdb.Error:
        return False
    return bool(tables)


def open_records(path: Path) -> duckdb.DuckDBPyConnection:
    """The database of a `History`. It keeps the file open, so pruning takes nothing from it."""
    # Opened by its path, the file would be shared with later readers even after it was replaced.
    database, literal = connect(), str(path.absolute()).replace("'", "''")
    with _reading(path):
        return database.execute(f"ATTACH '{literal}' AS stored (READ_ONLY)")


@contextmanager
def read_opened(database: duckdb.DuckDBPyConnection, path: Path) -> Iterator[VersionReader]:
    """As `read_version`, for one that `open_records` gave."""
    with _reading(path), quiet(database.cursor()) as cursor:
        yield VersionReader(cursor.execute("USE stored"), path)


def name_records(
    database: duckdb.DuckDBPyConnection, path: Path, own_names: Mapping[str, str]
) -> None:
    """Make ``all_records``. ``own_names`` gives each of the agency's columns its name there."""
    own = [f"{quoted(stored)} AS {quoted(name)}" for stored, name in own_names.items()]
    with _reading(path):
        database.execute(f"""
            CREATE VIEW all_records AS
            SELECT {", ".join(["bridge", "state", *HISTORY_COLUMNS, *own])}
            FROM stored.records JOIN stored.bridges USING (state, lineage)
        """)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.Error as error:
        raise InputError(
            f"The data version {path.stem} cannot be read ({error}). "
            "Go back to another with `bridgelife versions --restore`."
        ) from error


@contextmanager
def write_version(
    path: Path, own_columns: Iterable[str], old: Path | None, copied: Sequence[Edition]
) -> Iterator[VersionWriter]:
    """A new version, which begins with the records of the editions ``copied`` from ``old``.

    Those must be whole states. A failure to write, such as a full disk, is raised as an OSError.
    """
    if old and copied:
        shutil.copyfile(old, path)
    try:
        with connect(path) as connection, ThreadPoolExecutor(1) as thread:
            # It suits only very long text, but would be tried on every column.
            connection.execute("SET disabled_compression_methods = 'zstd'")
            connection.begin()
            if copied:
                _keep_only(connection, {edition.state for edition in copied})
            else:
                _create_tables(connection, own_columns)
            connection.commit()
            writer = VersionWriter(connection, thread, copied)
            yield writer
            writer.finish()
            # Closing would do this too, but would not report a failure.
            connection.execute("CHECKPOINT")
    except (duckdb.OperationalError, duckdb.FatalException) as error:
        raise OSError(str(error)) from error


def _create_tables(connection: duckdb.DuckDBPyConnection, own_columns: Iterable[str]) -> None:
    connection.execute(files("bridgelife._data.store").joinpath("schema.sql").read_text("utf-8"))
    for name in own_columns:
        connection.execute(f"ALTER TABLE records ADD COLUMN {quoted(name)} VARCHAR")


def _keep_only(connection: duckdb.DuckDBPyConnection, states: set[str]) -> None:
    """Leave the records of these states, and the findings of the files that they came from."""
    connection.execute("DELETE FROM editions WHERE state NOT IN ?", [sorted(states)])
    connection.execute("""
        DELETE FROM records WHERE state NOT IN (SELECT state FROM editions);
        DELETE FROM files WHERE file NOT IN (SELECT unnest(files) FROM editions);
        DELETE FROM findings WHERE file NOT IN (SELECT file FROM files);
        DELETE FROM editions;
        DELETE FROM bridges;
    """)


def _joined(tables: list[pa.Table]) -> pa.Table:
    return pa.concat_tables(tables, promote_options="permissive")


def _as_imported(stored: pa.Table) -> pa.Table:
    """Stored records with their ``number``, and with the types that clean records have."""
    stored = stored.add_column(0, "number", normalise(stored["bridge_id"]))
    kinds = [SCHEMA.field(f.name) if f.name in SCHEMA.names else f for f in stored.schema]
    return stored.cast(pa.schema(kinds))


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, names))
