"""The hourly inputs of a scenario: what is made and what is used, with and without the investment."""

from dataclasses import dataclass

import numpy as np

from pvcore.energy.car import car_demand
from pvcore.energy.demand import Shift, household_shape, shift_like, shift_to_share
from pvcore.energy.flows import Site
from pvcore.energy.heating import Heat, heat_flows
from pvcore.energy.pv import unclipped_output
from pvcore.energy.sky import Weather
from pvcore.energy.weather import weather_of
from pvcore.energy.wind import wind_output
from pvcore.luck import AS_PLANNED, Luck
from pvcore.markets import Scheme
from pvcore.scenario import Scenario
from pvcore.scenario.offer import grid_meter_only, has_panels, switched
from pvcore.series import ZEROS, Array, ratio, unpack


@dataclass(frozen=True, eq=False)
class Household:
    weather: Weather
    heat: Heat
    shift: Shift
    invested: Site
    baseline: Site
    old_shift: Shift | None = None  # around panels that the home already has

    @property
    def habits(self) -> Shift:
        """The shift that `demand.self_consumption` describes."""
        return self.old_shift or self.shift


def uses_measured_production(scenario: Scenario) -> bool:
    return bool(scenario.measured.production_kwh and scenario.measured.use_production)


def household_of(scenario: Scenario, luck: Luck = AS_PLANNED) -> Household:
    clock, weather = scenario.clock, weather_of(scenario)
    pv, inverter_kw, appliances = panels_and_appliances(scenario, weather)
    appliances = appliances * luck.demand
    wind = wind_output(scenario.wind, weather) if scenario.wind.kw else ZEROS
    heat = heat_flows(scenario.heating, scenario.solar_heat, weather, clock)
    pv_by_year = luck.sunshine * (1 - scenario.pv.degradation) ** np.arange(scenario.finance.years)
    old_pv, old_inverter_kw = (pv, inverter_kw) if has_panels(scenario) else (ZEROS, 0.0)
    if scenario.pv.added_kwp:
        added = unclipped_output(scenario.pv, weather, scenario.pv.added_planes)
        added_inverter_kw = scenario.pv.added_kwp / scenario.pv.dc_ac_ratio
        # Measured output is after its inverter already, and so has no limit to share.
        added = np.minimum(added, added_inverter_kw) if inverter_kw == np.inf else added
        pv, inverter_kw = pv + added, inverter_kw + added_inverter_kw

    def site(scheme: Scheme, pv: Array, inverter_kw: float, wind: Array, demand: Array) -> Site:
        limit = scenario.pv.export_limit_kw if scheme.exports else 0.0
        return Site(pv, wind, demand, pv_by_year, inverter_kw, np.inf if limit is None else limit, scheme.sells_all)

    def used(scheme: Scheme, heat_electricity: Array, production: Array) -> Array:
        demand = appliances + heat_electricity
        if not scenario.car.km_per_year:
            return demand
        surplus = ZEROS if scheme.sells_all else np.maximum(production - demand, 0)
        return demand + car_demand(scenario.car, clock, surplus)

    def habits(scheme: Scheme, demand: Array, production: Array) -> Shift:
        return shift_to_share(demand, production, clock, None if scheme.sells_all else scenario.demand.self_consumption)

    before, after = scenario.scheme, switched(scenario).scheme
    old_solar, production = np.minimum(old_pv, old_inverter_kw), np.minimum(pv, inverter_kw) + wind
    present = habits(before, used(before, heat.electricity_without, old_solar), old_solar)
    demand = used(after, heat.electricity, production)
    if has_panels(scenario):  # habits around old panels belong to the home, and are no gain from a purchase
        shift = shift_like(present, demand, production, clock)
    else:
        shift = habits(after, demand, production)
    return Household(
        weather, heat, shift,
        invested=site(after, pv, inverter_kw, wind, shift.demand),
        baseline=site(before, old_pv, old_inverter_kw, ZEROS, present.demand),
        old_shift=present if has_panels(scenario) else None,
    )  # fmt: skip


def panels_and_appliances(scenario: Scenario, weather: Weather) -> tuple[Array, float, Array]:
    """PV output before the inverter's limit, that limit, and demand apart from heat and car."""
    own, demand = scenario.measured, scenario.demand
    pv, inverter_kw = unclipped_output(scenario.pv, weather), scenario.pv.inverter_kw
    shape = household_shape(scenario.location.country, scenario.clock, demand.profile, demand.variability)
    if own.import_kwh and own.export_kwh and grid_meter_only(scenario):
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
