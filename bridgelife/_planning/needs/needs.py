"""What the bridges will need: the backlog, the work to come, and how sure that is."""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bridgelife._core.cache import remembered
from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.parallel import both
from bridgelife._core.vocabulary import HIGHEST_POOR, Floats
from bridgelife._core.wording import count_of, money
from bridgelife._data.classes import lowest_rating
from bridgelife._data.network import Network, kept_on_disk
from bridgelife._planning.costs.pricing import NO_DIMENSIONS
from bridgelife._planning.engine.shared_uncertainty import price_levels
from bridgelife._planning.labels import at_these_prices, coverage, percent
from bridgelife._planning.needs.expectation import Expectation, expect_work
from bridgelife._planning.needs.trials import Trials, run_trials
from bridgelife._planning.plan import Plan, resolve
from bridgelife._planning.scenario.dollars import Dollars, dollars_of
from bridgelife._planning.scenario.scenario import CHOICES, LIMITS, Scenario
from bridgelife._planning.treatments.policy import NO_WORK, backlog_of
from bridgelife._planning.treatments.work import WORK_TYPES

SOURCES = {
    "bridges": "Which bridges wear out",
    "parameters": "The model's parameters",
    "pace": "The network's pace",
    "prices": "Prices",
}
CONFIDENCES = (*np.arange(1, 100) / 100, 0.995, 0.999)
_LOPSIDED = 1.25


@dataclass(frozen=True)
class Spread:
    """A quantity's mean and percentiles over the trials."""

    mean: float
    p10: float
    p50: float
    p90: float

    @classmethod
    def of(cls, trials: Floats) -> Self:
        return cls(**{name: float(value) for name, value in spreads(trials).items()})


@dataclass(frozen=True)
class Backlog:
    """Work that the latest ratings already call for: on poor bridges, and on the fair rest.

    At the default policy and thresholds the rest are decks rated 5; under ``preserve`` they are all
    that call for a treatment. Dollars are None without dimensions.
    """

    poor_bridges: int
    fair_bridges: int
    poor_dollars: float | None
    fair_dollars: float | None
    dollars: float | None


@dataclass(frozen=True)
class Money:
    """The need in the scenario's dollars. Every total includes the backlog.

    Attributes
    ----------
    total, totals
        Over the horizon: its spread, and its value in every trial.
    expected, expected_in
        The mean at the fitted parameters and the middle pace, and the same in each kind of dollars.
        It is exact, except under the policy ``preserve``, where a note gives its error.
    mean_error
        The standard error of ``total.mean`` if trials were independent. They are stratified, so
        this is an upper bound on the part of the error that more trials would reduce.
    at_confidence, contingency
        The money that is enough with the scenario's confidence, and that less the median.
    by_year, cumulative
        A row a year: ``year``, ``mean``, ``p10``, ``p50``, ``p90``, ``expected`` and ``backlog``,
        which is the part of the need that is backlog. The means add up to ``total.mean``.
    new_by_year
        ``year``, ``mean``, ``p10``, ``p50`` and ``p90`` of the need without the backlog.
    confidence_curve
        ``confidence``, the ``need`` that is enough with it, and its ``contingency``.
    sources
        A row for each of `SOURCES`: ``source``, ``label``, the standard deviation ``sd`` that it
        causes, and its ``share`` of the variance.
    """

    total: Spread
    totals: Floats
    expected: float
    expected_in: dict[str, float]
    mean_error: float
    at_confidence: float
    contingency: float
    by_year: pd.DataFrame
    cumulative: pd.DataFrame
    new_by_year: pd.DataFrame
    confidence_curve: pd.DataFrame
    sources: pd.DataFrame

    def contingency_at(self, confidence: float) -> float:
        LIMITS["confidence"].check(confidence)
        return float(np.quantile(self.totals, confidence)) - self.total.p50

    def chance_above(self, dollars: float) -> float:
        """The chance that ``dollars`` falls short by more than rounding."""
        return float(np.mean(self.totals > dollars * (1 + 1e-6)))


