"""The numba kernels of the hourly energy balance: production, battery, grid exchange and monthly sums.

`flows.lifetime_flows` calls `run_years` and gives the equations. Each month is run in short passes over its hours,
which the compiler can vectorise. `store` is the battery, and `plan` its dispatch schedule.
"""

from math import inf, sqrt
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pvcore.basics.jit import kernel_without_refcounts
from pvcore.basics.series import Array
from pvcore.scenario.equipment import Battery

_FULL_LOAD_KW = 1.0  # the load from which the round-trip efficiency holds


class HourlyInputs(NamedTuple):
    """For each hour of the year: kWh, prices per kWh and the tariff zone. The fields after `zone` may be empty."""

    pv: Array
    wind: Array
    demand: Array
    energy_price: Array
    network_price: Array
    export_price: Array
    zone: NDArray[np.int64]
    sunny_energy_price: Array  # the part of the price that falls over the years, as more solar is built
    sunny_export_price: Array  # likewise
    metered_both_ways: Array  # kWh that the meter both imported and exported within the hour


class HourlyFlows(NamedTuple):
    """kWh in each hour. `level` is what is stored at the hour's end."""

    production: Array
    imported: Array
    exported: Array
    charge: Array
    discharge: Array
    curtailed: Array
    level: Array

    @classmethod
    def zeros(cls, count: int) -> Self:
        return cls(**{name: np.zeros(count) for name in cls._fields})


class MonthlySums(NamedTuple):
    """The sums of `flows.Flows`, by [year, month] or by [year, month, zone], for `run_years` to fill."""

    import_by_zone: Array
    export_by_zone: Array
    energy_cost_by_zone: Array
    network_cost_by_zone: Array
    export_value: Array
    sunny_energy_cost: Array
    sunny_export_value: Array
    production: Array
    demand: Array
    direct_use: Array
    charge: Array
    discharge: Array
    curtailed: Array
    new_batteries: Array

    @classmethod
    def zeros(cls, years: int, zones: int) -> Self:
        return cls(**{n: np.zeros((years, 12, zones) if n.endswith("by_zone") else (years, 12)) for n in cls._fields})


class DispatchSchedule(NamedTuple):
    """Each hour's levels in kWh, to charge up to and discharge down to. Empty arrays mean no schedule."""

    store_up_to: Array  # from surplus
    buy_up_to: Array  # from the grid
    use_bought_down_to: Array  # to the home, of grid energy that may not be resold
    use_down_to: Array  # to the home
    sell_down_to: Array


class BatteryState(NamedTuple):
    """What a battery carries from month to month."""

    stored: float = 0.0
    bought: float = 0.0  # the part of `stored` that came from the grid
    wear: float = 0.0  # 0 is new, 1 is worn out


class GridConnection(NamedTuple):
    """The inverter's and the grid's limits, and how the meter nets import and export."""

    inverter_kw: float
    export_limit_kw: float
    sells_all: bool  # all production is exported, and all demand is imported
    unevenness: float = 0.0  # see `sub_hourly_mismatch`
    import_limit_kw: float = inf  # a battery charges from the grid only as far as this leaves room


class BatteryParameters(NamedTuple):
    """A battery in kWh and kW. Its stored energy is counted from the lowest allowed charge."""

    usable: float = 0.0
    power: float = 0.0
    one_way: float = 1.0  # efficiency of charging, and of discharging
    standby: float = 0.0  # kW
    cycle_life: float = 1.0  # full cycles
    calendar_life: float = 1.0  # years
    fade: float = 0.0  # the share of its capacity that it has lost when worn out
    resale: bool = False  # whether energy from the grid may be exported again
    small_load_loss: float = 0.0  # kW, near zero load

    @classmethod
    def of(cls, battery: Battery | None) -> Self:
        if battery is None:
            return cls()
        return cls(
            battery.usable_kwh,
            battery.limit_kw,
            sqrt(battery.round_trip),
            battery.standby_w / 1000,
            battery.cycle_life,
            battery.calendar_life_years,
            1 - battery.end_of_life,
            battery.grid_resale,
            battery.small_load_w / 1000,
        )


