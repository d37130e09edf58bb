"""DuckDB, set up the same way for every use."""

import tempfile
import threading
import uuid
import weakref
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import duckdb
import pyarrow as pa

_SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "memory_limit": "2GB",
    # Part of the store's format. By default each DuckDB writes its own, which older ones refuse.
    "storage_compatibility_version": "v2.0.0",
}


def connect(path: Path | None = None, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    """The database in a file, or else a new one in memory."""
    if path is not None:
        return quiet(duckdb.connect(path.absolute(), read_only=read_only, config=_SETTINGS))
    # What passes the limit would otherwise spill into the working directory.
    spill = Path(tempfile.gettempdir(), f"bridgelife-{uuid.uuid4().hex}")
    return quiet(duckdb.connect(config=_SETTINGS | {"temp_directory": str(spill)}))


class HeldTable:
    """Rows in memory. All share one ``database``, since starting one takes longer than a query."""

    _lock = threading.Lock()
    # They are dropped when the next is made: the garbage collector is no place for a query.
    _abandoned: ClassVar[list[str]] = []

    def __init__(self, rows: pa.Table) -> None:
        self.name = f"rows_{uuid.uuid4().hex}"
        with self._lock:
            self.database = _shared_database()
            with quiet(self.database.cursor()) as cursor:
                while self._abandoned:
                    cursor.execute(f"DROP TABLE {self._abandoned.pop()}")
                cursor.from_arrow(rows).create(self.name)
        weakref.finalize(self, self._abandoned.append, self.name)


@cache
def _shared_database() -> duckdb.DuckDBPyConnection:
    return connect()


def quiet(connection: duckdb.DuckDBPyConnection) -> duckdb.DuckDBPyConnection:
    """DuckDB may draw the progress of a slow query on standard output, among the results."""
    return connection.execute("SET enable_progress_bar = false")


def quoted(name: str) -> str:
    """A column's name, safe to put in a query whatever it holds."""
    return '"' + name.replace('"', '""') + '"'
