"""Paints a chart's legend and plot as SVG, for slides and PDFs, because Plotly needs a browser to make an image.

The ranges, ticks, colours and labels are the `Chart`'s own. Lengths are in a page's pixels, and the finished picture is
scaled to the font size. Horizontal bars, second axes and Sankey diagrams are not supported.
"""

import html
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from pvdash.charts import scales
from pvdash.charts.base import GREY, INK, Chart, Trace
from pvdash.charts.scales import Place
from pvdash.charts.svg import FONT_SIZE, box, element, text, text_width, wrapped
from pvdash.words import formats

GRID = "#E2E2E2"
_ROW = 16  # the height of a line of text
_COLOUR_BAR = 108  # the width of a colour bar with its labels and title
_DASHES = {"dash": "9 6", "dot": "3 3"}
# Each marker's corners, in radii from its centre. They are as large as Plotly's.
_CORNERS = {"diamond": [(0, -1.3), (1.3, 0), (0, 1.3), (-1.3, 0)], "triangle-up": [(0, -1), (1.15, 0.5), (-1.15, 0.5)]}


class _Axis(NamedTuple):
    """A Plotly axis with a fixed range, mapped onto the pixels from `start` to `end`."""

    layout: dict[str, Any]
    start: float
    end: float

    def pixel(self, value: float) -> float:
        low, high = self.layout["range"]
        return float(self.start + (value - low) / (high - low) * (self.end - self.start))


def paint(chart: Chart, width: float, height: float, font_size: float, top_left: Place = (0, 0)) -> Element:
    """Return the legend and the plot as one group. The size, the font size and the position share one unit."""
    zoom = font_size / FONT_SIZE
    transform = f"translate({top_left[0]:g} {top_left[1]:g}) scale({zoom:g})"
    return element("g", _picture(chart, width / zoom, height / zoom), transform=transform)


def margin_height(chart: Chart, width: float, font_size: float) -> float:
    """Return the height that the legend and the x axis add to the plot area's."""
    zoom = font_size / FONT_SIZE
    return zoom * (_legend(chart, width / zoom)[1] + _x_axis_height(chart))


def _picture(chart: Chart, width: float, height: float) -> Iterator[Element]:
    legend, top = _legend(chart, width)
    bottom, layout = height - _x_axis_height(chart), chart.layout
    y_axis = _Axis(layout["yaxis"], bottom, top)
    y_title = _side_title(y_axis, 0)
    left = _ROW * len(y_title) + 12 + max(map(text_width, _ticks(y_axis).values()), default=0)
    has_colour_bar = any("colorbar" in trace for trace in chart.traces)
    x_axis = _Axis(layout["xaxis"], left, width - (_COLOUR_BAR if has_colour_bar else 12))
    for label in layout.get("annotations", ()):  # shorten the axis until the names at the lines' ends fit
        x, label_width = x_axis.pixel(label["x"]), text_width(html.unescape(label["text"])) + label.get("xshift", 0)
        if label.get("xanchor") == "left" and left < width - label_width < x:
            x_axis = x_axis._replace(end=left + (x_axis.end - left) * (width - label_width - left) / (x - left))
    yield from (*legend, *y_title, *_axes(x_axis, y_axis))
    for shape in layout.get("shapes", ()):
        ends = [(x_axis.pixel(shape[f"x{end}"]), y_axis.pixel(shape[f"y{end}"])) for end in (0, 1)]
        yield _stroke([ends], shape["line"])

    # Lines end at the plot's edge, but for their own thickness.
    yield element("clipPath", [box(left - 2, top - 2, x_axis.end - left + 4, bottom - top + 4, INK)], id="plot")
    stacks: dict[tuple[float, bool], float] = {}  # how far the bars reach, by x and by side of zero
    for trace in chart.traces:
        if trace["type"] == "heatmap":
            yield from (*_cells(trace, x_axis, y_axis), *_colour_bar(trace, x_axis.end + 12, y_axis))
        elif trace["type"] == "bar":
            is_stacked = layout.get("barmode") in ("relative", "stack")
            yield from _bars(trace, x_axis, y_axis, stacks if is_stacked else {})
        else:
            yield from _scatter(trace, x_axis, y_axis)
    for label in layout.get("annotations", ()):
        yield from _annotation(label, x_axis.pixel(label["x"]), y_axis.pixel(label["y"]))


