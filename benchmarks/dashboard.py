"""Slider latency and server memory in Chromium, on a loopback server: `python -m benchmarks.dashboard`."""

import numpy as np
import psutil
from playwright.sync_api import Page, sync_playwright

from pvcore import simulate
from pvcore.io import links
from pvdash import formats
from tools import driver

MOVES, VISITORS, ROUNDS = 500, 10, 10
SLIDERS = ("Storage size", "Price growth", "Discount rate", "Self-consumption")
# From the release of the button to the end of the first frame that draws other curves.
_STOPWATCH = """() => {
    const curves = () => {
        const plot = document.querySelector('.js-plotly-plot');
        return plot?.querySelector('.scatterlayer .js-line') && JSON.stringify(plot.data.map(trace => trace.y));
    };
    const before = curves();
    window.redrawn = new Promise((done, fail) => document.addEventListener('pointerup', event => {
        const look = () => {
            const now = curves();
            if (now && now !== before) setTimeout(() => done(performance.now() - event.timeStamp));
            else if (performance.now() - event.timeStamp > 30000) fail(new Error('the chart did not change'));
            else requestAnimationFrame(look);
        };
        look();
    }, {once: true, capture: true}));
}"""


def grab(page: Page, move: int, random: np.random.Generator) -> None:
    """Drag the next slider to the other part of its track, so that the chart must change, and hold it there."""
    share = (0.1, 0.35)[(move // len(SLIDERS) + 1) % 2] + random.uniform(0, 0.15)
    if move < len(SLIDERS):
        share = random.uniform(0.5, 0.58)
    page.wait_for_selector('[data-test-script-state="notRunning"]')
    driver.drag(page, SLIDERS[move % len(SLIDERS)], share, release=False)
    page.evaluate(_STOPWATCH)


def summary(times: list[float]) -> str:
    return f"median {np.median(times):.0f} ms, 95th percentile {np.percentile(times, 95):.0f} ms"


def main() -> None:
    random = np.random.default_rng(0)
    with driver.serving() as (address, process), sync_playwright() as playwright:
        browser, server = driver.launch(playwright), psutil.Process(process.pid)

        def visitor() -> Page:
            return driver.open_page(browser.new_context(**driver.DESKTOP).new_page(), address)

        page, times, memory = visitor(), [], []
        psutil.cpu_times_percent()  # the next call reports on the time since this one
        for move in range(MOVES):
            grab(page, move, random)
            page.mouse.up()
            times.append(page.evaluate("window.redrawn"))
            if (move + 1) % 100 == 0:
                memory.append(f"{server.memory_info().rss / 1e6:.0f}")
        print(f"One visitor, {MOVES} moves: {summary(times)} (target 300)")
        print(f"CPU time taken by other guests of the host: {getattr(psutil.cpu_times_percent(), 'steal', 0):.0f} %")
        print(f"Server memory after each 100 moves: {', '.join(memory)} MB (target 500, and flat)", flush=True)
        page.close()

        pages, times = [visitor() for _ in range(VISITORS)], []
        for move in range(ROUNDS):
            for page in pages:
                grab(page, move, random)
            for page in pages:
                page.mouse.up()
            times += [page.evaluate("window.redrawn") for page in pages]
        wrong = 0
        for page in pages:
            driver.settle(page)
            own = simulate(links.decode(page.url.split("s=")[1])[0])
            right = driver.figure(page, "Gain (NPV)").inner_text() == formats.money(own.npv, own.currency)
            wrong += not right or page.get_by_test_id("stException").count() > 0
        print(f"{VISITORS} visitors at once, {ROUNDS} moves each: {summary(times)}")
        print(f"Server memory: {server.memory_info().rss / 1e6:.0f} MB")
        print(f"Different scenarios: {len({page.url for page in pages})}; with an error or a wrong result: {wrong}")


if __name__ == "__main__":
    main()
