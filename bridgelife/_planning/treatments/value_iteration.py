"""Finding the least long-run cost of every state, by looking one more year ahead at a time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bridgelife._core.compiled import compiled, unsigned
from bridgelife._core.progress import checkpoint
from bridgelife._core.vocabulary import Floats
from bridgelife._planning.stock import Positions

_YEARS_AT_ONCE = 200


class YearlyWear(NamedTuple):
    """A year's wear. Components move apart, so each ``part`` is taken alone, and in turn.

    Wear only leads to earlier states. An entry is for one part's moves by so many ``states_back``,
    and has their ``chance`` from every state.
    """

    part: Positions
    states_back: Positions
    chance: Floats


class Options(NamedTuple):
    """An entry for each treatment and ``state`` in which it can be chosen.

    It costs ``cost``, and then ``factor`` times the cost of waiting in the state ``after`` it.
    """

    state: Positions
    after: Positions
    cost: Floats
    factor: Floats


def wear_of(moves: Sequence[Floats]) -> YearlyWear:
    """From each part's chances, indexed [from, to]. The last part's state varies fastest."""
    shape, entries = [len(each) for each in moves], []
    own_states = np.indices(shape).reshape(len(shape), -1)
    for part, (chances, own) in enumerate(zip(moves, own_states, strict=True)):
        assert not np.triu(chances, 1).any()
        for back in np.unique(np.subtract(*np.nonzero(chances))):
            chance = np.concatenate([np.zeros(back), chances.diagonal(-back)])
            entries.append((part, back * math.prod(shape[part + 1 :]), chance[own]))
    return YearlyWear(*map(np.array, zip(*entries, strict=True)))


def cost_of_waiting(
    yearly: Floats,
    wear: YearlyWear,
    options: Options,
    rate: float,
    precision: float,
    *,
    alike_is_settled: bool,
) -> Floats:
    """The cost of doing nothing for a year, which costs ``yearly``, and the best ever after.

    Once every state's cost changes alike, further years only add the same sum to all of them. Turn
    ``alike_is_settled`` off where that fails, since some states are discounted further than others.
    """
    best, waiting, change = np.zeros((3, len(yearly)))
    terms = (yearly, wear, options, 1.0 + rate, float(precision * rate), alike_is_settled)
    while not _look_ahead(*terms, best, waiting, change):
        checkpoint()
    return waiting + change.mean() / rate


@compiled
def _look_ahead(
    yearly: Floats,
    wear: YearlyWear,
    options: Options,
    a_year: float,
    negligible: float,
    alike_is_settled: bool,
    best: Floats,
    waiting: Floats,
    change: Floats,
) -> bool:
    """Improve ``best`` for some years more, and say whether it has settled."""
    states = len(best)
    for _ in range(_YEARS_AT_ONCE):
        _a_year_on(best, wear, waiting, change)
        for state in range(states):
            waiting[state] = yearly[state] + waiting[state] / a_year
            change[state], best[state] = best[state], waiting[state]
        for each in range(len(options.state)):
            state, after = unsigned(options.state[each]), unsigned(options.after[each])
            cost = options.cost[each] + options.factor[each] * waiting[after]
            best[state] = min(best[state], cost)
        least, most = np.inf, -np.inf
        for state in range(states):
            change[state] = best[state] - change[state]
            least, most = min(least, change[state]), max(most, change[state])
        if (most - least if alike_is_settled else max(most, -least)) < negligible:
            return True
    return False


def _a_year_on(cost: Floats, wear: YearlyWear, expected: Floats, before: Floats) -> None:
    """Fill in the ``expected`` cost after a year's wear. ``before`` is working space."""
    for state in range(len(cost)):
        expected[state] = cost[state]
    for entry, back in enumerate(wear.states_back):
        if entry == 0 or wear.part[entry] != wear.part[entry - 1]:
            for state in range(len(cost)):
                before[state], expected[state] = expected[state], 0.0
        moved, chance = expected[back:], wear.chance[entry, back:]
        for state in range(len(moved)):
            moved[state] += chance[state] * before[state]