@kernel_without_refcounts
def run_years(
    first: int,
    last: int,
    inputs: HourlyInputs,
    month_starts: np.ndarray,
    pv_by_year: Array,
    meter: GridConnection,
    store: BatteryParameters,
    plan: DispatchSchedule,
    start: BatteryState,
    sums: MonthlySums,
    first_year: HourlyFlows,
    scratch: HourlyFlows,
) -> BatteryState:
    """Simulate the years from `first` to before `last`, and return the battery's state at the end.

    Fills `sums`, and the hours of `first_year` unless that is empty. `scratch` is working space for one month.
    """
    stored, bought, wear = start
    for year in range(first, last):
        for month in range(12):
            begin, end = month_starts[month], month_starts[month + 1]
            if year == 0 and first_year.level.size:
                hours, lo, hi = first_year, begin, end
            else:
                hours, lo, hi = scratch, 0, end - begin
            now = HourlyFlows(
                production=hours.production[lo:hi],
                imported=hours.imported[lo:hi],
                exported=hours.exported[lo:hi],
                charge=hours.charge[lo:hi],
                discharge=hours.discharge[lo:hi],
                curtailed=hours.curtailed[lo:hi],
                level=hours.level[lo:hi],
            )
            at, demand = (year, month), inputs.demand[begin:end]
            sums.production[at], sums.demand[at], sums.direct_use[at] = _produce(
                inputs.pv[begin:end], pv_by_year[year], inputs.wind[begin:end], demand, meter, now.production
            )
            if store.usable > 0:
                if wear >= 1:
                    wear, sums.new_batteries[at] = 0.0, 1
                room = store.usable * (1 - store.fade * wear)  # usable capacity after ageing
                if plan.store_up_to.size:
                    bought = _follow_schedule(plan, begin, now, demand, store, room, meter, min(stored, room), bought)
                else:
                    _self_consume(now, demand, store, room, min(stored, room))
                stored = now.level[-1]
                sums.charge[at], sums.discharge[at] = _total(now.charge), _total(now.discharge)
                cycles = sums.discharge[at] / store.one_way / store.usable
                wear += 1 / (12 * store.calendar_life) + cycles / store.cycle_life
            _grid_exchange(now, demand, meter)
            if not meter.sells_all and (meter.unevenness or inputs.metered_both_ways.size):
                sums.direct_use[at] -= _net_quarter_hours(
                    now, demand, inputs.metered_both_ways[begin:end], meter, store
                )
                sums.charge[at], sums.discharge[at] = _total(now.charge), _total(now.discharge)
            sums.sunny_energy_cost[at] = _dot(now.imported, inputs.sunny_energy_price[begin:end])
            sums.sunny_export_value[at] = _dot(now.exported, inputs.sunny_export_price[begin:end])
            sums.export_value[at] = _dot(now.exported, inputs.export_price[begin:end])
            sums.curtailed[at] = _total(now.curtailed)
            for zone in range(sums.import_by_zone.shape[-1]):
                cell = (year, month, zone)
                imported, exported, energy, network = _zone_sums(
                    zone, inputs.zone[begin:end], now, inputs.energy_price[begin:end], inputs.network_price[begin:end]
                )
                sums.import_by_zone[cell], sums.export_by_zone[cell] = imported, exported
                sums.energy_cost_by_zone[cell], sums.network_cost_by_zone[cell] = energy, network
    return BatteryState(stored, bought, wear)


@kernel_without_refcounts
def _total(values: Array) -> float:
    total = 0.0
    for h in range(values.size):
        total += values[h]
    return total


@kernel_without_refcounts
def _dot(values: Array, prices: Array) -> float:
    total = 0.0
    for h in range(prices.size):
        total += values[h] * prices[h]
    return total


@kernel_without_refcounts
def _produce(
    pv: Array, scale: float, wind: Array, demand: Array, meter: GridConnection, production: Array
) -> tuple[float, float, float]:
    """Fill `production`, after inverter clipping, and return the totals of production, demand and direct use."""
    made = used = direct = 0.0
    for h in range(pv.size):
        output = min(pv[h] * scale, meter.inverter_kw) + wind[h]
        made += output
        used += demand[h]
        direct += min(output, demand[h])
        production[h] = output
    return made, used, 0.0 if meter.sells_all else direct


@kernel_without_refcounts
def _small_load_loss(delivered: float, store: BatteryParameters) -> float:
    """Return the converter's extra loss in kWh at small loads. It is never more than the kWh delivered."""
    return min(store.small_load_loss * max(1 - delivered / _FULL_LOAD_KW, 0.0), delivered)


