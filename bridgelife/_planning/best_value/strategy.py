"""Best value for one budget: the work that each bridge calls for, and its turn for the money.

One price is put on a year in poor condition: that at which the work that is worth doing would, in
the long run, just use up the budget. It is scaled for each bridge by what is at stake there for
each dollar of its price. A job's turn goes by what doing it now saves over waiting, a dollar.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.compiled import compiled, unsigned
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.best_value.ladder import between_rungs, ladder_for, nearest_rung
from bridgelife._planning.best_value.objective import Objective, stakes_of
from bridgelife._planning.engine.jobs import CENT, Jobs
from bridgelife._planning.engine.purse import Earmarks, years_to_pay
from bridgelife._planning.engine.sample import Sample
from bridgelife._planning.engine.simulation import Simulation
from bridgelife._planning.plan import Plan
from bridgelife._planning.stock import Positions
from bridgelife._planning.treatments.kinds import conditions, states_of
from bridgelife._planning.treatments.least_cost import LeastCostPolicy
from bridgelife._planning.treatments.policy import Paths, Policy
from bridgelife._planning.treatments.preferences import Preferences

# The prices of a poor year, on a typical bridge, among which a budget's is sought.
_TRIED = np.geomspace(0.001, 20, 60)
# The long-run sum takes money to move freely between years. In truth savings earn nothing and large
# projects come in lumps, so only this share of the price is used. See docs/best-value.md.
_CAUTION = 0.5
_TIE_BREAK = 1e-9


class _Terms(NamedTuple):
    """What a job is scored by. ``returns`` and ``shares`` are the `Ladder`'s.

    ``poor_year`` has its price on each path, and ``yearly_money`` has shape (pots, trials).
    """

    returns: NDArray[np.float32]
    shares: Floats
    poor_year: Floats
    new_price: Floats
    weights: Floats
    pot: Positions
    yearly_money: Floats
    rate: float


class BestValue:
    """For a ``sample`` of the plan's bridges.

    ``money`` has shape (years, trials), and is what the budget buys at list prices.
    """

    def __init__(
        self,
        plan: Plan,
        objective: Objective,
        sample: Sample,
        earmarks: Earmarks,
        money: Floats,
    ) -> None:
        prices, rate = plan.require_prices(), objective.discount_rate
        self._policy = plan.policy
        self._ladder = ladder_for(plan.policy, plan.stock, plan.outlook, prices, rate)
        self._states = states_of(self._ladder.kinds, sample.stock)

        stakes = stakes_of(objective, plan.stock).by_bridge[sample.positions] * sample.weights
        self._new_price = (prices.of("replace")[sample.positions] * sample.weights).clip(CENT)
        stake_a_dollar = stakes / self._new_price * self._new_price.sum()
        wanted = self._wanted_spending(sample, stake_a_dollar)
        funds = _present_worth(money, rate)
        by_pot = [
            _price_borne(wanted[:, earmarks.pot == pot].sum(axis=1), share * funds)
            for pot, share in enumerate(earmarks.shares)
        ]
        poor_year = _CAUTION * stake_a_dollar[:, None] * np.array(by_pot)[earmarks.pot]
        self._terms = _Terms(
            returns=self._ladder.returns,
            shares=np.ascontiguousarray(self._ladder.shares),
            poor_year=poor_year.ravel(),
            new_price=self._new_price,
            weights=sample.weights,
            pot=earmarks.pot,
            yearly_money=np.outer(earmarks.shares, money.mean(axis=0)).clip(CENT),
            rate=float(rate),
        )

    @property
    def policy(self) -> Policy:
        """A threshold policy leaves no choice of work, so there best value only ranks."""
        if not isinstance(self._policy, LeastCostPolicy) or self._ladder.ranked is None:
            return self._policy
        first_states = nearest_rung(self._terms.poor_year) * self._ladder.least_cost.shape[1]
        return replace(self._policy, instead=Preferences(self._ladder.ranked, first_states))

    def score(self, jobs: Jobs, simulation: Simulation) -> Floats:
        """The long-run saving for each dollar of a job. It is below zero if waiting is better."""
        paths, listed = simulation.fleet.paths, simulation.listed(jobs).clip(CENT)
        # Of equals, the larger goes first, since small jobs fit better into what is left.
        score = _TIE_BREAK * np.log1p(listed)
        _add_returns(self._terms, self._state(paths, jobs.path), jobs, listed, score)
        return score

    def _state(self, paths: Paths, which: Positions) -> Positions:
        """Any slowing in force is passed over: it changes little of what other work gains."""
        return self._states.along(which, conditions(paths.rating, paths.repaired), paths.trials)

    def _wanted_spending(self, sample: Sample, stake_a_dollar: Floats) -> Floats:
        """Shape (steps of `_TRIED`, bridges): the present worth of all work that is worth doing.

        The least cost is that work, plus the poor years times their price. So its slope in the
        price is the poor years, and what is left at a price of zero is the work.
        """
        today = Paths.today(sample.stock, 1, np.random.default_rng(0))
        state, least = self._state(today, np.arange(len(sample.positions))), self._ladder.least_cost
        rung, toward_next = between_rungs(np.outer(_TRIED, stake_a_dollar))
        cost = least[rung, state] + toward_next * (least[rung + 1, state] - least[rung, state])
        poor_years = np.diff(cost, axis=0) / np.diff(_TRIED)[:, None]
        return (cost[:-1] - _TRIED[:-1, None] * poor_years) * self._new_price


@compiled
def _add_returns(
    terms: _Terms, states: Positions, jobs: Jobs, listed: Floats, score: Floats
) -> None:
    for job in range(len(score)):
        # Committed work need not be the policy's, and its turn does not go by its score.
        if jobs.committed[job]:
            continue
        path, bridge = unsigned(jobs.path[job]), unsigned(jobs.bridge[job])
        work, state = unsigned(jobs.work[job]), unsigned(states[job])
        # A large project ties up money for years before it does any good.
        one_bridge = listed[job] / terms.weights[bridge]
        yearly_money = terms.yearly_money[terms.pot[bridge], jobs.trial[job]]
        years = max(years_to_pay(one_bridge), one_bridge / yearly_money)
        with_interest = listed[job] * (1 + terms.rate * (years - 1) / 2)
        # To a job at half the usual price, a poor year is worth twice the share of its cost.
        usual = terms.shares[work, state] * terms.new_price[bridge]
        rung, toward_next = between_rungs(terms.poor_year[path] * usual / with_interest)
        below, above = terms.returns[rung, work, state], terms.returns[rung + 1, work, state]
        score[job] += below + toward_next * (above - below)


def _present_worth(money: Floats, rate: float) -> Floats:
    """Of each trial's money, if it goes on after the plan at its average."""
    factors = (1 + rate) ** -np.arange(len(money), dtype=float)
    return factors @ money + money.mean(axis=0) * factors[-1] / rate


def _price_borne(wanted: Floats, funds: Floats) -> Floats:
    return np.interp(funds, np.maximum.accumulate(wanted), np.sqrt(_TRIED[:-1] * _TRIED[1:]))
