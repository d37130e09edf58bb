"""A history made of real rows: FHWA's state files of 2022, copied to other years."""

from collections.abc import Iterable
from pathlib import Path

STATE_FILES = Path(__file__).resolve().parents[2] / "shared" / "data" / "fhwa"
LAST_YEAR = 2025
# How many editions each state gets, which makes 182 files of about a million rows in all.
EDITIONS = {
    **dict.fromkeys(["CO", "MD", "NJ", "WV"], 33),
    **dict.fromkeys(["AK", "DE", "GU", "PR", "RI"], 10),
}
_REAL_YEAR = 2022


def write_editions(folder: Path, state: str, years: Iterable[int], every: int) -> None:
    """Copy ``every`` so many of a state's rows to each year, with inspection dates to match."""
    header, *rows = (STATE_FILES / f"{state}{_REAL_YEAR % 100}.txt").read_bytes().splitlines()
    headings = header.split(b",")
    # Counted from the end, since the names near the start may hold commas.
    from_end = len(headings) - headings.index(b"DATE_OF_INSPECT_090")
    split = (row.rsplit(b",", from_end) for row in rows[::every])
    parts = [(before, date, b",".join(after)) for before, date, *after in split]
    folder.mkdir(exist_ok=True)
    for year in years:
        moved = [b",".join([a, _moved(date, year - _REAL_YEAR), b]) for a, date, b in parts]
        (folder / f"{state}{year % 100:02}.txt").write_bytes(b"\r\n".join([header, *moved, b""]))


def _moved(date: bytes, years: int) -> bytes:
    """Item 90 is the month and then two digits of the year."""
    return b"%s%02d" % (date[:-2], (int(date[-2:]) + years) % 100) if date.strip() else date
