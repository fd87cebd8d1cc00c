"""The controls for the client report and the workbook."""

from collections.abc import Mapping

import streamlit as st

from pvcore import InputError, Result
from pvdash.i18n import _
from pvdash.report import pdf, workbook
from pvdash.report.letterhead import LARGEST_LOGO_MB, LONGEST_NAME, Letterhead, logo_png
from pvdash.ui import show


def _take_logo() -> None:
    file = st.session_state["logo.file"]
    try:
        st.session_state["logo"] = logo_png(file.getvalue(), file.name) if file else None
    except InputError as error:
        st.session_state["logo.problem"] = error.message


def report_downloads(result: Result, options: Mapping[str, Result]) -> None:
    show.heading(_("Report for the client"))
    st.caption(_("It describes your present settings, and lists the pinned options that are in the same currency."))
    with st.container(key="controls-report"):
        company = st.text_input(_("Company"), max_chars=LONGEST_NAME, key="company", persist_state="session")
        client = st.text_input(_("Client"), max_chars=LONGEST_NAME, key="client", persist_state="session")
    st.file_uploader(
        _("Logo (PNG or JPEG)"), key="logo.file", on_change=_take_logo, max_upload_size=LARGEST_LOGO_MB, width=520
    )
    if problem := st.session_state.pop("logo.problem", None):
        show.problem(problem)
    letterhead = Letterhead(company, client, st.session_state.get("logo"))
    with st.container(horizontal=True, vertical_alignment="center"):
        show.download(_("Report (PDF)"), "report.pdf", lambda: pdf.build(result, options, letterhead), type="primary")
        show.download(_("Workbook (Excel)"), "workbook.xlsx", lambda: workbook.build(result, options, letterhead))
        if letterhead.logo:
            st.button(_("Leave the logo out"), type="tertiary", on_click=st.session_state.pop, args=("logo",))
