"""`pvcore read`."""

import argparse
import shlex
from pathlib import Path
from typing import Any

from pvcore import InputError, simulate
from pvcore.io.attach import options_for
from pvcore.io.measured import with_meter, with_prices, with_weather
from pvcore.io.readers import Contents, Options, Unclear, Upload, load, read_files
from pvcore.io.readers.meters import FLOWS
from pvcore.io.readers.options import CHOICES, ROLES, UNITS
from pvcore.io.readers.questions import working_answers
from pvcore.messages import Message
from pvdash.cli.common import Commands, command, print_json, print_notes, print_rows, save, scenario_from

_HELP = {
    "unit": "of the values; for prices, kWh or MWh",
    "dates": "the order in 01/02/2024",
    "decimal": "the decimal mark in 1,234",
    "stamps": "which end of its interval a time marks",
    "values": "amounts for each interval, or a running total",
    "overlap": "of files that give one flow differently, add them or take the first",
}


def register(commands: Commands) -> None:
    parser = command(commands, "read", read)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--timezone", metavar="ZONE", help="the file's clock; else its operator's, else the scenario's")
    for name, choices in CHOICES.items():
        parser.add_argument(f"--{name}", choices=choices, type=_in_usual_case, help=_HELP[name])
    parser.add_argument("--time-column", metavar="NAME", help="the column of dates")
    parser.add_argument(
        "--column", action="append", default=[], type=_column, metavar="NAME=ROLE",
        help=f"use this column as one of: {', '.join(ROLES)}",
    )  # fmt: skip
    parser.add_argument("--save", type=Path, metavar="OUT.toml", help="write a scenario that holds the data")
    parser.add_argument("--scenario", type=Path, metavar="SCENARIO.toml", help="the scenario that --save starts from")
    parser.add_argument("--preset", metavar="NAME", help="the preset that --save starts from")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change one of its settings")


def _in_usual_case(text: str) -> str:
    return {unit.lower(): unit for unit in UNITS}.get(text.lower(), text.lower())


def _column(text: str) -> tuple[str, str]:
    name, _equals, role = text.rpartition("=")
    if not name or role not in ROLES:
        raise argparse.ArgumentTypeError(f"give NAME=ROLE, where ROLE is one of {', '.join(ROLES)}")
    return name, role


def read(arguments: argparse.Namespace) -> None:
    """Say what meter, weather or price files hold."""
    wanted = arguments.save or arguments.scenario or arguments.preset or arguments.set
    scenario = scenario_from(arguments) if wanted else None
    options = Options(
        **{name: getattr(arguments, name) for name in (*CHOICES, "timezone", "time_column")},
        columns=tuple(arguments.column),
    )
    options = options_for(scenario, options) if scenario else options
    uploads = load(arguments.files)
    try:
        found = read_files(uploads, options)
    except Unclear as question:
        raise InputError(_with_remedy(question, uploads, options)) from None
    summary = _summary(found)
    if scenario and arguments.save:
        scenario = with_weather(scenario, found.weather) if found.weather else scenario
        if found.meter:
            scenario = with_meter(scenario, found.meter)
            summary["estimated_share"] = scenario.measured.estimated_share
        if found.prices:
            scenario, summary["built_in_price_share"] = with_prices(scenario, found.prices)
        scenario = simulate(scenario).scenario
        save(arguments, scenario)
    if arguments.json:
        print_json(summary)
        return
    warnings, columns = summary.pop("warnings"), summary.pop("columns")
    print_rows((name, value) for name, value in summary.items() if value is not None)
    for name, role in columns.items():
        print(f"Column {name!r}: {role}")
    print_notes(warnings)


def _with_remedy(question: Unclear, uploads: list[Upload], options: Options) -> Message:
    """The question, and the flag that answers it with such values as were found to work."""
    answers, problem = list(working_answers(uploads, options, question)), question.message
    if question.option == "columns" and answers:
        flags = " ".join(f"--column {shlex.quote(f'{name}={role}')}" for name, role in answers[0])
        return Message(
            "{problem} Use --column NAME=ROLE for each column to read. So far that is: {flags}",
            problem=problem, flags=flags,
        )  # fmt: skip
    if question.option in ("columns", "time_column"):
        flag = "--column NAME=ROLE" if question.option == "columns" else "--time-column NAME"
    elif answers:
        flag = f"--{question.option} {'|'.join(answers)}"
    else:
        return Message("{problem} No option settles this, so correct the file.", problem=problem)
    return Message("{problem} Use {flag}.", problem=problem, flag=flag)


def _summary(found: Contents) -> dict[str, Any]:
    """The period and step are the meter's, else the prices', else the weather's."""
    meter, prices, weather = found.meter, found.prices, found.weather
    summary: dict[str, Any] = {}
    if readings := meter or prices:
        summary = {
            "source": readings.source or None,
            "start": readings.start.isoformat(),
            "end": readings.end.isoformat(),
            "timezone": readings.timezone,
            "interval_minutes": round(readings.step / 60),
            "missing_intervals": readings.missing_intervals,
        }
    elif weather:
        summary = {
            "source": weather.source,
            "start": weather.start.isoformat(),
            "interval_minutes": 60,
            "missing_intervals": weather.missing_intervals,
        }
    totals = meter.totals if meter else {}
    summary |= {f"{role}_kwh": round(totals[role], 6) if role in totals else None for role in FLOWS}
    if prices:
        series = prices.series["price"]
        mean = float(series.amount @ series.length / series.length.sum())
        summary |= {"prices": len(series), "mean_price_per_kwh": round(mean, 6), "currency": prices.currency}
    if weather:
        summary |= {
            "latitude": weather.latitude,
            "longitude": weather.longitude,
            "ghi_kwh_m2": round(weather.ghi_kwh_m2, 3),
            "mean_temp_air": round(float(weather.hourly["temp_air"].mean()), 3),
        }
    return summary | {
        "columns": {name: role for each in (meter, prices) if each for name, role in each.columns.items()},
        "warnings": [str(warning) for each in (meter, prices, weather) if each for warning in each.warnings],
    }
