"""What does our budget buy?"""

import streamlit as st

from bridgelife.dashboard import _controls, _text
from bridgelife.dashboard._frame import answering
from bridgelife.dashboard._sections import _compare, _costs, _funding, _programme, _take_away
from bridgelife.dashboard._view import current_view
from bridgelife.planning._funding import simulate_funding

PARTS = {
    "condition": ("Condition", _funding.condition),
    "federal": ("Federal 10% line", _funding.federal_line),
    "target": ("Budget for a target", _funding.target),
    "programme": ("Programme", _programme.programme),
    "compare": ("Compare scenarios", _compare.compare),
}

view = current_view()
view.require_bridges()
answer = _text.reserve_lead()
budget, projects, assumptions = st.columns([13, 3, 4], vertical_alignment="bottom")
with budget:
    _funding.budget_controls(view)
with projects.popover("Projects", width="stretch"):
    _programme.plan_details(view)
with assumptions.popover("Assumptions", width="stretch"):
    _costs.assumptions(view, trials="funding_trials", trials_step=100)
with answering("Spending the budget in each simulated future…"):
    funding = simulate_funding(view.network, view.scenario)
    answer(f"{funding.headline} For {funding.covers}, in {funding.dollars}.")
    _funding.defaults_notice(view)
    _costs.placeholder_notice(view)
    _text.source_notice(view.bases())
    tab = _controls.tabs("funding_tab", {name: words for name, (words, _) in PARTS.items()})
    with answering():
        PARTS[tab][1](view)
    _text.basis(funding.notes)
    _take_away.downloads(view)
