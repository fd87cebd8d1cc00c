"""Charts a parameter sweep: one output of the model (`figure`), such as the NPV, against one or two settings.

`x` is the first setting and `by` the optional second. A few values of `by` give one line each. A range gives a heat map
with contours and a break-even line. The Explore page and `pvcore sweep` call `sweep_chart`.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from pvadvice.sweeps.axis import Axis, Value, is_numeric
from pvadvice.sweeps.flat_lines import FlatLine
from pvadvice.sweeps.sweep import PART_GAINS, SELF_CONSUMPTION_KEY, Point, Sweep, break_even_points
from pvcore.basics.messages import InputError, Message
from pvcore.scenario import settings
from pvdash.charts import scales
from pvdash.charts import sweep_words as words
from pvdash.charts.base import (
    COLOURS,
    GREY,
    RED,
    SERIES,
    YELLOW,
    Chart,
    ChartInputs,
    Trace,
    axis,
    colour_bar,
    line,
    points,
    value_axis,
)
from pvdash.charts.sweep_words import QUANTITIES, SweepLine
from pvdash.words import formats
from pvdash.words.i18n import _

_COLOURS = (*SERIES, RED, GREY, YELLOW)
_DASHES = ("solid", "dash", "dot")  # so that lines differ in print too
MAX_LINES = len(_COLOURS)
# The room for a label, as shares of the plot on a phone: the width of one character, and the height of one row.
_CHARACTER_WIDTH, _ROW_HEIGHT = 0.028, 0.09


class _Crossing(NamedTuple):
    """The place where a line breaks even, in the units of the horizontal axis."""

    x: float
    label: str
    colour: str


def is_map(by: Axis | None) -> bool:
    """Return whether the second axis needs a heat map: it is a numeric range, or has more numbers than lines fit."""
    if by is None or not is_numeric(by.key) or None in by.values:
        return False
    return by.is_range or len(by.values) > MAX_LINES


def require_drawable(by: Axis | None, figure: str) -> None:
    """Raise InputError if the figure is unknown, or if the chart would have too many lines."""
    if figure not in QUANTITIES:
        raise InputError(Message("There is no such figure. Choose one of: {options}.", options=", ".join(QUANTITIES)))
    if by and not is_map(by) and len(by.values) > MAX_LINES:
        raise InputError(Message("A chart has room for {most} lines. Give fewer values.", most=MAX_LINES))


def sweep_chart(sweep: Sweep, figure: str, flat: FlatLine | None = None) -> Chart:
    """Chart a sweep as lines or as a heat map. `figure` is a key of `QUANTITIES`.

    `flat` comes from `why_flat`, and explains why the figure does not change. A page shows that reason above the chart,
    so it goes in the basis, for an exported image.
    """
    require_drawable(sweep.by, figure)
    chart = _map_chart(sweep, sweep.by, figure) if sweep.by and is_map(sweep.by) else _lines_chart(sweep, figure)
    file_name = f"{figure}-by-{'-and-'.join(sweep.keys)}".replace(".", "-")
    if flat:
        title = words.flat_title(flat.key, figure) if flat.key else chart.title
        chart = replace(chart, title=title, basis=f"{_(flat.reason)} {chart.basis}")
    return replace(chart, file=file_name, subject=subject_of(sweep), query=sweep_query(sweep.x, sweep.by, figure))


def sweep_query(x: Axis, by: Axis | None, figure: str) -> dict[str, str]:
    """Return the axes as the Explore page's URL parameters, which are also the flags of `pvcore sweep`."""
    return {"x": str(x), "y": figure} | ({"by": str(by)} if by else {})


def subject_of(sweep: Sweep) -> ChartInputs:
    """Return the scenario, the varied settings and the prices that an exported image's caption needs."""
    feasible = [point for point in sweep.points if point.price is not None]
    varied = dict(zip(sweep.keys, (feasible[-1].x, feasible[-1].by), strict=False))
    return ChartInputs({"": sweep.scenario}, varied, [point.price or 0 for point in feasible])


def _in_axis_units(key: str, value: Any) -> float:
    """Convert a setting's value for plotting: a share becomes a percentage."""
    return float(round(100 * value, 8) if settings()[key].unit.startswith("%") else value)


def _setting_axis(key: str, currency: str, ends: Sequence[float]) -> dict[str, Any]:
    number = ",~f" if settings()[key].unit else "~f"  # a calendar year has no thousands separator
    title = words.setting_title(key, currency)
    return axis(title, range=[ends[0], ends[-1]], tickformat=number, hoverformat=",.4~r", zeroline=False)


