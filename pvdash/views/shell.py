"""The common start of every page: applies pending edits, and draws the navigation, notices, sidebar and sliders.

Each page script calls `open_page` first, because a direct link to a page does not run app.py. The guide is the
step-by-step questionnaire, which takes the first page's place while it is open. An offer is a proposed purchase.
"""

from collections.abc import Iterable
from functools import partial
from pathlib import PurePath

import streamlit as st

from pvcore import Result
from pvcore.basics.messages import Message
from pvdash.forms import guide
from pvdash.forms.share import save_and_share
from pvdash.forms.sidebar import sidebar
from pvdash.forms.sliders import sliders
from pvdash.paths import asset_text
from pvdash.session import address, clients, company, memory, notices, route, state, stored
from pvdash.views import show, top
from pvdash.views.questions import ask_about_bill
from pvdash.words import verdicts
from pvdash.words.i18n import LANGUAGES, _, language
from pvdash.workarounds import components, edits, interruption
from pvdash.workarounds.widgets import begin_page, button, checkbox, group, select

PAGES = {
    "app.py": Message("Payback"),
    "pages/size.py": Message("Plan"),
    "pages/energy.py": Message("Energy"),
    "pages/risk.py": Message("Risk"),
    "pages/compare.py": Message("Compare"),
    "pages/my_data.py": Message("My data"),
    "pages/explore.py": Message("Explore"),
    "pages/regions.py": Message("Regions"),
    "pages/studies.py": Message("Studies"),
}
_IN_THE_BAR = tuple(PAGES)[:6]  # a narrow screen shows the first three, and the others are in its menu
_ABOUT_THE_HOME = _IN_THE_BAR[:4]  # these invite a visitor to replace the example home with their own
_STUDIES = "pages/studies.py"  # the one page that is about no offer
_BRAND = '<p class="brand">pvcore</p>'
_SHEETS = (
    "assets/theme.css",
    "assets/frame.css",
    "assets/answer.css",
    "assets/pages.css",
    "workarounds/widgets.css",
    "assets/charts.css",
    "assets/installer.css",
    "assets/columns.css",
)


def open_page(script: str, with_sliders: bool = True, with_fading: bool = True) -> Result:
    """Draw the common parts of the page in `script`, and return the selected offer's result.

    If the guide is open, or no yearly use fits the bill, this draws the guide or the question and stops the page run.
    """
    interruption.stop_when_unwanted()
    in_guide = _apply_edits(script)
    begin_page()
    title, icon = f"{_(PAGES[script])} · pvcore", asset_text("assets/mark.svg")
    st.set_page_config(title, icon, "wide", menu_items={"Get help": None, "Report a bug": None})
    with_settings = not route.presenting() and not in_guide
    sheets = (*_SHEETS, "assets/present.css") if route.presenting() else _SHEETS
    components.style_page("".join(map(asset_text, sheets)), with_fading, with_sidebar=with_settings)
    stored.mount(clients.awaited_key())
    with st.container(key="pages", horizontal=True, gap="xxsmall"):
        edits.acknowledge()
        st.html(_BRAND, width="content")
        if not in_guide and not route.presenting():
            _navigation(script)
        if route.presenting() or (script == route.COMPARE and not route.is_for_homeowner()):
            checkbox("presenting", _("Present"), route.presenting(), route.set_presenting, width="content")
        top.undo_and_redo()
    problem = top.all_notices(PAGES)
    if in_guide:
        guide.draw()
        st.stop()
    cards_select_the_offer = script == route.COMPARE and (route.presenting() or not route.is_for_homeowner())
    if script != _STUDIES and not cards_select_the_offer:
        top.choice_of_offer()
    with st.spinner(_("Calculating…")):
        result, mismatch = state.result(), state.bill_mismatch()
    if script in _ABOUT_THE_HOME:
        guide.invitation(state.scenario())
    if with_sliders and not mismatch:
        sliders(result)
    if with_settings:
        with st.sidebar:
            _settings(result, problem)
    if mismatch:
        ask_about_bill(mismatch)
        st.stop()
    return result


def _apply_edits(script: str) -> bool:
    """Apply pending edits, and update the URL and the browser's storage. Return whether to draw the guide."""
    language.set(_language())
    memory.listen(PAGES)
    address.restore()
    route.read_from_url(script)
    company.listen()
    clients.listen()
    edits.apply_all(notices.show_error, notices.dismiss, state.one_step)
    language.set(_language())  # again, as an edit may have changed the language
    guide.follow_route()
    if script == route.COMPARE and not clients.awaited_key():
        company.add_standard_offers()
    company.save()
    clients.save()
    address.write_link()
    route.write_to_url(script)
    memory.save()
    return script == route.HOME and route.step() is not None


def _navigation(script: str) -> None:
    query = route.outside_guide()

    def links(name: str, targets: Iterable[str]) -> None:
        for target in targets:
            with st.container(key=f"{name}-{PurePath(target).stem}{'-open' * (target == script)}", width="content"):
                st.page_link(target, label=_(PAGES[target]), query_params=query)

    links("tab", dict.fromkeys([*_IN_THE_BAR, script]))
    is_asking = notices.QUESTION in st.session_state  # a new key closes the menu
    with st.popover(_("More"), type="tertiary", key=f"more-{script}-{is_asking}"):
        links("narrow", _IN_THE_BAR[3:])
        links("menu", (target for target in PAGES if target not in _IN_THE_BAR))
        label = _("Change my answers") if route.goal() else _("Describe my home step by step")
        button("guide.again", label, guide.begin, type="tertiary")
        if memory.own_project() and not clients.key():
            button("forget", _("Forget this home"), memory.forget, type="tertiary")
        if route.is_for_homeowner():
            button("installer", _("Tools for installers"), _as_installer, type="tertiary")


def _as_installer() -> None:
    route.set_goal(None)
    route.go(route.COMPARE)


def _settings(result: Result, problem: str) -> None:
    mismatch = state.bill_mismatch()
    with st.container(key="on-a-phone"):  # on a phone the open sidebar hides the page, so it repeats the answer
        show.note(_(mismatch.question) if mismatch else verdicts.sentence(state.judged(result)))
        if problem:
            show.problem(problem)
    sidebar(result, with_offer=route.script() != route.PLAN)
    if not mismatch:
        group("share", _("Save and share"), partial(save_and_share, PAGES))
    st.session_state["language"] = language.get()
    select("language", _("Language"), LANGUAGES, language.get(), lambda code: st.query_params.update(lang=code))


def _language() -> str:
    """Return the language code from the URL, or else from the session, or else from the browser, or else English."""
    candidates = (st.query_params.get("lang"), st.session_state.get("language"), (st.context.locale or "")[:2].lower())
    return next((code for code in candidates if code in LANGUAGES), "en")
