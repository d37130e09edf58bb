"""Files to take from a meeting. Each is made only when its button is pressed."""

import streamlit as st

from bridgelife._planning.scenario.links import read_compared
from bridgelife.dashboard._progress import in_turn
from bridgelife.dashboard._view import View


def downloads(view: View) -> None:
    network, scenario = view.network, view.scenario
    link = f"{st.context.url}?{view.pinned_query()}" if st.context.url else None
    compared, _ = read_compared(view.parameters, network)

    # The libraries that write these files load at the first download, and not at every start.
    def briefing() -> str:
        from bridgelife._reports.briefing import make_briefing

        return make_briefing(network, scenario, link, compared=compared)

    def workbook() -> bytes:
        from bridgelife._reports.workbook import make_workbook

        return make_workbook(network, scenario)

    with st.container(horizontal=True):
        st.download_button(
            "Briefing to print",
            in_turn(briefing),
            "bridge-briefing.html",
            "text/html",
            on_click="ignore",
            icon=":material/description:",
        )
        st.download_button(
            "Excel workbook",
            in_turn(workbook),
            "bridge-needs.xlsx",
            "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
            on_click="ignore",
            icon=":material/table:",
        )
