"""The budget's controls, and what it does for condition."""

from contextlib import suppress

import pandas as pd
import streamlit as st

from bridgelife._core.cache import remembered
from bridgelife._core.errors import InputError, NotEnoughDataError
from bridgelife._data.classes import FEDERAL_LIMIT
from bridgelife._data.network import Network
from bridgelife._planning.funding.budget import to_figures
from bridgelife._planning.funding.funding import Funding, simulate_funding
from bridgelife._planning.funding.funding_plan import resolve_funding
from bridgelife._planning.funding.required_budget import solve_budget
from bridgelife._planning.funding.spending import BEST_VALUE, CARRY_ON
from bridgelife._planning.labels import share_of_trials
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife.dashboard import _controls, _tables, _text
from bridgelife.dashboard._charts import funding as charts
from bridgelife.dashboard._charts.style import Finished, mark_y
from bridgelife.dashboard._navigation import script
from bridgelife.dashboard._tables import dollars, number, percent, text
from bridgelife.dashboard._view import View, change

MILLION = 1e6
OUTCOME_COLUMNS = {
    "poor": percent("Poor", 1),
    "poor_p10": percent("Low", 1),
    "poor_p90": percent("High", 1),
    "good": percent("Good", 1),
    "backlog": dollars("Backlog left"),
    "spent": dollars("Spent"),
    "jobs": number("Jobs"),
}
_BAND = "The band holds 8 futures in 10."


def budget_controls(view: View) -> None:
    automatic = _first_budget(view.network, view.scenario)
    first, second, third = st.columns([6, 4, 4], vertical_alignment="bottom")
    with first:
        _controls.assume_number(
            "budget",
            "Yearly budget (million dollars)",
            automatic=automatic,
            unit=MILLION,
            step=10.0 ** (len(f"{automatic:.0f}") - 2) / MILLION,
        )
    with second:
        # The budget "as now" goes with carrying on, and a change of priority should keep it.
        _controls.assume_choice(
            "priority", "Spend it on", on_change=lambda: _keep_budget(view, automatic)
        )
    with third:
        _controls.assume_percent("budget_growth", "Yearly growth")


@remembered
def _first_budget(network: Network, scenario: Scenario) -> float:
    if scenario.budget is None:
        # An automatic budget takes a simulation, beside which the page's others can run.
        with suppress(InputError):
            simulate_funding(network, scenario)
    return to_figures(resolve_funding(network, scenario).budget, 3)


def _keep_budget(view: View, budget: float) -> None:
    if view.scenario.budget is None and _opens_as_now(view):
        change("budget", budget)


def _opens_as_now(view: View) -> bool:
    return view.scenario.priority == CARRY_ON or view.scenario.automatic_budget == "as-now"


def defaults_notice(view: View, funding: Funding) -> None:
    for warning in funding.warnings:
        _text.warn(warning)
    scenario, assumed = view.scenario, list(funding.assumed)
    if scenario.policy != "preserve" and funding.strategy != CARRY_ON and not scenario.delay:
        assumed.append("Work is done the year it falls due: set a delay under Assumptions.")
    if assumed:
        _text.flag("Assumed", " ".join(assumed))
    if _opens_as_now(view) and scenario.budget is not None:
        st.button("Back to the opening budget", on_click=change, args=("budget", None))


def condition(view: View) -> None:
    funding = simulate_funding(view.network, view.scenario)
    _measure(view, "poor", "Deck area in poor condition")
    left, right = st.columns(2)
    with left:
        _measure(view, "good", "Deck area in good condition")
    with right:
        _measure(view, "backlog", "Backlog")
    _text.heading(f"Where each approach ends, in {funding.by_year['year'].max()}")
    _tables.show_table(funding.summary, "funding", {"label": text("Approach"), **OUTCOME_COLUMNS})


def federal_line(view: View) -> None:
    funding = simulate_funding(view.network, view.scenario)
    if funding.nhs_risk.empty:
        raise NotEnoughDataError(
            "None of these bridges is known to be on the National Highway System, to which the "
            "federal line applies."
        )
    risk = funding.nhs_risk[funding.nhs_risk["strategy"] == funding.strategy]
    over = share_of_trials(risk["chance"].iloc[-1], view.scenario.funding_trials)
    _text.say(
        f"Today {funding.today['nhs_poor']:.1%} of NHS deck area is poor. With this budget, the "
        f"chance of being over 10% in {risk['year'].iloc[-1]} is {over}. A state that is over it "
        "three years running must set federal money aside for NHS bridges."
    )
    st.page_link(script("federal"), label=":blue[See the chance of that on the Federal page]")
    _measure(view, "nhs_poor", "NHS deck area in poor condition")
    _text.chart(charts.chances(funding.nhs_risk), "The chance of being over the line")
    columns = {"year": _tables.year("Year"), "chance": percent("Chance of being over 10%")}
    _tables.show_table(risk, "federal-line", columns)


def target(view: View) -> None:
    scenario = view.scenario
    first, second, third = st.columns(3)
    with first:
        _controls.assume_percent("target", "Poor deck area at most", step=1)
    with second:
        _controls.assume_choice("target_bridges", "Of")
    with third:
        _controls.assume_number(
            "target_year", "From the year", automatic=view.start_year + scenario.horizon - 1
        )
    required = solve_budget(view.network, scenario)
    _text.heading(required.statement)
    if required.priority != scenario.priority:
        _text.aside("That is if it is spent for best value, since carrying on aims at no target.")
    if required.curve["budget"].max() > 0:
        _text.chart(
            charts.budget_curve(required.curve),
            "The price of being surer",
            "Set how sure to be under Assumptions.",
        )


def _measure(view: View, measure: str, title: str) -> None:
    _text.chart(_measure_chart(view.network, view.scenario, measure), title, _BAND)


@remembered
def _measure_chart(network: Network, scenario: Scenario, measure: str) -> Finished:
    funding = simulate_funding(network, scenario)
    rows: pd.DataFrame = funding.by_year[funding.by_year["measure"] == measure]
    if funding.strategy != "benefit" and (rows["strategy"] == BEST_VALUE).any():
        # The two run close together, and the table has both.
        rows = rows[rows["strategy"] != "benefit"]
    axis = ("Backlog", "money") if measure == "backlog" else ("Share of deck area", "percent")
    chart = charts.strategies(rows, funding.strategy, funding.today[measure], *axis)
    if measure == "nhs_poor":
        mark_y(chart, FEDERAL_LIMIT, "Federal line", side="top right")
    return Finished(chart)
