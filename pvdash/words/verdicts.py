"""The answer in one sentence, as sure as the estimate is and rounded to suit it."""

from math import inf, isfinite

from pvcore import Result
from pvcore.analysis.confidence import Answer, confidence
from pvcore.analysis.staying import Staying
from pvcore.messages import Message
from pvcore.scenario.money import SCHEMES
from pvdash.words import formats
from pvdash.words.i18n import _, ngettext

_NARROWING = {
    "quote": Message("An installer's quote would narrow this most."),
    "readings": Message("Your hourly meter readings would narrow this most."),
    "production": Message("The measured yield of this roof, or of one like it nearby, would narrow this most."),
    "fuel": Message("Last year's fuel would narrow this most."),
    "wind": Message("A year of wind measured on your site would narrow this most."),
}


def good(result: Result) -> bool | None:
    """Whether it pays. None where that is too close to call, or nothing is offered."""
    if not result.has_offer:
        return None
    return {Answer.PAYS: True, Answer.LOSES: False}.get(confidence(result).gain.answer)


def payback_range(result: Result) -> str:
    """In eight futures out of ten."""
    soon, late = confidence(result).payback_span
    if not isfinite(soon):
        return _("never")
    if not isfinite(late):
        return ngettext("{n} year or more, perhaps never", "{n} years or more, perhaps never", max(round(soon), 1))
    first, last = max(round(soon), 1), max(round(late), 1)
    if first == last:
        return ngettext("about {n} year", "about {n} years", last)
    return ngettext("about {first} to {n} year", "about {first} to {n} years", last, first=first)


def verdict(result: Result) -> str:
    if not result.has_offer:
        return _("There is nothing to buy yet. Add panels, a battery or another part to see whether it pays.")
    sure = confidence(result)
    amount, (low, high) = formats.about(abs(result.npv), result.currency), sure.gain.span
    if sure.gain.answer is Answer.CLOSE:
        if low >= 0 or high <= 0:
            return _(
                "Too close to call: it comes to about {amount} in today's money.",
                amount=formats.about(result.npv, result.currency),
            )
        loss, gain = (formats.about(abs(each), result.currency) for each in (low, high))
        return _("Too close to call: you could lose {loss} or gain {gain} in today's money.", loss=loss, gain=gain)
    if not result.cash.parts and sure.gain.answer is Answer.PAYS:
        return _("Switching pays: you gain about {amount} in today's money.", amount=amount)
    if not result.cash.parts:
        return _("Stay as you are: switching loses about {amount} in today's money.", amount=amount)
    if sure.gain.answer is Answer.LOSES:
        return _("It does not pay: you would probably lose about {amount} in today's money.", amount=amount)
    if not 0 < sure.payback_span[1] < inf:
        return _("It pays: you gain about {amount} in today's money.", amount=amount)
    return _(
        "It pays: your money is back in {years}, and you gain about {amount} in today's money.",
        years=payback_range(result), amount=amount,
    )  # fmt: skip


def sureness(result: Result) -> str:
    """The chance behind the verdict, and what would make it surer."""
    if not result.has_offer:
        return ""
    sure, period = confidence(result), formats.whole_years(result.scenario.finance.years)
    sentences = [_("Chance of a gain over {period}: {chance}.", period=period, chance=formats.chance(sure.gain.chance))]
    if result.price and (sure.gain.answer is not Answer.PAYS or sure.payback_span[1] == inf):
        sentences.append(_("Money back, without interest: {years}.", years=payback_range(result)))
    if sure.narrowest:
        sentences.append(_(_NARROWING[sure.narrowest]))
    return " ".join(sentences)


def stay_or_switch(choice: Staying, result: Result) -> str:
    """One sentence, with what a battery does to the answer."""
    values = {
        "old": _(result.scenario.scheme.label),
        "new": _(SCHEMES[choice.scheme]),
        "kwh": choice.battery_kwh,
        "alone": formats.about(abs(choice.gain), result.currency),
        "stored": formats.about(abs(choice.gain_with_battery), result.currency),
    }
    if choice.gain <= 0 and choice.gain_with_battery <= 0:
        return _(
            "Stay on “{old}”: a switch to “{new}” is irreversible and would lose about {alone}, or {stored} with a "
            "{kwh:g} kWh battery.", **values,
        )  # fmt: skip
    if choice.gain <= 0:
        return _(
            "Stay on “{old}” unless you buy a battery: a switch to “{new}” is irreversible and would lose about "
            "{alone}, but with {kwh:g} kWh it gains {stored}.", **values,
        )  # fmt: skip
    if choice.gain_with_battery <= 0:
        return _(
            "Switch from “{old}” unless you buy a battery: “{new}” is irreversible and would gain about {alone}, but "
            "with {kwh:g} kWh it loses {stored}.", **values,
        )  # fmt: skip
    return _(
        "Switch from “{old}”: “{new}” is irreversible, but would gain about {alone}, or {stored} with a {kwh:g} kWh "
        "battery.", **values,
    )  # fmt: skip
