"""Where a value is implausible, a page asks about it before it answers."""

import streamlit as st

from pvcore import Result
from pvcore.doubts import fuel_doubts, too_thin
from pvcore.relevance import relevant_keys
from pvcore.scenario.offer import has_panels
from pvdash.forms.controls import controls
from pvdash.forms.owned import panels_size
from pvdash.forms.quote import quote_box
from pvdash.forms.use import use_box
from pvdash.forms.widgets import button
from pvdash.session import state
from pvdash.views import show
from pvdash.views.my_data import yearly_totals
from pvdash.words.findings import open_doubts
from pvdash.words.i18n import _

_OF_FUEL = (
    "heating.fuel",
    "heating.fuel_amount",
    "heating.fuel_spend",
    "heating.last_year_fuel_kwh",
    "heating.fuel_price",
    "heating.floor_area_m2",
)


def questioned(result: Result) -> bool:
    """Under the question, the boxes that may settle it, and a button to say that the value is right."""
    if not (doubts := open_doubts(result, state.confirmed())):
        return False
    label = _("It is right. Show the answer")
    with st.container(key="step"):
        if too_thin(result.scenario):
            yearly_totals(result.scenario)
            label = _("Show a rough guess anyway")
        elif doubts[0] in fuel_doubts(result):
            controls(key for key in _OF_FUEL if key in relevant_keys(result.scenario))
        else:
            use_box()
            if has_panels(result.scenario):
                panels_size()
            quote_box(result)
        button("confirm", label, state.confirm, doubts[0])
    return True


def ask_first(result: Result) -> None:
    """For the other pages that advise."""
    if doubts := open_doubts(result, state.confirmed()):
        show.answer(_(doubts[0]))
        questioned(result)
        st.stop()
