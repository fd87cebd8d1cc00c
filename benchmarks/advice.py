"""The advice on 100 seeded homes: `python -m benchmarks.advice [speed] [pages] [search] [steady] [--first SEED]`.

`speed` times the plan beside the last release's. `pages` checks that all pages, the PDF and the commands
agree, and sets the judgement beside futures that are run in full. `search` sets the plan beside an exhaustive search.
`steady` counts how often a purchase comes and goes as the bill rises.
"""

import argparse
import json
import logging
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.release import NO_SLOWER, RELEASE, released_tree, seconds, worker
from pvadvice.risk.monte_carlo import monte_carlo
from pvcore import Scenario, judge, plan, simulate
from pvcore.scenario.parts import EQUIPMENT
from pvfiles.scenario_file import stored_values
from tools.agreement import disagreements, plan_faults
from tools.driver import ROOT
from tools.exhaustive import exhaustive_plan
from tools.homes import audited_home, planned_home

HOMES = 100
MOST_BETTER = 0.03  # that the exhaustive search may find
AIM_MS = 100
# Runs in each tree. For every line of settings, it prints the seconds of a warm plan with all its notes.
_WORKER = """
import json, sys, time
import pvcore
from pvcore.scenario import settings
for line in sys.stdin:
    scenario = pvcore.Scenario.preset().updated({k: v for k, v in json.loads(line).items() if k in settings()})
    pvcore.simulate(scenario)
    start = time.perf_counter()
    pvcore.plan(scenario).to_dict()
    print(time.perf_counter() - start, flush=True)
"""


def speed(seeds: range) -> bool:
    poland = Scenario.preset().updated({"battery.capacity_kwh": 10})
    named = {
        "Poland": poland,
        "Poland, on Tauron's six tariffs": poland.updated({"site.location": "slaskie", "tariff.name": "tauron-g11"}),
        "Portugal": Scenario.preset("portugal-2026"),
    }
    homes = [planned_home(seed) for seed in seeds]
    print(f"The plan in ms, today / {RELEASE}. The two take turns.")
    shares = []
    with released_tree() as tree, worker(ROOT, _WORKER) as today, worker(tree, _WORKER) as released:

        def both(home: Scenario) -> tuple[float, float]:
            case = json.dumps(stored_values(home))
            return 1000 * seconds(today, case)[0], 1000 * seconds(released, case)[0]

        for name, home in named.items():
            now, then = map(statistics.median, zip(*[both(home) for _ in range(6)][1:], strict=True))
            shares.append(now / then)
            print(f"  {name:44}{now:6.0f} / {then:5.0f} = {now / then:.2f}", flush=True)
        for name, owns in (("with no panels yet", False), ("with old panels", True)):
            times = np.array([both(home) for home in homes if home.pv.existing == owns])
            now, then = times.mean(axis=0)
            shares.append(now / then)
            each = f"the plan's median {np.median(times[:, 0]):.0f}, slowest {times[:, 0].max():.0f}"
            label = f"Mean of {len(times)} seeded homes {name}"
            print(f"  {label:44}{now:6.0f} / {then:5.0f} = {now / then:.2f}; {each}")
    print(f"Target: no slower, which on a noisy machine is up to {NO_SLOWER}. The aim is {AIM_MS} ms.")
    return max(shares) <= NO_SLOWER


def _on_pages(seed: int) -> tuple[list[str], list[float]]:
    """Return the faults, and how far full runs lie from the judgement: in chance, in gain and in payback."""
    logging.disable(logging.WARNING)  # Streamlit remarks on running without a server
    home = planned_home(seed)
    if seed % 2 and (found := plan(home)).steps:  # every other offer is a plan, with its switches and control
        home = found.scenario
    judgement, full = judge(simulate(home)), monte_carlo(home)
    low, high = judgement.gain_range
    gain_off = max(abs(low - full.npv["p10"]), abs(high - full.npv["p90"])) / (high - low)
    ends = np.minimum([judgement.payback_range, full.payback_span], home.finance.years + 1)  # that is never
    offs = [abs(judgement.chance - full.chance_of_gain), gain_off, float(np.ptp(ends, axis=0).max())]
    return list(disagreements(home)), offs


def pages(seeds: range) -> bool:
    with ProcessPoolExecutor() as pool:
        faults, offs = zip(*pool.map(_on_pages, seeds), strict=True)
    _print_faults(seeds, faults, "Pages, PDF and commands agree")
    names = ("the chance of a gain", "the ends of the gain's range, in its widths", "the ends of the payback, in years")
    for name, column in zip(names, np.array(offs).T, strict=True):
        median, most, worst = np.percentile(column, [50, 95, 100])
        print(f"  Full runs differ in {name}: median {median:.3f}, 95th percentile {most:.3f}, largest {worst:.3f}")
    return not any(faults)


def _searched(seed: int) -> tuple[list[str], float]:
    home = audited_home(seed)
    found, (_choice, best) = plan(home), exhaustive_plan(home)
    better = (best.npv - found.npv) / max(found.npv, 1)
    missed = [f"the exhaustive search gains {better:.1%} more"] if better > MOST_BETTER else []
    return [*plan_faults(home, found), *missed], better


def search(seeds: range) -> bool:
    with ProcessPoolExecutor() as pool:
        faults, better = zip(*pool.map(_searched, seeds), strict=True)
    _print_faults(seeds, faults, "The plan adds up, stands, and is close to the exhaustive search's")
    same = sum(abs(each) < 1e-6 for each in better)
    print(f"  The same gain for {same}. The exhaustive search gains at most {max(better):.1%} more.")
    return not any(faults)


def _purchases_by_bill(seed: int) -> list[set[str]]:
    """Return the kinds of equipment in the plan, as the bill rises in steps of 2 % past the home's own."""
    home = audited_home(seed)
    bill = simulate(home.updated({"pv.existing": False})).baseline.bill.total[0].mean()
    plans = (plan(home.updated({"demand.bill": round(bill * 1.02**step, 2)})) for step in range(-5, 6))
    return [{step.action for step in each.steps if step.advantage} for each in plans]


def steady(seeds: range) -> bool:
    with ProcessPoolExecutor() as pool:
        homes = list(pool.map(_purchases_by_bill, seeds))
    faults = []
    for bought in homes:
        rows = {name: [name in each for each in bought] for name in EQUIPMENT}
        unsteady = {name: row for name, row in rows.items() if np.diff(row).sum() > 1}
        faults.append([f"{name} {''.join('#' if on else '.' for on in row)}" for name, row in unsteady.items()])
    _print_faults(seeds, tuple(faults), "No purchase comes and goes over 11 bills")
    print(f"  The purchases change at all for {sum(any(each != bought[0] for each in bought) for bought in homes)}.")
    return True  # there is no target


def _print_faults(seeds: range, faults: tuple[list[str], ...], claim: str) -> None:
    for seed, found in zip(seeds, faults, strict=True):
        for fault in found:
            print(f"  Home {seed}: {fault}")
    print(f"{claim}: {sum(not found for found in faults)} of {len(seeds)} homes", flush=True)


def main() -> None:
    checks = {"speed": speed, "pages": pages, "search": search, "steady": steady}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checks", nargs="*", metavar="CHECK", help="speed, pages, search or steady; by default all")
    parser.add_argument("--first", type=int, default=0, help="the first home's seed")
    options = parser.parse_args()
    passed = [checks[name](range(options.first, options.first + HOMES)) for name in options.checks or checks]
    sys.exit(0 if all(passed) else "MISSED")


if __name__ == "__main__":
    main()
