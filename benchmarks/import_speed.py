"""Importing a million real rows beside pandas merely reading them, and adding a year to them.

    python -m benchmarks.import_speed [--repeats 3] [--every 1]

Each time is of a whole process. It needs FHWA's state files of 2022 in ../shared/data/fhwa.
"""

import argparse
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks._fhwa_text import Totals
from benchmarks._measure import megabytes, peak_memory, print_heading, print_row, side_by_side
from benchmarks._real_editions import EDITIONS, LAST_YEAR, STATE_FILES, write_editions
from bridgelife._data.store.store import Store

_LARGEST_STATE = "CO"
_HEADINGS = {
    "DECK_COND_058": "deck",
    "SUPERSTRUCTURE_COND_059": "superstructure",
    "SUBSTRUCTURE_COND_060": "substructure",
    "CULVERT_COND_062": "culvert",
    "ADT_029": "adt",
}
# Structure numbers must stay text. Left to guess, pandas drops their zeros, but is quicker.
_AS_TEXT = "dtype=str, na_filter=False"
_READ_ALL = """
import pathlib, sys, pandas
for path in pathlib.Path(sys.argv[1]).iterdir():
    pandas.read_csv(path, {options})
"""


def run(*command: str | Path) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def read_with_pandas(files: Path, options: str) -> None:
    run(sys.executable, "-c", _READ_ALL.format(options=options), files)


def import_command(store: Path, *files: Path) -> list[str | Path]:
    return [sys.executable, "-m", "bridgelife", "import", *files, "--store", store]


def import_into_next(stores: list[Path], files: Path) -> None:
    run(*import_command(stores.pop(), files))


def totals_by_pandas(files: Path) -> Totals:
    def numbers(path: Path) -> pd.DataFrame:
        columns = ["STATE_CODE_001", "STRUCTURE_NUMBER_008", *_HEADINGS]
        text = pd.read_csv(path, usecols=columns, dtype=str, na_filter=False)
        values = text[list(_HEADINGS)].replace(["N", "n", ""], None).astype(float)
        bridge_id = text["STATE_CODE_001"] + text["STRUCTURE_NUMBER_008"]
        return values.rename(columns=_HEADINGS).assign(bridge_id=bridge_id)

    return Totals.of(pd.concat(map(numbers, files.iterdir())))


def check_adding(store: Path, files: Path, new_year: Path, one_file: Path) -> None:
    """A state's file and then the rest of its year give what importing everything at once gives."""
    added, at_once = shutil.copytree(store, store.with_name("added")), store.with_name("at once")
    run(*import_command(added, one_file))
    run(*import_command(added, new_year))
    run(*import_command(at_once, files, new_year))
    first, second = Store(added).open(), Store(at_once).open()
    assert first.version == second.version
    pd.testing.assert_frame_equal(first.history, second.history, check_exact=True)
    pd.testing.assert_frame_equal(first.details, second.details, check_exact=True)


def measure(folder: Path, repeats: int, every: int) -> None:
    files, tenth, new_year, store = (folder / name for name in ("all", "tenth", "new", "store"))
    for state, editions in EDITIONS.items():
        years = range(LAST_YEAR - editions + 1, LAST_YEAR + 1)
        write_editions(files, state, years, every)
        write_editions(tenth, state, years, 10 * every)
        write_editions(new_year, state, [LAST_YEAR + 1], every)
    (one_file,) = new_year.glob(f"{_LARGEST_STATE}*")

    peak = peak_memory(*import_command(store, files))
    tenth_peak = peak_memory(*import_command(folder / "store of a tenth", tenth))
    totals = totals_by_pandas(files)
    assert Totals.of(Store(store).open().history) == totals
    check_adding(store, files, new_year, one_file)

    empty = [folder / f"empty {number}" for number in range(2 * repeats)]
    filled = [shutil.copytree(store, folder / f"filled {number}") for number in range(2 * repeats)]
    whole, as_text, guessing, of_tenth, adding_file, adding_year = side_by_side(
        partial(import_into_next, empty, files),
        partial(read_with_pandas, files, _AS_TEXT),
        partial(read_with_pandas, files, ""),
        partial(import_into_next, empty, tenth),
        partial(import_into_next, filled, one_file),
        partial(import_into_next, filled, new_year),
        repeats=repeats,
    )
    size = f"{totals.rows:,} rows in {sum(EDITIONS.values())} files"
    for work, ours, beside, at_most in (
        (f"Import {size}; pandas, as text", whole, as_text, 0.8),
        ("  the same; pandas, guessing types", whole, guessing, None),
        ("  the same; a tenth of the bridges", whole, of_tenth, 12),
        ("Add a year of the largest state; the whole import", adding_file, whole, 0.2),
        (f"Add a year of all {len(EDITIONS)} states; the whole import", adding_year, whole, 0.2),
    ):
        print_row(work, ours, beside, ours.wall / beside.wall, at_most=at_most)
    peaks = megabytes(peak), megabytes(tenth_peak)
    print_row("Peak memory; a tenth of the bridges", *peaks, peak / tenth_peak, at_most=10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--every", type=int, default=1, help="take every nth row, for a quick try")
    options = parser.parse_args()
    print_heading("Import")
    if not STATE_FILES.is_dir():
        print(f"NOT MEASURED: it needs FHWA's state files of 2022 in {STATE_FILES}.")
        return
    with TemporaryDirectory() as folder:
        measure(Path(folder), options.repeats, options.every)


if __name__ == "__main__":
    main()