def _legend(chart: Chart, width: float) -> tuple[list[Element], float]:
    """Return the legend's elements, and the y position at which the plot starts."""
    drawn, x, y = [], 0.0, _ROW / 2
    for name, colour, mark in chart.legend():
        key_width = 11 if mark in ("box", "point") else 24
        entry_width = key_width + 6 + text_width(name)
        if x and x + entry_width > width:
            x, y = 0, y + _ROW
        if mark == "box":
            drawn.append(box(x, y - 5.5, 11, 11, colour))
        elif mark == "point":
            drawn.append(_marker((x + 5.5, y), {"color": colour, "size": 9}))
        else:
            drawn.append(_stroke([[(x, y), (x + key_width, y)]], {"color": colour, "width": 2.5, "dash": mark}))
        lines = wrapped(name, width - key_width - 6)
        drawn += [text(line, x + key_width + 6, y + _ROW * row) for row, line in enumerate(lines)]
        x, y = x + entry_width + 14, y + _ROW * max(len(lines) - 1, 0)
    return drawn, y + 1.4 * _ROW if drawn else y


def _title(layout: dict[str, Any]) -> str:
    return html.unescape(layout["title"]["text"])


def _x_axis_height(chart: Chart) -> float:
    return 6 + _ROW * (2 if _title(chart.layout["xaxis"]) else 1)


def _side_title(axis: _Axis, left: float) -> list[Element]:
    """Return the lines of a vertical axis's title, which read upwards."""
    lines = wrapped(_title(axis.layout), axis.start - axis.end + _ROW)
    middle = (axis.start + axis.end) / 2
    return [
        text(line, -middle, left + _ROW * (row + 0.5), "middle", transform="rotate(-90)")
        for row, line in enumerate(lines)
    ]


def _ticks(axis: _Axis) -> dict[float, str]:
    """Return an axis's tick labels by value: those in its layout, or else round numbers."""
    if "tickvals" in axis.layout:
        return dict(zip(axis.layout["tickvals"], map(html.unescape, axis.layout["ticktext"]), strict=True))
    low, high = axis.layout["range"]
    grouped = axis.layout["tickformat"].startswith(",")
    return {each: formats.short_number(each) if grouped else f"{each:g}" for each in scales.round_values(low, high, 8)}


def _axes(x_axis: _Axis, y_axis: _Axis) -> Iterator[Element]:
    """Yield the grid, the tick labels and the x axis's title."""
    for value, label in _ticks(y_axis).items():
        y = y_axis.pixel(value)
        if y_axis.layout.get("showgrid", True):
            yield _stroke([[(x_axis.start, y), (x_axis.end, y)]], {"color": GRID if value else GREY, "width": 1})
        yield text(label, x_axis.start - 6, y, "end")
    for value, label in _ticks(x_axis).items():
        yield text(label, x_axis.pixel(value), y_axis.start + 13, "middle")
    if title := _title(x_axis.layout):
        yield text(title, (x_axis.start + x_axis.end) / 2, y_axis.start + 13 + _ROW, "middle")


