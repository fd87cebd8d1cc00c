"""Live sliders in Chromium, many visitors, memory and start-up, on loopback: `python -m benchmarks.dashboard`."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from pvcore import Scenario, simulate
from pvcore.io import links
from pvdash import formats
from tools import driver, live_client

SLIDERS = ("Self-consumption", "Storage size", "Price growth", "Discount rate")
HOME = Scenario.preset().updated({"battery.capacity_kwh": 10})
SECONDS, RELEASES, VISITORS, FRAMES = 5, 5, 10, 5000

# Moves the held thumb one step on each of the screen's frames, to and fro. A frame's delay runs from the pointer
# event that set its value to the end of the paint that shows it.
_DRAG = """async ([index, seconds]) => {
    const input = document.querySelectorAll('.st-key-sliders input')[index];
    const track = input.closest('[role=group]').firstChild.getBoundingClientRect();
    const thumb = input.parentElement.parentElement.getBoundingClientRect();
    const step = track.width * input.step / (input.max - input.min);
    const [moved, delays] = [new Map(), []];
    let [x, direction, last] = [thumb.x + thumb.width / 2, 1, 0];
    const seen = new MutationObserver(() => moved.set(Number(input.getAttribute('value')), last));
    seen.observe(input, {attributeFilter: ['value']});
    const painted = ({detail}) => {
        const since = moved.get(Object.values(detail)[0]);
        requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - since)));
    };
    document.addEventListener('pvcore-frame', painted);
    for (const end = performance.now() + 1000 * seconds; performance.now() < end;) {
        await new Promise(requestAnimationFrame);
        const share = (x - track.x) / track.width;
        direction = share > (index ? 0.8 : 0.5) ? -1 : share < 0.15 ? 1 : direction;
        last = performance.now();
        const at = {clientX: x += direction * step, clientY: thumb.y, pointerId: 1, pointerType: 'mouse'};
        document.body.dispatchEvent(new PointerEvent('pointermove', {...at, bubbles: true}));
    }
    document.removeEventListener('pvcore-frame', painted);
    return delays;
}"""
# From the release of the button to the end of the paint in which the page run's own chart has taken over.
_RELEASE = """() => {
    const curves = () => JSON.parse(document.querySelector('.chart').figure).data[1].y.join();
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


def dragging(browser: Browser, address: str) -> None:
    page = driver.open_page(browser.new_context(**driver.DESKTOP).new_page(), f"{address}/?s={links.encode(HOME)}")
    whole = page_run_ms(page)
    print(f"A page run, release to paint: median {whole:.0f} ms; a quarter is {whole / 4:.0f} ms")
    for index, label in enumerate(SLIDERS):
        driver.thumb(page, label).hover()
        page.mouse.down()
        delays = page.evaluate(_DRAG, [index, SECONDS])
        page.mouse.up()
        driver.settle(page)
        median, slow = np.percentile(delays, [50, 95])
        print(f"{label}: {len(delays) / SECONDS:.0f} frames a second; median {median:.0f} ms, 95th {slow:.0f} ms")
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
        return rate, formats.money(simulate(homes[index].updated(values)).npv, "PLN") in frame["parts"]["figures-key"]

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
        dragging(browser, address)
        crowd(browser, address, psutil.Process(process.pid))


if __name__ == "__main__":
    main()
