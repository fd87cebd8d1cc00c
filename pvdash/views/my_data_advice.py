"""For a home that has panels: whether to add a battery, and which tariff and settlement cost least."""

from dataclasses import astuple, dataclass
from functools import partial

import pandas as pd
import streamlit as st

from pvcore import InputError, Result, Scenario, simulate
from pvcore.analysis import recommend
from pvcore.analysis.batch import Progress, run_all
from pvcore.analysis.staying import staying
from pvcore.analysis.suggest import resized
from pvcore.analysis.tariffs import Offer, open_schemes, rank_tariffs
from pvcore.billing.bills import scheme_settings
from pvcore.scenario.offer import switched, switching
from pvdash.forms.controls import control
from pvdash.forms.owned import contract
from pvdash.session import state
from pvdash.views import show
from pvdash.words import formats, plans, verdicts
from pvdash.words.findings import Finding, warned
from pvdash.words.i18n import _, currency_sign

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
    offers: list[Offer]
    batteries: list[Battery]  # none where the settlement allows none
    after_change: list[Battery]  # the same on the cheapest offer, if that is another
    plan: recommend.Advice | None = None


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
        Battery(kwh, each.price - none.price, bill - each.years[0]["bill_with"], each.npv - none.npv)
        for kwh, each in zip(sizes[1:], others, strict=True)
    ]


def _on(offer: Offer, scenario: Scenario) -> Scenario:
    return switching(scenario, offer.tariff, offer.scheme)


def _advice(scenario: Scenario, progress: Progress) -> Advice:
    offers = rank_tariffs(scenario, open_schemes(scenario), progress)
    cheapest = _on(offers[0], scenario)
    return Advice(
        offers,
        _batteries(scenario),
        _batteries(cheapest) if cheapest != scenario else [],
        recommend.recommend(scenario),
    )


def advice_for(scenario: Scenario) -> Advice:
    scenario = switching(scenario, scenario.tariff.name, scenario.billing.scheme)  # it tries every switch itself
    return state.computed("my_data.advice", scenario, partial(_advice, scenario))


def _names(offer: Offer, scenario: Scenario) -> dict[str, str]:
    other = switched(_on(offer, scenario))
    return {
        "tariff": formats.setting_value(other, "tariff.name"),
        "scheme": formats.setting_value(other, "billing.scheme"),
    }


def _present(advice: Advice, scenario: Scenario) -> int:
    return [(o.tariff, o.scheme) for o in advice.offers].index((scenario.tariff.name, scenario.billing.scheme))


def _tariff_verdict(advice: Advice, result: Result) -> str:
    scenario, cheapest = result.scenario, advice.offers[0]
    saving = advice.offers[_present(advice, scenario)].total_cost - cheapest.total_cost
    if saving < 1:
        return _("Your tariff and settlement are the cheapest open to you.")
    return _(
        "Changing to {tariff} ({scheme}) would save {amount} over {period}.", **_names(cheapest, scenario),
        amount=formats.money(saving, result.currency), period=formats.whole_years(scenario.finance.years),
    )  # fmt: skip


def answer(advice: Advice, result: Result, detail: str) -> None:
    """As on Best size, so that the two pages agree."""
    scenario, choice = result.scenario, staying(result.scenario, state.run)
    plan = advice.plan or recommend.recommend(scenario)
    beside = [Finding(verdicts.stay_or_switch(choice, result))] if choice else []
    beside += [*plans.reasons(scenario, plan), *warned(result)]
    show.answer(plans.headline(scenario, plan), None, detail, dict.fromkeys(beside))


def tables(advice: Advice, result: Result) -> None:
    scenario, sign = result.scenario, currency_sign(result.currency)
    st.caption(_("The answer depends on your present contract. Check it here."))
    with st.container(key="controls-contract"):
        control("tariff.name")
        contract()
        if "billing.net_metering_years_left" in scheme_settings(scenario):
            control("billing.net_metering_years_left")
    if advice.batteries:
        show.heading(_("What a battery adds"))
        money = (f"{name}, {sign}" for name in (_("You pay"), _("First-year saving"), _("Gain (NPV)")))
        size = f"{_('Battery')}, kWh"
        table = pd.DataFrame([astuple(each) for each in advice.batteries], columns=[size, *money])
        if advice.after_change:  # the two gains cannot be added: a cheaper tariff leaves a battery less to save
            table[f"{_('Gain after changing tariff')}, {sign}"] = [each.npv for each in advice.after_change]
        show.table("batteries", table, {size: 1}, int(table.iloc[:, 3].argmax()))
    show.heading(_tariff_verdict(advice, result))
    columns = [_("Tariff"), _("Settlement"), f"{_('First-year bill')}, {sign}", f"{_('Total cost')}, {sign}"]
    rows = [[*_names(offer, scenario).values(), offer.first_year_bill, offer.total_cost] for offer in advice.offers]
    show.table("offers", pd.DataFrame(rows, columns=columns), highlight=_present(advice, scenario))
    st.caption(_("Total cost is all electricity bills and the investment, less any fuel saved, in today's money."))
    if scenario.country.schemes[scenario.billing.scheme].status == "closed":
        st.caption(_("Once you leave an older settlement, you cannot return to it."))
