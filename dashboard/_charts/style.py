"""The colors and building blocks that all charts share. They read in light and in dark."""

import html

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from bridgelife._core.palette import BLUE, GREY
from bridgelife._core.wording import printable

_FONT_SIZE = 14


class Finished(go.Figure):  # type: ignore[misc]
    """A chart that viewers share. Its arrays are encoded once, and not each time it is shown."""

    def __init__(self, chart: go.Figure) -> None:
        super().__init__()
        self._encoded: dict[str, object] = chart.to_dict()

    def to_dict(self) -> dict[str, object]:
        return self._encoded


def figure(x_title: str, y_title: str, *, y_format: str = "", height: int = 360) -> go.Figure:
    """Empty axes. ``y_format`` is ``percent``, ``money`` or a d3 number format."""
    font = {"size": _FONT_SIZE}

    def axis(title: str) -> dict[str, object]:
        return {
            "title": {"text": as_text(title), "font": font},
            "tickfont": font,
            "automargin": True,
        }

    # Plotly takes several times as long to update a layout as to start with it.
    layout = {
        "height": height,
        "margin": {"l": 0, "r": 10, "t": 10, "b": 0},
        "font": font,
        "hovermode": "x unified",
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.01,
            "yanchor": "bottom",
            "font": font,
            "traceorder": "normal",
        },
        "xaxis": axis(x_title),
        "yaxis": axis(y_title) | {"rangemode": "tozero"} | number_axis(y_format),
    }
    return go.Figure(layout=layout)


def number_axis(kind: str) -> dict[str, object]:
    if kind == "percent":
        return {"tickformat": ".0%", "hoverformat": ".1%"}
    if kind == "money":
        # Plotly's own "B" style writes billions as people do, where d3 writes G.
        return {"tickprefix": "$", "exponentformat": "B"}
    return {"tickformat": kind} if kind else {}


def line(
    chart: go.Figure,
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str = BLUE,
    *,
    dash: str = "solid",
    steps: bool = False,
) -> None:
    style = {"color": colour, "width": 3, "dash": dash, "shape": "hv" if steps else "linear"}
    mode = "lines" if np.size(x) > 1 else "markers"
    chart.add_scatter(
        x=x, y=y, name=as_text(name), legendgroup=name, mode=mode, line=style, showlegend=True
    )


def band(
    chart: go.Figure,
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    name: str,
    colour: str = BLUE,
    *,
    opacity: float = 0.18,
    steps: bool = False,
    in_legend: bool = False,
) -> None:
    """A shaded range. Give it the name of its line, and the two are hidden together."""
    edge = {"width": 0, "shape": "hv" if steps else "linear", "color": colour}
    shared = {"x": x, "mode": "lines", "line": edge, "legendgroup": name, "hoverinfo": "skip"}
    chart.add_scatter(y=low, showlegend=False, **shared)
    chart.add_scatter(
        y=high,
        name=as_text(name),
        showlegend=in_legend,
        fill="tonexty",
        fillcolor=faded(colour, opacity),
        **shared,
    )


def range_line(
    chart: go.Figure,
    years: "pd.Series[int]",
    low: "pd.Series[float]",
    middle: "pd.Series[float]",
    high: "pd.Series[float]",
    name: str,
    colour: str = BLUE,
) -> None:
    """A yearly line in its band. A single year has no band to shade, and gets an error bar."""
    band(chart, years, low, high, name, colour)
    line(chart, years, middle, name, colour)
    if len(years) == 1:
        chart.data[-1].error_y = {"array": high - middle, "arrayminus": middle - low}
    whole_years(chart, years.min(), years.max())


def mark_x(
    chart: go.Figure, x: float, label: str, colour: str = GREY, *, side: str = "top right"
) -> None:
    chart.add_vline(
        x,
        line={"color": colour, "dash": "dot", "width": 2},
        annotation={"text": as_text(label), "font": {"size": _FONT_SIZE}},
        annotation_position=side,
    )


def mark_y(
    chart: go.Figure, y: float, label: str, colour: str = GREY, *, side: str = "top left"
) -> None:
    chart.add_hline(
        y,
        line={"color": colour, "dash": "dot", "width": 2},
        annotation={"text": as_text(label), "font": {"size": _FONT_SIZE}},
        annotation_position=side,
    )


def whole_years(chart: go.Figure, first: float, last: float) -> None:
    """Keep a short axis of years from showing halves."""
    chart.update_xaxes(tickformat="d", dtick=1 if last - first < 8 else None)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def as_text(text: object) -> str:
    """Plotly reads a subset of HTML in every label."""
    return html.escape(printable(str(text)), quote=False)
