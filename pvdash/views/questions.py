"""Where a value is implausible, a page asks about it before it answers."""

import streamlit as st

from pvcore import Result, Scenario
from pvcore.notes import Note
from pvcore.scenario.offer import has_panels
from pvdash.forms.controls import controls
from pvdash.forms.owned import panels_size
from pvdash.forms.quote import quote_box
from pvdash.forms.use import use_box
from pvdash.forms.widgets import button
from pvdash.session import state
from pvdash.views import show
from pvdash.views.my_data import yearly_totals
from pvdash.words.i18n import _


def ask(question: Note, doubted: Scenario) -> None:
    """Draw the boxes that may settle a question on this scenario, and a button to say that the value is right."""
    scenario, label = state.scenario(), _("It is right. Show the answer")
    with st.container(key="step"):
        if question.code == "few-readings":
            yearly_totals(scenario)
            label = _("Show a rough guess anyway")
        elif "heating.fuel" in question.keys:
            given = [key for key in question.keys if scenario.value(key) is not None]
            controls(dict.fromkeys(["heating.fuel", "heating.fuel_amount", *given, "heating.floor_area_m2"]))
        else:
            use_box()
            if has_panels(scenario):
                panels_size()
            quote_box(state.run(scenario))
        button("confirm", label, state.confirm, question.confirmation(doubted))


def ask_first(result: Result) -> None:
    """End a page that advises at its first open question, if it has one."""
    for question in state.judged(result).questions[:1]:
        show.answer(_(question.text))
        ask(question, result.scenario)
        st.stop()
