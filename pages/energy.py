"""The Streamlit script of the Energy page.

It shows the home's energy flows hour by hour and over the year, and its bills in any year. All are for the home with
the selected offer (the proposed purchase), which is `result.invested`.
"""

import datetime as dt
from functools import partial

import streamlit as st

from pvcore import Result
from pvcore.basics.clock import YEAR
from pvcore.billing.net_metering import net_metering_years, return_ratio
from pvcore.scenario.offer import after_switch
from pvdash.charts import bills, energy
from pvdash.forms.controls import pick, pick_from_list
from pvdash.session import live
from pvdash.session.pictures import DAY
from pvdash.views import show
from pvdash.views.shell import open_page
from pvdash.words import formats, markup, wording
from pvdash.words.findings import PageAnswer
from pvdash.words.i18n import _, language
from pvdash.words.moves import change

result = open_page("pages/energy.py", with_fading=False)
scenario = after_switch(result.scenario)  # on any new tariff or settlement scheme that the offer includes


def headline(result: Result) -> PageAnswer:
    first = result.years[0]
    detail = _(
        "In the first year, your bills go from {before} to {after}.",
        before=formats.money(first["bill_without"], result.currency),
        after=formats.money(first["bill_with"], result.currency),
    )
    sentence = _("You cover {share:.0%} of your electricity yourself", share=result.self_sufficiency)
    return PageAnswer(sentence, detail=detail, reasons=[wording.home_summary(result)])


def totals(moment: live.Moment) -> list[wording.Figure]:
    labels = {
        "production_kwh": _("Production"),
        "demand_kwh": _("Electricity use"),
        "import_kwh": _("From the grid"),
        "export_kwh": _("To the grid"),
    }
    figures = []
    for name, label in labels.items():
        kwh, before = moment.result.years[0][name], moment.before
        moved = change(kwh - before.result.years[0][name], formats.kwh, None) if before else None
        caption = before.caption if before else _("in the first year")
        figures.append(wording.Figure(label, formats.kwh(kwh), caption=caption, change=moved))
    return figures


def frame(moment: live.Moment) -> live.Frame:
    """Return the parts of the page that update while a slider is being dragged."""
    parts = markup.answer(headline(moment.result)) | {"figures-energy": markup.figures(totals(moment))}
    if view == "hours":
        return live.Frame(parts, {"hours": partial(energy.hours_chart, moment.result, day, days)})
    if view == "year":
        return live.Frame(parts, {"months": partial(energy.months_chart, moment.result)})
    return live.Frame(parts, {"bills": partial(bills.bills_chart, moment.result, year)})


show.answer(headline(result))
show.figures("energy", totals(live.now(result)))
views = {"hours": _("Hour by hour"), "year": _("The year"), "bills": _("Bills")}
options = st.container(key="view-options", horizontal=True, vertical_alignment="center")
with options:
    view = pick("energy", _("View"), views, hide_label=True)

if view == "hours":
    with options:
        st.session_state.setdefault(DAY, dt.date(YEAR, 5, 11))
        day = st.date_input(
            _("Day"),
            "today",
            dt.date(YEAR, 1, 1),
            dt.date(YEAR, 12, 31),
            DAY,
            format="DD.MM.YYYY" if language.get() == "pl" else "DD/MM/YYYY",
            width=170,
            persist_state="session",
            label_visibility="collapsed",
        )
        days = pick("days", _("Length"), {7: _("Week"), 1: _("Day")}, hide_label=True)
    show.chart(energy.hours_chart(result, day, days))
elif view == "year":
    show.chart(energy.months_chart(result))
    show.chart(energy.sankey_chart(result))
    show.chart(energy.heat_map_chart(result))
    if result.household.heat.heat_pump.any() or result.household.heat.solar.any():
        show.chart(bills.heat_chart(result))
else:
    with options:
        years = {year: str(scenario.finance.start_year + year - 1) for year in range(1, scenario.finance.years + 1)}
        year = pick_from_list("year", _("Year"), years, 160)
    show.chart(bills.bills_chart(result, year))
    show.table("bill", (table := bills.bill_table(result, year)), highlight=len(table) - 1)
    if banked := net_metering_years(scenario):  # the years in which exports are credited in kWh
        show.chart(bills.bank_chart(result, result.invested.flows.exported[:banked] * return_ratio(scenario)))
    if result.invested.bill.deposit.credited.any():  # net-billing credits exports in money, to an account: the deposit
        show.chart(bills.deposit_chart(result))
live.follow(result, frame)
