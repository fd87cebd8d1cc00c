"""Where a value is implausible, a page asks about it before it answers."""

import streamlit as st

from pvcore import Result
from pvcore.doubts import too_thin
from pvcore.scenario.offer import has_panels
from pvdash.findings import open_doubts
from pvdash.i18n import _
from pvdash.ui import show, state
from pvdash.ui.my_data import yearly_totals
from pvdash.ui.owned import panels_size
from pvdash.ui.quote import quote_box
from pvdash.ui.use import use_box
from pvdash.ui.widgets import button


def questioned(result: Result) -> bool:
    """Under the question, the boxes that may settle it, and a button to say that the value is right."""
    if not (doubts := open_doubts(result, state.confirmed())):
        return False
    with st.container(key="step"):
        if too_thin(result.scenario):
            yearly_totals(result.scenario)
            label = _("Show a rough guess anyway")
        else:
            use_box()
            if has_panels(result.scenario):
                panels_size()
            quote_box(result)
            label = _("It is right. Show the answer")
        button("confirm", label, state.confirm, doubts[0])
    return True


def ask_first(result: Result) -> None:
    """For the other pages that advise."""
    if doubts := open_doubts(result, state.confirmed()):
        show.answer(_(doubts[0]))
        questioned(result)
        st.stop()
