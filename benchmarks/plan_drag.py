"""A drag on Plan, beside Payback showing that same plan: `python -m benchmarks.plan_drag`."""

import sys

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.sliders import PORT, SLIDERS, Drag, drag
from pvcore import Scenario, plan
from pvfiles import links
from tools import driver

ROUNDS = 3
MOST_RATIO = 1.5
HOMES = {"The Polish preset": {}, "9,000 kWh, with a price-aware battery": {"demand.annual_kwh": 9000}}


def _first_drag(browser: Browser, url: str, label: str) -> Drag:
    """Drag on a newly opened page, which has kept no frame of an earlier drag."""
    with browser.new_context(**driver.DESKTOP) as context:
        return drag(driver.open_page(context.new_page(), url), label)


def main() -> None:
    ratios = []
    with driver.serving() as (address, _), sync_playwright() as playwright:
        browser = driver.launch(playwright, f"--remote-debugging-port={PORT}")
        for name, changes in HOMES.items():
            link = links.encode(plan(Scenario.preset().updated(changes)).scenario)
            urls = [f"{address}/{path}?s={link}" for path in ("size", "")]
            print(f"{name}\n{'Median delay, ms':22}{'Plan':>8}{'Payback':>9}{'ratio':>7}{'at new values':>24}")
            for label in SLIDERS:
                rounds = [[_first_drag(browser, url, label) for url in urls] for _ in range(ROUNDS)]
                row = f"  {label:20}"
                for kind in ("delays", "firsts"):
                    on_plan, on_payback = (
                        np.median([delay for each in drags for delay in getattr(each, kind)])
                        for drags in zip(*rounds, strict=True)
                    )
                    ratios.append(on_plan / on_payback)
                    row += f"{on_plan:8.1f}{on_payback:9.1f}{ratios[-1]:7.2f}"
                print(row, flush=True)
    sys.exit(0 if max(ratios) <= MOST_RATIO else f"MISSED: the target is {MOST_RATIO}")


if __name__ == "__main__":
    main()
