"""How much the home uses: from a bill, as kWh, or from meter readings."""

import streamlit as st

from pvcore.billing.use import bill_decides, billed_use, with_use_from_bill
from pvdash.forms.controls import control, number_input
from pvdash.forms.widgets import buttons
from pvdash.session import state
from pvdash.words import formats
from pvdash.words.i18n import _, currency_sign, ngettext

_KNOWN = "view.use.known"


def use_box(bill_first: bool = False) -> None:
    scenario = state.scenario()
    if scenario.measured.demand_kwh or scenario.measured.import_kwh:
        st.caption(_("Electricity use comes from your own data."))
        return
    known = "bill" if bill_decides(scenario) else st.session_state.get(_KNOWN, "bill" if bill_first else "kwh")
    ways = {"bill": _("My bill"), "kwh": _("kWh a year")}
    buttons("use.known", _("What do you know?"), ways, known, _know, hide_label=not bill_first)
    if known == "kwh":
        control("demand.annual_kwh")
        return
    months = scenario.demand.bill_months
    periods = {count: ngettext("{n} month", "{n} months", count) for count in (1, 2, 6, 12)}
    periods.setdefault(months, formats.short_number(months))  # type: ignore[arg-type]
    buttons(
        "demand.bill_months", _("One bill covers"), periods, months, lambda n: state.change({"demand.bill_months": n})
    )
    label = _("A usual bill ({currency})", currency=currency_sign(scenario.finance.currency))
    number_input(
        "demand.bill", "demand.bill", scenario.demand.bill, lambda new: state.change({"demand.bill": new}), label
    )
    if bill_decides(scenario):
        kwh, tariff = round(billed_use(scenario).total_kwh, -1), formats.setting_value(scenario, "tariff.name")
        st.caption(_("That is about {kwh:,.0f} kWh a year on {tariff}.", kwh=kwh, tariff=tariff))


def _know(way: str) -> None:
    """The kWh that a bill stood for stay, in sight."""
    st.session_state[_KNOWN] = way
    if way == "kwh" and bill_decides(state.scenario()):
        kwh = with_use_from_bill(state.scenario()).demand.annual_kwh
        state.change({"demand.bill": None, "demand.annual_kwh": round(kwh)})
