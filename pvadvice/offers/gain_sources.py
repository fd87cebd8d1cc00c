"""Splits an offer's gain (its NPV) into what it saves, earns and costs."""

import numpy as np

from pvcore.basics.series import Array
from pvcore.finance.indicators import npv
from pvcore.result import Case, Result


def gain_sources(result: Result) -> dict[str, float]:
    """Return the present value of each kind of cash flow, with income above zero. They add up to the NPV.

    The kinds are those of `CashFlows.lines`, but the savings are split into "electricity" that is no longer bought,
    what "exports" earn in money, and heating "fuel". Net-metering repays exports in kWh, so those count as electricity.
    """
    before, after = result.baseline, result.invested
    savings = {
        "exports": _earned(after) - _earned(before),
        "fuel": before.fuel_bill.total - after.fuel_bill.total,
    }
    savings["electricity"] = result.cash.lines["savings"][1:] - sum(savings.values())
    lines = {name: np.append(0, flows) for name, flows in savings.items()}
    lines |= {name: flows for name, flows in result.cash.lines.items() if name != "savings"}
    return {name: npv(flows, result.scenario.finance.discount_rate) for name, flows in lines.items()}


def _earned(case: Case) -> Array:
    bill = case.bill
    return np.asarray((bill.sales + bill.deposit.used + bill.deposit.refunded).sum(axis=1))
