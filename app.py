"""Payback: does it pay, and when?"""

from contextlib import suppress

import streamlit as st

from pvcore import InputError
from pvcore.analysis.parts import npv_by_part
from pvcore.scenario.offer import switching
from pvdash import wording
from pvdash.charts import payback
from pvdash.findings import answer, notes
from pvdash.i18n import _, currency_sign
from pvdash.ui import show, state
from pvdash.ui.controls import group, pick_discounted
from pvdash.ui.shell import open_page
from pvdash.ui.society import society_view

result = open_page("app.py", with_fading=False)  # it answers before a fade would show
scenario = result.scenario
show.answer(*answer(result, state.run))
if not result.has_offer:
    show.notes(notes(result))
    st.stop()

added = npv_by_part(scenario, state.run)
with st.container(key="figures"):
    show.figures("key", wording.key_figures(result))
    show.note(" · ".join(filter(None, [wording.outlay(result), wording.first_bills(result)])))

by_scheme = {}
if result.invested.flows.production.any():
    for scheme in payback.scheme_names(scenario):
        with suppress(InputError):  # such as a battery while selling everything
            by_scheme[scheme] = state.run(switching(scenario, scheme=scheme))
place = st.container()
discounted = pick_discounted()
with place:
    show.chart(payback.cash_flow_chart(result, by_scheme, discounted))

if len(added) > 1 and added.keys() <= {"pv", "battery", "habits"}:  # the sliders' own parts: a chart would slow them
    show.heading(_("What each part adds to the gain"))
    show.figures("parts", wording.part_figures(added, result.currency))
    show.note(wording.split_note(result))
elif len(added) > 1:
    show.chart(payback.parts_chart(result, added))
show.heading(_("More figures"))
show.figures("more", wording.more_figures(result))
if remarks := notes(result):
    show.heading(_("Worth knowing"))
    show.notes(remarks)
group(
    "years",
    _("Year by year ({currency})", currency=currency_sign(result.currency)),
    lambda: show.table("years", payback.yearly_table(result)),
)
group("society", _("Society's view"), lambda: society_view(result))
