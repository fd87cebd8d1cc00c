"""From slider to paint in an unbroken drag, beside the last release: `python -m benchmarks.sliders`."""

import json
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from playwright.sync_api import Browser, Page, sync_playwright
from websockets.sync.client import connect

from benchmarks.release import NO_SLOWER, RELEASE, released_tree
from tools import driver, live_client

SLIDERS = {  # each with its setting, and the shares of its length between which it is dragged
    "Self-consumption": ("demand.self_consumption", 0.15, 0.5),
    "Storage size": ("battery.capacity_kwh", 0.1, 0.8),
    "Price growth": ("finance.price_growth", 0.1, 0.9),
    "Discount rate": ("finance.discount_rate", 0.1, 0.9),
}
VALUES = {  # between which single updates are asked for
    "demand.self_consumption": (0.15, 0.5),
    "battery.capacity_kwh": (3, 24),
    "finance.price_growth": (0, 0.08),
    "finance.discount_rate": (0.02, 0.13),
}
SECONDS, ROUNDS, SCREEN_HZ, UPDATES = 2, 5, 60, 200
BELOW_THE_FIRST_SCREEN = {"hidden": ["gain", "bills"]}  # as the page says in its requests
PORT = driver.free_port()  # of the browser's own protocol
_LINK = """
from pvcore import Scenario
from pvcore.io import links
print(links.encode(Scenario.preset().updated({"battery.capacity_kwh": 10})))
"""
# An answer's delay runs from the pointer event that set its value to the end of the paint that shows it.
_WATCH = """(input, key) => {
    window.stop_watching?.abort();
    const {signal} = (window.stop_watching = new AbortController());
    const moved = new Map();
    let last = 0;
    const answered = new Set();
    Object.assign(window, {delays: [], firsts: []});
    window.addEventListener('pointermove', () => (last = performance.now()), {signal, capture: true});
    window.addEventListener('input', () => moved.set(Number(input.value), last), {signal, capture: true});
    document.addEventListener('pvcore-frame', ({detail}) => {
        const [since, isFirst] = [moved.get(detail[key]), !answered.has(detail[key])];
        answered.add(detail[key]);
        if (since) requestAnimationFrame(() => setTimeout(() => {
            delays.push(performance.now() - since);
            if (isFirst) firsts.push(delays.at(-1));
        }));
    }, {signal});
}"""

_HAS_RANGE_AND_GHOST = """() => {
    const {data} = document.querySelector('.chart').frame.figure;
    return data.some(trace => trace.fillcolor) && data.some(trace => trace.meta === 'ghost');
}"""


class Drag(NamedTuple):
    delays: list[float]
    firsts: list[float]  # those of values that the drag had not yet passed


def move(page: Page, path: list[float], y: float) -> None:
    """Move the held mouse by the clock. Playwright's own mouse waits for the page, which a hand does not."""
    target = page.context.new_cdp_session(page).send("Target.getTargetInfo")["targetInfo"]["targetId"]
    with connect(f"ws://127.0.0.1:{PORT}/devtools/page/{target}", proxy=None, max_queue=None) as browser:
        start = time.perf_counter()
        for index, x in enumerate(path):
            time.sleep(max(start + index / SCREEN_HZ - time.perf_counter(), 0))
            event = {"type": "mouseMoved", "x": x, "y": y, "button": "left", "buttons": 1}
            browser.send(json.dumps({"id": index, "method": "Input.dispatchMouseEvent", "params": event}))
        for _ in path:
            browser.recv()


