"""Handing money down a line of jobs, in each of many accounts at once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bridgelife._core.compiled import compiled
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.engine.jobs import CENT
from bridgelife._planning.stock import Positions

# A job's standing in the line, which counts before its priority.
COMMITTED, UNDER_WAY, URGENT, NEW = range(4)
_STANDINGS = 4


class _Places(NamedTuple):
    """The ``jobs`` by account and standing, with the place at which each such group ``starts``."""

    jobs: Positions
    starts: Positions
    score: Floats


class WaitingLine:
    """In each account, jobs go by standing, then by the highest score, then as they are listed."""

    def __init__(
        self, account: Positions, standing: NDArray[np.int8], score: Floats, accounts: int
    ) -> None:
        jobs, starts = np.empty(len(score), np.intp), np.zeros(accounts * _STANDINGS + 1, np.intp)
        _group(account, standing, jobs, starts)
        self._places = _Places(jobs, starts, score)

    def hand_down(self, money: Floats, asked: Floats) -> tuple[Floats, Floats]:
        """What each job gets of what it ``asked``, and what is left of each account's ``money``."""
        given, left = np.zeros(len(asked)), np.array(money, dtype=float)
        longest = np.diff(self._places.starts).max()
        _hand_down(self._places, asked, np.empty(longest, np.intp), given, left)
        return given, left


@compiled
def _group(
    account: Positions, standing: NDArray[np.int8], jobs: Positions, starts: Positions
) -> None:
    """A counting sort. ``starts`` first holds each group's size, and then its end."""
    for job in range(len(jobs)):
        starts[account[job] * _STANDINGS + standing[job]] += 1
    for group in range(1, len(starts)):
        starts[group] += starts[group - 1]
    for job in range(len(jobs) - 1, -1, -1):
        group = account[job] * _STANDINGS + standing[job]
        starts[group] -= 1
        jobs[starts[group]] = job


@compiled
def _hand_down(
    places: _Places, asked: Floats, asking: Positions, given: Floats, left: Floats
) -> None:
    for group in range(len(places.starts) - 1):
        account, count = group // _STANDINGS, 0
        if left[account] <= CENT:
            continue
        for job in places.jobs[places.starts[group] : places.starts[group + 1]]:
            asking[count] = job
            count += asked[job] > 0
        left[account] = _serve(asking[:count], places.score, asked, left[account], given)


def _serve(jobs: Positions, score: Floats, asked: Floats, money: float, given: Floats) -> float:
    """Pay ``jobs`` in turn, and give the money that is left.

    Only the job at which the money runs out needs its exact place. So, as in a search for a median,
    the line is parted at some job, and only the side on which the money ends is parted again.
    """
    first, end = 0, len(jobs)
    while first < end:
        place, ahead = _part(jobs, first, end, score, asked)
        if ahead > money + CENT:
            end = place
            continue
        for job in jobs[first:place]:
            given[job] = asked[job]
        money, job = money - ahead, jobs[place]
        if asked[job] > money + CENT:
            given[job] = money if money > CENT else 0
            return money - given[job]
        given[job], money, first = asked[job], money - asked[job], place + 1
    return money


def _part(jobs: Positions, first: int, end: int, score: Floats, asked: Floats) -> tuple[int, float]:
    """Part ``jobs[first:end]`` at its middle job. Give its new place, and the sum asked ahead."""
    middle = (first + end) // 2
    pivot, jobs[middle] = jobs[middle], jobs[end - 1]
    place, ahead, to_beat = first, 0.0, score[pivot]
    for at in range(first, end - 1):
        job = jobs[at]
        # With no branch, since the processor could not foresee it.
        is_ahead = (score[job] > to_beat) | ((score[job] == to_beat) & (job < pivot))
        jobs[at], jobs[place] = jobs[place], job
        place, ahead = place + is_ahead, ahead + is_ahead * asked[job]
    jobs[end - 1], jobs[place] = jobs[place], pivot
    return place, ahead
