"""The life fit beside SurPyval and lifelines, and how it grows with the number of lives.

make bench BENCHMARKS=fit
"""

import json
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import (
    Timing,
    allocated,
    median,
    megabytes,
    print_heading,
    print_row,
    side_by_side,
)
from bridgelife._data.demo.generator import Truth, generate
from bridgelife._data.network import history_of, network_from_records
from bridgelife._models.lifetime.estimation.fit import LifeFit, fit_lives
from bridgelife._models.lifetime.lives import find_lives, sample_of

SMALL, LARGE = 16_000, 160_000
ROUNDS = 3
AGES = ["entry", "lower", "upper"]
RIVALS_PYTHON = Path("build/rivals/bin/python")


def deck_lives(count: int) -> pd.DataFrame:
    """Lives with late entry and interval censoring, and five covariates on a standard scale."""
    network = network_from_records(generate(Truth(bridges=count * 3 // 2), seed=1))
    lives = find_lives(network, "deck", 5).from_new().table.sample(count, random_state=1)
    records = history_of(network).at(lives)
    covariates = np.log(records[["adt", "deck_area_m2", "max_span_m"]]).assign(
        trucks=records["truck_percent"], steel=records["material"] == "steel"
    )
    covariates = covariates.astype(float)
    # Both rivals refuse an interval that starts at the very age of entry.
    ages = lives[AGES].assign(lower=np.maximum(lives["lower"], lives["entry"] + 1e-9))
    return ages.join((covariates - covariates.mean()) / covariates.std())


def fit(lives: pd.DataFrame, distribution: str = "weibull") -> LifeFit:
    return fit_lives(sample_of(lives), distribution, lives.drop(columns=AGES))


def rival(package: str, path: Path, ours: LifeFit) -> tuple[str, Timing]:
    """The package's name and version, and its time, once its answer is found to be ours."""
    command = [RIVALS_PYTHON, "-m", "benchmarks._rivals", package, path]
    version, timing, log_likelihood, errors = json.loads(subprocess.check_output(command))
    np.testing.assert_allclose(log_likelihood, ours.log_likelihood, rtol=0, atol=0.01)
    np.testing.assert_allclose(errors, np.sqrt(np.diag(ours.covariance))[2:], rtol=0.01)
    return f"{package} {version}", Timing(*timing)


def beside_rivals(lives: pd.DataFrame) -> None:
    answer, ours, theirs = fit(lives), [], defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        lives.to_csv(path := Path(folder) / "lives.csv", index=False)
        for _ in range(ROUNDS):
            ours += side_by_side(lambda: fit(lives), repeats=3)
            for package in ("SurPyval", "lifelines"):
                name, timing = rival(package, path, answer)
                theirs[name].append(timing)
    own, medians = median(ours), {name: median(timings) for name, timings in theirs.items()}
    for name, timing in medians.items():
        work = f"Weibull, {len(lives):,} lives, times as fast as {name}"
        target = 10 if timing.cpu == min(other.cpu for other in medians.values()) else None
        print_row(work, own, timing, timing.cpu / own.cpu, at_least=target)


def beside_weibull(lives: pd.DataFrame) -> None:
    slow, weibull = side_by_side(lambda: fit(lives, "hypertabastic"), lambda: fit(lives), repeats=9)
    work = f"Hypertabastic, {len(lives):,} lives, beside our Weibull"
    print_row(work, slow, weibull, slow.cpu / weibull.cpu, at_most=3)


def main() -> None:
    print_heading("Fitting lives (ratios of CPU time)")
    large = deck_lives(LARGE)
    small = large.head(SMALL)
    for lives in (small, large):
        beside_rivals(lives)
        beside_weibull(lives)
    more, fewer = side_by_side(lambda: fit(large), lambda: fit(small), repeats=9)
    print_row("Weibull, ten times the lives: time", more, fewer, more.cpu / fewer.cpu, at_most=12)
    most, least = allocated(lambda: fit(large)), allocated(lambda: fit(small))
    work = "Weibull, ten times the lives: memory"
    print_row(work, megabytes(most), megabytes(least), most / least, at_most=10)


if __name__ == "__main__":
    main()
