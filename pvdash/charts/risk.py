"""Charts, tables and sentences on how uncertain a purchase's NPV and payback are, for the app, report and CLI.

They present analyses from `pvadvice`: Monte Carlo draws (which the texts call "outcomes") as a fan chart and as the
chance of payback, one-at-a-time sensitivities (`Swing`) as a tornado chart, stress tests, and break-even values.
"""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pvadvice.offers.parts import marginal_gain
from pvadvice.risk.monte_carlo import CashFlowDraws
from pvadvice.risk.stress_tests import StressTest
from pvadvice.risk.uncertainty import ONE_SIDED
from pvadvice.sweeps.break_even import BreakEven
from pvadvice.sweeps.tornado import Swing
from pvcore import Result, Scenario, simulate
from pvcore.basics.messages import Message
from pvcore.scenario import settings
from pvcore.scenario.offer import after_switch
from pvcore.scenario.parts import PART_LABELS
from pvdash.charts.balance import balance_layout, calendar_years, discounted_note, named_at_ends
from pvdash.charts.base import (
    BAND,
    BLUE,
    COLOURS,
    ORANGE,
    PINK,
    SKY,
    Chart,
    area,
    axis,
    bars,
    escaped,
    line,
    listed,
    points,
    value_axis,
)
from pvdash.charts.labels import LineEnd
from pvdash.charts.payback import gain_title, scheme_names
from pvdash.words import formats, wording
from pvdash.words.i18n import _

_HIGH_CHANCE = 0.9  # the "9 outcomes out of 10" of `payback_chances`
_FACTOR_NAMES = {
    "pv.quoted_price": Message("Price of the panels"),
    "battery.quoted_price": Message("Price of the battery"),
    "heating.fuel_amount": Message("Fuel used, at the same price"),
    "risk.sunshine": Message("Sunshine"),
}


def factor_name(key: str) -> str:
    return _(_FACTOR_NAMES.get(key, settings()[key].label))


def payback_chances(result: Result, draws: CashFlowDraws) -> str:
    """Say by when 90% of the draws have paid back, or else how many pay back within the period."""
    chance = draws.chance_of_payback
    if chance[-1] >= _HIGH_CHANCE:
        period = formats.whole_years(max(int(np.argmax(chance >= _HIGH_CHANCE)), 1))
        return _("In 9 outcomes out of 10, the money is back within {period}, without interest", period=period)
    return _(
        "In {count} outcomes out of 100, the money is back within {period}, without interest",
        count=round(100 * chance[-1]),
        period=formats.whole_years(result.scenario.finance.years),
    )


def stress_tests_table(result: Result, cases: Sequence[StressTest]) -> pd.DataFrame:
    """Tabulate the NPV and the payback time of the base case and of each stress test."""
    rows = [(_("all goes as planned"), result.npv, result.payback_years)]
    rows += [(_(case.name), case.npv, case.payback_years) for case in cases]
    texts = [(name, formats.rounded_money(npv, result.currency), formats.years(years)) for name, npv, years in rows]
    return pd.DataFrame(texts, columns=[_("If"), _("Gain in today's money"), _("Payback")])


def futures_note(draws: CashFlowDraws) -> str:
    return _(
        "Outcomes tried: {count}. How much each thing may vary is mostly assumed, and the law is taken not to change.",
        count=len(draws.cash_flows),
    )


def _draws_and_assumptions(result: Result, draws: CashFlowDraws) -> str:
    return f"{futures_note(draws)} {wording.assumptions(result)}"


