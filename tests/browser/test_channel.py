"""The live channel answers its own visitor about the sliders, and nobody else about anything else."""

import json
import sys
import time

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from pvcore import simulate
from pvdash.words import formats
from pvfiles import links
from tests.cases import plain
from tests.readers.portals import home, tauron_long
from tools import driver
from tools.live_client import ask, channel, visitor

STORAGE = {"battery.capacity_kwh": 5}


@pytest.fixture(scope="module")
def token(browser, server):
    page, token = visitor(browser, server)
    yield token
    page.context.close()


def test_each_visitor_gets_their_own_answer(browser, server, token, poland):
    page, other = visitor(browser, f"{server}/?s={links.encode(poland(pv__kwp=9))}")
    for own, scenario in ((token, poland()), (other, poland(pv__kwp=9))):
        with channel(server) as socket:
            frame = ask(socket, own, STORAGE, 7)
        assert frame["n"] == 7
        gain = formats.rounded_money(simulate(scenario.updated(STORAGE)).npv, "PLN")
        assert gain in plain(frame["parts"]["figures-key"])
    page.context.close()


def test_another_origin_is_refused(server):
    with pytest.raises(InvalidStatus):
        channel(server, "http://127.0.0.1:1")


@pytest.mark.parametrize(
    "change",
    [
        {"token": "unknown"},
        {"values": {"demand.file": "readings.csv"}},
        {"values": {"pv.kwp": 3}},
        {"values": {"battery.capacity_kwh": "5"}},
        {"values": [1]},
        {"more": 1},
        {"n": 10**400},
    ],
    ids=lambda change: str(change)[:40],
)
def test_anything_but_slider_values_closes_the_socket(server, token, change):
    with channel(server) as socket:
        socket.send(json.dumps({"token": token, "n": 1, "values": STORAGE, "resting": False} | change))
        with pytest.raises(ConnectionClosed, match="1008"):
            socket.recv(60)


@pytest.mark.parametrize("value", [-1, float("nan"), 10**200])
def test_a_value_out_of_range_gets_a_message(server, token, value):
    with channel(server) as socket:
        assert "cannot be" in ask(socket, token, {"battery.capacity_kwh": value})["parts"]["headline"]


def test_a_visitor_has_one_socket_at_a_time(server, token):
    with channel(server) as first, channel(server) as second:
        assert ask(first, token, STORAGE)["charts"] == ask(second, token, STORAGE)["charts"]
        with pytest.raises(ConnectionClosed):
            ask(first, token, STORAGE)


# Serves as usual, and keeps writing down how many results and readings the process holds. They are found through their
# classes: a list of all objects would also hold a tuple that another thread is building, which makes that thread fail.
COUNTING = """
import gc, os, pathlib, threading, time
from pvcore import Result
from pvfiles.readers import Readings
from pvdash.cli import start

def count():
    while True:
        held = sum(type(each) in (Result, Readings) for each in gc.get_referrers(Result, Readings))
        pathlib.Path(os.environ["HELD"]).write_text(f"{held}.")
        time.sleep(0.5)

threading.Thread(target=count, daemon=True).start()
start()
"""


def soon(holds):
    return any(holds() or time.sleep(0.2) for _ in range(300))


def test_a_closed_session_is_forgotten_with_all_that_was_made_from_its_uploads(browser, monkeypatch, tmp_path):
    held, meter = tmp_path / "held", tmp_path / "meter.csv"
    meter.write_bytes(tauron_long(home(days=14)))
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "2")
    monkeypatch.setenv("HELD", str(held))
    with driver.serving([sys.executable, "-c", COUNTING]) as (address, _process):
        page, token = visitor(browser, address)
        driver.go_to(page, "My data")
        page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(meter)
        driver.click(page, "Use this data")
        assert soon(lambda: held.read_text() not in ("", "0."))
        page.context.close()
        assert soon(lambda: held.read_text() == "0.")
        with channel(address) as socket, pytest.raises(ConnectionClosed):
            ask(socket, token, STORAGE)
