"""Notes for the user on the cash flows: a fragile payback, tax relief, a loan, a grant, lost credit.

The deposit is the account to which Polish net-billing credits exports. What is not used or refunded in time lapses.
"""

from collections.abc import Iterator
from math import ceil

from pvadvice.notes.table import Note
from pvcore.basics.messages import Message, Money
from pvcore.finance.indicators import break_even_times, later_dip, npv, payback_years
from pvcore.result import Result
from pvcore.scenario import Scenario


def on_capacity_fee(result: Result) -> Iterator[Note]:
    """Warn where the NPV is positive only with a lower capacity-fee band, which grid operators may not grant."""
    if result.firm_npv <= 0 < result.npv:
        yield Note(
            "only-by-fee-step",
            Message("It pays only through a lower band of the capacity fee, which is unconfirmed for prosumers."),
        )


def on_later_dip(result: Result) -> Iterator[Note]:
    """Warn where the balance (cash less any debt) falls below zero again after the payback, and then recovers."""
    if result.payback_years and (dip := later_dip(result.own_flows())):
        yield Note(
            "later-dip",
            Message(
                "The money is back after {years:.1f} years, but costs in year {year} put you behind again until year "
                "{until}.",
                years=result.payback_years,
                year=dip[0],
                until=ceil(dip[1]),
            ),
        )


def on_currency(scenario: Scenario) -> Iterator[Note]:
    usual = scenario.country.currency
    if scenario.finance.currency != usual:
        yield Note(
            "currency",
            Message(
                "Nothing is converted: costs, grants and tax relief that you have not changed are amounts meant for "
                "{currency}.",
                currency=usual,
            ),
        )


def on_fragile_payback(result: Result) -> Iterator[Note]:
    """Warn where later costs undo the payback, or where it rests on residual value."""
    scenario, cash = result.scenario, result.cash
    flows_net_of_debt = result.own_flows()
    times, payback = break_even_times(flows_net_of_debt), result.payback_years
    if times and payback is None:
        yield Note(
            "behind-again",
            Message(
                "The money is first back after {years:.1f} years, but later costs put you behind again.",
                years=times[0],
            ),
        )
    in_cash = cash.total - cash.lines["residual_value"]
    needs_residual_value = result.npv > 0 > npv(in_cash, scenario.finance.discount_rate)
    if needs_residual_value or (payback is not None and payback_years(in_cash) is None):
        yield Note(
            "value-left", Message("It pays back only by counting the value left in the equipment, which is not cash.")
        )


def on_financing(result: Result) -> Iterator[Note]:
    """Say that tax relief is counted, and how a loan enters the payback time."""
    cash = result.cash
    if relief := cash.lines["tax_relief"].sum():
        yield Note(
            "tax-relief",
            Message(
                "Tax relief of {amount:,.0f} is counted. You need enough taxable income to get it.",
                amount=Money(float(relief), result.currency),
            ),
        )
    if cash.lines["loan"].any():
        yield Note(
            "debt-counts",
            Message("With a loan, payback counts what is still owed. The return refers to your own money."),
        )


def on_lapsing_deposit(result: Result) -> Iterator[Note]:
    deposit = result.invested.bill.deposit
    if deposit.lapsed.sum() > 0.1 * deposit.credited.sum() > 0:
        yield Note(
            "deposit-lapses",
            Message(
                "{share:.0%} of your credit for exports lapses unused, as it can pay only the energy part of the bill.",
                share=deposit.lapsed.sum() / deposit.credited.sum(),
            ),
        )
