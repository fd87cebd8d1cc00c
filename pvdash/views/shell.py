"""What every page begins with, so that each works alone from a cold deep link."""

from functools import partial

import streamlit as st

from pvcore import Result
from pvcore.messages import Message
from pvdash.forms import guide
from pvdash.forms.share import save_and_share
from pvdash.forms.sidebar import sidebar
from pvdash.forms.sliders import sliders
from pvdash.paths import source
from pvdash.session import clients, firm, memory, route, state, stored
from pvdash.views import show
from pvdash.views.questions import ask_about_bill
from pvdash.words import upgrades, verdicts, wording
from pvdash.words.i18n import LANGUAGES, _, language
from pvdash.workarounds import components, edits, internals, interruption
from pvdash.workarounds.widgets import begin_page, button, checkbox, group, select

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
_PORT_NOTED = "route.port_noted"
_SHEETS = (
    "assets/style.css",
    "workarounds/widgets.css",
    "assets/charts.css",
    "assets/installer.css",
    "assets/columns.css",
)


def open_page(script: str, with_sliders: bool = True, with_fading: bool = True) -> Result:
    """Draw navigation, settings and sliders for the page in `script`, and return the visitor's result.

    The guide, or a question on a bill that no use fits, takes the page's place and ends the run.
    """
    interruption.stop_when_unwanted()
    in_guide = _take_edits(script)
    begin_page()
    st.set_page_config(f"{_(PAGES[script])} · pvcore", "☀️", "wide", menu_items={"Get help": None, "Report a bug": None})
    with_settings = not route.presenting() and not in_guide
    components.dress_page("".join(map(source, _SHEETS)), with_fading, with_sidebar=with_settings)
    stored.mount(clients.wanted())
    with st.container(key="pages", horizontal=True, gap="xxsmall"):
        edits.acknowledge()
        memory.remember(script, PAGES)
        if not in_guide and not route.presenting():
            _navigation(script)
        if route.presenting() or (script == route.COMPARE and not firm.is_for_homeowner()):
            checkbox("presenting", _("Present"), route.presenting(), route.present, width="content")
    problem = _notices(script)
    if in_guide:
        guide.draw()
        st.stop()
    with st.spinner(_("Calculating…")):
        result, misfit = state.result(), state.misfit()
    if script in _FIRST_PAGES[:3]:
        guide.invitation(state.scenario())
    if with_sliders and not misfit:
        sliders(result)
    if with_settings:
        with st.sidebar:
            _settings(result, problem)
    if misfit:
        ask_about_bill(misfit)
        st.stop()
    return result


def _take_edits(script: str) -> bool:
    """Bring the session and the address up to date. Return whether the guide is to be drawn."""
    language.set(_language())
    memory.begin()
    state.restore()
    route.follow(script)
    firm.listen()
    clients.listen()
    edits.apply_all(state.tell, state.dismiss)
    language.set(_language())  # which an edit may have changed
    if route.step():
        guide.prepare()
    else:
        guide.tidy()
    if script == route.COMPARE and not clients.wanted():
        firm.lay_out()
        if not firm.is_for_homeowner():
            state.propose(state.proposed())  # so that it stays while the sliders try out another
    clients.keep()
    state.show_link()
    route.show(script)
    return script == route.HOME and route.step() is not None


def _navigation(script: str) -> None:
    query = route.outside_guide()
    for target in dict.fromkeys([*_FIRST_PAGES, *([route.COMPARE] if state.is_installer() else []), script]):
        st.page_link(target, label=_(PAGES[target]), query_params=query)
    with st.popover(_("More"), type="tertiary", key=f"more-{script}-{memory.has_home()}"):
        label = _("Change my answers") if route.goal() else _("Describe my home step by step")
        button("guide.again", label, guide.begin, type="tertiary")
        if memory.has_home() and not clients.key():
            button("forget", _("Forget this home"), memory.forget, type="tertiary")
        for heading, targets in _MORE_PAGES.items():
            st.caption(_(heading))
            for target in targets:
                st.page_link(target, label=_(PAGES[target]), query_params=query)
        if firm.is_for_homeowner():
            button("installer", _("Tools for installers"), _as_installer, type="tertiary")


def _as_installer() -> None:
    route.aim(None)
    route.go(route.COMPARE)


def _settings(result: Result, problem: str) -> None:
    misfit = state.misfit()
    with st.container(key="on-a-phone"):  # where the open sidebar hides the page
        show.note(_(misfit.question) if misfit else verdicts.sentence(state.judged(result)))
        if problem:
            show.problem(problem)
    sidebar(result)
    if not misfit:
        group("share", _("Save and share"), partial(save_and_share, PAGES))
    st.session_state["language"] = language.get()
    select("language", _("Language"), LANGUAGES, language.get(), lambda code: st.query_params.update(lang=code))


def _notices(script: str) -> str:
    """What the last action has to say. Returns the problem, if there is one."""
    message, about_a_file = st.session_state.get("problem", ("", False))
    problem = _(message) if about_a_file else wording.with_labels(_(message))
    with st.container(key="notices"):
        if st.session_state.pop(memory.FORGOTTEN, False):
            st.toast(_("This browser has forgotten your home."))
        if problem:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                show.problem(problem)
                button("ok", _("OK"), state.dismiss)
        if state.CHANGED in st.session_state and (lines := upgrades.notice(*st.session_state[state.CHANGED])):
            _changed_answer(*lines)
        if (port := internals.fallback_port()) and not st.session_state.get(_PORT_NOTED):
            _another_port(port)
        if memory.is_guest():
            _another_home()
        if route.step() and script != route.HOME:
            label = _("Go on with the guide")
            button("guide.on", label, route.go, route.HOME, route.step(), route.offer(), type="primary")
        if state.is_borrowed():
            button("give-back", _("Back to my own household"), state.give_back, icon=":material/undo:", type="primary")
    return problem


def _another_port(port: int) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(
            _(
                "Port {usual} was taken, so pvcore is on port {port}. Your browser keeps a home, a company and clients "
                "for each port apart, so yours are not here. To get them back, close the program on port {usual}, "
                "which may be another pvcore, and start again.",
                usual=internals.USUAL_PORT,
                port=port,
            )
        )
        button("port", _("OK"), st.session_state.update, {_PORT_NOTED: True})


def _another_home() -> None:
    with st.container(key="guest", horizontal=True, vertical_alignment="center"):
        st.caption(_("This is a link's home. Your own is still kept."), width="content")
        button("memory.own", _("Open mine"), memory.return_home, PAGES, type="tertiary")
        button("memory.keep", _("Keep this one instead"), memory.keep_this, type="tertiary")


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
