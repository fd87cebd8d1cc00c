import asyncio
import gc
import socket
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from pvcore import simulate
from pvcore.series import forget_uploads, pack, unpack
from pvdash import server
from pvdash.paths import APP


def test_nothing_made_from_uploads_stays_in_the_models_caches(poland):
    built_in = simulate(poland())
    weather = built_in.household.weather
    own = {f"measured.{name}": pack(getattr(weather, name)) for name in ("ghi", "dni", "dhi", "temp_air", "wind_speed")}
    own |= {"measured.demand_kwh": pack(np.full(8760, 0.5)), "measured.latitude": 51.1, "wind.kw": 1}
    used = simulate(poland().updated(own)).household.weather
    held = [weakref.ref(each) for each in (used, used.sun, used.ghi, unpack(own["measured.demand_kwh"]))]
    del used
    assert all(each() is not None for each in held)
    forget_uploads()
    gc.collect()
    assert [each() for each in held] == [None] * 4


def test_visitors_share_no_results(page):
    first, second = (page().session_state["runner"] for _ in range(2))
    assert first is not second and first.cache_info().currsize


def test_an_unlisted_origin_causes_no_look_up(monkeypatch):
    asked = []
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: asked.append(1))
    monkeypatch.setattr(socket, "socket", lambda *_: pytest.fail("a socket was opened"))
    assert not is_url_from_allowed_origins("http://unlisted.invalid") and asked  # as Streamlit comes
    asked.clear()
    server.stay_offline()
    assert not is_url_from_allowed_origins("http://unlisted.invalid") and not asked


GREETING = """
import os, sys
from streamlit import config, net_util
from streamlit.web import bootstrap

net_util.get_internal_ip = lambda: None
net_util.get_external_ip = lambda: sys.exit(3)
config._main_script_path = os.path.abspath("app.py")
bootstrap.load_config_options({"server_address": "0.0.0.0", "server_headless": True} | %r)
bootstrap._print_url(False)
"""


@pytest.mark.parametrize(("flags", "status"), [({}, 0), ({"logger_hideWelcomeMessage": False}, 3)])
def test_listening_on_all_interfaces_causes_no_look_up(flags, status):
    """Streamlit greets before it imports the app, so only our configuration can stop this one. Nothing listens here."""
    assert subprocess.run([sys.executable, "-c", GREETING % flags], cwd=APP, capture_output=True).returncode == status


def test_a_cold_server_says_that_it_is_starting_but_answers_its_health_check():
    def reply(accept):
        sent = []

        async def send(message):
            sent.append(message.get("body", b""))

        async def streamlit(_scope, _receive, send):
            await send({"body": b"ok"})

        scope = {"type": "http", "headers": [(b"accept", accept)]}
        with ThreadPoolExecutor() as pool:  # the browser's driver may have a loop running in this thread
            pool.submit(asyncio.run, server.middleware()[0].cls(streamlit)(scope, None, send)).result()
        return b"".join(sent)

    assert b"<progress>" in reply(b"text/html,*/*") and reply(b"*/*") == b"ok"


@pytest.mark.parametrize("start", ["from pvdash.cli import serve", "import app"])
def test_help_and_the_server_start_without_the_model(start):
    check = f"import sys; {start}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], cwd=APP).returncode == 0
