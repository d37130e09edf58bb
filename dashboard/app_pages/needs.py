"""What will we need?"""

import streamlit as st

from bridgelife.dashboard import _controls, _text
from bridgelife.dashboard._frame import answering
from bridgelife.dashboard._sections import _costs, _needs, _take_away
from bridgelife.dashboard._view import current_view
from bridgelife.planning._needs import estimate_needs

PARTS = {
    "years": ("Year by year", _needs.year_by_year),
    "confidence": ("How sure", _needs.how_sure),
    "where": ("Where it goes", _needs.where_it_goes),
    "policies": ("Other approaches", _needs.other_approaches),
    "levers": ("What moves it", _needs.what_moves_it),
    "costs": ("Unit costs", _costs.editor),
}

view = current_view()
with answering("Simulating the years ahead…"):
    needs = estimate_needs(view.network, view.scenario)
    _needs.answer(view, needs)
    with st.expander("Assumptions"):
        _costs.assumptions(view, trials="trials", trials_step=1000)
    tab = _controls.tabs("needs_tab", {name: words for name, (words, _) in PARTS.items()})
    with answering():
        PARTS[tab][1](view)
    _text.basis(needs.notes)
    _take_away.downloads(view)
