"""Charts and a table of a simulated home's bills, with a purchase (`result.invested`) and without (`baseline`).

Also charts the heat supply by source, and what becomes of the credit that exports earn: money in a net-billing deposit,
or kWh in a net-metering bank.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from pvcore.basics.series import Array, ratio
from pvcore.billing.tariffs import price_list
from pvcore.result import Case, Result
from pvdash.charts import scales
from pvdash.charts.base import BLUE, COLOURS, GREEN, RED, Chart, axis, bars, line, value_axis
from pvdash.charts.scales import MONTHS
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign


def bills_chart(result: Result, year: int) -> Chart:
    """Chart one year's monthly electricity and fuel bills, without and with the purchase. `year` counts from 1."""
    months, currency = formats.month_names(), result.currency
    heat, clock = result.household.heat, result.scenario.clock

    def monthly(case: Case, fuel_kwh: Array) -> Array:
        fuel = case.fuel_bill.fuel[year - 1] * ratio(clock.monthly(fuel_kwh), fuel_kwh.sum())  # spread by use
        return np.asarray(case.bill.total[year - 1] + fuel + case.fuel_bill.standing_charge[year - 1] / 12)

    before, after = monthly(result.baseline, heat.fuel_without), monthly(result.invested, heat.fuel)
    table = {_("Month"): months, _("Bill without"): before, _("Bill with"): after}
    traces = [
        bars(_("Before"), MONTHS, before, COLOURS["without"], offset=-0.38, width=0.38),
        bars(_("After"), MONTHS, after, COLOURS["with"], offset=0, width=0.38),
    ]
    title = _(
        "Bills in {year}: {after} instead of {before}",
        year=str(result.scenario.finance.start_year + year - 1),
        after=formats.money(after.sum(), currency),
        before=formats.money(before.sum(), currency),
    )
    y_title, amounts = _("{currency} per month", currency=currency_sign(currency)), np.r_[before, after]
    y_axis = scales.amount_axis(y_title, amounts.min(), amounts.max(), 6)
    layout = {"barmode": "overlay", "hovermode": "x unified", "xaxis": scales.month_axis(), "yaxis": y_axis}
    layout["margin"] = {"l": 56, "r": 4, "t": 10, "b": 26}
    covers = _("Electricity and heating fuel") if result.baseline.fuel_bill.total.any() else _("Electricity")
    basis = f"{covers} · {wording.assumptions(result)}"
    return Chart("bills", title, "", traces, layout, lambda: pd.DataFrame(table), 300, basis)


def bill_table(result: Result, year: int) -> pd.DataFrame:
    """Itemise one year's bills without and with the purchase, leaving out items that are zero in both."""

    def items(case: Case) -> dict[str, float]:
        bill, index = case.bill, year - 1
        per_kwh = {_("Energy"): bill.energy[index].sum(), _("Network charges"): bill.network[index].sum()}
        has_network_charges = any(zone.network for zone in price_list(result.scenario.tariff).zones)
        if not has_network_charges:  # the tariff's energy price includes them
            per_kwh = {_("Electricity"): sum(per_kwh.values())}
        return {
            **per_kwh,
            _("Fixed fees"): bill.fixed_fees[index].sum(),
            _("Paid from export credit"): -bill.deposit.used[index].sum(),
            _("Export credit paid out"): -bill.deposit.refunded[index].sum(),
            _("Sales"): -bill.sales[index].sum(),
            _("Heating fuel"): case.fuel_bill.fuel[index],
            _("Standing charge"): case.fuel_bill.standing_charge[index],
            _("Total"): case.yearly_cost[index],
        }

    table = pd.DataFrame({_("Bill without"): items(result.baseline), _("Bill with"): items(result.invested)})
    return table[table.any(axis=1)].reset_index(names=currency_sign(result.currency))


