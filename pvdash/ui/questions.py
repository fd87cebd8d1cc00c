"""Where a value is implausible, a page asks about it before it answers."""

import streamlit as st

from pvcore import Result
from pvdash.findings import open_doubts
from pvdash.i18n import _
from pvdash.ui import show, state
from pvdash.ui.quote import quote_box
from pvdash.ui.use import use_box


def questioned(result: Result) -> bool:
    """Under the question, the boxes that may settle it, and a button to say that the value is right."""
    if not (doubts := open_doubts(result, state.confirmed())):
        return False
    with st.container(key="step"):
        use_box()
        quote_box(result)
        st.button(_("It is right. Show the answer"), "confirm", on_click=state.confirm, args=(doubts[0],))
    return True


def ask_first(result: Result) -> None:
    """For the other pages that advise."""
    if doubts := open_doubts(result, state.confirmed()):
        show.answer(_(doubts[0]))
        questioned(result)
        st.stop()