def _table(sweep: Sweep, figure: str) -> pd.DataFrame:
    """Return the plotted data, in the units of the axes."""
    currency, quantity = sweep.scenario.finance.currency, QUANTITIES[figure]

    def cell(key: str, value: Value) -> float | str:
        if is_numeric(key) and value is not None:
            return _in_axis_units(key, value)
        if key.endswith(".scheme") and isinstance(value, str):
            return words.scheme_name(sweep, value)
        return formats.value_text(key, value, currency)

    rows = []
    for each in _lines(sweep):
        by_x = {x: quantity.displayed(y) for x, y in each.values_by_x(figure).items()}
        rows += [[*map(cell, sweep.keys, (x, each.value)), by_x.get(x)] for x, _point in each.points]
    titles = [words.setting_title(key, currency) for key in sweep.keys]
    return pd.DataFrame(rows, columns=[*titles, quantity.title(currency)])


def _if_drawable(point: Point) -> Point | None:
    """Return the point, or None if it could not run or its self-consumption is out of the home's reach."""
    # `reached` is set only if the requested share is out of reach. It is the share that was simulated instead.
    return None if point.problem or point.reached is not None else point


def _lines(sweep: Sweep) -> list[SweepLine]:
    """Split a sweep into one line for each value of its second setting.

    In a line chart against self-consumption, a line ends exactly at the lowest and highest share that the home can
    reach.
    """
    is_self_consumption = sweep.x.key == SELF_CONSUMPTION_KEY
    lines, ends_at_limits = [], is_self_consumption and not is_map(sweep.by)
    for value, row in sweep.lines.items():
        points_by_x = {point.x: _if_drawable(point) for point in row if point.reached is None or not ends_at_limits}
        if ends_at_limits:
            limits = {round(point.reached, 4): point for point in row if point.reached is not None}
            points_by_x |= {x: point for x, point in limits.items() if row[0].x <= x <= row[-1].x}
        name = words.line_name(sweep, sweep.by.key, value) if sweep.by else ""
        lines.append(SweepLine(name, value, sorted(points_by_x.items(), key=lambda place: place[0])))
    return lines


def _line_colours(values: Sequence[Value]) -> Sequence[str]:
    """Return the lines' colours. Settlement schemes keep their usual colours, if no two lines would share one."""
    own = [COLOURS[value] for value in values if isinstance(value, str) and value in COLOURS]
    return own if len(set(own)) == len(values) else _COLOURS


def _crossing_labels(
    crossings: Sequence[_Crossing], x_range: Sequence[float], y_range: Sequence[float]
) -> list[dict[str, Any]]:
    """Put each label in the nearest row above or below zero in which it covers no other. Omit it if there is none."""
    x_span, row_height = x_range[1] - x_range[0], _ROW_HEIGHT * (y_range[1] - y_range[0])
    rows = [side * count * row_height for count in range(1, round(1 / _ROW_HEIGHT)) for side in (1, -1)]
    free_from = {y: x_range[0] for y in rows if y_range[0] <= y - row_height / 2 and y + row_height / 2 <= y_range[1]}
    labels = []
    for crossing in sorted(crossings):
        width = _CHARACTER_WIDTH * (len(crossing.label) + 1) * x_span
        left = min(max(crossing.x - width / 2, x_range[0]), x_range[1] - width)
        if (y := next((y for y, start in free_from.items() if start <= left), None)) is not None:
            free_from[y] = left + width
            border = {"bordercolor": crossing.colour, "borderwidth": 2, "borderpad": 0}
            labels.append(scales.tag((left + width / 2, y), crossing.label, **border))
    return labels


