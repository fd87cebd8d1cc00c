"""Scheduling a price-aware battery over the years, for `simulate`: in full, or roughly for the planner's screening.

A price-aware battery charges and discharges by hourly prices. `energy.dispatch` optimises one year of that. This module
gives it that year's marginal prices and cost of wear.
"""

from dataclasses import fields, replace
from functools import cache

import numpy as np

from pvcore.billing.net_metering import net_metering_years
from pvcore.billing.settlement import marginal_prices
from pvcore.energy.dispatch import optimal_schedule
from pvcore.energy.flows import Flows, Rates, Scheduler, SiteProfiles, lifetime_flows
from pvcore.energy.hourly_loop import DispatchSchedule
from pvcore.finance.costs import wear_cost_per_kwh
from pvcore.scenario import Scenario
from pvcore.scenario.offer import combined_battery

# What one more unit of net-billing's export credit (the deposit) may be worth: from 1, down to 0 if it lapses unused.
DEPOSIT_WORTHS = (1.0, 0.6, 0.3, 0.0)
_ROUGH_DEPOSIT_WORTH = 0.6  # of those four, the one that is never far from the best
_SAMPLE_YEARS = 5  # a rough run simulates one year in so many
_TYPICAL_TIME = 0.35  # of the period: about the middle of its discounted savings
_NOT_BY_YEAR = ("battery_wear", "hourly", "credit")  # fields of Flows


def has_price_aware_battery(scenario: Scenario) -> bool:
    return scenario.battery.strategy == "price-aware" and combined_battery(scenario).usable_kwh > 0


def battery_scheduler(scenario: Scenario, site: SiteProfiles, rates: Rates, deposit_worth: float) -> Scheduler:
    """Return a function that finds the optimal schedule for a year, given the battery's usable kWh in that year."""
    battery = combined_battery(scenario)

    def schedule(year: int, usable_kwh: float) -> DispatchSchedule:
        buy, sell = marginal_prices(scenario, rates, year, deposit_worth)
        wear_cost = wear_cost_per_kwh(scenario) * (1 + scenario.finance.inflation) ** year
        limits = site.export_limit_kw, site.import_limit_kw
        return optimal_schedule(battery, usable_kwh, site.surplus(year), buy, sell, wear_cost, *limits)

    return schedule


def rough_flows(scenario: Scenario, site: SiteProfiles, rates: Rates) -> Flows:
    """Approximate the flows with a price-aware battery, in a tenth of the time.

    One year in five is simulated, in which the battery ages by five years. One schedule serves all years under
    net-metering, and one all the others.
    """
    years, battery = scenario.finance.years, combined_battery(scenario)
    stride = _SAMPLE_YEARS if years % _SAMPLE_YEARS == 0 else 1
    net_metered = net_metering_years(scenario)
    mid_life_kwh = battery.usable_kwh * (1 + battery.end_of_life) / 2
    scheduler = cache(battery_scheduler(scenario, site, rates, _ROUGH_DEPOSIT_WORTH))

    def schedule(sample: int, _usable_kwh: float) -> DispatchSchedule:
        year = sample * stride + stride // 2
        first, last = (0, net_metered) if year < net_metered else (net_metered, years)
        return scheduler(first + int(_TYPICAL_TIME * (last - first)), mid_life_kwh)

    lives = {"cycle_life": battery.cycle_life / stride, "calendar_life_years": battery.calendar_life_years / stride}
    sampled = replace(site, pv_by_year=site.pv_by_year[stride // 2 :: stride])
    flows = lifetime_flows(sampled, rates, scenario.clock, battery.model_copy(update=lives), schedule, years_per_plan=1)
    return _repeated(flows, stride)


def _repeated(sampled: Flows, stride: int) -> Flows:
    """Expand the sampled years to the whole period. A battery is replaced once, at the corresponding month."""
    names = [field.name for field in fields(sampled) if field.name not in _NOT_BY_YEAR]
    by_year = {name: getattr(sampled, name).repeat(stride, axis=0) for name in names}
    by_year["new_batteries"] = np.zeros_like(by_year["new_batteries"])
    by_year["new_batteries"].flat[np.flatnonzero(sampled.new_batteries) * stride] = 1
    return replace(sampled, **by_year)
