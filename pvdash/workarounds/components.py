"""Mounts the app's custom Streamlit components, and applies each page's styles and translations.

Streamlit sends a component's whole code with every use. So all components share a small stub, mount.js, which hands
over to assets/main.js.
"""

import json
from typing import Any
from urllib.parse import quote

import streamlit as st

from pvcore.basics.messages import Message
from pvdash.paths import asset_text
from pvdash.words.i18n import _, language
from pvdash.workarounds import static

_STREAMLITS_WORDS = (
    Message("Light"),
    Message("Dark"),
    Message("Print"),
    Message("Record screen"),
    Message("Stop"),
    Message("Main menu"),
    Message("Open"),
    Message("Close"),
    Message("Copy to clipboard"),
    Message("Add files"),
    Message("Connecting"),
    Message("Help for"),
    Message("Skip to main content"),
    Message("Expand sidebar"),
    Message("Collapse sidebar"),
)
# Streamlit fades each element while it is out of date. Starting the fades slows every slider move.
_NO_FADING = '[data-stale="true"], details, summary { opacity: 1 !important; transition: none !important; }'
# Without the sidebar there are no links to other pages either, so a phone's header needs no second row.
_NO_SIDEBAR = """[data-testid="stSidebar"], [data-testid="stExpandSidebarButton"] { display: none; }
:root { --header: var(--bar); }"""


def mount(name: str, key: str, data: dict[str, Any], html: str | None = None, **more: Any) -> None:
    """Add a component, which the function of this name in assets/main.js draws from `data`."""
    component = st.components.v2.component(name, html=html, js=asset_text("workarounds/mount.js"), isolate_styles=False)
    component(key=key, data=data | {"script": static.url("assets/main.js")}, **more)


def cannot_send() -> str:
    """Return the error text for a page whose script has not started, or cannot find a part of Streamlit."""
    return _(
        "This page cannot send your changes. Reload it. If that does not help, install pvcore again: it may not work "
        "with Streamlit {version}.",
        version=st.__version__,
    )


def style_page(sheet: str, with_fading: bool, with_sidebar: bool) -> None:
    """Apply a style sheet, and translate Streamlit's own controls, which are only in English."""
    words = {"settings": _("Settings"), "upload": _("Choose a file"), "cannot-send": cannot_send()}
    variables = "".join(f"--{name}:{json.dumps(word, ensure_ascii=False)};" for name, word in words.items())
    variables += f'--mark:url("data:image/svg+xml,{quote(asset_text("assets/mark.svg"))}");'
    sheets = [asset_text("workarounds/streamlit.css"), sheet, f":root{{{variables}}}"]
    if not with_fading:
        sheets.append(_NO_FADING)
    if not with_sidebar:
        sheets.append(_NO_SIDEBAR)
    st.html(f"<style>{''.join(sheets)}</style>")
    menus = {str(word): _(word) for word in _STREAMLITS_WORDS} | {"System": _("Automatic")}
    mount("page", "page", {"language": language.get(), "words": menus})
