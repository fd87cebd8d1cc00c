"""Explore's two charts that are no sweep: kits by scheme and tariff, and the owner's balance beside society's."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pvcore import Result, Scenario, simulate
from pvcore.analysis.kits import Cell
from pvcore.finance.indicators import discounted, payback_years
from pvcore.finance.society import social_rate
from pvcore.scenario.parts import EQUIPMENT, LABELS, size_of
from pvdash.charts import scales
from pvdash.charts.base import COLOURS, INK, Chart, Subject, axis, line, plain, points, value_axis
from pvdash.charts.payback import gain_title, money_axis_title
from pvdash.words import formats, wording
from pvdash.words.i18n import _


def kit_name(kit: Scenario) -> str:
    sizes = {name: formats.short_number(size) for name in EQUIPMENT if (size := size_of(kit, name))}
    words = {
        "pv": f"{sizes.get('pv')}\N{NO-BREAK SPACE}kWp",
        "battery": _("{kwh:g} kWh battery", kwh=kit.battery.capacity_kwh),
        "wind": _("{kw:g} kW turbine", kw=kit.wind.kw),
    }
    return " + ".join(words.get(name, _(LABELS[name]).lower()) for name in sizes) or _("No purchase")


def kits_chart(scenario: Scenario, cells: Sequence[Cell]) -> Chart:
    """A column for each kit, and a row for each scheme and tariff."""
    currency, terms = scenario.finance.currency, scenario.country.schemes

    def scheme(cell: Cell) -> str:
        is_shut = terms[cell.scheme].status != "open" and cell.scheme != scenario.billing.scheme
        return formats.value_text("billing.scheme", cell.scheme, currency) + "*" * is_shut

    def row(cell: Cell) -> str:
        return f"{scheme(cell)} · {formats.value_text('tariff.name', cell.tariff, currency)}"

    table = pd.DataFrame([(row(cell), kit_name(cell.kit), cell.npv) for cell in cells], columns=["row", "kit", "npv"])
    table = table.pivot(index="row", columns="kit", values="npv").loc[table["row"].unique(), table["kit"].unique()]
    ran = [cell for cell in cells if cell.npv is not None]
    best = max((cell for cell in ran if not scheme(cell).endswith("*")), key=lambda cell: cell.npv or 0)
    prices = {kit_name(cell.kit): cell.price or 0 for cell in ran}

    def heading(kit: str) -> str:
        first, *more = kit.split(" + ")
        lines = [line for part in (first, *(f"+ {each}" for each in more)) for line in textwrap.wrap(part, 11)]
        return "<br>".join([*map(plain, lines), f"<i>{formats.number(prices[kit])}</i>" if prices.get(kit) else ""])

    def text(name: str, kit: str) -> str:
        amount = "" if pd.isna(gain := table.loc[name, kit]) else formats.about(gain, currency).rpartition("\xa0")[0]
        return f"<b>★{amount}</b>" if (name, kit) == (row(best), kit_name(best.kit)) else amount

    heat = {
        "type": "heatmap",
        "x": list(map(heading, table.columns)),
        "y": list(map(plain, table.index)),
        "z": table.round().astype(object).where(table.notna(), None).to_numpy().tolist(),
        "text": [[text(name, kit) for kit in table.columns] for name in table.index],
        "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": 12},
        "showscale": False,
        "hoverinfo": "skip",
        "xgap": 2,
        "ygap": 2,
        **scales.scale(table.min(axis=None), table.max(axis=None)),
    }
    layout = {
        "xaxis": axis(type="category", side="top", tickangle=0, showgrid=False),
        "yaxis": axis(type="category", autorange="reversed", dtick=1, showgrid=False),
        "margin": {"l": 8, "r": 8, "t": 8, "b": 4},
        "meta": {"zoom": 1.1},
    }
    title = _(
        "The highest gain on open terms is {gain}: {kit}, on {terms}",
        gain=formats.about(best.npv or 0, currency),
        kit=kit_name(best.kit),
        terms=row(best),
    )
    note = _(
        "{gain} against the present bill, so with the switch. Under each kit is its estimated price. Panels cover half "
        "of the use, all of it in the first year, or all in the last, as far as there is room.",
        gain=gain_title(currency),
    )
    shut = dict.fromkeys(cell.scheme for cell in cells if scheme(cell).endswith("*"))
    closed = "; ".join(wording.scheme_name(scenario, name) for name in shut)
    notes = [note, _("*Not open to new systems: {schemes}.", schemes=closed) if shut else ""]
    last = simulate(cells[-1].kit)  # it has the heat pump, if any kit has
    if last.scenario.heating.heat_pump and last.fuel_avoided_kwh:
        fuel = formats.setting_value(scenario, "heating.fuel")
        notes.append(
            _("The heat pump replaces: {fuel}, {kwh} a year.", fuel=fuel, kwh=formats.kwh(last.fuel_avoided_kwh))
        )
    notes.append(f"{wording.household(simulate(cells[0].kit))} · {wording.outlook(last.scenario)}")
    of_the_offer = ("pv.kwp", "pv.added_kwp", "battery.capacity_kwh", "wind.kw", "solar_heat.area_m2", "heating.system")
    subject = Subject(
        {"": best.kit}, {key: best.kit.value(key) for key in of_the_offer}, [*filter(None, prices.values())]
    )
    return Chart(
        "kits",
        title,
        " ".join(filter(None, notes)),
        [heat],
        layout,
        table.rename_axis(index=_("Tariff and settlement"), columns=None).reset_index,
        100 + 28 * len(table),
        file="kits-by-settlement-and-tariff",
        subject=subject,
    )


def society_chart(result: Result) -> Chart:
    """Both balances in today's money, each at its own discount rate, as in Bukowski et al.'s Figure 7."""
    scenario, currency = result.scenario, result.currency
    flows = {
        "owner": result.own_flows(discounted=True),
        "society": discounted(sum(result.social_lines.values()), social_rate(scenario)),
    }
    names, years = {"owner": _("Owner"), "society": _("Society")}, np.arange(scenario.finance.years + 1)
    balances = {names[who]: each.cumsum() for who, each in flows.items()}
    traces = [line(names[who], years, balances[names[who]], COLOURS[who], 3.5, legendgroup=who) for who in flows]
    for who, each in flows.items():
        if payback := payback_years(each):
            traces.append(points("", [payback], [0], COLOURS[who], showlegend=False, hoverinfo="skip", legendgroup=who))
    title = _(
        "The owner's gain is {owner}, and society's {society}",
        owner=formats.about(result.npv, currency),
        society=formats.about(result.social_npv, currency),
    )
    note = _(
        "Discounted payback: {owner} for the owner and {society} for society. Society's account leaves out taxes, "
        "grants and loans, adds avoided damage, and is discounted at {rate:.1%}.",
        owner=formats.years(payback_years(flows["owner"])),
        society=formats.years(payback_years(flows["society"])),
        rate=social_rate(scenario),
    )
    layout = {
        "xaxis": axis(_("Years after the purchase"), rangemode="nonnegative"),
        "yaxis": value_axis(money_axis_title(currency, discounted=True)),
        "hovermode": "x unified",
    }
    table = pd.DataFrame({_("Year"): years, **balances})
    return Chart("owner-and-society", title, f"{note} {wording.assumptions(result)}", traces, layout, lambda: table)
