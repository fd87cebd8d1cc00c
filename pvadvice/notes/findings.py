"""The notes for the user that take further runs of the model. `judge` adds them to those of `collect`.

The offer is all that a home would buy or switch to, such as panels, a battery and another tariff. Each of these is a
part, with its own gain (NPV) and verdict (whether it pays). The notes cover each part's gain, the price, a loan, a
grant, shade, stress tests, and leaving a settlement scheme that is closed to newcomers.
"""

from collections.abc import Iterator, Sequence

from pvadvice.notes.battery import is_grant_on_offer
from pvadvice.notes.table import Note
from pvadvice.offers.part_value import Part
from pvadvice.offers.parts import without_part
from pvadvice.offers.switches import (
    REQUIRED_CHANCE_IRREVERSIBLE,
    evaluate_scheme_switch,
    min_switch_gain,
    scheme_kept_notice,
)
from pvadvice.offers.usual_prices import usual_range
from pvadvice.risk.confidence import GainDistribution, Verdict, confidence
from pvadvice.risk.stress_tests import stress_tests
from pvcore.basics.messages import Message, Money, join_sentences, rounded, rounded_coarsely, rounded_down
from pvcore.energy.household import uses_measured_production
from pvcore.finance import quotes
from pvcore.finance.subsidies import available_battery_grant
from pvcore.result import Result
from pvcore.scenario.money import SCHEMES
from pvcore.scenario.offer import grid_meter_only, with_switch
from pvcore.scenario.parts import EQUIPMENT, NO_COST_PARTS, PART_LABELS
from pvcore.simulate import Simulator


def on_parts(parts: Sequence[Part], currency: str, whole: GainDistribution) -> Iterator[Note]:
    """For an offer of several parts, yield the verdict on a battery, a heat pump and any other part that may lose."""
    for part in parts if len(parts) > 1 else ():
        if part.name == "habits" or (part.verdict is Verdict.PAYS and part.name not in ("battery", "heat_pump")):
            continue
        code, sentence = _part_verdict(part, currency, whole)
        sentences = [sentence]
        if part.against:  # the name of another offer that lacks just this part
            sentences.append(Message("That is against “{name}”.", name=part.against))
        elif part.split:  # its price is a share of one price for several parts
            share = rounded(part.price, currency)
            sentences.append(Message("Its share of the quote is estimated at {price}.", price=share))
        brief = join_sentences(*sentences)
        if part.verdict is not Verdict.PAYS and part.fair_price:
            fair = rounded_down(part.fair_price, currency)
            sentences.append(Message("This part would pay at {price} or less, with a safety margin.", price=fair))
            if part.name == "battery":
                sentences.append(Message("That is with this tariff and control. A plan tries others too."))
        keys: tuple[str, ...]
        if part.name in EQUIPMENT:
            keys = (EQUIPMENT[part.name].size_key,)
        else:
            _label, keys = NO_COST_PARTS[part.name]
        yield Note(code, join_sentences(*sentences), good=part.verdict is Verdict.PAYS, own_keys=keys, brief=brief)


def _would_pay_at(fair: float, currency: str) -> Message:
    return Message("It would pay at {price} or less, with a safety margin.", price=rounded_down(fair, currency))


def _part_verdict(part: Part, currency: str, whole: GainDistribution) -> tuple[str, Message]:
    """Return a note's code and its sentence. `whole` and `part.odds` are the NPV distributions of offer and part."""
    values = {"part": PART_LABELS[part.name], "amount": rounded(abs(part.gain), currency)}
    if part.verdict is Verdict.PAYS:
        return "part-pays", Message("{part}: this part itself pays, and adds about {amount}.", **values)
    if part.verdict is Verdict.LOSES:
        return "part-loses", Message(
            "{part}: this part does not pay. You are about {amount} better off without it.", **values
        )
    if part.gain < 0 and whole.answer is not Verdict.PAYS and (rest := whole - part.odds).answer is Verdict.PAYS:
        values["amount"] = rounded(rest.npv, currency)
        return "rest-pays", Message("{part}: leave it out, and the rest pays, with a gain of about {amount}.", **values)
    if part.odds.firm_npv <= 0 < part.gain:  # `firm_npv` leaves out a lower capacity-fee band
        return "part-too-close", Message(
            "{part}: too close to call. It pays only through a lower capacity fee, which is unconfirmed.", **values
        )
    low, high = (rounded_coarsely(each, currency) for each in part.odds.span)
    return "part-too-close", Message(
        "{part}: too close to call. It adds between {low} and {high}.", low=low, high=high, **values
    )


