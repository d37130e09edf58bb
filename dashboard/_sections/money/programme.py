"""Committed projects, budgets for named years, and the recommended program."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from bridgelife._core.errors import InputError
from bridgelife._core.wording import count_of
from bridgelife._planning.funding.commitments.committed_file import read_committed
from bridgelife._planning.funding.commitments.matching import committed_bridges
from bridgelife._planning.funding.program.recommend import recommend_programme
from bridgelife.dashboard import _controls, _tables, _text
from bridgelife.dashboard._sections.common import consequences
from bridgelife.dashboard._sections.money.funding import MILLION
from bridgelife.dashboard._sections.money.program_edits import edit_projects
from bridgelife.dashboard._tables import dollars, number, text
from bridgelife.dashboard._view import View, change, forget

_PROJECT = {
    "label": text("Work"),
    "first_year": _tables.year("Starts"),
    "cost": dollars("Cost"),
    "chance": _tables.percent("Chance"),
    "delay_cost": dollars("5 years' delay ($)"),
    "reason": _tables.Column("Why", width=640),
    "delay_work_cost": dollars("Delay: work alone ($)"),
    "delay_poor_years": number("Delay: years poor", 1),
    "delay_user_cost": dollars("Delay: road users ($)"),
    "last_year": _tables.year("Paid off"),
    "lowest_rating": number("Lowest rating then"),
    "committed": text("Committed"),
}
_WAITING = {
    "label": text("Work"),
    "cost": dollars("Cost"),
    "lowest_rating": number("Lowest rating then"),
    "safety": text("Safety rule"),
    "reason": text("Why"),
}
_BY_YEAR = {
    "year": _tables.year("Year"),
    "budget": dollars("Budget"),
    "committed": dollars("Committed"),
    "recommended": dollars("Recommended"),
    "reserve": dollars("Reserve"),
    "left": dollars("Left at year's end"),
}
_DELAY = (
    "The chance is that of the work being needed by its first year. "
    "The cost of a delay is the change in the present worth of all work on that bridge, plus a "
    "charge for the added years in poor condition. Work alone is often below zero, since money "
    "spent later counts for less. Road users' costs are apart from both. A project whose delay "
    "would save money is there for safety, or because the budget can afford to avoid even those "
    "few poor years."
)


def plan_details(view: View) -> None:
    committed = view.scenario.committed
    left, right = st.columns(2, gap="large")
    with left:
        _controls.upload(
            "Committed projects", "csv", lambda content, name: _commit(view, content, name)
        )
        _text.aside("A CSV file with bridge_id and year, and if you wish work, cost and state.")
        if committed:
            columns = {
                "bridge_id": text("Bridge"),
                "year": _tables.year("Year"),
                "work": text("Work"),
                "cost": dollars("Cost"),
            }
            _tables.show_table(pd.DataFrame(committed), "committed", columns)
            st.button(
                f"Remove {count_of(len(committed), 'project')}",
                on_click=forget,
                args=("committed",),
            )
    with right:
        _single_years(view)
        _controls.switch("carry_over", "Carry unspent money over")


def programme(view: View) -> None:
    with st.columns(3)[0]:
        _controls.assume_number("programme_years", "Years to program")
    result = recommend_programme(view.network, view.scenario)
    _text.say(result.headline)
    edit_projects(view, result)
    if len(result.projects):
        _text.heading("Projects")
        _tables.show_bridges(result.projects, "programme", _PROJECT)
        if "delay_cost" in result.projects:
            _text.aside(_DELAY)
    if len(result.unfunded):
        _text.heading("Left waiting")
        _tables.show_bridges(result.unfunded, "unfunded", _WAITING)
    columns = {name: column for name, column in _BY_YEAR.items() if name in result.by_year}
    _tables.show_table(result.by_year, "programme-by-year", columns)
    consequences.editor(view)
    for note in result.notes:
        _text.aside(note)


def _commit(view: View, content: bytes, name: str) -> None:
    projects = read_committed(content, name, view.scenario.treatments)
    committed_bridges(view.network, replace(view.scenario, committed=projects))
    change("committed", projects)


def _single_years(view: View) -> None:
    table = pd.DataFrame(view.scenario.budget_by_year, columns=["year", "budget"], dtype=float)
    table["budget"] /= MILLION
    key = f"single-years-{hash(view.scenario.budget_by_year)}"

    def apply() -> None:
        rows = _controls.edited(table, key).dropna(how="all")
        if rows.isna().any(axis=None) or rows["year"].duplicated().any():
            raise InputError("Give each year once, with its budget.")
        budgets = tuple((int(year), budget * MILLION) for year, budget in rows.to_numpy())
        change("budget_by_year", replace(view.scenario, budget_by_year=budgets).budget_by_year)

    with st.form("single-years", border=False):
        _text.say("Years with a budget of their own")
        columns = {
            "year": st.column_config.NumberColumn("Year", format="%d", step=1),
            "budget": st.column_config.NumberColumn("Budget ($ millions)"),
        }
        st.data_editor(table, column_config=columns, num_rows="dynamic", hide_index=True, key=key)
        st.form_submit_button("Apply these budgets", on_click=_controls.guarded(apply))
