"""Sensitivities of the yearly electricity bill to each uncertain input, by finite differences.

Each input is moved by one step, one year of hours is simulated, and the change in that year's flows is added to the
flows of every year. Billing those flows, less the base case's bill, gives the sensitivity. This is done for the home
with the offer (what it would buy or change; `invested` in a result) and for the baseline (the home without it), and
`surrogate.py` combines the two.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pvadvice.risk.uncertainty import standard_deviations
from pvcore.basics.deviations import Deviations
from pvcore.basics.series import Array, ratio, upload_cache
from pvcore.billing.records import Bill
from pvcore.billing.settlement import settle, with_narrower_spread
from pvcore.billing.tariffs import retail_prices
from pvcore.energy.flows import HOURLY_COLUMNS, Flows, SiteProfiles, lifetime_flows
from pvcore.energy.household import Household, site_with_deviations
from pvcore.energy.wind import wind_output
from pvcore.result import Case, Result
from pvcore.scenario import Scenario
from pvcore.scenario.equipment import Battery
from pvcore.scenario.money import Quote
from pvcore.scenario.offer import after_switch, baseline_scenario, combined_battery, has_panels
from pvcore.scheduling import has_price_aware_battery

# The finite-difference step of each input, as a share of its base value. Each reaches about the 10th or 90th
# percentile. "daytime" is the weight of the use from 08:00 to 16:00, "heat" the electricity for heating, "standby" the
# battery's standby loss, and "narrowing" the share that is lost of the gap between each day's cheap and expensive
# hours.
STEP_SIZES = {
    "sunshine": 0.11,
    "demand": 0.13,
    "daytime": 0.42,
    "wind": 0.2,
    "heat": 0.3,
    "standby": 2,
    "narrowing": 0.5,
}
_Z_90 = 1.3  # standard deviations to the 90th percentile
_MAX_DEMAND_STEP = 0.8  # as a share of the demand
# Factors on the export price. Net-billing caps the refund of export credit, so the bill is not linear in that price.
EXPORT_FACTORS = (0.0, 0.5, 1.0, 2.0)
# A price-aware battery would adapt its schedule to a narrower price gap. This is the share that then remains of the
# loss on its original schedule (fitted to full runs).
_LOSS_AFTER_RESCHEDULING = 0.7
# The fields of `Flows` that a step changes before the flows are billed again.
_BILLED_FIELDS = (
    "import_by_zone",
    "export_by_zone",
    "energy_cost_by_zone",
    "network_cost_by_zone",
    "export_value",
    "sunny_energy_cost",
    "sunny_export_value",
)

# For each input in STEP_SIZES that applies: the flows one step up and, for some inputs, one step down.
_SteppedFlows = dict[str, list[Flows]]


class BillSensitivities(NamedTuple):
    """The increase in each year's electricity bill over the base case."""

    probes: dict[str, tuple[Array, Array]]  # by input: at one step down, and at one step up
    exports: list[Array]  # at each of EXPORT_FACTORS
    fees: Mapping[str, tuple[Array, Array]] = MappingProxyType({})  # the capacity fee's part of `probes`


# Entries live as long as the base case's flows, which results that differ only in money settings share.
_FLOWS_CACHE: WeakKeyDictionary[Flows, _SteppedFlows] = WeakKeyDictionary()
# Each entry here also records the price growth that it was billed at.
_SENSITIVITY_CACHE: WeakKeyDictionary[Flows, tuple[float, BillSensitivities]] = WeakKeyDictionary()


def offer_sensitivities(result: Result) -> BillSensitivities:
    """Return the sensitivities of the bill with the offer."""
    home = result.household
    switched, demand_steps = after_switch(result.scenario), _demand_steps(result.scenario)
    return _sensitivities(switched, result.invested, home, home.invested, home.heat.electricity, demand_steps)


