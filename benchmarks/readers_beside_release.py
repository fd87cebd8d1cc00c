"""The readers' time and memory beside the last release's: `python -m benchmarks.readers_beside_release`.

Each file is read at a usual size and at ten times it, from its bytes to a scenario. Memory is measured on Linux only.
"""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.readers import YEAR_OF_QUARTERS, as_csv, as_excel, quarter_hours
from benchmarks.release import RELEASE, released_tree, seconds, worker
from tools.driver import ROOT

ROUNDS = 5
# Runs in each tree. For every path, it prints the seconds and the MB that reading it adds to the process.
_WORKER = """
import re, sys, time
from pathlib import Path
from pvcore import Scenario
from pvcore.io.measured import with_meter
from pvcore.io.readers import load, read_files
def resident(field):
    return int(re.search(field + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6
for line in sys.stdin:
    uploads = load([Path(line.strip())])
    Path("/proc/self/clear_refs").write_text("5")
    before, start = resident("VmRSS"), time.perf_counter()
    with_meter(Scenario.preset(), read_files(uploads).meter)
    print(time.perf_counter() - start, resident("VmHWM") - before, flush=True)
"""


def inverter_hours(rows: int) -> pd.DataFrame:
    """Four flows that balance, beside a lifetime counter and two columns that are not energy."""
    times = pd.date_range("2015-01-01", periods=rows, freq="h", tz="Europe/Warsaw")
    draw = np.random.default_rng(0)
    sun = np.maximum(np.sin((times.hour.to_numpy() - 6) / 13 * np.pi), 0)
    use, made = draw.uniform(0.1, 1.1, rows).round(3), (sun * draw.uniform(0, 3, rows)).round(3)
    flows = {"Consumption": use, "PV yield": made, "Import": (use - made).clip(0), "Export": (made - use).clip(0)}
    table = pd.DataFrame(flows | {"Lifetime yield": 900 + made.cumsum()}).round(3).add_suffix(" kWh")
    return table.assign(Time=times.strftime("%F %R"), Voltage=draw.integers(225, 245, rows), Revenue=made.round(2))


def files() -> Iterator[tuple[str, bytes]]:
    for years in (1, 10):
        meter = quarter_hours(years * YEAR_OF_QUARTERS)
        yield f"Meter, CSV, {years} years", as_csv(meter)
        yield f"Meter, Excel, {years} years", as_excel(meter)
        yield f"Inverter, CSV, {years} years", as_csv(inverter_hours(years * 8760))


def main() -> None:
    print(f"Medians, today / {RELEASE}. The two take turns. Memory is that of the first reading.")
    with released_tree() as tree, tempfile.TemporaryDirectory() as folder:
        small, path = Path(folder, "small"), Path(folder, "large")
        small.write_bytes(as_csv(quarter_hours(960)))
        for name, content in files():
            path.write_bytes(content)
            with worker(ROOT, _WORKER) as today, worker(tree, _WORKER) as released:
                rounds = [(seconds(today, each), seconds(released, each)) for each in [small] + [path] * ROUNDS][1:]
            now, then = (statistics.median(each[side][0] for each in rounds) for side in (0, 1))
            memory = " / ".join(f"{each[1]:.0f}" for each in rounds[0])
            print(f"{name:26} {now:.2f} / {then:.2f} s = {now / then:.2f}   {memory} MB", flush=True)


if __name__ == "__main__":
    main()
