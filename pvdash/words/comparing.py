"""Options side by side, for the Compare page, the report and the workbook."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from pvcore import Result, Scenario, simulate
from pvcore.analysis.confidence import gains_by_part
from pvcore.analysis.recommend import planned, recommend
from pvcore.analysis.suggest import resized
from pvcore.doubts import doubts
from pvcore.finance.costs import estimated_parts
from pvcore.finance.quotes import without_waiting_quote
from pvcore.relevance import relevant_keys
from pvcore.scenario import settings
from pvcore.scenario.offer import has_panels, home_differences, switched
from pvdash.charts.base import GREY, SERIES, Chart
from pvdash.charts.payback import Curve, cumulative_chart
from pvdash.words import formats, verdicts, wording
from pvdash.words.findings import Finding, Run, hinge_findings
from pvdash.words.i18n import _


def usual_options(result: Result) -> dict[str, Scenario]:
    """The present panels alone and with a battery, and the recommended plan."""
    scenario = without_waiting_quote(result.scenario)
    plan, sells_all = recommend(scenario).recommended, switched(scenario).scheme.sells_all
    kwp = scenario.pv.total_kwp or plan.kwp or scenario.pv.max_kwp / 2
    kwh = scenario.battery.capacity_kwh or min(max(round(result.years[0]["demand_kwh"] / 1000), 2), 100)
    if sells_all:
        sizes = {_("Panels only"): (kwp, 0.0), _("Half as many panels"): (kwp / 2, 0.0)}
    else:
        sizes = {
            _("No battery") if has_panels(scenario) else _("Panels only"): (kwp, 0.0),
            _("With a battery"): (kwp, kwh),
        }
    options = {name: resized(scenario, *size) for name, size in sizes.items()}
    if (advised := planned(scenario, plan)) not in options.values() and plan.npv:
        options[_("Recommended")] = advised
    elif not sells_all:
        options[_("With a larger battery")] = resized(scenario, kwp, min(2 * kwh, 200))
    return options


def same_footing(results: Mapping[str, Result]) -> bool:
    """Whether all are measured against the same bills, over the same period, at the same discount rate."""
    first, *others = results.values()
    return all(
        (other.scenario.finance.years, other.scenario.finance.discount_rate)
        == (first.scenario.finance.years, first.scenario.finance.discount_rate)
        and np.allclose(other.baseline.bill.total, first.baseline.bill.total)
        for other in others
    )


def footing_note(results: Mapping[str, Result]) -> str:
    if same_footing(results):
        return wording.outlook(next(iter(results.values())).scenario)
    return _("These options differ in tariff, household or outlook, so a larger gain need not mean a lower cost.")


def strangers(scenario: Scenario, options: Mapping[str, Scenario]) -> list[str]:
    """A sentence for each option that is not an offer on this home, as those of older files may not be."""
    sentences = []
    for name, option in options.items():
        if keys := home_differences(scenario, option):
            settings_named = ", ".join(map(wording.setting_name, keys[:3])) + ", …" * (len(keys) > 3)
            sentences.append(
                _("“{name}” was saved with another home or outlook ({settings}).", name=name, settings=settings_named)
            )
    return sentences


def best_name(results: Mapping[str, Result]) -> str:
    return max(results, key=lambda name: results[name].npv)


def verdict(results: Mapping[str, Result]) -> str:
    name = best_name(results)
    best = results[name]
    if best.npv <= 0:
        return _("None of these options pays.")
    return _(
        "“{name}” gains the most: {gain} in today's money.", name=name, gain=formats.money(best.npv, best.currency)
    )


def options_chart(results: Mapping[str, Result], discounted: bool, present: Result | None = None) -> Chart:
    """`present` is drawn too, unless it is one of the options."""
    curves = [Curve(name, result, colour) for (name, result), colour in zip(results.items(), SERIES, strict=False)]
    if present and present.has_offer and present.currency == curves[0].result.currency:
        pinned = present.scenario in (result.scenario for result in results.values())
        curves += [] if pinned else [Curve(_("On the sliders now"), present, GREY, False)]
    paybacks = {
        name: result.discounted_payback_years if discounted else result.payback_years
        for name, result in results.items()
    }
    paying = {name: years for name, years in paybacks.items() if years is not None}
    title = _("No option pays back")
    if paying:
        name = min(paying, key=paying.__getitem__)
        title = _("“{name}” pays back first, after {years:.1f} years", name=name, years=paying[name])
    if paying and discounted:
        title = _("In today's money, “{name}” pays back first, after {years:.1f} years", name=name, years=paying[name])
    contents = "; ".join(f"{name}: {', '.join(wording.equipment(r.scenario))}" for name, r in results.items())
    return cumulative_chart("options", title, f"{contents} · {footing_note(results)}", curves, discounted)


def contents(option: Scenario) -> str:
    return " · ".join([*wording.equipment(option), *filter(None, [option.quote.equipment, option.quote.warranties])])


def card_figures(result: Result) -> list[wording.Figure]:
    price, saving, _payback, gain, _return, own = (figure._replace(help="") for figure in wording.key_figures(result))
    if estimated_parts(result.scenario) & result.cash.parts.keys():
        price = price._replace(label=_("You pay (estimated)"))
    return [price, saving, gain, own]


def payback_figure(result: Result) -> wording.Figure:
    return wording.Figure(_("Payback"), verdicts.payback_range(result) if result.price else formats.NO_VALUE)


def card_findings(result: Result, run: Run = simulate) -> list[Finding]:
    """What must be said of an offer wherever it is listed: that it, or a part of it, may lose money."""
    found = [Finding(_(doubt), False) for doubt in doubts(result)]
    if result.has_offer and not (good := verdicts.good(result)):
        found.append(Finding(_("Too close to call.") if good is None else _("It does not pay."), False))
    added = gains_by_part(result.scenario, run)
    found += [Finding(text, False) for text, pays in wording.part_verdicts(added, result.currency) if not pays]
    found += hinge_findings(result, run)
    if (boiler := result.cash.parts.get("boiler")) and boiler.price:
        amount = formats.money(-boiler.price, result.currency)
        found.append(Finding(_("Counts {amount} for a boiler not bought.", amount=amount)))
    return found


def figures_table(results: Mapping[str, Result]) -> pd.DataFrame:
    """One row for each option."""
    rows = []
    for name, result in results.items():
        figures = {figure.label: figure.value for figure in wording.key_figures(result)}
        rows.append({_("Option"): name, **figures, _("Total cost"): formats.money(result.total_cost, result.currency)})
    return pd.DataFrame(rows).fillna(formats.NO_VALUE)


def numbers_table(results: Mapping[str, Result]) -> pd.DataFrame:
    """The main figures as numbers, for a spreadsheet."""
    columns = {
        _("Currency"): "currency", _("You pay"): "price", _("Gain (NPV)"): "npv", _("Return (IRR)"): "irr",
        _("Payback (years)"): "payback_years", _("Self-sufficiency"): "self_sufficiency", _("Total cost"): "total_cost",
    }  # fmt: skip
    rows = [[name, *(getattr(result, figure) for figure in columns.values())] for name, result in results.items()]
    return pd.DataFrame(rows, columns=[_("Option"), *columns], dtype=object)


def beside(result: Result, options: Mapping[str, Result]) -> dict[str, Result]:
    """The options that belong in a report on `result`: those in its currency."""
    return {name: option for name, option in options.items() if option.currency == result.currency}


def differences(results: Mapping[str, Result]) -> pd.DataFrame:
    """The settings that differ. One that does not apply to an option is blank there."""
    scenarios = [result.scenario for result in results.values()]
    applying = [set(relevant_keys(scenario)) for scenario in scenarios]
    rows = []
    for key in settings():
        values = {scenario.value(key) for scenario, keys in zip(scenarios, applying, strict=True) if key in keys}
        if len(values) > 1:
            cells = [
                formats.setting_value(s, key) if key in keys else formats.NO_VALUE
                for s, keys in zip(scenarios, applying, strict=True)
            ]
            rows.append([wording.setting_name(key), *cells])
    return pd.DataFrame(rows, columns=[_("Setting"), *results])
