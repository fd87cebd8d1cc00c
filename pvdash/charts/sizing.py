"""Sizes and tariffs, compared."""

from collections.abc import Sequence

import pandas as pd

from pvcore import Scenario
from pvcore.analysis.recommend import Plan
from pvcore.analysis.sizing import Option, SizeMap
from pvcore.analysis.tariffs import Offer
from pvcore.scenario.offer import has_panels, switched
from pvdash import formats, wording
from pvdash.charts.base import LOSS_TO_GAIN, LOW_TO_HIGH, ORANGE, Chart, axis, colour_bar, points
from pvdash.charts.payback import gain_bars, gain_title
from pvdash.i18n import _, currency_sign


def size_name(option: Option | Plan) -> str:
    if option.battery_kwh:
        return _("{kwp:g} kWp with a {kwh:g} kWh battery", kwp=option.kwp, kwh=option.battery_kwh)
    return _("{kwp:g} kWp with no battery", kwp=option.kwp)


def advice(scenario: Scenario, best: Option, aim: str) -> str:
    gain = formats.money(best.npv, scenario.finance.currency)
    if has_panels(scenario) and not best.battery_kwh:
        return _("Buy no battery: no size pays for itself.")
    if not (best.kwp or best.battery_kwh):
        return _("Buy no panels and no battery: no size within your limits pays for itself.")
    if best.npv < 0:
        return _("Best for this home: {size}. But the other parts lose more than it gains.", size=size_name(best))
    if aim == "payback":
        return _(
            "Quickest to pay back: {size}, in {years}. It gains {gain}.",
            size=size_name(best),
            years=formats.years(best.payback_years),
            gain=gain,
        )
    return _("Best for this home: {size}. It gains {gain} in today's money.", size=size_name(best), gain=gain)


def _note(scenario: Scenario) -> str:
    return f"{scenario.location.label} · {wording.contract(scenario)} · {wording.outlook(scenario)}"


def _edges(sizes: list[float]) -> list[float]:
    half_cell = (sizes[1] - sizes[0]) / 2 if sizes[1:] else 1
    return [sizes[0] - half_cell, sizes[-1] + half_cell]


def size_map_chart(scenario: Scenario, sizes: SizeMap, aim: str) -> Chart:
    by_payback = aim == "payback"
    rows = [[sizes.options.get((kwp, kwh)) for kwp in sizes.kwp] for kwh in sizes.battery_kwh]
    values = [
        [option and (option.payback_years if by_payback else round(option.npv)) for option in row] for row in rows
    ]
    what = _("Payback (years)") if by_payback else gain_title(scenario.finance.currency)
    heat = {
        "type": "heatmap", "x": sizes.kwp, "y": sizes.battery_kwh, "z": values, "xgap": 1, "ygap": 1,
        "colorbar": colour_bar(what), "hoverongaps": False,
        "hovertemplate": "%{x} kWp, %{y} kWh: %{z:,." + str(int(by_payback)) + "f}<extra></extra>",
        **({"colorscale": LOW_TO_HIGH, "reversescale": True} if by_payback
           else {"colorscale": LOSS_TO_GAIN, "zmid": 0}),
    }  # fmt: skip
    places = {
        _("Yours"): (scenario.pv.total_kwp, scenario.battery.capacity_kwh, "#222222", "circle", 13, 1),
        _("Peak"): (sizes.best.kwp, sizes.best.battery_kwh, ORANGE, "star", 20, -1),
    }
    marks, labels = [], []
    for name, (kwp, kwh, colour, symbol, size, side) in places.items():
        marks.append(points(name, [kwp], [kwh], colour, symbol, size, hoverinfo="skip", showlegend=False))
        labels.append(
            {"x": kwp, "y": kwh, "text": name, "showarrow": False, "bgcolor": "white", "font": {"color": "#222222"},
             "xanchor": "right" if side > 0 else "left", "xshift": -11 * side}
        )  # fmt: skip
    layout = {
        "xaxis": axis(f"{_('Panels')} (kWp)", showgrid=False, zeroline=False, range=_edges(sizes.kwp)),
        "yaxis": axis(f"{_('Battery')} (kWh)", showgrid=False, zeroline=False, range=_edges(sizes.battery_kwh)),
        "annotations": labels,
    }
    values_in_title = {
        "size": size_name(sizes.best),
        "tariff": formats.setting_value(switched(scenario), "tariff.name"),
    }
    title = _("On {tariff}, the gain peaks at {size}", **values_in_title)
    if by_payback:
        title = _("On {tariff}, payback is quickest at {size}", **values_in_title)
    note = f"{_('Blank cells are over the budget or never pay back.')} " if any(None in row for row in values) else ""
    return Chart(
        "sizes",
        title,
        note + _note(scenario),
        [heat, *marks],
        layout,
        lambda: pd.DataFrame(sizes.options.values()),
        440,
    )


def battery_worth_chart(scenario: Scenario, sizes: SizeMap) -> Chart:
    steps = {f"{formats.short_number(a)}–{formats.short_number(b)} kWh": worth for a, b, worth in sizes.battery_worth}
    peak = max(
        (option for option in sizes.options.values() if option.kwp == sizes.best.kwp), key=lambda option: option.npv
    )
    if not peak.battery_kwh:
        title = _("No battery size pays with these panels")
    elif peak.battery_kwh >= sizes.battery_worth[-1][1]:
        title = _("More battery still pays at {kwh:g} kWh", kwh=peak.battery_kwh)
    else:
        title = _("More battery stops paying at about {kwh:g} kWh", kwh=peak.battery_kwh)
    note = _(
        "With {kwp:g} kWp. The first step carries the battery's base cost. A grant or a fee band makes a step jump.",
        kwp=sizes.best.kwp,
    )
    x_title = _(
        "Gain from each extra kWh, after its cost ({currency})",
        currency=currency_sign(scenario.finance.currency),
    )
    return gain_bars("battery-worth", title, f"{note} {_note(scenario)}", steps, x_title)


def offers_table(offers: Sequence[Offer], currency: str) -> pd.DataFrame:
    sign = currency_sign(currency)
    return pd.DataFrame(
        {
            _("Tariff"): [formats.value_text("tariff.name", offer.tariff, currency) for offer in offers],
            _("First-year bill ({currency})", currency=sign): [offer.first_year_bill for offer in offers],
            _("Total cost ({currency})", currency=sign): [offer.total_cost for offer in offers],
            _("More than the cheapest"): [offer.total_cost - offers[0].total_cost for offer in offers],
        }
    )
