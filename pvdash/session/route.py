"""Where a visitor is: the page, their goal and their step in the guide. workarounds/history.js is the other half.

The session holds these and the address shows them, so that a reload keeps them. The address is read only when the
visitor has moved, as a message that was sent before the last step still carries the one before it.
"""

from collections.abc import Mapping

import streamlit as st

from pvdash.session import state

HOME, PLAN, COMPARE = "app.py", "pages/size.py", "pages/compare.py"
GOALS = ("plan", "offer", "offers", "panels")
STEPS = ("goal", "home", "have", "panels", "bill", "roof", "offer", "heat")
_ALLOWED = {"goal": GOALS, "guide": STEPS}  # the address's parameters, and their values
_OFFER = "offer"  # the place of the offer that the guide asks about, which is the selected one
_MOVED = "moved"  # the parameter that the browser adds, with a new value, after Back or Forward
_PRESENT = "present"
_HELD, _SEEN, _GOING = "route", "route.seen", "route.going"


def _held() -> dict[str, str]:
    held: dict[str, str] = st.session_state.setdefault(_HELD, {})
    return held


def goal() -> str | None:
    """Return what the visitor told the guide that they came for."""
    return _held().get("goal")


def script() -> str:
    """Return the page that is being drawn."""
    return str(st.session_state.get(_SEEN, (HOME,))[0])


def presenting() -> bool:
    """Say whether Compare shows only what a client may see. The address holds that, so a reload gives nothing away."""
    return st.query_params.get(_PRESENT) == "1" and script() == COMPARE


def present(is_on: bool) -> None:
    if is_on:
        st.query_params[_PRESENT] = "1"
    else:
        st.query_params.pop(_PRESENT, None)


def step() -> str | None:
    return _held().get("guide")


def aim(new: str | None) -> None:
    take(_held() | {"goal": new or ""})


def take(parameters: Mapping[str, str]) -> None:
    st.session_state[_HELD] = {name: parameters[name] for name in _ALLOWED if parameters.get(name) in _ALLOWED[name]}


def go(script: str, step: str | None = None) -> None:
    """Move to a page, or to a step of the guide. The page changes once all waiting edits are applied."""
    take({"goal": goal() or "", "guide": step or ""})
    st.session_state[_GOING] = script


def follow(script: str) -> None:
    """Read the address, if the visitor has just come to this page or has gone back or forward."""
    last_script, last_move = st.session_state.get(_SEEN, (None, None))
    move = st.query_params.get(_MOVED, last_move)
    if (script, move) != (last_script, last_move):
        kept = {"goal": goal() or ""} if last_script else {}  # Back does not undo an answer
        take(st.query_params.to_dict() | kept)
        if step() == "offer":
            select_place(st.query_params.get(_OFFER, "0"))
    st.session_state[_SEEN] = (script, move)


def select_place(place: str | None) -> None:
    """Select the offer that an address names by its place, counting from 0."""
    ids = {str(each): offer.id for each, offer in enumerate(state.project().offers)}
    if place in ids and ids[place] != state.project().selected:
        state.select(ids[place])


def show(script: str) -> None:
    """Bring the address up to date, and change the page if an edit has asked for that."""
    query = {name: value for name, value in st.query_params.items() if name not in (*_ALLOWED, _OFFER, _MOVED)}
    query |= _held()
    if step() == "offer" and state.project().place:
        query[_OFFER] = str(state.project().place)
    if (going := st.session_state.pop(_GOING, script)) != script:
        st.switch_page(going, query_params=query)
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


def outside_guide() -> dict[str, str]:
    """Return the query for a link that leaves the guide."""
    return {name: value for name, value in st.query_params.items() if name not in ("guide", _OFFER)}
