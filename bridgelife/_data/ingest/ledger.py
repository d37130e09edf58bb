"""The account of one file: every row is kept or set aside, and every blanked value is listed."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import ArrayLike

from bridgelife._core.errors import InputError
from bridgelife._data.ingest import limits

UNDER_RECORD = "a route under a bridge, not a bridge (item 5A)"
OTHER_STATE = "not in the state asked for"
REPEATED_ROW = "repeats another row"
REPEATED_HEADER = "repeats the header"
TOTALS_ROW = "a row of totals"
SUPERSEDED = "a later inspection in the same year is kept"
# Setting these aside takes no bridge out of the inventory.
HARMLESS = (UNDER_RECORD, OTHER_STATE, REPEATED_ROW, REPEATED_HEADER, TOTALS_ROW, SUPERSEDED)

_FINDINGS = pa.schema(
    {
        "line": "int64",
        "set_aside": "bool",  # the whole row; otherwise only the value was blanked
        "bridge_id": "large_string",
        "heading": "large_string",
        "value": "large_string",
        "reason": "large_string",
    }
)


@dataclass(frozen=True)
class FileReport:
    """What became of one file's rows. ``rows_lost`` were set aside for a fault of their own."""

    name: str
    format: str
    rows_read: int
    rows_kept: int
    rows_set_aside: int
    rows_lost: int
    warnings: tuple[str, ...]


class Ledger:
    """Collects what is wrong with a file while it is read. Any questions go to ``defer``."""

    def __init__(self, name: str, defer: Callable[[InputError], None] | None = None) -> None:
        self.name = name.encode(errors="replace").decode()  # a file name need not be text
        self.rows_read = 0
        self._defer = defer
        self._asked: set[str] = set()
        self._faults = 0
        self._warnings: list[str] = []
        self._findings = [_FINDINGS.empty_table()]

    def warn(self, message: str) -> None:
        self._warnings.append(f"{self.name}: {message}")

    def refusal(self, message: str, line: int | None = None) -> InputError:
        place = self.name if line is None else f"{self.name}, line {line}"
        return InputError(f"{place}: {message}")

    def ask(self, topic: str, message: str, line: int | None = None) -> None:
        """Refuse the file for want of something that the user can say, once for each ``topic``.

        If the refusal is deferred, the caller goes on with a guess, to find what else is missing.
        """
        if self._defer is None:
            raise self.refusal(message, line)
        if topic not in self._asked:
            self._asked.add(topic)
            self._defer(self.refusal(message, line))

    def cut_off(self, line: int) -> InputError:
        return self.refusal(
            "the file is cut off in the middle of this row, so bridges may be missing. "
            "Download or export it again. If the line is only a note, remove it.",
            line,
        )

    def may_be_cut_off(self, line: int, sign: str) -> None:
        self.warn(f"line {line:,}, the last, {sign}. Check that the file was not cut off.")

    def record(self, lines: ArrayLike, reason: str, *, set_aside: bool, **detail: object) -> None:
        """Note a fault on some lines, with their ``bridge_id``, ``heading`` and ``value``."""
        if reason not in HARMLESS:
            self._faults += np.size(lines)
            under = f" under {detail['heading']!r:.80}" if "heading" in detail else ""
            limits.FAULTS.require(f"{self.name} ({reason}{under})", self._faults)
        if count := np.size(lines):
            blank = {"bridge_id": "", "heading": "", "value": ""}
            said = {"line": lines, "set_aside": set_aside, **blank, **detail, "reason": reason}
            columns = [_column(said[field.name], field.type, count) for field in _FINDINGS]
            self._findings.append(pa.table(columns, schema=_FINDINGS))

    def close(self, format_name: str, kept_lines: ArrayLike) -> tuple[FileReport, pa.Table]:
        """The totals, and the findings in order of line, with one reason for a row set aside."""
        found = pa.concat_tables(self._findings).combine_chunks()
        kept = pc.unique(pa.array(kept_lines, pa.int64()))
        # A row with a column for each year is kept if any of its years is.
        on_kept_line = pc.is_in(found["line"], kept)
        aside = found.filter(pc.and_not(found["set_aside"], on_kept_line))
        aside = _first_of_each(aside, "line")
        blanked = found.filter(on_kept_line)
        blanked = _first_of_each(blanked, "line", "bridge_id", "heading", "value", "reason")
        blanked = blanked.set_column(1, "set_aside", pa.repeat(False, len(blanked)))
        self._warn_of_lost_columns(blanked, len(kept))
        lost = len(aside) - (pc.sum(pc.is_in(aside["reason"], pa.array(HARMLESS))).as_py() or 0)
        report = FileReport(
            self.name, format_name, self.rows_read, len(kept), len(aside), lost, (*self._warnings,)
        )
        return report, pa.concat_tables([aside, blanked]).sort_by("line")

    def _warn_of_lost_columns(self, blanked: pa.Table, rows: int) -> None:
        counts = [tuple(pair.values()) for pair in pc.value_counts(blanked["heading"]).to_pylist()]
        for heading, count in sorted(counts, key=lambda pair: -pair[1]):
            if heading and count > rows / 2:
                at = pc.index(blanked["heading"], heading).as_py()
                line, value, reason = (blanked[n][at].as_py() for n in ("line", "value", "reason"))
                self.warn(
                    f"most values under {heading!r} were left out, such as {value!r} "
                    f"on line {line}: {reason}."
                )


def _column(values: object, kind: pa.DataType, rows: int) -> pa.Array:
    """From a value for each row, or one for them all."""
    if isinstance(values, str | bool):
        return pa.repeat(pa.scalar(values, kind), rows)
    return pa.array(values, kind)


def _first_of_each(findings: pa.Table, *names: str) -> pa.Table:
    """Without the findings that repeat an earlier one in these columns."""
    codes = np.array([findings[n].combine_chunks().dictionary_encode().indices for n in names])
    order = np.lexsort(codes)
    repeats = order[1:][(np.diff(codes[:, order]) == 0).all(axis=0)]
    return findings.take(np.delete(np.arange(len(findings)), repeats))
