"""Compares offers side by side, for the Compare page, the PDF report and the workbook.

An offer is a possible purchase or change of tariff, and the outlook is the assumptions on future prices and rates. This
module judges offers together, and builds the overall verdict (which offer pays best), each
offer's summary card, the chart and the tables. "Option" is another word for an offer here, and offers are passed as
mappings by name.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pvadvice.notes.table import Role
from pvadvice.offers.catalogue import NO_CATALOGUE, Catalogue
from pvadvice.offers.editing import home_differences
from pvadvice.relevance import relevant_keys
from pvcore import Judgement, Result, Scenario, judge
from pvcore.finance import quotes
from pvcore.scenario import settings
from pvcore.scenario.offer import combined_battery
from pvcore.scenario.roof import overfills_roof
from pvcore.simulate import Simulator
from pvdash.charts.balance import Curve, several_balances
from pvdash.charts.base import GREY, SERIES, Chart, ChartInputs, Trace
from pvdash.project.offers import TERMS
from pvdash.words import formats, verdicts, winner, wording
from pvdash.words.findings import Finding, to_findings
from pvdash.words.i18n import _

OFFER_COLOURS = (*SERIES, GREY)  # of their lines and on their cards, in order


def are_comparable(results: Mapping[str, Result]) -> bool:
    """Return whether the NPVs are comparable: they have the same baseline bills, period and discount rate."""
    first, *others = results.values()
    return all(
        (other.scenario.finance.years, other.scenario.finance.discount_rate)
        == (first.scenario.finance.years, first.scenario.finance.discount_rate)
        and np.allclose(other.baseline.bill.total, first.baseline.bill.total)
        for other in others
    )


def comparability_note(results: Mapping[str, Result]) -> str:
    """Return the outlook that the offers share, or a warning if their NPVs are not comparable."""
    if are_comparable(results):
        return wording.outlook_summary(next(iter(results.values())).scenario)
    return _("These offers differ in tariff, household or outlook, so a larger gain need not mean a lower cost.")


def different_home_note(on_this_home: Scenario, offer: Scenario) -> str:
    """Name the settings in which an offer's home or outlook differs from the project's, or return "".

    An offer from an older file may have its own home. `on_this_home` is the same offer on the project's home.
    """
    keys = home_differences(on_this_home, offer)
    named = ", ".join(map(wording.setting_name, keys[:3])) + ", …" * (len(keys) > 3)
    return _("Saved with another home or outlook ({settings}).", settings=named) if keys else ""


def differing_terms_note(scenarios: Collection[Scenario]) -> str:
    """Name the terms in which offers differ besides equipment and price, such as a loan or grants, or return ""."""
    first, *others = scenarios
    names = [_(name) for name, keys in TERMS.items() if len({*_term_values(scenarios, keys)}) > 1]
    if any(home_differences(first, other) for other in others):
        names.append(_("the home or the outlook"))
    return _("The offers also differ in {terms}.", terms=", ".join(names)) if names else ""


def _term_values(scenarios: Collection[Scenario], keys: Sequence[str]) -> Iterator[tuple[object, ...]]:
    """Yield each offer's values for one group of terms.

    Battery settings are skipped for an offer with no battery, and all offers without a loan have equal loan terms.
    """
    for scenario in scenarios:
        if keys[0].startswith("battery.") and not combined_battery(scenario).capacity_kwh:
            continue
        is_cash = keys[0] == "finance.loan_share" and not scenario.finance.loan_share
        yield () if is_cash else tuple(scenario.value(key) for key in keys)


def judge_offers(
    results: Mapping[str, Result], confirmed: Collection[str], run: Simulator, catalogue: Catalogue = NO_CATALOGUE
) -> dict[str, Judgement]:
    """Judge each offer, using the other offers and the installer's catalogue to price its parts.

    `confirmed` holds the unusual inputs that the user has said are right, and `run` simulates a scenario.
    """
    offers = {name: result.scenario for name, result in results.items()}
    judgements = {}
    for name, result in results.items():
        reference_offers = catalogue.beside(result.scenario, offers)
        judgements[name] = judge(result, confirmed, reference_offers, run)
    return judgements


def verdict(judgements: Mapping[str, Judgement]) -> str:
    """Name the offer to take, and say if the offers' terms differ. A single offer gets its own verdict."""
    if len(judgements) == 1:
        return verdicts.sentence(*judgements.values())
    terms = differing_terms_note([each.result.scenario for each in judgements.values()])
    return f"{winner.sentence(judgements)} {terms}".strip()


def _chart_title(judgements: Mapping[str, Judgement], discounted: bool) -> str:
    """Name the leading offer, unless any has an open plausibility question: its curve may then be wrong."""
    if questioned := [name for name, each in judgements.items() if each.questions]:
        return _("Check the figures of “{name}” before you compare the lines", name=questioned[0])
    results = {name: each.result for name, each in judgements.items()}
    if discounted:
        name = max(results, key=lambda name: results[name].npv)
        gain = formats.rounded_money(results[name].npv, results[name].currency)
        title = _("In today's money, “{name}” ends highest, at {gain}", name=name, gain=gain)
    elif paying := {name: each.payback_years for name, each in results.items() if each.payback_years is not None}:
        name = min(paying, key=paying.__getitem__)
        title = _("“{name}” pays back first, after {years:.1f} years", name=name, years=paying[name])
    else:
        return _("No offer pays back")
    if overfills_roof(results[name].scenario):
        return _("{finding}, but does not fit the roof", finding=title)
    return _("{finding}, at an estimated price", finding=title) if judgements[name].is_estimate else title


