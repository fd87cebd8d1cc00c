"""The live channel answers its own visitor about the sliders, and nobody else about anything else."""

import json
import time

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from pvcore import simulate
from pvcore.io import links
from pvdash import formats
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
        assert formats.money(simulate(scenario.updated(STORAGE)).npv, "PLN") in frame["parts"]["figures-key"]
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
        assert ask(first, token, STORAGE) == ask(second, token, STORAGE)
        with pytest.raises(ConnectionClosed):
            ask(first, token, STORAGE)


def test_a_closed_session_is_forgotten(browser, monkeypatch):
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", "1")
    with driver.serving() as (address, _process):
        page, token = visitor(browser, address)
        with channel(address) as socket:
            assert ask(socket, token, STORAGE)["parts"]
            page.context.close()
            with pytest.raises(ConnectionClosed):
                for _ in range(300):
                    ask(socket, token, STORAGE)
                    time.sleep(0.1)
