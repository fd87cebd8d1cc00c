"""A warm run and the verdict's range, beside the last release's: `python -m benchmarks.beside_release`."""

import statistics

from benchmarks.release import RELEASE, released_tree, seconds, worker
from tools.driver import ROOT

_BATTERY = {"battery.capacity_kwh": 10}
_PUMP = {"heating.system": "heat-pump", "heating.fuel": "coal"}
_THE_REST = {"wind.kw": 2, "solar_heat.area_m2": 5, "car.km_per_year": 12000, "tariff.name": "pge-dynamic"}
CASES = {
    "panels": {},
    "battery": _BATTERY,
    "heat pump and loan": _PUMP | {"finance.loan_share": 1},
    "everything": _BATTERY | _PUMP | _THE_REST,
    "price-aware": _BATTERY | {"battery.strategy": "price-aware"},
}
ROUNDS = 60
RANGE_TARGET_MS = 30
# Runs in each tree. For every line of changes, it prints the seconds of a run and of that new result's range.
_WORKER = """
import ast, sys, time
from pvcore import Scenario, simulate
from pvcore.analysis.confidence import confidence
for line in sys.stdin:
    scenario = Scenario.preset().updated(ast.literal_eval(line))
    confidence(simulate(scenario))
    start = time.perf_counter()
    result = simulate(scenario)
    middle = time.perf_counter()
    confidence(result)
    print(middle - start, time.perf_counter() - middle, flush=True)
"""


def main() -> None:
    print(f"Medians in ms, today / {RELEASE}. The two take turns.")
    with released_tree() as tree, worker(ROOT, _WORKER) as today, worker(tree, _WORKER) as released:
        for name, changes in CASES.items():
            rounds = [(seconds(today, changes), seconds(released, changes)) for _ in range(ROUNDS)]
            cells = []
            for index, what in enumerate(("run", "range")):
                now, then = (1000 * statistics.median(each[side][index] for each in rounds) for side in (0, 1))
                cells.append(f"{what} {now:5.1f} / {then:5.1f} = {now / then:.2f}")
                if what == "range":
                    cells.append(f"target {RANGE_TARGET_MS} ms: {'met' if now <= RANGE_TARGET_MS else 'MISSED'}")
            print(f"{name:20}", *cells, sep="   ", flush=True)


if __name__ == "__main__":
    main()
