"""The Streamlit script of the Risk page, which shows how uncertain the proposed purchase's gain (NPV) is.

Its three views are the Monte Carlo range with stress tests, the sensitivities (a tornado chart), and break-even values.
`futures` holds the Monte Carlo draws.
"""

from functools import partial

import streamlit as st

from pvadvice.relevance import relevant_keys
from pvadvice.risk.stress_tests import stress_tests
from pvadvice.risk.unknowns import relevant_unknowns
from pvadvice.sweeps.tornado import npv_by_self_consumption, tornado
from pvdash.charts import risk
from pvdash.charts.payback import scheme_names
from pvdash.forms.controls import controls_in_rows, pick, pick_discounted
from pvdash.session import route, state
from pvdash.views import show
from pvdash.views.break_even import break_even
from pvdash.views.questions import stop_if_implausible
from pvdash.views.shell import open_page
from pvdash.words import findings, verdicts
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button, group

result = open_page("pages/risk.py")
stop_if_implausible(result)
scenario = result.scenario
judgement = state.judged(result)
said = findings.answer(judgement)
if judgement.verdict:
    said = said._replace(sentence=verdicts.chance(judgement).removesuffix("."), detail=f"{said.sentence}.")
show.answer(said)
if not result.has_offer:
    button("see-plan", _("See my plan"), route.go, route.PLAN, type="primary")
    st.stop()

futures = judgement.futures
chance = _("Chance of a gain")  # the headline has it
show.figures("risk", [figure for figure in verdicts.range_figures(judgement) if figure.label != chance])
views = {"futures": _("Likely range"), "factors": _("What matters"), "turning": _("Break-even")}
options = st.container(key="view-options", horizontal=True, vertical_alignment="center")
with options:
    view = pick("risk", _("View"), views, hide_label=True)


def spreads() -> None:
    """Draw the controls for the standard deviations of the Monte Carlo's inputs."""
    st.caption(_("Each is one standard deviation: two outcomes in three stay within it. Most are assumptions."))
    if relevant_unknowns(scenario):
        st.caption(_("What you do not know widens them further."))
    controls_in_rows("risk", (key for key in relevant_keys(scenario) if key.startswith("risk.")))


if view == "futures":
    with options:
        discounted = pick_discounted("risk-discounted", first=True)
    show.chart(risk.fan_chart(result, futures, discounted))
    if cases := stress_tests(result):
        show.heading(_("Bad cases"))
        show.table("bad-cases", risk.stress_tests_table(result, cases), right=True)
    show.chart(risk.payback_chance_chart(result, futures))
elif view == "factors":
    if swings := state.computed("tornado", scenario, partial(tornado, scenario)):
        show.chart(risk.tornado_chart(result, swings))
    if result.invested.flows.production.any():  # `invested` is the home with the purchase
        schemes = list(scheme_names(scenario))  # settlement schemes, such as net-billing
        curves = state.computed("shares", scenario, partial(npv_by_self_consumption, scenario, schemes))
        show.chart(risk.self_consumption_chart(result, curves))
else:
    break_even(result)
if view != "turning":
    group("spreads", _("How uncertain each thing is"), spreads)