def _path(runs: Sequence[Sequence[Place]], **style: object) -> Element:
    """Return a path through each of `runs`, which are unbroken series of pixel positions."""
    return element("path", d="".join("M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in run) for run in runs), **style)


def _stroke(runs: Sequence[Sequence[Place]], pen: dict[str, Any], **style: object) -> Element:
    style |= {"stroke_dasharray": _DASHES[pen["dash"]]} if pen.get("dash") in _DASHES else {"stroke_linecap": "round"}
    return _path(runs, fill="none", stroke=pen["color"], stroke_width=pen["width"], stroke_linejoin="round", **style)


def _marker(place: Place, marker: dict[str, Any]) -> Element:
    (x, y), radius = place, marker["size"] / 2
    ring = marker.get("line", {"color": "none", "width": 0})
    style = {"fill": marker["color"], "stroke": ring["color"], "stroke_width": ring["width"]}
    if corners := _CORNERS.get(marker.get("symbol", "circle")):
        points = " ".join(f"{x + radius * right:.1f},{y + radius * down:.1f}" for right, down in corners)
        return element("polygon", points=points, **style)
    return element("circle", cx=x, cy=y, r=radius, **style)


def _scatter(trace: Trace, x_axis: _Axis, y_axis: _Axis) -> Iterator[Element]:
    places = groupby(zip(trace["x"], trace["y"], strict=True), lambda place: None in place)
    runs = [[(x_axis.pixel(x), y_axis.pixel(y)) for x, y in run] for is_gap, run in places if not is_gap]
    if runs and trace.get("fill") == "toself":
        yield _path(runs, fill=trace["fillcolor"], clip_path="url(#plot)")
    if runs and "lines" in trace["mode"] and trace["line"]["width"]:
        yield _stroke(runs, trace["line"], clip_path="url(#plot)")
    if "markers" in trace["mode"]:
        yield from (_marker(place, trace["marker"]) for run in runs for place in run)


def _bars(trace: Trace, x_axis: _Axis, y_axis: _Axis, stacks: dict[tuple[float, bool], float]) -> Iterator[Element]:
    """Yield bars that stand on `stacks`, and add them to it. By default, bars are one unit of the x axis apart."""
    width = trace.get("width", 0.8)
    colours = np.broadcast_to(trace["marker"]["color"], len(trace["x"]))
    for x, y, colour in zip(trace["x"], trace["y"], colours, strict=True):
        start, base = x + trace.get("offset", -width / 2), stacks.get((x, y < 0), 0)
        stacks[x, y < 0] = base + y
        left, right = x_axis.pixel(start), x_axis.pixel(start + width)
        top, bottom = sorted((y_axis.pixel(base), y_axis.pixel(base + y)))
        yield box(left, top, right - left, bottom - top, colour)


def _cells(trace: Trace, x_axis: _Axis, y_axis: _Axis) -> Iterator[Element]:
    columns = list(pairwise(map(x_axis.pixel, scales.cell_edges(trace["x"]))))
    for (bottom, top), row in zip(pairwise(map(y_axis.pixel, scales.cell_edges(trace["y"]))), trace["z"], strict=True):
        for (left, right), value in zip(columns, row, strict=True):
            if value is not None:
                colour = scales.colour_of(value, trace)
                yield box(left, top, right - left, bottom - top, colour, shape_rendering="crispEdges")


def _colour_bar(trace: Trace, left: float, y_axis: _Axis) -> Iterator[Element]:
    """Yield a heat map's colour bar, which is itself a heat map of one column."""
    bar = y_axis._replace(layout=trace["colorbar"] | {"range": [trace["zmin"], trace["zmax"]]})
    steps = np.linspace(trace["zmin"], trace["zmax"], 121)[1::2].tolist()  # the centres of 60 cells
    column = trace | {"x": [0], "y": steps, "z": [[value] for value in steps]}
    yield from _cells(column, _Axis({"range": [-1, 1]}, left, left + 10), bar)
    ticks = _ticks(bar)
    yield from (text(label, left + 15, bar.pixel(value)) for value, label in ticks.items())
    yield from _side_title(bar, left + 21 + max(map(text_width, ticks.values())))


def _annotation(label: dict[str, Any], x: float, y: float) -> Iterator[Element]:
    words, font = html.unescape(label["text"]), {"size": FONT_SIZE, "weight": 400, "color": INK} | label.get("font", {})
    width, height = text_width(words, font["size"]) + 6, 1.3 * font["size"]
    anchor, share_on_left = {"left": ("start", 0), "right": ("end", 1)}.get(label.get("xanchor", ""), ("middle", 0.5))
    x += label.get("xshift", 0)
    y += {"top": height / 2, "bottom": -height / 2}.get(label.get("yanchor", ""), 0) - label.get("yshift", 0)
    if "bgcolor" in label:
        edge = {"stroke": label.get("bordercolor", "none"), "stroke_width": label.get("borderwidth", 1)}
        yield box(x - share_on_left * width, y - height / 2, width, height, label["bgcolor"], **edge)
    yield text(words, x, y, anchor, font["size"], font_weight=font["weight"], fill=font["color"])
