"""The sidebar's "Save and share" section: a link to the project, its file, the PDF report, and opening a file.

A project is the visitor's home with its offers of equipment. A saved chart image embeds its project, so it can be
opened too.
"""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

import streamlit as st

from pvcore import HomePlan, InputError
from pvcore.basics.messages import Message
from pvdash.forms import wishes
from pvdash.project import saving
from pvdash.report import pdf
from pvdash.report.letterhead import Letterhead
from pvdash.session import address, clients, company, notices, pictures, route, state
from pvdash.views.show import download
from pvdash.words import changes
from pvdash.words.i18n import _
from pvdash.workarounds import edits
from pvfiles import stamps
from pvfiles.pictures import chart_view_in
from pvfiles.scenario_file import parse_toml


def save_and_share(pages: Collection[str]) -> None:
    """Draw the section. `pages` are the page scripts to which an opened chart image may lead."""
    project = state.project()
    stamp = saving.stamp_of(project, state.runner())
    if link := address.link_to(project, stamp):
        st.caption(_("This link holds every setting and every offer. Nothing is stored on the server."))
        if any(each.measured.has_series for each in state.scenarios().values()):
            st.warning(_("Your uploaded data is not in the link. Save a file to keep it."))
        st.code(address.url_to_share(link), language=None)
    else:
        st.warning(_("This is too much for a link. Save a file instead, or remove an offer."))
    download(_("Save to a file"), "scenario.toml", partial(saving.to_file, project, stamp))
    _report(_shown_plan() if route.script() == route.PLAN else None)
    label, kinds, opened = _("Open a saved file or chart"), ["toml", "png", "svg"], edits.queued(partial(_open, pages))
    st.file_uploader(label, kinds, key="opened", on_change=opened, max_upload_size=10)


def _shown_plan() -> HomePlan | None:
    """Return the plan (the advice on what to buy), or None if the Plan page shows an error or a question instead."""
    if state.judged(state.result()).questions:
        return None
    try:
        plan = wishes.current_plan()
    except InputError:
        return None
    return None if plan.questions else plan


def _report(plan: HomePlan | None) -> None:
    """Draw the button for the report of this plan, or else of the selected offer beside the others."""
    build = partial(pdf.build, confirmed=state.confirmed(), catalogue=state.catalogue())
    if plan:
        build = partial(build, plan.judgement.result, {}, Letterhead(), unlisted=state.scenarios(), plan=plan)
    else:
        build = partial(build, state.result(), state.offer_results()[0], Letterhead(offer=state.project().offer().name))
    download(_("Report (PDF)"), "my-report.pdf", build)


def _open(pages: Collection[str]) -> None:
    """Open the uploaded scenario file, or the scenario and the page that are embedded in a saved chart image."""
    notices.dismiss()
    if not (file := st.session_state["opened"]):
        return
    with notices.showing_errors(about_a_file=True):
        document = parse_toml(file.getvalue(), file.name)
        chart_view = chart_view_in(document)  # the page and view of a saved chart, or None for a plain file
        if "format" in document or not chart_view:  # a chart from a published paper has no scenario
            _open_project(document, file.name)
        if chart_view:
            pictures.go_to(chart_view, pages)


def _open_project(document: Mapping[str, Any], name: str) -> None:
    project = saving.from_file(document)
    state.result(project.scenario())  # raises if it cannot be simulated, before anything is replaced
    if clients.is_worth_keeping():
        clients.save_and_open(project)
    else:
        undo_notice = Message(
            "“{name}” has replaced {home}.", name=name, home=changes.describe_project(state.project())
        )
        state.update(lambda _old: project, undo_notice)
    st.session_state.pop(company.STANDARD_OFFERS_ADDED, None)
    state.check_saved_answer(stamps.stamp_of_file(document), project.scenario())
    if not saving.has_usable_table(document):
        notices.show_error(
            Message(
                "Every offer in this file is open, but its table [project] does not fit them, or is from a newer "
                "pvcore. Check the offers' names, and what you had typed under any uploads."
            )
        )
