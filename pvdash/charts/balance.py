"""The lines of a balance chart: cumulative cash flows over calendar years, as paid or in today's money.

payback.py charts one offer with its range and its marks. `several_balances` here compares offers, or settlement
schemes, which are the rules for crediting exported electricity.
"""

import html
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pvcore.basics.series import Array
from pvcore.billing.settlement import scheme_transition
from pvcore.result import Result
from pvcore.scenario.offer import after_switch
from pvdash.charts import labels, scales
from pvdash.charts.base import GREY, Chart, Trace, escaped, line, points
from pvdash.charts.labels import LineEnd
from pvdash.words import formats
from pvdash.words.i18n import _, currency_sign
from pvdash.words.moves import Before

_LONGEST_END_LABEL = 22  # characters


class Curve(NamedTuple):
    """One line of a balance chart."""

    name: str
    result: Result
    colour: str
    is_main: bool = True  # drawn thick


def cumulative_balance(result: Result, discounted: bool) -> Array:
    """Return the cumulative cash flow less outstanding debt, for each year from year 0."""
    flows_net_of_debt = result.own_flows(discounted)
    return flows_net_of_debt.cumsum()


def calendar_years(result: Result) -> Array:
    """Return the year at whose start each balance stands. The purchase is at the start of the first year."""
    finance = result.scenario.finance
    return finance.start_year + np.arange(finance.years + 1.0)


def payback_of(result: Result, discounted: bool) -> float | None:
    return result.discounted_payback_years if discounted else result.payback_years


def money_axis_title(currency: str, discounted: bool) -> str:
    sign = currency_sign(currency)
    if discounted:
        return _("Balance in today's money ({currency})", currency=sign)
    return _("Balance ({currency})", currency=sign)


def balance_layout(result: Result, discounted: bool, curves: Sequence[Array]) -> dict[str, Any]:
    """Return the axes that hold these curves of money."""
    amounts = np.concatenate(curves)
    return {
        "xaxis": scales.year_axis(result.scenario.finance),
        "yaxis": scales.amount_axis(money_axis_title(result.currency, discounted), amounts.min(), amounts.max()),
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
    }


def line_end(name: str, trace: Trace) -> LineEnd:
    """Return the label for a line's end: its name over its last amount."""
    last = trace["y"][-1]
    return LineEnd([name, formats.number(formats.rounded(last))], last, trace["line"]["color"])


def named_at_ends(layout: dict[str, Any], result: Result, ends: Sequence[LineEnd]) -> tuple[dict, dict]:
    """Return a balance chart's layout with its lines named at their ends, and a phone's, which has a legend instead."""
    names, width = labels.at_line_ends(ends, calendar_years(result)[-1], layout["yaxis"]["range"])
    margin = {"l": 84, "r": width, "t": 10, "b": 26}  # room for "−100,000", so that a drag does not shift the plot
    marks = layout.get("annotations", [])
    wide = {"annotations": marks + names, "margin": margin, "showlegend": False}
    phone = {"annotations": marks, "margin": margin | {"l": 62, "r": 4}, "showlegend": True}
    return layout | wide, phone | {"yaxis": layout["yaxis"] | {"title": {"text": ""}}}


def discounted_note(discounted: bool) -> str:
    return _("Later money counts for less here, so a line crosses zero after its payback.") if discounted else ""


def ghost(before: Before | None, result: Result, discounted: bool) -> Trace | None:
    """Return the balance from before a slider moved as a grey dashed line, or None if the slider did not move it."""
    if not before:
        return None
    earlier = cumulative_balance(before.result, discounted)
    if np.abs(earlier - cumulative_balance(result, discounted)).max() < 0.5:
        return None
    return line(before.label, calendar_years(result), earlier, GREY, 2, "dash", meta="ghost")


def end_of_net_metering(result: Result) -> int:
    """Return the number of years after which net-metering gives way to another scheme, or zero if it does not."""
    years, next_scheme = scheme_transition(after_switch(result.scenario)) or (0, None)
    return years if next_scheme else 0


def balance_table(result: Result, balances: dict[str, Array]) -> pd.DataFrame:
    """Tabulate balances by their names, with the years since the purchase first and the calendar year last."""
    columns = {f"{name} ({result.currency})": pd.Series(balance).round(2) for name, balance in balances.items()}
    table = pd.DataFrame(columns).reset_index(names=_("Year"), allow_duplicates=True)
    return table.assign(**{_("At the start of"): table.index + result.scenario.finance.start_year})


def _marks(curve: Curve, balance: Array, payback: float | None) -> list[Trace]:
    """Return a dot where the curve pays back, and a diamond where its net-metering ends."""
    years, marks = calendar_years(curve.result), []
    if payback:
        marks.append(points("", [years[0] + payback], [0], curve.colour, hoverinfo="skip"))
    if end := end_of_net_metering(curve.result):
        text = escaped(_("Net-metering ends"))
        style: dict[str, Any] = {"hovertemplate": f"{text}<extra></extra>"}
        marks.append(points("", [years[end]], [balance[end]], curve.colour, "diamond", 13, **style))
    return marks


def _shortened(escaped_name: str) -> str:
    name = html.unescape(escaped_name)
    return name if len(name) <= _LONGEST_END_LABEL else f"{name[: _LONGEST_END_LABEL - 1].rstrip()}…"


def several_balances(
    name: str, title: str, curves: Sequence[Curve], discounted: bool, earlier: Trace | None = None
) -> Chart:
    """Chart several balances, each with its name at its end. `earlier` is a `ghost`.

    In today's money the lines have no payback dots, as those would disagree with the payback in the figures.
    """
    balances = {curve.name: cumulative_balance(curve.result, discounted) for curve in curves}
    traces, marks = [], []
    for curve in curves:
        balance, width = balances[curve.name], 3.5 if curve.is_main else 2
        traces.append(line(curve.name, calendar_years(curve.result), balance, curve.colour, width))
        marks += _marks(curve, balance, None if discounted else curve.result.payback_years)
    traces += [earlier] if earlier else []

    longest = max((curve.result for curve in curves), key=lambda result: result.scenario.finance.years)
    layout = balance_layout(longest, discounted, [np.array(trace["y"]) for trace in traces])
    ends = [line_end(_shortened(trace["name"]), trace) for trace in traces]
    layout, phone = named_at_ends(layout, longest, ends)
    has_diamond = any(end_of_net_metering(curve.result) for curve in curves)
    diamond = _("A diamond marks the end of net-metering.") if has_diamond else ""
    note = f"{discounted_note(discounted)} {diamond}".strip()
    layout["showlegend"] = any(end.rows[0].endswith("…") for end in ends)  # it has the whole names
    return Chart(name, title, note, traces + marks, layout, lambda: balance_table(longest, balances), phone=phone)
