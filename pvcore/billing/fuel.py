"""The bill for heating fuel."""

from dataclasses import dataclass

import numpy as np

from pvcore import datasets
from pvcore.billing.account import growth
from pvcore.messages import InputError, Message
from pvcore.scenario import Scenario
from pvcore.series import Array


@dataclass(frozen=True, eq=False)
class FuelBill:
    """By year, in that year's money."""

    fuel: Array
    standing_charge: Array

    @property
    def total(self) -> Array:
        return self.fuel + self.standing_charge


def typical_fuel(scenario: Scenario) -> dict[str, float]:
    """The values that stand in for unset `heating` settings, by name."""
    fuel = datasets.document("technology")["fuel"][scenario.heating.fuel]
    return {"efficiency": fuel["efficiency"], **fuel.get(scenario.finance.currency, {})}


def fuel_cost(scenario: Scenario, name: str) -> float:
    """`heating.fuel_price`, `.standing_charge` or `.boiler_cost`: the user's, or the fuel's typical one."""
    own = getattr(scenario.heating, name)
    value = typical_fuel(scenario).get(name) if own is None else own
    if value is None:
        raise no_typical_value(f"heating.{name}", scenario)
    return float(value)


def no_typical_value(key: str, scenario: Scenario) -> InputError:
    currency = scenario.finance.currency
    return InputError(
        Message("There is no typical value of {key} in {currency}. Enter your own.", key=key, currency=currency)
    )


def fuel_bill(scenario: Scenario, annual_kwh: float) -> FuelBill:
    """Counted only where a heat pump or collectors change it."""
    heating, finance = scenario.heating, scenario.finance
    if annual_kwh == 0 or not (heating.heat_pump or scenario.solar_heat.area_m2):
        return FuelBill(np.zeros(finance.years), np.zeros(finance.years))
    rate = finance.price_growth if heating.fuel_price_growth is None else heating.fuel_price_growth
    level = growth(rate, finance.years)
    return FuelBill(
        annual_kwh * fuel_cost(scenario, "fuel_price") * level,
        12 * fuel_cost(scenario, "standing_charge") * level,
    )
