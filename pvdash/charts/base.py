"""The building blocks of every chart: the `Chart` record, the colour palette, and helpers for axes and traces.

A trace is Plotly's term for one series of data, such as a line or a set of bars. Traces and layouts are plain
dictionaries in Plotly's JSON format.
"""

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pvcore import Scenario
from pvcore.basics import markets
from pvdash.words.i18n import local_number

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE = "#0072B2"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
RED = "#D55E00"
PINK = "#CC79A7"
YELLOW = "#D9C92B"
GREY = "#8C8C8C"
PALE_GREEN, PALE_GREY = "#8FD3BB", "#9BA5B1"
OCHRE = "#A87400"
BAND = "rgba(0,114,178,0.15)"  # the likely range
BACKGROUND = "#FFFFFF"  # of a chart, and so of the ring around a marker
# What stands in for these colours in the dark theme, where they would be too dim or too bright.
IN_THE_DARK = {BLUE: "#4AA8E3", RED: "#F08A4B", BAND: "rgba(74,168,227,0.2)", BACKGROUND: "#19212B", OCHRE: "#F5C451"}
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY)  # for things that have no colour of their own
_COLOURS_BY_NAME = {"blue": BLUE, "sky": SKY, "green": GREEN, "orange": ORANGE, "pink": PINK, "grey": GREY}
# Each energy flow, outcome and settlement scheme has the same colour in every chart.
COLOURS = {
    "production": ORANGE,
    "direct_use": ORANGE,
    "demand": PINK,
    "battery": GREEN,
    "stored": PALE_GREEN,
    "import": PALE_GREY,
    "export": SKY,
    "curtailed": RED,
    "gain": BLUE,
    "loss": RED,
    "without": PALE_GREY,
    "with": BLUE,
    "published": GREY,
    "computed": BLUE,
    "owner": BLUE,
    "society": GREEN,
} | {name: _COLOURS_BY_NAME[scheme.colour] for name, scheme in markets.schemes().items()}
PAPER, INK = "#F4F1EA", "#222222"

Trace = dict[str, Any]


class LegendEntry(NamedTuple):
    name: str
    colour: str
    mark: str  # "box", "point", or a line's dash: "solid", "dash" or "dot"


def _legend_entry(trace: Trace) -> LegendEntry:
    name = html.unescape(trace["name"])
    if "fillcolor" in trace:
        return LegendEntry(name, trace["fillcolor"], "box")
    if "line" in trace:
        return LegendEntry(name, trace["line"]["color"], trace["line"].get("dash", "solid"))
    return LegendEntry(name, trace["marker"]["color"], "box" if trace["type"] == "bar" else "point")


@dataclass(frozen=True)
class ChartInputs:
    """What a chart was calculated from. `citation.py` writes the caption of an exported image from it.

    A scenario holds every input of one simulation: a home, and an offer of equipment or of another tariff.
    """

    scenarios: Mapping[str, Scenario] = field(default_factory=dict)  # offers by name, or one under ""
    varied: Mapping[str, Any] = field(default_factory=dict)  # each setting that is varied, with one of its values
    prices: Sequence[float] = ()  # the purchase prices of the plotted cases, if they differ from the scenarios' own
    source: Literal["visitor", "paper", "upload"] = "visitor"  # where the data comes from


