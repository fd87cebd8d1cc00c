"""Infer a home's yearly electricity use from the amount or the kWh on its bill, by inverting the billing model.

The home is billed on its own tariff, with any existing panels, for trial uses until the result matches.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pvcore.basics.messages import InputError, Message, Money
from pvcore.basics.series import ZEROS, Array, upload_cache
from pvcore.billing.net_metering import net_metering_years
from pvcore.billing.settlement import hourly_rates, settle
from pvcore.billing.tariffs import retail_prices
from pvcore.energy.car import car_demand
from pvcore.energy.demand import household_load_profile
from pvcore.energy.flows import lifetime_flows
from pvcore.energy.household import heat_of, household_of
from pvcore.scenario import Scenario, settings
from pvcore.scenario.offer import combined_battery, has_panels

_MAX_KWH = settings()["demand.annual_kwh"].high
_BILL_ERROR = 0.1  # the relative error of a usual bill as the user recalls it (an assumption)
_MAX_USE_RATIO = 1.5  # if the uses that fit a bill differ by more than this factor, the bill is inconclusive

_BillFunction = Callable[[float], float]  # from yearly appliance kWh to the bill's amount or kWh; it rises


class BilledUse(NamedTuple):
    appliances_kwh: float  # as `demand.annual_kwh`: without electric heating and a car
    total_kwh: float  # with the electric heating and the car that the bill includes
    in_a_step: bool  # a fee jumps at this use, and the bill lies within the jump


class ProsumerBill(NamedTuple):
    """What the bill of a home with existing panels implies, besides its use."""

    credit: float = 0.0  # the money that last year's exports have left in the net-metering bank or net-billing deposit
    fits: tuple[float, float] | None = None  # the lowest and highest total kWh, if a wide range of uses fits the bill


class BillDoesNotFit(InputError):
    """No use gives this bill. `question` asks the household about it, and `keys` are the settings that may be wrong."""

    def __init__(self, message: Message, question: Message, keys: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.question, self.keys = question, keys


def use_comes_from_bill(scenario: Scenario) -> bool:
    """Say whether the use comes from a bill's amount or kWh. Meter readings take precedence over both."""
    demand = scenario.demand
    return (demand.bill is not None or demand.bought_kwh is not None) and not scenario.measured.has_use


def bill_includes_pv(scenario: Scenario) -> bool:
    """Say whether the use comes from a bill that existing panels have lowered."""
    return use_comes_from_bill(scenario) and scenario.demand.bill_with_panels and has_panels(scenario)


def with_use_from_bill(scenario: Scenario) -> Scenario:
    """Return the scenario with its bill replaced by the `demand.annual_kwh` that the bill implies."""
    if not use_comes_from_bill(scenario):
        return scenario
    kwh = billed_use(scenario).appliances_kwh
    return scenario.updated({"demand.annual_kwh": kwh, "demand.bill": None, "demand.bought_kwh": None})


def billed_use(scenario: Scenario) -> BilledUse:
    """Find the use that gives the stated bill, taken as a usual one for the home as it is. Raises InputError."""
    return _invert_bill(_cached_home(scenario))[0]


def prosumer_bill(scenario: Scenario) -> ProsumerBill:
    """Return the export credit and the range of uses that a bill with existing panels implies. Raises InputError."""
    return _invert_bill(_cached_home(scenario))[1] if bill_includes_pv(scenario) else ProsumerBill()


def opening_credit(scenario: Scenario) -> float:
    """Return the money that last year's exports have left in the bank or the deposit of a home with panels."""
    is_old = has_panels(scenario) and (scenario.pv.installed_year or 0) < scenario.finance.start_year
    if not is_old or scenario.scheme.rules == "sale":
        return 0.0
    if bill_includes_pv(scenario):
        return prosumer_bill(scenario).credit
    return _credit_of(_cached_home(with_use_from_bill(scenario), with_panels=True))


@dataclass(frozen=True)
class _CachedHome:
    """A cache key that is the same for one home whatever it would buy, so that its bill is inverted once."""

    key: tuple[object, ...]
    scenario: Scenario = field(compare=False)


