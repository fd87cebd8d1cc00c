"""What stands beside the verdict, because it may change the decision."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from pvcore import Result, Scenario, simulate
from pvcore.analysis.bad_cases import bad_cases
from pvcore.analysis.confidence import Answer, Gain, gains_by_part
from pvcore.analysis.fair_price import price_that_pays_well, usual_range
from pvcore.analysis.hinges import Hinge, hinges
from pvcore.analysis.staying import staying
from pvcore.caveats import decisive
from pvcore.doubts import doubts
from pvcore.energy.household import uses_measured_production
from pvcore.finance import quotes
from pvcore.finance.support import battery_grant_open
from pvcore.messages import Message
from pvcore.scenario.model import preset_for
from pvcore.scenario.offer import grid_meter_only
from pvdash.words import formats, verdicts, wording
from pvdash.words.i18n import _

Run = Callable[[Scenario], Result]


class Finding(NamedTuple):
    text: str
    good: bool | None = None


class PageAnswer(NamedTuple):
    sentence: str
    good: bool | None
    detail: str
    beside: list[Finding]


def is_example(scenario: Scenario) -> bool:
    """Whether the home's use is still the preset's. Nothing else about a home matters as much."""
    typical, own = Scenario.preset(preset_for(scenario.location.country)), scenario.measured
    told = scenario.demand.bill is not None or own.demand_kwh or own.import_kwh
    return not told and scenario.demand.annual_kwh == typical.demand.annual_kwh


def open_doubts(result: Result, confirmed: Collection[str] = ()) -> list[Message]:
    """`confirmed` holds the templates of those that the user has answered."""
    return [doubt for doubt in doubts(result) if doubt.template not in confirmed]


def headline(result: Result, run: Run = simulate, confirmed: Collection[str] = ()) -> tuple[str, bool | None, str]:
    """The sentence, whether it is good news, and what was calculated."""
    if asked := open_doubts(result, confirmed):
        return _(asked[0]), None, wording.household(result)
    if not result.has_offer and (choice := staying(result.scenario, run)):
        return verdicts.stay_or_switch(choice, result), None, wording.household(result)
    return verdicts.verdict(result), verdicts.good(result), wording.household(result)


def answer(result: Result, run: Run = simulate, confirmed: Collection[str] = ()) -> PageAnswer:
    if asked := open_doubts(result, confirmed):
        beside = [Finding(_(doubt)) for doubt in asked[1:]]
    else:
        beside = [Finding(verdicts.sureness(result)), *findings(result, run)] if result.has_offer else warned(result)
    return PageAnswer(*headline(result, run, confirmed), beside)


def findings(result: Result, run: Run = simulate) -> list[Finding]:
    found, added = [], gains_by_part(result.scenario, run)
    if choice := staying(result.scenario, run):
        found.append(Finding(verdicts.stay_or_switch(choice, result)))
    found += [Finding(*each) for each in wording.part_verdicts(added, result.currency)]
    found += hinge_findings(result, run)
    if result.instalment:
        found.append(_per_month(result))
    if "battery" in added:
        found += _grant(result, added["battery"], run)
    found += price_findings(result, run)
    if cost := shade_cost(result, run):
        found.append(Finding(cost))
    if verdicts.good(result) and (losing := [case for case in bad_cases(result) if case.npv < 0]):
        amount = formats.about(-losing[0].npv, result.currency)
        found.append(
            Finding(_("If {case}, it loses about {amount} instead.", case=losing[0].name, amount=amount), False)
        )
    return found + warned(result)


def _per_month(result: Result) -> Finding:
    paid = result.per_month
    text = _(
        "A month, at today's prices: {today} now, {during_loan} with the instalment, and {after} after the loan.",
        **{name: formats.money(amount, result.currency) for name, amount in paid._asdict().items()},
    )
    if paid.during_loan <= paid.today:
        return Finding(text, True)
    more = formats.about(paid.during_loan - paid.today, result.currency)
    warning = _("At first the instalment is about {amount} a month more than you save.", amount=more)
    return Finding(f"{text} {warning}", False)


def hinge_findings(result: Result, run: Run) -> list[Finding]:
    """The assumptions on heat that the verdict turns on."""
    return [Finding(_hinge_sentence(hinge, result)) for hinge in hinges(result, run)]


def _hinge_sentence(hinge: Hinge, result: Result) -> str:
    amount, gains = formats.about(abs(hinge.gain.npv), result.currency), hinge.gain.npv > 0
    outcome = _("you gain about {amount}", amount=amount) if gains else _("you lose about {amount}", amount=amount)
    if hinge.part:
        outcome = _("{outcome} on “{part}”", outcome=outcome, part=_(wording.PARTS[hinge.part]))
    if hinge.gain.answer is Answer.CLOSE and hinge.present_gain.answer is not Answer.CLOSE:
        outcome = _("{outcome}, but that is too close to call", outcome=outcome)
    if hinge.key == "heating.boiler_years_left":
        return _(
            "The answer depends on a new boiler being due now. If yours lasts {years} more, {outcome}.",
            years=formats.whole_years(int(hinge.value)),
            outcome=outcome,
        )
    if hinge.value:
        return _(
            "The answer depends on leaving out ETS2, the EU's carbon price on fuel from 2028. At {price:g} EUR a "
            "tonne, {outcome}.",
            price=hinge.value,
            outcome=outcome,
        )
    return _(
        "The answer depends on ETS2, an assumed carbon price of {price:g} EUR a tonne from 2028. Without it, "
        "{outcome}.",
        price=result.scenario.finance.carbon_price,
        outcome=outcome,
    )


def price_findings(result: Result, run: Run) -> list[Finding]:
    """Whether the quote is low, usual or high, and what it would have to be."""
    scenario = result.scenario
    if not quotes.quoted(scenario) or quotes.off_quote(scenario):
        return []
    quote, usual = quotes.quote_total(scenario) or 0, usual_range(scenario)
    span = {name: formats.rough_money(getattr(usual, name), result.currency) for name in ("low", "high")}
    level = usual.level(quote)
    if level == "high":
        found = Finding(_("The price is high: {low} to {high} is usual.", **span), False)
    elif level == "above":
        found = Finding(
            _("The price is a little above the usual {low} to {high}. Some installers ask as much.", **span)
        )
    elif level == "low":
        found = Finding(_("The price is low: {low} to {high} is usual. Check what it includes.", **span))
    else:
        found = Finding(_("The price is usual: {low} to {high}.", **span), True)
    if result.cash.parts.keys() - quotes.quoted(scenario).keys():  # the price on the page holds more than the quote
        named = " + ".join(_(wording.PARTS[part]) for part in quotes.quoted(scenario))
        found = found._replace(text=f"{named} – {found.text}")
    sentences = [found.text, *([] if usual.surveyed else [_("That range is our assumption.")])]
    if (worth := price_that_pays_well(result, run)) is None:
        sentences.append(_("At no price would it pay well."))
    elif worth < quote and verdicts.good(result):
        sentences.append(_("For a safe margin, ask for {price} or less.", price=formats.down(worth, result.currency)))
    elif worth < quote:
        sentences.append(_("It would pay well at {price} or less.", price=formats.down(worth, result.currency)))
    return [found._replace(text=" ".join(sentences))]


def shade_cost(result: Result, run: Run = simulate) -> str:
    """Empty where there is no shade, or nothing for it to fall on."""
    if (
        not result.scenario.site.obstacles
        or uses_measured_production(result.scenario)
        or grid_meter_only(result.scenario)
    ):
        return ""
    clear = run(result.scenario.updated({"site.obstacles": ()}))
    made, unshaded = (each.invested.flows.production[0].sum() for each in (result, clear))
    if not unshaded:
        return ""
    amount = formats.about(max(result.total_cost - clear.total_cost, 0), result.currency)
    return _(
        "Shade costs {share:.0%} of the output, or about {amount} over {period}.",
        share=1 - made / unshaded, amount=amount, period=formats.whole_years(result.scenario.finance.years),
    )  # fmt: skip


def _grant(result: Result, battery: Gain, run: Run) -> list[Finding]:
    """A grant that is not counted, where it would change the battery's answer."""
    scenario = result.scenario
    if battery.answer is Answer.PAYS or scenario.finance.battery_grant or not (grant := battery_grant_open(scenario)):
        return []
    if gains_by_part(scenario.updated({"finance.battery_grant": True}), run)["battery"].answer is battery.answer:
        return []
    amount = formats.money(grant, result.currency)
    return [
        Finding(_("A battery grant of {amount} would change that. Turn it on under Grants and loan.", amount=amount))
    ]


def warned(result: Result) -> list[Finding]:
    return [Finding(wording.with_labels(_(warning))) for warning in decisive(result)]


def notes(result: Result) -> list[str]:
    """The warnings that do not stand beside the verdict."""
    beside = [*decisive(result), *doubts(result)]
    return [wording.with_labels(_(warning)) for warning in result.warnings if warning not in beside]