@dataclass(frozen=True)
class Needs:
    """The answer to "what will we need?".

    Attributes
    ----------
    headline, covers, dollars
        The answer in a sentence, whose bridges it covers, and the kind of dollars.
    policy
        What work is counted, in a sentence.
    money
        None where no bridge has dimensions. Everything else is still given.
    jobs
        The number of jobs of any kind over the horizon. A bridge can have more than one.
    by_work
        A row a work: ``work``, ``label``, ``work_type``, the ``mean``, ``p10``, ``p50`` and ``p90``
        of its number of jobs, and its ``expected_jobs``, ``expected_area_m2`` and ``expected``
        dollars.
    by_work_type
        The last three of those for each federal ``work_type`` that the policy has.
    by_year_and_work
        ``year``, ``work``, ``label``, ``expected_jobs`` and ``expected`` dollars.
    imputed
        How many bridges were given a deck area.
    notes
        What the numbers rest on, a sentence each.
    """

    headline: str
    covers: str
    dollars: str
    start_year: int
    bridges: int
    backlog: Backlog
    money: Money | None
    jobs: Spread
    by_work: pd.DataFrame
    by_year_and_work: pd.DataFrame
    imputed: int
    notes: tuple[str, ...]
    policy: str
    by_work_type: pd.DataFrame

    def require_money(self) -> Money:
        if self.money is None:
            raise NotEnoughDataError(NO_DIMENSIONS)
        return self.money


@remembered
@kept_on_disk
def estimate_needs(network: Network, scenario: Scenario) -> Needs:
    """The work that untreated deterioration calls for over the horizon, if all of it is funded."""
    plan, covers = resolve(network, scenario), coverage(network, scenario.filters)
    return _estimate(plan, dollars_of(scenario), scenario.trials, scenario.confidence, covers)


def spreads(trials: NDArray[np.floating]) -> dict[str, Floats]:
    """The ``mean``, ``p10``, ``p50`` and ``p90`` over the first axis."""
    p10, p50, p90 = np.quantile(trials, [0.1, 0.5, 0.9], axis=0)
    return {"mean": trials.mean(axis=0), "p10": p10, "p50": p50, "p90": p90}


def _estimate(plan: Plan, dollars: Dollars, count: int, confidence: float, covers: str) -> Needs:
    trials, expected = both(
        partial(run_trials, plan, count), partial(expect_work, plan), "Simulating the futures"
    )
    backlog = _backlog(plan)
    today = expected.by_work_and_year(plan.work_prices)
    costed = None
    if backlog.dollars is not None:
        costed = _money(plan, dollars, confidence, trials, today.sum(axis=0), backlog.dollars)
    by_year_and_work = _by_year_and_work(plan, expected, today * dollars.factors())
    by_work = _totals(by_year_and_work, ["work", "label", "work_type"])
    by_type = _totals(by_year_and_work, ["work_type"])
    jobs = Spread.of(trials.jobs.sum(axis=1))
    return Needs(
        headline=_headline(plan, dollars, confidence, costed, jobs, covers),
        covers=covers,
        dollars=dollars.label(),
        start_year=plan.years[0],
        bridges=len(plan.stock),
        backlog=backlog,
        money=costed,
        jobs=jobs,
        by_work=by_work.assign(**spreads(trials.jobs)),
        by_year_and_work=by_year_and_work,
        imputed=int(plan.prices.imputed.sum()) if plan.prices else 0,
        notes=(*plan.notes, *_untreatable_notes(plan), *_sampling_notes(expected)),
        policy=plan.policy.statement,
        by_work_type=by_type.sort_values(
            "work_type", key=lambda types: types.map(WORK_TYPES.index), ignore_index=True
        ),
    )


def _by_year_and_work(plan: Plan, expected: Expectation, dollars: Floats) -> pd.DataFrame:
    works = pd.DataFrame(
        [(work.name, work.label, work.work_type) for work in plan.policy.works],
        columns=["work", "label", "work_type"],
    )
    area = plan.stock.area_m2 if plan.prices else np.full(len(plan.stock), np.nan)
    areas = np.broadcast_to(area, (len(works), len(area)))
    return (
        pd.DataFrame({"year": plan.years})
        .merge(works, how="cross")
        .assign(
            expected_jobs=expected.by_work_and_year().T.ravel(),
            expected=dollars.T.ravel(),
            expected_area_m2=expected.by_work_and_year(areas).T.ravel(),
        )
    )


