"""What moves the need: each assumption in turn, set low and then high.

Under a threshold policy every bar is an exact expectation. Under ``preserve`` each is simulated on
the same sample and the same random numbers, so that little of a difference is sampling noise.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.parallel import in_parallel
from bridgelife._core.vocabulary import BEST_RATING, COMPONENTS, Floats
from bridgelife._data.network import Network
from bridgelife._planning.engine.purse import Unlimited
from bridgelife._planning.engine.sample import sample_bridges
from bridgelife._planning.engine.shares import SIMULATED_BRIDGES
from bridgelife._planning.needs.expectation import at_the_middle_pace, expected_by_year
from bridgelife._planning.plan import Plan, resolve
from bridgelife._planning.scenario.dollars import dollars_of
from bridgelife._planning.scenario.scenario import CHOICES, LIMITS, Scenario
from bridgelife._planning.treatments.thresholds import ThresholdPolicy

# The cost bar spans 8 chances in 10 of the price level, and never less than this either way.
_LEAST_COST_STEP = 0.25
_NORMAL_90TH = 1.2816
_SAMPLED_TRIALS = 100
_PACE_STEP = 0.25
_RATE_STEP = 0.02


@dataclass(frozen=True)
class _End:
    label: str
    scenario: Scenario
    price_level: float = 1.0


@dataclass(frozen=True)
class _Lever:
    label: str
    ends: list[_End]
    note: str = ""
    ignored: bool = False


@remembered
def needs_tornado(network: Network, scenario: Scenario) -> pd.DataFrame:
    """One row a lever, the largest swing first, in the scenario's dollars.

    ``lever``, ``label``, the settings in words as ``low`` and ``high``, the expected
    ``need_low``, ``need_base`` and ``need_high``, their ``swing`` (high less low), whether the
    model has ``ignored`` the lever, and a ``note`` to show beside it, or "".
    """
    plan = resolve(network, scenario)
    plan.require_prices()
    expected = expected_by_year(plan)

    def need(end: _End) -> float:
        # The way in which money is shown does not choose other treatments.
        rates = {name: getattr(scenario, name) for name in ("inflation", "discount_rate")}
        yearly = _moved(expected, plan, resolve(network, replace(end.scenario, **rates)))
        return end.price_level * float(yearly @ dollars_of(end.scenario).factors())

    levers = _levers(scenario, plan)
    ends = [end for lever in levers.values() if not lever.ignored for end in lever.ends]
    moved = dict(zip(ends, in_parallel(need, ends, "Trying each assumption"), strict=True))
    base, rows = need(_End("", scenario)), []
    for name, lever in levers.items():
        low, high = (base if lever.ignored else moved[end] for end in lever.ends)
        settings = [end.label for end in lever.ends]
        rows.append(
            (name, lever.label, *settings, low, base, high, high - low, lever.ignored, lever.note)
        )
    needs = ["need_low", "need_base", "need_high", "swing"]
    table = pd.DataFrame(rows, columns=["lever", "label", "low", "high", *needs, "ignored", "note"])
    return table.sort_values("swing", key=abs, ascending=False, kind="stable", ignore_index=True)


def _moved(expected: Floats, plan: Plan, changed: Plan) -> Floats:
    """Each year's need under ``changed``, given the need under ``plan``."""
    if changed == plan:
        return expected
    if isinstance(plan.policy, ThresholdPolicy):
        return expected_by_year(changed)
    return (expected + _sampled_by_year(changed) - _sampled_by_year(plan)).clip(0)


@remembered
def _sampled_by_year(plan: Plan) -> Floats:
    sample = sample_bridges(plan.stock, SIMULATED_BRIDGES, plan.seed)
    prices = plan.work_prices[:, sample.positions]
    simulation = at_the_middle_pace(plan, sample, prices, _SAMPLED_TRIALS)
    spent = [simulation.run_year(year, Unlimited()).paid.sum() for year in range(plan.horizon)]
    return np.array(spent) / _SAMPLED_TRIALS


def _costs(scenario: Scenario, uncertainty: float) -> _Lever:
    spread = np.sqrt(np.log1p(uncertainty**2))
    low, high = np.exp(np.array([-1, 1]) * _NORMAL_90TH * spread - spread**2 / 2).tolist()
    levels = min(low, 1 - _LEAST_COST_STEP), max(high, 1 + _LEAST_COST_STEP)
    return _Lever("Unit costs", [_End(f"{level - 1:+.0%}", scenario, level) for level in levels])


def _levers(scenario: Scenario, plan: Plan) -> dict[str, _Lever]:
    climates = [_End(CHOICES["climate"][c], replace(scenario, climate=c)) for c in ("none", "high")]
    uses_traffic, by_catalog = plan.outlook.uses("adt"), scenario.policy == "preserve"
    unused = ("The treatments' own ratings decide.", True) if by_catalog else ("", False)
    return {
        "costs": _costs(scenario, plan.require_prices().uncertainty),
        "deck_threshold": _Lever("Deck threshold", _thresholds(scenario, COMPONENTS[:1]), *unused),
        "structure_thresholds": _Lever(
            "Other thresholds", _thresholds(scenario, COMPONENTS[1:]), *unused
        ),
        "pace": _Lever(
            "Pace of deterioration",
            _around(scenario, "pace", _PACE_STEP * scenario.pace, "× {:.2f}"),
        ),
        "traffic_growth": _Lever(
            "Traffic growth",
            _around(scenario, "traffic_growth", _RATE_STEP),
            note="" if uses_traffic else "This model ignores traffic.",
            ignored=not uses_traffic,
        ),
        "climate": _Lever("Climate", climates, "The effect comes from a national study."),
        "inflation": _inflation(scenario),
        "discount_rate": _discount_rate(scenario),
    }


def _inflation(scenario: Scenario) -> _Lever:
    if scenario.dollars != "today":
        return _Lever("Inflation", _around(scenario, "inflation", _RATE_STEP))
    rate = scenario.inflation or _RATE_STEP
    ends = [
        _End("None", scenario),
        _End(f"{rate:.1%} a year", replace(scenario, dollars="year", inflation=rate)),
    ]
    return _Lever("Inflation", ends, "Today's dollars ignore it; this is in dollars of the year.")


def _discount_rate(scenario: Scenario) -> _Lever:
    if scenario.dollars == "present":
        return _Lever("Discount rate", _around(scenario, "discount_rate", _RATE_STEP))
    rate = scenario.discount_rate or _RATE_STEP
    discounted = replace(scenario, dollars="present", discount_rate=rate)
    ends = [_End("None", scenario), _End(f"{rate:.1%} a year", discounted)]
    return _Lever("Discount rate", ends, "The need is not discounted; this is its present value.")


def _around(scenario: Scenario, name: str, step: float, words: str = "{:.1%} a year") -> list[_End]:
    limit, ends = LIMITS[name], []
    for change in (-step, step):
        value: Any = float(np.clip(getattr(scenario, name) + change, limit.low, limit.high))
        ends.append(_End(words.format(value), replace(scenario, **{name: value})))
    return ends


def _thresholds(scenario: Scenario, components: tuple[str, ...]) -> list[_End]:
    ends = []
    for step in (-1, 1):
        moved = {c: min(max(scenario.thresholds[c] + step, 0), BEST_RATING - 1) for c in components}
        label = "Rating " + ", ".join(map(str, dict.fromkeys(moved.values())))
        ends.append(
            _End(label, replace(scenario, thresholds=replace(scenario.thresholds, **moved)))
        )
    return ends
