"""Tying a widget to a value that is kept elsewhere."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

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

    Quick edits arrive together, so `apply` must start from the scenario as it then is, not as it was drawn.
    """
    key = unique(name)
    if key not in st.session_state or st.session_state[key] != value or (clearable and value is not None):
        st.session_state[key] = value

    def changed() -> None:
        with _uninterrupted():
            apply(st.session_state[key])

    return {"key": key, "on_change": changed}


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """A newer edit ends a run at its next use of the session, even within a callback, whose edit is then lost."""
    context = get_script_run_ctx()
    hooks = vars(context.session_state) if context else {}
    usual, hooks["_yield_callback"] = hooks.get("_yield_callback"), lambda: None
    try:
        yield
    finally:
        hooks["_yield_callback"] = usual
