"""The parts of the Budget needs page."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from bridgelife._core.cache import remembered
from bridgelife._core.wording import column_name, count_of, money
from bridgelife._data.network import Network
from bridgelife._planning import labels
from bridgelife._planning.costs.costs import WORKS
from bridgelife._planning.needs.breakdown import needs_by_bridge, needs_by_group
from bridgelife._planning.needs.comparisons import (
    compare_policies,
    deterministic_needs,
    replacement_need,
)
from bridgelife._planning.needs.needs import Needs, estimate_needs
from bridgelife._planning.needs.tornado import needs_tornado
from bridgelife._planning.scenario.scenario import CHOICES, Scenario
from bridgelife.dashboard import _controls, _tables, _text
from bridgelife.dashboard._charts import needs as charts
from bridgelife.dashboard._charts.style import Finished
from bridgelife.dashboard._charts.tornado import tornado
from bridgelife.dashboard._frame import answering
from bridgelife.dashboard._sections.money.price_prompt import ask_price
from bridgelife.dashboard._tables import dollars, number, percent, text
from bridgelife.dashboard._units import unit_of
from bridgelife.dashboard._view import View

_MOST_BARS = 15
_SPREAD = {
    "p10": dollars("Low (1 in 10)"),
    "p50": dollars("Middle"),
    "p90": dollars("High (9 in 10)"),
}


def answer(view: View, needs: Needs) -> DeltaGenerator:
    """The headline and the key figures. Gives the place for `policy`, which is slower."""
    _text.lead(needs.headline)
    ask_price(view)
    _text.source_notice(view.bases())
    backlog, costed = needs.backlog, needs.money
    jobs = (
        "Jobs",
        f"{needs.jobs.p50:,.0f}",
        f"Of every kind, the backlog included. In 8 futures of 10 there are {needs.jobs.p10:,.0f} "
        f"to {needs.jobs.p90:,.0f}. This needs no price.",
    )
    if costed is None:
        _text.figures(
            ("Poor bridges due now", f"{backlog.poor_bridges:,}", ""),
            ("Other bridges due now", f"{backlog.fair_bridges:,}", ""),
            jobs,
        )
        return st.container()
    unit = unit_of("deck_area_m2")
    _text.figures(
        (
            "Backlog",
            money(backlog.dollars or 0),
            f"Work that the latest inspections already call for: "
            f"{money(backlog.poor_dollars or 0)} on {count_of(backlog.poor_bridges, 'poor bridge')}"
            f", and {money(backlog.fair_dollars or 0)} on {backlog.fair_bridges:,} others.",
        ),
        (
            "New need",
            money(costed.expected - (backlog.dollars or 0)),
            "The average need, less the backlog.",
        ),
        (
            "Contingency",
            money(costed.contingency),
            "What must be added to the middle estimate to be "
            f"{labels.percent(view.scenario.confidence)} sure.",
        ),
        jobs,
        (
            f"Deck, {unit.name}",
            money(needs.by_work["expected_area_m2"].sum() / unit.size).removeprefix("$"),
            "The area of the bridges worked on, counted once for each job. This needs no price.",
        ),
    )
    policy_place = st.container()
    _text.aside(
        f"The backlog, the new need and the tables are averages, which add up to "
        f"{money(costed.expected)}. The figure to plan for is the middle future, which differs "
        "because costly futures lie further from it than cheap ones."
    )
    return policy_place


def policy(view: View, needs: Needs) -> None:
    _text.say(f"{needs.policy} {beside_replacement(view.network, view.scenario)}")


def beside_replacement(network: Network, scenario: Scenario) -> str:
    if scenario.policy != "preserve" or estimate_needs(network, scenario).money is None:
        return ""
    return (
        "With only new decks and replacements, at the thresholds in the sidebar, the average need "
        f"would be {money(replacement_need(network, scenario))}."
    )


def year_by_year(view: View) -> None:
    needs = estimate_needs(view.network, view.scenario)
    if not needs.by_work["expected_jobs"].any():
        _text.say("No work is expected on these bridges within the horizon.")
        return
    amounts = {
        "expected_jobs": number("Expected jobs"),
        "expected_area_m2": _tables.measure("Deck area", "deck_area_m2"),
        "expected": dollars("Expected cost"),
    }
    by_type = needs.by_work_type.assign(work_type=lambda rows: rows["work_type"].str.capitalize())
    _tables.show_table(by_type, "needs-by-work-type", {"work_type": text("Work type"), **amounts})
    drawn = yearly_charts(view.network, view.scenario)
    if needs.money is not None:
        left, right = st.columns(2)
        with left:
            _text.chart(
                drawn["new"],
                "New need each year",
                "Without the backlog. The first year also has what has worn out since its last "
                "inspection, unless that work has a lead time to wait out.",
            )
        with right:
            _text.chart(drawn["running"], "Running total")
        _text.chart(drawn["spending"], "Expected spending, backlog included")
    _text.chart(drawn["jobs"], "Bridges needing work, backlog included")
    _tables.show_table(
        needs.by_work,
        "needs-by-work",
        {
            "label": text("Work"),
            **amounts,
            "p10": number("Jobs, low (1 in 10)"),
            "p90": number("Jobs, high (9 in 10)"),
        },
    )
    if needs.money is not None:
        columns = {
            "year": _tables.year("Year"),
            "expected": dollars("Expected"),
            **_SPREAD,
            "backlog": dollars("Of which backlog"),
        }
        _tables.show_table(needs.money.by_year, "needs-by-year", columns)


@remembered
def yearly_charts(network: Network, scenario: Scenario) -> dict[str, Finished]:
    """A whole meeting opens on these, and Plotly takes longer over them than all the rest."""
    needs, in_dollars = estimate_needs(network, scenario), _in_dollars(scenario)
    by_work = needs.by_year_and_work
    drawn = {"jobs": charts.work_by_year(by_work, "expected_jobs", "Bridges", ",.0f")}
    if needs.money is not None:
        drawn["new"] = charts.fan(needs.money.new_by_year, in_dollars)
        drawn["running"] = charts.cumulative_fan(needs.money.cumulative, in_dollars)
        drawn["spending"] = charts.work_by_year(by_work, "expected", in_dollars, "money")
    return {name: Finished(chart) for name, chart in drawn.items()}


def how_sure(view: View) -> None:
    scenario = view.scenario
    costed = estimate_needs(view.network, scenario).require_money()
    sure = labels.percent(scenario.confidence)
    left, right = st.columns(2)
    with left:
        _text.chart(
            charts.distribution(costed.totals, costed.total.p50, costed.at_confidence, sure),
            "What the total could be",
            f"The distribution over {scenario.trials:,} Monte Carlo trials.",
        )
    with right:
        _text.chart(
            charts.confidence_curve(
                costed.confidence_curve, costed.at_confidence, scenario.confidence
            ),
            "The price of being surer",
            "The cumulative distribution of the total.",
        )
    _text.say(
        f"To be {sure} sure, add a contingency of {money(costed.contingency)} to the middle "
        f"estimate of {money(costed.total.p50)}."
    )
    if costed.sources["share"].sum() > 0:
        _text.chart(
            charts.ranked_bars(
                costed.sources["label"],
                costed.sources["share"],
                "Share of the uncertainty",
                "percent",
            ),
            "Where the uncertainty comes from",
            "Each source's share of the variance of the total.",
        )
    columns = {
        "confidence": percent("Confidence", 1),
        "need": dollars("Enough"),
        "contingency": dollars("Contingency"),
    }
    _tables.show_table(
        costed.confidence_curve[costed.confidence_curve["confidence"] >= 0.5], "confidence", columns
    )


def where_it_goes(view: View) -> None:
    network, scenario = view.network, view.scenario
    costed = estimate_needs(network, scenario).money is not None
    if options := network.filter_options():
        column = _controls.choose(
            "needs_by", "Divide by", {c: column_name(c) for c in options}, buttons=len(options) < 7
        )
        groups = needs_by_group(network, scenario, column)
        top = groups.head(_MOST_BARS)
        bars = (
            ("expected", _in_dollars(scenario), "money")
            if costed
            else ("expected_jobs", "Jobs", ",.0f")
        )
        _text.chart(
            charts.ranked_bars(top["group"], top[bars[0]], *bars[1:]), "The largest expected needs"
        )
        _tables.show_table(
            groups,
            "needs-by-group",
            {
                "group": text(f"By {column}"),
                "bridges": number("Bridges"),
                "backlog_bridges": number("In the backlog"),
                "bridges_needing_work": number("Expected to need work"),
                "backlog": dollars("Backlog"),
                "expected": dollars("Expected need"),
                "share": percent("Share", 1),
            },
        )
    _text.heading("The bridges that contribute most")
    _tables.show_bridges(
        needs_by_bridge(network, scenario),
        "needs-by-bridge",
        {
            "expected": dollars("Expected need"),
            "share": percent("Share", 1),
            "chance_of_work": percent("Chance of work"),
            "lowest_rating": number("Lowest rating"),
            "deck_area_m2": _tables.measure("Deck area", "deck_area_m2"),
            "area_imputed": text("Area assumed"),
        },
    )


def other_approaches(view: View) -> None:
    _text.heading("Replace or rehabilitate?", "The numbers of jobs are exact expectations.")
    policies = compare_policies(view.network, view.scenario)
    _text.say(policies.statement)
    jobs = {
        work: number(words)
        for work, words in zip(WORKS, ("Replacements", "New decks", "Rehabilitations"), strict=True)
    }
    _tables.show_table(policies.table, "policies", {"label": text("Policy"), **_SPREAD, **jobs})
    _text.heading(
        "Beside a single fixed answer", "Deterministic methods give one number and no range."
    )
    _controls.assume_number("fixed_life", "Fixed life (years)", step=5)
    with answering():
        _tables.show_table(
            deterministic_needs(view.network, view.scenario),
            "fixed-answers",
            {
                "label": text("If"),
                "jobs": number("Jobs"),
                "need": dollars("Need"),
                "chance_short": percent("Chance that it falls short"),
            },
        )


def what_moves_it(view: View) -> None:
    levers = needs_tornado(view.network, view.scenario)
    bars = pd.DataFrame(
        {
            "label": levers["label"],
            "low": levers["low"],
            "high": levers["high"],
            "at_low": levers["need_low"],
            "at_high": levers["need_high"],
            "remark": levers["note"].where(levers["ignored"], ""),
        }
    )
    title = f"Expected need, in {CHOICES['dollars'][view.scenario.dollars]}"
    _text.chart(
        tornado(bars, levers["need_base"].iloc[0], title, "money"),
        "One assumption at a time",
        "A tornado chart. Each bar is the change in the average need, and not in one future.",
    )
    for lever in levers[(levers["note"] != "") & ~levers["ignored"]].itertuples():
        _text.aside(f"{lever.label}: {lever.note}")
    _tables.show_table(
        levers,
        "needs-levers",
        {
            "label": text("Assumption"),
            "low": text("Low"),
            "high": text("High"),
            "need_low": dollars("Need at low"),
            "need_high": dollars("Need at high"),
        },
    )


def _in_dollars(scenario: Scenario) -> str:
    return CHOICES["dollars"][scenario.dollars].capitalize()
