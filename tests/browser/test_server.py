"""A server that is left running: visitors who leave, a laptop with no network, a taken port, and static files."""

import gzip
import re
import socket
import subprocess
import sys
import urllib.error
import urllib.request
from contextlib import ExitStack, suppress

import pytest
from playwright.sync_api import expect

from pvdash.workarounds import static
from tests.browser.test_channel import STORAGE, soon
from tools import driver
from tools.live_client import ask, channel, is_known, visitor
from tools.traffic import bytes_of_two_visits

# Serves as usual, but a plan goes on for ever unless it is stopped.
ENDLESS_PLAN = """
import os, pathlib, pvcore
from pvdash.cli import start

def endless(*arguments, plan=pvcore.plan):
    state = pathlib.Path(os.environ["PLAN"])
    try:
        state.write_text("working")
        while True:
            plan(*arguments)
    finally:
        state.write_text("stopped")

pvcore.plan = endless
start()
"""


@pytest.mark.everyday
def test_visitors_who_reload_in_the_guide_and_leave_are_forgotten_and_so_is_the_next(browser, monkeypatch, capfd):
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "2")
    with driver.serving() as (address, _process):
        page, first = visitor(browser, address)
        driver.open_page(page, f"{address}/?goal=offer&guide=offer")  # as a reload does, this begins a session there
        assert soon(lambda: not is_known(address, first))
        driver.enter(page, "Panels (kWp)", "6")
        driver.click(page, "Show my answer")
        second = page.wait_for_function("window.token").json_value()
        assert is_known(address, second)
        page.context.close()
        assert soon(lambda: not is_known(address, second))
    assert "Traceback" not in capfd.readouterr().err


def test_a_plan_stops_when_its_visitor_leaves_or_moves_on(browser, monkeypatch, tmp_path):
    state = tmp_path / "plan"
    state.touch()
    monkeypatch.setenv("PLAN", str(state))
    with driver.serving([sys.executable, "-c", ENDLESS_PLAN]) as (address, _process):
        page, token = visitor(browser, address)
        for leave in (lambda: driver.go_to(page, "Payback"), lambda: page.goto("about:blank")):
            page.get_by_role("link", name="Plan", exact=True).click()
            assert soon(lambda: state.read_text() == "working")
            leave()
            assert soon(lambda: state.read_text() == "stopped")
        page.context.close()
        with channel(address) as live:
            assert "parts" in ask(live, token, STORAGE)


@pytest.mark.everyday
def test_with_no_network_its_own_server_still_counts_as_connected(browser, server):
    with browser.new_context(**driver.DESKTOP) as context:
        context.add_init_script("Object.defineProperty(Navigator.prototype, 'onLine', { get: () => false })")
        page = driver.open_page(context.new_page(), server)
        page.evaluate("dispatchEvent(new Event('offline'))")
        driver.enter(page, "Battery (kWh)", "7")
        expect(page.locator(".answer")).to_contain_text("7 kWh battery")
        expect(page.locator(".answer")).to_have_css("opacity", "1")
        expect(page.locator(".connection")).to_be_empty()


def test_on_another_port_it_says_where_the_clients_are(visit):
    command = [sys.executable, "-m", "pvdash", "serve", "--no-browser"]
    with ExitStack() as stack:
        with suppress(OSError):  # then it is taken already
            stack.enter_context(socket.create_server(("127.0.0.1", 8501)))
        process = stack.enter_context(subprocess.Popen(command, cwd=driver.ROOT, stdout=subprocess.PIPE, text=True))
        stack.callback(process.kill)
        address = next(line for line in process.stdout if line.startswith("pvcore is at")).split()[-1]
        assert process.stdout.readline().startswith("Port 8501 was taken")
        page = visit("compare", address)
        port = address.rpartition(":")[2]
        expect(page.get_by_test_id("stAlert")).to_contain_text(f"Port 8501 was taken, so pvcore is on port {port}")
        driver.click(page, "OK")
        driver.go_to(page, "Payback")
        expect(page.get_by_test_id("stAlert")).to_have_count(0)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("data-test-connection-state", "data-connection"),
        ("data-test-script-state", "data-run"),
        ("CONNECTED=`CONNECTED`", "CONNECTED=`connected`"),
    ],
)
def test_a_streamlit_without_one_of_its_hooks_is_named(browser, server, old, new):
    def rename(route):
        response = route.fetch()
        route.fulfill(body=response.text().replace(old, new), content_type="text/javascript")

    with browser.new_context(**driver.DESKTOP) as context:
        context.route("**/static/js/index.*.js", rename)
        page = context.new_page()
        page.goto(server)
        expect(page.locator(".connection")).to_contain_text(re.compile(r"cannot send your changes.* Streamlit 1\."))


def test_a_page_whose_script_never_starts_says_so(browser, server):
    with browser.new_context(**driver.DESKTOP) as context:
        context.route("**/main.js", lambda route: route.abort())
        page = context.new_page()
        page.goto(server)
        page.wait_for_function(
            """() => {
                const { content, visibility } = getComputedStyle(document.body, "::after");
                return content.includes("cannot send your changes") && visibility === "visible";
            }""",
            timeout=90_000,
        )


def fetched(url, **headers):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        response = opener.open(urllib.request.Request(url, headers=headers))
    except urllib.error.HTTPError as error:
        response = error
    with response:
        return response.status, response.headers, response.read()


@pytest.mark.everyday
def test_static_files_are_compressed_for_those_who_ask_and_are_kept(server):
    streamlits = re.search(r"static/js/index\.[\w-]+\.js", fetched(server)[2].decode())[0]
    for path in (streamlits, static.url(static.PLOTLY), static.url("assets/main.js")):
        _status, plain_headers, plain = fetched(f"{server}/{path}")
        status, headers, packed = fetched(f"{server}/{path}", **{"Accept-Encoding": "gzip"})
        assert (status, headers["content-encoding"], plain_headers["content-encoding"]) == (200, "gzip", None)
        assert gzip.decompress(packed) == plain and len(packed) < len(plain) / 2
        assert "immutable" in headers["cache-control"]


@pytest.mark.everyday
@pytest.mark.parametrize("name", ["server.py", "assets/style.css", "assets/%2e%2e/%2e%2e/pyproject.toml"])
def test_the_route_for_scripts_serves_nothing_else(server, name):
    assert fetched(f"{server}/{static.url(name)}")[0] in (400, 404)
    assert fetched(f"{server}/scripts/older/assets/main.js")[0] == 404


def test_a_first_visit_is_compressed_and_a_second_fetches_no_file_again(browser, server):
    first, second = bytes_of_two_visits(browser, server)
    assert 1_000_000 < first < 0.65 * 4_500_000 and 0 < second < 200_000
