"""`pvcore sweep`."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from pvcore import InputError
from pvcore.analysis import sweep as analysis
from pvcore.analysis.sweep import Axis, Point, Sweep
from pvcore.messages import Message, quoted
from pvcore.scenario import UNSET
from pvdash.charts.sweep import require_drawable, sweep_chart
from pvdash.charts.sweep_words import QUANTITIES
from pvdash.cli.common import (
    Commands,
    add_scenario_arguments,
    command,
    print_json,
    print_rows,
    progress_bar,
    scenario_from,
    write,
)
from pvdash.words import formats
from pvdash.words.i18n import LANGUAGES, speaking


def register(commands: Commands) -> None:
    parser = add_scenario_arguments(command(commands, "sweep", sweep))
    parser.add_argument("--x", required=True, metavar="KEY=FROM:TO:COUNT", help="the setting along the horizontal axis")
    parser.add_argument("--by", metavar="KEY=A,B,C", help="a line for each value; KEY=FROM:TO:COUNT makes a map")
    parser.add_argument(
        "--y", choices=QUANTITIES, default="npv", metavar="FIELD", help=f"npv by default: {', '.join(QUANTITIES)}"
    )
    parser.add_argument("-o", "--output", type=Path, metavar="OUT.svg|OUT.png|OUT.csv")
    parser.add_argument("--title", default="", metavar="TEXT", help="of the picture, in place of its finding")
    parser.add_argument("--language", choices=LANGUAGES, default="en", help="of the picture")


def sweep(options: argparse.Namespace) -> None:
    """Work out a figure over the range of one setting, or of two."""
    x, by = Axis.parse(options.x), None if options.by is None else Axis.parse(options.by)
    kind = options.output and options.output.suffix.lower()
    if kind not in (None, ".svg", ".png", ".csv"):
        raise InputError(Message("The name {name} must end in .svg, .png or .csv.", name=quoted(options.output.name)))
    if kind in (".svg", ".png"):
        require_drawable(by, options.y)

    found = analysis.sweep(scenario_from(options), x, by, [options.y], progress_bar)
    rows = [_row(point, options.y) for point in found.points]
    if kind == ".csv":
        write(options.output, formats.to_csv(pd.DataFrame(rows)))
    elif kind:
        write(options.output, _picture(found, options))
    if options.json:
        print_json(rows)
    elif not kind:
        print_rows([[*found.keys, options.y, ""], *(_cells(found, point, options.y) for point in found.points)])
    else:
        for problem in dict.fromkeys(point.problem for point in found.points if point.problem):
            print(f"Note: some points cannot run. {problem}", file=sys.stderr)


def _remark(point: Point) -> str:
    if point.reached is not None:
        return f"Out of reach: this is the figure for a self-consumption of {point.reached:.4f}."
    return point.problem or ""


def _row(point: Point, figure: str) -> dict[str, Any]:
    remark = _remark(point)
    return {"x": point.x, "by": point.by, "y": point.figures[figure]} | ({"note": remark} if remark else {})


def _cells(found: Sweep, point: Point, figure: str) -> list[str]:
    by = [UNSET if point.by is None else str(point.by).removesuffix(".0")] if found.by else []
    value = point.figures[figure]
    blank = value is None and not point.has_offer
    text = formats.NO_VALUE if blank else QUANTITIES[figure].text(value, found.scenario.finance.currency)
    return [f"{point.x:.10g}", *by, text, _remark(point)]


def _picture(found: Sweep, options: argparse.Namespace) -> bytes:
    from pvdash.charts import slide  # typst would slow a sweep that needs no picture

    with speaking(options.language):
        chart = sweep_chart(found, options.y)
        draw = slide.png if options.output.suffix.lower() == ".png" else slide.svg
        return draw(replace(chart, title=options.title.strip() or chart.title))
