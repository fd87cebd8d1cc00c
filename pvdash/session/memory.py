"""The visitor's home, as their own browser keeps it between visits. assets/memory.js is the other half."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import streamlit as st
from pydantic import BaseModel, ValidationError

from pvcore import InputError, Scenario
from pvcore.io import links
from pvcore.io.scenario_file import from_values, stored_values
from pvcore.messages import Message
from pvcore.scenario.offer import following
from pvdash.session import route, state
from pvdash.workarounds import edits
from pvdash.workarounds.components import mount

KEY = "memory"  # of the component, and the start of all that the session holds of it
FORGOTTEN = f"{KEY}.forgotten"  # until that has been said


class Kept(BaseModel):
    """What the browser stores, as JSON. `query` is the address's, and `measured` the readings, which no link holds."""

    format: Literal["home-1"]
    page: str
    query: dict[str, str]
    measured: dict[str, Any] = {}

    def home(self) -> tuple[Scenario, dict[str, Scenario]]:
        """Return the scenario and its offers. Raises InputError."""
        linked, options, _had_data = links.decode(self.query.get(state.LINK, ""))
        whole = from_values(self.measured, linked)
        return whole, following(options, linked, whole)


@dataclass
class _Memory:
    link: str | None  # in the address when the visit began
    first: object = None  # the scenario and the offers that it began with
    read: bool = False
    blocked: bool = False
    other: Kept | None = None  # the home that the browser keeps, while another is on the page


def _memory() -> _Memory:
    memory: _Memory = st.session_state.setdefault(f"{KEY}.state", _Memory(st.query_params.get(state.LINK)))
    return memory


def begin() -> None:
    """Note the link that the visitor came by. Call it before the address is first rewritten."""
    _memory()


def is_guest() -> bool:
    """Say whether the page shows another home than the one that this browser keeps."""
    return _memory().other is not None


def _is_untouched() -> bool:
    return _memory().first == (state.scenario(), state.options())


def _is_example() -> bool:
    return state.scenario() == state.starting_scenario() and not (state.options() or route.step())


def has_home() -> bool:
    return is_guest() or not _is_example()


def remember(script: str, pages: Collection[str]) -> None:
    """Have the browser keep the present home. If it already keeps one, that is handed to the session first."""
    memory = _memory()
    memory.first = memory.first or (state.scenario(), state.options())
    data = {"read": memory.read, "blocked": memory.blocked, "keep": _to_keep(script)}
    mount("memory", KEY, data, on_found_change=edits.queued(partial(_found, script, pages)))


def _to_keep(script: str) -> str | None:
    """Return the text to store. An empty one deletes the stored copy, and None leaves it alone."""
    memory, scenario = _memory(), state.scenario()
    only_looking = memory.link and not memory.read and _is_untouched() and not route.step()
    if is_guest() or only_looking or state.is_borrowed():
        return None
    if _is_example():
        return ""
    if (link := state.link()) is None:
        return None
    values = stored_values(scenario) if scenario.measured.has_series else {}
    measured = {key: value for key, value in values.items() if key.startswith("measured.")}
    query = st.query_params.to_dict() | {state.LINK: link}
    return Kept(format="home-1", page=script, query=query, measured=measured).model_dump_json()


def _found(script: str, pages: Collection[str]) -> None:
    memory, found = _memory(), st.session_state[KEY].get("found")
    if not isinstance(found, dict):
        return
    if found.get("blocked"):
        memory.blocked = True
        if not state.is_installer():  # who has a warning of their own
            state.tell(Message("This browser will not remember your home. Bookmark this page to come back to it."))
        return
    if memory.read:
        return
    memory.read = True
    try:
        kept = Kept.model_validate_json(str(found.get("text")).encode(errors="replace"))
        kept.home()
    except (ValidationError, InputError):
        state.tell(Message("The home that this browser kept cannot be read. Describe it again, or open a saved file."))
        return
    if not memory.link and not edits.any_made():
        _continue(kept, kept.page if script == route.HOME and kept.page in pages else None)
    elif not _is_same(memory.link, kept):
        memory.other = kept
    elif kept.measured and _is_untouched():
        state.dismiss()  # that the link holds no readings
        state.adopt(*kept.home())


def _is_same(link: str | None, kept: Kept) -> bool:
    try:
        return links.decode(link or "")[:2] == links.decode(kept.query[state.LINK])[:2]
    except InputError:
        return False


def _continue(kept: Kept, page: str | None) -> None:
    """Open the kept home. With a page, go there too, and to the step of the guide that was open."""
    scenario, options = kept.home()
    state.open_saved(scenario, options, links.stamp_of(kept.query[state.LINK]), keep_options=False)
    language = {name: value for name, value in st.query_params.items() if name == "lang"}
    st.query_params.from_dict(kept.query | language)
    route.take(kept.query if page else {"goal": kept.query.get("goal", "")})
    if page:
        route.go(page, route.step(), route.offer())


def return_home(pages: Collection[str]) -> None:
    """Leave someone else's link for the home that this browser keeps."""
    memory = _memory()
    if kept := memory.other:
        memory.other = None
        _continue(kept, kept.page if kept.page in pages else route.HOME)


def keep_this() -> None:
    _memory().other = None


def forget() -> None:
    """Go back to the example, which deletes the browser's copy."""
    memory = _memory()
    memory.other, memory.read = None, True
    state.start_over(state.starting_scenario())
    st.session_state[FORGOTTEN] = True
    route.go(route.HOME)
