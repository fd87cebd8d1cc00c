"""Places labels beside a chart's lines and marks, clear of the lines and of each other.

Each label tries a few places around its point, nearest first, and takes the one that covers least. A label that has to
stand further off gets a leader line. The result is in the axes' units, so every painter puts it in the same place.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pvcore.basics.series import Array
from pvdash.charts.base import GREY, escaped

# The smallest plot areas that are drawn, in pixels. A label that is clear in one of these is clear in a larger one.
WIDE, NARROW = (430, 250), (280, 190)
_FONT_SIZE, _STRONG_FONT_SIZE = 12, 14  # pixels
_CHAR_WIDTH = 0.52  # a character's mean width, as a share of the font size
_GAP = 5  # pixels between a label and its point, or its leader line's end
_SAMPLES = 60  # points along a line that labels keep clear of
# Each place to try: right (1) or left (-1), above (1) or below (-1), and the leader line's height in pixels.
_CORNERS = [(-1, 1), (1, -1), (1, 1), (-1, -1)]  # the first two are clear of a rising line
_PLACES = np.array([(*corner, far) for far in (0, 20, 42, 66) for corner in _CORNERS])
_LEADER = {"type": "line", "layer": "below", "line": {"color": GREY, "width": 1}}
_SLANT = 0.3  # a leader line's width over its height


class Label(NamedTuple):
    text: str
    x: float
    y: float
    is_strong: bool = False  # larger and bold


def place(
    labels: Sequence[Label], lines: Sequence[tuple[Array, Array]], layout: dict[str, Any], size: tuple[int, int]
) -> dict[str, Any]:
    """Return a layout's annotations and leader lines for these labels, of which the most important comes first.

    They keep clear of `lines`, each with its x and y values. `layout` has the axes' ranges.
    """
    origin, end = np.array([layout["xaxis"]["range"], layout["yaxis"]["range"]]).T
    per_unit = size / (end - origin)  # pixels
    along = np.linspace(origin[0], end[0], _SAMPLES)
    on_lines = np.concatenate([np.array([along, np.interp(along, x, y)]).T for x, y in lines])
    occupied = (on_lines - origin) * per_unit
    taken = np.empty((0, 2, 2))  # the placed labels' lower left and upper right corners
    annotations: list[dict[str, Any]] = []
    leaders: list[dict[str, Any]] = []
    for label in labels:
        font_size = _STRONG_FONT_SIZE if label.is_strong else _FONT_SIZE
        ends = ((label.x, label.y) - origin) * per_unit + _PLACES[:, :2] * _PLACES[:, 2:] * (_SLANT, 1)
        boxes = _boxes(ends, (_CHAR_WIDTH * font_size * len(label.text), 1.3 * font_size))
        best = int(np.argmin(_clutter(boxes, occupied, taken, size) + _PLACES[:, 2] / 30))
        taken = np.concatenate([taken, boxes[best : best + 1]])
        (x, y), (right, up, far) = (ends[best] / per_unit + origin).round(4).tolist(), _PLACES[best].tolist()
        annotations.append(_annotation(label._replace(x=x, y=y), right, up, font_size))
        if far:
            leaders.append({"x0": float(label.x), "y0": float(label.y), "x1": x, "y1": y} | _LEADER)
    return {"annotations": annotations, "shapes": leaders}


def at_line_ends(labels: Sequence[Label], y_range: Sequence[float]) -> list[dict[str, Any]]:
    """Return annotations to the right of lines' ends, moved apart where the lines end close together."""
    bottom, top = y_range
    row = 1.3 * _FONT_SIZE * (top - bottom) / WIDE[1]  # in the axis's units
    annotations, ceiling = [], top - row / 2
    for rank, label in enumerate(sorted(labels, key=lambda label: -label.y), 1):
        lowest = bottom + (len(labels) - rank + 0.5) * row  # leaves room for the labels below it
        y = max(min(label.y, ceiling), lowest)
        annotations.append(_annotation(label._replace(y=y), 1, 0, _FONT_SIZE))
        ceiling = y - row
    return annotations


def _boxes(ends: Array, size: tuple[float, float]) -> Array:
    """Return the label's lower left and upper right corner in each place."""
    near = ends + _GAP * _PLACES[:, :2]
    far = near + size * _PLACES[:, :2]
    return np.stack([np.minimum(near, far), np.maximum(near, far)], axis=1)


def _clutter(boxes: Array, occupied: Array, taken: Array, size: tuple[int, int]) -> Array:
    """Score each box by what it covers. Leaving the plot is worst, then covering a label, then covering a line."""
    low, high = boxes[:, :1], boxes[:, 1:]
    x, y = occupied.T
    on_lines = ((x > low[..., 0]) & (x < high[..., 0]) & (y > low[..., 1]) & (y < high[..., 1])).sum(axis=1)
    on_labels = ((taken[:, 1] > low) & (taken[:, 0] < high)).all(axis=2).sum(axis=1)
    outside = (np.maximum(-low, 0) + np.maximum(high - size, 0)).sum(axis=(1, 2))  # pixels
    return np.asarray(on_lines + 40 * on_labels + 10 * outside)


def _annotation(label: Label, right: int, up: int, font_size: int) -> dict[str, Any]:
    return {
        "x": float(label.x),
        "y": float(label.y),
        "text": escaped(label.text),
        "showarrow": False,
        "xanchor": "left" if right > 0 else "right",
        "yanchor": {1: "bottom", 0: "middle", -1: "top"}[up],
        "xshift": _GAP * right,
        "yshift": _GAP * up,
        "borderpad": 0,
        "font": {"size": font_size, "weight": 700 if label.is_strong else 400},
    }
