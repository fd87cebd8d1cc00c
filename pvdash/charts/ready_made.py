"""The Explore page's two ready-made charts, which need no choice of axes.

`kits_chart` is a heat map of the NPV of typical systems (kits) under each settlement scheme and tariff. A scheme is the
rule for crediting exports, such as net-billing, and a `Cell` is one kit on one scheme and tariff. `society_chart`
compares the owner's discounted cumulative cash flow with society's, which leaves out taxes and grants, and adds the
damage that is avoided.
"""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd

from pvadvice.sweeps.typical_systems import Cell
from pvcore import Result, Scenario, simulate
from pvcore.billing.settlement import scheme_transition
from pvcore.finance.indicators import discounted, payback_years
from pvcore.finance.society import social_rate
from pvcore.scenario.offer import has_panels
from pvcore.scenario.parts import EQUIPMENT, PART_LABELS, size_of
from pvdash.charts import scales
from pvdash.charts.balance import money_axis_title
from pvdash.charts.base import COLOURS, INK, Chart, ChartInputs, axis, escaped, line, points, value_axis
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign


def kit_name(kit: Scenario) -> str:
    """Name a kit by its equipment, as in "6 kWp + 5 kWh battery"."""
    sizes = {name: formats.short_number(size) for name in EQUIPMENT if (size := size_of(kit, name))}
    words = {
        "pv": _("{kwp:.3g} kWp more", kwp=kit.pv.added_kwp) if has_panels(kit) else f"{sizes.get('pv')} kWp",
        "battery": _("{kwh:g} kWh battery", kwh=kit.battery.capacity_kwh),
        "wind": _("{kw:g} kW turbine", kw=kit.wind.kw),
    }
    return " + ".join(words.get(name, _(PART_LABELS[name]).lower()) for name in sizes) or _("No purchase")


def _is_unavailable(scenario: Scenario, scheme: str) -> bool:
    """Return whether the home cannot choose a scheme: it is not open, and the home is not already on it."""
    return scenario.country.schemes[scheme].status != "open" and scheme != scenario.billing.scheme


def _row_label(scenario: Scenario, cell: Cell) -> str:
    scheme = formats.value_text("billing.scheme", cell.scheme, "")
    if _is_unavailable(scenario, cell.scheme):
        scheme += "*"
    return f"{scheme} · {formats.value_text('tariff.name', cell.tariff, '')}"


def _full_row_label(scenario: Scenario, cell: Cell) -> str:
    """Label a row of the CSV, which has no footnote to say that a scheme ends or cannot be chosen."""
    scheme = wording.scheme_name(scenario, cell.scheme)
    if _is_unavailable(scenario, cell.scheme):
        scheme = _("{scheme} (cannot be chosen today)", scheme=scheme)
    return f"{scheme} · {formats.value_text('tariff.name', cell.tariff, '')}"


def _column_heading(kit: str, price: float | None) -> str:
    first, *more = kit.split(" + ")
    lines = [line for part in (first, *(f"+ {each}" for each in more)) for line in textwrap.wrap(part, 11)]
    return "<br>".join([*map(escaped, lines), f"<i>{formats.number(price)}</i>" if price else ""])


def _kits_note(scenario: Scenario, cells: Sequence[Cell]) -> str:
    notes = [
        _(
            "Each cell is the gain in {currency} over the present bill. Under each kit is its estimated price.",
            currency=currency_sign(scenario.finance.currency),
        )
    ]
    if any(cell.npv is None for cell in cells):
        notes.append(_("Blank cells are impossible."))
    if unavailable := dict.fromkeys(cell.scheme for cell in cells if _is_unavailable(scenario, cell.scheme)):
        names = "; ".join(wording.scheme_name(scenario, name) for name in unavailable)
        notes.append(_("*Cannot be chosen today: {schemes}.", schemes=names))
    if scheme_transition(scenario):
        notes.append(f"{wording.scheme_name(scenario, scenario.billing.scheme)}.")
    return " ".join(notes)


def _kits_basis(scenario: Scenario, cells: Sequence[Cell]) -> str:
    notes = [_("Panels cover half of the use, all of it in the first year, or all of it in the last.")]
    last = simulate(cells[-1].kit)  # it has the heat pump, if any kit has
    if last.scenario.heating.heat_pump and last.fuel_avoided_kwh:
        text = _(
            "The heat pump saves {kwh} of fuel a year ({fuel}), and a new boiler. The old one has {period} left.",
            kwh=formats.kwh(last.fuel_avoided_kwh),
            fuel=formats.setting_value(scenario, "heating.fuel"),
            period=formats.whole_years(scenario.heating.boiler_years_left),
        )
        notes.append(text)
    return " ".join(
        [*notes, f"{wording.home_summary(simulate(cells[0].kit))} · {wording.outlook_summary(last.scenario)}"]
    )


