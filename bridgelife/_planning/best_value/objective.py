"""What best value aims at: the manager's weights, and the safety rule."""

from dataclasses import dataclass, field

import numpy as np

from bridgelife._core.cache import remembered
from bridgelife._core.vocabulary import HIGHEST_POOR, Floats
from bridgelife._core.wording import listed
from bridgelife._planning.consequences import Consequences, user_costs
from bridgelife._planning.stock import Stock

_AIMS = ("poor deck area", "poor NHS deck area", "road users' costs")
_LACKING = (
    "",
    "None of these bridges is known to be on the NHS, so its weight counts for nothing.",
    "These bridges have no traffic with a detour, so road users' weight counts for nothing.",
)


@dataclass(frozen=True)
class Objective:
    """``weights`` are those of condition, the NHS and road users. The rate is net of inflation.

    ``safety_first`` says whether the safety rule of ``consequences`` comes before them all.
    """

    weights: tuple[float, float, float] = (1.0, 0.0, 0.0)
    discount_rate: float = 0.04
    consequences: Consequences = field(default_factory=Consequences)
    safety_first: bool = False


@dataclass(frozen=True, eq=False)
class Stakes:
    """What a year in poor condition weighs on each bridge, and the objective in a sentence.

    The weights add up to 1. ``warnings`` name those of the manager's that could not be used.
    """

    by_bridge: Floats
    statement: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]


@remembered
def stakes_of(objective: Objective, stock: Stock) -> Stakes:
    """Each aim is counted as a share of what it would be if every bridge were poor."""
    users = user_costs(stock.bridges, objective.consequences)
    extra_when_poor = users.by_rating[:, HIGHEST_POOR] - users.by_rating[:, HIGHEST_POOR + 1]
    amounts = np.array([stock.area_m2, stock.area_m2 * stock.on_nhs, extra_when_poor])
    totals, weights = amounts.sum(axis=1), np.array(objective.weights, dtype=float)
    warnings = [_LACKING[aim] for aim in np.flatnonzero((weights > 0) & (totals == 0))]
    weights[totals == 0] = 0
    if not weights.any():
        weights[0] = 1
        warnings.append("No weight is left above zero, so best value weighs condition alone.")
    counted = np.flatnonzero(weights)
    weights = weights[counted] / weights.sum()
    aims = [
        _AIMS[aim] + (f" ({weight:.0%} of the weight)" if len(counted) > 1 else "")
        for aim, weight in zip(counted, weights, strict=True)
    ]
    opening = "After safety, best" if objective.safety_first else "Best"
    statement = (
        f"{opening} value spends the budget to keep {listed(aims)} as low as it can over the "
        f"bridges' whole lives, with each year counting {objective.discount_rate:.1%} more than "
        "the next."
    )
    by_bridge = weights / totals[counted] @ amounts[counted]
    return Stakes(by_bridge, statement, tuple(warnings), users.notes if 2 in counted else ())
