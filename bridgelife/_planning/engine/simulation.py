"""Stepping bridges through the years: deteriorate, choose, pay, apply."""

from dataclasses import dataclass

import numpy as np

from bridgelife._core.arrays import entries, where_true
from bridgelife._core.compiled import compiled, unsigned
from bridgelife._core.progress import checkpoint
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.fleet import Fleet
from bridgelife._planning.engine.futures import Futures
from bridgelife._planning.engine.jobs import CENT, NO_JOBS, Commitments, Jobs
from bridgelife._planning.engine.purse import Purse
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.policy import NO_WORK, Calls, Done, Policy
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
        self.fleet = Fleet(futures)
        self.sample, self.trials, self.works = futures.sample, futures.trials, prices.works
        self._chooser = policy.begin(self.fleet.paths)
        # The last row is for `NO_WORK`.
        self._listed = np.vstack([prices.dollars, np.zeros(len(self.sample.weights))])
        self._listed = np.ascontiguousarray(self._listed * self.sample.weights)
        self._levels = np.ones(self.trials)
        if prices.levels is not None:
            self._levels = prices.levels[futures.trial_numbers]
        self._scatter = np.exp(prices.scatter * futures.tickets.normal - prices.scatter**2 / 2)
        # What each path's next job will cost, as a multiple of its list price.
        by_bridge = self._scatter.take(self.fleet.ticket).reshape(-1, self.trials)
        self._markup = (by_bridge * self._levels).ravel()
        planned, planned_for = self._committed_jobs(commitments or Commitments())
        held = np.array([work == HOLD for work in prices.works])[planned.work]
        self._planned, self._planned_for = planned.where(~held), planned_for[~held]
        self._held, self._held_through = planned.path[held], planned_for[held]
        self.under_way = NO_JOBS

    def run_year(self, year: int, purse: Purse) -> Year:
        self.fleet.deteriorate(year)
        checkpoint()
        ready = self._on_free_paths(self._chooser.ready(year), year)
        ready[self._held[self._held_through >= year]] = NO_WORK
        taken_on = self.under_way.followed_by(self._planned.where(self._planned_for == year))
        jobs = self._with_new_jobs(taken_on, ready)
        checkpoint()
        paid = purse.pay(year, jobs)
        jobs = jobs._replace(owed=jobs.owed - paid)
        begun, done = jobs.committed | (jobs.owed < jobs.cost), jobs.owed <= CENT
        finished, self.under_way = jobs.where(done), jobs.where(begun & ~done)
        work_done = Done(self.works, finished.path, finished.work)
        self.fleet.apply(work_done, year)
        self._chooser.note(work_done, year)
        self._price_anew(finished.path, finished.trial)
        return Year(jobs, paid, finished)

    def backlog(self, year: int) -> Jobs:
        """The work that is called for after that year's, ready or not, less what is paid on it."""
        taken_on, wanted = self._called_for(year)
        return self._with_new_jobs(NO_JOBS, wanted).followed_by(taken_on)

    def backlog_totals(self, year: int) -> tuple[Floats, Floats]:
        """The dollars and the bridges in each trial's `backlog`. Not listing it is far quicker."""
        (taken_on, wanted), weights = self._called_for(year), self.sample.weights
        dollars = taken_on.total(taken_on.owed, self.trials)
        bridges = taken_on.total(weights.take(taken_on.bridge), self.trials)
        _add_up(self._listed, self._markup, weights, wanted, dollars, bridges)
        return dollars, bridges

    def listed(self, jobs: Jobs) -> Floats:
        """What jobs would cost at their list prices, before the level and their own scatter."""
        return entries(self._listed, jobs.work, jobs.bridge)

    def _called_for(self, year: int) -> tuple[Jobs, Calls]:
        """The jobs that are taken on and still wanted, and what the other paths want."""
        wanted = self._chooser.wanted(year)
        taken_on = self.under_way.followed_by(self._planned.where(self._planned_for > year))
        still_wanted = taken_on.where(wanted[taken_on.path] != NO_WORK)
        return still_wanted, self._on_free_paths(wanted, year + 1)

    def _on_free_paths(self, calls: Calls, year: int) -> Calls:
        """A bridge with a job under way, or committed for ``year`` or later, starts no other."""
        free = calls.copy()
        free[self.under_way.path] = free[self._planned.path[self._planned_for >= year]] = NO_WORK
        return free

    def _price_anew(self, paths: Positions, trials: Positions) -> None:
        scatter = self._scatter.take(self.fleet.ticket.take(paths))
        self._markup[paths] = scatter * self._levels.take(trials)

    def _with_new_jobs(self, jobs: Jobs, calls: Calls) -> Jobs:
        paths = where_true(calls != NO_WORK)
        return self._priced(jobs, paths, calls.take(paths))

    def _priced(self, earlier: Jobs, paths: Positions, work: Calls) -> Jobs:
        """The ``earlier`` jobs, and then a new one on each of ``paths``."""
        jobs, new = earlier.with_room_for(len(paths))
        _quote(self._listed, self._markup, self.trials, paths, work, new)
        return jobs

    def _committed_jobs(self, commitments: Commitments) -> tuple[Jobs, Positions]:
        """Each project in every trial, and the year for which it is planned."""
        trials = self.trials
        first_paths = trials * np.array(commitments.bridge, dtype=np.intp)
        paths = np.add.outer(first_paths, np.arange(trials)).ravel()
        works = np.array([self.works.index(work) for work in commitments.work], np.int16)
        estimated = self._priced(NO_JOBS, paths, works.repeat(trials))
        stated = np.array(commitments.cost, dtype=float).repeat(trials)
        cost = np.where(np.isnan(stated), estimated.cost, stated)
        jobs = estimated._replace(cost=cost, owed=cost, committed=np.ones(len(paths), dtype=bool))
        return jobs, np.array(commitments.year, dtype=np.intp).repeat(trials)


@compiled
def _quote(
    listed: Floats, markup: Floats, trials: int, paths: Positions, work: Calls, jobs: Jobs
) -> None:
    """Fill in ``jobs``, one on each of ``paths``."""
    for job in range(len(paths)):
        path = unsigned(paths[job])
        bridge = path // unsigned(trials)
        jobs.path[job], jobs.bridge[job], jobs.trial[job] = path, bridge, path % unsigned(trials)
    for job in range(len(paths)):
        price = listed[unsigned(work[job]), unsigned(jobs.bridge[job])]
        jobs.cost[job] = jobs.owed[job] = price * markup[unsigned(paths[job])]
    for job in range(len(paths)):
        jobs.work[job], jobs.committed[job] = work[job], False


@compiled
def _add_up(
    listed: Floats, markup: Floats, weights: Floats, calls: Calls, dollars: Floats, bridges: Floats
) -> None:
    """Add the price and the weight of every call to its trial's totals."""
    trials = len(dollars)
    for bridge, weight in enumerate(weights):
        paths = slice(bridge * trials, (bridge + 1) * trials)
        own_calls, own_markup, prices = calls[paths], markup[paths], listed[:, bridge]
        for trial in range(trials):
            dollars[trial] += prices[own_calls[trial]] * own_markup[trial]
        for trial in range(trials):
            bridges[trial] += weight * (own_calls[trial] != NO_WORK)
