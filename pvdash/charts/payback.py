"""Money over time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pvcore import Scenario, markets
from pvcore.analysis.tariffs import open_schemes
from pvcore.messages import Message
from pvcore.result import Result
from pvcore.scenario.offer import has_panels, switched
from pvcore.series import Array
from pvdash.charts.base import COLOURS, Chart, axis, line, points, value_axis
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign


def _scheme_name(scheme: str, terms: markets.Terms) -> Message:
    label = Message(markets.schemes()[scheme].label)
    if terms.status == "closed":
        return Message("{scheme} – closed to new systems", scheme=label)
    return Message("{scheme} – a what-if", scheme=label) if terms.status == "what-if" else label


SCHEMES_BY_COUNTRY = {
    code: {name: _scheme_name(name, terms) for name, terms in country.schemes.items() if terms.status != "unusual"}
    for code, country in markets.countries().items()
}


def scheme_names(scenario: Scenario) -> dict[str, str]:
    """The schemes worth drawing, the offer's own first. Old panels can only stay, or make an allowed move."""
    own = switched(scenario).billing.scheme
    if has_panels(scenario):
        return {name: _(markets.schemes()[name].label) for name in (own, *open_schemes(scenario))}
    usual = {name: _(label) for name, label in SCHEMES_BY_COUNTRY[scenario.location.country].items()}
    return {own: _(markets.schemes()[own].label)} | usual


class Curve(NamedTuple):
    name: str
    result: Result
    colour: str
    main: bool = True
    always_discounted: bool = False


def cumulative(result: Result, discounted: bool) -> Array:
    """The balance less any debt."""
    return result.own_flows(discounted).cumsum()


def gain_title(currency: str) -> str:
    return _("Gain, NPV ({currency})", currency=currency_sign(currency))


def money_axis_title(currency: str, discounted: bool) -> str:
    sign = currency_sign(currency)
    return (
        _("Balance in today's money ({currency})", currency=sign)
        if discounted
        else _("Balance ({currency})", currency=sign)
    )


def cumulative_chart(name: str, title: str, note: str, curves: Sequence[Curve], discounted: bool) -> Chart:
    """Cumulative cash flows, each with a dot where it pays back. A single main curve has its dot labelled."""
    traces, dots, labels = [], [], []
    for curve in curves:
        result, balance = curve.result, cumulative(curve.result, discounted or curve.always_discounted)
        style = (3.5, "solid") if curve.main else (2, "dot" if curve.always_discounted else "dash")
        traces.append(
            line(
                curve.name,
                np.arange(balance.size),
                balance,
                curve.colour,
                *style,
                legendgroup=curve.name,
                meta="trail" if curve.main else "",  # leaves a faint copy where a drag began
            )
        )
        payback = result.discounted_payback_years if discounted else result.payback_years
        if payback and not curve.always_discounted:
            size = 13 if curve.main else 9
            dots.append(
                points(
                    "",
                    [payback],
                    [0],
                    curve.colour,
                    size=size,
                    showlegend=False,
                    hoverinfo="skip",
                    legendgroup=curve.name,
                )
            )
            if curve.main and sum(each.main for each in curves) == 1:
                late = payback > 0.25 * balance.size  # above and to the left, where no curve runs
                labels.append(
                    {"x": payback, "y": 0, "text": f"<b>{formats.years(payback)}</b>", "showarrow": False,
                     "font": {"size": 14},
                     "xanchor": "right" if late else "left", "yanchor": "bottom" if late else "top",
                     "xshift": -6 if late else 6, "yshift": 6 if late else -6}
                )  # fmt: skip
    y_title = money_axis_title(curves[0].result.currency, discounted)
    layout = {
        "xaxis": axis(_("Years after the purchase"), rangemode="nonnegative", zeroline=False),
        "yaxis": value_axis(y_title),
        "hovermode": "x unified",
        "hoverlabel": {"namelength": -1},
        "annotations": labels,
    }

    def data() -> pd.DataFrame:
        columns = {
            f"{curve.name} ({curve.result.currency})": pd.Series(
                cumulative(curve.result, discounted or curve.always_discounted)
            ).round(2)
            for curve in curves
        }
        return pd.DataFrame(columns).reset_index(names=_("Year"), allow_duplicates=True)

    return Chart(name, title, note, traces + dots[::-1], layout, data)


def cash_flow_chart(result: Result, by_scheme: Mapping[str, Result], discounted: bool) -> Chart:
    scenario = result.scenario
    names, own = scheme_names(scenario), switched(scenario).billing.scheme
    alone = not by_scheme.keys() - {own}
    curves = [Curve(_("Balance") if alone else names[own], result, COLOURS[own])]
    for scheme, other in by_scheme.items():
        if scheme != own:
            curves.append(Curve(names.get(scheme, scheme), other, COLOURS[scheme], False))
    payback = result.discounted_payback_years if discounted else result.payback_years
    if payback is None:
        title = _("The balance is not above zero after {period}", period=formats.whole_years(scenario.finance.years))
    elif payback == 0:
        title = _("The balance is above zero from the start")
    elif discounted:
        title = _("In today's money, the balance turns positive after {years:.1f} years", years=payback)
    else:
        title = _("The balance turns positive after {years:.1f} years", years=payback)
    if not discounted:  # ends at the NPV, and answers the discount rate's slider
        curves.append(Curve(_("In today's money"), result, COLOURS[own], False, True))
    note = f"{wording.replacements(result)} {wording.assumptions(result)}".strip()
    return replace(cumulative_chart("cash-flow", title, note, curves, discounted), height=320)


def yearly_table(result: Result) -> pd.DataFrame:
    """Kinds of cash flow that never occur are left out."""
    lines = {_(wording.CASH_LINES[name]): flows for name, flows in result.cash.lines.items() if flows.any()}
    return pd.DataFrame(
        {
            _("Year"): np.arange(result.cash.total.size),
            _("Production (kWh)"): [0, *(year["production_kwh"] for year in result.years)],
            _("Bill without"): [0, *result.baseline.yearly_cost],
            _("Bill with"): [0, *result.invested.yearly_cost],
            **lines,
            _("Cash flow"): result.cash.total,
            **({_("Still owed"): result.cash.owed} if result.instalment else {}),
            _("Balance"): cumulative(result, False),
            _("Balance in today's money"): cumulative(result, True),
        }
    )
