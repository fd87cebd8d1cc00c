"""How wrong the answer could be."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pvcore import Result
from pvcore.analysis.bad_cases import BadCase
from pvcore.analysis.break_even import BreakEven
from pvcore.analysis.confidence import Answer, confidence
from pvcore.analysis.monte_carlo import Futures
from pvcore.analysis.sensitivity import Swing
from pvcore.messages import Message
from pvcore.scenario import settings
from pvcore.scenario.offer import switched
from pvdash import formats, wording
from pvdash.charts.base import BLUE, COLOURS, ORANGE, PINK, SKY, Chart, axis, bars, line, plain, points, value_axis
from pvdash.charts.payback import gain_title, money_axis_title, scheme_names
from pvdash.i18n import _

_SURE = 0.9
_NAMES = {
    "pv.quoted_price": Message("Price of the panels"),
    "battery.quoted_price": Message("Price of the battery"),
    "risk.sunshine": Message("Sunshine"),
}


def factor_name(key: str) -> str:
    return _(_NAMES.get(key, settings()[key].label))


def chances(result: Result, futures: Futures) -> str:
    """The chance of a gain in plain words."""
    if not result.has_offer:
        return wording.verdict(result)
    answer, chance = confidence(result).gain.answer, _chance(futures.chance_of_gain)
    if answer is Answer.PAYS:
        return _("It probably gains: the chance of a gain is {chance}.", chance=chance)
    if answer is Answer.LOSES:
        return _("It probably loses: the chance of a gain is {chance}.", chance=chance)
    return _("Too close to call: the chance of a gain is {chance}.", chance=chance)


def payback_chances(result: Result, futures: Futures) -> str:
    chance = futures.chance_of_payback
    if chance[-1] >= _SURE:
        period = formats.whole_years(max(int(np.argmax(chance >= _SURE)), 1))
        return _("In 9 futures out of 10, the money is back within {period}, without interest", period=period)
    return _(
        "In {count} futures out of 100, the money is back within {period}, without interest",
        count=round(100 * chance[-1]), period=formats.whole_years(result.scenario.finance.years),
    )  # fmt: skip


def bad_cases_table(result: Result, cases: Sequence[BadCase]) -> pd.DataFrame:
    rows = [(_("all goes as planned"), result.npv, result.payback_years)]
    rows += [(_(case.name), case.npv, case.payback_years) for case in cases]
    texts = [(name, formats.rough_money(npv, result.currency), formats.years(years)) for name, npv, years in rows]
    return pd.DataFrame(texts, columns=[_("If"), _("Gain (NPV)"), _("Payback")])


def _chance(share: float) -> str:
    """No sample of futures proves a certainty."""
    if 0.01 <= share <= 0.99:
        return formats.percent(share)
    return _("over 99%") if share > 0.5 else _("under 1%")


def range_figures(result: Result, futures: Futures) -> list[wording.Figure]:
    npv = {name: formats.rough_money(value, result.currency) for name, value in futures.npv.items()}
    return [
        wording.Figure(_("Gain if unlucky (P10)"), npv["p10"], _("One future in ten is worse than this.")),
        wording.Figure(_("Middle gain (P50)"), npv["p50"]),
        wording.Figure(_("Gain if lucky (P90)"), npv["p90"], _("One future in ten is better than this.")),
        wording.Figure(
            _("Chance of a gain"),
            _chance(futures.chance_of_gain),
            _("The share of futures with an NPV above zero."),
        ),
    ]


def futures_note(futures: Futures) -> str:
    return _(
        "Futures drawn: {count}. Most of their spreads are assumptions, and the law is taken not to change.",
        count=len(futures.cash_flows),
    )


def _futures_note(result: Result, futures: Futures) -> str:
    return f"{futures_note(futures)} {wording.assumptions(result)}"


def fan_chart(result: Result, futures: Futures, discounted: bool) -> Chart:
    fan = futures.fan(discounted)
    years = np.arange(fan["p50"].size)
    traces = [
        line(_("Unlucky (P10)"), years, fan["p10"], SKY, 1.5, "dash"),
        line(_("Lucky (P90)"), years, fan["p90"], SKY, 1.5, fill="tonexty", fillcolor="rgba(86,180,233,0.25)"),
        line(_("Middle (P50)"), years, fan["p50"], BLUE, 3.5),
    ]
    low, high = (formats.rough_money(fan[name][-1], result.currency) for name in ("p10", "p90"))
    title = _("In 8 futures out of 10, the balance as paid ends between {low} and {high}", low=low, high=high)
    if discounted:
        title = _("In 8 futures out of 10, the gain in today's money is between {low} and {high}", low=low, high=high)
    layout = {
        "xaxis": axis(_("Years after the purchase")),
        "yaxis": value_axis(money_axis_title(result.currency, discounted)),
        "hovermode": "x unified",
    }
    return Chart(
        "futures",
        title,
        _futures_note(result, futures),
        traces,
        layout,
        lambda: pd.DataFrame({_("Year"): years, **fan}),
    )


def payback_chance_chart(result: Result, futures: Futures) -> Chart:
    chance = 100 * futures.chance_of_payback[1:]
    years, y_title = np.arange(1, chance.size + 1), _("Chance that the money is back (%)")
    layout = {"xaxis": axis(_("Years after the purchase")), "yaxis": value_axis(y_title, range=[0, 100])}
    return Chart(
        "payback-chance", payback_chances(result, futures), _futures_note(result, futures),
        [bars("", years, chance, BLUE)], layout, lambda: pd.DataFrame({_("Year"): years, y_title: chance}), 300,
    )  # fmt: skip


def swing_name(swing: Swing) -> str:
    step = formats.percent(swing.step) if swing.relative else _("{points:.2g} points", points=100 * swing.step)
    return f"{factor_name(swing.key)} ±{step}"


def tornado_chart(result: Result, swings: Sequence[Swing]) -> Chart:
    names = [swing_name(swing) for swing in swings]
    labels = [plain(name).replace(" ±", "<br>±") for name in names]
    ends = {_("If lower"): ([s.npv_low for s in swings], ORANGE), _("If higher"): ([s.npv_high for s in swings], PINK)}
    traces = [
        bars(name, np.array(npv) - result.npv, labels, colour, base=result.npv, orientation="h", customdata=npv,
             hovertemplate="%{customdata:,.0f}")
        for name, (npv, colour) in ends.items()
    ]  # fmt: skip
    layout = {
        "barmode": "overlay",
        "xaxis": value_axis(gain_title(result.currency), showgrid=True, nticks=6),
        "yaxis": axis(autorange="reversed"),
    }
    title = _("What matters most: {factor}", factor=factor_name(swings[0].key))
    note = _("Each bar changes one thing, from your gain of {gain}.", gain=formats.money(result.npv, result.currency))
    table = {"": names, **{name: npv for name, (npv, _colour) in ends.items()}}
    return Chart(
        "tornado",
        title,
        f"{note} {wording.assumptions(result)}",
        traces,
        layout,
        lambda: pd.DataFrame(table),
        110 + 40 * len(swings),
    )


def self_consumption_chart(result: Result, curves: Mapping[str, list[tuple[float, float]]]) -> Chart:
    names, own = scheme_names(result.scenario), switched(result.scenario).billing.scheme
    traces, rows = [], []
    for scheme, curve in curves.items():
        name = names[scheme] if scheme in names else formats.value_text("billing.scheme", scheme, "")
        share, npv = np.array(curve).T
        traces.append(
            line(name, 100 * share, npv, COLOURS[scheme], *((3.5, "solid") if scheme == own else (2, "dash")))
        )
        rows += [(name, *point) for point in curve]
    traces.append(points(_("You"), [100 * result.household.habits.reached], [result.npv], COLOURS[own], size=13))
    (first_share, first_npv), (last_share, last_npv) = curves[own][0], curves[own][-1]
    slope = (last_npv - first_npv) / max(last_share - first_share, 1e-9) / 10
    title = _(
        "Ten more points of self-consumption change the gain by about {amount}",
        amount=formats.rough_money(slope, result.currency),
    )
    columns = [_("Settlement"), _("Self-consumption"), gain_title(result.currency)]
    layout = {
        "xaxis": axis(f"{columns[1]} (%)", hoverformat=".0f"),
        "yaxis": value_axis(columns[2]),
        "hovermode": "x unified",
    }
    note = f"{_('The lines end at the most that this home can use at once.')} {wording.assumptions(result)}"
    return Chart("self-consumption", title, note, traces, layout, lambda: pd.DataFrame(rows, columns=columns))


def break_even_table(found: Sequence[BreakEven], currency: str) -> pd.DataFrame:
    def text(key: str, value: float) -> str:
        return formats.value_text(key, round(value, 3 if settings()[key].unit.startswith("%") else 0), currency)

    def turning_point(each: BreakEven) -> str:
        if each.value is None:
            return _("none within its range")
        return text(each.key, each.value) if each.exact else _("a jump at {value}", value=text(each.key, each.value))

    return pd.DataFrame(
        {
            _("Setting"): [factor_name(each.key) for each in found],
            _("Now"): [text(each.key, each.present) for each in found],
            _("Turning point"): [turning_point(each) for each in found],
        }
    )
