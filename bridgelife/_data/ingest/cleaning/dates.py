"""Dates in the spellings that agencies and spreadsheets use."""

import re
from collections.abc import Callable, Iterable
from datetime import date, timedelta
from functools import lru_cache

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from bridgelife._data.ingest.edition_year import latest_possible_edition
from bridgelife._data.ingest.refusals import IN_A_MAPPING
from bridgelife._data.ingest.table import Cells, Table

Dates = NDArray[np.datetime64]

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME_OF_DAY = re.compile(r"(?<=\d)(t|,? +)\d\d?:\d\d.*")
_WORD = re.compile(r"[a-z]+")
_THREE_NUMBERS = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)[-/. ] ?(\d\d|\d{4})")
_FIRST_TWO_DIGIT_YEAR = 1970  # the federal inspection standards date from 1971
_SPREADSHEET_DAY_0 = date(1899, 12, 30)
_SPREADSHEET_DAYS = range(18_000, 75_000)  # 1949 to 2105
_UNIX_DAY_0 = date(1970, 1, 1)
_NUMBER = re.compile(
    r"(\d{1,3}(?:[,. ]\d\d\d){2,}|\d\d?,\d\d\d|\d[. ]\d\d\d|\d+)(?:[.,]0+)?|(\d{5})[.,]\d+"
)
_LONGEST = 80
_REMEDY = (
    f'Write dates as YYYY-MM-DD, or set `dates = "month-first"` or `"day-first"` {IN_A_MAPPING}.'
)
MID_YEAR = (7, 1)


def parse_dates(cells: Cells, table: Table, order: str | None) -> Dates:
    """Each row's date, or NaT. A month alone is its first day, and a year alone its middle.

    Whether the day or the month comes first is settled by ``order``, by the column's other dates,
    or by the file's being a US federal export; else the user is asked.
    """
    texts = [_tidy(text) for text in pc.utf8_slice_codeunits(cells.values, 0, _LONGEST).to_pylist()]
    texts = _with_separators(texts, table, order)
    both_ways = np.array([_both_ways(text) for text in texts], "datetime64[s]").reshape(-1, 2)
    month_first, day_first = both_ways[cells.codes, 0], both_ways[cells.codes, 1]
    readings = {"month-first": month_first, "day-first": day_first}
    if order is not None:
        return readings[order]
    only_month_first = int((np.isnat(day_first) & ~np.isnat(month_first))[table.kept].sum())
    only_day_first = int((np.isnat(month_first) & ~np.isnat(day_first))[table.kept].sum())
    row = table.first_kept((month_first < day_first) | (month_first > day_first))
    if row is None:
        return np.where(np.isnat(month_first), day_first, month_first)
    # A few slips of the finger may point the other way; they are then blanked as no date.
    if only_month_first > 20 * only_day_first:
        return month_first
    has_points = texts[cells.codes[row]].count(".") == 2
    if only_day_first > 20 * only_month_first or (not only_month_first and has_points):
        return day_first
    # Semicolons show that a spreadsheet elsewhere has saved it again, with its own dates.
    if only_day_first or not table.layout.federal or table.delimiter == ";":
        doubt = f"the date {cells.at(row)!r} could have its day or its month first."
        table.ledger.ask("dates", f"{doubt} {_REMEDY}", int(table.lines[row]))
        return month_first
    return _federal_reading(month_first, day_first, table)


def _federal_reading(month_first: Dates, day_first: Dates, table: Table) -> Dates:
    """Item 90 has no day, so exports give the first of the month, in whichever order."""

    def are_firsts(dates: Dates) -> bool:
        known = dates[table.kept & ~np.isnat(dates)]
        return bool((known == known.astype("datetime64[M]")).all())

    if are_firsts(day_first) and len(np.unique(day_first[~np.isnat(day_first)])) > 1:
        return day_first
    if not are_firsts(month_first):
        table.ledger.warn(
            "its dates were read with the month first, as in the US. If a spreadsheet has turned "
            f'them round, set `dates = "day-first"` {IN_A_MAPPING}.'
        )
    return month_first


def years_of(dates: Dates) -> NDArray[np.float64]:
    return np.where(np.isnat(dates), np.nan, dates.astype("datetime64[Y]").astype(float) + 1970)


def _tidy(text: str) -> str:
    """Without the time of day, or what a spreadsheet adds to a number."""
    text = _TIME_OF_DAY.sub("", text.lower()).strip("'")
    number = _NUMBER.fullmatch(text)
    return re.sub(r"\D", "", number[1] or number[2]) if number else text