def drag(page: Page, label: str, has_ghost: bool = False) -> Drag:
    """Drag to and fro, by one of the slider's steps for each frame of the screen."""
    slider = driver.slider(page, label)
    left, length, y, at = driver.thumb_travel(page, label)
    steps = slider.evaluate("input => (input.max - input.min) / input.step")
    key, low, high = SLIDERS[label]
    page.mouse.move(left + at * length, y)
    page.mouse.down()
    page.mouse.move(left + low * length, y)
    slider.evaluate(_WATCH, key)
    there = [left + length * step / steps for step in range(round(low * steps), round(high * steps) + 1)]
    move(page, np.resize(there[1:] + there[-2::-1], SECONDS * SCREEN_HZ).tolist(), y)
    assert not has_ghost or page.evaluate(_HAS_RANGE_AND_GHOST)
    done = Drag(page.evaluate("delays"), page.evaluate("firsts"))
    page.mouse.move(left + at * length, y)
    page.mouse.up()
    page.wait_for_timeout(1500)
    return done


def figures(drags: list[Drag]) -> dict[str, float]:
    delays, firsts = ([delay for each in drags for delay in getattr(each, name)] for name in ("delays", "firsts"))
    return {
        "answers a second": len(delays) / (SECONDS * len(drags)),
        "median, ms": np.percentile(delays, 50),
        "95th percentile, ms": np.percentile(delays, 95),
        "median at new values, ms": np.percentile(firsts, 50),
        "95th at new values, ms": np.percentile(firsts, 95),
    }


def linked(tree: Path, address: str) -> str:
    link = subprocess.run([sys.executable, "-c", _LINK], cwd=tree, check=True, capture_output=True, text=True)
    return f"{address}/?s={link.stdout.strip()}"


def compare_servers(browser: Browser, servers: list[tuple[Path, str]]) -> None:
    """Time single updates, in turns. That is the delay of a frame that was not asked for in advance."""
    tokens = [live_client.visitor(browser, linked(*server))[1] for server in servers]
    print(f"{'One update on the server, ms':28}{'today':>8}{RELEASE:>9}{'ratio':>8}")
    with live_client.channel(servers[0][1]) as today, live_client.channel(servers[1][1]) as released:
        for label, (key, _low, _high) in SLIDERS.items():
            times = []
            for value in np.linspace(*VALUES[key], UPDATES).tolist():
                for socket, token, more in zip((today, released), tokens, (BELOW_THE_FIRST_SCREEN, {}), strict=True):
                    start = time.perf_counter()
                    assert live_client.ask(socket, token, {key: value}, **more)["charts"]
                    times.append(1000 * (time.perf_counter() - start))
            now, then = np.median(times[::2]), np.median(times[1::2])
            print(f"  {label:26}{now:8.1f}{then:9.1f}{now / then:8.2f}")


def opened(page: Page, tree: Path, address: str) -> Page:
    page.goto(linked(tree, address))
    page.wait_for_selector(".js-plotly-plot", timeout=180_000)
    page.wait_for_timeout(2000)
    return page


def main() -> None:
    with (
        released_tree() as tree,
        driver.serving(folder=tree) as (old_address, _),
        driver.serving() as (new_address, _),
        sync_playwright() as playwright,
    ):
        browser = driver.launch(playwright, f"--remote-debugging-port={PORT}")
        old = opened(browser.new_page(**driver.DESKTOP), tree, old_address)
        new = opened(browser.new_page(**driver.DESKTOP), driver.ROOT, new_address)
        for label in SLIDERS:
            rounds = [(drag(new, label, has_ghost=True), drag(old, label)) for _ in range(ROUNDS)]
            now, then = (figures(list(drags)) for drags in zip(*rounds, strict=True))
            print(f"{label:28}{'today':>8}{RELEASE:>9}{'ratio':>8}")
            for name, value in now.items():
                ratio = value / then[name]
                verdict = "   SLOWER" if name.endswith("ms") and ratio > NO_SLOWER else ""
                print(f"  {name:26}{value:8.1f}{then[name]:9.1f}{ratio:8.2f}{verdict}", flush=True)
        for page in (old, new):
            page.close()
        compare_servers(browser, [(driver.ROOT, new_address), (tree, old_address)])


if __name__ == "__main__":
    main()
