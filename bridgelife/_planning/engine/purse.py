"""Paying for jobs: without limit, or from a yearly budget.

A budget goes to committed projects, to any floor for preservation, to projects under way, to urgent
ones, and then down the priority list. A large project asks only for a yearly installment, so that
it is built beside the others and does not hold them up. Money that is left after the last of them
finishes projects early. Work counts once it is fully paid.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.arrays import limits_passed
from bridgelife._core.compiled import compiled
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.jobs import CENT, Jobs
from bridgelife._planning.engine.waiting_line import COMMITTED, NEW, UNDER_WAY, URGENT, WaitingLine
from bridgelife._planning.stock import Positions

# A project over each of these sums is paid over one year more (PennDOT's AssetFox scenario).
LONGER_OVER = (5e6, 30e6, 50e6, 100e6)
# Projects whose installment is more than a whole year's money get this share of it between them.
_OVERSIZE_SHARE = 0.5


def years_to_pay(cost: float) -> int:
    return 1 + limits_passed(cost, LONGER_OVER)


class Purse(Protocol):
    def pay(self, year: int, jobs: Jobs) -> Floats:
        """What each job is paid this year. Committed jobs come in the order of their turns."""


class Unlimited:
    def pay(self, year: int, jobs: Jobs) -> Floats:
        return jobs.owed


class Empty:
    def pay(self, year: int, jobs: Jobs) -> Floats:
        return np.zeros(jobs.size)


@dataclass(frozen=True)
class Earmarks:
    """What parts of a budget are kept for.

    Attributes
    ----------
    pot, shares
        The pot from which each sampled bridge is paid, and each pot's share of the money.
    floor, preserves
        The share of each pot on which preservation has first call, and which works are that.
    """

    pot: Positions
    shares: Floats
    floor: float
    preserves: NDArray[np.bool_]


@dataclass
class Budget:
    """Money for each trial. Each pot of each trial is an *account*, which keeps its own.

    Attributes
    ----------
    money
        Shape (years, trials): each year's new money.
    carried
        The share of unspent money that the next year gets.
    score
        A new array with the priority of each job; the highest is paid first.
    weights
        How many bridges each sampled one stands for.
    urgent
        The jobs that come before all other new ones.
    """

    money: Floats
    carried: float
    score: Callable[[Jobs], Floats]
    weights: Floats
    earmarks: Earmarks
    urgent: Callable[[Jobs], NDArray[np.bool_]] | None = None

    def __post_init__(self) -> None:
        self._funds = self._unspent = np.zeros(self.money.shape[1] * len(self.earmarks.shares))

    @property
    def available(self) -> Floats:
        """Each trial's money in the latest year, with what was carried over."""
        return self._funds.reshape(self.money.shape[1], -1).sum(axis=1)

    def pay(self, year: int, jobs: Jobs) -> Floats:
        shares = self.earmarks.shares
        self._funds = np.outer(self.money[year], shares).ravel() + self.carried * self._unspent
        account = jobs.trial * len(shares) + self.earmarks.pot.take(jobs.bridge)
        line = self._line(jobs, account)
        asked = self._installments(jobs, account, line)
        if self.earmarks.floor:
            first_call = self._floor(jobs, account, asked, line)
            left = self._left_after(first_call, account)
            paid, left = line.hand_down(left, asked - first_call)
            paid += first_call
        else:
            paid, left = line.hand_down(self._funds, asked)
        early, left = line.hand_down(left, jobs.owed - paid)
        self._unspent = left.clip(0)
        return paid + early

    def _left_after(self, paid: Floats, account: Positions) -> Floats:
        return self._funds - np.bincount(account, paid, len(self._funds)).astype(float)

    def _line(self, jobs: Jobs, account: Positions) -> WaitingLine:
        standing = np.full(jobs.size, NEW, dtype=np.int8)
        if self.urgent:
            standing[self.urgent(jobs)] = URGENT
        standing[jobs.owed < jobs.cost] = UNDER_WAY
        standing[jobs.committed] = COMMITTED
        score = self.score(jobs)
        score[jobs.committed] = 0
        return WaitingLine(account, standing, score, len(self._funds))

    def _installments(self, jobs: Jobs, account: Positions, line: WaitingLine) -> Floats:
        asked, oversize = np.empty(jobs.size), np.empty(jobs.size, dtype=bool)
        _requests(jobs, self.weights, self._funds, account, asked, oversize)
        if oversize.any():
            allowed, _ = line.hand_down(_OVERSIZE_SHARE * self._funds, asked * oversize)
            asked[oversize] = allowed[oversize]
        return asked

    def _floor(self, jobs: Jobs, account: Positions, asked: Floats, line: WaitingLine) -> Floats:
        """What preservation is paid out of its turn. Committed projects keep their money."""
        uncommitted = self._left_after(asked * jobs.committed, account)
        room = np.minimum(self.earmarks.floor * self._funds, uncommitted)
        preserving = self.earmarks.preserves.take(jobs.work) & ~jobs.committed
        return line.hand_down(room, asked * preserving)[0]


@compiled
def _requests(
    jobs: Jobs,
    weights: Floats,
    funds: Floats,
    account: Positions,
    asked: Floats,
    oversize: NDArray[np.bool_],
) -> None:
    """What each job asks for, and whether one bridge's part of that is over a year's ``funds``."""
    for job in range(len(asked)):
        cost, owed, weight = jobs.cost[job], jobs.owed[job], weights[jobs.bridge[job]]
        if jobs.committed[job]:
            asked[job], oversize[job] = owed, False
        else:
            asked[job] = min(owed, cost / years_to_pay(cost / weight))
            oversize[job] = asked[job] > weight * (funds[account[job]] + CENT)
