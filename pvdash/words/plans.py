"""The recommended plan in words."""

from dataclasses import replace

import pandas as pd

from pvcore import Result, Scenario, simulate
from pvcore.analysis.recommend import Advice, Plan, planned
from pvcore.billing.tariffs import price_list
from pvcore.caveats import sign_off
from pvcore.scenario.offer import has_panels, switched, switching
from pvdash.charts.sizing import size_name
from pvdash.words import formats, wording
from pvdash.words.findings import Finding
from pvdash.words.i18n import _


def _buys(scenario: Scenario, plan: Plan) -> bool:
    return bool(plan.battery_kwh or (plan.kwp and not has_panels(scenario)))


def _tariff(name: str) -> str:
    return formats.value_text("tariff.name", name, "")


def headline(scenario: Scenario, advice: Advice) -> str:
    plan, currency = advice.recommended, scenario.finance.currency
    size = _("a {kwh:g} kWh battery", kwh=plan.battery_kwh) if has_panels(scenario) else size_name(plan)
    values = {"tariff": _tariff(plan.tariff), "gain": formats.about(plan.npv, currency)}
    if _buys(scenario, plan) and plan.npv < 0:
        return _("Best for this home: {size}. But the other parts lose more than it gains.", size=size)
    if _buys(scenario, plan):
        return _("Recommended: {size}, on {tariff}. It gains about {gain} in today's money.", size=size, **values)
    nothing = _("Buy no battery") if has_panels(scenario) else _("Buy no panels and no battery")
    if plan.tariff != scenario.tariff.name and plan.switch_gain > 0:
        values["gain"] = formats.about(plan.switch_gain, currency)
        return _(
            "{nothing}, but switch to {tariff}: that gains about {gain} in today's money.", nothing=nothing, **values
        )
    return _("{nothing}: no size within your limits is sure enough to pay.", nothing=nothing)


def reasons(scenario: Scenario, advice: Advice) -> list[Finding]:
    plan, highest, currency = advice.recommended, advice.highest, scenario.finance.currency
    adopted, texts = planned(scenario, plan), []
    if _buys(scenario, plan) and plan.tariff != scenario.tariff.name:
        free, bought = (formats.about(each, currency) for each in (plan.switch_gain, plan.npv - plan.switch_gain))
        if plan.switch_gain > 0:
            texts.append(_("Even with no purchase, the free switch of tariff would gain about {amount}.", amount=free))
            texts.append(_("The purchase adds about {amount} to that.", amount=bought))
        else:
            texts.append(_("Switch tariff only once the system runs: until then it costs you more."))
    if highest.price > plan.price:
        texts.append(
            _(
                "The highest NPV takes {price} more for {gain} more gain. That is too little, or too unsure.",
                price=formats.about(highest.price - plan.price, currency),
                gain=formats.about(highest.npv - plan.npv, currency),
            )
        )
    if not has_panels(scenario) and plan.kwp and plan.kwp >= advice.largest_kwp - 0.1:
        limited = advice.largest_kwp < scenario.pv.max_kwp
        texts.append(_("Your contracted power allows no more.") if limited else _("This fills the roof."))
    if adopted.demand.self_consumption != scenario.demand.self_consumption:
        texts.append(_("Plans are for your habits as they are, without your self-consumption setting."))
    texts += [_(text) for text in (price_list(switched(adopted).tariff).caveat, sign_off(adopted)) if text]
    return [Finding(text) for text in texts]


def basis(result: Result) -> str:
    rule = _("The cheapest plan that is close to the best, and in which each purchase pays in 8 futures out of 10.")
    return f"{rule} {result.scenario.place} · {wording.outlook(result.scenario)}"


def table(result: Result, advice: Advice) -> pd.DataFrame:
    scenario = result.scenario
    tariff = switched(scenario).tariff.name
    present = Plan(scenario.pv.total_kwp, scenario.battery.capacity_kwh, tariff, result.price, result.npv, 0)
    named = {_("Recommended"): advice.recommended, _("Highest NPV"): advice.highest, _("As set now"): present}
    if advice.recommended.tariff != tariff and result.price:  # so that sizes are compared on one tariff
        moved = simulate(switching(scenario, advice.recommended.tariff))
        named[_("The same, on that tariff")] = replace(present, tariff=advice.recommended.tariff, npv=moved.npv)
    rows = [
        [
            name, formats.money(plan.npv, result.currency), formats.money(plan.price, result.currency),
            formats.short_number(plan.kwp), formats.short_number(plan.battery_kwh), _tariff(plan.tariff),
        ]
        for name, plan in named.items()
    ]  # fmt: skip
    columns = [_("Plan"), _("Gain (NPV)"), _("You pay"), "kWp", _("Battery (kWh)"), _("Tariff")]
    return pd.DataFrame(rows, columns=columns)
