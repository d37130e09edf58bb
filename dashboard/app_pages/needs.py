"""What will we need?"""

import streamlit as st

from bridgelife._planning.needs.needs import estimate_needs
from bridgelife.dashboard import _controls, _text
from bridgelife.dashboard._frame import answering
from bridgelife.dashboard._sections.common import take_away
from bridgelife.dashboard._sections.money import costs, treatments
from bridgelife.dashboard._sections.money import needs as needs_section
from bridgelife.dashboard._view import current_view

PARTS = {
    "years": ("Year by year", needs_section.year_by_year),
    "confidence": ("How sure", needs_section.how_sure),
    "where": ("Where it goes", needs_section.where_it_goes),
    "policies": ("Other approaches", needs_section.other_approaches),
    "levers": ("What moves it", needs_section.what_moves_it),
    "treatments": ("Treatments", treatments.editor),
    "costs": ("Unit costs", costs.editor),
}

view = current_view()
with answering("Simulating the years ahead…"):
    needs = estimate_needs(view.network, view.scenario)
    policy_place = needs_section.answer(view, needs)
    with st.expander("Assumptions"):
        costs.assumptions(view, trials="trials", trials_step=1000)
    tab = _controls.tabs("needs_tab", {name: words for name, (words, _) in PARTS.items()})
    with answering():
        PARTS[tab][1](view)
    _text.basis(needs.notes)
    take_away.downloads(view)
    # This takes a second forecast, so the rest of the page is drawn first.
    with policy_place:
        needs_section.policy(view, needs)
