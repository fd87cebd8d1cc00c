import os
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tools import driver

expect.set_options(timeout=60_000)  # these tests wait for results, and must pass on a slow machine


@pytest.fixture(scope="session")
def browser():
    if driver.chromium_path() is None:
        if os.environ.get("CI"):
            pytest.fail("CI must have Chromium")
        pytest.skip("no Chromium on PATH or in PVCORE_CHROMIUM")
    with sync_playwright() as playwright:
        launched = driver.launch(playwright)
        yield launched
        launched.close()


@pytest.fixture(scope="session")
def server(browser):
    with driver.serving() as (address, _process):
        yield address


@pytest.fixture
def visit(browser, server):
    """Opens a path in a new browser profile. Afterwards, checks that nothing was asked of another host."""
    requested = []
    with ExitStack() as stack:

        def open_page(path="", address=server, **profile):
            context = stack.enter_context(browser.new_context(**driver.DESKTOP | profile))
            page = context.new_page()
            page.on("request", lambda request: requested.append(request.url))
            page.on("websocket", lambda socket: requested.append(socket.url))
            return driver.open_page(page, f"{address}/{path}")

        yield open_page
    local = ("http://127.0.0.1:", "ws://127.0.0.1:", "blob:http://127.0.0.1:", "data:")
    assert [url for url in requested if not url.startswith(local)] == []
