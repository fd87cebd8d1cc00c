"""Risk: what if I am wrong about prices?"""

from functools import partial

import streamlit as st

from pvcore.analysis.bad_cases import bad_cases
from pvcore.analysis.break_even import break_evens
from pvcore.analysis.parts import without
from pvcore.analysis.sensitivity import npv_by_self_consumption, tornado
from pvcore.relevance import relevant_keys
from pvcore.scenario.unknown import guessed
from pvdash.charts import risk
from pvdash.charts.payback import scheme_names
from pvdash.forms.controls import controls_in_rows, pick, pick_discounted, pick_from_list
from pvdash.forms.widgets import group
from pvdash.session import state
from pvdash.views import show
from pvdash.views.questions import ask_first
from pvdash.views.shell import open_page
from pvdash.words import findings, formats, verdicts
from pvdash.words.i18n import _

result = open_page("pages/risk.py")
ask_first(result)
scenario = result.scenario
judgement = state.judged(result)
show.answer(*findings.headline(judgement))
if not result.has_offer:
    st.stop()

futures = judgement.futures
show.figures("risk", verdicts.range_figures(judgement))
views = {"futures": _("Possible futures"), "factors": _("What matters"), "turning": _("Break-even")}
view = pick("risk", _("View"), views, hide_label=True)


def spreads() -> None:
    st.caption(_("Each is one standard deviation: two futures in three stay within it. Most are assumptions."))
    if guessed(scenario):
        st.caption(_("What you do not know widens them further."))
    controls_in_rows("risk", (key for key in relevant_keys(scenario) if key.startswith("risk.")))


if view == "futures":
    place = st.container()
    discounted = pick_discounted("risk-discounted", first=True)
    with place:
        show.chart(risk.fan_chart(result, futures, discounted))
    if cases := bad_cases(result):
        show.heading(_("Bad cases"))
        show.table("bad-cases", risk.bad_cases_table(result, cases), right=True)
    show.chart(risk.payback_chance_chart(result, futures))
elif view == "factors":
    if swings := state.computed("tornado", scenario, partial(tornado, scenario)):
        show.chart(risk.tornado_chart(result, swings))
    if result.invested.flows.production.any():
        schemes = list(scheme_names(scenario))
        curves = state.computed("shares", scenario, partial(npv_by_self_consumption, scenario, schemes))
        show.chart(risk.self_consumption_chart(result, curves))
else:
    show.heading(_("Where the gain is zero"))
    st.caption(_("Each row changes one setting and leaves the rest as they are."))
    found = state.computed("break-even", scenario, partial(break_evens, scenario, None))
    show.table("break-even", risk.break_even_table(found, scenario))
    show.heading(_("Where two options tie"))
    rivals = {_("The same without a battery"): without(scenario, "battery")} | {
        name: option.scenario for name, option in state.option_results()[0].items()
    }
    rivals = {
        name: rival for name, rival in rivals.items() if rival != scenario and rival.finance.currency == result.currency
    }
    if rivals:
        rival = rivals[pick_from_list("rival", _("Your settings against"), {name: name for name in rivals}, 360)]
        lead = formats.about(result.npv - state.run(rival).npv, result.currency)
        st.caption(
            _("Your gain less theirs is now {lead}. Equipment prices move for you only, the rest for both.", lead=lead)
        )
        ties = state.computed("ties", (scenario, rival), partial(break_evens, scenario, rival))
        show.table("ties", risk.break_even_table(ties, scenario))
    else:
        st.caption(_("Add a battery, or pin another option on Compare, to see where the two tie."))
if view != "turning":
    group("spreads", _("How uncertain each thing is"), spreads)
