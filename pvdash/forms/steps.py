"""Make it my home: five short steps, each of which can be skipped."""

import streamlit as st

from pvcore import Result, Scenario
from pvcore.advice.findings import on_shade
from pvcore.billing.use import bill_decides
from pvcore.messages import Message
from pvcore.scenario.offer import has_panels
from pvdash.charts.shade import shade_chart
from pvdash.forms import owned, roof
from pvdash.forms.controls import control, controls, pick
from pvdash.forms.number_box import unsettled
from pvdash.forms.place import town_box, town_unsettled
from pvdash.forms.quote import quote_box
from pvdash.forms.shade import shade
from pvdash.forms.use import use_box
from pvdash.forms.widgets import button
from pvdash.session import state
from pvdash.views import show
from pvdash.words import findings, formats
from pvdash.words.i18n import _

_STEP = "steps.index"


def _town(result: Result) -> None:
    town_box()
    scenario = result.scenario
    if scenario.site.town and not town_unsettled():
        st.caption(formats.literal(f"✓ {scenario.site.town.partition(',')[0]}, {scenario.location.label}"))


def _use(_result: Result) -> None:
    use_box(bill_first=True)
    control("tariff.name")
    st.caption(_("This is a guess. The right name is on your electricity bill."))
    st.page_link(
        "pages/my_data.py",
        label=_("I have a file from my meter"),
        icon=":material/upload_file:",
        query_params=st.query_params.to_dict(),
    )


def _roof(result: Result) -> None:
    roof.direction(result.scenario.pv, as_buttons=True)
    roof.tilt(result.scenario.pv, as_buttons=True)
    shade()
    for note in on_shade(result, state.run):
        show.chart(shade_chart(result, _(note.text)))


def _owned(result: Result) -> None:
    scenario = result.scenario
    owned.old_panels()
    if has_panels(scenario):
        control("battery.existing_kwh")
    if has_panels(scenario) and bill_decides(scenario):
        st.warning(_("A bill from after the panels hides what they cover. Go back and give an older one, or your kWh."))
    controls(["car.km_per_year", "heating.floor_area_m2", "heating.fuel"])
    st.caption(_("The heating matters only if it is electric, or for a heat pump or collectors."))


def _offer(result: Result) -> None:
    st.caption(_("No offer yet? Leave the price empty, and it is estimated. Otherwise give it with VAT."))
    by_count = pick("by_count", _("Panels"), {False: _("Total power"), True: _("Number of panels")}, hide_label=True)
    quote_box(result, by_count)


_STEPS = (
    (Message("Where is your home?"), _town),
    (Message("How much electricity do you use?"), _use),
    (Message("What is your roof like?"), _roof),
    (Message("What do you already have?"), _owned),
    (Message("What have you been offered?"), _offer),
)


def begin() -> None:
    st.session_state[_STEP] = 0
    st.switch_page("app.py", query_params=st.query_params.to_dict())


def end() -> None:
    st.session_state.pop(_STEP, None)


def under_way() -> bool:
    return _STEP in st.session_state


def _go(steps: int) -> None:
    """Not past a question that is still open."""
    if not under_way():
        return
    here = st.session_state[_STEP]
    if steps > 0 and (unsettled() or (here == 0 and town_unsettled())):
        return
    if 0 <= here + steps < len(_STEPS):
        st.session_state[_STEP] = here + steps
    else:
        end()


def draw(result: Result) -> None:
    index = st.session_state[_STEP]
    (question, ask), is_last = _STEPS[index], index == len(_STEPS) - 1
    detail = _("Step {number} of {count}. Skip what you do not know.", number=index + 1, count=len(_STEPS))
    with st.container(key="step"):
        show.answer(_(question), detail=detail)
        with st.container(key=f"step-{index}"):
            ask(result)
    with st.bottom.container(key="step-buttons", horizontal=True, horizontal_alignment="distribute"):
        button("step.back", _("Back"), _go, -1)
        label = _("Show my answer") if is_last else _("Next")
        button("step.next", label, _go, 1, type="primary")


def invitation(scenario: Scenario) -> None:
    if findings.is_example(scenario):
        with st.container(key="example", horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(_("An example, for a typical home's use."), width="content")
            if st.button(_("Make it my home"), "steps.begin", type="primary"):
                begin()
