"""Saving, opening and linking."""

import streamlit as st

from pvcore import saved
from pvcore.io import comparison, stamps
from pvcore.io.scenario_file import from_document, parse_toml
from pvdash.report import pdf
from pvdash.report.letterhead import Letterhead
from pvdash.session import clients, edits, state
from pvdash.views.show import download
from pvdash.words.i18n import _


def save_and_share() -> None:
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
    result, confirmed, others = state.run(scenario), state.confirmed(), state.catalogue().beside(scenario, options)
    download(_("Report (PDF)"), "my-report.pdf", lambda: pdf.build(result, {}, Letterhead(), confirmed, others))
    st.file_uploader(_("Open a saved file"), "toml", key="opened", on_change=edits.queued(_open), max_upload_size=10)


def _open() -> None:
    state.dismiss()
    if file := st.session_state["opened"]:
        with state.telling_errors(about_a_file=True):
            document = parse_toml(file.getvalue(), file.name)
            opened = from_document(document), comparison.options_in(document), stamps.stamp_of_file(document)
            state.result(opened[0])
            clients.set_aside()
            state.open_saved(*opened)
