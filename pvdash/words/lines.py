"""The line-by-line breakdown of an offer (a proposed purchase), for the Payback page and the PDF report.

Each part (panels, battery and so on) gets a line with its verdict (whether it pays), gain (NPV), price and the most
that is worth paying for it. A loan gets a line with its costs.
"""

from typing import NamedTuple

from pvadvice.offers.part_value import Part
from pvadvice.offers.usual_prices import UsualRange
from pvcore import Judgement
from pvcore.basics.messages import rounded
from pvcore.finance.costs import estimated_parts, is_estimated
from pvcore.finance.subsidies import grants
from pvcore.scenario import settings
from pvcore.scenario.parts import EQUIPMENT, PART_LABELS, size_of
from pvdash.words import formats, verdicts
from pvdash.words.i18n import _
from pvdash.words.wording import Figure


class Line(NamedTuple):
    """One part of an offer, or its loan: a heading and its labelled numbers."""

    title: str
    figures: list[Figure]


def lines(judgement: Judgement) -> list[Line]:
    """Return a line for each part, and one for any loan.

    The list is empty for a single part with no quote and no loan, as the verdict already covers that.
    """
    result, parts = judgement.result, judgement.parts
    is_quoted = result.cash.parts.keys() & EQUIPMENT.keys() - estimated_parts(result.scenario)
    if len(parts) < 2 and not is_quoted and not result.instalment:
        return []
    return [*(_part_line(part, judgement) for part in parts), *([_loan_line(judgement)] if result.instalment else [])]


def _part_line(part: Part, judgement: Judgement) -> Line:
    scenario, currency = judgement.result.scenario, judgement.result.currency
    title = _(PART_LABELS[part.name])
    if part.name in EQUIPMENT and (unit := settings()[EQUIPMENT[part.name].size_key].unit):
        title = f"{title}, {formats.short_number(size_of(scenario, part.name))} {unit}"
    figures = [
        Figure(_("Verdict"), _(verdicts.NAMES[part.verdict])),
        Figure(_("Gain from it"), formats.rounded_money(part.gain, currency)),
    ]
    if part.name not in EQUIPMENT:
        return Line(title, figures)
    is_share_of_bundle = part.split  # one price was quoted for several parts
    is_priced_by_other_offer = bool(part.against)  # another offer differs by just this part
    estimated = is_share_of_bundle or (is_estimated(scenario, part.name) and not is_priced_by_other_offer)
    price = formats.rounded_money(part.price, currency) if is_share_of_bundle else formats.money(part.price, currency)
    figures.append(Figure(_("Price (estimated)") if estimated else _("Price"), price))
    if grant := grants(scenario, judgement.result.cash.parts).get(part.name):
        figures.append(Figure(_("Grants"), formats.money(grant, currency)))
    if usual := part.usual_price:
        figures.append(usual_price_figure(usual, currency))
    figures.append(Figure(_("Worth paying up to"), formats.price_limit(part.fair_price, part.price, currency)))
    return Line(title, figures)


def usual_price_figure(usual: UsualRange, currency: str) -> Figure:
    label = _("Usual price") if usual.surveyed else _("Usual price (assumed)")
    low, high = (rounded(end, currency).amount for end in (usual.low, usual.high))
    return Figure(label, formats.money_range(low, high, currency))


def _loan_line(judgement: Judgement) -> Line:
    result, finance = judgement.result, judgement.result.scenario.finance
    loan = result.cash.lines["loan"]  # by year: the amount borrowed, then the repayments as negative amounts
    figures = [
        Figure(_("Borrowed"), formats.money(loan[0], result.currency)),
        Figure(_("Monthly instalment"), formats.money(result.instalment, result.currency)),
        Figure(_("Interest in all"), formats.money(-loan.sum(), result.currency)),
        Figure(_("Gain from it"), formats.rounded_money(judgement.loan_gain, result.currency)),
    ]
    terms = {"rate": formats.short_number(100 * finance.loan_rate), "period": formats.whole_years(finance.loan_years)}
    return Line(_("Loan, {period} at {rate}%", **terms), figures)
