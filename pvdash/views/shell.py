"""What every page begins with, so that each works alone from a cold deep link."""

import json

import streamlit as st

from pvcore import Result
from pvcore.messages import Message
from pvdash.forms import steps
from pvdash.forms.controls import toggle
from pvdash.forms.share import save_and_share
from pvdash.forms.sidebar import sidebar
from pvdash.forms.sliders import sliders
from pvdash.forms.widgets import begin_page, button, group, select
from pvdash.paths import asset
from pvdash.session import edits, state
from pvdash.views import show
from pvdash.words import upgrades, verdicts, wording
from pvdash.words.i18n import LANGUAGES, _, language

PAGES = {
    "app.py": Message("Payback"),
    "pages/energy.py": Message("Energy and bills"),
    "pages/size.py": Message("Plan"),
    "pages/risk.py": Message("Risk"),
    "pages/compare.py": Message("Compare"),
    "pages/my_data.py": Message("My data"),
    "pages/explore.py": Message("Explore"),
    "pages/regions.py": Message("Regions"),
    "pages/studies.py": Message("Studies"),
}
_FIRST_PAGES = ("app.py", "pages/size.py", "pages/risk.py", "pages/my_data.py")  # a homeowner's; three advise
_MORE_PAGES = {
    Message("In detail"): ("pages/energy.py",),
    Message("Several offers, and the PDF"): ("pages/compare.py",),
    Message("For analysts"): ("pages/explore.py", "pages/regions.py", "pages/studies.py"),
}
_STREAMLITS_WORDS = (
    Message("Light"), Message("Dark"), Message("Print"), Message("Record screen"), Message("Stop"),
    Message("Main menu"), Message("Open"), Message("Close"),
    Message("Copy to clipboard"), Message("Add files"), Message("Connecting"), Message("Help for"),
    Message("Skip to main content"), Message("Expand sidebar"), Message("Collapse sidebar"),
)  # fmt: skip
_SCRIPTS = ("element.js", "edits.js", "widgets.js", "live.js", "page.js")
# Streamlit fades each element while it is out of date. Starting the fades slows every slider move.
_NO_FADING = '[data-stale="true"], details, summary { opacity: 1 !important; transition: none !important; }'
_NO_SIDEBAR = '[data-testid="stSidebar"], [data-testid="stExpandSidebarButton"] { display: none; }'


def open_page(script: str, with_sliders: bool = True, with_fading: bool = True, with_settings: bool = True) -> Result:
    """Draw navigation, settings and sliders for the page in `script`, and return the visitor's result."""
    take_edits()
    begin_page()
    st.set_page_config(f"{_(PAGES[script])} · pvcore", "☀️", "wide", menu_items={"Get help": None, "Report a bug": None})
    with_settings = with_settings and not presenting()
    _style(("" if with_fading else _NO_FADING) + ("" if with_settings else _NO_SIDEBAR))
    if script != "app.py":
        steps.end()
    with st.container(key="pages", horizontal=True, gap="xxsmall"):
        state.restore()
        edits.acknowledge()
        _navigation(script)
    problem = _notices()
    with st.spinner(_("Calculating…")):
        result = state.run(state.scenario())
    if script in _FIRST_PAGES[:3] and not steps.under_way():
        steps.invitation(result.scenario)
    if with_sliders:
        sliders(result)
    if with_settings:
        with st.sidebar:
            _settings(result, problem)
    return result


def take_edits() -> None:
    """`open_page` begins with this. A page that looks at the session before that calls it first."""
    language.set(_language())
    edits.apply_all()
    language.set(_language())  # which an edit may have changed


def presenting() -> bool:
    """Whether the settings are hidden, for showing offers to a client."""
    return bool(st.session_state.get("view.presenting"))


def _style(more: str) -> None:
    """The style sheet, and the words of Streamlit's own controls, which know only English."""
    words = {"settings": _("Settings"), "upload": _("Choose a file")}
    variables = "".join(f"--{name}:{json.dumps(word, ensure_ascii=False)};" for name, word in words.items())
    sheet = asset("style.css") + asset("widgets.css") + asset("charts.css") + more
    st.html(f"<style>{sheet}:root{{{variables}}}</style>")
    mount = st.components.v2.component("page", js="".join(map(asset, _SCRIPTS)), isolate_styles=False)
    own = {str(word): _(word) for word in _STREAMLITS_WORDS}
    mount(key="page", data={"language": language.get(), "words": own | {"System": _("Automatic")}})


def _navigation(script: str) -> None:
    query = st.query_params.to_dict()
    for target in dict.fromkeys([*_FIRST_PAGES, script]):
        st.page_link(target, label=_(PAGES[target]), query_params=query)
    with st.popover(_("More"), type="tertiary", key=f"more-{script}-{steps.under_way()}"):
        if st.button(_("Describe my home step by step"), "steps.again", type="tertiary"):
            steps.begin()
        for heading, targets in _MORE_PAGES.items():
            st.caption(_(heading))
            for target in targets:
                st.page_link(target, label=_(PAGES[target]), query_params=query)
    if script == "pages/compare.py" or presenting():
        toggle("presenting", _("Present"))


def _settings(result: Result, problem: str) -> None:
    with st.container(key="on-a-phone"):  # where the open sidebar hides the page
        show.note(verdicts.sentence(state.judged(result)))
        if problem:
            show.problem(problem)
    sidebar(result)
    group("share", _("Save and share"), save_and_share)
    st.session_state["language"] = language.get()
    select("language", _("Language"), LANGUAGES, language.get(), lambda code: st.query_params.update(lang=code))


def _notices() -> str:
    """What the last action has to say. Returns the problem, if there is one."""
    message, about_a_file = st.session_state.get("problem", ("", False))
    problem = _(message) if about_a_file else wording.with_labels(_(message))
    with st.container(key="notices"):
        if problem:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                show.problem(problem)
                button("ok", _("OK"), state.dismiss)
        if state.CHANGED in st.session_state and (lines := upgrades.notice(*st.session_state[state.CHANGED])):
            _changed_answer(*lines)
        if "own" in st.session_state:
            button("give-back", _("Back to my own household"), state.give_back, icon=":material/undo:", type="primary")
    return problem


def _changed_answer(sentence: str, *figures: str) -> None:
    with st.container(key="changed", gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.heading(sentence)
            button("noted", _("OK"), st.session_state.pop, state.CHANGED, None)
        if figures:
            show.notes(figures)
        group("corrections", _("Why? See what was corrected"), lambda: st.markdown(upgrades.corrections()))


def _language() -> str:
    """The address's, else the one in use, else the browser's."""
    wishes = (st.query_params.get("lang"), st.session_state.get("language"), (st.context.locale or "")[:2].lower())
    return next((code for code in wishes if code in LANGUAGES), "en")