@kernel_without_refcounts
def _clamp(stored: float, fullest: float) -> float:
    return min(max(stored, 0.0), fullest)


@kernel_without_refcounts
def _clamped_cumsum(change: Array, stored: float, fullest: float, before: Array, low: Array, high: Array) -> None:
    """Fill `before` with the level at each hour's start: a running sum of `change`, clamped to 0..`fullest`.

    The state-of-charge recurrence is serial, so it cannot be vectorised. Four hours are therefore merged into one step,
    clamped to the levels that they reach from an empty battery (`low`) and a full one (`high`); both are scratch
    arrays. Only these steps run serially, and the hours within them are filled in afterwards.
    """
    steps = change.size // 4
    for step in range(steps):
        h = 4 * step
        second, third, fourth = change[h + 1], change[h + 2], change[h + 3]
        low[step] = _clamp(_clamp(_clamp(second, fullest) + third, fullest) + fourth, fullest)
        high[step] = _clamp(_clamp(_clamp(fullest + second, fullest) + third, fullest) + fourth, fullest)
        before[step] = (change[h] + second) + (third + fourth)
    for step in range(steps):
        low[step], stored = stored, min(max(stored + before[step], low[step]), high[step])
    for step in range(steps):
        h = 4 * step
        before[h] = level = low[step]
        before[h + 1] = level = _clamp(level + change[h], fullest)
        before[h + 2] = level = _clamp(level + change[h + 1], fullest)
        before[h + 3] = _clamp(level + change[h + 2], fullest)
    for h in range(4 * steps, change.size):
        before[h], stored = stored, _clamp(stored + change[h], fullest)


@kernel_without_refcounts
def _self_consume(now: HourlyFlows, demand: Array, store: BatteryParameters, room: float, stored: float) -> None:
    """Store every surplus and cover every deficit. The battery supplies its own standby until it is empty."""
    production, charge, discharge, level = now.production, now.charge, now.discharge, now.level
    per_stored, fullest = 1 / store.one_way, max(room - store.standby, 0.0)
    change, before = now.imported, now.exported  # scratch space until `_grid_exchange` fills them
    for h in range(level.size):
        surplus = production[h] - demand[h]
        offered, wanted = min(max(surplus, 0.0), store.power), min(max(-surplus, 0.0), store.power)
        change[h] = offered * store.one_way - wanted * per_stored - _small_load_loss(wanted, store) - store.standby
    _clamped_cumsum(change, stored, fullest, before, charge, discharge)
    for h in range(level.size):
        level[h] = _clamp(before[h] + change[h], fullest)
    for h in range(level.size):
        surplus = production[h] - demand[h]
        offered, wanted = min(max(surplus, 0.0), store.power), min(max(-surplus, 0.0), store.power)
        taken = min(offered, (room - before[h]) * per_stored)
        spare = max(before[h] - _small_load_loss(wanted, store) - store.standby, 0.0)
        unmet_standby = max(store.standby - before[h] - taken * store.one_way, 0.0)
        charge[h], discharge[h] = min(taken + unmet_standby, store.power), min(wanted, spare * store.one_way)


