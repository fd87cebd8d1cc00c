"""The hourly energy balance over the whole period: production serves demand, then the battery, then the grid.

`lifetime_flows` runs the compiled `hourly_loop` on a site's profiles and prices, and returns monthly sums for billing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pvcore.basics.clock import Clock
from pvcore.basics.series import HOURS, Array, read_only
from pvcore.energy.hourly_loop import (
    BatteryParameters,
    BatteryState,
    DispatchSchedule,
    GridConnection,
    HourlyFlows,
    HourlyInputs,
    MonthlySums,
    run_years,
)
from pvcore.scenario.equipment import Battery

HOURLY_COLUMNS = (
    "production_kwh",
    "demand_kwh",
    "import_kwh",
    "export_kwh",
    "charge_kwh",
    "discharge_kwh",
    "curtailed_kwh",
    "soc_kwh",
)
YEARS_PER_SCHEDULE = 7  # panels, battery and prices drift slowly, so one year's schedule serves several


@dataclass(frozen=True, eq=False)
class SiteProfiles:
    """Generation and load behind the meter. `pv` (before inverter clipping), `wind` and `demand` are hourly kWh."""

    pv: Array
    wind: Array
    demand: Array
    pv_by_year: Array  # each year's factor on `pv`, for degradation and sunshine
    inverter_kw: float = np.inf
    export_limit_kw: float = np.inf
    sells_all: bool = False
    unevenness: float = 0.0  # for netting by the quarter-hour; see `hourly_loop.sub_hourly_mismatch`
    metered_both_ways: Array | None = None  # kWh both imported and exported in an hour; replaces that estimate
    credit: float = 0.0  # the money value of earlier exports, with which the first year's account opens
    import_limit_kw: float = np.inf

    @cached_property
    def generates(self) -> bool:
        return bool(self.pv.any() or self.wind.any())

    def surplus(self, year: int) -> Array:
        return np.minimum(self.pv * self.pv_by_year[year], self.inverter_kw) + self.wind - self.demand


@dataclass(frozen=True, eq=False)
class Rates:
    """Hourly tariff zones and gross first-year prices per kWh. `sunny_*` is the part that falls as solar grows."""

    zone: NDArray[np.int64]
    energy: Array
    network: Array
    export: Array
    sunny_energy: Array | None = None
    sunny_export: Array | None = None

    @cached_property
    def zone_count(self) -> int:
        return int(self.zone.max()) + 1


@dataclass(frozen=True, eq=False)
class Flows:
    """Sums of kWh and of money (at first-year prices), by [year, month] or by [year, month, zone]."""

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
    new_batteries: Array  # 1 in a month in which the battery is replaced
    battery_wear: float  # at the end: 0 is new, 1 is worn out
    hourly: Array  # the first year, by [hour, HOURLY_COLUMNS]
    sunny_energy_cost: Array | float = 0.0  # the parts of cost and value at the `sunny_*` prices of `Rates`
    sunny_export_value: Array | float = 0.0
    credit: float = 0.0  # as `SiteProfiles.credit`

    @cached_property
    def imported(self) -> Array:
        return sum_over_zones(self.import_by_zone)

    @cached_property
    def exported(self) -> Array:
        return sum_over_zones(self.export_by_zone)


def sum_over_zones(by_zone: Array) -> Array:
    """Sum over the last axis. On so short an axis this is several times quicker than `sum`."""
    return by_zone[..., 0] if by_zone.shape[-1] == 1 else by_zone @ np.ones(by_zone.shape[-1])


# Returns the dispatch schedule for a year, given the battery's usable kWh in that year (see dispatch.py).
Scheduler = Callable[[int, float], DispatchSchedule]
_NO_SCHEDULE = DispatchSchedule(**dict.fromkeys(DispatchSchedule._fields, np.zeros(0)))
_LONGEST_MONTH = 32 * 24  # hours, with room to spare


def lifetime_flows(
    site: SiteProfiles,
    rates: Rates,
    clock: Clock,
    battery: Battery | None = None,
    planner: Scheduler | None = None,
    with_hours: bool = True,
    years_per_plan: int = YEARS_PER_SCHEDULE,
    new_rules_in: int = 0,
) -> Flows:
    """Run the energy balance for every hour of every year, with the battery and its ageing.

    import - export - curtailed = demand - production + charge - discharge
    stored += e * charge - discharge / e - standby - small-load loss, where e = sqrt(round-trip efficiency)
    wear = age / calendar life + cycles / cycle life. Capacity falls linearly with wear, and at 1 the battery is
    replaced. The small-load loss and the ageing law are assumptions.

    Parameters
    ----------
    site, rates : kWh and prices per kWh in each hour
    planner : gives a schedule every `years_per_plan` years; without one, surplus is stored and deficits are covered
    with_hours : whether to keep the first year's hours, which takes as long as running them
    new_rules_in : the year, from 0, in which another settlement scheme begins and needs a schedule of its own

    Returns
    -------
    flows : kWh and money by month, and the first year's kWh by hour
    """
    years, store = site.pv_by_year.size, BatteryParameters.of(battery)
    inputs = HourlyInputs(
        pv=_kernel_input(site.pv),
        wind=_kernel_input(site.wind),
        demand=_kernel_input(site.demand),
        energy_price=_kernel_input(rates.energy),
        network_price=_kernel_input(rates.network),
        export_price=_kernel_input(rates.export),
        zone=_kernel_input(rates.zone, np.int64),
        sunny_energy_price=_kernel_input(rates.sunny_energy),
        sunny_export_price=_kernel_input(rates.sunny_export),
        metered_both_ways=_kernel_input(site.metered_both_ways),
    )
    sums = MonthlySums.zeros(years, rates.zone_count)
    table = np.zeros((len(HOURLY_COLUMNS), HOURS if with_hours else 0))
    column = dict(zip(HOURLY_COLUMNS, table, strict=True))
    hours = HourlyFlows(
        production=column["production_kwh"],
        imported=column["import_kwh"],
        exported=column["export_kwh"],
        charge=column["charge_kwh"],
        discharge=column["discharge_kwh"],
        curtailed=column["curtailed_kwh"],
        level=column["soc_kwh"],
    )
    scratch, state = HourlyFlows.zeros(_LONGEST_MONTH), BatteryState()
    meter = GridConnection(
        inverter_kw=float(site.inverter_kw),
        export_limit_kw=float(site.export_limit_kw),
        sells_all=site.sells_all,
        unevenness=site.unevenness,
        import_limit_kw=float(site.import_limit_kw),
    )
    pv_by_year = np.array(site.pv_by_year, dtype=float)

    years_to_run = years if store.usable > 0 or site.pv.any() else 1  # if nothing ages, all years are alike
    block = years_per_plan if planner else years_to_run
    change = min(new_rules_in, years_to_run) if planner else 0
    for first, last in pairwise([*range(0, change, block), *range(change, years_to_run, block), years_to_run]):
        schedule = planner(first, store.usable * (1 - store.fade * min(state.wear, 1))) if planner else _NO_SCHEDULE
        state = run_years(
            first, last, inputs, clock.month_starts, pv_by_year, meter, store, schedule, state, sums, hours, scratch
        )
    if years_to_run < years:
        for by_year in sums:
            by_year[years_to_run:] = by_year[0]
    column["demand_kwh"] += site.demand if with_hours else 0
    column["soc_kwh"] += battery.capacity_kwh * battery.min_soc if battery else 0
    return Flows(**sums._asdict(), battery_wear=state.wear, hourly=table.T, credit=site.credit)


def _kernel_input(hourly: NDArray[Any] | None, kind: type = float) -> NDArray[Any]:
    """Return a contiguous, read-only array (empty for None), so that numba compiles for one array type only."""
    return read_only(np.ascontiguousarray(() if hourly is None else hourly, dtype=kind).view())
