"""The Streamlit script of the My data page, where visitors add their own meter readings, weather and prices.

They can upload files, type monthly bills or fetch weather from PVGIS, and then see whether their offer (the proposed
purchase) pays on that data.
"""

import streamlit as st

from pvcore import InputError
from pvcore.billing.settlement import scheme_settings
from pvcore.scenario.offer import has_panels
from pvdash.forms import wishes
from pvdash.forms.controls import control, pick
from pvdash.forms.owned import year_and_scheme
from pvdash.session import state
from pvdash.views import my_data, power, show
from pvdash.views.my_data_files import files
from pvdash.views.questions import ask
from pvdash.views.shell import open_page
from pvdash.words import findings, plans
from pvdash.words.i18n import _
from pvdash.words.tiles import tiles

result = open_page("pages/my_data.py")
scenario, judgement = result.scenario, state.judged(result)
own = scenario.measured.has_series
try:  # a home with panels and no offer gets a plan, which is advice on what to buy
    plan = (
        wishes.current_plan()
        if own and has_panels(scenario) and not (result.has_offer or judgement.questions)
        else None
    )
except InputError:  # the Plan page says why
    plan = None

if plan:
    show.answer(plans.answer(plan))
elif own:
    show.answer(findings.answer(judgement))
else:
    show.answer(
        _("Add your meter readings for a surer answer"),
        detail=_("So far, your use is spread over the day as in a typical home."),
    )


def own_result() -> None:
    if judgement.questions:
        ask(judgement.questions[0], scenario)
        return
    if plan:
        show.notes(plans.rival_lines(plan))
        st.page_link("pages/size.py", label=_("See the steps of this plan"), query_params=st.query_params.to_dict())
    else:
        show.figures("key", tiles(judgement))
    if has_panels(scenario):
        st.caption(_("The answer depends on your present contract. Check it here."))
        with st.container(key="controls-contract"):
            control("tariff.name")
            year_and_scheme()
            if "billing.net_metering_years_left" in scheme_settings(scenario):
                control("billing.net_metering_years_left")
    show.notes(findings.minor_notes(judgement))


views = {"result": _("Result")} if own else {}
views |= {"files": _("Upload"), "bills": _("Type bills"), "pvgis": _("Weather")}
view = pick("my_data", _("View"), views, hide_label=True)
draw_view = {"result": own_result, "files": files, "bills": my_data.bills, "pvgis": my_data.pvgis}[view]
draw_view()
if view == "result":
    my_data.in_use(scenario, with_totals=not judgement.questions)
if view == "result" or not own:
    power.day_card(result)
