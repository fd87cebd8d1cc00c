"""How long the meter reader takes: `python -m benchmarks.readers`. Exits with 1 if a target is missed."""

import io
import os
import platform
import statistics
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
import xlsxwriter

from pvcore import InputError, Scenario
from pvcore.io.measured import with_meter
from pvcore.io.readers import Upload, read_files
from pvcore.io.readers.options import LARGEST_BYTES, MOST_ROWS

YEAR_OF_QUARTERS = 35_040
MOST_GROWTH = 12  # "about ten times" for ten times the rows
RUNS = 5


def quarter_hours(rows: int) -> pd.DataFrame:
    """Import and export on the Polish clock, labelled by their end, with few values repeated."""
    ends = pd.date_range("2015-01-01 00:15", periods=rows, freq="15min", tz="Europe/Warsaw")
    kwh = np.random.default_rng(0).gamma(1.5, 0.2, (rows, 2)).round(4)
    return pd.DataFrame({"Data": ends.strftime("%d.%m.%Y %H:%M"), "Pobór kWh": kwh[:, 0], "Oddanie kWh": kwh[:, 1]})


def as_csv(table: pd.DataFrame) -> bytes:
    return str(table.to_csv(sep=";", decimal=",", index=False)).encode("cp1250")


def as_excel(table: pd.DataFrame) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate([table.columns, *table.itertuples(index=False)]):
            sheet.write_row(index, 0, row)
    return file.getvalue()


def seconds(work: Callable[[], object]) -> float:
    """The median, after one run that is not counted."""
    times = []
    for _ in range(RUNS + 1):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times[1:])


def use(content: bytes, expected_kwh: float) -> None:
    """From bytes to a scenario."""
    meter = read_files([Upload("meter", content)]).meter
    if meter is None or meter.missing_intervals or abs(meter.totals["import"] - expected_kwh) > 1e-3:
        raise SystemExit("The file was misread, so its time means nothing.")
    with_meter(Scenario.preset(), meter)


def refuse(content: bytes) -> None:
    with suppress(InputError):
        read_files([Upload("meter", content)])
        raise SystemExit("A file beyond the limits was read.")


def main() -> int:
    rows = []
    tables = [quarter_hours(YEAR_OF_QUARTERS), quarter_hours(10 * YEAR_OF_QUARTERS)]
    for kind, write, target in (("CSV", as_csv, 1.0), ("Excel", as_excel, 2.0)):
        one, ten = (seconds(partial(use, write(table), table["Pobór kWh"].sum())) for table in tables)
        rows += [
            (f"{kind}, a year of quarter-hours", one, target, "s"),
            (f"{kind}, ten years ({ten:.2f} s) against one", ten / one, MOST_GROWTH, "times"),
        ]
    for name, content in (("bytes", bytes(LARGEST_BYTES + 1)), ("rows", b"2024-01-01 00:00;1\n" * (MOST_ROWS + 1))):
        rows.append((f"Refusing too many {name}", seconds(partial(refuse, content)), 0.5, "s"))
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores; median of {RUNS}\n")
    print("| Case | Measured | Target |\n|---|---|---|")
    for name, value, most, unit in rows:
        print(f"| {name} | {value:.2f} {unit} | {most:g} {unit} |")
    return int(any(value > most for _name, value, most, _unit in rows))


if __name__ == "__main__":
    sys.exit(main())
