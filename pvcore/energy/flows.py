"""Every hour of every year: production meets demand, then the battery, then the grid."""

from collections.abc import Callable
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pvcore.clock import Clock
from pvcore.jit import kernel
from pvcore.scenario.equipment import Battery
from pvcore.series import HOURS, Array

ZONES = 3
HOURLY_COLUMNS = (
    "production_kwh", "demand_kwh", "import_kwh", "export_kwh", "charge_kwh", "discharge_kwh",
    "curtailed_kwh", "soc_kwh",
)  # fmt: skip
YEARS_PER_PLAN = 7  # panels, battery and prices drift slowly, so one year's plan serves several


@dataclass(frozen=True, eq=False)
class Site:
    """What stands behind the meter. `pv` (before the inverter's limit), `wind` and `demand` are hourly kWh."""

    pv: Array
    wind: Array
    demand: Array
    pv_by_year: Array
    inverter_kw: float = np.inf
    export_limit_kw: float = np.inf
    sells_all: bool = False

    def surplus(self, year: int) -> Array:
        return np.minimum(self.pv * self.pv_by_year[year], self.inverter_kw) + self.wind - self.demand


@dataclass(frozen=True, eq=False)
class Rates:
    """Each hour's tariff zone and gross first-year prices per kWh."""

    zone: NDArray[np.int64]
    energy: Array
    network: Array
    export: Array


@dataclass(frozen=True, eq=False)
class Flows:
    """Sums by [year, month], or by [year, month, zone]. Money is at first-year prices."""

    import_by_zone: Array
    export_by_zone: Array
    energy_cost_by_zone: Array
    network_cost_by_zone: Array
    export_value: Array
    production: Array
    demand: Array
    direct_use: Array
    charge: Array
    discharge: Array
    curtailed: Array
    new_batteries: Array
    battery_wear: float  # at the end: 0 is new, 1 is worn out
    hourly: Array  # the first year, by [hour, HOURLY_COLUMNS]

    @property
    def imported(self) -> Array:
        return np.asarray(self.import_by_zone.sum(axis=2))

    @property
    def exported(self) -> Array:
        return np.asarray(self.export_by_zone.sum(axis=2))


# Given a year and the battery's usable kWh in it, the charge levels that steer it (see energy/dispatch.py).
Planner = Callable[[int, float], Array]
_NO_PLAN = np.zeros((0, 5))


def lifetime_flows(
    site: Site, rates: Rates, clock: Clock, battery: Battery | None = None, planner: Planner | None = None
) -> Flows:
    """Without a planner the battery stores every surplus and covers every deficit."""
    years = site.pv_by_year.size
    store = (0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 1.0)
    if battery is not None and battery.usable_kwh > 0:
        store = (
            battery.usable_kwh, battery.limit_kw, sqrt(battery.round_trip), battery.standby_w / 1000,
            battery.cycle_life, battery.calendar_life_years, battery.end_of_life,
        )  # fmt: skip
    inputs = np.stack([site.pv, site.wind, site.demand, rates.energy, rates.network, rates.export])
    month_starts = np.searchsorted(clock.month, np.arange(13))
    by_zone, totals = np.zeros((years, 12, ZONES, 4)), np.zeros((years, 12, 8))
    hourly, state = np.zeros((HOURS, len(HOURLY_COLUMNS))), np.zeros(3)
    limits = (float(site.inverter_kw), float(site.export_limit_kw))
    zone, pv_by_year = np.array(rates.zone), np.array(site.pv_by_year, dtype=float)
    resale = battery is not None and battery.grid_resale

    # With nothing that ages, all years are alike.
    distinct = years if store[0] > 0 or site.pv.any() else 1
    block = YEARS_PER_PLAN if planner else distinct
    for first in range(0, distinct, block):
        plan = planner(first, store[0] * (1 - (1 - store[6]) * min(state[2], 1))) if planner else _NO_PLAN
        _run(
            first, min(first + block, distinct), inputs, zone, month_starts, pv_by_year, limits,
            site.sells_all, tuple(map(float, store)), plan, resale, state, by_zone, totals, hourly,
        )  # fmt: skip
    by_zone[distinct:], totals[distinct:] = by_zone[0], totals[0]
    hourly[:, -1] += battery.capacity_kwh * battery.min_soc if battery else 0
    sums: list[Any] = [*by_zone.transpose(3, 0, 1, 2), *totals.transpose(2, 0, 1), float(state[2]), hourly]
    return Flows(*sums)


