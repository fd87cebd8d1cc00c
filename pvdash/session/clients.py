"""The client who is on the page. Every change goes to the browser, which keeps them all."""

import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from pvcore import InputError, Scenario, saved
from pvcore.io.stamps import plain_stamp
from pvdash import clients
from pvdash.clients import Client, Details
from pvdash.report.letterhead import LONGEST_NAME
from pvdash.session import firm, memory, state, stored
from pvdash.words import findings
from pvdash.words.i18n import _
from pvdash.workarounds import edits

_IN_THE_ADDRESS = "client"  # a random key, which means nothing in another browser
_A_KEY = re.compile(r"[\w-]{1,40}", re.ASCII)


@dataclass
class _Open:
    key: str | None = None  # in the browser's storage, once the client is kept
    kept: object = None  # what was last written or read
    asked_with: tuple[Scenario, dict[str, Scenario]] | None = None  # the page's, when the browser was asked for it


def _open() -> _Open:
    held: _Open = st.session_state.setdefault("client.open", _Open())
    return held


def key() -> str | None:
    return _open().key


def details() -> Details:
    held: Details = st.session_state.get(state.CLIENT, Details())
    return held


def describe(**changes: str) -> None:
    st.session_state[state.CLIENT] = details().model_copy(update=changes)


def wanted() -> str | None:
    """Return the key of the client that the address names, until the browser has handed that one over."""
    named = st.query_params.get(_IN_THE_ADDRESS, "")
    return named if key() is None and _A_KEY.fullmatch(named) else None


def keep() -> None:
    """Have the browser keep the present client, if anything has changed."""
    if wanted():
        _open().asked_with = _open().asked_with or (state.scenario(), state.options())
        return
    is_at_work = state.is_installer() and edits.any_made() and not memory.is_guest()
    if key() or details() != Details() or (is_at_work and _is_described()):
        _write()
    if key():
        st.query_params[_IN_THE_ADDRESS] = str(key())
        memory.keep_this()


def _is_described() -> bool:
    return bool(state.scenario().site.town) or not findings.is_example(state.scenario())


def _contents() -> object:
    return details(), state.scenario(), list(state.options().items()), state.proposed(), state.confirmed()


def _write() -> None:
    if _open().kept == _contents() or state.is_borrowed():
        return
    home, options, stamp = state.scenario(), state.options(), plain_stamp()
    with suppress(InputError):  # its bill is still in question
        stamp = saved.stamp_for(home, options, state.runner())
    client = Client.of(
        details(), home, options, proposed=state.proposed(), confirmed=sorted(state.confirmed()), saved=stamp.stored()
    )
    _open().key, _open().kept = key() or secrets.token_urlsafe(9), _contents()
    stored.write(f"{stored.CLIENT}{key()}", client.model_dump_json())


def _fresh() -> tuple[Scenario, dict[str, Scenario]]:
    """Return the home and the offers that a new client starts with. Without a price list, the present offers stay."""
    company, country = state.company(), state.scenario().location.country
    countries = [offer.country for offer in company.offers.values()]
    home = state.typical_home(country if country in countries or not countries else countries[0])
    listed = company.offers_for(home) or company.with_offers(state.options()).offers_for(home)
    return next(iter(listed.values()), home), listed


def _leave() -> None:
    """Keep the present client, named or not, unless nothing was entered."""
    home, listed = _fresh()
    is_blank = state.scenario() in (home, *listed.values(), state.starting_scenario())
    is_blank = is_blank and state.options() in (listed, {}) and details() == Details()
    if not wanted() and (key() or not is_blank):
        _write()


def _begin(home: Scenario) -> None:
    state.start_over(home)
    memory.keep_this()


def _begin_afresh() -> None:
    home, listed = _fresh()
    _begin(state.typical_home(home.location.country))
    st.session_state["open.client"] = True
    state.adopt(home, listed)


def next_client() -> None:
    _leave()
    _begin_afresh()


def set_aside() -> None:
    """Before another home takes the page: a client whose own home is described stays in the list as they are."""
    if key() and _is_described():
        _write()
        _unbind()
        st.session_state.pop(state.CLIENT, None)


def _unbind() -> None:
    st.session_state["client.open"] = _Open()
    st.query_params.pop(_IN_THE_ADDRESS, None)


def listen() -> None:
    edits.handle(f"{edits.FROM_STORAGE}client", _told)


def _told(sent: Any) -> None:
    """Act on what the browser says of one client."""
    if not isinstance(sent, dict) or not _A_KEY.fullmatch(named := str(sent.get("key"))):
        return
    action, text = sent.get("action"), sent.get("text")
    if action == "found" and named == wanted():
        _resume(named, text)
    elif action in ("open", "copy"):
        client = clients.loads(str(text))
        state.result(client.scenarios()[0])  # one that cannot run is refused while the present one is still there
        _leave()
        _take(client, named if action == "open" else None)
    elif action == "deleted" and named == key():
        _begin_afresh()
    elif action == "forked" and named == key() and _A_KEY.fullmatch(str(text)):
        _open().key = str(text)


def _resume(named: str, text: object) -> None:
    """Continue after a reload, with any edits made since. Without such a client, the address is a plain link."""
    home, offers, typed = state.scenario(), state.options(), details().model_dump(exclude_defaults=True)
    linked, linked_offers = _open().asked_with or (home, offers)
    _unbind()
    if text is None:
        return
    state.dismiss()  # that the link holds no readings
    _fill(clients.loads(str(text)), named)
    describe(**typed)
    if (home, offers) != (linked, linked_offers):
        kept = state.options()
        edited = {name: _edited(kept.get(name), linked_offers.get(name), offer) for name, offer in offers.items()}
        state.adopt(_edited(state.scenario(), linked, home), edited)


def _edited(kept: Scenario | None, linked: Scenario | None, now: Scenario) -> Scenario:
    """Return the kept scenario, which has the readings, with the edits that were made to the link's."""
    return kept.updated({name: now.value(name) for name in now.differences(linked)}) if kept and linked else now


def _take(client: Client, named: str | None) -> None:
    """Put a client on the page. Without a key, as a copy."""
    _begin(client.scenarios()[0])
    _fill(client, named)
    if named is None:
        ending = f" ({_('copy')})"
        describe(name=f"{client.name[: LONGEST_NAME - len(ending)]}{ending}".strip())
        st.session_state["open.client"] = True


def _fill(client: Client, named: str | None) -> None:
    home, options = client.scenarios()
    state.open_saved(home, options, client.stamp, keep_options=False)
    if state.scenario() is not home:  # it cannot run, which has been said
        return
    st.session_state.update({state.CLIENT: client.details, "confirmed": client.confirmed, firm.LAID_OUT: True})
    state.propose(client.proposed)
    _open().key, _open().kept = named, named and _contents()
