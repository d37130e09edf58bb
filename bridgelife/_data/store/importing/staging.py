"""The editions of an import, held until all its files have been read and checked."""

import uuid
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from bridgelife._data.ingest import limits
from bridgelife._data.ingest.cleaning.clean import Reading
from bridgelife._data.ingest.ledger import REPEATED_ROW, FileReport
from bridgelife._data.ingest.records import bridge_order, fingerprint, own_columns, same_content
from bridgelife._data.store.edition import Edition

_MOST_BYTES_IN_MEMORY = 300_000_000
# A state's columns are too short to be worth handing to other threads.
_PACKING = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
_UNPACKING = pa.ipc.IpcReadOptions(use_threads=False)


class Stage:
    """The records of the first files stay in memory, and however many follow go to disk."""

    def __init__(self, folder: Path, first_file: int) -> None:
        self._folder = folder
        self._first_file = first_file
        self._records: dict[tuple[str, int], pa.Table | Path] = {}
        self._findings: dict[int, pa.Table] = {}
        self._rows = 0
        self._bytes = 0
        self._own_columns: set[str] = set()
        self.editions: dict[tuple[str, int], Edition] = {}
        self.files: dict[int, FileReport] = {}
        self.warnings: list[str] = []

    def add(self, reading: Reading) -> None:
        file, name = self._first_file + len(self.files), reading.table.ledger.name
        self._rows += len(reading.records)
        self._bytes += reading.records.get_total_buffer_size()
        self._own_columns.update(own_columns(reading.records))
        limits.IMPORT_ROWS.require(name, self._rows)
        limits.OWN_COLUMNS.require(name, len(self._own_columns))
        for state, year, records in reading.editions():
            digest = fingerprint(records)
            own = tuple(own_columns(records))
            edition = Edition(
                state, year, digest, (digest,), (file,), reading.stays_years, reading.notes, own
            )
            if edition.key in self.editions:
                edition, records = self._combine(edition, records, reading)
            self.editions[edition.key] = edition
            limits.EDITIONS.require(name, len(self.editions))
            self._hold(edition.key, records.drop_columns("row"))
        self.files[file], findings = reading.close()
        self._findings[file] = findings.append_column("file", pa.repeat(file, len(findings)))

    def records(self, edition: Edition) -> pa.Table:
        if isinstance(held := self._records[edition.key], Path):
            return pa.ipc.open_stream(held.read_bytes(), options=_UNPACKING).read_all()
        return held

    def findings_of(self, file: int) -> pa.Table:
        return self._findings[file]

    def findings(self) -> pd.DataFrame:
        """The findings of every file, with its name under ``file``."""
        found = pa.concat_tables(self._findings.values()).to_pandas()
        names = {file: report.name for file, report in self.files.items()}
        return found.assign(file=found["file"].map(names).astype("str"))

    def _combine(
        self, edition: Edition, records: pa.Table, reading: Reading
    ) -> tuple[Edition, pa.Table]:
        """Join files that each hold part of an edition. They must agree where they overlap."""
        earlier, held = self.editions[edition.key], self.records(edition)
        other, ledger = self.files[earlier.files[0]].name, reading.table.ledger
        place = pc.coalesce(
            *(pc.index_in(records[n], held[n].combine_chunks()) for n in ("bridge_id", "number"))
        )
        repeats, fresh = records.filter(place.is_valid()), records.filter(place.is_null())
        differing = repeats.filter(pc.invert(same_content(repeats, held.take(place.drop_null()))))
        if len(differing):
            raise ledger.refusal(
                f"it and {other} are both of {edition.label}, and differ on bridge "
                f"{differing['bridge_id'][0]}. Import only one, or check their years.",
                int(reading.table.lines[differing["row"][0].as_py()]),
            )
        reading.set_aside(repeats, REPEATED_ROW)
        if len(fresh):
            self.warnings.append(f"{ledger.name} and {other} were combined as {edition.label}.")
        limits.ROWS.require(f"{edition.label}, with {ledger.name},", len(held) + len(fresh))
        joined = pa.concat_tables([held, fresh], promote_options="default")
        joined = joined.take(bridge_order(joined))
        combined = replace(
            edition,
            digest=fingerprint(joined),
            parts=earlier.parts + edition.parts,
            files=earlier.files + edition.files,
            stays_years=max(earlier.stays_years, edition.stays_years),
            notes=tuple(sorted({*earlier.notes, *edition.notes})),
            own_columns=tuple(own_columns(joined)),
        )
        return combined, joined

    def _hold(self, key: tuple[str, int], records: pa.Table) -> None:
        if self._bytes <= _MOST_BYTES_IN_MEMORY:
            self._records[key] = records
            return
        path = self._records.get(key)
        if not isinstance(path, Path):
            path = self._records[key] = self._folder / f"{uuid.uuid4().hex}.arrow"
        packed = pa.BufferOutputStream()
        with pa.ipc.new_stream(packed, records.schema, options=_PACKING) as writer:
            writer.write_table(records)
        path.write_bytes(packed.getvalue())