def _lines_chart(sweep: Sweep, figure: str) -> Chart:
    """Draw the sweep as lines, with a labelled dot wherever one breaks even.

    Cases that never pay back are triangles in a row above the lines, labelled "never".
    """
    quantity, currency, lines = QUANTITIES[figure], sweep.scenario.finance.currency, _lines(sweep)
    to_axis_units = partial(_in_axis_units, sweep.x.key)
    heights = [quantity.displayed(y) for each in lines for y in each.values_by_x(figure).values()] or [0]
    low, high = min(*heights, 0), max(*heights, 0)
    step = scales.round_step((high - low) / 5 or 1)
    y_range = [low - 0.3 * step * (low < 0), high + 0.3 * step]
    y_axis = value_axis(quantity.title(currency), hoverformat=f",.{quantity.digits}f", range=y_range)

    traces, dots, marks, never_level = [], [], [], (high // step + 2) * step
    crossings: list[_Crossing] = []
    for index, (each, colour) in enumerate(zip(lines, _line_colours([each.value for each in lines]), strict=False)):
        by_x = each.values_by_x(figure)
        trace = line(each.name, [], [], colour, 3, _DASHES[index % 3], legendgroup=each.name, showlegend=bool(sweep.by))
        trace["x"] = [to_axis_units(x) for x, _point in each.points]
        trace["y"] = [quantity.displayed(by_x[x]) if x in by_x else None for x, _point in each.points]
        traces.append(trace | {"mode": "lines+markers", "marker": {"color": colour, "size": 5}})
        if zeros := break_even_points(each.points, figure):
            places = list(map(to_axis_units, zeros))
            quiet: dict[str, Any] = {"showlegend": False, "legendgroup": each.name, "hoverinfo": "skip"}
            dots.append(points("", places, [0] * len(places), colour, **quiet))
            crossings += [_Crossing(to_axis_units(x), words.crossing_label(sweep, x), colour) for x in zeros]
        # `has_offer` is false where nothing is bought or changed, and so there is nothing to pay back.
        never_paid_back = [to_axis_units(x) for x, point in each.points if point and point.has_offer and x not in by_x]
        if never_paid_back and quantity.unit == "years":
            level = never_level + step * 0.6 * ((index + 0.5) / len(lines) - 0.5)  # a separate row for each line
            style: dict[str, Any] = {"showlegend": False, "legendgroup": each.name, "hovertemplate": _("never")}
            marks.append(
                points(each.name, never_paid_back, [level] * len(never_paid_back), colour, "triangle-up", **style)
            )
    notes, basis = words.note_and_basis(sweep, figure)
    if dots:
        notes.insert(0, _("A large dot marks where the gain is zero."))
    if marks:
        ticks = scales.round_values(0, never_level - step, round(never_level / step) - 1)
        labels = [*map(formats.short_number, ticks), _("never")]
        y_axis |= {"range": [0, never_level + 0.5 * step], "tickvals": [*ticks, never_level], "ticktext": labels}
        notes.insert(0, _("“Never” means not within the period."))

    x_values = [to_axis_units(x) for each in lines for x, _point in each.points]
    if len(set(x_values)) < 2:
        x_values = list(map(to_axis_units, sweep.x.values))
    margin = 0.02 * (max(x_values) - min(x_values))
    x_range = [min(x_values) - margin, max(x_values) + margin]
    layout = {
        "xaxis": _setting_axis(sweep.x.key, currency, x_range),
        "yaxis": y_axis,
        "annotations": _crossing_labels(crossings, x_range, y_range),
        "showlegend": bool(sweep.by),
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
    }
    title, table = words.lines_title(sweep, lines, figure), partial(_table, sweep, figure)
    return Chart("sweep", title, " ".join(notes), traces + dots + marks, layout, table, basis=basis)


def _map_chart(sweep: Sweep, by: Axis, figure: str) -> Chart:
    """Draw the sweep as a heat map with contours. A thick contour shows where the gain (NPV) is zero."""
    quantity, currency, rows = QUANTITIES[figure], sweep.scenario.finance.currency, sweep.lines
    cells = [[_if_drawable(point) for point in rows[value]] for value in sorted(by.values)]
    x, y = ([_in_axis_units(each.key, value) for value in sorted(each.values)] for each in (sweep.x, by))

    def grid(name: str) -> list[list[float | None]]:
        values = [[point.figures[name] if point else None for point in row] for row in cells]
        return [[None if value is None else QUANTITIES[name].displayed(value) for value in row] for row in values]

    # The break-even line is the zero of `gain`: the figure itself if that is an NPV, and else the offer's NPV.
    gain, z = figure if figure in ("social_npv", *PART_GAINS) else "npv", grid(figure)
    z_values = [value for row in z for value in row if value is not None] or [0]
    heat_map: Trace = {
        "type": "heatmap",
        "x": x,
        "y": y,
        "z": z,
        "hoverongaps": False,
        "hovertemplate": f"%{{x}}; %{{y}}: %{{z:,.{quantity.digits}f}}<extra></extra>",
        "colorbar": colour_bar(quantity.title(currency)),
        **scales.scale(min(z_values), max(z_values), quantity.lower_is_better),
    }
    break_even, break_even_label = scales.contours(x, y, grid(gain), [0], lambda _level: _("Break-even"), 3.5)
    levels = [level for level in scales.round_values(min(z_values), max(z_values), 8) if level or figure != gain]
    taken = [(label["x"], label["y"]) for label in break_even_label]
    lines, labels = scales.contours(x, y, z, levels, formats.short_number, taken=taken)
    layout = {
        "xaxis": _setting_axis(sweep.x.key, currency, scales.cell_edges(x)),
        "yaxis": _setting_axis(by.key, currency, scales.cell_edges(y)) | {"showgrid": False},
        "annotations": labels + break_even_label,
    }
    drawn = [point for row in cells for point in row if point]
    notes = [_("On the thick line, “{figure}” is zero.", figure=_(QUANTITIES[gain].label))] if break_even else []
    if quantity.unit == "years" and any(point.has_offer and point.figures[figure] is None for point in drawn):
        notes.append(_("Cases that never pay back within the period are blank."))
    cautions, basis = words.note_and_basis(sweep, figure)
    title, note = words.map_title(sweep, drawn, figure, gain), " ".join([*notes, *cautions])
    return Chart(
        "sweep", title, note, [heat_map, *lines, *break_even], layout, partial(_table, sweep, figure), 440, basis
    )