def _credit_chart(
    result: Result, name: str, title: str, unit: str, earned: np.ndarray, outcomes: dict[str, tuple[np.ndarray, str]]
) -> Chart:
    """Chart each year's earned credit as a line, and its outcomes (such as used or lapsed) as stacked bars.

    `outcomes` maps a label to its amounts and its colour. Arrays are indexed by [year, month].
    """
    years = result.scenario.finance.start_year + np.arange(len(earned))
    traces = [bars(label, years, amounts.sum(axis=1), colour) for label, (amounts, colour) in outcomes.items()]
    traces.append(line(_("Earned"), years, earned.sum(axis=1), COLOURS["export"], mode="lines+markers"))
    layout = {"barmode": "stack", "hovermode": "x unified", "xaxis": axis(tickformat="d"), "yaxis": value_axis(unit)}
    table = {
        _("Year"): years,
        _("Earned"): earned.sum(axis=1),
        **{label: outcome[0].sum(axis=1) for label, outcome in outcomes.items()},
    }
    return Chart(name, title, "", traces, layout, lambda: pd.DataFrame(table), basis=wording.assumptions(result))


def deposit_chart(result: Result) -> Chart:
    """Chart how much of the net-billing deposit (the money credited for exports) is used, refunded or lapses."""
    deposit = result.invested.bill.deposit
    totals = [deposit.used.sum(), deposit.refunded.sum(), deposit.lapsed.sum()]
    used, refunded, lapsed = ratio(totals, deposit.credited.sum())
    title = _(
        "Of the credit for exports, {used:.0%} pays bills, {refunded:.0%} is paid out and {lapsed:.0%} is lost",
        used=used,
        refunded=refunded,
        lapsed=lapsed,
    )
    note = _(
        "The credit (the “deposit”) pays only the energy part of later bills, for 12 months. The last year closes it."
    )
    outcomes = {
        _("Used"): (deposit.used, BLUE),
        _("Refunded"): (deposit.refunded, GREEN),
        _("Lapsed"): (deposit.lapsed, RED),
    }
    unit = _("{currency} per year", currency=currency_sign(result.currency))
    return replace(_credit_chart(result, "deposit", title, unit, deposit.credited, outcomes), note=note)


def bank_chart(result: Result, earned_kwh: np.ndarray) -> Chart:
    """Chart how much of the net-metering bank is used or lapses. `earned_kwh` is the credit by [year, month]."""
    bill, years = result.invested.bill, len(earned_kwh)
    title = _(
        "{share:.0%} of the energy credited is taken back",
        share=float(ratio(bill.recovered_kwh.sum(), earned_kwh.sum())),
    )
    outcomes = {_("Used"): (bill.recovered_kwh[:years], BLUE), _("Lapsed"): (bill.lapsed_kwh[:years], RED)}
    return _credit_chart(result, "bank", title, _("kWh per year"), earned_kwh, outcomes)


def heat_chart(result: Result) -> Chart:
    """Chart the heat supplied in each month by solar collectors, the heat pump and the present heating."""
    heat, clock, months = result.household.heat, result.scenario.clock, formats.month_names()
    sources = {
        _("Solar collectors"): (heat.solar, COLOURS["production"]),
        _("Heat pump"): (heat.heat_pump, BLUE),
        _("Present heating"): (heat.boiler, COLOURS["without"]),
    }
    sums = {name: (clock.monthly(kwh), colour) for name, (kwh, colour) in sources.items() if kwh.any()}
    if heat.solar.any():
        title = _(
            "The collectors give {heat}, {share:.0%} of the hot water",
            heat=formats.kwh(heat.solar.sum()),
            share=heat.solar.sum() / heat.water.sum(),
        )
    else:
        title = _(
            "The heat pump makes {heat} of heat from {electricity}",
            heat=formats.kwh(heat.heat_pump.sum()),
            electricity=formats.kwh(heat.heat_pump_electricity.sum()),
        )
    traces = [bars(name, MONTHS, kwh, colour) for name, (kwh, colour) in sums.items()]
    layout = {
        "barmode": "stack",
        "hovermode": "x unified",
        "showlegend": True,
        "xaxis": scales.month_axis(),
        "yaxis": value_axis(_("kWh of heat per month")),
    }
    table = {_("Month"): months, **{name: kwh for name, (kwh, _colour) in sums.items()}}
    return Chart("heat", title, "", traces, layout, lambda: pd.DataFrame(table), basis=wording.home_summary(result))
