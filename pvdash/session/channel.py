"""The WebSocket that answers sliders while they are dragged, and the visitors that it answers.

A request is `{"token": ..., "n": 7, "values": {"battery.capacity_kwh": 5}, "resting": false}`. The reply repeats `n`.
"""

import asyncio
import json
import secrets
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from starlette.websockets import WebSocket, WebSocketDisconnect

SLIDERS = ("demand.self_consumption", "battery.capacity_kwh", "finance.price_growth", "finance.discount_rate")
LONGEST_REQUEST = 400  # characters
_FIRST_REQUEST_SECONDS = 5
_REFUSED = 1008  # the close code for a broken rule
_WORKERS = ThreadPoolExecutor(2, "frames")  # more would only queue for the interpreter's lock

View = Callable[[Mapping[str, float], bool], dict[str, Any]]


@dataclass(eq=False)
class Visitor:
    """Only the visitor's own page is told the token. `view` makes a frame of the page that was drawn last."""

    session: str
    empty_session: Callable[[], None]  # for when the visitor has left
    token: str = field(default_factory=secrets.token_urlsafe)
    view: View | None = None
    socket: WebSocket | None = None  # the newest; any other is closed at its next request
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    seen: float = field(default_factory=time.monotonic)


visitors: dict[str, Visitor] = {}  # by token


class _Request(NamedTuple):
    token: str
    n: int
    values: dict[str, float]
    resting: bool


def _parsed(text: str | None) -> _Request | None:
    if text is None or len(text) > LONGEST_REQUEST:
        return None
    try:
        request = _Request(**json.loads(text))
    except (ValueError, TypeError):
        return None
    if [type(each) for each in request] != [str, int, dict, bool]:
        return None
    plain = all(key in SLIDERS and type(value) in (int, float) for key, value in request.values.items())
    return request if plain else None


def _is_own_origin(origin: str, host: str | None) -> bool:
    return origin in (f"http://{host}", f"https://{host}")


async def endpoint(socket: WebSocket) -> None:
    with suppress(WebSocketDisconnect):
        if _is_own_origin(socket.headers.get("origin", ""), socket.headers.get("host")):
            await socket.accept()
            with suppress(TimeoutError):
                await _answer(socket)
        await socket.close(_REFUSED)


async def _answer(socket: WebSocket) -> None:
    """One request at a time, until one breaks a rule. The socket keeps only the token, so it holds no data."""
    request = await asyncio.wait_for(_next(socket), _FIRST_REQUEST_SECONDS)
    if request is None or request.token not in visitors:
        return
    token = request.token
    visitors[token].socket = socket
    while request and request.token == token and (frame := await _frame(socket, request)) is not None:
        await socket.send_text(frame)
        request = await _next(socket)


async def _next(socket: WebSocket) -> _Request | None:
    message = await socket.receive()
    if message["type"] == "websocket.disconnect":
        raise WebSocketDisconnect
    return _parsed(message.get("text"))


async def _frame(socket: WebSocket, request: _Request) -> str | None:
    if (visitor := visitors.get(request.token)) is None:
        return None
    async with visitor.turn:
        if visitor.socket is not socket:
            return None
        frame = {}
        if request.values and visitor.view:
            frame = await asyncio.wrap_future(_WORKERS.submit(visitor.view, request.values, request.resting))
    return json.dumps({"n": request.n} | frame, separators=(",", ":"))
