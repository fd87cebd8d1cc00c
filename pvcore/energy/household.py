"""Assemble a scenario's hourly production and demand (appliances, heating and car), for `flows.lifetime_flows`.

There are two sites: `baseline` is the home as it is, and `invested` is the home with the offer (what it would buy).
Habits are the user's load shifting. `luck` holds one Monte Carlo draw's deviations from the base case.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from pvcore.basics.clock import Clock
from pvcore.basics.deviations import BASE_CASE, Deviations
from pvcore.basics.markets import Scheme
from pvcore.basics.series import ZEROS, Array, ratio, unpack
from pvcore.energy.car import car_demand
from pvcore.energy.demand import (
    LoadShift,
    household_load_profile,
    shift_by_kwh,
    shift_to_share,
    shift_with_same_effort,
    with_daytime_weight,
)
from pvcore.energy.flows import SiteProfiles
from pvcore.energy.heating import HeatFlows, heat_flows
from pvcore.energy.irradiance import Weather
from pvcore.energy.pv import unclipped_output
from pvcore.energy.weather import weather_of
from pvcore.energy.wind import wind_output
from pvcore.scenario import Scenario
from pvcore.scenario.connection import feed_in_limit_kw
from pvcore.scenario.fuel import heating_with_fuel_amount
from pvcore.scenario.offer import after_switch, grid_meter_only, has_panels

_UNEVENNESS = 0.04  # see `hourly_loop.sub_hourly_mismatch`; fitted to one Portuguese home's year of quarter-hours


@dataclass(frozen=True, eq=False)
class Household:
    """The hourly profiles of both sites, and the weather, heat and load shift from which they were built."""

    weather: Weather
    heat: HeatFlows
    shift: LoadShift
    invested: SiteProfiles
    baseline: SiteProfiles
    old_shift: LoadShift | None = None  # the baseline's shift, if the home already has panels
    appliances: Array = field(default_factory=lambda: ZEROS)  # demand apart from heat and car

    @property
    def habits(self) -> LoadShift:
        """The shift that `demand.self_consumption` or `demand.shifted_kwh` describes."""
        return self.old_shift or self.shift

    @property
    def habits_production_kwh(self) -> float:
        """The first-year production that the habits refer to: that of the existing panels, if there are any."""
        site = self.baseline if self.old_shift else self.invested
        return float(np.minimum(site.pv, site.inverter_kw).sum() + site.wind.sum())


def uses_measured_production(scenario: Scenario) -> bool:
    return bool(scenario.measured.production_kwh and scenario.measured.use_production)


def household_of(
    scenario: Scenario, luck: Deviations = BASE_CASE, car_prices: tuple[Array, Array] = (ZEROS, ZEROS)
) -> Household:
    """Build the household. `car_prices` are hourly prices per kWh for "cheapest" charging: baseline, then offer."""
    base = _base_case(scenario, *car_prices)
    if luck is BASE_CASE:
        return base
    return with_deviations(with_heat_and_wind_deviations(scenario, base, luck), luck, scenario.clock)


def _base_case(scenario: Scenario, old_car_price: Array, car_price: Array) -> Household:
    weather, owned = weather_of(scenario), has_panels(scenario)
    pv, inverter_kw, appliances = pv_and_base_demand(scenario, weather)
    old_pv, old_inverter_kw = (pv, inverter_kw) if owned else (ZEROS, 0.0)
    pv, inverter_kw = _with_added_panels(scenario, weather, pv, inverter_kw)
    wind = wind_output(scenario.wind, weather) if scenario.wind.kw else ZEROS
    heat = heat_of(scenario)
    if scenario.measured.has_use:  # readings include the present heating, though not in the model's exact hours
        appliances = appliances - heat.electricity_without
    pv_by_year = np.asarray((1 - scenario.pv.degradation) ** np.arange(scenario.finance.years), dtype=float)
    both_ways = _metered_both_ways(scenario)
    unevenness = _UNEVENNESS if scenario.billing.quarter_hour_netting and both_ways is None else 0.0

    def site(scheme: Scheme, pv: Array, inverter_kw: float, wind: Array, demand: Array) -> SiteProfiles:
        return SiteProfiles(
            pv,
            wind,
            demand,
            pv_by_year,
            inverter_kw,
            export_limit_kw=_export_limit_kw(scenario, inverter_kw + scenario.wind.kw) if scheme.exports else 0.0,
            sells_all=scheme.sells_all,
            unevenness=unevenness,
            metered_both_ways=both_ways,
            import_limit_kw=scenario.tariff.contracted_kva,
        )

    switched = after_switch(scenario)
    old_solar, production = np.minimum(old_pv, old_inverter_kw), np.minimum(pv, inverter_kw) + wind
    old_demand = _demand_with_car(scenario, appliances + heat.electricity_without, old_solar, old_car_price)
    demand = _demand_with_car(switched, appliances + heat.electricity, production, car_price)
    if owned:  # habits around existing panels belong to the baseline too, so the offer gets no credit for them
        old_shift = _shift_by_habits(scenario, old_demand, old_solar, unevenness)
        old_demand = old_shift.demand
        shift = shift_with_same_effort(old_shift, demand, production, scenario.clock, unevenness)
    else:
        old_shift, shift = None, _shift_by_habits(switched, demand, production, unevenness)
    invested = site(switched.scheme, pv, inverter_kw, wind, shift.demand)
    baseline = site(scenario.scheme, old_pv, old_inverter_kw, ZEROS, old_demand)
    return Household(weather, heat, shift, invested, baseline, old_shift, _never_negative(appliances))


def _export_limit_kw(scenario: Scenario, generators_kw: float) -> float:
    """Return the kW that may be exported. A battery sells within the connection.

    Generators that are too large for the connection are not curtailed. A note says that it must be raised.
    """
    by_connection = max(feed_in_limit_kw(scenario), generators_kw)
    return by_connection if scenario.pv.export_limit_kw is None else min(scenario.pv.export_limit_kw, by_connection)


def _demand_with_car(scenario: Scenario, appliances_and_heat: Array, production: Array, price: Array) -> Array:
    demand = _never_negative(appliances_and_heat)
    if not scenario.car.km_per_year:
        return demand
    surplus = ZEROS if scenario.scheme.sells_all else np.maximum(production - demand, 0)
    headroom = scenario.tariff.contracted_kva - demand  # a cloud may stop production within the hour
    return demand + car_demand(scenario.car, scenario.clock, surplus, price, headroom)


def _shift_by_habits(scenario: Scenario, demand: Array, production: Array, unevenness: float) -> LoadShift:
    """Shift the load as the settings ask. If all production is sold, there is nothing to shift for."""
    if scenario.scheme.sells_all:
        return shift_to_share(demand, production, scenario.clock, None, unevenness)
    if scenario.demand.self_consumption is None:
        return shift_by_kwh(demand, production, scenario.clock, scenario.demand.shifted_kwh, unevenness)
    return shift_to_share(demand, production, scenario.clock, scenario.demand.self_consumption, unevenness)


def _never_negative(demand: Array) -> Array:
    """Clip negative hours to zero, and scale the other hours down so that the year keeps its total."""
    if demand.min() >= 0:
        return demand
    kept = np.maximum(demand, 0)
    return kept * ratio(max(demand.sum(), 0), kept.sum())


def heat_of(scenario: Scenario, luck: Deviations = BASE_CASE) -> HeatFlows:
    """Return the home's hourly heat flows. Deviations apply only if the offer has a heat pump or collectors."""
    need = luck.heat_need if scenario.buys_heat else 1.0
    scop = luck.scop if scenario.heating.heat_pump else 1.0
    sunshine = float(np.mean(luck.sunshine)) if scenario.solar_heat.area_m2 else 1.0
    heating, weather = heating_with_fuel_amount(scenario), weather_of(scenario)
    return heat_flows(heating, scenario.solar_heat, weather, scenario.clock, need, scop, sunshine)


