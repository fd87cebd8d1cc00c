"""The grants and income-tax relief for the equipment that a home would buy. `cash.cash_flows` books them."""

from collections.abc import Mapping

from pvcore.basics.markets import BatteryGrant
from pvcore.finance.costs import PartCosts, battery_price
from pvcore.finance.quotes import estimated_prices, needs_inverter, offer_sizes
from pvcore.scenario import Scenario
from pvcore.scenario.offer import after_switch, generation_kw
from pvcore.scenario.parts import EQUIPMENT


def open_battery_grant(scenario: Scenario) -> BatteryGrant | None:
    """Return the country's battery grant, unless it closes before the first year or pays in another currency."""
    terms = scenario.country.battery_grant
    is_open = terms and scenario.finance.start_year <= terms.closes.year
    return terms if is_open and scenario.finance.currency == scenario.country.currency else None


def least_granted_kwh(terms: BatteryGrant, generation_kw: float) -> float:
    return round(max(terms.smallest_kwh, terms.smallest_kwh_per_kwp * generation_kw), 6)


def available_battery_grant(scenario: Scenario) -> float:
    """Return what the country's battery grant would pay, whether or not `finance.battery_grant` is on."""
    terms, capacity, generation = open_battery_grant(scenario), scenario.battery.capacity_kwh, generation_kw(scenario)
    if not terms or not generation or capacity < least_granted_kwh(terms, generation):
        return 0.0
    cap = terms.cap_by_scheme.get(after_switch(scenario).billing.scheme, terms.cap)
    return min(terms.share_of_cost * _price_without_inverter(scenario), terms.per_kwh * capacity, cap)


def _price_without_inverter(scenario: Scenario) -> float:
    """Return the battery's price, less any inverter for old panels. A quote is split as the estimate is."""
    estimate = estimated_prices(scenario, offer_sizes(scenario)).battery
    inverter = scenario.battery.inverter_cost if needs_inverter(scenario) else 0.0
    return battery_price(scenario) * (1 - inverter / estimate if inverter else 1)


def grants(scenario: Scenario, parts: Mapping[str, PartCosts]) -> dict[str, float]:
    """Return each part's grant, at most its price. `finance.other_grant` is split in proportion to what is left."""
    asked = {name: scenario.value(kind.grant_key) for name, kind in EQUIPMENT.items() if kind.grant_key}
    asked["battery"] = available_battery_grant(scenario) if scenario.finance.battery_grant else 0
    bought = {name: part.price for name, part in parts.items() if part.price > 0}
    own = {name: min(asked.get(name, 0), price) for name, price in bought.items()}
    to_pay = sum(bought.values()) - sum(own.values())
    covered = min(scenario.finance.other_grant / to_pay, 1) if to_pay > 0 else 0
    return {name: grant + covered * (bought[name] - grant) for name, grant in own.items()}


def tax_relief(scenario: Scenario, paid: float) -> float:
    """Return the tax saved by deducting what was `paid` after grants. It assumes enough income to deduct it at once."""
    if scenario.site.dwelling == "flat":  # the relief is for single-family houses
        return 0.0
    return scenario.finance.tax_rate * min(paid, scenario.finance.tax_relief_cap)
