"""A scenario's assumptions, needs, forecasts and program as one Excel workbook."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import pandas as pd

from bridgelife._core.errors import InputError
from bridgelife._core.parallel import both
from bridgelife._core.release import RELEASE
from bridgelife._core.vocabulary import LONGEST_FORECAST_YEARS, M2_PER_FT2
from bridgelife._data.network import Network, label_names
from bridgelife._planning.costs.editing import rate_table
from bridgelife._planning.funding.funding import Funding, simulate_funding
from bridgelife._planning.funding.program.recommend import Programme, recommend_programme
from bridgelife._planning.life.remaining_life import LASTING_YEARS, remaining_life
from bridgelife._planning.needs.breakdown import needs_by_bridge, needs_by_group
from bridgelife._planning.needs.comparisons import compare_policies, deterministic_needs
from bridgelife._planning.needs.needs import Money, Needs, estimate_needs
from bridgelife._planning.scenario.dollars import dollars_of
from bridgelife._planning.scenario.scenario import CHOICES, Scenario
from bridgelife._planning.treatments.catalog.catalog_table import catalog_table
from bridgelife._reports.spreadsheet import Sheet, to_xlsx

_SPREAD = ("mean", "p10", "p50", "p90")
_LASTS = {f"lasts_{years}": f"chance_of_lasting_{years}_years" for years in LASTING_YEARS}
_LIFE = {"median": "years_left", "p10": "years_left_low", "p90": "years_left_high", **_LASTS}
_PROGRAM_DOLLARS = (
    *("cost", "paid", "delay_cost", "delay_work_cost", "delay_user_cost"),
    *("budget", "recommended", "reserve", "left"),
)
_LIFE_NOTE = (
    "Years left are the median and the 10th and 90th percentiles, untreated. "
    f"{LONGEST_FORECAST_YEARS} means more than that."
)


def make_workbook(network: Network, scenario: Scenario) -> bytes:
    """The xlsx file. What these data cannot give is left out, and the first sheet says why."""
    needs = estimate_needs(network, scenario)
    lines = [needs.headline, needs.policy]
    notes = [*network.notes, *needs.notes, _LIFE_NOTE]

    def funded() -> tuple[Funding, Programme] | InputError:
        try:
            return simulate_funding(network, scenario), recommend_programme(network, scenario)
        except InputError as reason:
            return reason

    needs_sheets, plans = both(
        lambda: list(_needs_sheets(network, scenario, needs)), funded, "Working out the sheets"
    )
    sheets = [*assumption_sheets(network, scenario), *needs_sheets]
    if isinstance(plans, InputError):
        notes.append(f"There is no funding simulation or program. {plans}")
    else:
        funding, programme = plans
        lines += [funding.headline, programme.headline]
        notes += [*funding.notes, *programme.notes]
        sheets += _funding_sheets(scenario, funding, programme)
    if network.synthetic:
        lines.insert(0, "These figures are for the synthetic demo network, not for real bridges.")
    summary = Sheet("Summary", pd.DataFrame({"summary": [*lines, *dict.fromkeys(notes)]}))
    return to_xlsx([summary, *sheets])


def assumption_sheets(network: Network, scenario: Scenario) -> Iterator[Sheet]:
    settings = scenario.to_data()
    rates, curves = settings["costs"].pop("rates"), settings["costs"].pop("curves")
    for terms in ("shares", "sizes"):
        settings["costs"][terms] = {
            row.pop("work"): row for row in settings["costs"].get(terms, ())
        }
    committed = settings.pop("committed")
    settings.pop("treatments", None)
    del settings["version"]
    settings |= {
        "start_year": scenario.first_year(network),
        "filters": {
            column: ", ".join(label_names(network, column, labels))
            for column, labels in scenario.filters
        },
        "budget_by_year": {str(year): amount for year, amount in scenario.budget_by_year},
        "budget_shares": dict(scenario.budget_shares),
    }
    source = {"data_version": network.version, "bridgelife_version": RELEASE}
    rows = list(_flattened(source | settings))
    yield Sheet("Assumptions", pd.DataFrame(rows, columns=["setting", "value"], dtype=object))
    if rates:
        table = rate_table(scenario.costs)
        table["per_ft2"] = table["per_m2"] * M2_PER_FT2
        prices = f"{scenario.costs.price_year} dollars"
        yield Sheet("Unit costs", table, dict.fromkeys(("per_m2", "per_ft2"), prices))
    if curves:
        yield Sheet("Cost curves", pd.DataFrame(curves, dtype=object))
    if scenario.policy == "preserve":
        yield Sheet("Treatments", catalog_table(scenario.treatments).astype(object))
    if committed:
        yield Sheet("Committed", pd.DataFrame(committed), {"cost": CHOICES["dollars"]["today"]})


def _flattened(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}: ")
        else:
            yield prefix + name, value


def _needs_sheets(network: Network, scenario: Scenario, needs: Needs) -> Iterator[Sheet]:
    dollars = dict.fromkeys(("expected", "backlog"), needs.dollars)
    if needs.money:
        yield from _money_sheets(network, scenario, needs, needs.money)
    yield Sheet("By work", needs.by_year_and_work.drop(columns="work"), dollars)
    yield Sheet("By work type", needs.by_work_type, dollars)
    for column in ("district", "county", "owner"):
        groups = needs_by_group(network, scenario, column).rename(columns={"group": column})
        yield Sheet(f"By {column}", groups, dollars, ("share",))
    lives = remaining_life(network, scenario)[[*_LIFE, "governing"]].rename(columns=_LIFE)
    yield Sheet(
        "Bridges",
        needs_by_bridge(network, scenario).join(lives),
        dollars | {"replacement_cost": dollars_of(scenario).label("today")},
        ("share", "chance_of_work", *_LASTS.values()),
    )


def _money_sheets(
    network: Network, scenario: Scenario, needs: Needs, costed: Money
) -> Iterator[Sheet]:
    def shown(*columns: str) -> dict[str, str]:
        return dict.fromkeys(columns, needs.dollars)

    totals = asdict(costed.total) | {
        "expected": costed.expected,
        "at_confidence": costed.at_confidence,
        "contingency": costed.contingency,
        "backlog": needs.backlog.dollars,
        "backlog_poor": needs.backlog.poor_dollars,
        "backlog_fair": needs.backlog.fair_dollars,
    }
    yield Sheet("Total need", pd.DataFrame([totals]), shown(*totals))
    yield Sheet("Yearly needs", costed.by_year, shown(*_SPREAD, "expected", "backlog"))
    yield Sheet(
        "Percentiles", costed.confidence_curve, shown("need", "contingency"), ("confidence",)
    )
    yield Sheet("Uncertainty", costed.sources.drop(columns="source"), shown("sd"), ("share",))
    policies = compare_policies(network, scenario).table.drop(columns="policy")
    yield Sheet("Policies", policies, shown(*_SPREAD, "expected"))
    methods = deterministic_needs(network, scenario).drop(columns="method")
    yield Sheet("Deterministic", methods, shown("need"), ("chance_short",))


def _funding_sheets(scenario: Scenario, funding: Funding, programme: Programme) -> list[Sheet]:
    money = dict.fromkeys(("backlog", "spent", "budget"), funding.dollars)
    shares = tuple(funding.summary.filter(regex="good|poor|chance").columns)
    own = funding.by_year[funding.by_year["strategy"] == funding.strategy]
    medians = own.pivot(index="year", columns="measure", values="p50")[own["measure"].unique()]
    today = dict.fromkeys(_PROGRAM_DOLLARS, dollars_of(scenario).label("today"))
    return [
        Sheet("Funding", funding.summary.drop(columns="strategy"), money, shares),
        Sheet("Funding medians", funding.budgets.join(medians, on="year"), money, shares),
        Sheet("Program", programme.projects.drop(columns="label"), today, ("chance",)),
        Sheet("Unfunded", programme.unfunded.drop(columns="label"), today),
        Sheet("Program by year", programme.by_year, today | {"committed": today["cost"]}),
    ]
