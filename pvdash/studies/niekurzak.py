"""Niekurzak and Kubińska-Jabcoń: solar collectors, from sunshine to payback."""

import pandas as pd

from pvcore.messages import Message
from pvcore.scenario import settings
from pvcore.studies import niekurzak
from pvcore.studies.compare.niekurzak import CHAIN_DIGITS, comparisons
from pvcore.studies.compare.records import MATCH, Ledger
from pvcore.studies.paper import inputs
from pvdash.charts.base import COLOURS, SKY, Chart, axis, line, points, value_axis
from pvdash.charts.payback import gain_title
from pvdash.forms.widgets import group
from pvdash.studies import parts
from pvdash.views import show
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.words.wording import Figure

_LINES = {
    "gross-kwh": Message("Heat collected (kWh/year)"),
    "net-kwh": Message("Heat after losses (kWh/year)"),
    "daily-heat-kwh": Message("Hot water (kWh/day)"),
    "daily-need-kwh": Message("Hot water with losses (kWh/day)"),
    "yearly-need-kwh": Message("Hot water with losses (kWh/year)"),
    "covered": Message("Share covered by the sun"),
    "yearly-saving": Message("Saving (EUR/year)"),
    "co2-lowest-t": Message("Least CO₂ avoided (t/year)"),
    "co2-highest-t": Message("Most CO₂ avoided (t/year)"),
}


def render() -> None:
    rows = comparisons()
    (their_kwh, our_kwh), (their_area, our_area) = rows.pair("simulated-kwh"), rows.pair("best-area-m2")
    show.answer(
        _(
            "We reproduce {count} of the paper's {total} energy figures. Simulated hour by hour, its collectors give "
            "{computed} a year instead of {published}.",
            count=sum(rows[item].note == MATCH for item in CHAIN_DIGITS), total=len(CHAIN_DIGITS),
            computed=formats.kwh(our_kwh), published=formats.kwh(their_kwh),
        ),
        detail=_(
            "The paper asks whether solar collectors for hot water pay in a house in Kraków. It finds that they do, "
            "soonest where they replace electric heating."
        ),
    )  # fmt: skip
    low, high = (formats.number(rows.pair(f"co2-{end}-t")[1], 1) for end in ("lowest", "highest"))
    show.figures(
        "study",
        [
            Figure(_("Best area, published"), f"{formats.number(their_area, 1)} m²"),
            Figure(_("Best area, computed"), f"{formats.number(our_area, 1)} m²"),
            Figure(_("Yearly saving"), formats.money(rows["yearly-saving"].computed, "EUR")),
            Figure(_("CO₂ avoided a year"), f"{low}–{high} t", _("By the paper's equation 5, less manufacture.")),
        ],
    )
    show.chart(_areas(rows))
    parts.source(niekurzak.STUDY, niekurzak.household())
    show.chart(_paybacks(rows))
    parts.reasons(rows)
    group("study-table", _("Published beside computed"), lambda: _table(rows))


def _areas(rows: Ledger) -> Chart:
    table, best = niekurzak.by_area(), rows.pair("best-area-m2")[1]
    printed = {area: rows.pair(f"npv-{area}-m2")[0] for area in (4, 6)}
    traces = [
        line(_("Computed"), table.index, table["npv"], COLOURS["computed"], 3.5),
        points("", [best], [table["npv"][best]], COLOURS["computed"], size=13, showlegend=False),
        points(_("Published"), list(printed), list(printed.values()), COLOURS["published"], "diamond", 13),
    ]
    area_title = f"{_(settings()['solar_heat.area_m2'].label)} (m²)"
    note = _(
        "Without a grant. With the rising prices of the paper's Table 2, the best area is at least {area:g} m².",
        area=rows.pair("best-area-m2-table-2")[1],
    )
    data = {area_title: table.index, _(_LINES["net-kwh"]): table["heat_kwh"], gain_title("EUR"): table["npv"]}
    return Chart(
        "niekurzak-area",
        _("At constant prices, each m² beyond {area:.1f} costs more than it saves", area=best),
        parts.footnote(niekurzak.STUDY, note),
        traces,
        {"xaxis": axis(area_title), "yaxis": value_axis(gain_title("EUR"))},
        lambda: pd.DataFrame(data),
    )


def _paybacks(rows: Ledger) -> Chart:
    fuels, setting = inputs(niekurzak.STUDY)["yearly_return"], settings()["heating.fuel"]
    table = pd.DataFrame(
        [(*rows.pair(f"payback-{fuel}-no-grant"), rows.pair(f"payback-{fuel}")[1]) for fuel in fuels],
        pd.Index([_(setting.options()[fuel]) for fuel in fuels], name=_(setting.label)),
        [_("Published"), _("Computed, no grant"), _("Computed, with the grant")],
    )
    return parts.grouped_bars(
        "niekurzak-payback",
        _("Collectors pay back soonest in place of: {fuel}", fuel=table.iloc[:, 1].idxmin()),
        parts.footnote(niekurzak.STUDY, _("From the yearly savings of Table 3 and the rates of Table 2.")),
        table,
        [COLOURS["published"], COLOURS["computed"], SKY],
        _("Discounted payback (years)"),
        digits=1,
    )


def _table(rows: Ledger) -> None:
    lines = {item: (_(label), CHAIN_DIGITS.get(item, 1)) for item, label in _LINES.items()}
    for price in inputs(niekurzak.STUDY)["undiscounted"]["prices"]:
        lines[f"undiscounted-npv-{price:.2f}"] = (
            _("Gain without discounting at {price}", price=formats.price(price, "EUR")),
            0,
        )
    show.table("niekurzak", parts.beside(rows, lines))
