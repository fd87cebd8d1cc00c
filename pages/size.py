"""Best size: how many panels, how much battery, which tariff?"""

from functools import partial

import streamlit as st

from pvcore.analysis.parts import without
from pvcore.analysis.sizing import size_map
from pvcore.analysis.suggest import resized
from pvcore.analysis.tariffs import rank_tariffs
from pvcore.scenario.offer import has_panels, switched, switching
from pvdash import formats
from pvdash.charts import sizing
from pvdash.i18n import _
from pvdash.ui import show, state
from pvdash.ui.controls import control, pick
from pvdash.ui.shell import open_page

result = open_page("pages/size.py")
scenario, currency = result.scenario, result.currency
top = st.container()
with st.container(key="controls-size"):
    aim = pick("aim", _("Aim"), {"npv": _("Largest gain"), "payback": _("Quickest payback")})
    if not has_panels(scenario):
        control("pv.max_kwp")
    control("finance.budget")

with top, show.stopping_on_errors():
    sizes = state.computed("sizes", (scenario, aim), partial(size_map, scenario, aim))
    best = sizes.best
    show.answer(
        sizing.advice(scenario, best, aim),
        detail=_(
            "It costs {price}. Your present size costs {present_price}, for an NPV of {present_gain}.",
            price=formats.money(best.investment, currency),
            present_price=formats.money(result.investment, currency),
            present_gain=formats.money(result.npv, currency),
        ),
    )
    adopted = resized(scenario, best.kwp, best.battery_kwh)
    st.button(
        _("Use this size"),
        type="primary",
        disabled=adopted == scenario,
        on_click=state.resize,
        args=(best.kwp, best.battery_kwh),
    )
    if (len(sizes.kwp) > 1 and best.kwp == sizes.kwp[-1]) or 0 < best.battery_kwh == sizes.battery_kwh[-1]:
        st.warning(
            _("This is the largest size tried. It leans on today's export prices and support: see Risk before you buy.")
        )
    if scenario.demand.self_consumption is not None:
        st.warning(_("Your self-consumption setting is held at every size, which flatters large systems."))

offers = state.computed("tariffs", scenario, partial(rank_tariffs, scenario, ()))
present = switched(scenario).tariff.name
cheapest = formats.value_text("tariff.name", offers[0].tariff, currency)
if best.battery_kwh and offers[0].tariff != present:
    moved = switching(adopted, offers[0].tariff)
    if state.run(moved).npv < state.run(without(moved, "battery")).npv:
        top.warning(
            _(
                "Look at the tariff first: on {tariff}, which costs you less, this battery would not pay.",
                tariff=cheapest,
            )
        )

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
    st.button(
        _("Switch to {tariff}", tariff=cheapest), on_click=state.adopt, args=(switching(scenario, offers[0].tariff),)
    )
