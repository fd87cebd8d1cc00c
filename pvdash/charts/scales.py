"""Round numbers, colours for values, and contour lines. Worked out here, so that any renderer can draw them."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise, product
from math import ceil, floor, log10
from typing import Any

import numpy as np

from pvdash.charts.base import INK, PAPER, Trace, plain

Grid = Sequence[Sequence[float | None]]  # by [row, column], with None for a gap
Place = tuple[float, float]
Scale = dict[str, Any]  # a heat map's colorscale, zmin and zmax
_GAIN, _FAINT_GAIN, _LOSS = "#3F9FD8", "#D7E5EA", "#F08A4B"  # light enough for dark labels


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least this."""
    power = 10.0 ** floor(log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def round_values(start: float, end: float, most: int) -> list[float]:
    """Rising evenly within the range, with at most `most` steps between them."""
    low, high = sorted((start, end))
    if high - low < 1e-9:
        return [low]
    step = round_step((high - low) / most)
    return [round(n * step, 12) for n in range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)]


def scale(low: float, high: float, lower_is_better: bool = False) -> Scale:
    """Blue for the best and pale for the worst. Losses are orange, and then zero is the palest."""
    high = max(high, low + 1e-6 * (1 + abs(low)))
    stops = [[0, _GAIN], [1, PAPER]] if lower_is_better else [[0, PAPER], [1, _GAIN]]
    if low < 0 and not lower_is_better:
        stops = [[0, _LOSS], [low / (low - high), PAPER], [1, _GAIN]] if high > 0 else [[0, _LOSS], [1, PAPER]]
    return {"colorscale": stops, "zmin": low, "zmax": high}


def steep_scale(worst: float, middling: float, best: float) -> Scale:
    """As `scale`, with most of the blue spent between `middling` and `best`."""
    colours = scale(min(worst, best), max(worst, best), lower_is_better=best < worst)
    knee = (middling - colours["zmin"]) / (colours["zmax"] - colours["zmin"])
    if middling > 0 and 0 < knee < 1:
        colours["colorscale"] = sorted([*colours["colorscale"], [knee, _FAINT_GAIN]])
    return colours


def colour_of(value: float, colours: Scale) -> str:
    share = (value - colours["zmin"]) / (colours["zmax"] - colours["zmin"])
    places = [place for place, _colour in colours["colorscale"]]
    channels = zip(*(bytes.fromhex(colour[1:]) for _place, colour in colours["colorscale"]), strict=True)
    return "#" + bytes(round(np.interp(share, places, channel)) for channel in channels).hex()


def cell_edges(centres: Sequence[float]) -> list[float]:
    """Of a heat map's cells, one more than there are cells."""
    if len(centres) < 2:
        return [centres[0] - 1, centres[0] + 1]
    inner = [(a + b) / 2 for a, b in pairwise(centres)]
    return [2 * centres[0] - inner[0], *inner, 2 * centres[-1] - inner[-1]]


def crossings(x: Sequence[float], y: Sequence[float], z: Grid, level: float) -> list[tuple[Place, Place]]:
    """The pieces of the line on which `z` equals `level`, by marching squares. It stops at gaps."""
    pieces: list[tuple[Place, Place]] = []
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
        pieces += [(start, end) for start, end in zip(cuts[::2], cuts[1::2], strict=True) if start != end]
    return pieces


def tag(place: Place, text: str, **more: Any) -> dict[str, Any]:
    """A label that reads on any colour of a map, in a light page or a dark one."""
    look = {"showarrow": False, "bgcolor": "rgba(255,255,255,0.85)", "font": {"color": INK}}
    return {"x": place[0], "y": place[1], "text": plain(text), **look, **more}


def contours(
    x: Sequence[float], y: Sequence[float], z: Grid, levels: Iterable[float], name: Callable[[float], str],
    width: float = 1, taken: Sequence[Place] = (),
) -> tuple[list[Trace], list[dict[str, Any]]]:  # fmt: skip
    """A line and a label for each level that occurs. Labels keep away from each other and from `taken`."""
    traces, labels, taken = [], [], list(taken)

    def room(place: Place) -> float:
        across, up = (place[0] - x[0]) / (x[-1] - x[0]), (place[1] - y[0]) / (y[-1] - y[0])
        to_labels = (np.hypot((place[0] - a) / (x[-1] - x[0]), (place[1] - b) / (y[-1] - y[0])) for a, b in taken)
        return float(min(2 * across, 2 - 2 * across, 4 * up, 4 - 4 * up, *to_labels))

    for level in levels:
        if not (pieces := crossings(x, y, z, level)):
            continue
        across, up = ([value for a, b in pieces for value in (a[side], b[side], None)] for side in (0, 1))
        traces.append(
            {"type": "scatter", "mode": "lines", "name": plain(name(level)), "x": across, "y": up,
             "line": {"color": INK, "width": width}, "showlegend": False, "hoverinfo": "skip"}
        )  # fmt: skip
        taken.append(max((((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in pieces), key=room))
        labels.append(tag(taken[-1], name(level)))
    return traces, labels
