"""Trela and Dubel: twelve systems, and where the best one would change."""

import pandas as pd
import streamlit as st

from pvcore.messages import Message
from pvcore.studies import trela
from pvcore.studies.compare.records import MATCH, Ledger
from pvcore.studies.compare.trela import comparisons, npvs, scheme_order_holds
from pvdash.charts.base import COLOURS, ORANGE, Chart
from pvdash.charts.payback import gain_title
from pvdash.forms.controls import pick
from pvdash.forms.widgets import group
from pvdash.studies import parts
from pvdash.views import show
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.words.wording import Figure

_SCHEMES = {
    "current": Message("Net-metering"),
    "transitional": Message("Transitional scheme"),
    "planned": Message("Net-billing"),
}
_SYSTEMS = {
    (False, False): Message("Gas, sized for the first year"),
    (False, True): Message("Gas, sized for the last year"),
    (True, False): Message("Heat pump, sized for the first year"),
    (True, True): Message("Heat pump, sized for the last year"),
}
_DEMANDS = {
    "hot-water-kwh": Message("Hot water"),
    "heat-kwh": Message("All heat"),
    "heat-pump-kwh": Message("Electricity for the heat pump"),
    "gas-kwh": Message("Gas, in the text"),
    "gas-table-4-kwh": Message("Gas, in Table 4"),
}
_RATES = {
    "price": Message("Electricity price"),
    "export": Message("Export price"),
    "gas": Message("Gas price"),
    "inflation": Message("Inflation"),
}


def render() -> None:
    top = st.container()
    favourable = pick("trela", _("Reading of the paper"), {False: _("Plain"), True: _("Kinder to the heat pump")})
    rows = comparisons(favourable)
    npv = npvs(rows)
    order, best = scheme_order_holds(npv), max(npv, key=npv.__getitem__)
    with top:
        show.answer(
            _(
                "The paper's win for the heat pump depends on details that it leaves open: on a plain reading, gas "
                "wins. Its order of the schemes holds for {held} of {count} systems.",
                held=sum(order), count=len(order),
            ),
            detail=_(
                "The paper asks what Poland's move to net-billing does to panels with a gas boiler or a heat pump. "
                "It finds that every system gains less, and that a heat pump under net-metering is best."
            ),
        )  # fmt: skip
        show.figures(
            "study",
            [
                Figure(_("Demands reproduced"), _equal(rows, list(_DEMANDS))),
                Figure(_("Sizes reproduced"), _equal(rows, [f"{name}-kwp" for name in npv])),
                Figure(_("Highest gain"), formats.money(npv[best], "EUR"), _label(best)),
                Figure(
                    _("Lowest gain"), formats.money(min(npv.values()), "EUR"), _label(min(npv, key=npv.__getitem__))
                ),
            ],
        )
        show.chart(_chart(npv, best))
    st.caption(
        _(
            "The plain reading takes gas from Table 4. The kinder one takes the text's higher figure, and gives the "
            "heat pump tax relief too."
        )
    )
    parts.source(trela.STUDY, trela.household())
    parts.reasons(rows)
    group("study-table", _("Published beside computed"), lambda: _tables(rows))
    group("study-more", _("When another system would be best"), lambda: _boundaries(rows))


def _equal(rows: Ledger, items: list[str]) -> str:
    return _("{count} of {total}", count=sum(rows[item].note == MATCH for item in items), total=len(items))


def _label(name: str) -> str:
    option = trela.OPTIONS[name]
    return f"{name} {_(_SCHEMES[option.scheme])}: {_(_SYSTEMS[option.heat_pump, option.last_year])}"


def _chart(npv: dict[str, float], best: str) -> Chart:
    table = pd.DataFrame(index=pd.Index(map(_, _SYSTEMS.values()), name=_("System")))
    for name, option in trela.OPTIONS.items():
        table.loc[_(_SYSTEMS[option.heat_pump, option.last_year]), _(_SCHEMES[option.scheme])] = npv[name]
    title = (
        _("In this reading a heat pump gains most, as in the paper")
        if trela.OPTIONS[best].heat_pump
        else _("In this reading gas gains most, where the paper finds a heat pump")
    )
    note = _(
        "Figure 1 redrawn from the paper's equations. Panels cover demand in the first or the last year. The "
        "transitional scheme, never enacted, returns all exports for a fee."
    )
    colours = [COLOURS["net-metering"], ORANGE, COLOURS["net-billing-hourly"]]
    return parts.grouped_bars("trela", title, parts.footnote(trela.STUDY, note), table, colours, gain_title("EUR"))


def _tables(rows: Ledger) -> None:
    show.table("trela-demand", parts.beside(rows, {item: (f"{_(label)} (kWh)", 2) for item, label in _DEMANDS.items()}))
    sizes, payback = [f"{_('Published')} (kWp)", f"{_('Computed')} (kWp)"], _("Computed payback")
    table = pd.DataFrame(
        [
            (_label(name), *rows.pair(f"{name}-kwp"), rows.pair(f"{name}-npv")[1], rows.pair(f"{name}-payback")[1])
            for name in trela.OPTIONS
        ],
        columns=[_("System"), *sizes, _("Computed NPV"), payback],
    )
    parts.units("EUR")
    show.table("trela", table, dict.fromkeys(sizes, 2) | {payback: 1})
    (gas_low, gas_high), (low, high) = (
        rows.printed["findings"][f"{kind}_payback_years"] for kind in ("gas", "heat_pump")
    )
    st.caption(
        _(
            "The paper's text gives paybacks of {gas} years with gas and {heat_pump} with a heat pump.",
            gas=f"{gas_low}–{gas_high}", heat_pump=f"{low}–{high}",
        )
    )  # fmt: skip


def _boundaries(rows: Ledger) -> None:
    sides = [f"{_('Published')} (%)", f"{_('Computed')} (%)"]
    table = pd.DataFrame(
        [
            (_(label), _label(name), *(100 * side for side in rows.pair(item)))
            for rate, label in _RATES.items()
            for name in trela.OPTIONS
            if (item := f"{name}-boundary-{rate}") in rows
        ],
        columns=[_("Yearly growth of"), _("System"), *sides],
    )
    st.caption(
        _("The growth at which a system gains as much as {system}. A dash means never.", system=_label(trela.REFERENCE))
    )
    show.table("trela-boundaries", table, dict.fromkeys(sides, 1))
