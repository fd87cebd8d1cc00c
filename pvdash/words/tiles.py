"""The four figures at the top of a page: what an offer costs, the monthly bill, its payback and its gain.

After a slider has moved, each has its change, which is the difference between the two results.
"""

from pvadvice.notes.tariffs import prices_expired
from pvcore import Judgement, Result
from pvcore.billing.tariffs import price_list
from pvdash.words import formats, verdicts, wording
from pvdash.words.i18n import _
from pvdash.words.moves import Before, change, payback_change
from pvdash.words.wording import Figure


def tiles(judgement: Judgement, before: Before | None = None) -> list[Figure]:
    result = judgement.result
    price = wording.price_figure(result)._replace(caption=_("estimated") if judgement.is_estimate else "")
    figures = [price, _monthly_bill(result), wording.payback_figure(result), wording.gain_figure(result)]
    if not before:
        likely = _("likely {range}", range=verdicts.gain_range(judgement).value)
        return [*figures[:3], figures[3]._replace(caption=likely)]
    earlier = before.result
    changes = [
        change(result.price - earlier.price, _rounded if wording.has_rough_price(result) else formats.number, False),
        change(result.per_month.during_loan - earlier.per_month.during_loan, formats.number, False),
        payback_change(result.payback_years, earlier.payback_years),
        change(result.npv - earlier.npv, _rounded),
    ]
    price, bill, payback, gain = (each._replace(change=moved) for each, moved in zip(figures, changes, strict=True))
    if changes[1].good is not None and not result.instalment:  # the caption on a loan must stay
        bill = bill._replace(caption=before.caption)
    return [price, bill, payback, gain._replace(caption=before.caption)]


def _rounded(amount: float) -> str:
    return formats.number(formats.rounded(amount))


def _monthly_bill(result: Result) -> Figure:
    """Return what the home pays in a mean month, today and with the offer. That includes a loan's instalment."""
    month, scenario = result.per_month, result.scenario
    label, explained = _("Bill a month"), _("Electricity, in a mean month at today's prices.")
    if result.baseline.fuel_bill.total.any():
        label = _("Monthly, with heating")
        explained = _("Electricity and heating fuel, in a mean month at today's prices.")
    if scenario.car.new and scenario.car.km_per_year:
        label = _("Monthly, with the car")
    captions = []
    if prices_expired(scenario):
        captions.append(_("{year} prices", year=price_list(scenario.tariff).valid_from[:4]))
        explained = f"{explained} {_('The built-in prices have expired, so check them against your bill.')}"
    if result.instalment:
        captions.insert(0, _("with the loan; {amount} after it", amount=formats.number(month.after)))
    amounts = f"{formats.number(month.today)} → {formats.money(month.during_loan, result.currency)}"
    return Figure(label, amounts, explained, " · ".join(captions))
