"""The dispatch schedule of a battery that follows prices, by dynamic programming. `hourly_loop` applies it.

The value of stored energy is concave and piecewise linear in the charge, so it can be carried backwards through the
year exactly, as a list of slices (kWh, value per kWh) from the most valuable to the least. In each hour, charging or
discharging pays as far as the level at which the slices' value crosses its price. The schedule is those levels.
"""

from functools import lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pvcore.basics.jit import kernel, kernel_without_refcounts
from pvcore.basics.series import Array, read_only
from pvcore.energy.hourly_loop import DispatchSchedule
from pvcore.scenario.equipment import Battery

_MAX_SLICES = 48  # beyond this, the two closest in value are merged
_TIE = 1e-9  # closer values count as equal
# The levels that store every surplus and cover every deficit.
_PLAIN = {"store_up_to": np.inf, "buy_up_to": 0, "use_bought_down_to": 0, "use_down_to": 0, "sell_down_to": np.inf}


class _Hardware(NamedTuple):
    usable: float  # kWh
    power: float  # kW
    one_way: float  # efficiency of charging, and of discharging
    wear_cost: float  # per kWh
    export_limit: float  # kW
    import_limit: float  # kW


class _Levels(NamedTuple):
    """Levels of charge in kWh for each hour, as in `DispatchSchedule`."""

    store_up_to: Array
    buy_up_to: Array
    use_down_to: Array
    sell_down_to: Array


def optimal_schedule(
    battery: Battery,
    usable_kwh: float,
    surplus: Array,
    buy: Array,
    sell: Array,
    wear_cost: float,
    export_limit_kw: float,
    import_limit_kw: float = np.inf,
) -> DispatchSchedule:
    """Find the levels of charge that minimise a year's cost of energy and wear.

    V[h](level) = max over the next level of (the hour's earnings + V[h + 1](next level)), with V = 0 at the year's end
    A stored kWh costs price / e and earns price * e - wear_cost, where e = sqrt(round-trip efficiency).
    This assumes perfect foresight, so it applies on only a share of the days, `battery.foresight` (a fitted value).

    Parameters
    ----------
    usable_kwh : kWh of capacity after ageing
    export_limit_kw, import_limit_kw : kW that may be exported, and that the home and the battery may draw together
    surplus : kWh, production less demand in each hour
    buy, sell : money per kWh, the marginal cost of import and value of export in each hour
    wear_cost : money per kWh taken from the battery

    Returns
    -------
    schedule : kWh, the levels to charge up to and discharge down to in each hour
    """
    hardware = _Hardware(
        usable=float(usable_kwh),
        power=float(battery.limit_kw),
        one_way=sqrt(battery.round_trip),
        wear_cost=float(wear_cost),
        export_limit=float(export_limit_kw),
        import_limit=float(import_limit_kw),
    )
    selling = for_home = _backward_pass(surplus, buy, sell, hardware, True, battery.grid_charging)
    if battery.grid_charging and not battery.grid_resale:
        # Grid energy that may not be resold is bought, and kept, only for what the home will need.
        for_home = _backward_pass(surplus, buy, sell, hardware, False, True)
    schedule = DispatchSchedule(
        store_up_to=selling.store_up_to,
        buy_up_to=for_home.buy_up_to,
        use_bought_down_to=for_home.use_down_to,
        use_down_to=selling.use_down_to,
        sell_down_to=selling.sell_down_to,
    )
    unscheduled = _unscheduled_hours(surplus.size, battery.foresight)
    for name, level in _PLAIN.items():
        getattr(schedule, name)[unscheduled] = level
    return schedule


@lru_cache(maxsize=4)
def _unscheduled_hours(hours: int, foresight: float) -> NDArray[np.intp]:
    """Return the hours under plain control: a share 1 - `foresight` of the days, spread evenly over the year."""
    day = np.arange(hours) // 24
    return read_only(np.flatnonzero(np.floor((day + 1) * (1 - foresight)) > np.floor(day * (1 - foresight))))


