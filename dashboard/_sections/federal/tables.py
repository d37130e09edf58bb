"""The Federal page's tabs."""

import pandas as pd
import streamlit as st

from bridgelife._core.wording import listed, money
from bridgelife._planning.federal.entries import FederalEntries
from bridgelife._planning.federal.finance import SPENDING
from bridgelife._planning.federal.gaps import VERDICTS, federal_gaps
from bridgelife._planning.federal.tables import UNSEEN_PRESERVATION, FederalTables
from bridgelife._planning.funding.spending import CARRY_ON
from bridgelife._planning.labels import percent as in_percent
from bridgelife.dashboard import _controls, _tables, _text
from bridgelife.dashboard._charts import federal as charts
from bridgelife.dashboard._frame import answering
from bridgelife.dashboard._progress import in_turn
from bridgelife.dashboard._tables import dollars, number, percent, text, year
from bridgelife.dashboard._view import View

_BAND = "The band holds 8 futures in 10."


def notices(view: View, tables: FederalTables) -> None:
    for warning in tables.warnings:
        _text.warn(warning)
    if tables.assumed:
        _text.flag("Assumed", " ".join(tables.assumed))
    _text.source_notice(view.bases())


def condition(_view: View, _entries: FederalEntries, tables: FederalTables) -> None:
    for column, measure in zip(st.columns(2), ("poor", "good"), strict=True):
        with column:
            chart = charts.condition(tables.condition, measure, tables.targets)
            _text.chart(chart, f"NHS deck area in {measure} condition", _BAND)
    _text.aside(f"For {tables.covers}.")
    columns = {"year": year("Year"), "source": text("Source")}
    for measure in ("good", "poor"):
        name = measure.capitalize()
        ends = {measure: name, f"{measure}_p10": f"{name}, low", f"{measure}_p90": f"{name}, high"}
        columns |= {column: percent(words, 1) for column, words in ends.items()}
    with st.expander("Each year's figures"):
        _tables.show_table(tables.condition, "nhs-condition", columns)


def targets(_view: View, _entries: FederalEntries, tables: FederalTables) -> None:
    rows, sure = _named(tables.targets), in_percent(tables.confidence)
    _text.heading(
        f"Targets that can be met with {sure} confidence",
        "Each is met in that share of the futures. Set how sure to be under Assumptions.",
    )
    columns = {
        "baseline": percent(f"Baseline, {tables.baseline_year}", 1),
        "median": percent("Middle estimate", 1),
        "achievable": percent("Can be met", 1),
        "chance_better": percent("Chance of bettering the baseline"),
    }
    _tables.show_table(rows, "targets", {"name": text("Target"), "year": year("Year"), **columns})
    if len(past := rows.loc[rows["source"] == "recorded", "year"].unique()):
        _text.aside(f"The figures for {listed([*map(str, past)])} are recorded, not forecast.")
    _text.heading(
        "Your targets, as entered",
        "Progress is significant if the target is met, or if condition is better than the baseline "
        "(23 CFR 490.109).",
    )
    if (entered := rows.dropna(subset="target_entered")).empty:
        _text.say("Enter targets under Your figures to see the chance of significant progress.")
        return
    columns = {
        "name": text("Target"),
        "target_entered": percent("As entered", 1),
        "chance_met": percent("Chance of meeting it"),
        "chance_of_progress": percent("Chance of significant progress"),
    }
    _tables.show_table(entered, "entered-targets", columns)


def penalty(_view: View, _entries: FederalEntries, tables: FederalTables) -> None:
    _text.say(
        "A state with over 10.0% of its NHS deck area poor three years running must set federal "
        "money aside for NHS bridges, until the share is under 10%. It loses no money."
    )
    columns = {"year": year("Year"), "chance": percent("Chance")}
    by_year = tables.penalty.by_year
    if (by_year["chance"] != by_year["chance_at_most"]).any():
        columns["chance_at_most"] = percent("If missing editions were over the limit")
    _text.chart(charts.penalty(by_year), "The chance of being under the penalty")
    _tables.show_table(by_year, "penalty", columns)


def gaps(view: View, entries: FederalEntries, tables: FederalTables) -> None:
    with answering("Searching for the budgets that close the gaps…"):
        result = federal_gaps(view.network, view.scenario, entries)
        _text.heading(result.statement)
        rows = _named(result.table).assign(verdict=result.table["verdict"].map(VERDICTS))
        rows["name"] = rows["name"].where(rows["entered"], "Federal limit")
        sure = in_percent(tables.confidence)
        columns = {
            "name": text("Target"),
            "year": year("Year"),
            "target": percent("Share", 1),
            "gap_points": number("Points short", 1),
            "extra_at_even_odds": dollars("Extra a year, even odds"),
            "extra_a_year": dollars(f"Extra a year, {sure} sure"),
            "verdict": text(f"To be {sure} sure"),
        }
        _tables.show_table(rows, "gaps", columns)
        _text.aside("Targets are as entered, and points short are those of the middle estimate.")
        _text.aside(" ".join(result.notes))


def spending(_view: View, _entries: FederalEntries, tables: FederalTables) -> None:
    choices = {"nhs": "NHS bridges", "all": "All bridges"}
    bridges = _controls.choose("spending_on", "Spending on", choices, buttons=True)
    rows = tables.spending[tables.spending["bridges"] == bridges].dropna(axis="columns")
    _text.chart(
        charts.spending(rows),
        f"{money(rows['total'].sum())} over ten years, in {tables.dollars}",
        "The mean of the futures. Low and high totals hold 8 futures in 10.",
    )
    _text.aside(
        "New construction and routine maintenance are not forecast. Enter them for the NHS, and "
        "the funds that you expect, under Your figures."
    )
    if tables.strategy == CARRY_ON:
        _text.flag("No preservation", UNSEEN_PRESERVATION)
    columns = {name: dollars(words) for name, words in SPENDING.items() if name in rows}
    _tables.show_table(rows, "spending", {"year": year("Year"), **columns})
    _text.heading("Asset value")
    if tables.value:
        _text.say(tables.value.statement)
        _text.flag("By age alone", "This is a straight-line book value, in today's dollars.")
    else:
        _text.explain("An asset value needs the year built, which is not recorded.")


def download(view: View, entries: FederalEntries) -> None:
    def workbook() -> bytes:
        from bridgelife._reports.federal_workbook import make_federal_workbook  # slow to load

        return make_federal_workbook(view.network, view.scenario, entries)

    st.download_button(
        "Excel workbook",
        in_turn(workbook),
        "federal-tables.xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        on_click="ignore",
        icon=":material/table:",
    )


def _named(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(name=rows["term"].astype(str) + "-year " + rows["measure"])