def on_free_switch(result: Result, parts: Sequence[Part], run: Simulator) -> Iterator[Note]:
    """Say how much a switch in the offer would gain without any purchase."""
    names, unbought = [part.name for part in parts], result.scenario
    if not result.cash.parts or not {"switch", "charging"} & set(names):
        return
    for name in reversed([name for name in names if name not in ("switch", "charging")]):
        unbought = without_part(unbought, name)
    if (gain := confidence(run(unbought)).gain).answer is Verdict.PAYS:
        amount = rounded(gain.npv, result.currency)
        text = Message("Even with no purchase, the free switch would gain about {amount}.", amount=amount)
        yield Note("free-switch", text, good=True)


def on_price(result: Result, fair: float | None, pays: bool) -> Iterator[Note]:
    """Say whether a quote is low, usual or high, and at what price it would pay. `fair` is the most worth paying."""
    scenario, currency, quoted = result.scenario, result.currency, quotes.quoted_prices(result.scenario)
    if not quoted or quotes.differs_from_quote(scenario):
        if fair and not pays:
            yield Note("would-pay-at", _with_subject(_would_pay_at(fair, currency), result))
        return
    quote, sentences, level = quotes.quote_total(scenario) or 0, [], ""
    if currency == scenario.country.currency:  # the usual prices are in that currency
        usual = usual_range(scenario)
        level = usual.level(quote)
        sentences.append(_level(level, rounded(usual.low, currency), rounded(usual.high, currency)))
        sentences += [Message("Some installers ask as much.")] if level == "above" and pays else []
        sentences += [] if usual.surveyed else [Message("That range is our assumption.")]
    if fair is None and quote:
        sentences.insert(0, Message("At no price would it surely pay."))
    elif fair and fair < quote and pays:
        sentences.append(Message("For a safe margin, ask for {price} or less.", price=rounded_down(fair, currency)))
    elif fair and fair < quote:
        sentences.insert(0, _would_pay_at(fair, currency))
    if not sentences:
        return
    text = _with_subject(join_sentences(*sentences), result)
    if level == "high":
        yield Note("price-high", text, good=False)
    elif not pays and (fair or 0) < quote:
        yield Note("would-pay-at", text)
    else:
        yield Note("price", text, good=True if level == "usual" else None)


def _with_subject(text: Message, result: Result) -> Message:
    """Prefix a note on the quote with what the quote is for, if the offer buys several things."""
    bought = result.cash.parts
    priced = [name for name in quotes.quoted_prices(result.scenario) if name in bought]
    if len(bought) < 2 or not priced:
        return text
    if len(priced) == len(bought):
        subject = Message("The whole offer")
    elif len(priced) == 1:
        subject = PART_LABELS[priced[0]]
    else:
        subject = Message("Panels and battery")
    return Message("{part} – {text}", part=subject, text=text)


def on_line_prices(result: Result, parts: Sequence[Part]) -> Iterator[Note]:
    """Name each line of a quote whose own price is high, where the quote's sum may hide that."""
    scenario, quoted = result.scenario, quotes.quoted_prices(result.scenario)
    for part in parts:
        is_a_line = part.name == "heat_pump" or (part.name in quoted and len(quoted) > 1)
        price = scenario.value(EQUIPMENT[part.name].price_key) if is_a_line else None
        resized = quotes.has_scaled_price(scenario, part.name)
        if price and not resized and (usual := part.usual_price) and usual.level(price) == "high":
            level = _level("high", rounded(usual.low, result.currency), rounded(usual.high, result.currency))
            yield Note("price-high", Message("{part} – {text}", part=PART_LABELS[part.name], text=level), good=False)


def _level(level: str, low: Money, high: Money) -> Message:
    return {
        "high": Message("The price is high: {low} to {high} is usual.", low=low, high=high),
        "above": Message("The price is above the usual {low} to {high}.", low=low, high=high),
        "low": Message("The price is low: {low} to {high} is usual. Check what it includes.", low=low, high=high),
        "usual": Message("The price is usual: {low} to {high}.", low=low, high=high),
    }[level]


