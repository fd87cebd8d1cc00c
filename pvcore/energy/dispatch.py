"""Planning a battery against prices, by dynamic programming.

The worth of stored energy is concave and piecewise linear in the charge, so it can be carried backwards
through the year exactly, as a list of (kWh, worth per kWh) slices from the dearest to the cheapest. In each
hour a trade is worth making down (or up) to the charge at which the slices cross its price. The plan is those
charge levels. It assumes perfect foresight of production, demand and prices.
"""

from math import sqrt

import numpy as np

from pvcore.jit import kernel
from pvcore.scenario.equipment import Battery
from pvcore.series import Array

_MOST_SLICES = 48  # beyond this, the two most alike are merged
_TIE = 1e-9


def plan_battery(
    battery: Battery,
    usable_kwh: float,
    surplus: Array,
    buy: Array,
    sell: Array,
    wear_cost: float,
    export_limit_kw: float,
) -> Array:
    """For each hour, five charge levels in kWh, as `hours.run_years` follows them.

    `surplus` is production less demand. `buy` and `sell` are what one more kWh really costs and earns, and
    `wear_cost` is the ageing caused by one kWh taken from the store.
    """

    def levels(may_sell: bool, may_buy: bool) -> Array:
        hardware = (usable_kwh, battery.limit_kw, sqrt(battery.round_trip), wear_cost, export_limit_kw)
        return _levels(surplus, buy, sell, tuple(map(float, hardware)), may_sell, may_buy)

    free = levels(True, battery.grid_charging)
    # Grid energy that may not be resold is bought, and kept, only for what the home will need.
    home = levels(False, True) if battery.grid_charging and not battery.grid_resale else free
    return np.column_stack([free[:, 0], home[:, 1], home[:, 2], free[:, 2], free[:, 3]])


@kernel
def _levels(
    surplus: Array, buy: Array, sell: Array, hardware: tuple[float, ...], may_sell: bool, may_buy: bool
) -> Array:
    """By hour: charge from surplus up to, from the grid up to, supply the home down to, and sell down to."""
    usable, power, one_way, wear_cost, export_limit = hardware
    levels = np.zeros((surplus.size, 4))
    size, worth = np.zeros(_MOST_SLICES + 8), np.zeros(_MOST_SLICES + 8)
    size[0], count = usable, 1
    for h in range(surplus.size - 1, -1, -1):
        spare, lacking = max(surplus[h], 0.0), max(-surplus[h], 0.0)
        curtailed = min(max(spare - export_limit, 0.0), power)
        own = min(spare, power) - curtailed
        grid = power - own - curtailed if may_buy else 0.0
        home = min(lacking, power)
        sale = max(min(power - home, export_limit - spare), 0.0) if may_sell else 0.0
        own_price, grid_price, home_price, sale_price = sell[h], buy[h], buy[h], sell[h]
        if sell[h] > buy[h]:
            # One meter: the home is served before anything is sold, and surplus is stored before anything is bought.
            if home > 0 and sale > 0:
                home_price = sale_price = (home * buy[h] + sale * sell[h]) / (home + sale)
            if spare > 0:
                grid_price = sell[h]
        prices = (
            own_price / one_way, grid_price / one_way,
            home_price * one_way - wear_cost, sale_price * one_way - wear_cost,
        )  # fmt: skip
        amounts = (own * one_way, grid * one_way, home / one_way, sale / one_way)
        for trade in range(4):
            level = 0.0
            for i in range(count):
                if worth[i] <= prices[trade] + _TIE:
                    break
                level += size[i]
            # A store that is worth filling is filled, even if it holds more in another year.
            levels[h, trade] = level if level < usable - _TIE else np.inf
        if grid == 0:
            levels[h, 1] = 0.0

        count = _insert(size, worth, count, curtailed * one_way, 0.0)
        for trade in range(4):
            count = _insert(size, worth, count, amounts[trade], prices[trade])
        count = _trim(size, worth, count, (curtailed + own + grid) * one_way, usable)
    return levels


@kernel
def _insert(size: Array, worth: Array, count: int, amount: float, price: float) -> int:
    if amount <= 0:
        return count
    at = 0
    while at < count and worth[at] > price + _TIE:
        at += 1
    if at < count and worth[at] >= price - _TIE:
        size[at] += amount
        return count
    for i in range(count, at, -1):
        size[i], worth[i] = size[i - 1], worth[i - 1]
    size[at], worth[at] = amount, price
    return count + 1


@kernel
def _trim(size: Array, worth: Array, count: int, skip: float, usable: float) -> int:
    """Keep `usable` kWh of slices, after the first `skip` kWh, which this hour's charging can supply."""
    kept = 0
    for i in range(count):
        skipped = min(size[i], skip)
        skip -= skipped
        part = min(size[i] - skipped, usable)
        if part > 0:
            size[kept], worth[kept] = part, worth[i]
            usable -= part
            kept += 1
    while kept > _MOST_SLICES:
        at = np.argmin(worth[: kept - 1] - worth[1:kept])
        both = size[at] + size[at + 1]
        size[at], worth[at] = both, (size[at] * worth[at] + size[at + 1] * worth[at + 1]) / both
        kept -= 1
        for i in range(at + 1, kept):
            size[i], worth[i] = size[i + 1], worth[i + 1]
    return kept
