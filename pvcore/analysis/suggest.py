"""Rules of thumb for the size of the panels, and changing a scenario's sizes."""

from typing import Any

from pvcore.billing.net_metering import return_ratio
from pvcore.energy.pv import unclipped_output
from pvcore.finance.costs import battery_price, pv_price
from pvcore.result import Result
from pvcore.scenario import Scenario, settings


def resized(scenario: Scenario, kwp: float, battery_kwh: float) -> Scenario:
    """All roof planes keep their proportions. A quoted price moves as the estimate from size does."""
    pv, battery = scenario.pv, scenario.battery
    scale = kwp / pv.total_kwp if pv.total_kwp else 0
    changes: dict[str, Any] = {"battery.capacity_kwh": battery_kwh}
    if kwp != pv.total_kwp:
        changes["pv.kwp"] = pv.kwp * scale if pv.more_planes and scale else kwp
        changes["pv.more_planes"] = [vars(plane) | {"kwp": plane.kwp * scale} for plane in pv.more_planes]
        if scenario.measured.production_kwh and not scenario.measured.production_kwp and pv.total_kwp:
            changes["measured.production_kwp"] = pv.total_kwp
    other = scenario.updated(changes)
    for key, quote, price in (
        ("pv.quoted_price", pv.quoted_price, pv_price),
        ("battery.quoted_price", battery.quoted_price, battery_price),
    ):
        if quote is not None:
            before, after = (price(each.updated({key: None})) for each in (scenario, other))
            if before and after:
                other = other.updated({key: min(quote * after / before, settings()[key].high)})
    return other


def kwp_to_cover_demand(result: Result, last_year: bool = False) -> float:
    """The size whose yearly output equals demand, heat pump and car included, less what a turbine gives.

    Under net-metering the part that the grid keeps is made up too (Trela and Dubel, doi:10.3390/en15010227, eq. 4).
    """
    scenario, site = result.scenario, result.household.invested
    pv = scenario.pv if scenario.pv.total_kwp else scenario.updated({"pv.kwp": 1}).pv
    per_kwp = unclipped_output(pv, result.household.weather).sum() / pv.total_kwp
    if last_year:
        per_kwp *= (1 - pv.degradation) ** (scenario.finance.years - 1)
    if scenario.billing.scheme == "net-metering":
        per_kwp *= result.self_consumption + return_ratio(scenario) * (1 - result.self_consumption)
    needed = max(site.demand.sum() - site.wind.sum(), 0)
    return min(round(float(needed / max(per_kwp, 1)), 1), settings()["pv.kwp"].high)


def with_total_price(scenario: Scenario, total: float) -> Scenario:
    """One quote for panels and battery together, split between them as their present prices are."""
    prices = {"pv.quoted_price": pv_price(scenario), "battery.quoted_price": battery_price(scenario)}
    return scenario.updated({key: total * (price / sum(prices.values())) for key, price in prices.items() if price})
