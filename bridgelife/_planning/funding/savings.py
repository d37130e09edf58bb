"""What best value saves against worst first, and the condition that any budget buys."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from bridgelife._core.cache import remembered
from bridgelife._core.parallel import in_parallel
from bridgelife._core.vocabulary import Floats
from bridgelife._core.wording import money
from bridgelife._data.network import Network
from bridgelife._planning.best_value.objective import stakes_of
from bridgelife._planning.consequences import user_costs
from bridgelife._planning.engine.shares import good_and_poor
from bridgelife._planning.funding.budget import to_figures
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.spending import (
    BEST_VALUE,
    Outcomes,
    Spending,
    begin_budgets,
    outcomes,
)
from bridgelife._planning.labels import at_these_prices
from bridgelife._planning.needs.needs import spreads
from bridgelife._planning.scenario.scenario import CHOICES, Scenario

COMPARED = ("worst-first", BEST_VALUE)
_COMPARING = "Comparing best value with worst first"
_FEW_TRIALS = 31
_MULTIPLES = np.array([0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3])
_AFTER_SAFETY = "Both fund safety first, which leaves best value less of the money to direct."


@dataclass(frozen=True)
class Savings:
    """Best value against worst first, in the same futures. Shares are fractions of deck area.

    Attributes
    ----------
    objective
        What best value aims at, in a sentence.
    saved
        A row a ``measure``: the medians under ``worst_first`` and ``best_value``, and the
        ``mean``, ``p10``, ``p50`` and ``p90`` of what is saved. ``poor``, ``nhs_poor`` and
        ``user_costs`` (road users' dollars a year) are for the last year, at the same money.
        ``budget`` is the first year's that reaches worst first's last share of poor.
    curve
        ``strategy``, ``label``, a first year's ``budget``, and the ``mean``, ``p10``, ``p50`` and
        ``p90`` of the poor share in ``last_year``.
    """

    statement: str
    objective: str
    budget: float
    last_year: int
    saved: pd.DataFrame
    curve: pd.DataFrame
    notes: tuple[str, ...]


@remembered
def best_value_savings(network: Network, scenario: Scenario) -> Savings:
    """What spending the scenario's budget for best value gains over taking the worst first."""
    funding = resolve_funding(network, scenario)
    spending, budget = funding.bridge_by_bridge, funding.budget
    scale = budget or to_figures(outcomes(spending.unplanned(), np.inf)["spent"].mean(), 2)
    budgets = _MULTIPLES * max(scale, 1.0)
    own = int(np.abs(budgets - budget).argmin())
    compared = [spending.by(priority) for priority in COMPARED]
    worst, best = in_parallel(partial(outcomes, budget=budget), compared, _COMPARING)
    few = typical_trials(best["poor"][:, -1])
    ends = in_parallel(
        partial(last_year_at, budgets=tuple(budgets), trials=few), compared, _COMPARING
    )

    pairs: dict[str, tuple[Floats, Floats]] = {
        m: (worst[m][:, -1], best[m][:, -1]) for m in ("poor", "nhs_poor") if m in worst
    }
    if ends[0]["user_costs"].any():
        pairs["user_costs"] = ends[0]["user_costs"][own], ends[1]["user_costs"][own]
    reached = ends[0]["poor"][own]
    by_worst, by_best = (_least_budgets(budgets, end["poor"], reached) for end in ends)
    pairs["budget"] = by_worst, by_best
    saved = pd.DataFrame(
        {"measure": measure, "worst_first": np.median(before), "best_value": np.median(after)}
        | {name: float(value) for name, value in spreads(before - after).items()}
        for measure, (before, after) in pairs.items()
    )
    curve = pd.concat(
        pd.DataFrame(
            {"strategy": priority, "label": CHOICES["priority"][priority], "budget": budgets}
            | spreads(end["poor"].T)
        )
        for priority, end in zip(COMPARED, ends, strict=True)
    )
    stakes = stakes_of(spending.objective, spending.plan.stock)
    notes = (
        f"The curve, the money saved and road users' costs rest on {len(few)} of the futures, so "
        "the curve can differ a little from the headline.",
        "The savings hold only as far as the treatments' prices and effects do, and some of those "
        "are assumed.",
        *([_AFTER_SAFETY] if spending.objective.safety_first else []),
    )
    return Savings(
        statement=_statement(saved.set_index("measure"), spending),
        objective=stakes.statement,
        budget=budget,
        last_year=spending.plan.years[-1],
        saved=saved,
        curve=curve.reset_index(drop=True),
        notes=notes,
    )


def typical_trials(result: Floats) -> tuple[int, ...]:
    """A few trials at even steps from the lowest ``result`` to the highest, to stand for all."""
    count = min(_FEW_TRIALS, len(result))
    places = ((np.arange(count) + 0.5) * len(result) / count).astype(np.intp)
    return tuple(np.argsort(result, kind="stable")[places].tolist())


@remembered
def last_year_at(
    spending: Spending, budgets: tuple[float, ...], trials: tuple[int, ...]
) -> Outcomes:
    """The last year's ``poor`` share and ``user_costs``, each of shape (budgets, trials)."""
    simulation, purse = begin_budgets(spending, np.array(budgets), np.array(trials))
    for year in range(spending.plan.horizon):
        simulation.run_year(year, purse)
    sample, rating = simulation.sample, simulation.fleet.rating
    by_rating = user_costs(sample.stock.bridges, spending.objective.consequences).by_rating
    lowest = rating.min(axis=0).reshape(len(by_rating), -1)
    measures = {
        "poor": good_and_poor(rating, sample.stock.counted_m2[None])[1, 0],
        "user_costs": sample.weights @ np.take_along_axis(by_rating, lowest, axis=1),
    }
    return {name: values.reshape(len(budgets), -1) for name, values in measures.items()}


def _least_budgets(budgets: Floats, poor: Floats, goal: Floats) -> Floats:
    """Where each trial's curve first comes down to its ``goal``, or else the highest budget."""
    meets = poor <= goal
    first, trials = meets.argmax(axis=0), np.arange(len(goal))
    before = (first - 1).clip(0)
    fall = poor[before, trials] - poor[first, trials]
    spare = np.divide(goal - poor[first, trials], fall, out=np.zeros(len(goal)), where=fall > 0)
    least = budgets[first] - spare * (budgets[first] - budgets[before])
    return np.where(meets.any(axis=0), least, budgets[-1])


def points(share: float) -> str:
    """A difference of shares in percentage points, with the same minus sign as money has."""
    return f"{round(100 * share, 1) + 0.0:.1f}".replace("-", "−")


def _statement(saved: pd.DataFrame, spending: Spending) -> str:
    poor, dollars = (
        saved.loc[[row], ["p10", "p50", "p90"]].to_numpy()[0] for row in ("poor", "budget")
    )
    year = spending.plan.years[-1]
    if not (poor.any() or dollars.any()):
        return f"With this budget, best value and worst first leave the same area poor in {year}."
    low, middle, high = poor
    words = (
        f"With the same money, best value leaves {points(abs(middle))} points "
        f"{'less' if middle >= 0 else 'more'} of the deck area poor in {year} than worst first "
        f"(the saving is likely {points(low)} to {points(high)})."
    )
    low_sum, middle_sum, high_sum = (
        to_figures(abs(amount), 2) * np.sign(amount) for amount in dollars
    )
    return words + (
        f" It reaches worst first's condition with {money(abs(middle_sum))} a year "
        f"{'less' if middle_sum >= 0 else 'more'}{at_these_prices(spending.plan.prices)} "
        f"(the saving is likely {money(low_sum)} to {money(high_sum)})."
    )