def _cached_home(scenario: Scenario, with_panels: bool = False) -> _CachedHome:
    demand, pv = scenario.demand, scenario.pv
    stated = (demand.bill, demand.bill_months, demand.bought_kwh, demand.profile, demand.variability)
    years = (scenario.billing.price_year, scenario.finance.start_year)
    key = (*stated, *years, scenario.site, scenario.tariff, scenario.heating, scenario.car, scenario.measured)
    if not (with_panels or bill_includes_pv(scenario)):
        return _CachedHome(key, scenario)
    old_battery = scenario.battery.existing_kwh and scenario.battery.model_copy(update={"capacity_kwh": 0.0})
    habits = (demand.self_consumption, demand.shifted_kwh)
    panels = (pv.model_copy(update={"added_kwp": 0.0}), old_battery, scenario.billing, habits)
    use = None if use_comes_from_bill(scenario) else demand.annual_kwh
    return _CachedHome((*key, *panels, use), scenario)


@upload_cache(16)
def _credit_of(home: _CachedHome) -> float:
    """Return by how much a year that starts with an empty account costs more than a usual one."""
    today = _as_billed(home.scenario)
    _tariff, rates = hourly_rates(today, prosumer=False)
    first_year, usual_year = _simulate_bills(today, today.demand.annual_kwh, rates.energy + rates.network)[1]
    return max(first_year - usual_year, 0)


@upload_cache(16)
def _invert_bill(home: _CachedHome) -> tuple[BilledUse, ProsumerBill]:
    """Find the use that gives the bill. With panels, take the middle of the range if a wide one fits the amount."""
    today = _as_billed(home.scenario)
    demand = today.demand
    stated = (demand.bill or 0.0) if demand.bought_kwh is None else demand.bought_kwh
    _tariff, rates = hourly_rates(today, prosumer=False)
    price = rates.energy + rates.network
    heat = heat_of(today).electricity_without
    heat_and_car = heat + car_demand(today.car, today.clock, ZEROS, price, today.tariff.contracted_kva - heat)
    with_panels, other_kwh = bill_includes_pv(today), float(heat_and_car.sum())
    billing = _billing_with_panels(today, price) if with_panels else _billing_without_panels(today, heat_and_car)
    if not (least := billing(0)) <= stated <= billing(_MAX_KWH):
        raise _does_not_fit(today, stated, least)
    found = _bisect_use(stated, billing)
    in_a_step = abs(billing(found) - stated) > 0.001 * stated
    if not with_panels:
        return BilledUse(found, found + other_kwh, in_a_step), ProsumerBill()

    fits = None
    if demand.bought_kwh is None:
        slack = _BILL_ERROR * stated + _fixed_fee_range(today) / 2  # a prosumer's capacity-fee band is not certain
        low, high = (_bisect_use(stated + error, billing, within_kwh=20) for error in (-slack, slack))
        if high + other_kwh > _MAX_USE_RATIO * (low + other_kwh):
            found, in_a_step, fits = (low + high) / 2, False, (low + other_kwh, high + other_kwh)
    first_year, usual_year = _simulate_bills(today, found, price)[1]
    return BilledUse(found, found + other_kwh, in_a_step), ProsumerBill(max(first_year - usual_year, 0), fits)


def _fixed_fee_range(today: Scenario) -> float:
    """Return how much the fixed fees on one bill differ between the lowest and the highest capacity-fee band."""
    least, most = retail_prices(today, prosumer=True).fixed_fees(np.array([[0.0] * 12, [_MAX_KWH] * 12])).mean(axis=1)
    return float(most - least) * today.demand.bill_months


def _as_billed(scenario: Scenario) -> Scenario:
    """Return the home that the bill was written for: nothing new bought, and three years without any change."""
    return scenario.updated(
        {
            "pv.added_kwp": 0,
            "pv.degradation": 0,
            "pv.installed_year": None,
            "battery.capacity_kwh": 0,
            "wind.kw": 0,
            "solar_heat.area_m2": 0,
            "heating.system": "unchanged",
            "car.km_per_year": 0 if scenario.car.new else scenario.car.km_per_year,
            "billing.net_metering_years_left": 3 if net_metering_years(scenario) else 0,
            "finance.years": 3,
            "finance.price_growth": 0,
            "finance.export_price_growth": 0,
            "switch.tariff": None,
            "switch.scheme": None,
            "switch.charging": None,
        }
    )


