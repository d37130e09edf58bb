"""Import, fit and give needs for the nation within 8 GB.

    python -m benchmarks.nation [--bridges 62400] [--folder DIR]

At full size it needs about 12 GB of free disk, which it gives back. There are fewer rows than
bridges times editions, since some bridges are built along the way.
"""

import argparse
import multiprocessing
import os
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks._fhwa_text import Totals, write_files
from benchmarks._measure import megabytes, print_heading, print_row, timed
from bridgelife import Thresholds
from bridgelife._core.vocabulary import COMPONENTS
from bridgelife._data.network import history_of
from bridgelife._data.store.importing.import_files import import_files
from bridgelife._data.store.store import Store
from bridgelife._models.registry import fit_model
from bridgelife._planning.needs.needs import estimate_needs
from bridgelife._planning.scenario.recommended import RECOMMENDED

BRIDGES, EDITIONS = 624_000, 34
MOST_BYTES = 8e9


def write(files: Path, bridges: int) -> Totals:
    files.mkdir()
    return write_files(files, bridges, EDITIONS)


def store_files(files: Path, store: Store, written: Totals) -> None:
    report = step(f"Import {written.rows:,} rows", lambda: import_files(store, [files]))
    assert report.rows_read == report.rows_kept == written.rows


def check(store: Store, written: Totals) -> None:
    records = history_of(store.open()).records([*COMPONENTS, "adt"])
    assert Totals.of(records) == written


def analyse(store: Store, written: Totals) -> float:
    network = step("Open", lambda: store.open(keep_results=True))
    step(f"Find the inspections of {written.bridges:,} bridges", lambda: network.inventory)
    step(
        "Fit the default model to four components",
        lambda: [fit_model(network, part, Thresholds()[part]) for part in COMPONENTS],
    )
    scenario = RECOMMENDED
    needs = step(
        f"Needs, {scenario.trials:,} trials, {scenario.horizon} years",
        lambda: estimate_needs(network, scenario),
    )
    assert needs.bridges == written.bridges
    print(f"{needs.headline}\nExpectation: ${needs.require_money().expected:,.0f}")
    return needs.require_money().at_confidence


def step(label: str, work: Callable[[], Any]) -> Any:
    """Print the time that ``work`` takes, and the process's peak memory so far."""
    results = []
    timing = timed(lambda: results.append(work()))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    print_row(label, timing, f"peak {megabytes(peak)}", peak / MOST_BYTES, at_most=1)
    return results[0]


def alone(work: Callable[..., Any], *arguments: object) -> Any:
    """Run in a process of its own, as each command is."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def size_of(folder: Path) -> str:
    return megabytes(sum(path.stat().st_size for path in folder.rglob("*")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=BRIDGES)
    parser.add_argument("--folder", help="where to work, if the temporary folder is in memory")
    options = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for each process, as in the commands
    print_heading("The nation, with peak memory as a share of 8 GB")
    with TemporaryDirectory(dir=options.folder) as folder:
        files, store = Path(folder, "files"), Store(Path(folder, "store"))
        written = alone(write, files, options.bridges)
        alone(store_files, files, store, written)
        print_row("The store on disk, beside the files", size_of(store.path), size_of(files))
        alone(check, store, written)
        first = alone(analyse, store, written)
        print_row("The results kept on disk", size_of(store.path / "cache"), "")
        print_heading("A later run")
        assert alone(analyse, store, written) == first


if __name__ == "__main__":
    main()