@kernel
def _run(
    first: int, last: int, inputs: Array, zone: NDArray[np.int64], month_starts: NDArray[np.int64],
    pv_by_year: Array, limits: tuple[float, float], sells_all: bool, store: tuple[float, ...], plan: Array,
    resale: bool, state: Array, by_zone: Array, totals: Array, hourly: Array,
) -> None:  # fmt: skip
    """Fills `by_zone`, `totals` and `hourly` for the years from `first` to before `last`, and updates `state`.

    `stored` is the energy above the lowest allowed charge, and `bought` the part of it that came from the grid.
    """
    inverter_kw, export_limit = limits
    usable, power, one_way, standby, cycle_life, calendar_life, end_of_life = store
    per_stored = 1 / one_way
    stored, bought, wear = state[0], state[1], state[2]
    planned = plan.shape[0] > 0
    for year in range(first, last):
        for month in range(12):
            replaced = 0.0
            if wear >= 1:
                wear, replaced = 0.0, 1.0
            room = usable * (1 - (1 - end_of_life) * wear)
            stored = min(stored, room)
            value = made = used = used_directly = charged = discharged = lost = 0.0
            sums = by_zone[year, month]
            # Unsigned indices spare numba its test for negative ones.
            for h in range(np.uint64(month_starts[month]), np.uint64(month_starts[month + 1])):
                production = min(inputs[0, h] * pv_by_year[year], inverter_kw) + inputs[1, h]
                direct = 0.0 if sells_all else min(production, inputs[2, h])
                surplus, deficit = production - direct, inputs[2, h] - direct
                charge = discharge = 0.0
                if planned:
                    charge, discharge, bought = _follow(
                        plan[h], surplus, deficit, stored, bought, room, power, one_way, export_limit, resale
                    )
                    stored = max(stored + charge * one_way - discharge * per_stored - standby, 0.0)
                    bought = min(bought, stored)
                elif usable > 0:
                    wish = min(surplus, power) * one_way - min(deficit, power) * per_stored
                    level = min(max(stored + wish, 0.0), room)
                    charge = min(max(level - stored, 0.0) * per_stored, surplus)
                    discharge = min(max(stored - level, 0.0) * one_way, deficit)
                    stored = max(level - standby, 0.0)
                if sells_all:
                    imported, offered = deficit, surplus
                else:
                    net = deficit - discharge + charge - surplus
                    imported, offered = max(net, 0.0), max(-net, 0.0)
                exported = min(offered, export_limit)

                z = np.uint64(zone[h])
                sums[z, 0] += imported
                sums[z, 1] += exported
                sums[z, 2] += imported * inputs[3, h]
                sums[z, 3] += imported * inputs[4, h]
                value += exported * inputs[5, h]
                made += production
                used += inputs[2, h]
                used_directly += direct
                charged += charge
                discharged += discharge
                lost += offered - exported
                if year == 0:
                    hourly[h] = (
                        production, inputs[2, h], imported, exported, charge, discharge, offered - exported, stored,
                    )  # fmt: skip
            totals[year, month] = (value, made, used, used_directly, charged, discharged, lost, replaced)
            if usable > 0:
                wear += 1 / (12 * calendar_life) + discharged * per_stored / (usable * cycle_life)
    state[0], state[1], state[2] = stored, bought, wear


@kernel
def _follow(
    levels: Array, surplus: float, deficit: float, stored: float, bought: float, room: float, power: float,
    one_way: float, export_limit: float, resale: bool,
) -> tuple[float, float, float]:  # fmt: skip
    """One hour of a planned battery: its charge, its discharge, and the grid energy that it then holds."""
    from_surplus_to, from_grid_to, keep_for_home, keep_for_any, keep_from_sale = levels
    most = min(power, (room - stored) / one_way)
    free = surplus - export_limit  # would be curtailed
    own = max(min(max((from_surplus_to - stored) / one_way, free), surplus, most), 0.0)
    charge = max(min((from_grid_to - stored) / one_way, most), own)
    if charge > 0:
        return charge, 0.0, bought + max(charge - surplus, 0.0) * one_way
    sellable = stored if resale else stored - bought
    keep = max(keep_for_home, min(keep_for_any, sellable))
    to_home = max(min((stored - keep) * one_way, deficit, power), 0.0)
    left = stored - to_home / one_way
    sold = 0.0
    if to_home >= deficit:
        spare = min(left - keep_from_sale, sellable) * one_way
        sold = max(min(spare, power - to_home, export_limit - surplus), 0.0)
    return 0.0, to_home + sold, max(bought - to_home / one_way, 0.0)
