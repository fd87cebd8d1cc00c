"""Sweeps of 25 × 25, beside the last release's: `python -m benchmarks.sweep`."""

import statistics

from benchmarks.release import NO_SLOWER, RELEASE, released_tree, seconds, worker
from tools.driver import ROOT

_STORAGE, _PANELS = "battery.capacity_kwh=0:24:25", "pv.kwp=1:13:25"
_GROWTH = "finance.price_growth=-0.02:0.1:25"
CASES = {
    "self-consumption and storage": ("demand.self_consumption=0.2:0.5:25", _STORAGE),
    "panels and storage": (_PANELS, _STORAGE),
    "tilt and direction": ("pv.tilt=0:90:25", "pv.azimuth=90:270:25"),
    "panels and price growth": (_PANELS, _GROWTH),
    "battery price and storage": ("battery.cost_per_kwh=500:1700:25", _STORAGE),
    "price growth and discount rate": (_GROWTH, "finance.discount_rate=0:0.12:25"),
}
ROUNDS = 5
# Runs in each tree, on the Polish preset with a 10 kWh battery. For every pair of axes, it prints the sweep's seconds.
_WORKER = """
import ast, sys, time
from pvcore import Scenario
from pvcore.analysis.sweep import Axis, sweep
scenario = Scenario.preset().updated({"battery.capacity_kwh": 10})
for line in sys.stdin:
    x, by = map(Axis.parse, ast.literal_eval(line))
    start = time.perf_counter()
    sweep(scenario, x, by, ["npv"])
    print(time.perf_counter() - start, flush=True)
"""


def main() -> None:
    print(f"Medians in seconds, today / {RELEASE}. The two take turns, after one to warm up.")
    with released_tree() as tree, worker(ROOT, _WORKER) as today, worker(tree, _WORKER) as released:
        for name, axes in CASES.items():
            rounds = [seconds(today, axes) + seconds(released, axes) for _ in range(ROUNDS + 1)]
            now, then = map(statistics.median, zip(*rounds[1:], strict=True))
            verdict = "met" if now <= NO_SLOWER * then else "MISSED"
            print(f"{name:32}{now:5.2f} / {then:5.2f} = {now / then:.2f}   no slower: {verdict}", flush=True)


if __name__ == "__main__":
    main()
