"""Camilo and Santos: 35 configurations under three tariffs, predicted from seven fitted yields."""

import pandas as pd
import streamlit as st

from pvcore import datasets
from pvcore.messages import Message
from pvcore.scenario.money import SCHEMES
from pvcore.studies import camilo
from pvcore.studies.compare import camilo as compare
from pvcore.studies.paper import inputs
from pvdash.charts.base import COLOURS, GREY, Chart, line, plain, points, value_axis
from pvdash.charts.payback import gain_title
from pvdash.forms.controls import pick
from pvdash.forms.widgets import group
from pvdash.studies import parts
from pvdash.views import show
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.words.wording import Figure

_SYMBOLS = {"sell-surplus": "circle", "no-export": "square", "net-metering": "diamond", "storage": "triangle-up"}
_FIGURES = {  # label, scale and decimals
    "npv": (Message("Gain, NPV ({currency})", currency="EUR"), 1, 0),
    "pi": (Message("Profitability index"), 1, 1),
    "irr": (Message("Return, IRR (%)"), 100, 0),
    "payback": (Message("Discounted payback (years)"), 1, 1),
    "lcoe": (Message("Cost per kWh, LCOE (EUR)"), 1, 2),
    "price_cut": (Message("Price cut to break even (%)"), 100, 0),
    "break_even_price": (Message("Break-even price (EUR)"), 1, 0),
    "investment": (Message("Investment (EUR)"), 1, 2),
}


def render() -> None:
    npv = compare.predicted_npv()
    agree, error = compare.same_sign(npv), compare.error(npv)
    solar = error.index.get_level_values("kit").str.startswith("pv")
    show.answer(
        _(
            "We agree with the paper on whether a kit pays in {count} of {total} cases. The amounts differ "
            "by {error} on average.",
            count=agree.sum(), total=agree.size, error=formats.money(error.mean(), "EUR"),
        ),
        detail=_(
            "The paper asks which small solar or wind kit pays in Portugal, and under which tariff. It finds that "
            "using your own power pays, best on the bi-hourly tariff, and that storage never does."
        ),
    )  # fmt: skip
    paying = (npv.xs("storage")["computed"] > 0).tolist()
    show.figures(
        "study",
        [
            Figure(_("Same verdict"), formats.percent(agree.mean())),
            Figure(_("Mean error, solar kits"), formats.money(error[solar].mean(), "EUR")),
            Figure(_("Mean error, kits with wind"), formats.money(error[~solar].mean(), "EUR")),
            Figure(_("Storage cases that pay"), _("{count} of {total}", count=sum(paying), total=len(paying))),
        ],
    )
    turbines = [factor for kit, factor in compare.yield_factors().items() if kit.startswith("wind")]
    st.caption(
        _(
            "A rule with no model gets {count} of {total}: a kit pays if it does when everything is sold, and storage "
            "never. To fit the paper, our turbines' output was cut to between {low:.0%} and {high:.0%}.",
            count=compare.same_sign_without_a_model().sum(), total=agree.size, low=min(turbines), high=max(turbines),
        )
    )  # fmt: skip
    show.chart(_prediction(npv))
    parts.source(camilo.STUDY, camilo.household())

    place = st.container()
    tariffs = {name: _(datasets.tariffs()[f"pt-{name}"]["label"]) for name in inputs(camilo.STUDY)["tariffs"]}
    way = pick("camilo.group", _("Settlement"), {name: _group(name) for name in [*_SYMBOLS, camilo.FITTED]})
    tariff = pick("camilo.tariff", _("Tariff"), tariffs)
    with place:
        show.chart(_kits(way, tariff, tariffs[tariff]))
    parts.reasons(compare.comparisons())
    group("study-table", _("Published beside computed"), lambda: _table(tariff, tariffs[tariff]))


def _group(name: str) -> str:
    return _("With battery") if name == "storage" else _(SCHEMES[camilo.GROUPS[name]])


def _kit(name: str) -> str:
    kit = inputs(camilo.STUDY)["kits"][name]
    sun, wind = _("Solar {kwp:g} kWp", kwp=kit["pv_kwp"]), _("Wind {kw:g} kW", kw=kit["wind_kw"])
    return " + ".join(text for text, size in ((sun, kit["pv_kwp"]), (wind, kit["wind_kw"])) if size)


def _prediction(npv: pd.DataFrame) -> Chart:
    ends = [npv.min().min(), npv.max().max()]
    traces = [line(_("Perfect agreement"), ends, ends, GREY, 1.5, "dot", hoverinfo="skip", legendrank=2000)]
    for name, symbol in _SYMBOLS.items():
        cells = npv.xs(name)
        colour = COLOURS["battery" if name == "storage" else camilo.GROUPS[name]]
        kits = [plain(_kit(kit)) for kit in cells.index.get_level_values("kit")]
        traces.append(points(_group(name), cells["published"], cells["computed"], colour, symbol, text=kits))
    layout = {
        "xaxis": value_axis(f"{_('Published NPV')} (EUR)"),
        "yaxis": value_axis(f"{_('Computed NPV')} (EUR)"),
    }
    note = _("Each mark is one kit on one tariff. Yields are fitted only to selling everything, which is not shown.")
    title = _("Our predictions follow the published NPVs (correlation {r:.2f})", r=npv.corr().iloc[0, 1])
    return Chart("camilo", title, parts.footnote(camilo.STUDY, note), traces, layout, npv.reset_index, 440)


def _kits(way: str, tariff: str, tariff_label: str) -> Chart:
    pairs = pd.concat([compare.printed()["npv"], compare.computed()["npv"]], axis=1)
    pairs = pairs.xs((way, tariff), level=("group", "tariff")).rename(_kit).rename_axis(_("System"))
    theirs, ours = pairs.idxmax()
    return parts.published_bars(
        "camilo-kits",
        _("Best kit in the paper: {published}. Ours: {computed}.", published=theirs, computed=ours),
        parts.footnote(camilo.STUDY, f"{_group(way)}. {tariff_label}."),
        pairs,
        gain_title("EUR"),
    )


def _table(tariff: str, tariff_label: str) -> None:
    figure = pick("camilo.figure", _("Figure"), {name: _(label) for name, (label, *_rest) in _FIGURES.items()}, True)
    scale, digits = _FIGURES[figure][1:]
    sides = {_("Published"): compare.printed(), _("Computed"): compare.computed()}
    table = pd.DataFrame({side: cells.reindex(columns=[figure])[figure] for side, cells in sides.items()}) * scale
    table = table.xs(tariff, level="tariff").rename(_group, level="group").rename(_kit, level="kit")
    st.caption(f"{tariff_label}. " + _("A dash means never, or not printed."))
    show.table("camilo", table.rename_axis([_("Settlement"), _("System")]).reset_index(), dict.fromkeys(sides, digits))
