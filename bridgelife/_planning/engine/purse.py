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

from bridgelife._core.arrays import limits_passed, sorted_by
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.jobs import CENT, Jobs
from bridgelife._planning.stock import Positions

# A project over each of these sums is paid over one year more (PennDOT's AssetFox scenario).
LONGER_OVER = (5e6, 30e6, 50e6, 100e6)
# Projects whose installment is more than a whole year's money get this share of it between them.
_OVERSIZE_SHARE = 0.5
# A job's standing in the queue, which counts before its priority.
_COMMITTED, _UNDER_WAY, _URGENT, _NEW = range(4)


def years_to_pay(cost: Floats) -> NDArray[np.int8]:
    return 1 + limits_passed(cost, LONGER_OVER)


class Purse(Protocol):
    def pay(self, year: int, jobs: Jobs) -> Floats:
        """What each job is paid this year. Committed jobs come in the order of their turns."""


class Unlimited:
    def pay(self, year: int, jobs: Jobs) -> Floats:
        return jobs.owed


class Empty:
    def pay(self, year: int, jobs: Jobs) -> Floats:
        return np.zeros(len(jobs))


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
        The priority of each job; the highest is paid first.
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
        order = self._order(jobs, account)
        queue, account = jobs.take(order), account.take(order)
        asked = self._installments(queue, account)
        if self.earmarks.floor:
            paid = self._floor(queue, account, asked)
            paid += _hand_down(self._left(paid, account), asked - paid, account)
        else:
            paid = _hand_down(self._funds, asked, account)
        left = self._left(paid, account)
        early = np.flatnonzero((left > CENT).take(account) & (paid < queue.owed))
        extra = _hand_down(left, queue.owed[early] - paid[early], account[early])
        paid[early] += extra
        self._unspent = (left - _by_account(extra, account[early], len(left))).clip(0)
        payments = np.empty(len(jobs))
        payments[order] = paid
        return payments

    def _left(self, paid: Floats, account: Positions) -> Floats:
        return self._funds - _by_account(paid, account, len(self._funds))

    def _order(self, jobs: Jobs, account: Positions) -> Positions:
        """By account, and within an account by who is paid first."""
        standing = np.full(len(jobs), _NEW, dtype=np.int8)
        if self.urgent:
            standing[self.urgent(jobs)] = _URGENT
        standing[jobs.owed < jobs.cost] = _UNDER_WAY
        standing[jobs.committed] = _COMMITTED
        turn = np.where(jobs.committed, 0, -self.score(jobs))
        # Narrow keys sort several times as fast.
        narrow = account.astype(np.min_scalar_type(len(self._funds)))
        return sorted_by(narrow, standing, last=turn)

    def _installments(self, queue: Jobs, account: Positions) -> Floats:
        weights = self.weights.take(queue.bridge)
        asked = np.minimum(queue.owed, queue.cost / years_to_pay(queue.cost / weights))
        asked[queue.committed] = queue.owed[queue.committed]
        too_much = asked / weights > (self._funds + CENT).take(account)
        oversize = np.flatnonzero(too_much & ~queue.committed)
        room = _OVERSIZE_SHARE * self._funds
        asked[oversize] = _hand_down(room, asked[oversize], account[oversize])
        return asked

    def _floor(self, queue: Jobs, account: Positions, asked: Floats) -> Floats:
        """What preservation is paid out of its turn. Committed projects keep their money."""
        uncommitted = self._left(asked * queue.committed, account)
        room = np.minimum(self.earmarks.floor * self._funds, uncommitted)
        preserving = self.earmarks.preserves.take(queue.work) & ~queue.committed
        return _hand_down(room, asked * preserving, account)


def _hand_down(money: Floats, asked: Floats, account: Positions) -> Floats:
    """Each account's ``money``, given to its requests in turn. They come in order of account."""
    by_account = _by_account(asked, account, len(money))
    in_earlier_accounts = np.cumsum(by_account) - by_account
    left = money.take(account) - (np.cumsum(asked) - asked - in_earlier_accounts.take(account))
    return np.where(asked <= left + CENT, asked, np.where(left > CENT, left, 0))


def _by_account(amounts: Floats, account: Positions, accounts: int) -> Floats:
    """The totals of ``amounts``, which come in order of account."""
    starts = account.searchsorted(np.arange(accounts + 1))
    used, totals = np.diff(starts) > 0, np.zeros(accounts)
    totals[used] = np.add.reduceat(amounts, starts[:-1][used])
    return totals
