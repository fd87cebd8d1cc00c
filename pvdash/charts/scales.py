"""Round axis ticks, colour scales and contour lines for the charts.

Plotly could work these out in the browser. They are calculated here so that a page, a drag's frames, a slide and a PDF
all draw the same chart.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise, product
from math import ceil, floor, log10
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pvcore.scenario.money import Finance
from pvdash.charts.base import INK, PAPER, Trace, axis, escaped, value_axis
from pvdash.words import formats
from pvdash.words.i18n import _

Grid = Sequence[Sequence[float | None]]  # indexed by [row, column], with None for a gap
Place = tuple[float, float]  # (x, y) in the units of the axes
Scale = dict[str, Any]  # a heat map's colorscale, zmin and zmax
MONTHS = np.arange(1, 13)  # their places on `month_axis`
_GAIN, _FAINT_GAIN, _LOSS = "#3F9FD8", "#D7E5EA", "#F08A4B"  # light enough for dark labels
_LEAST_GAIN = "#E4F0F7"


def round_step(least: float) -> float:
    """Return the smallest number that is 1, 2 or 5 times a power of ten, and is at least `least`."""
    power = 10.0 ** floor(log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def round_values(start: float, end: float, most: int) -> list[float]:
    """Return evenly spaced round numbers inside a range, rising, with at most `most` steps between them."""
    low, high = sorted((start, end))
    if high - low < 1e-9:
        return [low]
    return _multiples(round_step((high - low) / most), low, high)


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [round(n * step, 12) for n in range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)]


def ticked(ticks: Mapping[Any, str], start: float, end: float, **more: Any) -> dict[str, Any]:
    """Return the settings of an axis with a fixed range and these labels, by their positions."""
    return {"range": [start, end], "tickvals": list(ticks), "ticktext": list(ticks.values()), "tickangle": 0, **more}


def amount_axis(title: str, low: float, high: float, most: int = 8, **more: Any) -> dict[str, Any]:
    """Return an axis with round ticks that holds zero, `low` and `high`.

    Its ends are rounded outwards to half a step, so that it keeps still while a slider changes the values a little.
    """
    low, high = min(low, 0), max(high, 0)
    if high - low < 1e-6:
        high = 1
    step = round_step((high - low) / most)
    start, end = floor(2 * low / step + 1e-9) * step / 2, ceil(2 * high / step) * step / 2
    ticks = {value: formats.short_number(value) for value in _multiples(step, start, end)}
    return value_axis(title, **ticked(ticks, start, end, **more))


def stacked_extent(layers: Iterable[ArrayLike]) -> tuple[float, float]:
    """Return the bottom and the top of stacked bars, in which each layer stands on its own side of zero."""
    values = np.array(list(layers), ndmin=2)
    bottoms, tops = np.minimum(values, 0).sum(axis=0), np.maximum(values, 0).sum(axis=0)
    return float(bottoms.min(initial=0)), float(tops.max(initial=0))


def month_axis() -> dict[str, Any]:
    """Return an axis on which the months stand at MONTHS."""
    return axis(**ticked(dict(enumerate(formats.month_names(), 1)), 0.4, 12.6), tickfont={"size": 12})


def year_axis(finance: Finance) -> dict[str, Any]:
    """Return an axis of calendar years for the whole period. Each year stands at its first day."""
    first, last = finance.start_year, finance.start_year + finance.years
    step = max(round_step(finance.years / 6), 1)
    ticks = {year: f"{year:.0f}" for year in _multiples(step, first, last)}
    margin = 0.015 * finance.years  # for a marker at either end
    hover: dict[str, Any] = {"hoverformat": "d", "unifiedhovertitle": {"text": _("Start of {year}", year="%{x}")}}
    return axis(**ticked(ticks, first - margin, last + margin), **hover)


def scale(low: float, high: float, lower_is_better: bool = False) -> Scale:
    """Return a colour scale from pale for the worst value to blue for the best.

    If higher is better and there are losses, the scale diverges: losses are orange, and zero is the palest.
    """
    high = max(high, low + 1e-6 * (1 + abs(low)))
    stops = [[0, _GAIN], [1, _LEAST_GAIN]] if lower_is_better else [[0, _LEAST_GAIN], [1, _GAIN]]
    if low < 0 and not lower_is_better:
        stops = [[0, _LOSS], [low / (low - high), PAPER], [1, _GAIN]] if high > 0 else [[0, _LOSS], [1, PAPER]]
    return {"colorscale": stops, "zmin": low, "zmax": high}


def steep_scale(worst: float, middling: float, best: float) -> Scale:
    """Return a colour scale like `scale`'s, but with most of its contrast between `middling` and `best`."""
    colours = scale(min(worst, best), max(worst, best), lower_is_better=best < worst)
    # Where `middling` lies on the scale, from 0 to 1.
    knee = (middling - colours["zmin"]) / (colours["zmax"] - colours["zmin"])
    if middling > 0 and 0 < knee < 1:
        colours["colorscale"] = sorted([*colours["colorscale"], [knee, _FAINT_GAIN]])
    return colours


