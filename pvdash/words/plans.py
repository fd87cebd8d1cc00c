"""Puts a `HomePlan` into words, for the Plan page, its PDF and `pvcore plan`.

A plan is the advice for one home: a list of steps, such as changing tariff or buying panels. Its rivals are the
alternatives that were considered and rejected, and its ladder is what each level of spending can do. Its gain is its
NPV, and a `Figure` is a labelled number.
"""

from collections.abc import Sequence
from typing import NamedTuple

from babel.lists import format_list

from pvadvice.planner.held import PlanFigures
from pvadvice.planner.steps import Step, StepSummary
from pvadvice.risk.confidence import Verdict
from pvcore import HomePlan, Result, judge
from pvcore.finance.indicators import payback_years
from pvcore.scenario.offer import after_switch, has_charging_switch
from pvcore.scenario.parts import EQUIPMENT
from pvdash.words import formats, verdicts, wording
from pvdash.words.findings import Finding, PageAnswer, to_findings
from pvdash.words.i18n import _, locale
from pvdash.words.lines import usual_price_figure
from pvdash.words.moves import Before
from pvdash.words.tiles import tiles
from pvdash.words.wording import Figure


class RungWords(NamedTuple):
    """One rung of the ladder. Each share is of the ladder's largest amount, and gives the length of a bar."""

    name: str
    contents: str
    price: str
    gain: str
    price_share: float
    gain_share: float  # below zero for a loss

    @property
    def bars(self) -> list[tuple[str, str, float]]:
        """The kind, the label and the length of each of its two bars."""
        price = ("price", _("pay {amount}", amount=self.price), self.price_share)
        gain = ("gain" if self.gain_share >= 0 else "loss", _("gain {amount}", amount=self.gain), abs(self.gain_share))
        return [price, gain]


def sentence(plan: HomePlan) -> str:
    """Return what to do and what it gains, in one or two sentences."""
    return _sentence(plan.figures)


def _sentence(plan: PlanFigures) -> str:
    result = plan.result
    acts = _headline_acts(plan)
    if not acts and result.scenario.finance.budget is not None:
        return _("Do nothing for now: no step within your budget is sure enough to pay.")
    if not acts:
        return _("Do nothing for now: none of the steps weighed is sure enough to pay.")
    listed = format_list([acts[0], *(act[0].lower() + act[1:] for act in acts[1:])], locale=locale())
    amount = formats.rounded_money(abs(result.npv), result.currency)
    if result.npv < 0:
        return _("{steps}. With the steps that you chose, you lose about {amount}.", steps=listed, amount=amount)
    if result.cash.parts:
        return _("{steps}. You gain about {amount} in today's money.", steps=listed, amount=amount)
    return _("{steps}, and buy nothing. You gain about {amount} in today's money.", steps=listed, amount=amount)


def _headline_acts(plan: PlanFigures) -> list[str]:
    """List what to do. Of the switches that a later step changes, only the very first is named, as one for now."""
    acts = [(lever, _(act)) for step in plan.steps for lever, act in step.acts.items()]
    listed = []
    for index, (lever, act) in enumerate(acts):
        is_changed = lever in dict(acts[index + 1 :])
        is_as_today = lever not in EQUIPMENT and not plan.result.scenario.value(f"switch.{lever}")
        if is_changed and not index:
            listed.append(_("{act} for now", act=act))
        elif not is_changed and (lever == acts[0][0] or not is_as_today):
            listed.append(act)
    return listed


def in_all(plan: HomePlan) -> str:
    """Return the whole plan's price, and the ranges of its payback and gain. It is empty if the plan buys nothing."""
    if not plan.price:
        return ""
    price = formats.money(plan.price, plan.judgement.result.currency)
    years, gain = verdicts.payback_range(plan.judgement), verdicts.gain_range(plan.judgement).value
    ranges = _("Money back: {years}. Likely gain: {range}.", years=years, range=gain)
    sentences = [_("In all you pay {price}.", price=price), ranges]
    if alone := _payback_of_purchases(plan.figures.ladder):
        sentences.append(_("Without what the free steps save, payback is {years}.", years=alone))
    return " ".join(sentences)


def _payback_of_purchases(rungs: Sequence[Result]) -> str:
    """Return the payback of what the plan adds to its free rung. It is empty if that rung saves nothing."""
    free, planned = rungs[0], rungs[-1]
    if free.price or not (planned.price and free.npv):
        return ""
    return formats.years(payback_years(planned.own_flows() - free.own_flows()))


def home_and_outlook(plan: HomePlan) -> str:
    """Describe in one line the home and the financial assumptions for which the plan was made."""
    return f"{_home_line(plan)} · {wording.outlook_summary(plan.scenario)}"


def _home_line(plan: HomePlan) -> str:
    scenario = plan.scenario
    used = _("{kwh:,.0f} kWh used a year", kwh=plan.judgement.result.baseline.flows.demand[0].sum())
    today = formats.setting_value(scenario, "tariff.name")
    return " · ".join([scenario.place, used, today])


