"""The map of every bridge."""

import json
from collections.abc import Callable
from importlib.resources import files

import pandas as pd
import streamlit as st
from plotly.colors import sample_colorscale, unlabel_rgb

from bridgelife._core.cache import remembered
from bridgelife._core.errors import NotEnoughDataError
from bridgelife._core.palette import BLUE, CLASS_COLOURS, GREY, ORANGE
from bridgelife._core.vocabulary import CLASSES
from bridgelife._core.wording import count_of
from bridgelife._data.classes import classify
from bridgelife._data.geography.outlines import CREDIT
from bridgelife._data.network import Network
from bridgelife._planning.funding.program.recommend import recommend_programme
from bridgelife._planning.needs.risk import DUE_NOW, RISK_LEVELS, bridges_by_risk
from bridgelife._planning.scenario.scenario import Scenario
from bridgelife.dashboard import _controls, _tables, _text
from bridgelife.dashboard._charts.map import MOST_NAMED, Coloring, map_data
from bridgelife.dashboard._hosting import tile_address
from bridgelife.dashboard._view import View

_FILES = files("bridgelife.dashboard._sections.overview")
_HTML, _CSS, _DRAWING, _CONTROLS = (
    (_FILES / name).read_text(encoding="utf-8")
    for name in ("map.html", "map.css", "map_drawing.js", "map.js")
)
_UNRATED, _UNPROGRAMMED = "Not rated", "Not in the program"
_PALE_GREY = "#c3c9d0"


def bridge_map(view: View) -> None:
    bridges = view.selection.inventory
    placed = _placed(bridges)
    words = {name: label for name, (label, _) in _COLORINGS.items()}
    chosen = _controls.choose("map_color", "Color by", words, buttons=True)
    data, meaning = colored_map(view.network, view.scenario, chosen, tile_address())
    if view.network.synthetic:
        _text.flag(
            "Invented positions",
            "The demo lies at made-up spots on a real map, whose counties are not its own.",
        )
    _draw(placed, data)
    notes = [
        meaning,
        "Click a bridge to open it, or a color to hide it. Drag to move, and zoom with the buttons "
        "or Ctrl and the wheel.",
    ]
    if len(placed) > MOST_NAMED:
        notes.append(f"Filter to {MOST_NAMED:,} bridges or fewer to see names as you point.")
    if len(placed) < len(bridges):
        unplaced = count_of(len(bridges) - len(placed), "bridge")
        notes.append(f"No position is recorded for {unplaced}.")
    _text.aside(" ".join([*notes, CREDIT]))


@remembered
def colored_map(
    network: Network, scenario: Scenario, color_by: str, tiles: str | None
) -> tuple[bytes, str]:
    """The map as JSON, which takes too long to write at each run, and what its colors mean."""
    placed = _placed(network.select(scenario.filters).inventory)
    coloring, meaning = _COLORINGS[color_by][1](network, scenario)
    return json.dumps(map_data(placed, coloring, tiles), separators=(",", ":")).encode(), meaning


def _placed(bridges: pd.DataFrame) -> pd.DataFrame:
    placed = bridges.dropna(subset=["latitude", "longitude"])
    if placed.empty:
        raise NotEnoughDataError(
            "There is no map, because these data have no latitude and longitude."
        )
    return placed


def _draw(placed: pd.DataFrame, data: bytes) -> None:
    def open_clicked() -> None:
        clicked = st.session_state["map"].opened
        if clicked and clicked["key"] in placed.index:
            _tables.open_bridge(*placed.loc[clicked["key"], ["state", "bridge_id"]])

    component = st.components.v2.component(
        "bridge_map", html=_HTML, css=_CSS, js=_DRAWING + _CONTROLS
    )
    component(key="map", data=data, on_opened_change=open_clicked)


def _by_condition(network: Network, scenario: Scenario) -> tuple[Coloring, str]:
    bridges = network.select(scenario.filters).inventory
    labels = classify(bridges).astype("str").str.capitalize().fillna(_UNRATED)
    colors = {name.capitalize(): CLASS_COLOURS[name] for name in reversed(CLASSES)}
    meaning = "Condition is that of the lowest rating at the latest inspection."
    return Coloring(labels, colors | {_UNRATED: _PALE_GREY}), meaning


def _by_risk(network: Network, scenario: Scenario) -> tuple[Coloring, str]:
    risk = bridges_by_risk(network, scenario)["risk"]
    labels = risk.reindex(network.select(scenario.filters).inventory.index, fill_value=_UNRATED)
    levels = (DUE_NOW, *RISK_LEVELS, _UNRATED)
    colors = zip(levels, (CLASS_COLOURS["poor"], ORANGE, BLUE, GREY, _PALE_GREY), strict=True)
    span = count_of(scenario.horizon, "year")
    meaning = f"Risk is the chance of needing major work within {span}."
    return Coloring(labels, dict(colors)), meaning


def _by_programmed_year(network: Network, scenario: Scenario) -> tuple[Coloring, str]:
    program = recommend_programme(network, scenario)
    # A bridge with several projects shows its first.
    years = program.projects["first_year"].dropna().groupby(level=0).min()
    bridges = network.select(scenario.filters).inventory
    labels = years.astype("str").reindex(bridges.index, fill_value=_UNPROGRAMMED)
    steps = program.by_year["year"]
    # The ends of the scale would be lost on a dark page and on a light one.
    shades = sample_colorscale("Plasma", list(0.1 + 0.75 * steps.rank() / len(steps)))
    colors = {
        str(year): "#" + bytes(round(part) for part in unlabel_rgb(shade)).hex()
        for year, shade in zip(steps, shades, strict=True)
    }
    meaning = "The year is that in which work starts, in the Funding page's program."
    return Coloring(labels, colors | {_UNPROGRAMMED: _PALE_GREY}), meaning


_COLORINGS: dict[str, tuple[str, Callable[[Network, Scenario], tuple[Coloring, str]]]] = {
    "condition": ("Condition", _by_condition),
    "risk": ("Risk", _by_risk),
    "program": ("Programmed year", _by_programmed_year),
}
