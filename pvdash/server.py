"""What the server does around Streamlit: it warms up, serves the live channel, and forgets visitors who left.

Nothing slow is imported here, so that the port answers at once.
"""

import asyncio
import gc
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from types import ModuleType

import streamlit as st
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.responses import HTMLResponse
from starlette.routing import WebSocketRoute
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit import net_util, runtime

from pvdash.paths import asset
from pvdash.session import channel

_warm = threading.Event()


def routes() -> list[WebSocketRoute]:
    base = st.get_option("server.baseUrlPath").strip("/")
    return [WebSocketRoute(f"/{base}/live" if base else "/live", channel.endpoint)]


def middleware() -> list[Middleware]:
    return [Middleware(_while_cold)]


def _while_cold(app: ASGIApp) -> ASGIApp:
    """Until the model is ready, every page is one that says so and reloads itself."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        waits = scope["type"] == "http" and not _warm.is_set() and "text/html" in Headers(scope=scope).get("accept", "")
        starting = HTMLResponse(asset("starting.html"), 503, {"Retry-After": "1"}) if waits else None
        await (starting or app)(scope, receive, send)

    return serve


def stay_offline() -> None:
    """Streamlit asks a service on the internet for this machine's address whenever it meets an unlisted origin."""
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)


@asynccontextmanager
async def lifespan(_app: st.App) -> AsyncIterator[None]:
    stay_offline()
    threading.Thread(target=_warm_up, daemon=True).start()
    sweeper = asyncio.create_task(_sweep())
    print(f"pvcore is at {_own_url()}", flush=True)  # Streamlit's own greeting would look that address up too
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=(_own_url(),), daemon=True).start()
    yield
    sweeper.cancel()


def _own_url() -> str:
    address, port, base = (st.get_option(f"server.{name}") for name in ("address", "port", "baseUrlPath"))
    host = "localhost" if address in (None, "0.0.0.0", "::") else f"[{address}]" if ":" in address else address
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    return f"{scheme}://{host}:{port}/{base.strip('/')}".rstrip("/")


def _warm_up() -> None:
    try:
        from pvdash.views.payback import warm_up

        warm_up()
        gc.collect()
        gc.set_threshold(10_000)
        gc.freeze()  # later collections skip the libraries' objects, and so never hold up a frame for long
    finally:
        _warm.set()


async def _sweep() -> None:
    """Streamlit keeps a disconnected session for a while, but drops it only when another visitor comes or goes."""
    kept = st.get_option("server.disconnectedSessionTTL")
    while True:
        await asyncio.sleep(max(kept / 20, 0.1))
        forget_absent(0.8 * kept)


def forget_absent(seconds: float) -> None:
    """Close the sessions that have had no browser for so long, and drop all that was made from their uploads."""
    sessions, now = runtime.get_instance(), time.monotonic()
    for visitor in list(channel.visitors.values()):
        if sessions.is_active_session(visitor.session):
            visitor.seen = now
        elif now - visitor.seen > seconds:
            sessions.close_session(visitor.session)
            _forget(channel.visitors.pop(visitor.token))


def _forget(visitor: channel.Visitor) -> None:
    """Streamlit still holds its last session, and the last page's variables, after closing them."""
    from pvcore.series import forget_uploads

    visitor.view = None
    visitor.empty_session()
    sys.modules["__main__"] = ModuleType("__main__")
    forget_uploads()
    asyncio.get_running_loop().call_later(1, gc.collect)  # a session's objects refer to each other
