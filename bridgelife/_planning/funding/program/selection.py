"""The set of projects with the most utility that a budget can buy (NCHRP Report 713, 4.2.3)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from bridgelife._core.vocabulary import Floats

TOLERANCE = 1e-4
# A limit on steps and not on time, so that every machine gives the same answer.
_MOST_NODES = 2000


@dataclass(frozen=True)
class Selection:
    """Which projects are ``chosen``. No other set has more utility by over the share ``gap``."""

    chosen: NDArray[np.bool_]
    gap: float


def select_projects(utility: Floats, cost: Floats, budget: float) -> Selection:
    """Solve the 0-1 knapsack by branch and bound. Utilities and costs must be positive."""
    chosen = cost <= budget
    if cost[chosen].sum() <= budget:
        return Selection(chosen, 0.0)
    affordable = np.flatnonzero(chosen)
    # The solver's tolerances are absolute, so the budget is made large beside them.
    scale = 1e6
    solution = scipy.optimize.milp(
        -scale * utility[affordable] / utility[affordable].sum(),
        constraints=scipy.optimize.LinearConstraint(scale * cost[affordable] / budget, ub=scale),
        integrality=1,
        bounds=scipy.optimize.Bounds(0, 1),
        options={"mip_rel_gap": TOLERANCE, "node_limit": _MOST_NODES, "presolve": False},
    )
    chosen[affordable] = solution.x > 0.5
    return Selection(chosen, float(solution.mip_gap))
