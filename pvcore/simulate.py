"""The one calculator: scenario, hourly inputs, flows, bills, cash flows, result."""

from pvcore.billing.bills import marginal_prices, prices, settle
from pvcore.billing.fuel import fuel_bill
from pvcore.caveats import caveats
from pvcore.checks import require_possible
from pvcore.energy.dispatch import plan_battery
from pvcore.energy.flows import Planner, Rates, Site, lifetime_flows
from pvcore.energy.household import household_of
from pvcore.finance.cash import cash_flows
from pvcore.finance.costs import part_costs, wear_cost_per_kwh
from pvcore.io.attach import with_files_read
from pvcore.luck import AS_PLANNED, Luck
from pvcore.result import Case, Result
from pvcore.scenario import Scenario
from pvcore.scenario.equipment import Battery
from pvcore.series import Array

# What one more unit of deposit may be worth to a price-aware battery: all of it, down to nothing once it lapses.
_DEPOSIT_WORTH = (1.0, 0.6, 0.3, 0.0)


def simulate(scenario: Scenario, *, luck: Luck = AS_PLANNED) -> Result:
    """Run every hour of every year.

    Raises InputError where settings cannot go together or a file cannot be read.
    """
    scenario = with_files_read(scenario)
    require_possible(scenario)
    home = household_of(scenario, luck)
    baseline = _case(scenario, home.baseline, home.heat.fuel_without)

    def outcome(planner: Planner | None) -> Result:
        invested = _case(scenario, home.invested, home.heat.fuel, scenario.battery, planner)
        savings = baseline.yearly_cost - invested.yearly_cost
        cash = cash_flows(scenario, part_costs(scenario, invested.flows, luck.replacement_cost), savings)
        return Result(scenario, home, invested, baseline, cash, caveats)

    best = outcome(None)
    if scenario.battery.strategy == "price-aware" and scenario.battery.usable_kwh > 0:
        # The deposit's worth depends on the plan, so try each in turn. Plain self-consumption competes too.
        for worth in _DEPOSIT_WORTH:
            planned = outcome(_planner(scenario, home.invested, best.invested.rates, worth))
            best = max(best, planned, key=lambda result: result.npv)
            if not planned.invested.bill.deposit.lapsed[:-1].any():
                break
    return best


def _case(
    scenario: Scenario,
    site: Site,
    fuel_kwh: Array,
    battery: Battery | None = None,
    planner: Planner | None = None,
) -> Case:
    tariff, rates = prices(scenario, prosumer=bool(site.pv.any() or site.wind.any()))
    flows = lifetime_flows(site, rates, scenario.clock, battery, planner)
    return Case(rates, flows, settle(scenario, tariff, flows), fuel_bill(scenario, float(fuel_kwh.sum())))


def _planner(scenario: Scenario, site: Site, rates: Rates, deposit_worth: float) -> Planner:
    def plan(year: int, usable_kwh: float) -> Array:
        buy, sell = marginal_prices(scenario, rates, year, deposit_worth)
        wear_cost = wear_cost_per_kwh(scenario) * (1 + scenario.finance.inflation) ** year
        return plan_battery(
            scenario.battery, usable_kwh, site.surplus(year), buy, sell, wear_cost, site.export_limit_kw
        )

    return plan
