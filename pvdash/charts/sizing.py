"""Sizes and tariffs, compared."""

from collections.abc import Sequence
from itertools import product

import pandas as pd

from pvcore import Scenario
from pvcore.analysis.recommend import Plan
from pvcore.analysis.sizing import Option, SizeMap
from pvcore.analysis.tariffs import Offer
from pvcore.scenario.offer import has_panels, switched
from pvdash.charts import scales
from pvdash.charts.base import INK, ORANGE, Chart, Trace, axis, colour_bar, points
from pvdash.charts.payback import gain_bars, gain_title
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign


def size_name(option: Option | Plan) -> str:
    if option.battery_kwh:
        return _("{kwp:g} kWp with a {kwh:g} kWh battery", kwp=option.kwp, kwh=option.battery_kwh)
    return _("{kwp:g} kWp with no battery", kwp=option.kwp)


def advice(scenario: Scenario, best: Option, aim: str) -> str:
    gain = formats.money(best.npv, scenario.finance.currency)
    if has_panels(scenario) and not best.battery_kwh:
        return _("Buy no battery: no size pays for itself.")
    if not (best.kwp or best.battery_kwh):
        return _("Buy no panels and no battery: no size within the limits pays for itself.")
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
    return f"{scenario.place} · {wording.contract(scenario)} · {wording.outlook(scenario)}"


def _size_marks(scenario: Scenario, sizes: SizeMap) -> list[Trace]:
    places = {
        _("Present size"): (scenario.pv.total_kwp, scenario.battery.capacity_kwh, INK, "circle", 11),
        _("Peak"): (sizes.best.kwp, sizes.best.battery_kwh, ORANGE, "star", 17),
    }
    return [
        points(name, [kwp], [kwh], colour, symbol, size, hoverinfo="skip", showlegend=False)
        for name, (kwp, kwh, colour, symbol, size) in places.items()
    ]


def size_map_chart(scenario: Scenario, sizes: SizeMap, aim: str) -> Chart:
    """The top is flat, so colours, contours and values are spent on the better half of the sizes."""
    by_payback, currency, best = aim == "payback", scenario.finance.currency, sizes.best

    def value_at(kwp: float, kwh: float) -> float | None:
        option = sizes.options.get((kwp, kwh))
        return None if option is None else option.payback_years if by_payback else round(option.npv)

    values = [[value_at(kwp, kwh) for kwp in sizes.kwp] for kwh in sizes.battery_kwh]
    ranked = sorted((value for row in values for value in row if value is not None), reverse=not by_payback) or [0]
    top, near, middling, poor = (ranked[int(share * len(ranked))] for share in (0, 0.08, 0.5, 0.85))

    marks = _size_marks(scenario, sizes)
    taken = [(mark["x"][0], mark["y"][0]) for mark in marks]
    x_edges, y_edges = scales.cell_edges(sizes.kwp), scales.cell_edges(sizes.battery_kwh)
    width, height = x_edges[1] - x_edges[0], y_edges[1] - y_edges[0]

    def cell_text(kwp: float, kwh: float) -> str:
        value = value_at(kwp, kwh)
        covered = any(abs(kwp - x) < 0.8 * width and abs(kwh - y) < 0.6 * height for x, y in taken)
        if covered or value is None or not min(top, near) <= value <= max(top, near):
            return ""
        return formats.number(value / 1000, 1) if in_thousands else formats.number(value, int(by_payback))

    in_thousands = abs(top) >= 1000
    texts = [[cell_text(kwp, kwh) for kwp in sizes.kwp] for kwh in sizes.battery_kwh]
    taken += [size for size in product(sizes.kwp, sizes.battery_kwh) if cell_text(*size)]
    heat = {
        "type": "heatmap", "x": sizes.kwp, "y": sizes.battery_kwh, "z": values, "hoverongaps": False,
        "text": texts, "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": 12},
        "colorbar": colour_bar(_("Payback (years)") if by_payback else gain_title(currency)),
        "hovertemplate": "%{x} kWp, %{y} kWh: %{z:,." + str(int(by_payback)) + "f}<extra></extra>",
        **scales.steep_scale(ranked[-1], middling, top),
    }  # fmt: skip
    levels = {*scales.round_values(near, middling, 4), *scales.round_values(middling, poor, 2)}
    lines, labels = scales.contours(
        sizes.kwp, sizes.battery_kwh, values, sorted(levels | {0}), formats.short_number, taken=taken
    )
    layout = {
        "xaxis": axis(f"{_('Panels')} (kWp)", showgrid=False, zeroline=False, range=[x_edges[0], x_edges[-1]]),
        "yaxis": axis(f"{_('Battery')} (kWh)", showgrid=False, zeroline=False, range=[y_edges[0], y_edges[-1]]),
        "annotations": labels,
    }
    named = {"size": size_name(best), "tariff": formats.setting_value(switched(scenario), "tariff.name")}
    notes = [_("★ is the peak and ● the present size.")]
    if by_payback:
        years = formats.years(best.payback_years)
        title = _("On {tariff}, payback is quickest at {size}: {years}", years=years, **named)
    else:
        title = _("On {tariff}, the gain peaks at {size}: {gain}", gain=formats.money(best.npv, currency), **named)
    if in_thousands:
        notes.append(_("Values in cells are in thousands."))
    if any(None in row for row in values):
        notes.append(_("Blank cells are over the budget or never pay back."))
    note = " ".join([*notes, _note(scenario)])
    return Chart(
        "sizes", title, note, [heat, *lines, *marks], layout, lambda: pd.DataFrame(sizes.options.values()), 440
    )


def battery_worth_chart(scenario: Scenario, sizes: SizeMap) -> Chart:
    steps = {f"{formats.short_number(a)}–{formats.short_number(b)} kWh": worth for a, b, worth in sizes.battery_worth}
    peak = max(
        (option for option in sizes.options.values() if option.kwp == sizes.best.kwp), key=lambda option: option.npv
    )
    if not peak.battery_kwh:
        title = _("No battery earns back its base cost with these panels")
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
