"""The value of one setting at which an investment stops paying, or ties with another."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from scipy import optimize

from pvcore.analysis.batch import Progress, run_all
from pvcore.finance.costs import battery_price, heat_pump_price, pv_price
from pvcore.finance.quotes import itemised
from pvcore.result import Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.fuel import fuel_cost, with_fuel_itemised
from pvcore.scenario.offer import switched
from pvcore.simulate import simulate

OWN_PRICES = ("pv.quoted_price", "battery.quoted_price", "heating.cost")
_OWN = (*OWN_PRICES, "heating.scop")  # the other levers move for a rival too
_AMOUNTS = (*OWN_PRICES, "heating.fuel_amount", "heating.fuel_price")
_DEAREST = 20  # times the present amount, as far as the search goes
_LEAST_FUEL = 0.25  # times the present amount; with much less it is another house
_EXACT = 0.5  # money


@dataclass(frozen=True)
class BreakEven:
    """`value` is None where there is none. Unless `exact`, the NPV jumps over zero there, as at a fee band."""

    key: str
    present: float
    value: float | None
    exact: bool = True


def levers(result: Result) -> dict[str, float]:
    """The settings that are worth searching in this scenario, with their present values."""
    scenario, found = result.scenario, {}
    if price := pv_price(scenario):
        found["pv.quoted_price"] = price
    if price := battery_price(scenario):
        found["battery.quoted_price"] = price
    if scenario.buys_heat:
        found |= _of_heat(result)
    found["finance.price_growth"] = scenario.finance.price_growth
    if result.invested.flows.export_value.any():
        found["billing.export_price_scale"] = scenario.billing.export_price_scale
    if result.invested.flows.production.any() and not switched(scenario).scheme.sells_all:
        found["demand.self_consumption"] = result.household.habits.reached
    return found | {"finance.discount_rate": scenario.finance.discount_rate}


def _of_heat(result: Result) -> dict[str, float]:
    scenario = with_fuel_itemised(result.scenario)
    found: dict[str, float] = {}
    heating, finance = scenario.heating, scenario.finance
    if heating.heat_pump:
        found |= {"heating.cost": heat_pump_price(scenario), "heating.scop": result.household.heat.scop}
        need = "heating.heat_kwh_m2" if heating.fuel_amount is None else "heating.fuel_amount"
        found[need] = scenario.value(need)
    if not heating.by_electricity:
        found["heating.fuel_price"] = fuel_cost(scenario, "fuel_price")
        own_growth = heating.fuel_price_growth
        found["heating.fuel_price_growth"] = finance.price_growth if own_growth is None else own_growth
    if result.carbon_saved.any():
        found["finance.carbon_price"] = finance.carbon_price
    return {key: value for key, value in found.items() if settings()[key].low <= value <= settings()[key].high}


def break_even(scenario: Scenario, key: str, present: float, rival: Scenario | None = None) -> BreakEven:
    """Where the NPV is zero, or equal to the rival's. Of several such values, one in the nearest stretch."""
    scenario, rival = with_fuel_itemised(itemised(scenario)), rival and with_fuel_itemised(rival)

    @cache
    def lead(value: float) -> float:
        own = simulate(scenario.updated({key: value})).npv
        if rival is None:
            return own
        return own - simulate(rival if key in _OWN else rival.updated({key: value})).npv

    low, high = settings()[key].low, settings()[key].high
    if key in _AMOUNTS:
        high = min(_DEAREST * present, high)
    if key == "heating.fuel_amount":
        low = _LEAST_FUEL * present
    stops = np.unique([np.linspace(present, end, 4) for end in (low, high)]).tolist()
    for start, end in sorted(pairwise(stops), key=lambda span: min(abs(edge - present) for edge in span)):
        if lead(start) * lead(end) <= 0 and abs(lead(start) - lead(end)) > 1e-6:
            root = float(optimize.brentq(lead, start, end, xtol=1e-10 * (high - low)))
            return BreakEven(key, present, root, abs(lead(root)) < _EXACT)
    return BreakEven(key, present, None)


def break_evens(scenario: Scenario, rival: Scenario | None = None, progress: Progress | None = None) -> list[BreakEven]:
    return run_all(
        lambda lever: break_even(scenario, *lever, rival), list(levers(simulate(scenario)).items()), progress
    )
