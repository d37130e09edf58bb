"""Import files as one new data version, or preview what that would do."""

import dataclasses
import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from bridgelife._core.errors import InputError
from bridgelife._core.work_folder import work_folder
from bridgelife._data.ingest.cleaning.clean import Reading, ReadOptions
from bridgelife._data.ingest.edition_year import EVERY_FILE, GivenYears
from bridgelife._data.ingest.files.sources import Source
from bridgelife._data.ingest.ledger import FileReport
from bridgelife._data.ingest.mapping import ColumnMapping, read_mapping
from bridgelife._data.ingest.read import read_each
from bridgelife._data.ingest.refusals import Refusals
from bridgelife._data.store.catalog import VERSION_DIGITS, Version
from bridgelife._data.store.database import VersionReader, is_intact, write_version
from bridgelife._data.store.edition import Edition
from bridgelife._data.store.importing.assembly import lasting, write_editions
from bridgelife._data.store.importing.guards import link_warnings, overwriting, shrinking
from bridgelife._data.store.importing.revisions import ADDED, REPLACED, UNCHANGED, revision
from bridgelife._data.store.importing.staging import Stage
from bridgelife._data.store.store import Store

File = str | os.PathLike[str] | Source
# Told what is being done, and the share of the import that is finished.
Progress = Callable[[str, float], None]

_WORK_PREFIX = "unfinished-import-"
_BUILT = "version.duckdb"
_READING_SHARE = 0.6


@dataclass(frozen=True)
class ImportReport:
    """What an import did, or what a previewed one would do.

    Attributes
    ----------
    version
        The current version afterwards.
    changed
        False if the store already held all of it.
    editions
        One row for each edition in the files: ``state``, ``year``, ``bridges`` and ``outcome``
        (added, replaced, unchanged, or completed with what an earlier release did not read).
    findings
        One row for each row set aside or value blanked: ``file``, ``line``, ``set_aside``,
        ``bridge_id``, ``heading``, ``value`` and ``reason``.
    needs_replace
        Sentences saying why the import needs ``replace``; empty if it does not.
    """

    version: str
    changed: bool
    files: tuple[FileReport, ...]
    editions: pd.DataFrame = field(repr=False)
    findings: pd.DataFrame = field(repr=False)
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    needs_replace: tuple[str, ...]

    @property
    def rows_read(self) -> int:
        return sum(file.rows_read for file in self.files)

    @property
    def rows_kept(self) -> int:
        return sum(file.rows_kept for file in self.files)

    @property
    def rows_set_aside(self) -> int:
        return sum(file.rows_set_aside for file in self.files)

    def reasons(self, *, set_aside: bool = True) -> dict[str, int]:
        """How many rows were set aside, or else values blanked, for each reason."""
        found = self.findings[self.findings["set_aside"] == set_aside]
        reasons = found["reason"] if set_aside else found["heading"] + ": " + found["reason"]
        return {str(reason): int(count) for reason, count in reasons.value_counts().items()}