@dataclass(frozen=True)
class Chart:
    """A chart's traces and layout, with its texts and its data table.

    `title` states the finding, `note` says how to read the chart, and `basis` lists its assumptions. `data` builds the
    table on request. Any chart may be exported as a slide, so its texts never address the visitor as "you".
    """

    name: str  # unique on its page
    title: str
    note: str
    traces: list[Trace]
    layout: dict[str, Any]
    data: Callable[[], pd.DataFrame]
    height: int = 380  # pixels
    basis: str = ""  # one tap away on a page, and whole in an exported image
    phone: dict[str, Any] = field(default_factory=dict)  # overrides of `layout` for a narrow screen
    file: str = ""  # the start of the names of its downloads, if `name` is not descriptive enough
    subject: ChartInputs | None = None  # the inputs behind the chart; None means the visitor's current scenario
    query: dict[str, str] = field(default_factory=dict)  # URL parameters that redraw it; the page's URL may omit them

    def legend(self, on_a_phone: bool = False) -> list[LegendEntry]:
        """Return the legend that every painter shows. It is empty for a single series, or lines with own labels."""
        named = [trace for trace in self.traces if trace.get("name") and trace.get("showlegend", True)]
        layout = self.layout | self.phone if on_a_phone else self.layout
        return list(map(_legend_entry, named)) if layout.get("showlegend", len(named) > 1) else []

    def drawing(self) -> dict[str, Any]:
        """Return all that a browser shows of the chart, for a page run and for a drag's frames alike."""
        texts = {"title": self.title, "note": self.note, "basis": self.basis}
        legends = {"legend": self.legend(), "phone_legend": self.legend(on_a_phone=True)}
        return texts | legends | {"phone": self.phone | {"showlegend": False}, "figure": self.figure()}

    def figure(self) -> dict[str, Any]:
        """Return the Plotly figure, with the default layout and the current language's number separators.

        It has no legend of Plotly's, in which a click could hide a line that the title speaks of.
        """
        sample_number = local_number(1000.5, ",.1f")  # shows the language's thousands and decimal marks
        top_margin = 72 if any("colorbar" in trace for trace in self.traces) else 10
        has_x_title = self.layout.get("xaxis", {}).get("title", {}).get("text")
        layout = {
            "height": self.height,
            # If the labels fit in the margins, Plotly need not redraw the chart to make room for them.
            "margin": {"l": 76, "r": 12, "t": top_margin, "b": 48 if has_x_title else 26, "pad": 0},
            "separators": sample_number[-2] + sample_number[1],
            "dragmode": False,  # a finger on a chart scrolls the page
        }
        return {"data": self.traces, "layout": layout | self.layout | {"showlegend": False}}


def escaped(text: str) -> str:
    """Escape text so that Plotly shows it literally, and not as HTML, LaTeX or a template."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("%{", "%&#123;")


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": escaped(title), "standoff": 8},
        "automargin": "left+bottom",
        "ticks": "",
        "ticklabelstandoff": 4,
        **more,
    }


def value_axis(title: str, **more: Any) -> dict[str, Any]:
    """Return an axis for amounts, with thousands separators, whole numbers on hover and a line at zero."""
    return axis(title, **{"tickformat": ",~f", "hoverformat": ",.0f", "zerolinecolor": GREY, "zeroline": True, **more})


def listed(values: ArrayLike) -> list[Any]:
    """Convert an array to a list for JSON, with floats rounded to four decimals."""
    array = np.asarray(values)
    return list((array.round(4) if array.dtype.kind == "f" else array).tolist())


def line(
    name: str, x: ArrayLike, y: ArrayLike, colour: str, width: float = 2.5, dash: str = "solid", **more: Any
) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {
        "type": "scatter",
        "mode": "lines",
        "name": escaped(name),
        "x": listed(x),
        "y": listed(y),
        "line": style,
        **more,
    }


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def area(name: str, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **more: Any) -> Trace:
    """Return the band between two curves, as one closed outline."""
    outline_x, outline_y = np.r_[x, np.flip(x)], np.r_[high, np.flip(low)]
    return line(name, outline_x, outline_y, colour, 0, fill="toself", fillcolor=colour, hoverinfo="skip", **more)


def bars(name: str, x: ArrayLike, y: ArrayLike, colour: str | list[str], **more: Any) -> Trace:
    return {"type": "bar", "name": escaped(name), "x": listed(x), "y": listed(y), "marker": {"color": colour}, **more}


def points(
    name: str, x: ArrayLike, y: ArrayLike, colour: str, symbol: str = "circle", size: int = 11, **more: Any
) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": size, "line": {"color": BACKGROUND, "width": 1.5}}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": escaped(name),
        "x": listed(x),
        "y": listed(y),
        "marker": marker,
        **more,
    }


def colour_bar(title: str) -> dict[str, Any]:
    """Return a heat map's colour bar. It lies above the chart, where a phone has room for it."""
    return {
        "title": {"text": escaped(title), "side": "top"},
        "orientation": "h",
        "thickness": 10,
        "y": 1,
        "yref": "container",
        "yanchor": "top",
        "ypad": 0,
        "tickformat": ",~f",
        "outlinewidth": 0,
        "nticks": 6,
    }
