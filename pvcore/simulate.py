"""The one calculation: scenario -> hourly inputs -> energy flows -> bills -> cash flows -> result.

It is done for two cases: `invested` is the home with the offer (the equipment to be bought, and any change of tariff or
settlement scheme), and `baseline` is the home without it.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

from pvcore.basics.cancellation import checkpoint
from pvcore.basics.deviations import BASE_CASE, Deviations
from pvcore.basics.series import ZEROS, Array
from pvcore.billing.fuel import FuelBill, fuel_bill
from pvcore.billing.net_metering import net_metering_years
from pvcore.billing.settlement import hourly_rates, settle, with_narrower_spread
from pvcore.billing.tariffs import retail_prices
from pvcore.billing.use_from_bill import opening_credit, with_use_from_bill
from pvcore.checks import require_consistent
from pvcore.energy.flows import Flows, Scheduler, SiteProfiles, lifetime_flows
from pvcore.energy.household import Household, household_of
from pvcore.finance.cash import cash_flows
from pvcore.finance.costs import part_costs
from pvcore.finance.indicators import npv
from pvcore.result import Case, Result
from pvcore.reuse import ReusableCase, reusable_parts
from pvcore.scenario import Scenario
from pvcore.scenario.offer import after_switch, baseline_scenario, combined_battery
from pvcore.scheduling import DEPOSIT_WORTHS, battery_scheduler, has_price_aware_battery, rough_flows
from pvcore.upward import warnings_of, with_files_read

Simulator = Callable[[Scenario], Result]  # `simulate`, or a caller's caching stand-in for it


def simulate(
    scenario: Scenario, *, luck: Deviations = BASE_CASE, like: Result | None = None, with_hours: bool = True
) -> Result:
    """Simulate every hour of every year, with the offer and without it, and work out the bills and cash flows.

    Parameters
    ----------
    scenario : the home, the offer and the assumptions about the future
    luck : deviations from the base case, as in one Monte Carlo draw
    like : an earlier result with the same `luck`, whose unaffected hours and bills are reused. It changes no number.
    with_hours : whether to keep the first year's hours for `Result.hourly`, which takes a tenth of the time

    Returns
    -------
    The result, with energy in kWh and money in the scenario's currency. docs/model.md gives the methods.

    Raises
    ------
    InputError : settings contradict each other, or a file that the scenario names cannot be read
    """
    return run_pipeline(scenario, luck=luck, like=like, with_hours=with_hours)


def run_pipeline(
    scenario: Scenario,
    *,
    luck: Deviations = BASE_CASE,
    like: Result | None = None,
    with_hours: bool = True,
    baseline: Case | None = None,
    rough: bool = False,
    keep_schedule: bool = False,
) -> Result:
    """Do the work of `simulate`, with more options for a plan, which tries many offers on one home.

    `baseline` is the home's case without the offer, if it is known. `rough` approximates a price-aware battery in
    the offer's case (see `scheduling.rough_flows`), and changes nothing else. With `keep_schedule`, such a battery runs
    as it did in `like` if only prices have changed, though it could do a little better.
    """
    checkpoint()
    scenario = with_files_read(scenario)
    require_consistent(scenario)
    reusable = reusable_parts(scenario, like, with_hours, keep_schedule)
    home = reusable.household or household_with_use(scenario, luck)
    if baseline is None:
        fuel = fuel_bill(scenario, home.heat.yearly["fuel_without"], luck)
        cases = _cases(baseline_scenario(scenario), home.baseline, fuel, luck, reusable.baseline, with_hours)
        baseline = min(cases, key=lambda case: npv(case.bill.total.sum(axis=1), scenario.finance.discount_rate))
    fuel = fuel_bill(scenario, home.heat.yearly["fuel"], luck)
    cases = _cases(after_switch(scenario), home.invested, fuel, luck, reusable.invested, with_hours, rough)
    return max((result_of(scenario, home, case, baseline, luck) for case in cases), key=lambda result: result.npv)


def household_with_use(scenario: Scenario, luck: Deviations = BASE_CASE) -> Household:
    """Return the hourly production and demand. Where a bill is given, the demand is first found from it."""
    car_prices = (_car_price(scenario), _car_price(after_switch(scenario)))
    home = household_of(with_use_from_bill(scenario), luck, car_prices)
    if credit := opening_credit(scenario):
        return replace(
            home, invested=replace(home.invested, credit=credit), baseline=replace(home.baseline, credit=credit)
        )
    return home


def result_of(scenario: Scenario, home: Household, case: Case, baseline: Case, luck: Deviations = BASE_CASE) -> Result:
    """Combine the case with the offer and the `baseline` without it into a result, with costs and cash flows."""
    costs = part_costs(scenario, case.flows, luck.replacement_cost, luck)
    cash = cash_flows(scenario, costs, baseline.yearly_cost - case.yearly_cost)
    return Result(scenario, home, case, baseline, cash, warnings_of)


def _car_price(scenario: Scenario) -> Array:
    """Return the price of a kWh in each hour, if the car charges in the cheapest hours. Otherwise return zeros."""
    if not scenario.car.km_per_year or scenario.car.charging != "cheapest":
        return ZEROS
    _tariff, rates = hourly_rates(scenario, prosumer=False)
    return rates.energy + rates.network


def _cases(
    scenario: Scenario,
    site: SiteProfiles,
    fuel: FuelBill,
    luck: Deviations,
    known: ReusableCase,
    with_hours: bool,
    rough: bool = False,
) -> Iterator[Case]:
    """Yield the site's flows and bills for each way of controlling its battery. The caller keeps the best."""
    tariff = retail_prices(scenario, prosumer=site.generates)
    rates = known.rates or with_narrower_spread(scenario, *hourly_rates(scenario, site.generates), luck.narrowing)
    battery, is_price_aware = combined_battery(scenario), has_price_aware_battery(scenario) and not known.flows

    def billed(flows: Flows) -> Case:
        return Case(rates, flows, known.bill or settle(scenario, tariff, flows, luck.export_price), fuel)

    def simulated(scheduler: Scheduler | None) -> Case:
        if known.flows:
            return billed(known.flows)
        change = net_metering_years(scenario)
        return billed(lifetime_flows(site, rates, scenario.clock, battery, scheduler, with_hours, new_rules_in=change))

    if is_price_aware and rough:
        yield billed(rough_flows(scenario, site, rates))
        return
    yield simulated(None)  # plain self-consumption, which a price-aware controller can always fall back on
    # The worth of net-billing's export credit (the deposit) depends on the schedule. Try lower ones while any lapses.
    for worth in DEPOSIT_WORTHS if is_price_aware else ():
        case = simulated(battery_scheduler(scenario, site, rates, worth))
        yield case
        lapsed = case.bill.deposit.lapsed
        if not (lapsed[:-1] if len(lapsed) > 2 else lapsed).any():  # open credits lapse in the last year in any case
            break
