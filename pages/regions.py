"""Regions: where does it pay, for the owner and for society?"""

from functools import partial

import streamlit as st

from pvcore.analysis.regions import AZIMUTHS, ROOFS, regions
from pvdash.charts import regions as charts
from pvdash.forms.controls import control, pick
from pvdash.forms.widgets import group
from pvdash.session import state
from pvdash.views import show
from pvdash.views.shell import open_page
from pvdash.views.society import society_settings
from pvdash.words import formats, wording
from pvdash.words.i18n import _

scenario = open_page("pages/regions.py").scenario
with show.stopping_on_errors():
    variants = state.computed("regions", scenario, partial(regions, scenario))

show.answer(
    _(
        "Of {count} combinations of region and roof, {owner} pay for the owner and {society} for society.",
        count=len(variants),
        owner=sum(variant.npv > 0 for variant in variants),
        society=sum(variant.social_npv > 0 for variant in variants),
    ),
    detail=_("Your household and equipment, moved to every region and put on every roof."),
)
with st.container(horizontal=True):
    society = pick("who", _("For"), {False: _("Owner"), True: _("Society")})
    payback = pick("measure", _("Show"), {False: _("Gain (NPV)"), True: _("Payback")})
    roof = pick("roof", _("Roof"), {roof: charts.roof_name(roof) for roof in sorted(ROOFS)})
    azimuth = pick("azimuth", _("Direction"), {each: wording.direction(each) for each in AZIMUTHS}, first=180)
measure = charts.Measure(society, payback, scenario.finance.currency)
show.chart(charts.map_chart(scenario, [v for v in variants if (v.roof, v.azimuth) == (roof, azimuth)], measure))
show.chart(charts.roofs_chart(scenario, [v for v in variants if v.location == scenario.site.location], measure))
show.download(_("All combinations as CSV"), "all-regions.csv", lambda: formats.to_csv(charts.variants_table(variants)))


def assumptions() -> None:
    society_settings()
    control("pv.flat_roof_extra")


group("regions", _("Assumptions"), assumptions)
