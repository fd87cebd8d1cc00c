"""Net-metering (opusty): exported energy is banked and later taken back."""

from typing import NamedTuple

import numpy as np

from pvcore.jit import kernel
from pvcore.scenario import Scenario
from pvcore.series import Array

_USABLE_MONTHS = 12
_SMALL_KW, _SMALL_RATIO, _LARGE_RATIO = 10, 0.8, 0.7


class Bank(NamedTuple):
    """kWh by month; `recovered` also by the zone of the import that it offsets."""

    recovered: Array
    lapsed: Array


def return_ratio(scenario: Scenario) -> float:
    if scenario.billing.net_metering_ratio is not None:
        return scenario.billing.net_metering_ratio
    return _SMALL_RATIO if round(scenario.pv.total_kwp + scenario.wind.kw, 6) <= _SMALL_KW else _LARGE_RATIO


def settle_bank(imported: Array, exported: Array, ratio: float, network_price: Array) -> Bank:
    """Run the bank over arrays by [month, zone].

    A kWh exported earns `ratio` kWh, usable in that month and the next twelve, oldest first. It serves its own
    zone first, then the others from the dearest `network_price` down. What is open in the last month lapses.
    """
    dearest_first = np.argsort(-network_price, axis=1, kind="stable")
    return Bank(*_ledger(np.array(imported, dtype=float), np.array(exported, dtype=float) * ratio, dearest_first))


@kernel
def _ledger(imported: Array, left: Array, dearest_first: np.ndarray) -> tuple[Array, Array]:
    months, zones = imported.shape
    recovered, lapsed = np.zeros((months, zones)), np.zeros(months)
    for month in range(months):
        for own_zone in (True, False):
            for zone in dearest_first[month]:
                for earned in range(max(month - _USABLE_MONTHS, 0), month + 1):
                    for source in range(zones):
                        if (source == zone) == own_zone:
                            taken = min(left[earned, source], imported[month, zone] - recovered[month, zone])
                            left[earned, source] -= taken
                            recovered[month, zone] += taken
    for earned in range(months):
        lapsed[min(earned + _USABLE_MONTHS, months - 1)] += left[earned].sum()
    return recovered, lapsed
