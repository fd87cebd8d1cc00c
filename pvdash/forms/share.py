"""Saving, opening and linking."""

from collections.abc import Collection
from functools import partial

import streamlit as st

from pvcore import HomePlan, InputError, saved
from pvcore.io import comparison, stamps
from pvcore.io.pictures import drawn_in
from pvcore.io.scenario_file import from_document, parse_toml
from pvdash.forms import wishes
from pvdash.report import pdf
from pvdash.report.letterhead import Letterhead
from pvdash.session import clients, pictures, route, state
from pvdash.views.show import download
from pvdash.words import plans
from pvdash.words.i18n import _
from pvdash.workarounds import edits


def save_and_share(pages: Collection[str]) -> None:
    """`pages` are the scripts to which an opened chart may lead."""
    scenario, options = state.scenario(), state.options()
    stamp = saved.stamp_for(scenario, options, state.runner())
    alone = stamp.model_copy(update={"options": {}})
    if token := state.link(stamp):
        st.caption(_("This link holds every setting and pinned option. Nothing is stored on the server."))
        st.code(f"{st.context.url or ''}?{state.LINK}={token}", language=None)
    else:
        st.warning(_("This is too much for a link. Save a file instead, or remove a pinned option."))
    if any(each.measured.has_series for each in (scenario, *options.values())):
        st.caption(_("Your uploaded data is not in the link. Save a file to keep it."))
    if options:
        download(_("Save with pinned options"), "comparison.toml", lambda: comparison.dumps(scenario, options, stamp))
    label = _("Save without them") if options else _("Save this scenario")
    download(label, "scenario.toml", lambda: comparison.dumps(scenario, {}, alone))
    _report(_shown_plan() if route.script() == route.PLAN else None)
    label, kinds, opened = _("Open a saved file or chart"), ["toml", "png", "svg"], edits.queued(partial(_open, pages))
    st.file_uploader(label, kinds, key="opened", on_change=opened, max_upload_size=10)


def _shown_plan() -> HomePlan | None:
    """Return the plan, unless the Plan page shows a refusal or a question in its place."""
    if state.judged(state.result()).questions:
        return None
    try:
        plan = wishes.present_plan()
    except InputError:
        return None
    return None if plan.questions else plan


def _report(plan: HomePlan | None) -> None:
    """Draw the button for the report of this plan, or else of the offer."""
    result = plan.judgement.result if plan else state.result()
    headline = plans.sentence(plan) if plan else ""
    others = state.catalogue().beside(result.scenario, state.options())
    build = partial(pdf.build, result, {}, Letterhead(), state.confirmed(), others, headline=headline)
    download(_("Report (PDF)"), "my-report.pdf", build)


def _open(pages: Collection[str]) -> None:
    state.dismiss()
    if not (file := st.session_state["opened"]):
        return
    with state.telling_errors(about_a_file=True):
        document = parse_toml(file.getvalue(), file.name)
        drawn = drawn_in(document)
        if "format" in document or not drawn:  # a chart of a paper has no scenario
            opened = from_document(document), comparison.options_in(document), stamps.stamp_of_file(document)
            state.result(opened[0])
            clients.set_aside()
            state.open_saved(*opened)
        if drawn:
            pictures.go_to(drawn, pages)
