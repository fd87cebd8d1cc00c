"""Places labels beside a chart's lines and marks, clear of the lines and of each other.

Each label tries a few places around its point, or along its line, and takes the one that covers least. A label that has
to stand further off gets a leader line. The result is in the axes' units, so every painter puts it in the same place.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pvcore.basics.series import Array
from pvdash.charts.base import GREY, escaped

# The smallest plot areas that are drawn, in pixels. A label that is clear in one of these is clear in a larger one.
WIDE, NARROW = (430, 280), (290, 200)
_FONT_SIZE, _STRONG_FONT_SIZE = 12, 14  # pixels
_CHAR_WIDTH = 0.5  # a character's mean width, as a share of the font size
_GAP = 4  # pixels between a label and its point, or its leader line's end
_SAMPLES = np.linspace(0, 1, 6)  # where along a label's width it is checked against the lines
_CORNERS = [(-1, 1), (1, -1), (1, 1), (-1, -1)]  # right (1) or left, and above (1) or below; a rising line clears two
_PLACES = np.array([(*corner, far) for far in (0, 16, 32, 52) for corner in _CORNERS])  # far: a leader's pixels up
_SLANT = 0.3  # a leader line's width over its height
_LEADER = {"type": "line", "layer": "below", "line": {"color": GREY, "width": 1}}
# What counts against a place: each pixel outside the plot or along a leader, and each thing that it covers or crosses.
_COSTS = {"outside": 5, "leader": 0.05, "label": 40, "line": 10, "crossing": 4, "later point": 0.1}


class Label(NamedTuple):
    """A text for one point, or for a line, with several of its points to choose from and the best first."""

    text: str
    x: ArrayLike
    y: ArrayLike
    is_strong: bool = False  # larger and bold


def place(
    labels: Sequence[Label], lines: Sequence[tuple[Array, Array]], layout: dict[str, Any], size: tuple[int, int]
) -> dict[str, Any]:
    """Return a layout's annotations and leader lines for these labels. Earlier ones get the better places.

    They keep clear of `lines`, each with its x and y values. `layout` has the axes' ranges.
    """
    origin, end = np.array([layout["xaxis"]["range"], layout["yaxis"]["range"]]).T
    per_unit = size / (end - origin)  # pixels
    columns = origin[0] + np.arange(size[0] + 1) / per_unit[0]
    heights = (np.array([np.interp(columns, x, y) for x, y in lines]) - origin[1]) * per_unit[1]
    taken = np.empty((0, 2, 2))  # the lower left and upper right corners of the placed labels and their leaders
    annotations, leaders = [], []
    for label in labels:
        font_size = _STRONG_FONT_SIZE if label.is_strong else _FONT_SIZE
        points = np.column_stack([label.x, label.y])
        choice, places = np.arange(len(points)).repeat(len(_PLACES)), np.tile(_PLACES, (len(points), 1))
        corners, far = places[:, :2], places[:, 2]
        starts = ((points - origin) * per_unit)[choice]
        ends = starts + corners * far[:, None] * (_SLANT, 1)
        near = ends + _GAP * corners
        boxes = _between(near, near + corners * (_CHAR_WIDTH * font_size * len(label.text), 1.25 * font_size))
        strokes = _between(starts, ends)
        cost = _clutter(boxes, strokes, heights, taken, size) + _COSTS["leader"] * far + _COSTS["later point"] * choice
        best = int(cost.argmin())
        taken = np.concatenate([taken, [boxes[best], strokes[best]]])
        x, y = (ends[best] / per_unit + origin).round(4).tolist()
        annotations.append(_annotation(label, x, y, *corners[best].tolist()))
        if far[best]:
            from_x, from_y = points[choice[best]].round(4).tolist()
            leaders.append({"x0": from_x, "y0": from_y, "x1": x, "y1": y} | _LEADER)
    return {"annotations": annotations, "shapes": leaders}


def at_line_ends(names: Sequence[str], ends: Sequence[tuple[float, float]], y_range: Sequence[float]) -> list[dict]:
    """Return annotations to the right of lines' ends, moved apart where the lines end close together."""
    bottom, top = y_range
    row = 1.3 * _FONT_SIZE * (top - bottom) / WIDE[1]  # in the axis's units
    annotations, ceiling = [], top - row / 2
    for rank, (name, (x, y)) in enumerate(sorted(zip(names, ends, strict=True), key=lambda each: -each[1][1]), 1):
        lowest = bottom + (len(names) - rank + 0.5) * row  # leaves room for the labels below it
        y = max(min(y, ceiling), lowest)
        annotations.append(_annotation(Label(name, x, y), float(x), float(y), 1, 0))
        ceiling = y - row
    return annotations


def _between(corners: Array, opposite: Array) -> Array:
    """Return each rectangle's lower left and upper right corner."""
    return np.stack([np.minimum(corners, opposite), np.maximum(corners, opposite)], axis=1)


def _clutter(boxes: Array, strokes: Array, heights: Array, taken: Array, size: tuple[int, int]) -> Array:
    """Return the cost of what each box and its leader cover. `heights` has each line's y in each pixel column."""
    (left, bottom), (right, top) = boxes.transpose(1, 2, 0)

    def lines_at(x: Array) -> Array:
        return heights[:, np.minimum(np.maximum(x, 0), size[0]).astype(int)]

    def overlaps(these: Array) -> Array:
        return np.asarray(((taken[:, 1] > these[:, :1]) & (taken[:, 0] < these[:, 1:])).all(axis=2).sum(axis=1))

    under_box = lines_at(left + (right - left) * _SAMPLES[:, None])  # by [line, sample, box]
    covered = (under_box.max(axis=1) > bottom - 2) & (under_box.min(axis=1) < top + 2)
    under_leader = lines_at(strokes[:, :, 0].mean(axis=1))
    crossed = (under_leader > strokes[:, 0, 1] + 4) & (under_leader < strokes[:, 1, 1] - 4)
    outside = (np.maximum(-boxes[:, 0], 0) + np.maximum(boxes[:, 1] - size, 0)).sum(axis=1)
    cost = _COSTS["outside"] * outside + _COSTS["label"] * (overlaps(boxes) + overlaps(strokes))
    return np.asarray(cost + _COSTS["line"] * covered.sum(axis=0) + _COSTS["crossing"] * crossed.sum(axis=0))


def _annotation(label: Label, x: float, y: float, right: int, up: int) -> dict[str, Any]:
    font = {"size": _STRONG_FONT_SIZE, "weight": 700} if label.is_strong else {"size": _FONT_SIZE}
    return {
        "x": x,
        "y": y,
        "text": escaped(label.text),
        "showarrow": False,
        "xanchor": "left" if right > 0 else "right",
        "yanchor": {1: "bottom", 0: "middle", -1: "top"}[up],
        "xshift": _GAP * right,
        "yshift": _GAP * up,
        "borderpad": 0,
        "font": font,
    }