def _billing_without_panels(today: Scenario, heat_and_car: Array) -> _BillFunction:
    """Return the bill as a function of use, from monthly sums. `heat_and_car` is their kWh in each hour."""
    demand, clock = today.demand, today.clock
    tariff, rates = hourly_rates(today, prosumer=False)
    shape = household_load_profile(today.location.country, clock, demand.profile, demand.variability)
    sums = [(clock.monthly(shape * by), clock.monthly(heat_and_car * by)) for by in (1, rates.energy, rates.network)]

    def billing(appliances_kwh: float) -> float:
        kwh, energy, network = (appliances_kwh * per_kwh[None] + given for per_kwh, given in sums)
        if demand.bought_kwh is not None:
            return float(kwh.sum())
        yearly = (tariff.after_reduced_vat(energy, kwh) + network + tariff.fixed_fees(kwh)).sum()
        return float(yearly * demand.bill_months / 12)

    return billing


def _billing_with_panels(today: Scenario, price: Array) -> _BillFunction:
    """Return the bill as a function of use. It takes the second year, which opens with the first year's credit."""

    def billing(appliances_kwh: float) -> float:
        bought, (_first_year, usual_year) = _simulate_bills(today, appliances_kwh, price)
        return usual_year * today.demand.bill_months / 12 if today.demand.bought_kwh is None else bought

    return billing


def _simulate_bills(today: Scenario, appliances_kwh: float, price: Array) -> tuple[float, list[float]]:
    """Return the kWh bought in a year, and the first two years' bills. An existing battery only stores surplus."""
    home = today.updated({"demand.annual_kwh": appliances_kwh})
    site = household_of(home, car_prices=(price, price)).baseline
    tariff, rates = hourly_rates(home, prosumer=site.generates)
    flows = lifetime_flows(site, rates, home.clock, combined_battery(home), with_hours=False)
    return float(flows.imported[0].sum()), settle(home, tariff, flows).total.sum(axis=1)[:2].tolist()


def _bisect_use(stated: float, billing: _BillFunction, within_kwh: float = 0.0002) -> float:
    """Find by bisection the appliance kWh at which `billing` gives the `stated` bill.

    SciPy's is not used: the bill jumps between fee bands, so there may be no root. The answer wanted is whichever end
    of the last interval gives the nearer bill.
    """
    low, high = 0.0, _MAX_KWH
    while high - low > within_kwh:
        middle = (low + high) / 2
        low, high = (middle, high) if billing(middle) < stated else (low, middle)
    return min(low, high, key=lambda kwh: abs(billing(kwh) - stated))


def _does_not_fit(today: Scenario, stated: float, least: float) -> BillDoesNotFit:
    """Build the error for a bill that no use can give. `least` is the bill with no appliance use."""
    heating, currency = today.heating, today.finance.currency
    keys: tuple[str, ...] = ()
    if heating.by_electricity or heating.electric_water:
        keys += ("heating.fuel",)
    if today.car.km_per_year:
        keys += ("car.km_per_year",)
    if today.demand.bought_kwh is not None:
        text = Message(
            "No use of this home comes to {kwh:,.0f} kWh bought in a year. Check demand.bought_kwh, and any car, "
            "electric heating or old panels.",
            kwh=stated,
        )
        return BillDoesNotFit(text, Message("Does your bill really show {kwh:,.0f} kWh for a year?", kwh=stated), keys)
    amounts = {"bill": Money(stated, currency), "least": Money(least, currency)}
    if stated > least:
        text = Message("A bill of {bill:,.0f} is too large for a home. Check it and its months.", bill=amounts["bill"])
        return BillDoesNotFit(text, Message("Is your bill really {bill:,.0f}?", bill=amounts["bill"]))
    if keys:
        text = Message(
            "A bill of {bill:,.0f} is less than the {least:,.0f} that fixed fees and your electric heating or car "
            "would cost alone. Lower heating.floor_area_m2 or car.km_per_year, turn on car.new, or check the bill.",
            **amounts,
        )
        question = Message(
            "Is all this in your bill of {bill:,.0f}? With the fixed fees, it would cost at least {least:,.0f}.",
            **amounts,
        )
        return BillDoesNotFit(text, question, keys)
    text = Message(
        "A bill of {bill:,.0f} is less than the fixed fees alone, which come to {least:,.0f}. Check the amount "
        "and its months. If you have panels, give your yearly use instead.",
        **amounts,
    )
    question = Message(
        "How many kWh do you buy in a year? A bill of {bill:,.0f} cannot tell, as the fixed fees alone are "
        "{least:,.0f}.",
        **amounts,
    )
    return BillDoesNotFit(text, question, ("demand.bought_kwh",))