@kernel
def _backward_pass(
    surplus: Array, buy: Array, sell: Array, hardware: _Hardware, may_sell: bool, may_buy: bool
) -> _Levels:
    """Carry the slices (`size`, `value`) from the last hour to the first, and read off each hour's levels."""
    usable, power, one_way = hardware.usable, hardware.power, hardware.one_way
    wear_cost, export_limit = hardware.wear_cost, hardware.export_limit
    store_up_to, buy_up_to = np.zeros(surplus.size), np.zeros(surplus.size)
    use_down_to, sell_down_to = np.zeros(surplus.size), np.zeros(surplus.size)
    size, value = np.zeros(_MAX_SLICES + 8), np.zeros(_MAX_SLICES + 8)
    size[0], count = usable, 1

    def level_above(price: float, slices: int) -> float:
        """Return the kWh valued above `price`. A full battery gives inf, as it may hold more in another year."""
        level = 0.0
        for i in range(slices):
            if value[i] <= price + _TIE:
                break
            level += size[i]
        return level if level < usable - _TIE else np.inf

    for h in range(surplus.size - 1, -1, -1):
        spare, deficit = max(surplus[h], 0.0), max(-surplus[h], 0.0)
        # The kWh that could be charged (curtailed, own, grid) and discharged (home, sale) in this hour.
        curtailed = min(max(spare - export_limit, 0.0), power)
        own = min(spare, power) - curtailed
        grid = max(min(power - own - curtailed, hardware.import_limit - deficit), 0.0) if may_buy else 0.0
        home = min(deficit, power)
        sale = max(min(power - home, export_limit - spare), 0.0) if may_sell else 0.0
        own_price, grid_price, home_price, sale_price = sell[h], buy[h], buy[h], sell[h]
        if sell[h] > buy[h]:
            # One meter: the home is served before anything is sold, and surplus is stored before anything is bought.
            if home > 0 and sale > 0:
                home_price = sale_price = (home * buy[h] + sale * sell[h]) / (home + sale)
            if spare > 0:
                grid_price = sell[h]
        # Convert to prices per stored kWh: what charging it costs, and what discharging it earns.
        own_price, grid_price = own_price / one_way, grid_price / one_way
        home_price, sale_price = home_price * one_way - wear_cost, sale_price * one_way - wear_cost
        store_up_to[h] = level_above(own_price, count)
        buy_up_to[h] = level_above(grid_price, count) if grid > 0 else 0.0
        use_down_to[h] = level_above(home_price, count)
        sell_down_to[h] = level_above(sale_price, count)

        count = _insert(size, value, count, curtailed * one_way, 0.0)
        count = _insert(size, value, count, own * one_way, own_price)
        count = _insert(size, value, count, grid * one_way, grid_price)
        count = _insert(size, value, count, home / one_way, home_price)
        count = _insert(size, value, count, sale / one_way, sale_price)
        count = _trim(size, value, count, (curtailed + own + grid) * one_way, usable)
    return _Levels(store_up_to, buy_up_to, use_down_to, sell_down_to)


@kernel_without_refcounts
def _insert(size: Array, value: Array, count: int, amount: float, price: float) -> int:
    """Insert `amount` kWh valued at `price` into the sorted slices, and return their new count."""
    if amount <= 0:
        return count
    at = 0
    while at < count and value[at] > price + _TIE:
        at += 1
    if at < count and value[at] >= price - _TIE:
        size[at] += amount
        return count
    for i in range(count, at, -1):
        size[i], value[i] = size[i - 1], value[i - 1]
    size[at], value[at] = amount, price
    return count + 1


@kernel_without_refcounts
def _trim(size: Array, value: Array, count: int, skip: float, usable: float) -> int:
    """Drop the first `skip` kWh, which this hour's charging can supply, keep `usable` kWh, and return the count."""
    kept = 0
    for i in range(count):
        skipped = min(size[i], skip)
        skip -= skipped
        part = min(size[i] - skipped, usable)
        if part > 0:
            size[kept], value[kept] = part, value[i]
            usable -= part
            kept += 1
    while kept > _MAX_SLICES:
        at = 0
        for i in range(1, kept - 1):
            if value[i] - value[i + 1] < value[at] - value[at + 1]:
                at = i
        both = size[at] + size[at + 1]
        size[at], value[at] = both, (size[at] * value[at] + size[at + 1] * value[at + 1]) / both
        kept -= 1
        for i in range(at + 1, kept):
            size[i], value[i] = size[i + 1], value[i + 1]
    return kept