def colour_of(value: float, colours: Scale) -> str:
    """Interpolate a value's colour on a scale, as "#rrggbb"."""
    share = (value - colours["zmin"]) / (colours["zmax"] - colours["zmin"])
    stops = [stop for stop, _colour in colours["colorscale"]]
    channels = zip(*(bytes.fromhex(colour[1:]) for _place, colour in colours["colorscale"]), strict=True)
    return "#" + bytes(round(np.interp(share, stops, channel)) for channel in channels).hex()


def cell_edges(centres: Sequence[float]) -> list[float]:
    """Return the edges of a heat map's cells along one axis, given their centres."""
    if len(centres) < 2:
        return [centres[0] - 1, centres[0] + 1]
    inner = [(a + b) / 2 for a, b in pairwise(centres)]
    return [2 * centres[0] - inner[0], *inner, 2 * centres[-1] - inner[-1]]


def contour_segments(x: Sequence[float], y: Sequence[float], z: Grid, level: float) -> list[tuple[Place, Place]]:
    """Return the line segments of the contour on which `z` equals `level`, by marching squares. It stops at gaps.

    contourpy could do this, but would add a compiled dependency for one small grid: a sweep of at most 2,500 points.
    """
    segments: list[tuple[Place, Place]] = []
    for row, column in product(range(len(y) - 1), range(len(x) - 1)):
        ring = [(row, column), (row, column + 1), (row + 1, column + 1), (row + 1, column), (row, column)]
        corners = [(x[j], y[i], value - level) for i, j in ring if (value := z[i][j]) is not None]
        if len(corners) < len(ring):
            continue
        cuts = [
            (x0 + (x1 - x0) * z0 / (z0 - z1), y0 + (y1 - y0) * z0 / (z0 - z1))
            for (x0, y0, z0), (x1, y1, z1) in pairwise(corners)
            if (z0 > 0) != (z1 > 0)
        ]
        segments += [(start, end) for start, end in zip(cuts[::2], cuts[1::2], strict=True) if start != end]
    return segments


def tag(place: Place, text: str, **more: Any) -> dict[str, Any]:
    """Return an annotation that is legible on any colour of a heat map, in the light theme and the dark."""
    style = {"showarrow": False, "bgcolor": "rgba(255,255,255,0.85)", "font": {"color": INK}}
    return {"x": place[0], "y": place[1], "text": escaped(text), **style, **more}


def contours(
    x: Sequence[float],
    y: Sequence[float],
    z: Grid,
    levels: Iterable[float],
    name: Callable[[float], str],
    width: float = 1,
    taken: Sequence[Place] = (),
) -> tuple[list[Trace], list[dict[str, Any]]]:
    """Return a trace and a label for each of the contour `levels` that occurs in `z`.

    Each label is placed far from the plot's edges, from the other labels and from the points in `taken`.
    """
    traces, labels, taken = [], [], list(taken)

    def clearance(place: Place) -> float:
        x_share, y_share = (place[0] - x[0]) / (x[-1] - x[0]), (place[1] - y[0]) / (y[-1] - y[0])
        to_labels = (np.hypot((place[0] - a) / (x[-1] - x[0]), (place[1] - b) / (y[-1] - y[0])) for a, b in taken)
        return float(min(2 * x_share, 2 - 2 * x_share, 4 * y_share, 4 - 4 * y_share, *to_labels))

    for level in levels:
        if not (segments := contour_segments(x, y, z, level)):
            continue
        line_x, line_y = ([value for a, b in segments for value in (a[side], b[side], None)] for side in (0, 1))
        traces.append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": escaped(name(level)),
                "x": line_x,
                "y": line_y,
                "line": {"color": INK, "width": width},
                "showlegend": False,
                "hoverinfo": "skip",
            }
        )
        midpoints = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in segments]
        taken.append(max(midpoints, key=clearance))
        labels.append(tag(taken[-1], name(level)))
    return traces, labels
