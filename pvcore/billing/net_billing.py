"""The Polish prosumer's deposit (ustawa o OZE, art. 4 and 4b)."""

from typing import NamedTuple

import numpy as np

from pvcore.jit import kernel
from pvcore.series import Array

_USABLE_MONTHS = 12


class Deposit(NamedTuple):
    """Money by month. `credited` stands in the month of the export that earned it."""

    credited: Array
    used: Array
    refunded: Array
    lapsed: Array


def settle_deposit(export_value: Array, energy_cost: Array, factor: float, refund_share: float) -> Deposit:
    """Run the ledger over consecutive months.

    A month's export value times `factor` is credited in the next month, and for twelve months pays the energy
    part of the bill, oldest credit first. What is left is refunded in the thirteenth, up to `refund_share` of
    the export value; the rest lapses. Credits still open in the last month are closed the same way.
    """
    credited = np.array(export_value, dtype=float).ravel() * factor
    cap = np.array(export_value, dtype=float).ravel() * refund_share
    columns = _ledger(credited, cap, np.array(energy_cost, dtype=float).ravel())
    return Deposit(*(column.reshape(np.shape(export_value)) for column in (credited, *columns)))


@kernel
def _ledger(credited: Array, cap: Array, energy_cost: Array) -> tuple[Array, Array, Array]:
    months = credited.size
    left = credited.copy()
    used, refunded, lapsed = np.zeros(months), np.zeros(months), np.zeros(months)
    for month in range(months):
        for earned in range(max(month - _USABLE_MONTHS, 0), month):
            paid = max(min(left[earned], energy_cost[month] - used[month]), 0.0)
            left[earned] -= paid
            used[month] += paid
    for earned in range(months):
        closed = min(earned + _USABLE_MONTHS + 1, months - 1)
        refund = min(left[earned], cap[earned])
        refunded[closed] += refund
        lapsed[closed] += left[earned] - refund
    return used, refunded, lapsed
