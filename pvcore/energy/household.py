"""The hourly inputs of a scenario: what is made and what is used, with and without the investment."""

from dataclasses import dataclass

import numpy as np

from pvcore.energy.car import car_demand
from pvcore.energy.demand import Shift, household_shape, shift_to_share
from pvcore.energy.flows import Site
from pvcore.energy.heating import Heat, heat_flows
from pvcore.energy.pv import unclipped_output
from pvcore.energy.sky import Weather
from pvcore.energy.weather import weather_of
from pvcore.energy.wind import wind_output
from pvcore.luck import AS_PLANNED, Luck
from pvcore.scenario import Scenario
from pvcore.series import ZEROS, Array, ratio, unpack


@dataclass(frozen=True, eq=False)
class Household:
    weather: Weather
    heat: Heat
    shift: Shift
    invested: Site
    baseline: Site


def grid_meter_only(scenario: Scenario) -> bool:
    """Whether all that is known of a home with panels is what crossed its meter."""
    own = scenario.measured
    return bool(own.import_kwh and own.export_kwh and not own.demand_kwh)


def has_panels(scenario: Scenario) -> bool:
    return scenario.pv.existing or grid_meter_only(scenario)


def uses_measured_production(scenario: Scenario) -> bool:
    return bool(scenario.measured.production_kwh and scenario.measured.use_production)


def household_of(scenario: Scenario, luck: Luck = AS_PLANNED) -> Household:
    clock, weather = scenario.clock, weather_of(scenario)
    pv, inverter_kw, appliances = panels_and_appliances(scenario, weather)
    appliances = appliances * luck.demand
    wind = wind_output(scenario.wind, weather) if scenario.wind.kw else ZEROS
    heat = heat_flows(scenario.heating, scenario.solar_heat, weather, clock)
    pv_by_year = luck.sunshine * (1 - scenario.pv.degradation) ** np.arange(scenario.finance.years)
    scheme, limit = scenario.billing.scheme, scenario.pv.export_limit_kw
    export_limit_kw = 0.0 if scheme == "no-export" else np.inf if limit is None else limit
    sells_all = scheme == "sell-all"

    def with_car(demand: Array, production: Array) -> Array:
        if not scenario.car.km_per_year:
            return demand
        return demand + car_demand(scenario.car, clock, ZEROS if sells_all else np.maximum(production - demand, 0))

    def site(pv: Array, wind: Array, demand: Array) -> Site:
        return Site(pv, wind, demand, pv_by_year, inverter_kw, export_limit_kw, sells_all)

    solar = np.minimum(pv, inverter_kw)
    target = None if sells_all else scenario.demand.self_consumption

    def lived(heat_electricity: Array, production: Array) -> Shift:
        return shift_to_share(with_car(appliances + heat_electricity, production), production, clock, target)

    # Habits around panels that are already there belong to the home as it is, and are no gain from a purchase.
    old_pv, old_solar = (pv, solar) if has_panels(scenario) else (ZEROS, ZEROS)
    baseline = site(old_pv, ZEROS, lived(heat.electricity_without, old_solar).demand)
    shift = lived(heat.electricity, solar + wind)
    return Household(weather, heat, shift, site(pv, wind, shift.demand), baseline)


def panels_and_appliances(scenario: Scenario, weather: Weather) -> tuple[Array, float, Array]:
    """PV output before the inverter's limit, that limit, and demand apart from heat and car."""
    own, demand = scenario.measured, scenario.demand
    pv, inverter_kw = unclipped_output(scenario.pv, weather), scenario.pv.inverter_kw
    shape = household_shape(scenario.location.country, scenario.clock, demand.profile, demand.variability)
    if own.import_kwh and own.export_kwh and not own.demand_kwh:
        net = unpack(own.import_kwh) - unpack(own.export_kwh)
        imported, exported = np.maximum(net, 0), np.maximum(-net, 0)
        unseen = _unseen_use(np.minimum(pv, inverter_kw), exported, shape * demand.annual_kwh)
        return exported + unseen, np.inf, imported + unseen
    if own.production_kwh and own.use_production:
        scale = scenario.pv.total_kwp / own.production_kwp if own.production_kwp else bool(scenario.pv.total_kwp)
        pv, inverter_kw = unpack(own.production_kwh) * scale, np.inf
    return pv, inverter_kw, unpack(own.demand_kwh) if own.demand_kwh else shape * demand.annual_kwh


def _unseen_use(modelled: Array, exported: Array, typical_demand: Array) -> Array:
    """An estimate of the production that was used at once, which a grid meter cannot see.

    It is the modelled yield less the metered export. It is added to production and demand alike, so the
    first year's import and export stay exactly as metered.
    """
    shape = np.minimum(modelled, typical_demand)
    return shape * ratio(max(modelled.sum() - exported.sum(), 0), shape.sum())
