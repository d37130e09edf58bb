"""What comes of a budget: the engine with a purse, run through the years of a plan."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.parallel import in_parallel
from bridgelife._core.progress import steps
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.best_value.objective import Objective
from bridgelife._planning.best_value.strategy import BestValue
from bridgelife._planning.consequences import safety_ratings
from bridgelife._planning.engine.futures import Wear, draw_futures, middle_future
from bridgelife._planning.engine.jobs import Commitments, Jobs
from bridgelife._planning.engine.purse import Budget, Earmarks, Empty, Purse, Unlimited
from bridgelife._planning.engine.sample import Sample, matched_sample
from bridgelife._planning.engine.shared_uncertainty import draw_paces, price_levels
from bridgelife._planning.engine.shares import SIMULATED_BRIDGES
from bridgelife._planning.engine.simulation import PriceList, Simulation
from bridgelife._planning.funding.budget import BudgetTerms
from bridgelife._planning.funding.measures import condition, every_measure
from bridgelife._planning.funding.split import Split
from bridgelife._planning.plan import Plan
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.as_before import AsBefore
from bridgelife._planning.treatments.policy import Policy
from bridgelife._planning.treatments.priority import Ranking, rank_work
from bridgelife._planning.treatments.work import PRESERVING, Work, price_works

CARRY_ON, BEST_VALUE = "carry-on", "best-value"
# Stands in for unlimited funds where some bridges have no share of them.
_AMPLE = 1e14
# Under a stated budget a little more work is offered than it buys, so that it is all spent. Much
# more would use up the poor bridges, and so tilt the mix toward the fair ones.
_OFFERED = 1.1
# With fewer paths than this, a simulation's time is mostly Python's, and dividing it gains nothing.
MANY_PATHS = 100_000
_TRYING = "Trying a budget"

# Each has shape (trials, years), and is for the end of a year's work: the shares of deck area
# ``good`` and ``poor``, the same as ``nhs_good`` and ``nhs_poor`` if there are NHS bridges,
# ``backlog`` dollars and ``backlog_bridges``, the ``available`` and ``spent`` dollars, the ``jobs``
# finished, and the ``late_commitments`` that are due and not yet paid for. For each of
# `WORK_TYPES` there is its part of the money, as ``spent_preservation``, and of that the part on
# the NHS, as ``nhs_spent_preservation``.
Outcomes = dict[str, Floats]


@dataclass(frozen=True)
class Spending:
    """How a plan's money is spent, whatever its amount.

    Attributes
    ----------
    commitments
        Their bridges are positions in the plan's stock.
    as_before
        The work of the past, for the priority `CARRY_ON`.
    capped
        Whether that work must fit the budget in every trial. If not, the budget only sets its
        scale, and it is done at whatever prices turn out to be.
    objective
        What the priority `BEST_VALUE` aims at. Its safety rule binds the other priorities too.
    split, preservation_floor
        Any division of the budget, and the share of it on which preservation has first call.
    """

    plan: Plan
    trials: int
    terms: BudgetTerms
    priority: str
    commitments: Commitments
    as_before: AsBefore | None = None
    capped: bool = True
    objective: Objective = field(default_factory=Objective)
    split: Split | None = None
    preservation_floor: float = 0.0

    @property
    def works(self) -> tuple[Work, ...]:
        """The policy's, and then any others that are committed."""
        return tuple(dict.fromkeys((*self.plan.policy.works, *self.commitments.work)))

    @property
    def preserving(self) -> NDArray[np.bool_]:
        """Which of `works` the floor is for."""
        return np.array([work.work_type in PRESERVING for work in self.works])

    @property
    def ranking(self) -> Ranking:
        plan = self.plan
        return rank_work(self.priority, self.works, plan.policy.relapse, plan.stock, plan.outlook)

    def paths_in(self, trials: int) -> int:
        return min(len(self.plan.stock), SIMULATED_BRIDGES) * trials

    def by(self, priority: str) -> "Spending":
        return replace(self, priority=priority, as_before=None, capped=True)

    def fewer(self, trials: int) -> "Spending":
        return replace(self, trials=min(self.trials, trials))

    def unplanned(self) -> "Spending":
        """With no commitments, no earmarks and no years that have a budget of their own."""
        terms = replace(self.terms, by_year=())
        return Spending(self.plan, self.trials, terms, "worst-first", Commitments())


