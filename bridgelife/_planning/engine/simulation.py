"""Stepping bridges through the years: deteriorate, choose, pay, apply."""

from dataclasses import dataclass, replace

import numpy as np

from bridgelife._core.arrays import entries
from bridgelife._core.progress import checkpoint
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.fleet import Fleet
from bridgelife._planning.engine.futures import Futures
from bridgelife._planning.engine.jobs import CENT, Commitments, Jobs
from bridgelife._planning.engine.purse import Purse
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.policy import NO_WORK, Calls, Policy
from bridgelife._planning.treatments.work import HOLD, Work


@dataclass(frozen=True)
class PriceList:
    """What jobs cost, in today's dollars.

    Attributes
    ----------
    works
        The policy's, and after them any others that are committed.
    dollars
        Shape (works, sampled bridges), for one bridge.
    levels
        Each trial's price level, or None for 1 throughout.
    scatter
        The standard deviation of the log of one job's cost.
    """

    works: tuple[Work, ...]
    dollars: Floats
    levels: Floats | None = None
    scatter: float = 0.0


@dataclass(frozen=True)
class Year:
    """The ``jobs`` that asked for money, what each was ``paid``, and those that were finished."""

    jobs: Jobs
    paid: Floats
    finished: Jobs


class Simulation:
    """Call `run_year` for each year in turn, and look at ``fleet`` and `backlog` in between."""

    def __init__(
        self,
        futures: Futures,
        policy: Policy,
        prices: PriceList,
        commitments: Commitments | None = None,
    ) -> None:
        self.fleet, self._futures, self._prices = Fleet(futures), futures, prices
        self.sample, self.trials, self.works = futures.sample, futures.trials, prices.works
        self._chooser = policy.begin(self.fleet.paths)
        self._list_prices = np.ascontiguousarray(prices.dollars * self.sample.weights)
        self._levels = None if prices.levels is None else prices.levels[futures.trial_numbers]
        self._scatter = np.exp(prices.scatter * futures.tickets.normal - prices.scatter**2 / 2)
        planned, planned_for = self._committed_jobs(commitments or Commitments())
        held = np.array([work == HOLD for work in prices.works])[planned.work]
        self._planned, self._planned_for = planned.take(~held), planned_for[~held]
        self._held, self._held_through = planned.path[held], planned_for[held]
        self.under_way = self._planned.take(np.zeros(0, dtype=np.intp))
        # A bridge with a job under way, or committed for a later year, starts no other.
        self._busy = np.zeros(len(self.fleet.ticket), dtype=bool)
        self._busy[self._planned.path] = True

    def run_year(self, year: int, purse: Purse) -> Year:
        self.fleet.deteriorate(year)
        checkpoint()
        ready = self._chooser.ready(year).copy()
        ready[self._held[self._held_through >= year]] = NO_WORK
        jobs = self.under_way.followed_by(
            self._planned.take(self._planned_for == year), self._quote(ready)
        )
        checkpoint()
        paid = purse.pay(year, jobs)
        jobs = replace(jobs, owed=jobs.owed - paid)
        begun, done = jobs.committed | (jobs.owed < jobs.cost), jobs.owed <= CENT
        finished, self.under_way = jobs.take(done), jobs.take(begun & ~done)
        self._busy[self.under_way.path], self._busy[finished.path] = True, False
        for place in np.flatnonzero(np.bincount(finished.work)):
            work, paths = self._prices.works[place], finished.path[finished.work == place]
            self.fleet.apply(work, paths, year)
            self._chooser.note(work, paths, year)
        return Year(jobs, paid, finished)

    def backlog(self, year: int) -> Jobs:
        """The work that is called for after that year's, ready or not, less what is paid on it."""
        wanted = self._chooser.wanted(year)
        taken_on = self.under_way.followed_by(self._planned.take(self._planned_for > year))
        return self._quote(wanted).followed_by(taken_on.take(wanted[taken_on.path] != NO_WORK))

    def listed(self, jobs: Jobs) -> Floats:
        """What jobs would cost at their list prices, before the level and their own scatter."""
        return entries(self._list_prices, jobs.work, jobs.bridge)

    def _quote(self, calls: Calls) -> Jobs:
        paths = np.flatnonzero((calls != NO_WORK) & ~self._busy)
        return self._priced(paths, calls.take(paths))

    def _priced(self, paths: Positions, work: Calls) -> Jobs:
        bridge = paths // self.trials
        trial = paths - bridge * self.trials
        cost = entries(self._list_prices, work, bridge)
        if self._levels is not None:
            cost *= self._levels.take(trial)
        if self._prices.scatter:
            cost *= self._scatter.take(self.fleet.ticket.take(paths))
        return Jobs(paths, bridge, trial, work, cost, cost, np.zeros(len(paths), dtype=bool))

    def _committed_jobs(self, commitments: Commitments) -> tuple[Jobs, Positions]:
        """Each project in every trial, and the year for which it is planned."""
        trials = self._futures.trials
        first_paths = trials * np.array(commitments.bridge, dtype=np.intp)
        paths = np.add.outer(first_paths, np.arange(trials)).ravel()
        works = np.array([self._prices.works.index(work) for work in commitments.work], np.int16)
        estimated = self._priced(paths, works.repeat(trials))
        stated = np.array(commitments.cost, dtype=float).repeat(trials)
        cost = np.where(np.isnan(stated), estimated.cost, stated)
        jobs = replace(estimated, cost=cost, owed=cost, committed=np.ones(len(paths), dtype=bool))
        return jobs, np.array(commitments.year, dtype=np.intp).repeat(trials)