def caveats(plan: HomePlan) -> list[Finding]:
    """Return the plan's notes. Those on outdated tariffs stay in view, as a plan chooses between tariffs."""
    return [
        finding._replace(urgent=finding.urgent or note.code in ("price-list-ends", "hours-change"))
        for note, finding in zip(plan.notes, to_findings(plan.notes), strict=True)
    ]


def answer(plan: HomePlan) -> PageAnswer:
    reasons = [in_all(plan), verdicts.chance(plan.judgement), _home_line(plan)]
    return PageAnswer(sentence(plan), beside=caveats(plan), reasons=reasons)


def provisional_answer(held: PlanFigures) -> PageAnswer:
    return PageAnswer(_sentence(held), _("Provisional"))


def key_figures(plan: PlanFigures, before: Before | None = None) -> list[Figure]:
    """Return the whole plan's figures. Only a purchase has a payback, and a switch that waits changes no bill yet."""
    price, bill, payback, gain = tiles(judge(plan.result), before)
    if alone := _payback_of_purchases(plan.ladder):
        payback = payback._replace(caption=_("{years} for the purchase alone", years=alone))
    if plan.result.price:
        return [price, bill, payback, gain]
    return [price, gain] if any(step.saving is None for step in plan.steps) else [price, bill, gain]


def rival_lines(plan: HomePlan) -> list[str]:
    """Explain why each alternative was rejected."""
    return [wording.with_labels(_(rival.text)) for rival in plan.rivals]


def step_details(step: Step) -> str:
    return " ".join(map(_, step.details))


def step_figures(step: Step, currency: str) -> list[Figure]:
    return [*main_figures(step.summary, currency), *further_figures(step, currency)]


def main_figures(step: StepSummary, currency: str) -> list[Figure]:
    """Return a step's price, its saving, and what it is worth: for a purchase, its advantage."""
    price = formats.money(step.price, currency) if step.price else _("nothing")
    figures = [Figure(_("You pay (estimated)") if step.estimated else _("You pay"), price)]
    if step.saving is not None:
        figures.append(Figure(_("First-year saving"), formats.money(step.saving, currency)))
    label = _("Gain over the best plan without it") if step.action in EQUIPMENT else _("Gain in today's money")
    return [*figures, Figure(label, formats.rounded_money(step.worth, currency))]


def further_figures(step: Step, currency: str) -> list[Figure]:
    """Return a purchase's usual and highest price, and the chance that the step's worth is above zero."""
    figures = []
    if usual := step.usual_price:
        figures.append(usual_price_figure(usual, currency))
    if step.price:
        highest = formats.price_limit(step.fair_price, step.price, currency)
        figures.append(Figure(_("Worth paying up to"), highest))
    return [*figures, Figure(_("Chance of a gain"), formats.chance((step.advantage or step.odds).chance))]


def price_advice(plan: HomePlan) -> str:
    return _("Ask installers for the usual price, and keep the highest to yourself.") if plan.price else ""


def step_warnings(step: Step) -> list[Finding]:
    """Return warnings for a step that is irreversible, or not sure to pay: one that the user chose, or a tie."""
    warnings = [Finding(_("This is irreversible: you cannot return."), False)] if step.irreversible else []
    verdict = (step.advantage or step.odds).answer
    if verdict is not Verdict.PAYS and step.fixed:
        warnings.append(Finding(_("You chose this step: {verdict}.", verdict=verdicts.NAMES[verdict]), False))
    elif verdict is not Verdict.PAYS:
        warnings.append(Finding(_("A tie: a plan without this gains about as much, but it costs more.")))
    return warnings


def ladder(rungs: Sequence[Result]) -> list[RungWords]:
    """Name each rung, and give its price and gain."""
    largest = max(max(rung.price, abs(rung.npv)) for rung in rungs) or 1.0
    return [
        RungWords(
            _("The plan") if rung is rungs[-1] else _("Spend less") if rung.price else _("Spend nothing"),
            _contents(rung),
            formats.money(rung.price, rung.currency),
            formats.rounded_money(rung.npv, rung.currency),
            rung.price / largest,
            rung.npv / largest,
        )
        for rung in rungs
    ]


def _contents(rung: Result) -> str:
    scenario, after = rung.scenario, after_switch(rung.scenario)
    keys = ["tariff.name", "billing.scheme", *(["car.charging"] if has_charging_switch(scenario) else [])]
    switches = [formats.setting_value(after, key) for key in keys if after.value(key) != scenario.value(key)]
    plain = wording.without_panel_count(scenario).updated({"battery.strategy": "self-consumption"})  # for brevity
    bought = wording.purchase_list(plain) if rung.cash.parts else []
    return " + ".join([*switches, *bought]) or _("As today")