@remembered
def outcomes(spending: Spending, budget: float) -> Outcomes:
    """For a first year's ``budget``, which may be infinite."""
    money, policy = _money_and_policy(spending, budget)
    if policy and not spending.capped:
        return _paid_in_full(spending.plan, policy, spending.trials, spending.commitments)
    return _measured(*_begin_with(spending, money, policy), money)


def begin_spending(
    spending: Spending, budget: float, sample: Sample | None = None, trials: int | None = None
) -> tuple[Simulation, Purse]:
    """The simulation behind `outcomes`, and the purse to give to its `run_year` in each year.

    A ``sample`` must hold every committed bridge, standing for itself. A single trial is the
    `middle_future`, at the middle prices.
    """
    money, policy = _money_and_policy(spending, budget)
    return _begin_with(replace(spending, trials=trials or spending.trials), money, policy, sample)


def _money_and_policy(spending: Spending, budget: float) -> tuple[Floats, Policy | None]:
    money = spending.terms.money(budget)
    if spending.as_before is None:
        return money, None
    usual = usual_spending(spending.plan, spending.as_before, spending.trials)
    # Rounded, so that the usual budget gives the very policy that `usual_spending` simulated.
    scale = (money[:, 0] / usual).round(12)
    if spending.capped:
        levels = price_levels(spending.plan.price_uncertainty, spending.trials, spending.plan.seed)
        return money, spending.as_before.scaled(_OFFERED * scale, by_trial=1 / levels)
    return np.full_like(money, np.inf), spending.as_before.scaled(scale)


def usual_spending(plan: Plan, as_before: AsBefore, trials: int) -> float:
    """What the work of the past would cost in an average year of the plan, in today's dollars."""
    return max(float(_paid_in_full(plan, as_before, trials, Commitments())["spent"].mean()), 1.0)


@remembered
def _paid_in_full(plan: Plan, policy: Policy, trials: int, commitments: Commitments) -> Outcomes:
    money = np.full((plan.horizon, 1), np.inf)
    return _measured(begin(plan, policy, trials, commitments), Unlimited(), money)


def _measured(simulation: Simulation, purse: Purse, money: Floats) -> Outcomes:
    """``money`` has shape (years, 1), and is what the ``purse`` gets."""
    years = []
    for year in steps(range(len(money)), "Spending the budget, year by year"):
        measures = every_measure(simulation, simulation.run_year(year, purse), year)
        new_money = money[year].repeat(simulation.trials)
        available = purse.available if isinstance(purse, Budget) else new_money
        years.append(measures | {"available": available})
    return _by_year(years)


def condition_with(spending: Spending, budgets: Floats, picked: Positions) -> Outcomes:
    """Only the shares of deck area, which takes less time. Each picked trial has its own budget."""

    def simulate(some: Positions) -> Outcomes:
        money = spending.terms.money(budgets[some])
        simulation, purse = _begin_with(spending, money, None, picked=picked[some])
        years = []
        for year in steps(range(spending.plan.horizon), _TRYING):
            simulation.run_year(year, purse)
            years.append(condition(simulation))
        return _by_year(years)

    halves = 2 if spending.paths_in(len(picked)) >= MANY_PATHS else 1
    parts = in_parallel(simulate, np.array_split(np.arange(len(picked)), halves), _TRYING)
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _by_year(years: list[dict[str, Floats]]) -> Outcomes:
    return {name: np.stack([year[name] for year in years], axis=1) for name in years[0]}


def begin_budgets(
    spending: Spending, budgets: Floats, picked: Positions
) -> tuple[Simulation, Purse]:
    """One simulation in which each of ``budgets`` in turn meets the ``picked`` trials."""
    money = spending.terms.money(budgets.repeat(len(picked)))
    return _begin_with(spending, money, None, picked=np.tile(picked, len(budgets)))


