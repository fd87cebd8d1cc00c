"""The compiled loop over hours. It goes a month at a time, in short passes that the compiler can vectorise."""

from math import sqrt
from typing import NamedTuple, Self

import numpy as np

from pvcore.jit import kernel
from pvcore.scenario.equipment import Battery
from pvcore.series import Array

ZONES = 3


class Meter(NamedTuple):
    inverter_kw: float
    export_limit_kw: float
    sells_all: bool


class Store(NamedTuple):
    """A battery in kWh and kW. Its stored energy is counted from the lowest allowed charge."""

    usable: float = 0.0
    power: float = 0.0
    one_way: float = 1.0  # efficiency of charging, and of discharging
    standby: float = 0.0
    cycle_life: float = 1.0
    calendar_life: float = 1.0
    fade: float = 0.0  # the share of its capacity that it has lost when worn out
    resale: bool = False

    @classmethod
    def of(cls, battery: Battery | None) -> Self:
        if battery is None:
            return cls()
        return cls(
            battery.usable_kwh, battery.limit_kw, sqrt(battery.round_trip), battery.standby_w / 1000,
            battery.cycle_life, battery.calendar_life_years, 1 - battery.end_of_life, battery.grid_resale,
        )  # fmt: skip


@kernel
def run_years(
    first: int, last: int, inputs: tuple[Array, ...], month_starts: np.ndarray, pv_by_year: Array, meter: Meter,
    store: Store, plan: Array, state: Array, by_zone: Array, totals: Array, hourly: Array,
) -> None:  # fmt: skip
    """Fills `by_zone`, `totals` and `hourly` (see `flows.Flows`) for the years from `first` to before `last`.

    `state` carries the stored energy, the part of it that was bought from the grid, and the battery's wear.
    """
    scratch = np.zeros((hourly.shape[0], 32 * 24))
    for year in range(first, last):
        for month in range(12):
            a, b = month_starts[month], month_starts[month + 1]
            n, demand = b - a, inputs[2][a:b]
            production, imported, exported = scratch[0, :n], scratch[2, :n], scratch[3, :n]
            charge, discharge, curtailed, level = scratch[4, :n], scratch[5, :n], scratch[6, :n], scratch[7, :n]
            sums = totals[:, year, month]
            sums[1], sums[2], sums[3] = _produce(
                inputs[0][a:b], pv_by_year[year], inputs[1][a:b], demand, meter, production
            )
            if store.usable > 0:
                if state[2] >= 1:
                    state[2], sums[7] = 0, 1
                room = store.usable * (1 - store.fade * state[2])
                state[0] = min(state[0], room)
                if plan.size:
                    _follow_plan(plan[a:b], production, demand, store, room, meter, state, charge, discharge, level)
                else:
                    _self_consume(production, demand, store, room, state[0], charge, discharge, level)
                state[0], sums[4], sums[5] = level[-1], _total(charge), _total(discharge)
                state[2] += 1 / (12 * store.calendar_life) + sums[5] / store.one_way / (store.usable * store.cycle_life)
            _exchange(production, demand, charge, discharge, meter, imported, exported, curtailed)
            sums[0], sums[6] = _total_product(exported, inputs[5][a:b]), _total(curtailed)
            for zone in range(ZONES):
                in_zone = _zone_sums(zone, inputs[6][a:b], imported, exported, inputs[3][a:b], inputs[4][a:b])
                for kind in range(4):
                    by_zone[kind, year, month, zone] = in_zone[kind]
            if year == 0:
                for column in range(hourly.shape[0]):
                    for h in range(n):
                        hourly[column, a + h] = demand[h] if column == 1 else scratch[column, h]


@kernel
def _total(values: Array) -> float:
    total = 0.0
    for h in range(values.size):
        total += values[h]
    return total


@kernel
def _total_product(values: Array, prices: Array) -> float:
    total = 0.0
    for h in range(values.size):
        total += values[h] * prices[h]
    return total


