"""A page run in Chromium, many visitors, memory and start-up, on loopback: `python -m benchmarks.dashboard`."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from pvcore import Scenario, simulate
from pvdash.words import formats
from pvfiles import links
from tools import driver, live_client

SLIDERS = ("Self-consumption", "Storage size", "Price growth", "Discount rate")
HOME = Scenario.preset().updated({"battery.capacity_kwh": 10})
RELEASES, VISITORS, FRAMES = 5, 10, 5000

# From the release of the button to the end of the paint in which the page run's own chart has taken over.
_RELEASE = """() => {
    const curves = () => JSON.parse(document.querySelector('.chart').page.figure).data[2].y.join();
    const before = curves();
    window.redrawn = new Promise(done => document.addEventListener('pointerup', event => {
        const look = () => curves() !== before && !document.querySelector('.sketched')
            ? setTimeout(() => done(performance.now() - event.timeStamp)) : requestAnimationFrame(look);
        look();
    }, {once: true, capture: true}));
}"""


def page_run_ms(page: Page) -> float:
    times = []
    for release in range(RELEASES):
        for label in SLIDERS:
            driver.drag(page, label, 0.2 + 0.2 * (release % 2) + 0.02 * release, release=False)
            page.evaluate(_RELEASE)
            page.mouse.up()
            times.append(page.evaluate("window.redrawn"))
            driver.settle(page)
    return float(np.median(times))


def page_run(browser: Browser, address: str) -> None:
    page = driver.open_page(browser.new_context(**driver.DESKTOP).new_page(), f"{address}/?s={links.encode(HOME)}")
    print(f"A page run, release to paint: median {page_run_ms(page):.0f} ms")
    page.context.close()


def crowd(browser: Browser, address: str, server: psutil.Process) -> None:
    homes = [HOME.updated({"demand.annual_kwh": 3000 + 300 * index}) for index in range(VISITORS)]
    tokens = [live_client.visitor(browser, f"{address}/?s={links.encode(home)}")[1] for home in homes]
    memory: list[str] = []

    def drag(index: int) -> tuple[float, bool]:
        start = time.perf_counter()
        with live_client.channel(address) as socket:
            for n in range(FRAMES // VISITORS):
                values = {"battery.capacity_kwh": 1 + n / 20}
                frame = live_client.ask(socket, tokens[index], values, n)
                if index == 0 and (n + 1) % 100 == 0:
                    memory.append(f"{server.memory_info().rss / 1e6:.0f}")
        rate = FRAMES / VISITORS / (time.perf_counter() - start)
        gain = formats.number(formats.rounded(simulate(homes[index].updated(values)).npv))
        return rate, f"<dd>{gain}<" in frame["parts"]["figures-key"]

    with ThreadPoolExecutor(VISITORS) as pool:
        rates, right = zip(*pool.map(drag, range(VISITORS)), strict=True)
    print(f"{VISITORS} visitors at once: the slowest gets {min(rates):.1f} frames a second")
    print(f"  whose last frame is their own answer: {sum(right)}; memory each 1,000 frames: {', '.join(memory)} MB")


def start_up() -> None:
    commands = {"import": ["-c", "import pandas, numba"], "--help": ["-m", "pvdash", "--help"]}
    commands["run"] = ["-m", "pvdash", "run"]
    best = dict.fromkeys(commands, np.inf)
    for _ in range(5):
        for name, arguments in commands.items():
            start = time.perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
            best[name] = min(best[name], time.perf_counter() - start)
    print("; ".join(f"{name} {took:.2f} s ({took / best['import']:.2f} ×)" for name, took in best.items()))


def main() -> None:
    start_up()
    with driver.serving() as (address, process), sync_playwright() as playwright:
        browser = driver.launch(playwright)
        page_run(browser, address)
        crowd(browser, address, psutil.Process(process.pid))


if __name__ == "__main__":
    main()
