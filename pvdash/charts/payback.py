"""The main chart of one offer (a purchase, or a change of tariff): its balance, which is its cumulative cash flow.

The balance has its likely range, a dot where it pays back and marks for what bends it. A second chart compares it with
the balances under other settlement schemes, which are the rules for crediting exported electricity.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from pvadvice.offers.switches import open_schemes
from pvadvice.risk.confidence import confidence
from pvcore import Scenario
from pvcore.basics.messages import Message
from pvcore.basics.series import Array
from pvcore.result import Result
from pvcore.scenario.money import SCHEMES
from pvcore.scenario.offer import after_switch, has_panels
from pvdash.charts import labels
from pvdash.charts.balance import (
    Curve,
    balance_layout,
    balance_table,
    calendar_years,
    cumulative_balance,
    end_of_net_metering,
    ghost,
    line_end,
    money_axis_title,
    named_at_ends,
    payback_of,
    several_balances,
)
from pvdash.charts.base import BAND, BLUE, COLOURS, GREY, SKY, Chart, ChartInputs, Trace, area, escaped, line, points
from pvdash.charts.labels import Label, LineEnd
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign
from pvdash.words.moves import Before

_RENEWALS = {
    "pv": Message("New inverter"),
    "battery": Message("New battery"),
    "heat_pump": Message("New heat pump"),
    "wind": Message("Turbine renewed"),
    "solar_heat": Message("Collectors renewed"),
    "boiler": Message("Boiler not bought"),
}
_ONE_OFF_GAINS = {"tax_relief": Message("+ tax relief"), "residual_value": Message("+ equipment's value")}
_ROOM_BELOW_ZERO = 0.28  # for the payback's label, as a share of the height above zero
_SHARED_LABEL = 0.05  # marks this close, as a share of the period, have one label
_LEAST_BEND = 0.015  # a sum is marked if it is at least this share of the balance's span


def scheme_names(scenario: Scenario) -> dict[str, str]:
    """Return the labels of the settlement schemes to draw, by name, with the offer's own scheme first.

    A home that already has panels can only keep its scheme, or change to one that is open to it.
    """
    own = after_switch(scenario).billing.scheme
    if has_panels(scenario):
        return {name: wording.scheme_name(scenario, name) for name in (own, *open_schemes(scenario))}
    names = {own: wording.scheme_name(scenario, own)}
    for name, terms in scenario.country.schemes.items():
        label = wording.scheme_name(scenario, name)
        if terms.status == "closed":
            names[name] = _("{scheme} – closed to new systems", scheme=label)
        elif terms.status == "what-if":
            names[name] = _("{scheme} – a what-if", scheme=label)
        elif terms.status == "open":
            names[name] = label
    return names


def gain_title(currency: str) -> str:
    return _("Gain, NPV ({currency})", currency=currency_sign(currency))


def _bends(result: Result) -> Iterator[tuple[str, Array]]:
    """Yield the name of each thing that bends the balance, with when it does so, in years from the purchase."""
    cash, least = result.cash, _LEAST_BEND * np.ptp(cumulative_balance(result, False))
    if year := end_of_net_metering(result):
        yield _("Net-metering ends"), np.array([year])
    sums = [(_RENEWALS[name], amounts) for name, amounts in wording.renewals(result).items()]
    sums += [(name, cash.lines[kind]) for kind, name in _ONE_OFF_GAINS.items()]
    for name, amounts in sums:
        if (years := np.flatnonzero(np.abs(amounts) > least)).size:
            yield _(name), np.asarray(years - 0.5, float)  # the middle of each year


def _likely_range(result: Result, discounted: bool) -> tuple[Array, Array]:
    """Return the 10th and 90th percentile of the balance in each year."""
    draws = confidence(result).futures
    assert draws
    fan = draws.fan(discounted)
    return fan["p10"], fan["p90"]


def _title(result: Result, discounted: bool) -> str:
    payback = payback_of(result, discounted)
    if payback is None:
        period = formats.whole_years(result.scenario.finance.years)
        return _("The balance is not above zero after {period}", period=period)
    if payback == 0:
        return _("The balance is above zero from the start")
    if discounted:
        return _("In today's money, the balance turns positive after {years:.1f} years", years=payback)
    return _("The balance turns positive after {years:.1f} years", years=payback)


def _marks(result: Result, discounted: bool) -> tuple[list[Trace], list[Label]]:
    """Return the dots on the balance and their labels: where the money is back, and then each bend."""
    years, balance = calendar_years(result), cumulative_balance(result, discounted)
    dots: list[Trace] = []
    texts: list[Label] = []
    for name, times in _bends(result):
        x = years[0] + times
        y = np.interp(x, years, balance)
        dots.append(points("", x, y, GREY, size=9, hovertemplate=f"{escaped(name)}<extra></extra>"))
        if texts and abs(x[0] - texts[-1].x) <= _SHARED_LABEL * years.size:
            texts[-1] = texts[-1]._replace(rows=[*texts[-1].rows, name])
        else:
            texts.append(Label([name], x[0], y[0]))
    if payback := payback_of(result, discounted):
        dots.append(points("", [years[0] + payback], [0], BLUE, size=14, hoverinfo="skip"))
        text = _("Money back in {year}", year=wording.payback_year(result.scenario, payback))
        texts.insert(0, Label([text], years[0] + payback, 0, is_strong=True))
    return dots, texts


def cash_flow_note(result: Result) -> str:
    return f"{_('The likely range holds 8 outcomes in 10.')} {wording.replacements(result)}".strip()


def cash_flow_chart(result: Result, discounted: bool = False, before: Before | None = None) -> Chart:
    """Chart one offer's balance with its likely range, and as it was `before` a slider moved.

    As paid, it has the balance in today's money beside it. That one ends at the gain, and follows the discount rate.
    """
    years, balance = calendar_years(result), cumulative_balance(result, discounted)
    low, high = _likely_range(result, discounted)
    balances = {_("Balance"): balance}
    lines = [line(money_axis_title(result.currency, discounted), years, balance, BLUE, 3.5)]
    ends = [line_end(_("Today's money") if discounted else _("Balance"), lines[0])]
    if not discounted:
        balances[_("In today's money")] = present = cumulative_balance(result, True)
        lines.append(line(_("Today's money"), years, present, BLUE, 1.8, "dot"))
        ends.append(line_end(_("Today's money"), lines[1]))
    ends.append(LineEnd([_("Likely range")], high[-1], SKY))
    extent, basis = [low, high, *balances.values()], f"{cash_flow_note(result)} {wording.assumptions(result)}"
    if before and (earlier := ghost(before, result, discounted) or ghost(before, result, True)):
        lines.append(earlier)
        ends.append(line_end(before.short_label, earlier))
        extent += [np.array(earlier["y"]), *_likely_range(before.result, discounted)]  # so that the axis keeps still
        basis = f"{before.label}. {basis}"

    if payback_of(result, discounted):
        extent.append(-_ROOM_BELOW_ZERO * high)
    layout = balance_layout(result, discounted, extent)
    dots, marks = _marks(result, discounted)
    obstacles = [(years, np.array(trace["y"])) for trace in lines] + [(years, np.zeros(years.size))]
    layout, phone = named_at_ends(layout | labels.place(marks, obstacles, layout), result, ends)
    band = area(_("Likely range"), years, low, high, BAND)
    balances |= {_("Likely range, from"): low, _("Likely range, to"): high}
    return Chart(
        "cash-flow",
        _title(result, discounted),
        "",
        [band, *lines, *dots],
        layout,
        lambda: balance_table(result, balances),
        basis=basis,
        phone=phone,
        file="discounted-cash-flow" if discounted else "cash-flow",
        subject=ChartInputs({"": result.scenario}),
    )


def schemes_chart(result: Result, by_scheme: Mapping[str, Result], discounted: bool) -> Chart:
    """Chart one offer's balance under its own settlement scheme, and under the others in `by_scheme`."""
    scenario, names = result.scenario, scheme_names(result.scenario)
    if has_panels(scenario):  # keep the labels short: the diamond on the line shows when the scheme ends
        names = {name: _(SCHEMES[name]) for name in names}
    own = after_switch(scenario).billing.scheme
    others = [Curve(names.get(name, name), other, COLOURS[name], False) for name, other in by_scheme.items()]
    best = max(others, key=lambda curve: cumulative_balance(curve.result, discounted)[-1]).result
    title = _(
        "After {period}: {own}, or {other} with “{scheme}”",
        period=formats.whole_years(scenario.finance.years),
        own=formats.rounded_money(cumulative_balance(result, discounted)[-1], result.currency),
        other=formats.rounded_money(cumulative_balance(best, discounted)[-1], result.currency),
        scheme=formats.setting_value(after_switch(best.scenario), "billing.scheme"),
    )
    chart = several_balances("schemes", title, [Curve(names[own], result, COLOURS[own]), *others], discounted)
    paybacks = (f"{formats.years(payback_of(each.result, discounted))} ({each.name})" for each in others)
    crossings = _("The other lines cross zero after: {paybacks}.", paybacks="; ".join(paybacks))
    file_name = f"{'discounted-' * discounted}cash-flow-by-settlement"
    basis = f"{crossings} {wording.assumptions(result)}"
    return replace(chart, basis=basis, file=file_name, subject=ChartInputs({"": scenario}))


def yearly_table(result: Result) -> pd.DataFrame:
    """Tabulate each year's production, bills, cash flows and balance, without the cash flows that are always zero."""
    lines = {_(wording.CASH_LINES[name]): flows for name, flows in result.cash.lines.items() if flows.any()}
    return pd.DataFrame(
        {
            _("Year"): np.arange(result.cash.total.size),
            _("Production (kWh)"): [0, *(year["production_kwh"] for year in result.years)],
            _("Bill without"): [0, *result.baseline.yearly_cost],
            _("Bill with"): [0, *result.invested.yearly_cost],  # with the offer
            **lines,
            _("Cash flow"): result.cash.total,
            **({_("Still owed"): result.cash.owed} if result.instalment else {}),
            _("Balance"): cumulative_balance(result, False),
            _("Balance in today's money"): cumulative_balance(result, True),
            _("At the start of"): [f"{year:.0f}" for year in calendar_years(result)],  # the year of those balances
        }
    )
