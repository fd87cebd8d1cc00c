"""Puts a `HomePlan` into words, for the Plan page and `pvcore plan`.

A plan is the advice for one home: a list of steps, such as changing tariff or buying panels. Its rivals are the
alternatives that were considered and rejected. Its gain is its NPV, and a `Figure` is a labelled number.
"""

from babel.lists import format_list

from pvadvice.planner.steps import Step
from pvadvice.risk.confidence import Verdict
from pvcore import HomePlan
from pvdash.words import formats, verdicts, wording
from pvdash.words.findings import Finding, PageAnswer, to_findings
from pvdash.words.i18n import _, locale
from pvdash.words.wording import Figure


def sentence(plan: HomePlan) -> str:
    """Return what to do and what it gains, in one or two sentences."""
    acts = [_(act) for step in plan.steps for act in step.acts]
    if not acts and plan.scenario.finance.budget is not None:
        return _("Do nothing for now: no step within your budget is sure enough to pay.")
    if not acts:
        return _("Do nothing for now: none of the steps weighed is sure enough to pay.")
    listed = format_list([acts[0], *(act[0].lower() + act[1:] for act in acts[1:])], locale=locale())
    amount = formats.rounded_money(abs(plan.npv), plan.judgement.result.currency)
    if plan.npv < 0:
        return _("{steps}. With the steps that you chose, you lose about {amount}.", steps=listed, amount=amount)
    if plan.price:
        return _("{steps}. You gain about {amount} in today's money.", steps=listed, amount=amount)
    return _("{steps}, and buy nothing. You gain about {amount} in today's money.", steps=listed, amount=amount)


def in_all(plan: HomePlan) -> str:
    """Return the whole plan's price, and the ranges of its payback and gain. It is empty if the plan buys nothing."""
    price = formats.money(plan.price, plan.judgement.result.currency)
    return f"{_('In all you pay {price}.', price=price)} {_payback_and_gain_ranges(plan)}" if plan.price else ""


def _payback_and_gain_ranges(plan: HomePlan) -> str:
    if not plan.price:
        return ""
    years, gain = verdicts.payback_range(plan.judgement), verdicts.gain_range(plan.judgement).value
    return _("Money back: {years}. Likely gain: {range}.", years=years, range=gain)


def home_and_outlook(plan: HomePlan) -> str:
    """Describe in one line the home and the financial assumptions for which the plan was made."""
    return f"{_home_line(plan)} · {wording.outlook_summary(plan.scenario)}"


def _home_line(plan: HomePlan) -> str:
    scenario = plan.scenario
    used = _("{kwh:,.0f} kWh used a year", kwh=plan.judgement.result.baseline.flows.demand[0].sum())
    today = formats.setting_value(scenario, "tariff.name")
    return " · ".join([scenario.place, used, today])


def answer(plan: HomePlan) -> PageAnswer:
    detail = _payback_and_gain_ranges(plan) or verdicts.chance(plan.judgement)
    reasons = [verdicts.chance(plan.judgement) if plan.price else "", _home_line(plan)]
    return PageAnswer(sentence(plan), detail=detail, beside=to_findings(plan.notes), reasons=reasons)


def rival_lines(plan: HomePlan) -> list[str]:
    """Explain why each alternative was rejected. The one without a battery is left to `step_details`."""
    # A rival's `lever` names the decision in which it differs from the plan.
    return [wording.with_labels(_(rival.text)) for rival in plan.rivals if rival.lever != "no-battery"]


def step_details(step: Step, plan: HomePlan) -> str:
    """Return a step's details, with how the plan would do without that step, where that was worked out."""
    without = [rival.text for rival in plan.rivals if rival.lever == f"no-{step.action}"]
    return " ".join(map(_, [*step.details, *without]))


def step_figures(step: Step, currency: str) -> list[Figure]:
    figures = [
        Figure(
            _("You pay (estimated)") if step.estimated else _("You pay"),
            formats.money(step.price, currency) if step.price else _("nothing"),
        ),
        Figure(_("First-year saving"), formats.money(step.saving, currency)),
        Figure(_("Adds to the gain"), formats.rounded_money(step.gain, currency)),
        Figure(_("Chance of a gain"), formats.chance(step.odds.chance)),
    ]
    if step.price:
        figures.append(Figure(_("Worth paying up to"), formats.price_limit(step.fair_price, step.price, currency)))
    return figures


def step_warnings(step: Step) -> list[Finding]:
    """Return warnings for a step that is irreversible, or that the user chose although it is not sure to pay."""
    warnings = [Finding(_("This is irreversible: you cannot return."), False)] if step.irreversible else []
    if step.odds.answer is not Verdict.PAYS:  # the verdict on this step alone
        warnings.append(Finding(_("You chose this step: {verdict}.", verdict=verdicts.NAMES[step.odds.answer]), False))
    return warnings