def fan_chart(result: Result, draws: CashFlowDraws, discounted: bool) -> Chart:
    """Chart the 10th, 50th and 90th percentiles of the draws' cumulative cash flows."""
    fan, years = draws.fan(discounted), calendar_years(result)
    curves = {_("Good case"): fan["p90"], _("Middle"): fan["p50"], _("Bad case"): fan["p10"]}
    traces = [area("", years, fan["p10"], fan["p90"], BAND)]
    traces += [line(name, years, curve, BLUE, 3.5 if curve is fan["p50"] else 1) for name, curve in curves.items()]
    low, high = (formats.coarse_money(fan[name][-1], result.currency) for name in ("p10", "p90"))
    title = _("In 8 outcomes out of 10, the balance as paid ends between {low} and {high}", low=low, high=high)
    if discounted:
        title = _("In 8 outcomes out of 10, the gain in today's money is between {low} and {high}", low=low, high=high)
    ends = [  # the median gets no amount, as it is near the gain but not the same
        LineEnd([_("Good case"), high], fan["p90"][-1], BLUE),
        LineEnd([_("Middle")], fan["p50"][-1], BLUE),
        LineEnd([_("Bad case"), low], fan["p10"][-1], BLUE),
    ]
    layout, phone = named_at_ends(balance_layout(result, discounted, list(fan.values())), result, ends)
    table = {_("Year"): np.arange(years.size), **fan, _("At the start of"): years}
    return Chart(
        "futures",
        title,
        discounted_note(discounted),
        traces,
        layout,
        lambda: pd.DataFrame(table),
        basis=_draws_and_assumptions(result, draws),
        phone=phone | {"showlegend": False},
        file="possible-futures",
    )


def payback_chance_chart(result: Result, draws: CashFlowDraws) -> Chart:
    """Chart the distribution of the payback year, and the share of draws that never pay back.

    Only the years in which the chance changes are shown, with one more on each side.
    """
    chance = 100 * draws.chance_of_payback
    years, in_year, never = np.arange(1, chance.size), np.diff(chance[1:], prepend=0), 100 - chance[-1]
    changing = np.flatnonzero(in_year >= 0.5) if in_year.max() >= 0.5 else [0, years.size - 1]  # 0.5% of draws
    shown = slice(max(changing[0] - 1, 0), changing[-1] + 2)
    by_then, ticks = (
        chance[1:][shown],
        {int(year): wording.payback_year(result.scenario, year) for year in years[shown]},
    )
    texts = [formats.number(share) if 1 <= share <= 99 else "" for share in by_then]
    style: dict[str, Any] = {"mode": "lines+markers+text", "text": texts, "textposition": "top left"}
    traces = [
        bars(_("In that year"), years[shown], in_year[shown], SKY, width=0.8),
        line(_("By the end of that year"), years[shown], by_then, BLUE, 3, hovertemplate="%{y:.0f}", **style),
    ]
    step = 1 + len(ticks) // 7  # in years, so that the labels fit on a phone
    last, ticks = max(ticks), dict(list(ticks.items())[::step])
    if never >= 0.5:
        ticks[last + 2 * step] = _("never")
        style = {"text": [formats.number(never)], "textposition": "outside", "constraintext": "none", "width": 0.8}
        traces.append(bars(_("Not within the period"), [last + 2 * step], [never], COLOURS["loss"], **style))
    y_title = _("Chance that the money is back (%)")
    layout = {
        "xaxis": axis(tickvals=list(ticks), ticktext=list(ticks.values()), tickangle=0),
        "yaxis": value_axis(_("Chance (%)"), range=[0, 110]),
        "barmode": "overlay",
        "hovermode": "x unified",
    }
    return Chart(
        "payback-chance",
        payback_chances(result, draws),
        "",
        traces,
        layout,
        lambda: pd.DataFrame({_("Year"): years, y_title: chance[1:]}),
        340,
        _draws_and_assumptions(result, draws),
    )


def swing_name(swing: Swing) -> str:
    """Label a tornado row with its setting and the size of the change, as in "Sunshine ±5%"."""
    step = formats.percent(swing.step) if swing.relative else _("{points:.2g} points", points=100 * swing.step)
    sign = "+" if swing.key.removeprefix("risk.") in ONE_SIDED else "±"
    return f"{factor_name(swing.key)} {sign}{step}"


