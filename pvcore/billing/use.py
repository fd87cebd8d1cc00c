"""From a bill back to the yearly use, on the home's own tariff."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pvcore.billing.bills import prices
from pvcore.energy.car import car_demand
from pvcore.energy.demand import household_shape
from pvcore.energy.household import heat_of
from pvcore.messages import InputError, Message, Money
from pvcore.scenario import Scenario, settings
from pvcore.series import ZEROS, Array, upload_cache


class BilledUse(NamedTuple):
    appliances_kwh: float  # as `demand.annual_kwh`: without electric heating and a car
    total_kwh: float
    in_a_step: bool  # a fee jumps at this use, and the bill lies within the jump


def bill_decides(scenario: Scenario) -> bool:
    """Meter readings go before a bill."""
    own = scenario.measured
    return scenario.demand.bill is not None and not (own.demand_kwh or own.import_kwh)


def with_use_from_bill(scenario: Scenario) -> Scenario:
    """With the kWh that the bill stands for, and no bill."""
    if not bill_decides(scenario):
        return scenario
    return scenario.updated({"demand.annual_kwh": billed_use(scenario).appliances_kwh, "demand.bill": None})


def billed_use(scenario: Scenario) -> BilledUse:
    """The bill is taken to be a usual one, for all that the home uses today, with no panels. Raises InputError."""
    demand = scenario.demand
    told = (demand.bill, demand.bill_months, demand.profile, demand.variability, scenario.billing.price_year)
    year = scenario.finance.start_year
    sections = (scenario.site, scenario.tariff, scenario.heating, scenario.car, scenario.measured)
    return _inverted(_Home((*told, year, *sections), scenario))


@dataclass(frozen=True)
class _Home:
    """Equal for all the offers and outlooks of one home, which then share an answer."""

    key: tuple[object, ...]
    scenario: Scenario = field(compare=False)


@upload_cache(16)
def _inverted(home: _Home) -> BilledUse:
    scenario = home.scenario
    demand, clock = scenario.demand, scenario.clock
    tariff, rates = prices(scenario, prosumer=False)
    shape = household_shape(scenario.location.country, clock, demand.profile, demand.variability)
    rest = heat_of(scenario).electricity_without
    if scenario.car.km_per_year:
        rest = rest + car_demand(scenario.car, clock, ZEROS, rates.energy + rates.network)
    sums = [(clock.monthly(shape * by), clock.monthly(rest * by)) for by in (1, rates.energy, rates.network)]

    def bills(appliances_kwh: Array) -> Array:
        kwh, energy, network = (appliances_kwh[:, None] * per_kwh + given for per_kwh, given in sums)
        yearly = (tariff.after_reduced_vat(energy, kwh) + network + tariff.fixed_fees(kwh)).sum(axis=1)
        return np.asarray(yearly * demand.bill_months / 12)

    paid, ends = demand.bill or 0.0, np.array([0, settings()["demand.annual_kwh"].high])
    _require_possible(scenario, paid, bills(ends), bool(rest.any()))
    for _ in range(5):  # each round narrows the search 64 times
        tried = np.linspace(ends[0], ends[1], 65)
        above = max(int(np.argmax(bills(tried) >= paid)), 1)
        ends = tried[above - 1 : above + 1]
    misses = np.abs(bills(ends) - paid)
    found = float(ends[misses.argmin()])
    return BilledUse(found, found + float(rest.sum()), bool(misses.min() > 0.001 * paid))


def _require_possible(scenario: Scenario, paid: float, ends: Array, with_more: bool) -> None:
    bill, least = (Money(float(each), scenario.finance.currency) for each in (paid, ends[0]))
    if paid < ends[0] and with_more:
        raise InputError(
            Message(
                "A bill of {bill:,.0f} is less than the {least:,.0f} that fixed fees and your electric heating or car "
                "would cost alone. Lower heating.floor_area_m2 or car.km_per_year, or check the bill.",
                bill=bill, least=least,
            )
        )  # fmt: skip
    if paid < ends[0]:
        raise InputError(
            Message(
                "A bill of {bill:,.0f} is less than the fixed fees alone, which come to {least:,.0f}. Check the amount "
                "and its months. If you have panels, give your yearly use instead.",
                bill=bill, least=least,
            )
        )  # fmt: skip
    if paid > ends[1]:
        raise InputError(Message("A bill of {bill:,.0f} is too large for a home. Check it and its months.", bill=bill))
