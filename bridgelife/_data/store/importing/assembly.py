"""Write the editions of a new version in order, linking each bridge through them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import pyarrow as pa

from bridgelife._data.ingest.linking import EVIDENCE, Linker
from bridgelife._data.ingest.records import SCHEMA, bridge_order
from bridgelife._data.store.database import VersionReader, VersionWriter
from bridgelife._data.store.edition import Edition


def lasting(stored: list[Edition], new: Iterable[Edition]) -> list[Edition]:
    """The stored editions whose records and links the ``new`` ones cannot change.

    Links only look back, so these are all those of a state that gets nothing but later years.
    """
    latest = {edition.state: edition.year for edition in stored}
    relinked = {e.state for e in new if e.state in latest and e.year <= latest[e.state]}
    return [edition for edition in stored if edition.state not in relinked]


def write_editions(
    editions: Iterable[Edition],
    load: Callable[[Edition], pa.Table],
    snbi_files: set[int],
    writer: VersionWriter,
    old: VersionReader | None,
) -> Iterator[Edition]:
    """Yield each edition, with its counts, as it is written.

    Those that the writer has copied from ``old`` are not linked again: linking resumes after
    them, just as it would have gone on. So the order of imports leaves no trace.
    """
    first_bridge = 0
    for state, of_state in groupby(sorted(editions, key=lambda e: e.key), lambda e: e.state):
        in_order = list(of_state)
        copied = [edition for edition in in_order if edition.key in writer.copied]
        to_write, lineages = in_order[len(copied) :], _Lineages(snbi_files)
        yield from copied
        if old and copied and to_write:
            lineages.resume(old.last_records(state, _needed(copied, to_write[0])))
        for edition in to_write:
            records, counted = lineages.follow(load(edition), edition)
            writer.add("records", records)
            yield counted
        bridges = old.bridges(state) if old and not to_write else lineages.bridges()
        bridges = bridges.append_column("bridge", [first_bridge + np.arange(len(bridges))])
        writer.add("bridges", bridges.append_column("state", pa.repeat(state, len(bridges))))
        first_bridge += len(bridges)


def _needed(earlier: list[Edition], following: Edition) -> list[str]:
    """The columns that an edition takes from earlier ones. A log carries whole records forward."""
    if not following.stays_years:
        return [*EVIDENCE, "year_reconstructed"]
    return [*SCHEMA.names, *sorted({name for e in earlier for name in e.own_columns})]


class _Lineages:
    """One state's bridges, followed from edition to edition."""

    def __init__(self, snbi_files: set[int]) -> None:
        self._linker = Linker()
        self._reconstructions = _Reconstructions(snbi_files)
        self._previous: pa.Table | None = None
        self._last_year = np.zeros(0, np.int16)

    def resume(self, last: pa.Table) -> None:
        """Go on from stored editions, given each bridge's ``last`` record in them."""
        by_lineage = last.select(["lineage", "year", "year_reconstructed"]).sort_by("lineage")
        self._last_year = by_lineage["year"].to_numpy()
        self._reconstructions.by_lineage = by_lineage["year_reconstructed"].to_numpy()
        last = last.take(bridge_order(last)).sort_by([("seen", "descending")])
        self._linker = Linker(last.drop_columns("year").append_column("year", last["seen"]))
        in_latest = last["year"].to_numpy() == self._last_year.max()
        self._previous = last.filter(in_latest).drop_columns("number")

    def follow(self, records: pa.Table, edition: Edition) -> tuple[pa.Table, Edition]:
        """The next edition's records as they are stored, and the edition with its counts."""
        records = records.select([*SCHEMA.names, *edition.own_columns])
        lineage, renumbered = self._linker.link(records, is_log=edition.stays_years > 0)
        records = records.drop_columns("number").append_column("lineage", pa.array(lineage))
        records = records.append_column("seen", records["year"])
        records = self._reconstructions.carry(records, edition)
        matched = 0
        if self._previous is not None:
            records = _with_carried(records, self._previous, edition)
            matched = int(np.isin(records["lineage"], self._previous["lineage"]).sum())
        unseen = len(self._linker.known) - len(self._last_year)
        self._last_year = np.pad(self._last_year, (0, unseen))
        self._last_year[records["lineage"].to_numpy()] = edition.year
        self._previous = records
        return records, replace(
            edition, bridges=len(records), matched=matched, renumbered=renumbered
        )

    def bridges(self) -> pa.Table:
        """Each bridge's ``lineage`` and ``last_year``, in the order of their numbers."""
        known = self._linker.known
        in_order = known["lineage"].take(bridge_order(known)).to_numpy()
        return pa.table({"lineage": in_order, "last_year": self._last_year[in_order]})


class _Reconstructions:
    """Keeps a state's earlier reconstructions through editions that have no place for them.

    Those are the SNBI, whose list of work may start afresh, and a file that gives none at all.
    Anywhere else, a year that is taken away is a correction.
    """

    def __init__(self, snbi_files: set[int]) -> None:
        self._snbi_files = snbi_files
        self._files_with_any: set[int] = set()
        self.by_lineage = np.zeros(0, np.float32)

    def carry(self, records: pa.Table, edition: Edition) -> pa.Table:
        lineage, name = records["lineage"].to_numpy(), "year_reconstructed"
        unseen = max(lineage.max() + 1 - len(self.by_lineage), 0)
        self.by_lineage = np.pad(self.by_lineage, (0, unseen), constant_values=np.nan)
        stated, earlier = records[name].to_numpy(), self.by_lineage[lineage]
        if not np.isnan(stated).all():
            self._files_with_any.update(edition.files)
        files = set(edition.files)
        has_no_place = bool(files & self._snbi_files) or not files & self._files_with_any
        replaced = records["year_built"].to_numpy() >= earlier
        carried = (earlier > np.nan_to_num(stated)) & ~replaced & has_no_place
        self.by_lineage[lineage] = years = np.where(carried, earlier, stated)
        column = pa.array(years, from_pandas=True)
        records = records.set_column(records.column_names.index(name), name, column)
        return records.append_column("reconstruction_carried", pa.array(carried))


def _with_carried(records: pa.Table, previous: pa.Table, edition: Edition) -> pa.Table:
    """Add the bridges that a log did not inspect this year but that still count."""
    if not edition.stays_years:
        return records
    unseen = ~np.isin(previous["lineage"], records["lineage"])
    recent = edition.year - previous["seen"].to_numpy() <= edition.stays_years
    carried = previous.filter(unseen & recent)
    year = pa.repeat(pa.scalar(edition.year, pa.int16()), len(carried))
    carried = carried.set_column(carried.column_names.index("year"), "year", year)
    return pa.concat_tables([records, carried], promote_options="default")