def with_heat_and_wind_deviations(scenario: Scenario, planned: Household, luck: Deviations) -> Household:
    """Return the base-case household (`planned`) with the heat and wind of one draw."""
    invested, baseline, heat = planned.invested, planned.baseline, planned.heat
    if scenario.buys_heat:
        heat = heat_of(scenario, luck)
        invested = _with_more_demand(invested, heat.electricity - planned.heat.electricity)
        baseline = _with_more_demand(baseline, heat.electricity_without - planned.heat.electricity_without)
    if scenario.wind.kw and luck.wind != 1:
        invested = replace(invested, wind=wind_output(scenario.wind, planned.weather, luck.wind))
    return replace(planned, heat=heat, invested=invested, baseline=baseline)


def _with_more_demand(site: SiteProfiles, more: Array) -> SiteProfiles:
    return replace(site, demand=np.maximum(site.demand + more, 0))


def with_deviations(planned: Household, luck: Deviations, clock: Clock) -> Household:
    """Return the household with one draw's appliance demand and sunshine, at both sites."""
    invested, baseline = (
        site_with_deviations(site, planned.appliances, luck, clock) for site in (planned.invested, planned.baseline)
    )
    return replace(planned, invested=invested, baseline=baseline)


def site_with_deviations(site: SiteProfiles, appliances: Array, luck: Deviations, clock: Clock) -> SiteProfiles:
    """Apply one draw's demand and sunshine. The load shift stays that of the base case, and does not compensate."""
    demand = site.demand
    if luck.daytime or luck.demand != 1:
        retimed = with_daytime_weight(appliances, luck.daytime, clock) if luck.daytime else appliances
        demand = np.maximum(demand + (retimed * luck.demand - appliances), 0)
    return replace(site, demand=demand, pv_by_year=site.pv_by_year * luck.sunshine)


