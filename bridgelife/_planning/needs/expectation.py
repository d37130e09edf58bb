"""The expected work on every bridge, at the fitted parameters and the middle pace.

A threshold policy's is exact. Any other's is the engine's mean over trials of every bridge.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.parallel import in_parallel
from bridgelife._core.progress import steps
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.futures import Wear, draw_futures
from bridgelife._planning.engine.purse import Unlimited
from bridgelife._planning.engine.sample import Sample
from bridgelife._planning.engine.shared_uncertainty import Pace
from bridgelife._planning.engine.simulation import PriceList, Simulation
from bridgelife._planning.forecast.copula import none_ended
from bridgelife._planning.needs.exact_work import chances_due, exact_work
from bridgelife._planning.plan import Plan
from bridgelife._planning.stock import Positions, Stock, parts_of
from bridgelife._planning.treatments.thresholds import ThresholdPolicy

# Trials of each bridge: as many as give this many paths, within these bounds.
_PATHS, _FEWEST_TRIALS, _MOST_TRIALS = 750_000, 20, 250
_FOLLOWING = "Following every bridge"


@dataclass(frozen=True)
class Expectation:
    """``tallies``, of shape (works, years, bridges), counts each work's jobs in ``trials`` trials.

    ``error`` is the standard error of the total cost, as a share of it; 0 where it is exact.
    """

    tallies: NDArray[np.number]
    trials: int
    chance_of_work: Floats
    error: float = 0.0

    def by_work_and_year(self, each: Floats | None = None) -> Floats:
        """The number of jobs; or the total of ``each``, which has shape (works, bridges)."""
        if each is None:
            return self.tallies.sum(axis=-1, dtype=float) / self.trials
        return np.einsum("wyb,wb->wy", self.tallies, each) / self.trials

    def by_work_and_bridge(self, weights: Floats) -> Floats:
        """The number of jobs, with each year's counted ``weights`` times."""
        return np.einsum("wyb,y->wb", self.tallies, weights) / self.trials


def expect_work(plan: Plan) -> Expectation:
    if not isinstance(plan.policy, ThresholdPolicy):
        return _simulated(plan)
    inputs = (plan.stock, plan.outlook, plan.policy, plan.horizon)
    due_by_the_end = chances_due(*inputs)[0, :, -1].astype(float)
    chance = 1 - none_ended(list(due_by_the_end), plan.outlook.dependence)
    return Expectation(exact_work(*inputs), 1, chance.round(12))


def expected_by_year(plan: Plan) -> Floats:
    """Each year's need, in today's dollars."""
    return expect_work(plan).by_work_and_year(plan.work_prices).sum(axis=0)


def at_the_middle_pace(plan: Plan, sample: Sample, prices: Floats, trials: int) -> Simulation:
    """``prices`` has shape (works, sampled bridges)."""
    policy, middle = plan.policy, Pace(np.zeros(trials), np.zeros(trials), 0.0)
    wear = Wear(plan.outlook, plan.horizon, policy.works, policy.relapse)
    futures = draw_futures(
        wear, plan.stock, sample, (middle,) * len(wear.outlook.models), plan.seed
    )
    # Each part of a stock has its own random numbers, which follow from its place in the stock.
    futures = replace(futures, batch=int(sample.positions[0]))
    return Simulation(futures, policy, PriceList(policy.works, prices))


@remembered
def _simulated(plan: Plan) -> Expectation:
    trials = int(np.clip(_PATHS // len(plan.stock), _FEWEST_TRIALS, _MOST_TRIALS))
    prices = np.nan_to_num(plan.work_prices, nan=1.0)
    tallies = np.zeros((len(plan.policy.works), plan.horizon, len(plan.stock)), dtype=np.uint8)
    chance_of_work = np.zeros(len(plan.stock))

    def follow(part: tuple[Positions, Stock]) -> Floats:
        """Fill in these bridges' entries, and give their cost in each trial."""
        positions, bridges = part
        sample = Sample((bridges,), positions, np.ones(len(bridges)))
        simulation = at_the_middle_pace(plan, sample, prices[:, positions], trials)
        worked_on, cost = np.zeros((len(bridges), trials), dtype=bool), np.zeros(trials)
        for year in steps(range(plan.horizon), _FOLLOWING):
            jobs = simulation.run_year(year, Unlimited()).finished
            np.add.at(tallies[:, year], (jobs.work, positions[jobs.bridge]), np.uint8(1))
            worked_on[jobs.bridge, jobs.trial] = True
            cost += jobs.total(jobs.cost, trials)
        chance_of_work[positions] = worked_on.mean(axis=1)
        return cost

    totals = np.sum(in_parallel(follow, parts_of(plan.stock), _FOLLOWING), axis=0)
    error = totals.std(ddof=1) / np.sqrt(trials) / max(totals.mean(), 1)
    return Expectation(tallies, trials, chance_of_work, float(error))
