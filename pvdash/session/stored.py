"""What an installer's browser keeps: the company and the clients. assets/stored.js is the other half.

The browser holds them all, and hands over only the company and the one client that is opened.
"""

import secrets
from collections.abc import Mapping
from typing import NamedTuple

import streamlit as st

from pvdash.session import state
from pvdash.words.i18n import _
from pvdash.workarounds import components, edits

COMPANY, CLIENT = "pvcore.company", "pvcore.client."  # the browser's key, and the start of each client's
_KEY = "stored"  # of the component, and the start of all that the session holds of it


class _Write(NamedTuple):
    token: str  # by which the browser makes each write only once
    text: str
    after: int  # the last edit that was applied before it


def _writes() -> dict[str, _Write]:
    writes: dict[str, _Write] = st.session_state.setdefault(f"{_KEY}.writes", {})
    return writes


def write(key: str, text: str) -> None:
    _writes()[key] = _Write(secrets.token_urlsafe(9), text, edits.done())


def mount(wanted: str | None) -> None:
    """Hand over what is to be written, and ask for the client that the address names.

    Call it before `edits.acknowledge`: a browser that has seen a later edit applied then has the write too.
    """
    for key in [key for key, each in _writes().items() if each.after < edits.seen()]:
        del _writes()[key]
    data = {
        "session": edits.session(),
        "writes": [{"key": key, "token": each.token, "text": each.text} for key, each in _writes().items()],
        "wanted": wanted,
        "installer": state.is_installer(),
        "words": _words(),
    }
    components.mount("stored", _KEY, data)


def _words() -> Mapping[str, str]:
    return {
        "unkept": _(
            "This browser's storage is full or blocked, so it will not keep your latest changes. Save them to a file "
            "before you close this tab."
        ),
        "tight": _(
            "This browser's storage is nearly full or blocked, and may not keep your clients. Save them to a file, "
            "and delete those that you no longer need."
        ),
        "forked": _("This client was also changed in another tab. Both versions are in the list of clients."),
        "save": _("Save all to a file"),
        "ok": _("OK"),
    }