def import_files(
    store: Store,
    files: Sequence[File],
    *,
    year: int | Mapping[str, int] | None = None,
    state: str | None = None,
    replace: bool = False,
    mapping: File | None = None,
    progress: Progress | None = None,
    preview: bool = False,
) -> ImportReport:
    """Import files, folders, archives or uploads (`Source`): all of them, or nothing.

    ``year`` and ``state`` are for files that do not name their own. ``year`` is one for all, or
    one for each file by its name or path, with ``"*"`` for the rest. ``state`` also picks one
    state out of several. ``replace`` allows overwriting a stored edition, or adding a latest
    one that loses over 10% of a state's bridges. A ``preview`` does all the work outside the
    store and commits nothing; it reports the need for ``replace`` and does not raise it.
    """
    if not files:
        raise InputError("There is nothing to import. Name at least one file.")
    settings = ColumnMapping() if mapping is None else read_mapping(_given(mapping))
    by_name = {} if year is None else year if isinstance(year, Mapping) else {EVERY_FILE: year}
    years = GivenYears({os.fspath(name): edition for name, edition in by_name.items()})
    job = _Job(files, ReadOptions(years, state, settings), replace, progress or (lambda *_: None))
    if preview:
        return _preview(store, job)
    with store._changing() as catalog:
        for abandoned in store.path.glob(f"{_WORK_PREFIX}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        with work_folder(store.path, _WORK_PREFIX) as work:
            report, version = _build(store, catalog.current, job, work)
            if report.needs_replace and not replace:
                raise InputError(
                    f"{_names(report)}: nothing was imported. {' '.join(report.needs_replace)} "
                    "If that is what you mean, import again with --replace."
                )
            if version is not None:
                store._commit(catalog, version, work / _BUILT)
    return report


@dataclass(frozen=True)
class _Job:
    files: Sequence[File]
    options: ReadOptions
    replace: bool
    progress: Progress


def _given(file: File) -> Path | Source:
    return file if isinstance(file, Source) else Path(file)


def _names(report: ImportReport) -> str:
    first, *others = (file.name for file in report.files)
    return f"{first} and {len(others)} more" if others else first


def _preview(store: Store, job: _Job) -> ImportReport:
    try:
        with TemporaryDirectory(prefix=_WORK_PREFIX, ignore_cleanup_errors=True) as work:
            return _build(store, store.current_version(), job, Path(work))[0]
    except OSError as error:
        raise InputError(f"The preview cannot be written ({error}). Free some space.") from error


def _build(
    store: Store, parent: str | None, job: _Job, work: Path
) -> tuple[ImportReport, Version | None]:
    """Write the next version in ``work``, unless the files change nothing."""
    with _enough_memory(job), ExitStack() as stack:
        old = stack.enter_context(store._read(parent)) if parent else None
        stored = old.editions() if old else []
        stage = _read_files(job, Stage(work, max(old.files()) + 1 if old else 0))
        held = {edition.key: edition for edition in stored}
        outcomes = {
            key: revision(edition, held[key], stage, old, replace=job.replace)
            if old and key in held
            else ADDED
            for key, edition in sorted(stage.editions.items())
        }
        new = {key: stage.editions[key] for key in outcomes if outcomes[key] != UNCHANGED}
        editions = _write(stored, new, old, stage, work, job.progress) if new else stored

    rows = [(*e.key, e.bridges, outcomes[e.key]) for e in editions if e.key in outcomes]
    replaced = [edition for key, edition in new.items() if outcomes[key] == REPLACED]
    file_warnings = [warning for file in stage.files.values() for warning in file.warnings]
    version = _describe(editions, parent, stage)
    report = ImportReport(
        version=version.id if new or parent is None else parent,
        changed=bool(new),
        files=tuple(stage.files.values()),
        editions=pd.DataFrame(rows, columns=["state", "year", "bridges", "outcome"]),
        findings=stage.findings(),
        warnings=(*file_warnings, *stage.warnings, *link_warnings(editions, set(new))),
        notes=tuple(dict.fromkeys(note for e in stage.editions.values() for note in e.notes)),
        needs_replace=(*overwriting(replaced), *shrinking(editions, stored)),
    )
    return report, version if new else None


@contextmanager
def _enough_memory(job: _Job) -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        others = " or a file beside it" if len(job.files) > 1 else ""
        raise InputError(
            f"{_given(job.files[0]).name}{others} needs more memory than is free, and nothing was "
            "imported. Split it by state or by year."
        ) from error


def _read_files(job: _Job, stage: Stage) -> Stage:
    files, years = list(map(_given, job.files)), job.options.years
    asked = [
        (given, dataclasses.replace(job.options, years=years.within(given)))
        if isinstance(given, Path)
        else (given, job.options)
        for given in files
    ]
    with Refusals() as refusals, read_each(asked, stage.warnings.append) as of_each_file:
        for done, readings in enumerate(of_each_file):
            job.progress(f"Reading {files[done].name}", _READING_SHARE * done / len(files))
            for reading in _unless_refused(readings, refusals):
                stage.add(reading)
                del reading  # or it would stay in memory while the next is read
    paths = [given for given in files if isinstance(given, Path)]
    years.require_used(paths, [file.name for file in stage.files.values()])
    return stage


def _unless_refused(readings: Iterator[Reading], refusals: Refusals) -> Iterator[Reading]:
    try:
        yield from readings
    except InputError as error:
        refusals.add(error)


def _write(
    stored: list[Edition],
    new: dict[tuple[str, int], Edition],
    old: VersionReader | None,
    stage: Stage,
    work: Path,
    progress: Progress,
) -> list[Edition]:
    def load(edition: Edition) -> object:
        return (stage if old is None or edition.key in new else old).records(edition)

    editions = {edition.key: edition for edition in stored} | new
    own_columns = sorted({name for edition in editions.values() for name in edition.own_columns})
    copied = _worth_copying(old, stored, new.values(), own_columns) if old else []
    to_add = _files_of(editions.values()) - _files_of(copied)
    reports = (old.files() if old else {}) | stage.files
    snbi_files = {file for file, report in reports.items() if "SNBI" in report.format}
    written: list[Edition] = []
    with write_version(work / _BUILT, own_columns, old.path if old else None, copied) as writer:
        for edition in write_editions(editions.values(), load, snbi_files, writer, old):
            written.append(edition)
            share = _READING_SHARE + (1 - _READING_SHARE) * len(written) / len(editions)
            progress(f"Storing {edition.label}", share)
        writer.add_editions(written)
        for file, report in reports.items():
            if file in to_add:
                origin = stage if old is None or file in stage.files else old
                writer.add_file(file, report, origin.findings_of(file))
    return written


def _worth_copying(
    old: VersionReader, stored: list[Edition], new: Iterable[Edition], own_columns: list[str]
) -> list[Edition]:
    """The editions to keep in a copy of the old version's file; none if it is better to start anew.

    A damaged file is never copied: reading it an edition at a time then says what is wrong.
    """
    kept = lasting(stored, new)
    is_most = 2 * sum(e.bridges for e in kept) > sum(e.bridges for e in stored)
    return kept if is_most and old.has_columns(own_columns) and is_intact(old.path) else []


def _files_of(editions: Iterable[Edition]) -> set[int]:
    return {file for edition in editions for file in edition.files}


def _describe(editions: list[Edition], parent: str | None, stage: Stage) -> Version:
    """A version's id is a digest of its data, so a link means the same in every store."""
    content = json.dumps([(edition.key, edition.content) for edition in editions])
    return Version(
        id=hashlib.sha256(content.encode()).hexdigest()[:VERSION_DIGITS],
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        parent=parent,
        files=tuple(file.name for file in stage.files.values()),
        editions=len(editions),
        bridges=sum({edition.state: edition.bridges for edition in editions}.values()),
        records=sum(edition.bridges for edition in editions),
    )
