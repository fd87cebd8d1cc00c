"""Starting the dashboard and driving it in Chromium, for tests, benchmarks and the screenshot."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import Browser, BrowserContext, Download, Locator, Page, Playwright

from pvcore import Scenario
from pvfiles import links

ROOT = Path(__file__).parent.parent
DESKTOP: dict[str, Any] = {"viewport": {"width": 1440, "height": 900}, "locale": "en-GB"}
PHONE: dict[str, Any] = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
TABLET: dict[str, Any] = {"viewport": {"width": 1180, "height": 820}, "has_touch": True, "locale": "en-GB"}
_SERVE = ("serve", "--no-browser", "--port")
_THUMB = 20  # pixels across
_QUIET = "gpu quic background-networking component-update sync"
FLAGS = ["--no-first-run", *(f"--disable-{feature}" for feature in _QUIET.split())]
# A component may ask for another run as it is drawn, which shows within a frame or two.
_SETTLED = """() => {
    const unfinished = [
        ':root:not([data-edits="applied"])',
        '.stApp:not([data-test-script-state="notRunning"])',
        '[data-testid="stSkeleton"], [data-testid="stFileChipIconSpinner"]',
        '[class*="st-key-widget-"]:not(:has(.widget))',
        '[class*="st-key-plot-"]:not(:has(.main-svg))',
    ];
    const isShown = (node) => node.getClientRects().length > 0;
    const isQuiet = !unfinished.some((selector) => [...document.querySelectorAll(selector)].some(isShown));
    window.quietFrames = isQuiet ? window.quietFrames + 1 : 0;
    return window.quietFrames > 3;
}"""


def chromium_path() -> str | None:
    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("PVCORE_CHROMIUM") or next(filter(None, found), None)


def launch(playwright: Playwright, *more_flags: str) -> Browser:
    return playwright.chromium.launch(executable_path=chromium_path(), args=[*FLAGS, *more_flags])


def launch_with_profile(browser: Browser, profile: Path | str, **device: Any) -> BrowserContext:
    """Another browser of the same kind, which keeps its storage and its cache in the folder `profile`."""
    start = browser.browser_type.launch_persistent_context
    return start(profile, executable_path=chromium_path(), args=FLAGS, **device)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serving(
    command: Sequence[str] = (sys.executable, "-m", "pvdash"), folder: Path = ROOT, flags: Sequence[str] = _SERVE
) -> Iterator[tuple[str, subprocess.Popen]]:
    """A fresh server on a free loopback port: its address and its process."""
    port = free_port()
    arguments = [*command, *flags, str(port)]
    with subprocess.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL) as process:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0 or process.poll() is not None:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}", process
        finally:
            process.kill()


def settle(page: Page) -> None:
    """Wait until every edit has its receipt, the run has ended, and all that it sent is drawn."""
    page.evaluate("window.quietFrames = 0")
    page.wait_for_function(_SETTLED, timeout=120_000)


def open_page(page: Page, url: str) -> Page:
    page.set_default_timeout(60_000)
    page.goto(url)
    page.wait_for_selector(".answer, [data-testid=stException]", timeout=120_000)
    settle(page)
    return page


def linked(page: Page) -> Scenario:
    """The scenario in the page's address."""
    return links.decode(parse_qs(urlsplit(page.url).query)["s"][0])[0]


def slider(page: Page, label: str) -> Locator:
    return page.get_by_role("slider", name=label)


def thumb_travel(page: Page, label: str) -> tuple[float, float, float, float]:
    """Where a slider's thumb can move, as left, length and y in pixels, and the share of that length it is at."""
    track = slider(page, label).bounding_box()
    assert track
    share = slider(page, label).evaluate("input => (input.value - input.min) / (input.max - input.min)")
    return track["x"] + _THUMB / 2, track["width"] - _THUMB, track["y"] + track["height"] / 2, share


def drag(page: Page, label: str, share: float, release: bool = True) -> None:
    """Drag a slider's thumb to a share of its length."""
    left, length, y, start = thumb_travel(page, label)
    page.mouse.move(left + start * length, y)
    page.mouse.down()
    page.mouse.move(left + share * length, y, steps=2)
    if release:
        page.mouse.up()


def go_to(page: Page, name: str) -> None:
    """Another page, by its link in the row of pages or under More."""
    link = page.get_by_role("link", name=name, exact=True).filter(visible=True)
    if not link.count():
        page.locator(".st-key-pages").get_by_test_id("stPopoverButton").click()
    link.first.click()
    settle(page)


def save_chart(chart: Locator, kind: str) -> Download:
    """Save a chart as "PNG", "SVG" or "CSV"."""
    if not (button := chart.get_by_role("button", name=kind, exact=True)).count():
        chart.locator('button[value="exports"]').click()
    with chart.page.expect_download() as download:
        button.click()
    return download.value


def figure(page: Page, label: str) -> Locator:
    """The value of the first figure with this label."""
    return page.locator(".figure").filter(has=page.get_by_text(label, exact=True)).locator("dd").first


def _page_of(place: Page | Locator) -> Page:
    return place if isinstance(place, Page) else place.page


def enter(place: Page | Locator, label: str, text: str) -> None:
    box = place.get_by_label(label, exact=True).first
    box.fill(text)
    box.press("Enter")
    settle(_page_of(place))


def click(place: Page | Locator, text: str) -> None:
    place.get_by_text(text, exact=True).filter(visible=True).first.click()
    settle(_page_of(place))


def choose(place: Page | Locator, label: str, option: str) -> None:
    """From a drop-down list, or from one that is narrowed by typing."""
    box = place.get_by_role("combobox", name=label, exact=True).first
    if box.evaluate("box => box.matches('select')"):
        box.select_option(label=option)
    else:
        box.fill(option)
        box.press("Enter")
    settle(_page_of(place))
