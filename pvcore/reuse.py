"""Incremental simulation: which hours and bills of an earlier result still hold after some settings change.

Sliders and sweeps use it through `simulate(like=...)`. A change to a setting that is not listed here reuses nothing. A
result has two cases: `invested` is the home with what it would buy (the offer), and `baseline` is the home without.
"""

from typing import NamedTuple

from pvcore.billing.records import Bill
from pvcore.billing.use_from_bill import bill_includes_pv
from pvcore.energy.flows import Flows, Rates
from pvcore.energy.household import Household
from pvcore.result import Case, Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.offer import has_panels


def _keys(section: str, names: str) -> set[str]:
    return {f"{section}.{name}" for name in names.split()}


# These affect no electricity bill, unless a price-aware battery weighs its wear against prices.
_COSTS = {
    *_keys("pv", "quoted_price cost_fixed cost_per_kwp upkeep inverter_life_years inverter_cost_per_kw life_years"),
    *_keys("battery", "quoted_price cost_fixed cost_per_kwh inverter_cost replacement_share"),
    *_keys("battery", "control_fee inverter_renewal"),
    *_keys("wind", "quoted_price cost_fixed cost_per_kw upkeep life_years"),
    *_keys("solar_heat", "quoted_price cost_fixed cost_per_m2 grant upkeep life_years"),
    *_keys("heating", "cost grant upkeep life_years boiler_cost fuel_price_growth"),
    *_keys("finance", "discount_rate inflation carbon_price other_grant tax_rate loan_share loan_rate loan_years"),
    "finance.battery_grant",
    *(key for key in settings() if key.startswith(("quote.", "society."))),
}
_GROWTH = {"finance.price_growth"}  # it affects the bills, but no energy flow
_STORAGE = {"battery.capacity_kwh"}
_CONTROL = _keys("battery", "strategy grid_charging")  # like the storage, they leave production and demand alone
# In a home that has no panels yet, these affect only the case with the offer.
_GENERATION_AND_HABITS = {
    *_keys("pv", "kwp tilt azimuth more_planes losses"),
    *_keys("demand", "self_consumption shifted_kwh"),
    "wind.kw",
}


class ReusableCase(NamedTuple):
    """What can be reused of one case: the home with the offer, or without. A field that is None is recomputed."""

    rates: Rates | None = None  # hourly prices
    flows: Flows | None = None
    bill: Bill | None = None


class Reusable(NamedTuple):
    household: Household | None = None
    baseline: ReusableCase = ReusableCase()
    invested: ReusableCase = ReusableCase()


def reusable_parts(
    scenario: Scenario, earlier: Result | None, with_hours: bool, keep_schedule: bool = False
) -> Reusable:
    """Return the parts of an earlier result that hold for this scenario too.

    A price-aware battery's schedule depends on prices, so its hours are reused only with `keep_schedule`.
    """
    if earlier is None or (with_hours and not earlier.invested.flows.hourly.size):
        return Reusable()
    changed = scenario.differences(earlier.scenario) - _COSTS
    offer_only = _STORAGE if has_panels(scenario) else _STORAGE | _GENERATION_AND_HABITS
    price_aware = scenario.battery.strategy == "price-aware" and not keep_schedule
    price_aware_baseline = price_aware and scenario.battery.existing_kwh
    # The demand may be found from a bill, which an existing battery's schedule affects.
    demand_may_change = price_aware_baseline and bill_includes_pv(scenario)
    return Reusable(
        earlier.household if changed <= _STORAGE | _CONTROL | _GROWTH and not demand_may_change else None,
        ReusableCase() if price_aware_baseline else _reusable_case(earlier.baseline, changed - offer_only),
        ReusableCase() if price_aware else _reusable_case(earlier.invested, changed),
    )


def _reusable_case(case: Case, changed: set[str]) -> ReusableCase:
    return ReusableCase(
        case.rates if changed <= _GROWTH | _STORAGE else None,
        case.flows if changed <= _GROWTH else None,
        None if changed else case.bill,
    )


def rerun_cost(key: str) -> int:
    """Rank a setting by how much must be run again when it alone changes, from 0 for the least."""
    groups = (_COSTS, _GROWTH, _STORAGE, _GENERATION_AND_HABITS)
    return next((rank for rank, keys in enumerate(groups) if key in keys), len(groups))


def affects_hourly_flows(scenario: Scenario, key: str) -> bool:
    """Say whether a change of this setting may require the hours to be simulated again."""
    return key not in _COSTS | _GROWTH or scenario.battery.strategy == "price-aware"
