"""A sweep's chart as a 16:9 slide, with no browser. It knows lines, dots, a heat map and labels."""

import html
import re
import textwrap
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

import typst

from pvdash.charts import scales
from pvdash.charts.base import GREY, INK, Chart, Trace
from pvdash.words import formats

WIDTH, HEIGHT, EDGE = 1200, 675, 40  # as in assets/export.js
_FONTS = "Arial, Helvetica, 'Liberation Sans', 'DejaVu Sans', 'Libertinus Serif'"  # typst always has the last
_TYPE, _ZOOM = 20, 1.6  # the size of labels, and how much wider lines are than on a page
_LETTER = 0.52  # a letter's mean width, in type sizes
_DASHES = {"dash": "14 9", "dot": "4 6"}
_PAGE = f"""#set page(width: {WIDTH}pt, height: {HEIGHT}pt, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg", width: 100%)"""


class _Axis(NamedTuple):
    """A Plotly axis with a fixed range, laid between two pixels."""

    layout: dict[str, Any]
    start: float
    end: float

    def pixel(self, value: float) -> float:
        low, high = self.layout["range"]
        return float(round(self.start + (value - low) / (high - low) * (self.end - self.start), 1))


def _ticks(layout: dict[str, Any]) -> dict[float, str]:
    if "tickvals" in layout:
        return dict(zip(layout["tickvals"], layout["ticktext"], strict=True))
    low, high = layout["range"]
    grouped = layout["tickformat"].startswith(",")
    return {each: formats.short_number(each) if grouped else f"{each:g}" for each in scales.round_values(low, high, 8)}


def _shape(kind: str, **attributes: object) -> ET.Element:
    return ET.Element(kind, {name.replace("_", "-"): str(value) for name, value in attributes.items()})


def _text(words: str, x: float, y: float, anchor: str = "start", size: float = _TYPE, **look: object) -> ET.Element:
    """`y` is the middle of the letters."""
    made = _shape("text", x=x, y=round(y + 0.35 * size, 1), text_anchor=anchor, font_size=size, **look)
    made.text = re.sub(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]", " ", words)  # XML has no place for these
    return made


def _upright(words: str, x: float, up: _Axis) -> ET.Element:
    y, size = (up.start + up.end) / 2, min(_TYPE, (up.start - up.end + 40) / (_LETTER * len(words)))
    return _text(html.unescape(words), x, y, "middle", size, transform=f"rotate(-90 {x} {y})")


def _wrapped(words: str, size: float, most: int, letter: float = _LETTER) -> list[str]:
    return textwrap.wrap(words, int((WIDTH - 2 * EDGE) / (letter * size)), max_lines=most, placeholder=" …")


def _stroke(trace: Trace, runs: list[list[tuple[float, float]]]) -> ET.Element:
    pen = trace["line"]
    path = "".join("M" + "L".join(f"{x},{y}" for x, y in run) for run in runs)
    look = {"stroke_dasharray": _DASHES[pen["dash"]]} if pen.get("dash") in _DASHES else {"stroke_linecap": "round"}
    return _shape("path", d=path, fill="none", stroke=pen["color"], stroke_width=_ZOOM * pen["width"], **look)


def _legend(traces: list[Trace], top: float) -> tuple[list[ET.Element], float]:
    """Its shapes, and where it ends."""
    shapes, x, y = [], float(EDGE), top + _TYPE / 2
    for trace in (trace for trace in traces if trace.get("showlegend")):
        name = html.unescape(trace["name"])
        width = 76 + _LETTER * _TYPE * len(name)
        if x + width > WIDTH:
            x, y = EDGE, y + 1.4 * _TYPE
        shapes += [_stroke(trace, [[(x, y), (x + 40, y)]]), _text(name, x + 50, y)]
        x += width
    return shapes, y + 1.4 * _TYPE if shapes else top


def _scatter(trace: Trace, across: _Axis, up: _Axis) -> Iterator[ET.Element]:
    places = groupby(zip(trace["x"], trace["y"], strict=True), lambda place: place[1] is not None)
    runs = [[(across.pixel(x), up.pixel(y)) for x, y in run] for known, run in places if known]
    if "lines" in trace["mode"] and runs:
        yield _stroke(trace, runs)
    for x, y in (place for run in runs for place in run if "markers" in trace["mode"]):
        marker = trace["marker"]
        radius = _ZOOM * marker["size"] / 2
        if marker.get("symbol") == "triangle-up":
            yield _shape("path", d=f"M{x},{y - radius}l{radius},{1.7 * radius}h{-2 * radius}z", fill=marker["color"])
        else:
            yield _shape("circle", cx=x, cy=y, r=radius, fill=marker["color"])


