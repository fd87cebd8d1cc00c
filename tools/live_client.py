"""A visitor of the live channel without the browser's drawing, for tests and benchmarks."""

import json
from typing import Any

from playwright.sync_api import Browser, Page
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import ClientConnection, connect
from websockets.typing import Origin

from tools import driver

# Keeps the page's own socket from opening, and notes the token that it would have sent.
_SPY = """{
    const Real = WebSocket;
    window.WebSocket = new Proxy(Real, {construct: (_, [url, ...rest]) => {
        if (!String(url).endsWith("/live")) return new Real(url, ...rest);
        const mute = {send: (text) => { window.token = JSON.parse(text).token; }};
        setTimeout(() => mute.onopen());
        return mute;
    }});
}"""


def visitor(browser: Browser, url: str) -> tuple[Page, str]:
    """An open page and its token."""
    context = browser.new_context(**driver.DESKTOP)
    context.add_init_script(_SPY)
    page = driver.open_page(context.new_page(), url)
    return page, page.wait_for_function("window.token").json_value()


def channel(address: str, origin: str | None = None) -> ClientConnection:
    return connect(f"{address.replace('http', 'ws', 1)}/live", origin=Origin(origin or address), proxy=None)


def ask(socket: ClientConnection, token: str, values: dict[str, Any], n: int = 1, **more: Any) -> dict[str, Any]:
    socket.send(json.dumps({"token": token, "n": n, "values": values, "resting": False} | more))
    return dict(json.loads(socket.recv(60)))


def is_known(address: str, token: str) -> bool:
    """Say whether the server still answers this token."""
    with channel(address) as socket:
        try:
            ask(socket, token, {})
        except ConnectionClosed:
            return False
    return True
