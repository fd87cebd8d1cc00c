"""A drag on Plan, beside Payback showing that same plan: `python -m benchmarks.plan_drag`."""

import sys

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.sliders import PORT, SLIDERS, drag
from pvcore import Scenario, plan
from pvfiles import links
from tools import driver

ROUNDS = 3
MOST_RATIO = 1.5
HOMES = {"The Polish preset": {}, "9,000 kWh, with a price-aware battery": {"demand.annual_kwh": 9000}}


def main() -> None:
    ratios = []
    with driver.serving() as (address, _), sync_playwright() as playwright:
        browser = driver.launch(playwright, f"--remote-debugging-port={PORT}")
        for name, changes in HOMES.items():
            link = links.encode(plan(Scenario.preset().updated(changes)).scenario)
            pages = [
                driver.open_page(browser.new_page(**driver.DESKTOP), f"{address}/{path}?s={link}")
                for path in ("size", "")
            ]
            print(f"{name}\n{'Median delay, ms':22}{'Plan':>8}{'Payback':>9}{'ratio':>7}{'at new values':>24}")
            for label in SLIDERS:
                rounds = [[drag(page, label) for page in pages] for _ in range(ROUNDS)]
                row = f"  {label:20}"
                for kind in ("delays", "firsts"):
                    on_plan, on_payback = (
                        np.median([delay for each in drags for delay in getattr(each, kind)])
                        for drags in zip(*rounds, strict=True)
                    )
                    ratios.append(on_plan / on_payback)
                    row += f"{on_plan:8.1f}{on_payback:9.1f}{ratios[-1]:7.2f}"
                print(row, flush=True)
            for page in pages:
                page.close()
    sys.exit(0 if max(ratios) <= MOST_RATIO else f"MISSED: the target is {MOST_RATIO}")


if __name__ == "__main__":
    main()
