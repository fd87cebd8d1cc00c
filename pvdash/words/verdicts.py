"""Puts the `Judgement` of an offer (a purchase or a change of tariff) into sentences and rounded, labelled numbers.

They give the verdict (it pays, it does not, or it is too close to call), the chance of a gain, and the ranges of the
gain (NPV) and the payback time. The chance and the ranges come from Monte Carlo draws, which the texts call "outcomes".
"""

from math import inf, isfinite

from pvadvice.risk.confidence import Verdict
from pvcore import Judgement
from pvcore.basics.messages import Message, rounded_coarsely
from pvdash.words import formats
from pvdash.words.i18n import _, ngettext
from pvdash.words.wording import Figure

NAMES = {
    Verdict.PAYS: Message("it pays"),
    Verdict.CLOSE: Message("too close to call"),
    Verdict.LOSES: Message("it does not pay"),
}
_HOW_TO_NARROW_RANGE = {
    "quote": Message("An installer's quote would narrow this most."),
    "readings": Message("Your hourly meter readings would narrow this most."),
    "production": Message("The measured yield of this roof, or of one like it nearby, would narrow this most."),
    "fuel": Message("Last year's fuel would narrow this most."),
    "wind": Message("A year of wind measured on your site would narrow this most."),
}


def is_good_news(judgement: Judgement) -> bool | None:
    """Return whether the offer pays, or None if that is too close to call or there is no verdict."""
    return {Verdict.PAYS: True, Verdict.LOSES: False, Verdict.CLOSE: None, None: None}[judgement.verdict]


def payback_range(judgement: Judgement) -> str:
    """Put into words the range of payback times that covers 80% of the draws."""
    soon, late = judgement.payback_range
    if not isfinite(soon):
        return _("never")
    if not isfinite(late):
        return ngettext("{n} year or more, perhaps never", "{n} years or more, perhaps never", max(round(soon), 1))
    first, last = max(round(soon), 1), max(round(late), 1)
    if first == last:
        return ngettext("about {n} year", "about {n} years", last)
    return ngettext("about {first} to {n} year", "about {first} to {n} years", last, first=first)


def sentence(judgement: Judgement) -> str:
    """Return the headline: the first open question on an unusual input, else the verdict, else a text for no offer."""
    if judgement.questions:
        return _(judgement.questions[0].text)
    if judgement.verdict:
        return f"{badge(judgement)}: {_claim(judgement, with_gain=True)}."
    if judgement.staying:  # advice on whether to stay on a settlement scheme that is closed to new systems
        return _(judgement.staying.text)
    return _("You have no offer yet. The plan says what is worth doing.")


def headline(judgement: Judgement) -> str:
    """Return the sentence that follows `badge` on a page, whose figures give the gain."""
    if not judgement.verdict:
        return sentence(judgement)
    claim = _claim(judgement, with_gain=False)
    return claim[0].upper() + claim[1:]


def badge(judgement: Judgement) -> str:
    """Return the verdict in a few words. It is empty if there is none."""
    is_switch = not judgement.result.cash.parts  # nothing is bought: the offer only changes a tariff or the like
    match judgement.verdict:
        case Verdict.PAYS:
            return _("Switching pays") if is_switch else _("It pays")
        case Verdict.LOSES:
            return _("Stay as you are") if is_switch else _("It does not pay")
        case Verdict.CLOSE:
            return _("Too close to call")
    return ""


def _claim(judgement: Judgement, with_gain: bool) -> str:
    """Say what the verdict means in money or in years. `with_gain` adds the gain to the years."""
    currency, is_purchase = judgement.result.currency, bool(judgement.result.cash.parts)
    amount = formats.rounded_money(abs(judgement.gain), currency)
    if judgement.verdict is Verdict.CLOSE:
        low, high = judgement.gain_range
        if low >= 0 or high <= 0:
            signed = formats.rounded_money(judgement.gain, currency)
            return _("it comes to about {amount} in today's money", amount=signed)
        loss, gain = formats.coarse_money(-low, currency), formats.coarse_money(high, currency)
        return _("you could lose {loss} or gain {gain} in today's money", loss=loss, gain=gain)
    if judgement.verdict is Verdict.LOSES and is_purchase:
        return _("you would probably lose about {amount} in today's money", amount=amount)
    if judgement.verdict is Verdict.LOSES:
        return _("switching loses about {amount} in today's money", amount=amount)
    if not (is_purchase and 0 < judgement.payback_range[1] < inf):
        return _("you gain about {amount} in today's money", amount=amount)
    years = payback_range(judgement)
    if with_gain:
        return _(
            "your money is back in {years}, and you gain about {amount} in today's money", years=years, amount=amount
        )
    return _("your money is back in {years}", years=years)


def chance(judgement: Judgement) -> str:
    """Return the chance of a gain in one short sentence. It is empty without a verdict."""
    if not judgement.verdict:
        return ""
    finance = judgement.result.scenario.finance
    end = str(finance.start_year + finance.years)
    return _("Chance of gain by {year}: {chance}.", year=end, chance=formats.chance(judgement.chance))


def odds(judgement: Judgement) -> str:
    """Return the chance of a gain, and what information would narrow its range. It is empty without a verdict.

    The payback range is added for a purchase whose verdict does not state it.
    """
    if not judgement.verdict:
        return ""
    period, chance = formats.whole_years(judgement.result.scenario.finance.years), formats.chance(judgement.chance)
    sentences = [_("Chance of a gain over {period}: {chance}.", period=period, chance=chance)]
    if judgement.result.price and (judgement.verdict is not Verdict.PAYS or judgement.payback_range[1] == inf):
        sentences.append(_("Money back, without interest: {years}.", years=payback_range(judgement)))
    if judgement.narrowest:  # the input that would narrow the range most
        sentences.append(_(_HOW_TO_NARROW_RANGE[judgement.narrowest]))
    return " ".join(sentences)


def gain_range(judgement: Judgement) -> Figure:
    low, high = (rounded_coarsely(each, judgement.result.currency).amount for each in judgement.gain_range)
    explained = _("In 8 outcomes out of 10. One in ten is worse than this, and one is better.")
    return Figure(_("Likely gain"), formats.money_range(low, high, judgement.result.currency), explained)


def range_figures(judgement: Judgement) -> list[Figure]:
    """Return the base case's gain and payback, each with its range, and the chance of a gain."""
    likely = [Figure(_("Likely payback"), payback_range(judgement))] if judgement.result.price else []
    return [
        Figure(_("Gain in today's money"), formats.rounded_money(judgement.gain, judgement.result.currency)),
        gain_range(judgement),
        Figure(
            _("Chance of a gain"),
            formats.chance(judgement.chance),
            _("How often it gains, in 500 tries with other weather, prices and use."),
        ),
        Figure(_("Payback"), formats.years(judgement.payback_years)),
        *likely,
    ]
