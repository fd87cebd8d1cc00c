"""The installer's set-up. It is kept by the browser and in a file; the server holds it only for the visit."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pvdash import company as companies
from pvdash.company import Company
from pvdash.forms.number_box import Limits, number_box
from pvdash.forms.widgets import button, text_box
from pvdash.paths import asset
from pvdash.report.letterhead import LARGEST_LOGO_MB, LONGEST_NAME, LONGEST_TEXT
from pvdash.session import edits, route, state
from pvdash.views import show
from pvdash.words import formats
from pvdash.words.i18n import _

PREFIX = "company."  # of all that the session holds of it
_HELD, _TO_SAVE, _BLOCKED, _STORAGE = (f"{PREFIX}{name}" for name in ("held", "to_save", "blocked", "storage"))


def company() -> Company:
    held: Company = st.session_state.get(_HELD, Company())
    return held


def is_for_homeowner() -> bool:
    """Say whether the visitor came through the guide, and has no company. Such a one sees no installer's tools."""
    return route.goal() is not None and company() == Company()


def remember() -> None:
    """Read the browser's copy once, and write every change to it."""
    mount = st.components.v2.component("storage", html="<i></i>", js=asset("storage.js"), isolate_styles=False)
    data = {"load": _HELD not in st.session_state, "save": st.session_state.get(_TO_SAVE)}
    mount(key=_STORAGE, data=data, on_found_change=edits.queued(_found))


def _found() -> None:
    found = st.session_state[_STORAGE].get("found")
    if not isinstance(found, dict):
        return
    first = _HELD not in st.session_state
    st.session_state.setdefault(_HELD, Company())
    if found.get("blocked"):
        st.session_state[_BLOCKED] = True
    elif first and isinstance(text := found.get("text"), str):
        with state.telling_errors(about_a_file=True):
            _take(companies.loads(text.encode(errors="replace"), "localStorage"))


def _take(new: Company) -> None:
    """Its offers are put on the home, unless that has offers already."""
    st.session_state[_HELD] = new
    home = state.scenario()
    if not state.options() and (offers := new.offers_for(home)):
        state.adopt(next(iter(offers.values())) if home == state.starting_scenario() else home, offers)


def edit(change: Callable[[Company], Company]) -> None:
    with state.telling_errors(about_a_file=True):
        changed = change(company())
        st.session_state.update({_HELD: changed, _TO_SAVE: companies.dumps(changed)})


def _set(**changes: Any) -> None:
    edit(lambda old: old.changed(**changes))


def _open() -> None:
    state.dismiss()
    if file := st.session_state[f"{PREFIX}file"]:
        with state.telling_errors(about_a_file=True):
            _take(companies.loads(file.getvalue(), file.name))
            _set()


def _take_logo() -> None:
    state.dismiss()
    if file := st.session_state[f"{PREFIX}logo"]:
        edit(lambda old: old.changed(logo=companies.encoded_logo(file.getvalue(), file.name)))


def storage_warning() -> None:
    if st.session_state.get(_BLOCKED) and company() != Company():
        st.warning(
            _("This browser will not keep your company's details. Save them as a file, and open that next time.")
        )


def set_up() -> None:
    own = company()

    def text(field: str, label: str, longest: int, **look: Any) -> None:
        text_box(PREFIX + field, label, getattr(own, field), lambda new: _set(**{field: new.strip()}), longest, **look)

    st.caption(_("Set up once. This browser keeps it, and the server stores nothing."))
    left, right = st.columns(2)
    with left:
        text("name", _("Company"), LONGEST_NAME)
        text("contact", _("Address, phone and e-mail"), LONGEST_TEXT, kind="lines")
        explained = _("Where your clients can reach this app. The proposal then has a QR code that opens their case.")
        text("public_address", _("Public address of this app"), LONGEST_TEXT, help=explained, placeholder="https://")
    with right:
        days = Limits(1, 365, "days", whole=True)
        number_box(
            f"{PREFIX}days", _("A proposal is valid for (days)"), own.valid_days, lambda n: _set(valid_days=n), days
        )
        number_box(
            f"{PREFIX}vat", _("VAT in your prices (%)"), None if own.vat is None else 100 * own.vat,
            lambda rate: _set(vat=None if rate is None else round(rate / 100, 6)), Limits(0, 100),
            formats.short_number(100 * state.scenario().society.vat),
        )  # fmt: skip
        label, take = _("Logo (PNG or JPEG)"), edits.queued(_take_logo)
        st.file_uploader(label, key=f"{PREFIX}logo", on_change=take, max_upload_size=LARGEST_LOGO_MB)
        if logo := own.letterhead().logo:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.image(logo, width=120)
                button(f"{PREFIX}no-logo", _("Leave the logo out"), lambda: _set(logo=""), type="tertiary")
    st.text(_("Standard offers: {names}", names=", ".join(own.offers) or _("none")))
    with st.container(horizontal=True):
        label = _("Keep the offers above as standard")
        button(f"{PREFIX}keep", label, edit, lambda old: old.with_offers(state.options()), disabled=not state.options())
        show.download(_("Save for a colleague"), "company.toml", lambda: companies.dumps(own))
    label = _("Open a company file")
    st.file_uploader(label, "toml", key=f"{PREFIX}file", on_change=edits.queued(_open), max_upload_size=10)