@kernel
def _produce(
    pv: Array, scale: float, wind: Array, demand: Array, meter: Meter, production: Array
) -> tuple[float, float, float]:
    """Returns the totals of production, demand and direct use."""
    made = used = direct = 0.0
    for h in range(pv.size):
        output = min(pv[h] * scale, meter.inverter_kw) + wind[h]
        made += output
        used += demand[h]
        direct += min(output, demand[h])
        production[h] = output
    return made, used, 0.0 if meter.sells_all else direct


@kernel
def _self_consume(
    production: Array,
    demand: Array,
    store: Store,
    room: float,
    stored: float,
    charge: Array,
    discharge: Array,
    level: Array,
) -> None:
    """Store every surplus and cover every deficit."""
    per_stored, fullest = 1 / store.one_way, max(room - store.standby, 0.0)
    for h in range(level.size):
        charge[h] = min(max(production[h] - demand[h], 0.0), store.power)
    for h in range(level.size):
        discharge[h] = min(max(demand[h] - production[h], 0.0), store.power)
    for h in range(level.size):
        level[h] = charge[h] * store.one_way - discharge[h] * per_stored - store.standby
    for h in range(level.size):  # the one pass in which each hour waits for the last
        charge[h] = min(charge[h], (room - stored) * per_stored)
        discharge[h] = min(discharge[h], stored * store.one_way)
        stored = min(max(stored + level[h], 0.0), fullest)
        level[h] = stored


@kernel
def _follow_plan(
    plan: Array, production: Array, demand: Array, store: Store, room: float, meter: Meter, state: Array,
    charge: Array, discharge: Array, level: Array,
) -> None:  # fmt: skip
    """Charge up to, and discharge down to, each hour's levels from `dispatch.plan_battery`."""
    stored, bought, one_way, per_stored = state[0], state[1], store.one_way, 1 / store.one_way
    for h in range(level.size):
        surplus, deficit = max(production[h] - demand[h], 0.0), max(demand[h] - production[h], 0.0)
        most = min(store.power, (room - stored) * per_stored)
        free = surplus - meter.export_limit_kw  # would be curtailed
        own = max(min(max((plan[h, 0] - stored) * per_stored, free), surplus, most), 0.0)
        charge[h], discharge[h] = max(min((plan[h, 1] - stored) * per_stored, most), own), 0.0
        if charge[h] > 0:
            bought += max(charge[h] - surplus, 0.0) * one_way
        else:
            sellable = stored if store.resale else stored - bought
            keep = max(plan[h, 2], min(plan[h, 3], sellable))
            to_home = max(min((stored - keep) * one_way, deficit, store.power), 0.0)
            spare = min(stored - to_home * per_stored - plan[h, 4], sellable) * one_way if to_home >= deficit else 0.0
            discharge[h] = to_home + max(min(spare, store.power - to_home, -free), 0.0)
            bought = max(bought - to_home * per_stored, 0.0)
        stored = max(stored + charge[h] * one_way - discharge[h] * per_stored - store.standby, 0.0)
        level[h], bought = stored, min(bought, stored)
    state[1] = bought


@kernel
def _exchange(
    production: Array, demand: Array, charge: Array, discharge: Array, meter: Meter, imported: Array, exported: Array,
    curtailed: Array,
) -> None:  # fmt: skip
    """What is left goes through the meter, netted within the hour unless everything is sold."""
    for h in range(demand.size):
        net = demand[h] - production[h] + charge[h] - discharge[h]
        imported[h] = demand[h] if meter.sells_all else max(net, 0.0)
        curtailed[h] = production[h] if meter.sells_all else max(-net, 0.0)
    for h in range(demand.size):
        exported[h] = min(curtailed[h], meter.export_limit_kw)
        curtailed[h] -= exported[h]


@kernel
def _zone_sums(
    zone: int, zones: Array, imported: Array, exported: Array, energy_price: Array, network_price: Array
) -> tuple[float, float, float, float]:
    bought = sold = energy = network = 0.0
    for h in range(zones.size):
        inside = 1.0 if zones[h] == zone else 0.0
        bought += inside * imported[h]
        sold += inside * exported[h]
        energy += inside * imported[h] * energy_price[h]
        network += inside * imported[h] * network_price[h]
    return bought, sold, energy, network
