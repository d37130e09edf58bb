"""The Monte Carlo trials of the need: the engine, with unlimited money.

Every bridge of a small network is followed in every trial. A large one is followed through a
sample, and two things are then put right. The sample's own error is removed with the expectation
of the whole network. And a bridge that stands for w others counts only √w times in what is its own
luck, which gives the variance of w independent bridges.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from bridgelife._core.cache import remembered
from bridgelife._core.parallel import in_parallel
from bridgelife._core.progress import steps
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.futures import Futures, Wear, draw_futures
from bridgelife._planning.engine.purse import Unlimited
from bridgelife._planning.engine.sample import sample_bridges
from bridgelife._planning.engine.shared_uncertainty import Pace, draw_paces
from bridgelife._planning.engine.simulation import PriceList, Simulation
from bridgelife._planning.needs.expectation import expect_work
from bridgelife._planning.plan import Plan
from bridgelife._planning.treatments.thresholds import ThresholdPolicy

SAMPLED_BRIDGES = 500
# The need follows each component's pace as a polynomial, of the highest degree that trials allow.
_HIGHEST_DEGREE, _TRIALS_A_TERM = 3, 20
_SIMULATING = "Simulating the futures"


@dataclass(frozen=True)
class Trials:
    """Simulated needs in today's dollars, before the uncertainty of the price level.

    Attributes
    ----------
    dollars, jobs
        Shapes (trials, years) and (trials, works).
    from_pace, from_parameters
        Shape (trials, years): how far each moves a trial's dollars from the expectation.
    """

    dollars: Floats
    jobs: Floats
    from_pace: Floats
    from_parameters: Floats


@remembered
def run_trials(plan: Plan, trials: int) -> Trials:
    policy, prices = plan.policy, np.nan_to_num(plan.work_prices)
    sample = sample_bridges(plan.stock, SAMPLED_BRIDGES, plan.seed)
    paces = draw_paces(plan.outlook, plan.stock, trials, plan.seed)
    every_rating = not isinstance(policy, ThresholdPolicy)
    wear = Wear(plan.outlook, plan.horizon, policy.works, policy.relapse, every_rating)
    futures = draw_futures(wear, plan.stock, sample, paces, plan.seed)
    scatter = plan.prices.scatter if plan.prices else 0.0
    price_list = PriceList(policy.works, prices[:, sample.positions], scatter=scatter)
    simulate = partial(_amounts, plan=plan, prices=price_list)
    batches = in_parallel(simulate, list(futures.batches()), _SIMULATING)
    in_full, at_root = np.concatenate(batches, axis=1)

    terms = _powers(paces, with_parameters=True)
    fit, fit_at_root = (np.linalg.lstsq(terms, each, rcond=1e-8)[0] for each in (in_full, at_root))
    shared = terms @ fit - fit[0]
    from_pace = _powers(paces, with_parameters=False) @ fit - fit[0]
    amounts = in_full
    if sample.is_weighted:
        expected = expect_work(plan)
        middle = [expected.by_work_and_year(prices).sum(axis=0), expected.by_work_and_year().sum(1)]
        luck = at_root - terms @ fit_at_root
        amounts = (np.concatenate(middle) + shared + luck).clip(0)
    years = slice(plan.horizon)
    return Trials(
        dollars=amounts[:, years],
        jobs=amounts[:, plan.horizon :],
        from_pace=from_pace[:, years],
        from_parameters=(shared - from_pace)[:, years],
    )


def _amounts(futures: Futures, plan: Plan, prices: PriceList) -> Floats:
    """Shape (2, trials, years + works): each year's dollars, and then each work's jobs.

    They are given with each sampled bridge at its weight, and then at the square root of it.
    """
    simulation, weights = Simulation(futures, plan.policy, prices), futures.sample.weights
    trials, works = futures.trials, len(prices.works)
    dollars, counts = np.zeros((2, trials, plan.horizon)), np.zeros((2, trials * works))
    for year in steps(range(plan.horizon), _SIMULATING):
        jobs = simulation.run_year(year, Unlimited()).finished
        for place, counted in enumerate((weights[jobs.bridge], np.sqrt(weights)[jobs.bridge])):
            dollars[place, :, year] = jobs.total(jobs.cost * counted / weights[jobs.bridge], trials)
            counts[place] += np.bincount(jobs.trial * works + jobs.work, counted, trials * works)
    return np.concatenate([dollars, counts.reshape(2, trials, works)], axis=-1)


def _powers(paces: tuple[Pace, ...], *, with_parameters: bool) -> Floats:
    """Shape (trials, terms): a constant, and the powers of each pace that is uncertain."""
    trials, uncertain = len(paces[0].from_network), [pace for pace in paces if pace.spread]
    degree = min(trials // (_TRIALS_A_TERM * max(len(uncertain), 1)), _HIGHEST_DEGREE)
    if trials >= _TRIALS_A_TERM:
        degree = max(degree, 1)
    scores = [p.scores if with_parameters else p.in_deviations(p.from_network) for p in uncertain]
    powers = [score**power for score in scores for power in range(1, degree + 1)]
    return np.column_stack([np.ones(trials), *powers])