def _totals(by_year_and_work: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    amounts = by_year_and_work.groupby(keys, sort=False, as_index=False)
    return amounts[["expected_jobs", "expected", "expected_area_m2"]].sum(min_count=1)


def _untreatable_notes(plan: Plan) -> tuple[str, ...]:
    poor = (lowest_rating(plan.stock.bridges) <= HIGHEST_POOR).to_numpy()
    left_poor = int((poor & (backlog_of(plan.policy, plan.stock) == NO_WORK)).sum())
    note = (
        f"No work is counted for {count_of(left_poor, 'poor bridge')}, which no threshold or "
        "treatment in use calls for."
    )
    return (note,) if left_poor else ()


def _sampling_notes(expected: Expectation) -> tuple[str, ...]:
    if expected.trials == 1:
        return ()
    return (
        f"Expected needs are means over {expected.trials} simulated futures of every bridge. Their "
        f"total has a standard error of {expected.error:.1%}; one bridge's is much rougher.",
    )


def backlog_costs(plan: Plan) -> tuple[NDArray[np.int16], Floats]:
    """Each bridge's work that is already called for, and its price: 0 for none, or NaN."""
    work = backlog_of(plan.policy, plan.stock)
    return work, plan.work_prices[work, np.arange(len(work))] * (work != NO_WORK)


def _backlog(plan: Plan) -> Backlog:
    work, cost = backlog_costs(plan)
    due = work != NO_WORK
    poor = (lowest_rating(plan.stock.bridges) <= HIGHEST_POOR).to_numpy()
    counts = int((due & poor).sum()), int((due & ~poor).sum())
    if plan.prices is None:
        return Backlog(*counts, None, None, None)
    return Backlog(*counts, float(cost[poor].sum()), float(cost[~poor].sum()), float(cost.sum()))


def _money(
    plan: Plan, dollars: Dollars, confidence: float, trials: Trials, today: Floats, backlog: float
) -> Money:
    years, factors = np.array(plan.years), dollars.factors()
    levels = price_levels(plan.price_uncertainty, len(trials.dollars), plan.seed)
    first_year, expected = np.where(years == years[0], backlog, 0.0), today * factors
    # A year at a time, so that memory holds the trials only once.
    totals, yearly, cumulative, new = np.zeros(len(levels)), [], [], []
    for drawn, factor, already_due in zip(trials.dollars.T, factors, first_year, strict=True):
        need = drawn * factor * levels
        totals += need
        yearly.append(spreads(need))
        cumulative.append(spreads(totals))
        new.append(spreads((need - levels * already_due).clip(0)))

    def table(rows: list[dict[str, Floats]]) -> pd.DataFrame:
        return pd.DataFrame({"year": years}).join(pd.DataFrame(rows))

    total = Spread.of(totals)
    at_confidence = float(np.quantile(totals, confidence))
    curve = np.quantile(totals, CONFIDENCES)
    return Money(
        total=total,
        totals=totals,
        expected=float(expected.sum()),
        expected_in={kind: float(today @ dollars.factors(kind)) for kind in CHOICES["dollars"]},
        mean_error=float(totals.std() / np.sqrt(len(totals))),
        at_confidence=at_confidence,
        contingency=at_confidence - total.p50,
        by_year=table(yearly).assign(expected=expected, backlog=first_year),
        cumulative=table(cumulative).assign(expected=expected.cumsum(), backlog=backlog),
        new_by_year=table(new),
        confidence_curve=pd.DataFrame(
            {"confidence": CONFIDENCES, "need": curve, "contingency": curve - total.p50}
        ),
        sources=_sources(trials, factors, levels),
    )


def _sources(trials: Trials, factors: Floats, levels: Floats) -> pd.DataFrame:
    totals = trials.dollars @ factors
    pace, parameters = trials.from_pace @ factors, trials.from_parameters @ factors
    by_source = {
        "bridges": (totals - pace - parameters).var(),
        "parameters": parameters.var(),
        "pace": pace.var(),
        "prices": levels.var() * np.mean(totals**2),
    }
    sd = np.sqrt([by_source[source] for source in SOURCES]).round(2)
    share = sd**2 / max((sd**2).sum(), np.finfo(float).tiny)
    return pd.DataFrame(
        {"source": list(SOURCES), "label": list(SOURCES.values()), "sd": sd, "share": share}
    )


def _headline(
    plan: Plan, dollars: Dollars, confidence: float, costed: Money | None, jobs: Spread, covers: str
) -> str:
    span = count_of(plan.horizon, "year")
    if costed is None:
        return (
            f"Expect {jobs.p50:,.0f} replacements and other jobs over {span} "
            f"({jobs.p10:,.0f} to {jobs.p90:,.0f}), for {covers}."
        )
    # With few bridges the median can be nothing, and alone it would mislead.
    lopsided = costed.expected > _LOPSIDED * costed.total.p50
    average = f" The average is {money(costed.expected)}." if lopsided else ""
    years = f"{plan.years[0]} to {plan.years[-1]}" if plan.horizon > 1 else plan.years[0]
    return (
        f"Plan for {money(costed.total.p50)} over {span}{at_these_prices(plan.prices)}; "
        f"{money(costed.at_confidence)} to be {percent(confidence)} sure.{average} "
        f"That covers {years}, in {dollars.label()}, for {covers}."
    )
