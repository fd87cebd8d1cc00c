"""The `/live` WebSocket, which returns updated numbers and charts (a frame) while a slider is being dragged.

Streamlit's own socket can only start a whole page run, which is too slow. A request is `{"token": ..., "n": 7,
"values": {"battery.capacity_kwh": 5}, "resting": false, "hidden": ["bills"]}`. The token identifies the visitor.
`resting` says that the drag has paused, so that the frame may include the parts that are slow to compute. `hidden`
names the charts that are scrolled out of view, which it leaves out. The reply repeats `n`, and says how many `ms`
the frame took.
"""

import asyncio
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

from starlette.websockets import WebSocket, WebSocketDisconnect

from pvdash.workarounds import visitors

SLIDERS = ("demand.self_consumption", "battery.capacity_kwh", "finance.price_growth", "finance.discount_rate")
LONGEST_REQUEST = 400  # characters
_FIRST_REQUEST_SECONDS = 5
_REFUSED = 1008  # the WebSocket close code for a policy violation
_WORKERS = ThreadPoolExecutor(2, "frames")  # more threads would only wait for the GIL


class _Request(NamedTuple):
    token: str
    n: int
    values: dict[str, float]
    resting: bool
    hidden: list[str]


def _parsed(text: str | None) -> _Request | None:
    if text is None or len(text) > LONGEST_REQUEST:
        return None
    try:
        request = _Request(**{"hidden": []} | json.loads(text))
    except (ValueError, TypeError):
        return None
    if [type(each) for each in request] != [str, int, dict, bool, list]:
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
    """Answer requests one at a time, until one is invalid.

    The visitor is looked up by token for each request, so that an open socket cannot keep their data in memory after
    they have left.
    """
    request = await asyncio.wait_for(_next(socket), _FIRST_REQUEST_SECONDS)
    if request is None or request.token not in visitors.by_token:
        return
    token = request.token
    visitors.by_token[token].socket = socket
    while request and request.token == token and (frame := await _frame(socket, request)) is not None:
        await socket.send_text(frame)
        request = await _next(socket)


async def _next(socket: WebSocket) -> _Request | None:
    message = await socket.receive()
    if message["type"] == "websocket.disconnect":
        raise WebSocketDisconnect
    return _parsed(message.get("text"))


async def _frame(socket: WebSocket, request: _Request) -> str | None:
    """Return the reply as JSON, or None if the visitor has left or has opened a newer socket."""
    if (visitor := visitors.by_token.get(request.token)) is None:
        return None
    async with visitor.frame_lock:
        if visitor.socket is not socket:
            return None
        frame, start = {}, time.perf_counter()
        if request.values and visitor.make_frame:
            work = _WORKERS.submit(visitor.make_frame, request.values, request.resting, request.hidden)
            frame = await asyncio.wrap_future(work)
    took = round(1000 * (time.perf_counter() - start))
    return json.dumps({"n": request.n, "ms": took} | frame, separators=(",", ":"))
