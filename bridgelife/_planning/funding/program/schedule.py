"""The jobs that the engine funds in the middle future, and those that it leaves waiting.

A program must name its bridges and years, so it follows one future: that in which each rating
falls in the year when that becomes more likely than not.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import COMPONENTS, Floats
from bridgelife._planning.engine.jobs import CENT, Commitments, Jobs
from bridgelife._planning.engine.purse import Budget, Purse
from bridgelife._planning.engine.sample import Sample
from bridgelife._planning.funding.program.reserve import reserve_shares
from bridgelife._planning.funding.spending import Spending, begin_spending
from bridgelife._planning.scenario.scenario import LIMITS
from bridgelife._planning.treatments.policy import Paths

RATED = list(COMPONENTS)
REPAIRED = [f"{component}_repaired" for component in COMPONENTS]


@dataclass(frozen=True)
class Schedule:
    """Years count from 0, the plan's first.

    Each table has a job's ``position`` in the stock, its ``work`` among `Spending.works`, its
    ``cost``, whether it is ``committed``, and the bridge's `RATED` and `REPAIRED` at the time.

    Attributes
    ----------
    jobs
        Also the years in which each ``begins`` and ``ends``; the last is NaN if it never does.
    paid
        Shape (jobs, years).
    waiting
        For the end of each year, the work that is called for and not begun, and whether its
        bridge ``asked`` for money in that year.
    reserve
        The dollars of each year's budget that are kept for bridges that cannot be named yet.
    """

    jobs: pd.DataFrame
    paid: Floats
    waiting: tuple[pd.DataFrame, ...]
    reserve: Floats


@remembered
def schedule_of(spending: Spending, budget: float) -> Schedule:
    """For the longest program. A shorter one is its first years."""
    years = min(int(LIMITS["programme_years"].high), spending.plan.horizon)
    uncommitted = spending.terms.money(budget)[:years, 0]
    if spending.commitments.bridge:
        in_full = _follow(spending, budget, np.zeros(years))
        uncommitted = (uncommitted - in_full.paid[in_full.jobs["committed"]].sum(axis=0)).clip(0)
    # With commitments left out, pinning a project does not stir the shares' sampling error.
    shares = reserve_shares(replace(spending, commitments=Commitments()), budget, years)
    return _follow(spending, budget, shares * uncommitted)


def _follow(spending: Spending, budget: float, reserve: Floats) -> Schedule:
    whole, years = Sample.whole(spending.plan.stock), len(reserve)
    simulation, purse = begin_spending(spending, budget, whole, trials=1)
    if isinstance(purse, Budget):
        purse = replace(purse, money=purse.money[:years] - reserve[:, None])
    ledger, waiting = _Ledger(purse, simulation.fleet.paths), []
    for year in range(years):
        asked = simulation.run_year(year, ledger).jobs.path
        backlog = simulation.backlog(year)
        backlog = backlog.where(~np.isin(backlog.path, simulation.under_way.path))
        waiting.append(
            _table(backlog, simulation.fleet.paths).assign(asked=np.isin(backlog.path, asked))
        )
    return Schedule(*ledger.by_job(years), tuple(waiting), reserve)


class _Ledger:
    """A purse that notes each payment, with the ratings from before the work."""

    def __init__(self, purse: Purse, paths: Paths) -> None:
        self._purse, self._paths = purse, paths
        self._payments: list[pd.DataFrame] = []

    def pay(self, year: int, jobs: Jobs) -> Floats:
        paid = self._purse.pay(year, jobs)
        done = jobs.owed - paid <= CENT
        rows = _table(jobs, self._paths).assign(year=year, paid=paid, done=done)
        self._payments.append(rows[jobs.committed | (paid > 0) | done])
        return paid

    def by_job(self, years: int) -> tuple[pd.DataFrame, Floats]:
        payments = pd.concat(self._payments, ignore_index=True)
        # A bridge has one job at a time, so those that it has finished tell its jobs apart.
        earlier_jobs = payments.groupby("position")["done"].cumsum() - payments["done"]
        job = payments.groupby(["position", earlier_jobs], sort=False).ngroup()
        jobs = payments.groupby(job).first().rename(columns={"year": "begins"})
        jobs["ends"] = payments["year"].where(payments["done"]).groupby(job).max()
        paid = np.zeros((len(jobs), years))
        paid[job, payments["year"]] = payments["paid"]
        return jobs.drop(columns=["paid", "done"]), paid


def _table(jobs: Jobs, paths: Paths) -> pd.DataFrame:
    """With a single trial on every bridge, a path is a position in the stock."""
    return pd.DataFrame(
        {
            "position": jobs.path,
            "work": jobs.work,
            "cost": jobs.cost,
            "committed": jobs.committed,
            **dict(zip(RATED, paths.rating[:, jobs.path], strict=True)),
            **dict(zip(REPAIRED, paths.repaired[:, jobs.path], strict=True)),
        }
    )
