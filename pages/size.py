"""Best size: how many panels, how much battery, which tariff?"""

from functools import partial

import streamlit as st

from pvcore.analysis.recommend import planned, recommend
from pvcore.analysis.sizing import size_map
from pvcore.analysis.tariffs import rank_tariffs
from pvcore.scenario.offer import has_panels, switched, switching
from pvdash.charts import sizing
from pvdash.forms.controls import control, controls, pick
from pvdash.forms.widgets import button
from pvdash.session import state
from pvdash.views import show
from pvdash.views.questions import ask_first
from pvdash.views.shell import open_page
from pvdash.words import formats, plans
from pvdash.words.i18n import _

result = open_page("pages/size.py")
ask_first(result)
scenario, currency = result.scenario, result.currency
top = st.container()
with st.container(key="controls-size"):
    if not has_panels(scenario):
        controls(["pv.max_kwp", "tariff.contracted_kva"])
    control("finance.budget")

with top, show.stopping_on_errors():
    advice = state.computed("advice", scenario, partial(recommend, scenario))
    take_plan = partial(planned, plan=advice.recommended)
    show.answer(plans.headline(scenario, advice), None, plans.basis(result), plans.reasons(scenario, advice))
    button("plan", _("Use this plan"), state.apply, take_plan, type="primary", disabled=take_plan(scenario) == scenario)
    show.table("plans", plans.table(result, advice), highlight=0, right=True)

aim = pick("aim", _("Map of"), {"npv": _("Largest gain"), "payback": _("Quickest payback")}, hide_label=True)
sizes = advice.sizes if aim == "npv" else state.computed("sizes", scenario, partial(size_map, scenario, aim))
offers = state.computed("tariffs", scenario, partial(rank_tariffs, scenario, ()))
present = switched(scenario).tariff.name
cheapest = formats.value_text("tariff.name", offers[0].tariff, currency)
if len(sizes.kwp) > 1:
    show.chart(sizing.size_map_chart(scenario, sizes, aim))
if sizes.battery_worth:
    show.chart(sizing.battery_worth_chart(scenario, sizes))

show.heading(_("The cheapest tariff at your present size is {tariff}", tariff=cheapest))
st.caption(
    _(
        "Total cost is all electricity bills and the investment, less any fuel saved, in today's money. Savings "
        "would mislead: a dear tariff inflates "
        "them."
    )
)
show.table("tariffs", sizing.offers_table(offers, currency), highlight=[o.tariff for o in offers].index(present))
if offers[0].tariff != present:
    take_tariff = partial(switching, tariff=offers[0].tariff)
    button("cheapest", _("Switch to {tariff}", tariff=cheapest), state.apply, take_tariff)