def kits_chart(scenario: Scenario, cells: Sequence[Cell]) -> Chart:
    """Draw the NPV with a column for each kit, and a row for each scheme and tariff.

    A star marks the highest NPV among the schemes that the home can choose.
    """
    rows = [(_row_label(scenario, cell), kit_name(cell.kit), cell.npv) for cell in cells]
    long = pd.DataFrame(rows, columns=["terms", "kit", "npv"]).astype({"npv": float})
    table = long.pivot(index="terms", columns="kit", values="npv").loc[long["terms"].unique(), long["kit"].unique()]
    feasible = [cell for cell in cells if cell.npv is not None]
    best = max(
        (cell for cell in feasible if not _is_unavailable(scenario, cell.scheme)), key=lambda cell: cell.npv or 0
    )
    starred, prices = (
        (_row_label(scenario, best), kit_name(best.kit)),
        {kit_name(cell.kit): cell.price for cell in feasible},
    )

    def text(row_label: str, kit: str) -> str:
        amount = "" if pd.isna(gain := table.loc[row_label, kit]) else formats.number(formats.rounded(gain))
        return f"<b>★{amount}</b>" if (row_label, kit) == starred else amount

    heat_map = {
        "type": "heatmap",
        "x": [_column_heading(kit, prices.get(kit)) for kit in table.columns],
        "y": list(map(escaped, table.index)),
        "z": table.round().astype(object).where(table.notna(), None).to_numpy().tolist(),
        "text": [[text(terms, kit) for kit in table.columns] for terms in table.index],
        "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": 12},
        "showscale": False,
        "hoverinfo": "skip",
        "xgap": 2,
        "ygap": 2,
        **scales.scale(table.min(axis=None), table.max(axis=None)),
    }
    y_axis = axis(type="category", autorange="reversed", dtick=1, showgrid=False)
    layout = {
        "xaxis": axis(type="category", side="top", tickangle=0, showgrid=False),
        "yaxis": y_axis,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 4},
        "meta": {"zoom": 1.1},  # a dense chart is enlarged less than usual in an exported image
    }
    in_two_lines = {
        "tickvals": heat_map["y"],
        "ticktext": [escaped(terms).replace(" · ", "<br>") for terms in table.index],
    }
    title = _(
        "Of what can be chosen today, {kit} gains most: {gain} on {terms}",
        kit=starred[1],
        gain=formats.rounded_money(best.npv or 0, scenario.finance.currency),
        terms=starred[0],
    )
    # The settings that differ between the kits, for the caption of an exported image.
    sizes = {key: best.kit.value(key) for key in ("pv.added_kwp", *(kind.size_key for kind in EQUIPMENT.values()))}
    if has_panels(scenario):
        del sizes["pv.kwp"]
    full_labels = {_row_label(scenario, cell): _full_row_label(scenario, cell) for cell in cells}
    return Chart(
        "kits",
        title,
        _kits_note(scenario, cells),
        [heat_map],
        layout,
        table.rename(index=full_labels).rename_axis(index=_("Tariff and settlement"), columns=None).reset_index,
        100 + 28 * len(table),
        basis=_kits_basis(scenario, cells),
        phone={"yaxis": y_axis | in_two_lines | {"tickmode": "array"}, "height": 100 + 38 * len(table)},
        file="kits-by-settlement-and-tariff",
        subject=ChartInputs({"": best.kit}, sizes, [price for price in prices.values() if price]),
    )


def society_chart(result: Result) -> Chart:
    """Chart the owner's and society's balances, each at its own discount rate, as in Bukowski et al.'s Figure 7."""
    scenario, currency = result.scenario, result.currency
    flows = {
        "owner": result.own_flows(discounted=True),  # cash flows net of any debt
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
        owner=formats.rounded_money(result.npv, currency),
        society=formats.rounded_money(result.social_npv, currency),
    )
    note = _(
        "Payback in today's money: {owner} for the owner and {society} for society.",
        owner=formats.years(result.discounted_payback_years),
        society=formats.years(payback_years(flows["society"])),
    )
    method = _(
        "Society's account leaves out taxes, grants and loans, adds avoided damage, and is discounted at {rate:.1%}.",
        rate=social_rate(scenario),
    )
    layout = {
        "xaxis": axis(_("Years after the purchase"), rangemode="nonnegative"),
        "yaxis": value_axis(money_axis_title(currency, discounted=True)),
        "hovermode": "x unified",
    }
    table = pd.DataFrame({_("Year"): years, **balances})
    basis = f"{method} {wording.assumptions(result)}"
    return Chart("owner-and-society", title, note, traces, layout, lambda: table, basis=basis)