def _box(left: float, top: float, right: float, bottom: float, colour: str) -> ET.Element:
    size = {"width": round(right - left, 1), "height": round(bottom - top, 1)}
    return _shape("rect", x=left, y=top, fill=colour, shape_rendering="crispEdges", **size)


def _heat_map(trace: Trace, across: _Axis, up: _Axis) -> Iterator[ET.Element]:
    columns = list(pairwise(map(across.pixel, scales.cell_edges(trace["x"]))))
    for (bottom, top), row in zip(pairwise(map(up.pixel, scales.cell_edges(trace["y"]))), trace["z"], strict=True):
        for (left, right), value in zip(columns, row, strict=True):
            if value is not None:
                yield _box(left, top, right, bottom, scales.colour_of(value, trace))
    low, high = trace["zmin"], trace["zmax"]
    bar, left = _Axis({"range": [low, high], "tickformat": ","}, up.start, up.end), across.end + 20
    for start, end in pairwise(low + (high - low) * step / 60 for step in range(61)):
        yield _box(left, bar.pixel(end), left + 16, bar.pixel(start), scales.colour_of(start, trace))
    yield from (_text(label, left + 24, bar.pixel(value)) for value, label in _ticks(bar.layout).items())
    yield _upright(trace["colorbar"]["title"]["text"], WIDTH - EDGE - _TYPE / 2, up)


def _plot(chart: Chart, top: float, bottom: float) -> Iterator[ET.Element]:
    x_layout, y_layout = chart.layout["xaxis"], chart.layout["yaxis"]
    is_map = chart.traces[0]["type"] == "heatmap"
    left = EDGE + 48 + _LETTER * _TYPE * max(map(len, _ticks(y_layout).values()))
    across, up = _Axis(x_layout, left, WIDTH - EDGE - (160 if is_map else 10)), _Axis(y_layout, bottom - 64, top)
    for value, label in _ticks(y_layout).items():
        if not is_map:
            yield _shape("path", d=f"M{left},{up.pixel(value)}H{across.end}", stroke="#E2E2E2" if value else GREY)
        yield _text(label, left - 10, up.pixel(value), "end")
    yield from (_text(label, across.pixel(x), up.start + 20, "middle") for x, label in _ticks(x_layout).items())
    yield _text(html.unescape(x_layout["title"]["text"]), (left + across.end) / 2, bottom - _TYPE / 2, "middle")
    yield _upright(y_layout["title"]["text"], EDGE + _TYPE / 2, up)
    for trace in chart.traces:
        yield from (_heat_map if trace["type"] == "heatmap" else _scatter)(trace, across, up)
    for label in chart.layout.get("annotations", ()):
        words, x, y = html.unescape(label["text"]), across.pixel(label["x"]), up.pixel(label["y"])
        half = 0.3 * 18 * len(words)
        yield from (_box(x - half, y - 11, x + half, y + 11, "white"), _text(words, x, y, "middle", 18))


def svg(chart: Chart, citation: str = "") -> bytes:
    size = 32 if len(chart.title) <= 110 else 26
    title, note = _wrapped(chart.title, size, 3, 0.56), _wrapped(f"{chart.basis} {chart.note}".strip(), 16, 5, 0.5)
    source = _wrapped(citation, 14, 6, 0.5)
    foot = HEIGHT - 16 - 18 * len(source)
    note_top = foot - 10 - 21 * len(note)
    legend, top = _legend(chart.traces, 46 + 1.2 * size * len(title))
    slide = _shape(
        "svg", xmlns="http://www.w3.org/2000/svg", width=WIDTH, height=HEIGHT, viewBox=f"0 0 {WIDTH} {HEIGHT}",
        font_family=_FONTS, fill=INK,
    )  # fmt: skip
    slide.append(_box(0, 0, WIDTH, HEIGHT, "white"))
    for row, words in enumerate(title):
        slide.append(_text(words, EDGE, 30 + 1.2 * size * (row + 0.5), size=size, font_weight="bold"))
    slide.extend([*legend, *_plot(chart, top + 6, note_top - 12)])
    slide.extend(
        _text(words, EDGE, note_top + 21 * (row + 0.5), size=16, fill="#555555") for row, words in enumerate(note)
    )
    slide.append(_shape("path", d=f"M{EDGE},{foot - 4}H{WIDTH - EDGE}", stroke="#E2E2E2"))
    slide.extend(
        _text(words, EDGE, foot + 18 * (row + 0.5), size=14, fill="#555555") for row, words in enumerate(source)
    )
    return ET.tostring(slide, encoding="unicode").encode()


def png(chart: Chart, citation: str = "") -> bytes:
    """2400 × 1350 pixels."""
    drawn = typst.compile(_PAGE.encode(), format="png", ppi=144, sys_inputs={"svg": svg(chart, citation).decode()})
    return drawn[0] if isinstance(drawn, list) else drawn