def _swing_labels(row: int, swing: Swing, npv: float) -> Iterator[dict[str, Any]]:
    """Yield the NPV labels at the ends of a tornado row. If both bars point one way, the longer has both values."""
    low, high = sorted((swing.npv_low, swing.npv_high))
    for side, ends in (
        (-1, [end for end in (low, high) if end < npv]),
        (1, [end for end in (low, high) if end > npv]),
    ):
        if ends:
            yield {
                "x": ends[0] if side < 0 else ends[-1],
                "y": row,
                "text": " / ".join(formats.number(formats.rounded(end)) for end in ends),
                "showarrow": False,
                "xanchor": "right" if side < 0 else "left",
                "xshift": 2 * side,
            }


def tornado_chart(result: Result, swings: Sequence[Swing]) -> Chart:
    """Chart the NPV with each setting lowered and raised in turn. `swings` must have the largest first."""
    names, rows, npv = [swing_name(swing) for swing in swings], list(range(len(swings))), result.npv
    ends = {_("If lower"): ([s.npv_low for s in swings], ORANGE), _("If higher"): ([s.npv_high for s in swings], PINK)}
    traces = [
        bars(name, np.array(values) - npv, rows, colour, base=npv, orientation="h", hoverinfo="skip")
        for name, (values, colour) in ends.items()
    ]
    all_npvs = [npv, *(end for swing in swings for end in (swing.npv_low, swing.npv_high))]

    def x_axis(padding: float, ticks: int) -> dict[str, Any]:
        """Return the NPV axis. `padding` leaves room for the labels, as a share of the bars' span."""
        span = [min(all_npvs) - padding * np.ptp(all_npvs), max(all_npvs) + padding * np.ptp(all_npvs)]
        return value_axis(gain_title(result.currency), range=listed(span), nticks=ticks, tickangle=0)

    def y_axis(texts: Iterable[str]) -> dict[str, Any]:
        return axis(tickvals=rows, ticktext=list(texts), range=[len(rows) - 0.5, -0.5], showgrid=False, zeroline=False)

    layout = {
        "barmode": "overlay",
        "xaxis": x_axis(0.15, 6),
        "yaxis": y_axis(map(escaped, names)),
        "annotations": [label for row, swing in enumerate(swings) for label in _swing_labels(row, swing, npv)],
    }
    wrapped_names = ("<br>".join(map(escaped, textwrap.wrap(name, 20))) for name in names)
    phone = {"xaxis": x_axis(0.45, 3), "yaxis": y_axis(wrapped_names), "height": 110 + 46 * len(rows)}
    title = _("What matters most: {factor}", factor=factor_name(swings[0].key))
    note = _("Each bar changes one thing, from a gain of {gain}.", gain=formats.rounded_money(npv, result.currency))
    table = {"": names, **{name: values for name, (values, _colour) in ends.items()}}
    return Chart(
        "tornado",
        title,
        note,
        traces,
        layout,
        lambda: pd.DataFrame(table),
        110 + 32 * len(rows),
        wording.assumptions(result),
        phone=phone,
        file="what-matters-most",
    )


def _self_consumption_title(result: Result) -> str:
    """Say how much ten more percentage points of self-consumption change the NPV, as the tornado's bar shows."""
    share = result.household.habits.reached + 0.1  # `reached` is the simulated self-consumption share
    more = simulate(result.scenario.updated({"demand.self_consumption": min(share, 1)}), like=result)
    amount = formats.rounded_money(more.npv - result.npv, result.currency)
    if more.household.habits.reached < share - 0.005:  # the home cannot move that much of its use
        return _("The most self-consumption that this home can reach changes the gain by about {amount}", amount=amount)
    return _("Ten more points of self-consumption change the gain by about {amount}", amount=amount)


