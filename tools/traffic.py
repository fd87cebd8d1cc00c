"""How much a visit moves over the network, for tests and benchmarks."""

import tempfile

from playwright.sync_api import Browser

from tools import driver
from tools.proxy import Proxy


def bytes_of_two_visits(browser: Browser, server: str) -> tuple[int, int]:
    """Open Payback in a new profile, and again after restarting the browser. Both ways count, and WebSockets too."""
    with browser.new_page() as early:
        driver.open_page(early, server)  # so that the server has finished starting
    moved = []
    with Proxy(server) as line, tempfile.TemporaryDirectory() as profile:
        for _visit in range(2):
            before = line.bytes_passed
            with driver.launch_with_profile(browser, profile, **driver.DESKTOP) as context:
                page = driver.open_page(context.pages[0], line.address)
                page.wait_for_load_state("networkidle")
            moved.append(line.bytes_passed - before)
    return moved[0], moved[1]
