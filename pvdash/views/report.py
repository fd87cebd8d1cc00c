"""The client, and the proposal or report that is made for them."""

from collections.abc import Mapping

import streamlit as st

from pvcore import Result
from pvdash.forms.company import company
from pvdash.forms.place import town_box
from pvdash.forms.use import use_box
from pvdash.forms.widgets import button, text_box
from pvdash.report import pdf, workbook
from pvdash.report.letterhead import LONGEST_NAME, LONGEST_TEXT
from pvdash.session import edits, state
from pvdash.views import cards, show
from pvdash.words import formats
from pvdash.words.i18n import _


def _typed(name: str) -> str:
    return str(st.session_state.get(f"client.{name}", ""))


def client() -> None:
    def box(name: str, label: str, longest: int) -> None:
        key = f"client.{name}"
        text_box(key, label, _typed(name), lambda new: st.session_state.update({key: new.strip()}), longest)

    left, right = st.columns(2)
    with left:
        box("name", _("Client's name"), LONGEST_NAME)
        box("address", _("Client's address"), LONGEST_TEXT)
        town_box()
    with right:
        use_box(bill_first=True)


def next_client() -> None:
    """Nothing of the last client stays. Without standard offers, the present ones' equipment and prices do."""
    home = state.typical_home(state.scenario().location.country)
    offers = company().offers_for(home) or company().with_offers(state.options()).offers_for(home)
    edits.start_over(home)
    st.session_state["open.client"] = True
    state.adopt(next(iter(offers.values()), home), offers)


def report_downloads(result: Result, options: Mapping[str, Result], of: str | None = None) -> None:
    """Of the named or the proposed offer, whatever the sliders have made of it. Without offers, of the settings."""
    name = of or cards.proposed() or ""
    chosen, confirmed = options.get(name, result), state.confirmed()
    head = company().letterhead(_typed("name"), _typed("address"), name if name in options else "")
    for question in state.judged(chosen).questions[:1]:
        st.warning(formats.literal(_(question.text)))
        button("confirm", _("It is right. Show the answer"), state.confirm, question.confirmation(chosen.scenario))
    label = _("Proposal (PDF)") if head.company else _("Report (PDF)")
    stem = head.file_stem
    show.download(label, f"{stem}.pdf", lambda: pdf.build(chosen, options, head, confirmed), "pdf", type="primary")
    show.download(
        _("Workbook (Excel)"), f"{stem}.xlsx", lambda: workbook.build(chosen, options, head, confirmed), "workbook"
    )