def baseline_sensitivities(result: Result) -> BillSensitivities:
    """Return the sensitivities of the bill without the offer. They are cached, and shared by a home's offers."""
    scenario, home = baseline_scenario(result.scenario), result.household
    cached = _baseline_cache_slot(_baseline_cache_key(scenario))
    if not cached:
        heating_kwh, demand_steps = home.heat.electricity_without, _demand_steps(result.scenario)
        cached.append(_sensitivities(scenario, result.baseline, home, home.baseline, heating_kwh, demand_steps))
    return cached[0]


def _baseline_cache_key(scenario: Scenario) -> Scenario:
    """Reset settings that cannot change the baseline's bill, so that editing them still hits the cache."""
    reset: dict[str, Any] = {"quote": Quote()}
    if not scenario.battery.existing_kwh:  # an existing battery's schedule is chosen by discounted bills
        reset["finance"] = scenario.finance.model_copy(update={"discount_rate": 0.0})
    if not has_panels(scenario):
        reset["demand"] = scenario.demand.model_copy(update={"self_consumption": None, "shifted_kwh": 0.0})
    return scenario.model_copy(update=reset)


@upload_cache(32)
def _baseline_cache_slot(_key: Scenario) -> list[BillSensitivities]:
    """Return the same list for equal keys. It is empty until the caller stores the sensitivities in it."""
    return []


def _demand_steps(scenario: Scenario) -> float:
    """Return by how many steps to move the demand.

    That is 1 unless the demand is a guess. Its draws then range so widely that one step would miss the bill's
    curvature.
    """
    spread = standard_deviations(scenario)["demand"]
    if spread <= scenario.risk.demand:
        return 1
    return max(min(_Z_90 * spread, _MAX_DEMAND_STEP) / STEP_SIZES["demand"], 1)


def _sensitivities(
    scenario: Scenario, case: Case, home: Household, site: SiteProfiles, heating_kwh: Array, demand_steps: float
) -> BillSensitivities:
    """Return the sensitivities of one case (with the offer, or the baseline), from the caches where possible."""
    growth, flows = scenario.finance.price_growth, case.flows
    if (cached := _SENSITIVITY_CACHE.get(flows)) and cached[0] == growth:
        return cached[1]
    if flows not in _FLOWS_CACHE:
        _FLOWS_CACHE[flows] = _stepped_flows(scenario, case, home, site, heating_kwh, demand_steps)
    sensitivities = _bill_differences(scenario, case, site, _FLOWS_CACHE[flows], demand_steps)
    _SENSITIVITY_CACHE[flows] = (growth, sensitivities)
    return sensitivities


def _bill_differences(
    scenario: Scenario, case: Case, site: SiteProfiles, stepped: _SteppedFlows, demand_steps: float
) -> BillSensitivities:
    """Bill the stepped flows, and the base flows at each export factor, and subtract the base case's bill."""
    tariff, base_bills = retail_prices(scenario, site.generates), case.bill.total.sum(axis=1)

    def increase(bill: Bill) -> Array:
        return np.asarray(bill.total.sum(axis=1) - base_bills)

    def down_and_up(changes: list[Array], steps: float) -> tuple[Array, Array]:
        up, *down = (change / steps for change in changes)
        return (down[0] if down else -up), up  # without a run down, the bill is taken as linear

    by_input, fees = {}, {}
    for name, runs in stepped.items():
        steps, bills = demand_steps if name == "demand" else 1, [settle(scenario, tariff, flows) for flows in runs]
        by_input[name] = down_and_up([increase(bill) for bill in bills], steps)
        if tariff.capacity_bands_kwh:
            fees[name] = down_and_up([(bill.fixed_fees - case.bill.fixed_fees).sum(axis=1) for bill in bills], steps)
    sells, zero = case.flows.export_value.any(), np.zeros(scenario.finance.years)
    exports = [
        increase(settle(scenario, tariff, case.flows, factor)) if sells and factor != 1 else zero
        for factor in EXPORT_FACTORS
    ]
    return BillSensitivities(by_input, exports, fees)


