"""Reading a list of past projects, as an agency keeps one."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from bridgelife._core.errors import InputError
from bridgelife._core.vocabulary import Floats
from bridgelife._data.ingest.cleaning.dates import parse_dates, years_of
from bridgelife._data.ingest.cleaning.numbers import parse_numbers
from bridgelife._data.ingest.files.delimited import Header, find_header, split
from bridgelife._data.ingest.files.encoding import to_utf8
from bridgelife._data.ingest.files.sources import Source, is_zip, unpack
from bridgelife._data.ingest.files.workbook import sheets
from bridgelife._data.ingest.ledger import Ledger
from bridgelife._data.ingest.states import any_state
from bridgelife._data.ingest.table import Cells, Layout, Table, squash

_WHEN = "(year|yr|date|fy|fiscalyear)?"
_NUMBER = "(id|number|num|no|key)"
_SCALES = {"k": 1e3, "000": 1e3, "1000": 1e3, "thousand": 1e3, "m": 1e6, "million": 1e6}
_CURRENCY = "(of)?(usd|us|dollars)?"
# For each column, the headings that mean it, without case or punctuation. An earlier pattern wins.
_HEADINGS = {
    "bridge_id": (
        "bridgeid",
        f"8?(nbi)?(bridge|structure|nbi){_NUMBER}(008)?|bin|sfn",
        "bridge|structure",
    ),
    "cost": (
        "cost",
        "(final|actual|total|project|contract|construction|award|awarded)*(cost|amount|price)s?"
        f"(in)?{_CURRENCY}((?P<scale>{'|'.join(_SCALES)})s?)?{_CURRENCY}",
    ),
    "started": (
        f"{_WHEN}(start|started|begin|begun){_WHEN}",
        f"{_WHEN}(let|letting|award|awarded){_WHEN}",
        "(project|construction|contract|fiscal)?(years?|fy|date)",
    ),
    "finished": (f"{_WHEN}(finish|finished|end|ended|complete|completed|completion){_WHEN}",),
    "work": ("work", "(work|project|treatment)type|typeofwork|treatment", "type|scope|activity"),
    "project": (f"project{_NUMBER}", "project", f"contract{_NUMBER}?"),
    "bridges_in_project": ("bridgesinproject|(number|no)ofbridges",),
    "state": ("state(code|name)?",),
}
_CURRENCY_SIGN = re.compile(r"US\$|USD|\$|dollars", re.IGNORECASE)
_SCALE_SUFFIX = re.compile(r"(?<=\d) ?(k|thousand|m|million)$", re.IGNORECASE)
_ONE_SEPARATOR = re.compile(r"^([1-9]\d{0,2})[.,](\d{3})$")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def read_project_list(given: Path | Source) -> tuple[pd.DataFrame, list[str]]:
    """Every row of a CSV or xlsx file, and notes on how it was read.

    The columns are ``line``, ``project``, ``state``, ``bridge_id``, ``started``, ``finished``,
    ``cost``, ``stated_work``, ``bridges_in_project`` and ``reason``, which is empty unless the row
    cannot be used.
    """
    data, header, ledger = _find_list(given)
    layout = Layout("project list", _positions(header, ledger), federal=False)
    columns, lines = split(data, header, layout, ledger)
    fields = {name: columns[position] for name, position in layout.fields.items()}
    table = Table(layout, fields, lines, ledger, delimiter=header.delimiter)
    report, unsplit = ledger.close(layout.format, lines)
    if not len(table) and not len(unsplit):
        raise ledger.refusal("it has no projects under its headings. Add a row for each.")

    def text(name: str) -> "pd.Series[str]":
        cells = table.cells(name)
        return pd.Series(cells.text().to_pylist(), dtype="str").mask(cells.without_value(), "")

    started, last_named = _years(table, "started")
    finished = pd.Series(_years(table, "finished")[1]).fillna(pd.Series(last_named))
    rows = pd.DataFrame(
        {
            "line": lines,
            "project": text("project"),
            "state": text("state").map(any_state).astype("str"),
            "bridge_id": text("bridge_id").str.replace(r'^="(.*)"$|^\'', r"\1", regex=True),
            "started": pd.Series(started).fillna(finished),
            "finished": finished,
            "cost": _dollars(table),
            "stated_work": text("work"),
            "bridges_in_project": parse_numbers(table.cells("bridges_in_project"), table, "."),
        }
    )
    faults = {
        "no bridge is named": rows["bridge_id"] == "",
        "its cost is missing, or not a sum above zero": ~(rows["cost"] > 0),
        "its year is missing, or not a year": rows["started"].isna(),
        "it finishes before it starts": rows["finished"] < rows["started"],
        "it repeats another row": rows.drop(columns="line").duplicated(),
    }
    rows["reason"] = np.select(list(faults.values()), list(faults), "")
    broken = unsplit.to_pandas()[["line"]].assign(
        reason="it has the wrong number of fields: put quotes round a cost with commas in it"
    )
    rows = pd.concat([rows, broken]).sort_values("line", ignore_index=True)
    rows = rows.fillna(dict.fromkeys(("project", "state", "bridge_id", "stated_work"), ""))
    read = ", ".join(f"“{cells.heading}”" for cells in fields.values())
    return rows, [f"From {ledger.name}, these columns were read: {read}.", *report.warnings]


def _find_list(given: Path | Source) -> tuple[bytes, Header, Ledger]:
    """The one table of projects in a file or workbook."""
    found = []
    for file in unpack(given):
        for source in sheets(file) if is_zip(file.data) else [file]:
            ledger = Ledger(source.name)
            data = to_utf8(source.data, None, ledger)
            if header := find_header(data, _is_header):
                found.append((data, header, ledger))
    if not found:
        raise InputError(
            f"{given.name} is not a list of projects: no row has headings for a bridge, a year and "
            "a cost. Head the columns bridge_id, year_started, year_finished and cost, and if you "
            "know them work and project. Give each cost in the dollars of its time."
        )
    if len(found) > 1:
        raise InputError(f"{given.name} holds {len(found)} lists of projects. Put them in one.")
    return found[0]


def _meaning(name: str, headings: list[str]) -> list[int]:
    """The positions of the headings that mean the column ``name``."""
    for pattern in _HEADINGS[name]:
        if found := [at for at, text in enumerate(headings) if re.fullmatch(pattern, squash(text))]:
            return found
    return []


def _is_header(headings: list[str]) -> bool:
    has = {name for name in _HEADINGS if _meaning(name, headings)}
    return has >= {"bridge_id", "cost"} and bool(has & {"started", "finished"})


def _positions(header: Header, ledger: Ledger) -> dict[str, int]:
    positions = {}
    for name in _HEADINGS:
        found = _meaning(name, header.headings)
        if len(found) > 1:
            first, second = (header.headings[at] for at in found[:2])
            raise ledger.refusal(
                f"the columns {first!r:.60} and {second!r:.60} seem to mean the same thing. "
                "Remove or rename one.",
                header.line,
            )
        if found:
            positions[name] = found[0]
    return positions


def _years(table: Table, name: str) -> tuple[Floats, Floats]:
    """The first and the last year that each cell names, be it a year, a date or "2019-2021"."""
    cells = table.cells(name)
    # Only the year is wanted, so it does not matter whether the day or the month comes first.
    dated = np.fmin(*(years_of(parse_dates(cells, table, o)) for o in ("month-first", "day-first")))
    named = [_YEAR.findall(text) or [np.nan] for text in cells.values.to_pylist()]
    first, last = (np.array([found[at] for found in named], float)[cells.codes] for at in (0, -1))
    return np.where(np.isnan(first), dated, first), np.where(np.isnan(last), dated, last)


def _dollars(table: Table) -> Floats:
    """Costs such as $1,250,000, 1.250.000,00 or $1.25M, times any scale that the heading names."""
    cells = table.cells("cost")
    heading = re.fullmatch(_HEADINGS["cost"][-1], squash(cells.heading))
    column_scale = _SCALES.get(heading["scale"], 1.0) if heading else 1.0
    figures, scales = [], []
    for written in cells.values.to_pylist():
        text = _CURRENCY_SIGN.sub("", written).strip()
        suffix = _SCALE_SUFFIX.search(text)
        scales.append(_SCALES[suffix[1].lower()] if suffix else column_scale)
        text = _SCALE_SUFFIX.sub("", text)
        # In plain dollars, 450.000 and 450,000 can only be thousands.
        figures.append(_ONE_SEPARATOR.sub(r"\1\2", text) if scales[-1] == 1 else text)
    plain = Cells(cells.heading, pa.array(figures, pa.string()), cells.codes)
    decimal = "," if table.delimiter == ";" else "."
    return parse_numbers(plain, table, decimal) * np.array(scales)[cells.codes]
