"""Asking DuckDB about the records of some bridges."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from bridgelife._core.errors import InputError
from bridgelife._data.columns import HISTORY_COLUMNS
from bridgelife._data.history.connection import HeldTable, quiet, quoted

# No query looks beyond one bridge, so it runs on this many at a time. That bounds DuckDB's memory.
_BLOCK_BRIDGES = 30_000
_KEYS = {"bridge": "int32", "year": "int16"}


@dataclass(frozen=True, eq=False)
class History:
    """The records of ``bridges``, up to the edition of ``last_year``. Any thread may ask.

    ``database`` has a table or view ``all_records``, with a row a bridge and edition: ``bridge``,
    ``state``, the history columns and ``own_columns``, which come with their pandas types.
    Records that are in no file are ``held`` in a table with a name of its own instead.
    """

    database: duckdb.DuckDBPyConnection
    own_columns: Mapping[str, Any]
    bridges: NDArray[np.int32]
    last_year: int = np.iinfo(np.int16).max
    held: HeldTable | None = None

    @classmethod
    def in_memory(cls, records: pd.DataFrame) -> Self:
        """A copy of ``records``, which have the columns of ``all_records``."""
        known = ("bridge", "state", *HISTORY_COLUMNS)
        own = {str(name): kind for name, kind in records.dtypes.items() if name not in known}
        words = dict.fromkeys(records.select_dtypes("category"), "str")
        rows = pa.Table.from_pandas(records.astype(words), preserve_index=False)
        held = HeldTable(rows)
        return cls(held.database, own, records["bridge"].unique(), held=held)

    def of(self, bridges: Iterable[int]) -> Self:
        return replace(self, bridges=self.bridges[np.isin(self.bridges, np.asarray(bridges))])

    def until(self, year: int) -> Self:
        earlier = replace(self, last_year=min(year, self.last_year))
        return earlier.of(earlier.ask("SELECT DISTINCT bridge FROM history")["bridge"])

    def blocks(self) -> list[Self]:
        """The same history in parts, in order, for work whose memory grows with the records."""
        cuts = range(_BLOCK_BRIDGES, len(self.bridges), _BLOCK_BRIDGES)
        return [replace(self, bridges=block) for block in np.split(self.bridges, cuts)]

    def ask(self, query: str, **tables: pd.DataFrame) -> pd.DataFrame:
        """The answers to a query of ``history`` and ``tables``, for each block of bridges in turn.

        A total over bridges therefore comes in parts, which the caller adds up.
        """
        return self._answers(query, tables).to_pandas()

    def records(self, columns: Iterable[str] | None = None) -> pd.DataFrame:
        """Every record, in order: ``bridge``, ``year`` and ``columns``, by default all."""
        return self._records(columns, "ORDER BY bridge, year")

    def latest(self) -> pd.DataFrame:
        """Each bridge's last record."""
        last = "SELECT bridge, max(year) AS year FROM history GROUP BY bridge"
        return self._records(None, f"SEMI JOIN ({last}) USING (bridge, year) ORDER BY bridge")

    def at(self, keys: pd.DataFrame, columns: Iterable[str] | None = None) -> pd.DataFrame:
        """The record of each ``bridge`` and ``year`` in ``keys``, if any, under the same index."""
        wanted = keys[list(_KEYS)].astype(_KEYS).assign(row=np.arange(len(keys)))
        found = self.of(wanted["bridge"].unique())._records(
            columns, "JOIN wanted USING (bridge, year)", {"row": "int64"}, wanted=wanted
        )
        found = found.iloc[np.argsort(found["row"])]
        return found.drop(columns="row").set_axis(keys.index[found["row"]])

    def _records(
        self,
        columns: Iterable[str] | None,
        clauses: str,
        joined: Mapping[str, str] | None = None,
        **tables: pd.DataFrame,
    ) -> pd.DataFrame:
        held = {**HISTORY_COLUMNS, **self.own_columns}
        chosen = held if columns is None else {name: held[name] for name in columns}
        kinds = {**_KEYS, **chosen, **(joined or {})}
        query = f"SELECT {', '.join(map(quoted, kinds))} FROM history {clauses}"
        rows = self._answers(query, tables)
        typed = {name: _typed(rows[name], kind) for name, kind in kinds.items()}
        return pd.DataFrame(typed, copy=False)

    def _answers(self, query: str, tables: Mapping[str, pd.DataFrame]) -> pa.Table:
        try:
            with quiet(self.database.cursor()) as cursor:
                for name, table in tables.items():
                    cursor.register(name, pa.Table.from_pandas(table, preserve_index=False))
                parts = []
                for block in self.blocks():
                    self._look_at(block.bridges, cursor)
                    parts.append(cursor.sql(query).to_arrow_table())
        except duckdb.Error as error:
            raise InputError(
                f"The inspection history cannot be read ({error}). If its file is damaged, go "
                "back to another data version with `bridgelife versions --restore`."
            ) from error
        return pa.concat_tables(parts)

    def _look_at(self, block: NDArray[np.int32], cursor: duckdb.DuckDBPyConnection) -> None:
        first, last = (int(block[0]), int(block[-1])) if len(block) else (0, -1)
        # The range lets DuckDB skip the other states' records unread.
        chosen = f"year <= {self.last_year:d} AND bridge BETWEEN {first} AND {last}"
        if len(block) <= last - first:
            cursor.register("block", pa.table({"bridge": block}))
            chosen += " AND bridge IN (FROM block)"
        records = self.held.name if self.held else "all_records"
        cursor.execute(f"CREATE OR REPLACE TEMP VIEW history AS FROM {records} WHERE {chosen}")


def _typed(values: pa.ChunkedArray, kind: Any) -> Any:
    if kind == "category":
        words = values.dictionary_encode().to_pandas().array
        return words.reorder_categories(words.categories.sort_values())
    if kind == "float64":
        values = values.cast(pa.float64())  # a store holds an agency's own numbers as text
    return values.to_pandas(date_as_object=False).astype(kind)