def _with_separators(texts: list[str], table: Table, order: str | None) -> list[str]:
    """Put back the separators of dates that are run together, and may have lost a leading zero."""
    texts = [_day_and_month(text) if _is_packed_with_year_last(text) else text for text in texts]
    short = [text for text in texts if re.fullmatch(r"\d{5,6}", text)]
    if 2 * len(short) <= sum(any(map(str.isdecimal, text.strip("0"))) for text in texts):
        return texts
    fits = {form: _count_likely(map(form, short)) for form in _SHORT_FORMS}
    form = max(fits, key=lambda form: fits[form])
    if form is _day_and_month and fits[form] == fits[_year_first] and order is None:
        doubt = f"dates such as {short[0]!r} could have their year first or last."
        table.ledger.ask("dates", f"{doubt} {_REMEDY}")
    spelled = {digits: form(digits) for digits in short}
    return [spelled.get(text, text) for text in texts]


def _is_packed_with_year_last(text: str) -> bool:
    """No month is 19 or 20, so these are never also a year, a month and a day."""
    return re.fullmatch(r"\d{3,4}(18|19|20)\d\d", text) is not None


def _day_and_month(digits: str) -> str:
    digits = digits.zfill(6 if len(digits) <= 6 else 8)
    return f"{digits[:2]}/{digits[2:4]}/{digits[4:]}"


def _month_and_year(digits: str) -> str:
    return f"{digits[-4:]}-{digits[:-4]}"


def _year_first(digits: str) -> str:
    digits = digits.zfill(6)
    return f"{_year(digits[:2])}-{digits[2:4]}-{digits[4:]}"


# Ways to read five or six digits. The one that makes most of a column's values likely dates wins,
# and of equals the first. As they stand, they are a spreadsheet's days, or a year and a month.
_SHORT_FORMS: tuple[Callable[[str], str], ...] = (str, _month_and_year, _day_and_month, _year_first)


def _count_likely(texts: Iterable[str]) -> int:
    likely = range(_FIRST_TWO_DIGIT_YEAR, latest_possible_edition() + 1)
    readings = [[_date(text, day_first=first) for first in (False, True)] for text in texts]
    return max(
        sum(bool(d and d.year in likely) for d in way) for way in zip(*readings, strict=True)
    )


@lru_cache(maxsize=4096)
def _both_ways(text: str) -> tuple[np.datetime64, ...]:
    """The date with its month first, and with its day first."""
    return tuple(np.datetime64(_date(text, day_first=first), "s") for first in (False, True))


def _date(text: str, *, day_first: bool) -> date | None:
    try:
        if three := _THREE_NUMBERS.fullmatch(text):
            month, day = (three[3], three[1]) if day_first else (three[1], three[3])
            return date(_year(three[4]), int(month), int(day))
        return _from_digits(text) if text.isdecimal() else _from_parts(text)
    except (ValueError, OverflowError):
        return None


def _from_digits(digits: str) -> date | None:
    starts_with_year = digits[:2] in ("19", "20")
    if len(digits) == 4 and starts_with_year:
        return date(int(digits), *MID_YEAR)
    if len(digits) in (3, 4):  # item 90: MMYY, often without its leading zero
        return date(_year(digits[-2:]), int(digits[:-2]), 1)
    if len(digits) == 5 and int(digits) in _SPREADSHEET_DAYS:
        return _SPREADSHEET_DAY_0 + timedelta(int(digits))
    if len(digits) in (6, 8, 12, 14) and starts_with_year:
        return date(int(digits[:4]), int(digits[4:6]), int(digits[6:8] or 1))
    if len(digits) in (12, 13):  # a GIS counts milliseconds
        return _UNIX_DAY_0 + timedelta(milliseconds=int(digits))
    return None


def _from_parts(text: str) -> date | None:
    numbers = re.findall(r"\d+", text)
    months = [_MONTHS.index(word[:3]) + 1 for word in _WORD.findall(text) if word[:3] in _MONTHS]
    if not numbers or (not months and _WORD.search(text)):
        return None
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    parts = [*months, *map(int, numbers)]
    if len(parts) == 1:
        return date(_year(year), parts[0], 1)
    return date(_year(year), *parts) if len(parts) == 2 and (months or text[:4] == year) else None


def _year(digits: str) -> int:
    if len(digits) == 2:
        return _FIRST_TWO_DIGIT_YEAR + (int(digits) - _FIRST_TWO_DIGIT_YEAR) % 100
    if len(digits) == 4:
        return int(digits)
    raise ValueError("a year has two digits or four")
