"""Every hour of every year: production meets demand, then the battery, then the grid."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pvcore.clock import Clock
from pvcore.energy.hours import ZONES, Meter, Store, run_years
from pvcore.scenario.equipment import Battery
from pvcore.series import HOURS, Array, frozen

HOURLY_COLUMNS = (
    "production_kwh", "demand_kwh", "import_kwh", "export_kwh", "charge_kwh", "discharge_kwh",
    "curtailed_kwh", "soc_kwh",
)  # fmt: skip
_EACH_ZONE = np.ones(ZONES)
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

    @cached_property
    def imported(self) -> Array:
        return all_zones(self.import_by_zone)

    @cached_property
    def exported(self) -> Array:
        return all_zones(self.export_by_zone)


def all_zones(by_zone: Array) -> Array:
    """The sum over the last axis, several times quicker than `sum` on so short a one."""
    return by_zone @ _EACH_ZONE


# Given a year and the battery's usable kWh in it, the charge levels that steer it (see energy/dispatch.py).
Planner = Callable[[int, float], Array]
_NO_PLAN = np.zeros((0, 5))


def lifetime_flows(
    site: Site, rates: Rates, clock: Clock, battery: Battery | None = None, planner: Planner | None = None
) -> Flows:
    """Without a planner the battery stores every surplus and covers every deficit."""
    years, store = site.pv_by_year.size, Store.of(battery)
    series = (site.pv, site.wind, site.demand, rates.energy, rates.network, rates.export, rates.zone)
    inputs = tuple(frozen(np.ascontiguousarray(hourly, dtype=float).view()) for hourly in series)  # one type for numba
    month_starts = np.searchsorted(clock.month, np.arange(13))
    by_zone, totals = np.zeros((4, years, 12, ZONES)), np.zeros((8, years, 12))
    hourly, state = np.empty((len(HOURLY_COLUMNS), HOURS)), np.zeros(3)
    meter = Meter(float(site.inverter_kw), float(site.export_limit_kw), site.sells_all)
    pv_by_year = np.array(site.pv_by_year, dtype=float)

    distinct = years if store.usable > 0 or site.pv.any() else 1  # with nothing that ages, all years are alike
    block = YEARS_PER_PLAN if planner else distinct
    for first in range(0, distinct, block):
        plan = planner(first, store.usable * (1 - store.fade * min(state[2], 1))) if planner else _NO_PLAN
        last = min(first + block, distinct)
        run_years(first, last, inputs, month_starts, pv_by_year, meter, store, plan, state, by_zone, totals, hourly)
    by_zone[:, distinct:], totals[:, distinct:] = by_zone[:, :1], totals[:, :1]
    hourly[-1] += battery.capacity_kwh * battery.min_soc if battery else 0
    sums: list[Any] = [*by_zone, *totals, float(state[2]), hourly.T]
    return Flows(*sums)