def self_consumption_chart(result: Result, curves: Mapping[str, list[tuple[float, float]]]) -> Chart:
    """Chart the NPV against self-consumption. `curves` holds (share, NPV) points for each settlement scheme."""
    # `own` is the offer's scheme, after any change that the offer makes.
    names, own = scheme_names(result.scenario), after_switch(result.scenario).billing.scheme
    traces, rows = [], []
    for scheme, curve in curves.items():
        name = names[scheme] if scheme in names else formats.value_text("billing.scheme", scheme, "")
        share, npv = np.array(curve).T
        traces.append(
            line(name, 100 * share, npv, COLOURS[scheme], *((3.5, "solid") if scheme == own else (2, "dash")))
        )
        rows += [(name, *point) for point in curve]
    traces.append(points(_("This home"), [100 * result.household.habits.reached], [result.npv], COLOURS[own], size=13))
    title = _self_consumption_title(result)
    columns = [_("Settlement"), _("Self-consumption"), gain_title(result.currency)]
    layout = {
        "xaxis": axis(f"{columns[1]} (%)", hoverformat=".0f"),
        "yaxis": value_axis(columns[2]),
        "hovermode": "x unified",
    }
    note = _("The lines end at the most that this home can use at once.")
    return Chart(
        "self-consumption",
        title,
        note,
        traces,
        layout,
        lambda: pd.DataFrame(rows, columns=columns),
        basis=wording.assumptions(result),
        file="npv-by-self-consumption",
    )


def break_even_table(break_evens: Sequence[BreakEven], scenario: Scenario) -> pd.DataFrame:
    """Tabulate each setting's present value beside its break-even value."""

    def text(key: str, value: float) -> str:
        is_share = settings()[key].unit.startswith("%")
        return formats.value_in(scenario, key, round(value, 3 if is_share else 2 if abs(value) < 20 else 0))

    def turning_point(each: BreakEven) -> str:
        if each.value is None:
            return _("none within its range")
        return text(each.key, each.value) if each.exact else _("a jump at {value}", value=text(each.key, each.value))

    def present(each: BreakEven) -> str:
        # While sunny hours' prices drift, this setting is unset, so its description is shown and not a number.
        drifts = each.key == "finance.export_price_growth" and scenario.finance.drift
        return formats.setting_value(scenario, each.key) if drifts else text(each.key, each.present)

    return pd.DataFrame(
        {
            _("Setting"): [factor_name(each.key) for each in break_evens],
            _("Now"): list(map(present, break_evens)),
            _("Turning point"): [turning_point(each) for each in break_evens],
        }
    )


def prices_table(break_evens: Mapping[str, BreakEven], result: Result) -> pd.DataFrame:
    """Tabulate each part's price beside its break-even price. `break_evens` comes from `break_even_prices`."""

    def row(part: str, price: BreakEven) -> tuple[str, ...]:
        name = _("Panels, without the battery") if part == "pv" and "battery" in break_evens else _(PART_LABELS[part])
        now = formats.money(price.present, result.currency)
        if price.value is None:
            is_gain = (marginal_gain(result, part) or 0) > 0
            return name, now, _("none within its range") if is_gain else _("it loses even if free"), formats.NO_VALUE
        change = _("{change:+.0%}", change=price.value / price.present - 1)
        return name, now, formats.rounded_money(price.value, result.currency), change

    columns = [_("Part"), _("Price now"), _("Break-even price"), _("Difference")]
    return pd.DataFrame([row(*each) for each in break_evens.items()], columns=columns)


def grid_parity(result: Result) -> str:
    """Say whether the levelised cost (LCOE) has reached the grid's price. The text is empty if there is no LCOE."""
    if result.lcoe is None:
        return ""
    prices = {"own": formats.price_per_kwh(result.lcoe, result.currency), "bought": wording.mean_price(result)}
    if result.lcoe <= result.mean_price:
        return _("Grid parity is reached: own electricity costs {own}, and the grid's {bought} today.", **prices)
    return _("Grid parity is not reached: own electricity costs {own}, and the grid's {bought} today.", **prices)