def _with_added_panels(scenario: Scenario, weather: Weather, pv: Array, inverter_kw: float) -> tuple[Array, float]:
    if not scenario.pv.added_kwp:
        return pv, inverter_kw
    added = unclipped_output(scenario.pv, weather, scenario.pv.added_planes, scenario.site.obstacles)
    added_kw = scenario.pv.added_kwp / scenario.pv.dc_ac_ratio
    if inverter_kw == np.inf:  # measured output is already clipped, so the added panels are clipped on their own
        return pv + np.minimum(added, added_kw), inverter_kw
    return pv + added, inverter_kw + added_kw


def _metered_both_ways(scenario: Scenario) -> Array | None:
    """Return the kWh that the meter both imported and exported in each hour, if it nets by the quarter-hour."""
    own = scenario.measured
    if scenario.billing.quarter_hour_netting and own.import_kwh and own.export_kwh and grid_meter_only(scenario):
        return np.minimum(unpack(own.import_kwh), unpack(own.export_kwh))
    return None


def pv_and_base_demand(scenario: Scenario, weather: Weather) -> tuple[Array, float, Array]:
    """Return unclipped hourly PV, the inverter's kW, and hourly demand: as metered, or else without heat and car."""
    own, demand = scenario.measured, scenario.demand
    pv, inverter_kw = unclipped_output(scenario.pv, weather, obstacles=scenario.site.obstacles), scenario.pv.inverter_kw
    shape = household_load_profile(scenario.location.country, scenario.clock, demand.profile, demand.variability)
    if own.import_kwh and own.export_kwh and grid_meter_only(scenario):
        imported, exported = unpack(own.import_kwh), unpack(own.export_kwh)
        if not scenario.billing.quarter_hour_netting:
            imported, exported = np.maximum(imported - exported, 0), np.maximum(exported - imported, 0)
        direct = _unmetered_direct_use(np.minimum(pv, inverter_kw), exported, shape * demand.annual_kwh)
        return exported + direct, np.inf, imported + direct
    if own.production_kwh and own.use_production:
        scale = scenario.pv.total_kwp / own.production_kwp if own.production_kwp else bool(scenario.pv.total_kwp)
        pv, inverter_kw = unpack(own.production_kwh) * scale, np.inf
    return pv, inverter_kw, unpack(own.demand_kwh) if own.demand_kwh else shape * demand.annual_kwh


def _unmetered_direct_use(modelled: Array, exported: Array, typical_demand: Array) -> Array:
    """Estimate the production that was used directly, which a grid meter cannot see.

    It is the modelled yield less the metered export. It is added to production and demand alike, so the
    first year's import and export stay exactly as metered.
    """
    shape = np.minimum(modelled, typical_demand)
    return shape * ratio(max(modelled.sum() - exported.sum(), 0), shape.sum())
