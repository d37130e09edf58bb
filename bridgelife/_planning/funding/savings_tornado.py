"""How far what best value saves rests on the treatments' assumed prices and effects."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.parallel import in_parallel
from bridgelife._data.network import Network
from bridgelife._planning.best_value.doubts import DOUBTS, RELAPSE, Doubt
from bridgelife._planning.forecast.curves import knows_relapse
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.savings import COMPARED, last_year_at, points, typical_trials
from bridgelife._planning.funding.spending import outcomes
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife._planning.treatments.catalog.catalog import Catalog

_TWO_ERRORS_OF_A_MEDIAN = 2.5


@dataclass(frozen=True)
class SavingsTornado:
    """The median share of deck area that best value keeps from being poor in the last year.

    ``base`` is with the treatments as they are. ``bars`` has a ``label``, the ``low`` and ``high``
    settings in words, the savings ``at_low`` and ``at_high``, and a ``remark`` where the setting
    does not apply. The widest come first.
    """

    statement: str
    base: float
    bars: pd.DataFrame


@remembered
def savings_tornado(network: Network, scenario: Scenario) -> SavingsTornado:
    """Both priorities are planned afresh with each varied catalog, at the same budget."""
    if scenario.policy != "preserve":
        raise NotEnoughDataError(
            "Only the policy Preserve uses the treatments. Choose it to see what their prices and "
            "effects change."
        )
    funding = resolve_funding(network, scenario)
    spending, budget = funding.bridge_by_bridge, funding.budget
    worst, best = (outcomes(spending.by(priority), budget)["poor"][:, -1] for priority in COMPARED)
    few = typical_trials(worst - best)

    def saving(catalog: Catalog) -> float:
        varied = resolve_funding(network, replace(scenario, treatments=catalog)).bridge_by_bridge
        ends = [last_year_at(varied.by(priority), (budget,), few)["poor"] for priority in COMPARED]
        return float(np.median(ends[0] - ends[1]))

    def bar(doubt: Doubt) -> tuple[str, str, str, float, float, str]:
        catalogs = [doubt.varied(scenario.treatments, factor) for factor in doubt.factors]
        remark = "No such treatment" if set(catalogs) == {scenario.treatments} else ""
        if doubt is RELAPSE and all(map(knows_relapse, spending.plan.outlook.models)):
            remark = "The model has measured it"
        low, high = (f"×{factor:g}" for factor in doubt.factors)
        at_low, at_high = (base if remark else saving(catalog) for catalog in catalogs)
        return doubt.label, low, high, at_low, at_high, remark

    base = saving(scenario.treatments)
    rows = in_parallel(bar, DOUBTS, "Trying each assumption")
    bars = pd.DataFrame(rows, columns=["label", "low", "high", "at_low", "at_high", "remark"])
    widths = np.ptp(bars[["at_low", "at_high"]].assign(base=base).to_numpy(), axis=1)
    savings = np.append(bars[["at_low", "at_high"]], base)
    by_chance = _TWO_ERRORS_OF_A_MEDIAN * np.std(worst - best) / len(few) ** 0.5
    statement = (
        f"With one assumption changed at a time, the saving lies between {points(savings.min())} "
        f"and {points(savings.max())} points. That is in {len(few)} of the futures, where a move "
        f"of under {points(by_chance)} may be chance."
    )
    return SavingsTornado(statement, base, bars.iloc[np.argsort(-widths, kind="stable")])