def options_chart(judgements: Mapping[str, Judgement], discounted: bool, earlier: Trace | None = None) -> Chart:
    """Chart each offer's cumulative cash flow. `earlier` is the selected one's from before a slider moved."""
    judgements = {name or _("The offer"): each for name, each in judgements.items()}
    results = {name: each.result for name, each in judgements.items()}
    coloured = zip(results.items(), OFFER_COLOURS, strict=False)
    curves = [Curve(name, result, colour) for (name, result), colour in coloured]
    title = _chart_title(judgements, discounted)
    contents = "; ".join(f"{name}: {', '.join(wording.equipment(r.scenario))}" for name, r in results.items())
    basis = f"{contents} · {comparability_note(results)}"
    subject = ChartInputs({curve.name: curve.result.scenario for curve in curves})
    chart = several_balances("options", title, curves, discounted, earlier)
    return replace(chart, basis=basis, file="offers-compared", subject=subject)


def contents(option: Scenario, with_makes: bool = True) -> str:
    """List what an offer buys. `with_makes` adds the makes and warranties from its quote."""
    texts = (option.quote.equipment, option.quote.warranties) if with_makes else ()
    return " · ".join([*wording.purchase_list(option), *(line for text in texts if text for line in text.splitlines())])


def card_figures(judgement: Judgement) -> list[wording.Figure]:
    """Return the price, first-year saving, payback and gain for an offer's card, without their help texts."""
    price, saving, payback, gain = (figure._replace(help="") for figure in wording.key_figures(judgement.result)[:4])
    return [price._replace(label=_("You pay (estimated)")) if judgement.is_estimate else price, saving, payback, gain]


def card_range(judgement: Judgement) -> list[wording.Figure]:
    """Return the range of the gain and the verdict for an offer's card. The list is empty without a verdict."""
    if not judgement.verdict:
        return []
    return [
        verdicts.gain_range(judgement)._replace(help=""),
        wording.Figure(_("Verdict"), _(verdicts.NAMES[judgement.verdict])),
    ]


def card_findings(judgement: Judgement, with_price: bool = False) -> list[Finding]:
    """Return the notes for an offer's card: its open questions, or else its main warnings and conditions."""
    if judgement.questions:
        return to_findings(judgement.questions)
    notes = [note for note in judgement.plain_notes if note.has_role(Role.ON_CARD)]
    notes += [note for note in judgement.price_opinion if note.code == "price-high"] if with_price else []
    # `needs` is what the buyer must also arrange, such as a change of tariff or a loan.
    shown = to_findings([*notes, *(note.in_brief() for note in judgement.needs)])
    if quotes.differs_from_quote(judgement.result.scenario):
        shown.insert(0, Finding(_("Not as quoted. {price}.", price=wording.price_note(judgement.result))))
    if (boiler := judgement.result.cash.parts.get("boiler")) and boiler.price:  # negative: a cost avoided
        amount = formats.money(-boiler.price, judgement.result.currency)
        shown.append(Finding(_("Counts {amount} for a boiler not bought.", amount=amount)))
    return shown


def figures_table(results: Mapping[str, Result]) -> pd.DataFrame:
    """Tabulate the main figures as formatted text, with one row for each offer."""
    rows = []
    for name, result in results.items():
        figures = {figure.label: figure.value for figure in wording.key_figures(result)}
        rows.append({_("Option"): name, **figures, _("Total cost"): formats.money(result.total_cost, result.currency)})
    return pd.DataFrame(rows).fillna(formats.NO_VALUE)


def numbers_table(results: Mapping[str, Result]) -> pd.DataFrame:
    """Tabulate the main figures as numbers, for a spreadsheet."""
    columns = {
        _("Currency"): "currency",
        _("You pay"): "price",
        _("Gain (NPV)"): "npv",
        _("Return (IRR)"): "irr",
        _("Payback (years)"): "payback_years",
        _("Self-sufficiency"): "self_sufficiency",
        _("Total cost"): "total_cost",
    }
    rows = [[name, *(getattr(result, figure) for figure in columns.values())] for name, result in results.items()]
    return pd.DataFrame(rows, columns=[_("Option"), *columns], dtype=object)


def offers_to_compare(result: Result, options: Mapping[str, Result]) -> dict[str, Result]:
    """Return the offers to compare in a report on `result`: those that have a name and are in its currency."""
    return {name: option for name, option in options.items() if name and option.currency == result.currency}


def differences_table(results: Mapping[str, Result]) -> pd.DataFrame:
    """Tabulate the settings that differ between offers. A setting that does not apply to an offer shows a dash."""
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
