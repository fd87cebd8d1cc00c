"""Tying a widget to a value that is kept elsewhere."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import streamlit as st

from pvdash.i18n import language

_DRAWN = "controls.drawn"


def begin_page() -> None:
    """A control may be on a page more than once, so each run counts them anew."""
    st.session_state.pop(_DRAWN, None)


def drawn(name: str) -> bool:
    """Whether this run has drawn such a widget. In a callback, whether the last run did."""
    return name in st.session_state.get(_DRAWN, ())


def unique(name: str) -> str:
    """A key for one more widget of this name."""
    counts = st.session_state.setdefault(_DRAWN, Counter())
    counts[name] += 1
    return f"{name}{'+' * (counts[name] - 1)}:{language.get()}"  # the browser remembers choices by their label


def mirror(name: str, value: Any, apply: Callable[[Any], object], clearable: bool = False) -> dict[str, Any]:
    """The `key` and `on_change` of a widget that shows `value` and hands each edit to `apply`.

    Give the widget `value` as its default too: after a page change the browser builds it anew from that. A box can be
    cleared only if its default is empty, so a `clearable` one is sent its value on every run instead.
    """
    key = unique(name)
    if key not in st.session_state or st.session_state[key] != value or (clearable and value is not None):
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: apply(st.session_state[key])}
