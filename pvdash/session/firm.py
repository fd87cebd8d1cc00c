"""The installer's company for the visit. The browser keeps it, and so does a file."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pvdash import company as companies
from pvdash.company import Company
from pvdash.session import route, state, stored
from pvdash.workarounds import edits

LAID_OUT = "firm.laid_out"  # this home has had its offers, so those that are removed stay away


def is_for_homeowner() -> bool:
    """Say whether the visitor came through the guide, and is no installer. Such a one sees no installer's tools."""
    return route.goal() is not None and not state.is_installer()


def listen() -> None:
    """Take the company from the browser: at the start, after another tab has changed it, or from a file of clients."""
    edits.handle(f"{edits.FROM_STORAGE}company", _found)


def _found(sent: Any) -> None:
    if isinstance(sent, dict) and isinstance(text := sent.get("text"), str):
        with state.telling_errors(about_a_file=True):
            found = companies.loads(text.encode(errors="replace"), "localStorage")
            st.session_state[state.COMPANY] = found
            if sent.get("keep"):
                edit(lambda _old: found)


def edit(change: Callable[[Company], Company]) -> None:
    with state.telling_errors(about_a_file=True):
        st.session_state[state.COMPANY] = changed = change(state.company())
        stored.write(stored.COMPANY, companies.dumps(changed))


def lay_out() -> None:
    """Put the price list's offers on a home that has had none."""
    home = state.scenario()
    if state.options():
        st.session_state[LAID_OUT] = True
    elif LAID_OUT not in st.session_state and (offers := state.listed_offers()):
        state.adopt(next(iter(offers.values())) if home == state.starting_scenario() else home, offers)
        st.session_state[LAID_OUT] = True
