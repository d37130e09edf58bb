"""Asking for the one price that matters, wherever money rests on prices that are assumed."""

import re

import streamlit as st

from bridgelife._core.cache import remembered
from bridgelife._core.errors import require_between
from bridgelife._data.network import Network
from bridgelife._planning.costs.built_in import ONE_PRICE, one_price
from bridgelife._planning.costs.pricing import NO_DIMENSIONS, deck_areas
from bridgelife._planning.costs.summary import typical_prices
from bridgelife.dashboard import _controls, _text
from bridgelife.dashboard._navigation import script
from bridgelife.dashboard._units import is_metric, unit_of
from bridgelife.dashboard._view import View, change

# Beyond these, in dollars a square meter, the figure is surely a slip or a whole job's cost.
_LEAST_PER_M2, _MOST_PER_M2 = 107.6, 215_280
_END_OF_SENTENCE = re.compile(r"\.(?= [A-Z]|$)")


def at_these_prices(view: View, headline: str) -> str:
    """A headline that owns up to assumed prices, in the first sentence that names a sum."""
    if not view.scenario.costs.placeholder or "$" not in headline:
        return headline
    before, dollar, rest = headline.partition("$")
    return before + dollar + _END_OF_SENTENCE.sub(", at these prices.", rest, count=1)


def ask_price(view: View, *, link: bool = True) -> None:
    """One field for the price of a new bridge. It stays once filled, so a slip can be mended."""
    costs = view.scenario.costs
    if not _has_dimensions(view.network):
        _text.flag("No dollars", NO_DIMENSIONS)
        return
    if not (costs.placeholder or costs.name == ONE_PRICE):
        return
    unit, area = unit_of("deck_area_m2"), "square meter" if is_metric() else "square foot"
    bridges = view.network if view.selection.inventory.empty else view.selection
    average = typical_prices(bridges, costs, view.start_year)["per_m2"]["replace"] * unit.size
    key = f"own-price-{hash(costs)}-{unit.name}"

    def use_price() -> None:
        if (typed := st.session_state[key]) is not None:
            least, most = (round(per_m2 * unit.size) for per_m2 in (_LEAST_PER_M2, _MOST_PER_M2))
            require_between(f"The price of a {area}, in dollars,", typed, least, most)
            change("costs", one_price(typed / unit.size, view.start_year))

    question = f"What does a {area} of new bridge cost you, all in?"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        badge = ":orange-badge[Assumed prices]" if costs.placeholder else ":blue-badge[Your price]"
        st.markdown(f"{badge} {question}", width="content")
        st.number_input(
            question,
            value=None if costs.placeholder else round(average, 2),
            step=25.0,
            format="%g",
            placeholder=f"${average:,.0f} assumed",
            label_visibility="collapsed",
            width=200,
            key=key,
            on_change=_controls.guarded(use_price),
        )
        if link:
            st.page_link(script("prices"), label=":small[:blue[More on prices]]")


@remembered
def _has_dimensions(network: Network) -> bool:
    return deck_areas(network.inventory, network.inventory.head(1)) is not None
