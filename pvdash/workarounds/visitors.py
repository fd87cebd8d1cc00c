"""The registry of visitors' sessions, and a background task that frees the data of visitors who have left.

Streamlit keeps a disconnected session for a while, but drops it only when another visitor comes or goes.
"""

import asyncio
import gc
import logging
import secrets
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from starlette.websockets import WebSocket

from pvdash.workarounds import internals

_LOG = logging.getLogger("pvdash")

# Computes a page's live update, from the sliders' values, whether the drag has paused, and the charts out of view.
FrameMaker = Callable[[Mapping[str, float], bool, Collection[str]], dict[str, Any]]


@dataclass(eq=False)
class Visitor:
    """One browser session."""

    session: str  # Streamlit's id for it
    session_state: Any
    token: str = field(default_factory=secrets.token_urlsafe)  # the secret for the sliders' WebSocket
    make_frame: FrameMaker | None = None  # computes live updates for the page that was drawn last
    socket: WebSocket | None = None  # the newest; any other is closed at its next request
    frame_lock: asyncio.Lock = field(default_factory=asyncio.Lock)  # allows one live update at a time
    last_connected: float = field(default_factory=time.monotonic)  # in seconds


by_token: dict[str, Visitor] = {}


def current() -> Visitor:
    """Return the visitor of the current page run, and register them if they are new."""
    if "visitor" not in st.session_state:
        context = internals.run_context()
        st.session_state["visitor"] = Visitor(context.session_id, context.session_state)
    known: Visitor = st.session_state["visitor"]
    return by_token.setdefault(known.token, known)


async def keep_sweeping() -> None:
    """Keep removing disconnected visitors, shortly before Streamlit would lose track of their sessions."""
    kept = st.get_option("server.disconnectedSessionTTL")  # seconds
    while True:
        await asyncio.sleep(max(kept / 20, 0.1))
        with _logging_failure("look for visitors who left"):
            if forget_absent(0.8 * kept):
                asyncio.get_running_loop().call_later(1, gc.collect)  # a session's objects have reference cycles


def forget_absent(seconds: float) -> int:
    """Remove the visitors who have been disconnected for `seconds`, and all that is cached from uploads.

    Returns how many were removed. A step that fails is logged, and the other steps and visitors are still handled.
    """
    now = time.monotonic()
    everyone = list(by_token.values())
    for visitor in everyone:
        if internals.is_connected(visitor.session):
            visitor.last_connected = now
    absent = [visitor for visitor in everyone if now - visitor.last_connected > seconds]
    for visitor in absent:
        del by_token[visitor.token]
        visitor.make_frame = None
        with _logging_failure("close a session"):
            internals.close_session(visitor.session)
        with _logging_failure("empty a session"):
            internals.empty_session(visitor.session_state)
    if absent:
        from pvcore.basics.series import forget_uploads  # imported late, because it loads the model

        forget_uploads()
    return len(absent)


@contextmanager
def _logging_failure(task: str) -> Iterator[None]:
    try:
        yield
    except (Exception, internals.StopException):
        _LOG.exception("pvcore could not %s, and carries on.", task)
