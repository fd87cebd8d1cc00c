"""The speed of the model and of the analyses: `python -m benchmarks.model`."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from importlib.util import find_spec

from pvadvice.planner.size_advice import recommend
from pvadvice.planner.size_optimiser import optimise_sizes
from pvadvice.risk.monte_carlo import monte_carlo
from pvadvice.sweeps.regions import regions, with_location
from pvcore import Scenario, simulate
from pvcore.basics import datasets
from pvdash.project.usual_offers import suggested_offers
from pvdash.report import pdf
from pvdash.report.letterhead import Letterhead

BATTERY = Scenario.preset().updated({"battery.capacity_kwh": 10})
EVERYTHING = BATTERY.updated(
    {
        "wind.kw": 2, "solar_heat.area_m2": 5, "heating.system": "heat-pump", "car.km_per_year": 12000,
        "car.charging": "surplus", "demand.self_consumption": 0.8, "tariff.name": "pge-dynamic",
    }
)  # fmt: skip
PRICE_AWARE = BATTERY.updated({"battery.strategy": "price-aware"})
# The slowest kind: grid energy kept apart from the sun's, and a deposit that lapses.
TRADING = PRICE_AWARE.updated({"battery.grid_charging": True, "tariff.name": "pge-dynamic", "pv.kwp": 10})


def report(name: str, target_ms: float | None, work: Callable[[], object], repeats: int) -> None:
    """Prints the median time, after one run to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    median = statistics.median(times[1:])
    verdict = "" if target_ms is None else f"target {target_ms:,} ms: {'met' if median <= target_ms else 'MISSED'}"
    print(f"{name:62}{median:10,.1f} ms  {verdict}", flush=True)


def main() -> None:
    report("25 years with a battery", 10, lambda: simulate(BATTERY), 200)
    shaded = BATTERY.updated({"site.obstacles": [{"height_m": 8, "distance_m": 10, "width_m": 6, "azimuth": 180}]})
    report("  with a tree", 10, lambda: simulate(shaded), 200)
    places = iter(name for name, place in datasets.locations().items() if place.country == "PL")
    report(
        "  for a new place, whose weather must be made", None, lambda: simulate(with_location(BATTERY, next(places))), 5
    )
    if find_spec("PySAM"):
        from benchmarks.sam import run_sam

        report("  NREL-PySAM: PVWatts, Battery, Utilityrate5, Cashloan", None, lambda: run_sam(BATTERY), 2)
    else:
        print("  NREL-PySAM is not installed: pip install '.[benchmark]'")
    report("25 years with everything on", 25, lambda: simulate(EVERYTHING), 100)
    report("25 years, price-aware", 100, lambda: simulate(PRICE_AWARE), 20)
    report("25 years, price-aware, 10 kWp, dynamic tariff, grid charging", 100, lambda: simulate(TRADING), 20)
    report("Size map, 21 x 11 and the finer search", 1500, lambda: optimise_sizes(BATTERY), 5)
    report("`recommend`: its search and its map of sizes", 3000, lambda: recommend(BATTERY), 3)
    report("1,000 draws with a battery", 3000, lambda: monte_carlo(BATTERY, 1000), 3)
    command = [sys.executable, "-m", "pvdash", "regions", "--set", "battery.capacity_kwh=10"]
    report(
        "320 regional variants in a new process",
        10_000,
        lambda: subprocess.run(command, check=True, capture_output=True),
        2,
    )
    rates = iter(range(10))
    report(
        "320 regional variants after a finance change", 2000,
        lambda: regions(BATTERY.updated({"finance.discount_rate": next(rates) / 100})), 3,
    )  # fmt: skip
    result = simulate(BATTERY)
    options = {name: simulate(option) for name, option in suggested_offers(result).items()}
    report("PDF report with three options", 2000, lambda: pdf.build(result, options, Letterhead()), 3)


if __name__ == "__main__":
    main()
