"""Labels a chart directly: its marks, clear of the lines and of each other, and its lines, at their ends.

A mark's label tries a few places around its point, and takes the one that covers least. One that has to stand further
off gets a leader line. The results are in the axes' units, so every painter puts a label in the same place.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pvcore.basics.series import Array
from pvdash.charts.base import GREY, escaped

# The smallest plot area that is drawn, in pixels. A label that is clear in this one is clear in a larger one.
LEAST_WIDTH, LEAST_HEIGHT = 295, 230
_FONT_SIZE, _STRONG_FONT_SIZE = 13, 15  # pixels
_ROW = 1.3 * _FONT_SIZE
_DOT = 11  # pixels that the coloured dot takes, before a line's name
_CHAR_WIDTH = 0.5  # a character's mean width, as a share of the font size
_GAP = 4  # pixels between a label and its point, or its leader line's end
_SAMPLES = np.linspace(0, 1, 6)  # where along a label's width it is checked against the lines
_CORNERS = [(1, -1), (-1, 1), (1, 1), (-1, -1)]  # right (1) or left, and above (1) or below; a rising line clears two
_PLACES = np.array([(*corner, far) for far in (0, 16, 32, 52, 76) for corner in _CORNERS])  # far: a leader's pixels up
_SLANT = 0.3  # a leader line's width over its height
_LEADER = {"type": "line", "layer": "below", "line": {"color": GREY, "width": 1}}
# What counts against a place: each pixel outside the plot or along a leader, and each thing that it covers or crosses.
_COSTS = {"outside": 5, "leader": 0.05, "label": 40, "line": 10, "crossing": 4, "strong above": 8}
_MOST_CLUTTER = 2 * _COSTS["line"]  # a label with no better place is left out, unless it is a strong one


class Label(NamedTuple):
    rows: Sequence[str]
    x: float
    y: float
    is_strong: bool = False  # larger and bold, and under its point if it can be


class LineEnd(NamedTuple):
    rows: Sequence[str]  # its name, and perhaps more under that
    y: float
    colour: str


def place(labels: Sequence[Label], lines: Sequence[tuple[Array, Array]], layout: dict[str, Any]) -> dict[str, Any]:
    """Return a layout's annotations and leader lines for these labels. Earlier ones get the better places.

    They keep clear of `lines`, each with its x and y values. `layout` has the axes' ranges.
    """
    if not labels:
        return {}
    origin, end = np.array([layout["xaxis"]["range"], layout["yaxis"]["range"]]).T
    per_unit = (LEAST_WIDTH, LEAST_HEIGHT) / (end - origin)  # pixels
    columns = origin[0] + np.arange(LEAST_WIDTH + 1) / per_unit[0]
    heights = (np.array([np.interp(columns, x, y) for x, y in lines]) - origin[1]) * per_unit[1]
    corners, far = _PLACES[:, :2], _PLACES[:, 2]
    fonts = [{"size": _STRONG_FONT_SIZE, "weight": 700} if each.is_strong else {"size": _FONT_SIZE} for each in labels]
    sizes = np.array([(_CHAR_WIDTH * max(map(len, each.rows)), 1.25 * len(each.rows)) for each in labels])
    sizes *= [[font["size"]] for font in fonts]
    # From here on, arrays are by [label, place], and in pixels.
    starts = ((np.array([(each.x, each.y) for each in labels]) - origin) * per_unit)[:, None]
    ends = starts + corners * far[:, None] * (_SLANT, 1)
    near = ends + _GAP * corners
    shapes = np.stack([_between(near, near + corners * sizes[:, None]), _between(starts, ends)], axis=2)
    costs = _clutter(shapes[:, :, 0], shapes[:, :, 1], heights) + _COSTS["leader"] * far
    costs += _COSTS["strong above"] * np.outer([each.is_strong for each in labels], corners[:, 1] > 0)

    annotations, leaders = [], []
    for index, (label, font) in enumerate(zip(labels, fonts, strict=True)):
        best = int(costs[index].argmin())
        if costs[index, best] >= _MOST_CLUTTER and not label.is_strong:
            continue
        for low, high in shapes[index, best]:  # its box and its leader are now in the others' way
            touches = ((shapes[..., 0, :] < high) & (shapes[..., 1, :] > low)).all(axis=-1)
            costs += _COSTS["label"] * touches.sum(axis=-1)
        (x, y), (right, up) = (ends[index, best] / per_unit + origin).round(4).tolist(), corners[best].tolist()
        anchors = {"xanchor": "left" if right > 0 else "right", "yanchor": "bottom" if up > 0 else "top"}
        for row, text in enumerate(label.rows[::-up]):  # from the point outwards
            shift = (_GAP + 1.25 * font["size"] * row) * up
            annotations.append(annotation(escaped(text), x, y, _GAP * right, shift, font) | anchors)
        if far[best]:
            leaders.append({"x0": float(label.x), "y0": float(label.y), "x1": x, "y1": y} | _LEADER)
    return {"annotations": annotations, "shapes": leaders}


def at_line_ends(ends: Sequence[LineEnd], x: float, y_range: Sequence[float]) -> tuple[list[dict[str, Any]], int]:
    """Return annotations that name lines which end at `x`, and the width of the margin that they need.

    Labels that would touch are stacked around their mean height, in the order of their lines.
    """
    bottom, top = y_range
    per_pixel = (top - bottom) / LEAST_HEIGHT

    def extent(stack: list[LineEnd]) -> tuple[float, float]:
        half = _height(stack) / 2 * per_pixel
        middle = min(max(sum(end.y for end in stack) / len(stack), bottom + half), top - half)
        return middle - half, middle + half

    stacks: list[list[LineEnd]] = []
    for end in sorted(ends, key=lambda end: -end.y):
        stacks.append([end])
        while len(stacks) > 1 and extent(stacks[-1])[1] > extent(stacks[-2])[0]:
            stacks[-2:] = [stacks[-2] + stacks[-1]]
    annotations = []
    for stack in stacks:
        y = sum(extent(stack)) / 2
        for index, end in enumerate(stack):
            up = (_height(stack) - _ROW) / 2 - _height(stack[:index])
            annotations.append(annotation("•", x, y, _GAP, up, {"size": 22, "color": end.colour}))
            for row, text in enumerate(end.rows):
                font = {"size": _FONT_SIZE, "weight": 700 if row else 400}
                annotations.append(annotation(escaped(text), x, y, _GAP + _DOT, up - _ROW * row, font))
    longest = max(len(text) for end in ends for text in end.rows)
    return annotations, round(_GAP + _DOT + _CHAR_WIDTH * _FONT_SIZE * longest)


def annotation(text: str, x: float, y: float, right: float, up: float, font: dict[str, Any]) -> dict[str, Any]:
    """Return a text that begins `right` and `up` pixels from a point."""
    place = {"x": float(x), "y": float(y), "xshift": right, "yshift": up, "xanchor": "left", "yanchor": "middle"}
    return place | {"text": text, "font": font, "showarrow": False, "borderpad": 0}


def _height(stack: Sequence[LineEnd]) -> float:
    return sum(_ROW * len(end.rows) + 2 for end in stack)


def _between(corners: Array, opposite: Array) -> Array:
    """Return each rectangle's lower left and upper right corner."""
    return np.stack([np.minimum(corners, opposite), np.maximum(corners, opposite)], axis=-2)


def _clutter(boxes: Array, strokes: Array, heights: Array) -> Array:
    """Return the cost of the lines that each box and its leader cover. `heights` is by [line, pixel column]."""
    (left, bottom), (right, top) = np.moveaxis(boxes, (-2, -1), (0, 1))

    def lines_at(x: Array) -> Array:
        return heights[:, np.clip(x, 0, LEAST_WIDTH).astype(int)]

    under_box = lines_at(left + (right - left) * _SAMPLES[:, None, None])  # by [line, sample, label, place]
    covered = (under_box.max(axis=1) > bottom - 2) & (under_box.min(axis=1) < top + 2)
    under_leader = lines_at(strokes[..., 0].mean(axis=-1))
    crossed = (under_leader > strokes[..., 0, 1] + 4) & (under_leader < strokes[..., 1, 1] - 4)
    outside = np.maximum([-left, -bottom, right - LEAST_WIDTH, top - LEAST_HEIGHT], 0).sum(axis=0)
    lines = _COSTS["line"] * covered.sum(axis=0) + _COSTS["crossing"] * crossed.sum(axis=0)
    return np.asarray(_COSTS["outside"] * outside + lines)
