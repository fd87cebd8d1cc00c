"""Rules of thumb for the size of the panels, and changing a scenario's sizes."""

from typing import Any

from pvcore.billing.net_metering import return_ratio
from pvcore.energy.household import has_panels
from pvcore.energy.pv import unclipped_output
from pvcore.finance.costs import battery_price, pv_price
from pvcore.result import Result
from pvcore.scenario import Scenario, settings


def resized(scenario: Scenario, kwp: float, battery_kwh: float) -> Scenario:
    """All roof planes keep their proportions."""
    pv = scenario.pv
    scale = kwp / pv.total_kwp if pv.total_kwp else 0
    changes: dict[str, Any] = {"battery.capacity_kwh": battery_kwh}
    if kwp != pv.total_kwp:
        changes["pv.kwp"] = round(pv.kwp * scale, 4) if pv.more_planes and scale else kwp
        changes["pv.more_planes"] = [vars(plane) | {"kwp": round(plane.kwp * scale, 4)} for plane in pv.more_planes]
        if scenario.measured.production_kwh and not scenario.measured.production_kwp:  # so that it can be scaled
            known = pv.total_kwp >= settings()["measured.production_kwp"].low
            changes |= {"measured.production_kwp": pv.total_kwp} if known else {"measured.use_production": False}
    return requoted(scenario, scenario.updated(changes))


def requoted(before: Scenario, after: Scenario) -> Scenario:
    """A quote is for one size. Where `after` has another, the quote moves as the estimate from size does."""
    for key, price, resizing in (
        ("pv.quoted_price", pv_price, abs(before.pv.total_kwp - after.pv.total_kwp) > 1e-9),
        ("battery.quoted_price", battery_price, before.battery.capacity_kwh != after.battery.capacity_kwh),
    ):
        if resizing and (quote := after.value(key)) is not None:
            old, new = (price(each.updated({key: None})) for each in (before, after))
            scaled = min(round(quote * new / old), settings()[key].high) if old and new else None
            after = after.updated({key: scaled})
    return after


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


def total_quote(scenario: Scenario) -> float | None:
    """The price of panels and battery together, if all that is bought of them has a quote."""
    bought = [quote for quote, size in _quotes(scenario).values() if size]
    return None if not bought or None in bought else pv_price(scenario) + battery_price(scenario)


def with_total_quote(scenario: Scenario, total: float | None) -> Scenario:
    """One quote for panels and battery together, split in whole amounts as their estimates from size are."""
    scenario = scenario.updated(dict.fromkeys(_quotes(scenario)))
    panels, battery = pv_price(scenario), battery_price(scenario)
    if total is None or not panels + battery:
        return scenario
    for_battery = min(round(total * battery / (panels + battery)), total) if panels else total
    split = {"pv.quoted_price": total - for_battery, "battery.quoted_price": for_battery}
    return scenario.updated({key: split[key] for key, (_quote, size) in _quotes(scenario).items() if size})


def _quotes(scenario: Scenario) -> dict[str, tuple[float | None, float]]:
    """Each quote, and the size that is to be bought."""
    return {
        "pv.quoted_price": (scenario.pv.quoted_price, 0 if has_panels(scenario) else scenario.pv.total_kwp),
        "battery.quoted_price": (scenario.battery.quoted_price, scenario.battery.capacity_kwh),
    }