@kernel_without_refcounts
def _follow_schedule(
    plan: DispatchSchedule,
    first_hour: int,
    now: HourlyFlows,
    demand: Array,
    store: BatteryParameters,
    room: float,
    meter: GridConnection,
    stored: float,
    bought: float,
) -> float:
    """Charge up to, and discharge down to, each hour's levels. Return the stored kWh that came from the grid."""
    production, charge, discharge, level = now.production, now.charge, now.discharge, now.level
    one_way, per_stored = store.one_way, 1 / store.one_way
    for h in range(level.size):
        hour = first_hour + h
        surplus, deficit = max(production[h] - demand[h], 0.0), max(demand[h] - production[h], 0.0)
        most = min(store.power, (room - stored) * per_stored)
        over_limit = surplus - meter.export_limit_kw  # would be curtailed, so storing it costs nothing
        from_surplus = max(min(max((plan.store_up_to[hour] - stored) * per_stored, over_limit), surplus, most), 0.0)
        headroom = meter.import_limit_kw - demand[h] + surplus
        with_grid = min((plan.buy_up_to[hour] - stored) * per_stored, most, headroom)
        charge[h], discharge[h] = max(with_grid, from_surplus), 0.0
        if charge[h] > 0:
            bought += max(charge[h] - surplus, 0.0) * one_way
            left = stored + charge[h] * one_way - store.standby
        else:
            sellable = stored if store.resale else stored - bought
            keep = max(plan.use_bought_down_to[hour], min(plan.use_down_to[hour], sellable))
            to_home = max(min((stored - keep) * one_way, deficit, store.power), 0.0)
            delivered = to_home
            if to_home >= deficit and stored > plan.sell_down_to[hour]:
                spare = min(stored - to_home * per_stored - plan.sell_down_to[hour], sellable) * one_way
                delivered += max(min(spare, store.power - to_home, -over_limit), 0.0)
            discharge[h], bought = delivered, max(bought - to_home * per_stored, 0.0)
            left = max(stored - delivered * per_stored - _small_load_loss(delivered, store), 0.0) - store.standby
        if left < 0:  # an empty battery's standby is bought
            charge[h], stored = min(charge[h] - left, store.power), 0.0
        else:
            stored = left
        level[h], bought = stored, min(bought, stored)
    return bought


@kernel_without_refcounts
def _grid_exchange(now: HourlyFlows, demand: Array, meter: GridConnection) -> None:
    """Fill import, export and curtailment. They are netted within the hour, unless all production is sold."""
    production, imported, exported, curtailed = now.production, now.imported, now.exported, now.curtailed
    for h in range(demand.size):
        net = demand[h] - production[h] + now.charge[h] - now.discharge[h]
        imported[h] = demand[h] if meter.sells_all else max(net, 0.0)
        curtailed[h] = production[h] if meter.sells_all else max(-net, 0.0)
    for h in range(demand.size):
        exported[h] = min(curtailed[h], meter.export_limit_kw)
        curtailed[h] -= exported[h]


@kernel_without_refcounts
def sub_hourly_mismatch(production: float, demand: float, unevenness: float) -> float:
    """Return the kWh that count as direct use over an hour, but not when each quarter-hour is netted separately.

    It peaks, at the share `unevenness`, where production equals demand: the load then crosses production most often.
    """
    lesser = min(production, demand)
    return unevenness * lesser * lesser / max(production, demand, 1e-12)


@kernel_without_refcounts
def direct_use(production: Array, demand: Array, unevenness: float) -> float:
    total = 0.0
    for h in range(demand.size):
        total += min(production[h], demand[h]) - sub_hourly_mismatch(production[h], demand[h], unevenness)
    return total


@kernel_without_refcounts
def _net_quarter_hours(
    now: HourlyFlows, demand: Array, metered: Array, meter: GridConnection, store: BatteryParameters
) -> float:
    """Route the sub-hourly mismatch through the battery, or else out and back through the meter. Return its sum."""
    production, charge, discharge = now.production, now.charge, now.discharge
    imported, exported, curtailed = now.imported, now.exported, now.curtailed
    power, round_trip, total = store.power if store.usable > 0 else 0.0, store.one_way**2, 0.0
    for h in range(demand.size):
        mismatch = sub_hourly_mismatch(production[h], demand[h], meter.unevenness)
        if metered.size:
            mismatch = min(metered[h], production[h], demand[h])
        buffered = min(mismatch, max(power - max(charge[h], discharge[h]), 0.0))
        sent = min(mismatch - buffered, meter.export_limit_kw - exported[h])
        charge[h] += buffered
        discharge[h] += buffered * round_trip
        imported[h] += mismatch - buffered * round_trip
        exported[h] += sent
        curtailed[h] += mismatch - buffered - sent
        total += mismatch
    return total


@kernel_without_refcounts
def _zone_sums(
    zone: int, zones: NDArray[np.int64], now: HourlyFlows, energy_price: Array, network_price: Array
) -> tuple[float, float, float, float]:
    """Return one tariff zone's kWh imported, kWh exported, energy cost and network cost."""
    imported, exported = now.imported, now.exported
    bought = sold = energy = network = 0.0
    for h in range(zones.size):
        inside = 1.0 if zones[h] == zone else 0.0
        bought += inside * imported[h]
        sold += inside * exported[h]
        energy += inside * imported[h] * energy_price[h]
        network += inside * imported[h] * network_price[h]
    return bought, sold, energy, network