def _begin_with(
    spending: Spending,
    money: Floats,
    policy: Policy | None,
    sample: Sample | None = None,
    picked: Positions | None = None,
) -> tuple[Simulation, Purse]:
    plan, trials, commitments = spending.plan, spending.trials, spending.commitments
    policy, sample = policy or plan.policy, sample or usual_sample(plan, commitments)
    numbers = np.arange(trials) if picked is None else picked
    money = np.broadcast_to(money, (plan.horizon, len(numbers)))
    earmarks = _earmarks(spending, sample)
    unlimited = np.isinf(money).all() and earmarks.shares.all()
    if not money.any() and not commitments.bridge:
        return begin(plan, policy, trials, commitments, sample, picked), Empty()
    money = np.minimum(money, _AMPLE)
    if spending.priority == BEST_VALUE:
        levels = price_levels(plan.price_uncertainty, trials, plan.seed)[numbers]
        value = BestValue(plan, spending.objective, sample, earmarks, money / levels)
        simulation = begin(plan, value.policy, trials, commitments, sample, picked)
        score: Callable[[Jobs], Floats] = partial(value.score, simulation=simulation)
    else:
        simulation = begin(plan, policy, trials, commitments, sample, picked)
        score = _score(spending, simulation)
    if unlimited:
        return simulation, Unlimited()
    urgent = _urgent(spending, simulation)
    return simulation, Budget(
        money, spending.terms.carried, score, sample.weights, earmarks, urgent
    )


def usual_sample(plan: Plan, commitments: Commitments) -> Sample:
    certain, thresholds = tuple(sorted(commitments.bridge)), plan.outlook.thresholds
    return matched_sample(plan.stock, SIMULATED_BRIDGES, plan.seed, thresholds, certain)


def begin(
    plan: Plan,
    policy: Policy,
    trials: int,
    commitments: Commitments,
    sample: Sample | None = None,
    picked: Positions | None = None,
) -> Simulation:
    prices, outlook = plan.require_prices(), plan.outlook
    sample = sample or usual_sample(plan, commitments)
    works = (*policy.works, *dict.fromkeys(w for w in commitments.work if w not in policy.works))
    if trials == 1:
        wear = Wear(outlook, plan.horizon, works, policy.relapse)
        futures = middle_future(wear, plan.stock, sample, plan.seed)
        price_list = PriceList(works, price_works(works, prices)[:, sample.positions])
        return Simulation(futures, policy, price_list, _in_sample(commitments, sample))
    paces = draw_paces(outlook, plan.stock, trials, plan.seed)
    wear = Wear(outlook, plan.horizon, works, policy.relapse)
    futures = draw_futures(wear, plan.stock, sample, paces, plan.seed)
    futures = futures if picked is None else futures.picked(picked)
    levels = price_levels(plan.price_uncertainty, trials, plan.seed)
    dollars = price_works(works, prices)[:, sample.positions]
    price_list = PriceList(works, dollars, levels, prices.scatter)
    return Simulation(futures, policy, price_list, _in_sample(commitments, sample))


def _in_sample(commitments: Commitments, sample: Sample) -> Commitments:
    # A bridge that is in the sample twice stands for itself the second time.
    place = {position: place for place, position in enumerate(sample.positions.tolist())}
    return replace(commitments, bridge=tuple(place[bridge] for bridge in commitments.bridge))


def _earmarks(spending: Spending, sample: Sample) -> Earmarks:
    """The work of the past is carried on as it was, whatever is earmarked."""
    split = None if spending.as_before else spending.split
    return Earmarks(
        pot=split.group[sample.positions] if split else np.zeros_like(sample.positions),
        shares=split.shares if split else np.ones(1),
        floor=0.0 if spending.as_before else spending.preservation_floor,
        preserves=spending.preserving,
    )


def _score(spending: Spending, simulation: Simulation) -> Callable[[Jobs], Floats]:
    sample, fleet = simulation.sample, simulation.fleet
    if spending.as_before is not None:
        # By lot.
        return lambda jobs: fleet.ticket.take(jobs.path).astype(float)
    ranking, area = spending.ranking, sample.stock.area_m2

    def score(jobs: Jobs) -> Floats:
        bridge, rating = sample.positions.take(jobs.bridge), fleet.rating.take(jobs.path, 1)
        # Nobody knows beforehand how far a job's cost will scatter from its list price.
        cost_per_m2 = simulation.listed(jobs) / area.take(jobs.bridge)
        return ranking.score(bridge, rating, jobs.work, cost_per_m2)

    return score


def _urgent(
    spending: Spending, simulation: Simulation
) -> Callable[[Jobs], NDArray[np.bool_]] | None:
    if spending.as_before or not spending.objective.safety_first:
        return None
    covered_at = safety_ratings(simulation.sample.stock.bridges, spending.objective.consequences)
    rating = simulation.fleet.rating
    return lambda jobs: rating.min(axis=0).take(jobs.path) <= covered_at.take(jobs.bridge)
