"""For a home that has panels: whether to add a battery, and which tariff and settlement cost least."""

from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from pvcore import InputError, Result, Scenario, simulate
from pvcore.analysis.batch import Progress, run_all
from pvcore.analysis.suggest import resized
from pvcore.analysis.tariffs import Offer, open_schemes, rank_tariffs
from pvdash import formats, wording
from pvdash.i18n import _
from pvdash.ui import show, state
from pvdash.ui.controls import control

_SIZES_KWH = (2.5, 5, 10, 15)


@dataclass(frozen=True)
class Battery:
    """What a battery adds to the same home without one."""

    kwh: float
    cost: float
    first_year_saving: float
    npv: float


@dataclass(frozen=True)
class Advice:
    batteries: list[Battery]  # none where the settlement allows none
    offers: list[Offer]


def _batteries(scenario: Scenario) -> list[Battery]:
    def run(kwh: float) -> Result:
        return simulate(resized(scenario, scenario.pv.total_kwp, kwh))

    sizes = sorted({0, *_SIZES_KWH, scenario.battery.capacity_kwh})
    try:
        none, *others = run_all(run, sizes)
    except InputError:
        return []
    bill = none.years[0]["bill_with"]
    return [
        Battery(kwh, each.investment - none.investment, bill - each.years[0]["bill_with"], each.npv - none.npv)
        for kwh, each in zip(sizes[1:], others, strict=True)
    ]


def _advice(scenario: Scenario, progress: Progress) -> Advice:
    return Advice(_batteries(scenario), rank_tariffs(scenario, open_schemes(scenario), progress))


def advice_for(scenario: Scenario) -> Advice:
    return state.computed("my_data.advice", scenario, partial(_advice, scenario))


def _names(offer: Offer, scenario: Scenario) -> dict[str, str]:
    other = scenario.updated({"tariff.name": offer.tariff, "billing.scheme": offer.scheme})
    return {
        "tariff": formats.setting_value(other, "tariff.name"),
        "scheme": formats.setting_value(other, "billing.scheme"),
    }


def _present(advice: Advice, scenario: Scenario) -> int:
    return [(o.tariff, o.scheme) for o in advice.offers].index((scenario.tariff.name, scenario.billing.scheme))


def answer(advice: Advice, result: Result) -> None:
    scenario, cheapest = result.scenario, advice.offers[0]
    money = partial(formats.money, currency=result.currency)
    saving = advice.offers[_present(advice, scenario)].total_cost - cheapest.total_cost
    period = formats.whole_years(scenario.finance.years)
    tariff = _("Your tariff and settlement are the cheapest open to you.")
    if saving >= 1:
        tariff = _(
            "Changing to {tariff} ({scheme}) would save {amount} over {period}.",
            **_names(cheapest, scenario), amount=money(saving), period=period,
        )  # fmt: skip
    if not advice.batteries:
        show.answer(tariff, detail=wording.household(result))
        return
    best = max(advice.batteries, key=lambda each: each.npv)
    values = {"kwh": best.kwh, "amount": money(abs(best.npv)), "period": period}
    battery = (
        _("Adding a battery pays: {kwh:g} kWh gains {amount} in today's money over {period}.", **values)
        if best.npv > 0
        else _(
            "Adding a battery does not pay: the best size tried, {kwh:g} kWh, loses {amount} over {period}.", **values
        )
    )
    show.answer(f"{battery} {tariff}", best.npv > 0, wording.household(result))


def tables(advice: Advice, result: Result) -> None:
    scenario, sign = result.scenario, formats.currency_sign(result.currency)
    if advice.batteries:
        show.heading(_("What a battery adds"))
        columns = [
            f"{_('Battery')} (kWh)",
            *(f"{name} ({sign})" for name in (_("You pay"), _("First-year saving"), _("Gain (NPV)"))),
        ]
        table = pd.DataFrame([list(vars(each).values()) for each in advice.batteries], columns=columns)
        show.table("batteries", table, {columns[0]: 1}, int(table[columns[-1]].argmax()))
    show.heading(_("Tariffs and settlements, cheapest first"))
    with st.container(horizontal=True):
        polish = scenario.location.country == "PL"
        control("tariff.name", [offer.tariff for offer in advice.offers])
        control("billing.scheme", None if polish else ["feed-in", "sell-all", "no-export", "net-metering"])
    columns = [_("Tariff"), _("Settlement"), f"{_('First-year bill')} ({sign})", f"{_('Total cost')} ({sign})"]
    rows = [[*_names(offer, scenario).values(), offer.first_year_bill, offer.total_cost] for offer in advice.offers]
    show.table("offers", pd.DataFrame(rows, columns=columns), highlight=_present(advice, scenario))
    st.caption(_("Yours is marked; set it above. Total cost is all bills and any purchase, in today's money."))
    if len(open_schemes(scenario)) > 1 and polish:
        st.caption(_("Once you leave an older settlement, you cannot return to it."))
    show.notes(map(_, result.warnings))