def on_loan(result: Result) -> Iterator[Note]:
    """Give the monthly outgoings before, during and after a loan."""
    if not result.instalment:
        return
    paid = result.per_month
    amounts = {name: Money(amount, result.currency) for name, amount in paid._asdict().items()}
    text = Message(
        "A month, at today's prices: {today} now, {during_loan} with the instalment, and {after} after the loan.",
        **amounts,
    )
    if (more := paid.during_loan - paid.today) > 0:
        amount = rounded(more, result.currency)
        text = join_sentences(
            text, Message("At first the instalment is about {amount} a month more than you save.", amount=amount)
        )
    yield Note("loan", text, good=more <= 0)


def on_battery_grant(result: Result, parts: Sequence[Part], run: Simulator) -> Iterator[Note]:
    """Name a grant that is not counted, where it would change the battery's verdict."""
    scenario, battery = result.scenario, next((part for part in parts if part.name == "battery"), None)
    if not battery or battery.verdict is Verdict.PAYS or scenario.finance.battery_grant:
        return
    if is_grant_on_offer(scenario) and (grant := available_battery_grant(scenario)):
        rest = confidence(result).gain - battery.odds
        granted = confidence(run(scenario.updated({"finance.battery_grant": True}))).gain - rest
        if granted.answer is not battery.verdict:
            amount = Money(grant, result.currency)
            brief = Message("A grant of {amount} would change the battery's verdict.", amount=amount)
            yield Note(
                "battery-grant-decides",
                join_sentences(brief, Message("Turn it on under Grants and loan.")),
                brief=brief,
            )


def on_shade(result: Result, run: Simulator) -> Iterator[Note]:
    """Say what shade costs, where there is some and the production is modelled."""
    scenario = result.scenario
    if not scenario.site.obstacles or uses_measured_production(scenario) or grid_meter_only(scenario):
        return
    clear = run(scenario.updated({"site.obstacles": ()}))
    made, unshaded = (each.invested.flows.production[0].sum() for each in (result, clear))
    if unshaded:
        amount = rounded(max(result.total_cost - clear.total_cost, 0), result.currency)
        text = Message(
            "Shade costs {share:.0%} of the output, or about {amount} in all.", share=1 - made / unshaded, amount=amount
        )
        yield Note("shade", text)


def on_worst_stress_test(result: Result) -> Iterator[Note]:
    """Name the worst stress test, if it turns the gain into a loss."""
    for case in stress_tests(result)[:1]:
        if case.npv < 0:
            amount = rounded(-case.npv, result.currency)
            text = Message("If {case}, it loses about {amount} instead.", case=case.name, amount=amount)
            yield Note("bad-case", text, good=False)


def on_leaving_closed_scheme(result: Result, run: Simulator) -> Iterator[Note]:
    """For a home on a closed scheme, say whether to stay on it. Leaving must pass the same tests as in a plan."""
    scenario = result.scenario
    if not (choice := evaluate_scheme_switch(scenario, run)):
        return
    left, stayed = (run(with_switch(scenario, scheme=name)) for name in (choice.scheme, scenario.billing.scheme))
    gain = confidence(left).gain - confidence(stayed).gain
    values = {
        "old": Message(scenario.scheme.label),
        "new": Message(SCHEMES[choice.scheme]),
        "amount": rounded(abs(gain.npv), result.currency),
    }
    stay = [Message("Stay on “{old}”.", old=values["old"])]
    if kept := scheme_kept_notice(scenario):
        stay = [Message("Stay on “{old}”: you keep it with more panels.", old=values["old"]), kept]
    if gain.npv <= 0:
        text = join_sentences(
            *stay, Message("A switch to “{new}” is irreversible and would lose about {amount}.", **values)
        )
    elif (
        gain.firm_npv < min_switch_gain(result, for_good=True)
        or min(gain.chance, gain.firm_chance) < REQUIRED_CHANCE_IRREVERSIBLE
    ):
        doubt = Message(
            "A switch to “{new}” is irreversible, and its gain of about {amount} is too small or too unsure.", **values
        )
        text = join_sentences(*stay, doubt)
    else:
        text = Message("Switch from “{old}”: “{new}” is irreversible, but would gain about {amount}.", **values)
    if not scenario.battery.capacity_kwh:
        stored = {"kwh": choice.battery_kwh, "amount": rounded(abs(choice.gain_with_battery), result.currency)}
        gains = Message("The switch with a {kwh:g} kWh battery would gain about {amount}.", **stored)
        loses = Message("The switch with a {kwh:g} kWh battery would lose about {amount}.", **stored)
        text = join_sentences(text, gains if choice.gain_with_battery > 0 else loses)
    yield Note("stay-or-switch", text)