def _stepped_flows(
    scenario: Scenario, case: Case, home: Household, site: SiteProfiles, heating_kwh: Array, demand_steps: float
) -> _SteppedFlows:
    """Return the case's flows with each input stepped in turn. `heating_kwh` is the hourly electricity for heat."""
    battery, clock = combined_battery(scenario), scenario.clock
    first_year = replace(site, pv_by_year=site.pv_by_year[:1])
    run = _one_year_runner(scenario, case, first_year, battery)

    def up_and_down(name: str, base: float, steps: float = 1) -> list[Flows]:
        changes: list[dict[str, Any]] = [{name: base + sign * steps * STEP_SIZES[name]} for sign in (1, -1)]
        sites = (site_with_deviations(first_year, home.appliances, Deviations(**change), clock) for change in changes)
        return [run(changed, battery) for changed in sites]

    stepped = {"demand": up_and_down("demand", 1, demand_steps), "daytime": up_and_down("daytime", 0)}
    if site.pv.any():
        stepped["sunshine"] = up_and_down("sunshine", 1)
    if site.wind.any() and scenario.risk.wind:
        winds = (wind_output(scenario.wind, home.weather, 1 + sign * STEP_SIZES["wind"]) for sign in (1, -1))
        stepped["wind"] = [run(replace(first_year, wind=wind), battery) for wind in winds]
    if scenario.buys_heat and heating_kwh.any():
        stepped["heat"] = [run(replace(first_year, demand=site.demand + STEP_SIZES["heat"] * heating_kwh), battery)]
    if battery.usable_kwh and scenario.risk.standby:
        standby_w = battery.standby_w * (1 + STEP_SIZES["standby"])
        stepped["standby"] = [run(first_year, battery.model_copy(update={"standby_w": standby_w}))]
    if scenario.risk.narrowing and (narrowed := _flows_at_narrower_prices(scenario, case, site)):
        stepped["narrowing"] = [narrowed]
    return stepped


def _one_year_runner(
    scenario: Scenario, case: Case, first_year: SiteProfiles, battery: Battery
) -> Callable[[SiteProfiles, Battery], Flows]:
    """Return a function that simulates a changed first year, and adds the change to every year of the case's flows."""
    clock, flows = scenario.clock, case.flows
    reference = flows
    if battery.strategy == "price-aware":  # the stepped runs follow no dispatch schedule, so their reference must not
        reference = lifetime_flows(first_year, case.rates, clock, battery, with_hours=False)
    offsets = {name: getattr(flows, name) - getattr(reference, name)[:1] for name in _BILLED_FIELDS}
    # A step must not push a flow below zero. Only negative prices take it there.
    floors = {name: np.minimum(getattr(flows, name), 0) for name in _BILLED_FIELDS}

    def run(changed_site: SiteProfiles, changed_battery: Battery) -> Flows:
        year = lifetime_flows(changed_site, case.rates, clock, changed_battery, with_hours=False)
        shifted = {name: np.maximum(offsets[name] + getattr(year, name), floors[name]) for name in _BILLED_FIELDS}
        return replace(flows, **shifted)

    return run


def _flows_at_narrower_prices(scenario: Scenario, case: Case, site: SiteProfiles) -> Flows | None:
    """Reprice the first year's hours at a narrower daily price gap, and add the change to every year.

    A battery keeps its dispatch schedule. Returns None if the home has no hourly prices.
    """
    step = STEP_SIZES["narrowing"]
    if has_price_aware_battery(scenario):
        step *= _LOSS_AFTER_RESCHEDULING
    flows, rates, clock = case.flows, case.rates, scenario.clock
    narrowed = with_narrower_spread(scenario, retail_prices(scenario, site.generates), rates, step)
    if narrowed is rates:
        return None

    def monthly_value(column: str, price: Array) -> Array:
        return np.add.reduceat(flows.hourly[:, HOURLY_COLUMNS.index(column)] * price, clock.month_starts[:-1])

    extra_cost = monthly_value("import_kwh", narrowed.energy - rates.energy)
    zone_shares = ratio(flows.import_by_zone[0], flows.imported[0, :, None])
    energy_cost = flows.energy_cost_by_zone + extra_cost[:, None] * zone_shares
    export_value = flows.export_value + monthly_value("export_kwh", narrowed.export - rates.export)
    return replace(flows, energy_cost_by_zone=energy_cost, export_value=export_value)
