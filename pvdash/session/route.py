"""Navigation state: the current page, and the visitor's goal and step in the guide (the step-by-step questions).

The session holds this state, and copies it to the URL so that it survives a reload. The URL is read only on a change of
page, or after Back or Forward, because a request that the browser sent just before a step still carries the
previous step's URL. An edit is one change or press in a control. workarounds/history.js is the browser's side.
"""

from collections.abc import Mapping

import streamlit as st

from pvdash.session import state

HOME, PLAN, COMPARE = "app.py", "pages/size.py", "pages/compare.py"
# What the visitor came for: advice, a check of one offer, a ranking of several, or advice on their existing panels.
GOALS = ("plan", "offer", "offers", "panels")
# The guide's steps in order. "have" asks what the home already has: its heating, a car and panels.
STEPS = ("goal", "home", "have", "panels", "bill", "roof", "offer", "heat", "money")
_ALLOWED = {"goal": GOALS, "guide": STEPS}  # URL parameters, with their valid values
_OFFER = "offer"  # the URL parameter for the index of the offer that the guide asks about, which is the selected one
_MOVED = "moved"  # the parameter that the browser adds, with a new value, after Back or Forward
_PRESENT = "present"  # the URL parameter for presentation mode
# Session keys.
_GUIDE_STATE, _LAST_VISIT, _NEXT_PAGE = "route", "route.seen", "route.going"


def _guide_state() -> dict[str, str]:
    held: dict[str, str] = st.session_state.setdefault(_GUIDE_STATE, {})
    return held


def goal() -> str | None:
    """Return the goal that the visitor chose in the guide (one of `GOALS`), or None."""
    return _guide_state().get("goal")


def script() -> str:
    """Return the script of the page that is being drawn."""
    return str(st.session_state.get(_LAST_VISIT, (HOME,))[0])


def presenting() -> bool:
    """Return whether the Compare page is in presentation mode, which shows only what a client may see.

    The mode is kept in the URL, so that a reload reveals nothing private.
    """
    return st.query_params.get(_PRESENT) == "1" and script() == COMPARE


def set_presenting(is_on: bool) -> None:
    if is_on:
        st.query_params[_PRESENT] = "1"
    else:
        st.query_params.pop(_PRESENT, None)


def step() -> str | None:
    """Return the guide's current step, or None outside the guide."""
    return _guide_state().get("guide")


def set_goal(new: str | None) -> None:
    """Set the visitor's goal, or clear it with None."""
    set_from_parameters(_guide_state() | {"goal": new or ""})


def set_from_parameters(parameters: Mapping[str, str]) -> None:
    """Set the goal and the step from URL parameters. A missing or invalid one is cleared."""
    st.session_state[_GUIDE_STATE] = {
        name: parameters[name] for name in _ALLOWED if parameters.get(name) in _ALLOWED[name]
    }


def go(script: str, step: str | None = None) -> None:
    """Move to a page, or to a step of the guide. The page changes once all waiting edits are applied."""
    set_from_parameters({"goal": goal() or "", "guide": step or ""})
    st.session_state[_NEXT_PAGE] = script


def read_from_url(script: str) -> None:
    """Read the goal and the step from the URL, if the visitor has just come to this page or used Back or Forward."""
    last_script, last_move = st.session_state.get(_LAST_VISIT, (None, None))
    move = st.query_params.get(_MOVED, last_move)
    if (script, move) != (last_script, last_move):
        kept = {"goal": goal() or ""} if last_script else {}  # Back does not change the chosen goal
        set_from_parameters(st.query_params.to_dict() | kept)
        if step() == "offer":
            select_offer_at(st.query_params.get(_OFFER, "0"))
    st.session_state[_LAST_VISIT] = (script, move)


def select_offer_at(index: str | None) -> None:
    """Select an offer (a quote, say) by its index, given as a URL parameter's text. An invalid one is ignored."""
    ids = {str(each): offer.id for each, offer in enumerate(state.project().offers)}
    if index in ids and ids[index] != state.project().selected:
        state.select(ids[index])


def write_to_url(script: str) -> None:
    """Write the goal and the step to the URL, and switch pages if an edit has asked for that."""
    query = {name: value for name, value in st.query_params.items() if name not in (*_ALLOWED, _OFFER, _MOVED)}
    query |= _guide_state()
    if step() == "offer" and state.project().selected_index:
        query[_OFFER] = str(state.project().selected_index)
    if (going := st.session_state.pop(_NEXT_PAGE, script)) != script:
        st.switch_page(going, query_params=query)
    if query != st.query_params.to_dict():
        st.query_params.from_dict(query)


def outside_guide() -> dict[str, str]:
    """Return the URL parameters for a link that leaves the guide."""
    return {name: value for name, value in st.query_params.items() if name not in ("guide", _OFFER)}


def is_for_homeowner() -> bool:
    """Return whether to hide the installers' tools: the visitor used the guide, and is not an installer."""
    return goal() is not None and not state.is_installer()
