"""The Streamlit script of the Regions page, which simulates the visitor's system in every region and on every roof.

It maps the NPV or the payback time, for the owner or for society.
"""

from functools import partial

import pandas as pd
import streamlit as st

from pvadvice.sweeps.regions import AZIMUTHS, ROOFS, regions, regression_on_sun_and_orientation
from pvcore.basics import datasets
from pvdash.charts import regions as charts
from pvdash.forms.controls import control, is_on, pick, pick_from_list, toggle
from pvdash.session import state
from pvdash.views import show
from pvdash.views.shell import open_page
from pvdash.views.society import society_settings
from pvdash.words import formats, wording
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import group
from pvstudies.bukowski import region_groups

scenario = open_page("pages/regions.py").scenario
cover_use = is_on("cover-use")
with show.stopping_on_errors():
    variants = state.computed("regions", (scenario, cover_use), partial(regions, scenario, cover_use=cover_use))

show.answer(charts.headline(variants), detail=_("Your home and offer, tried in every region and on every roof."))
with st.container(key="region-options", horizontal=True):
    society = pick("who", _("For"), {False: _("Owner"), True: _("Society")})
    payback = pick("measure", _("Show"), {False: _("Gain"), True: _("Payback")})
    roof = pick_from_list("roof", _("Roof"), {roof: charts.roof_name(roof) for roof in sorted(ROOFS)}, 150)
    directions = {each: wording.direction(each) for each in AZIMUTHS}
    azimuth = pick_from_list("azimuth", _("Direction"), directions, 190, first=180)
if scenario.pv.total_kwp:
    toggle("cover-use", _("Resize the panels on each roof to cover the yearly use"))
measure = charts.Measure(society, payback, scenario.finance.currency)
show.chart(charts.map_chart(scenario, [v for v in variants if (v.roof, v.azimuth) == (roof, azimuth)], measure))
show.chart(charts.roofs_chart(scenario, [v for v in variants if v.location == scenario.site.location], measure))
show.download(_("All combinations as CSV"), "all-regions.csv", lambda: formats.to_csv(charts.variants_table(variants)))


def assumptions() -> None:
    society_settings()
    control("pv.flat_roof_extra")


def gains_table(name: str, exact: pd.DataFrame) -> None:
    """Draw a table whose first column names the rows. Its gains are rounded as on the map, except in its CSV."""
    rounded = {column: exact[column].map(formats.rounded) for column in exact.columns[1:]}
    show.table(name, exact.assign(**rounded), exact=exact)


def patterns() -> None:
    """Draw Bukowski et al.'s three summaries of the NPV: by direction, by cluster of regions, and by regression."""
    gains = [variant.social_npv if society else variant.npv for variant in variants]
    table = charts.variants_table(variants).assign(gain=gains)
    facing = table["azimuth"].map(wording.direction).where(table["roof"] != "flat", charts.roof_name("flat"))
    spread = table.groupby(facing, sort=False)["gain"].agg(["min", "mean", "max"])
    st.caption(charts.Measure(society, False, measure.currency).title)
    columns = [_("Lowest"), _("Mean"), _("Highest")]
    gains_table("directions", spread.set_axis(columns, axis=1).reset_index(names=_("Direction")))

    means = table.groupby("location")["gain"].mean().rename(lambda name: datasets.locations()[name].label)
    alike = [each for _rank, each in means.groupby(region_groups(means))][::-1]
    rows = [(", ".join(each.index), each.mean()) for each in alike]
    gains_table("like-regions", pd.DataFrame(rows, columns=[_("Regions that gain alike"), _("Mean")]))

    sunshine, good_roof, explained = regression_on_sun_and_orientation(variants, gains)
    st.caption(
        _(
            "100 kWh/m² more sunshine a year adds about {sunshine}, and a southerly or flat roof {roof}. "
            "These two explain {share:.0%} of the differences.",
            sunshine=formats.rounded_money(sunshine, measure.currency),
            roof=formats.rounded_money(good_roof, measure.currency),
            share=explained,
        )
    )


group("patterns", _("Patterns across all regions"), patterns)
group("regions", _("Assumptions"), assumptions)
