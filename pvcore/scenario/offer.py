"""Telling the home from the offer in a scenario: what is already owned, and what would be bought or switched.

A scenario holds both. A switch is a change of tariff, of settlement scheme (the rules that pay for exports) or of the
car's charging times. `baseline_scenario` and `after_switch` derive the two cases that `simulate` compares.
"""

from collections.abc import Mapping
from typing import Any

from pvcore.basics import markets
from pvcore.scenario.connection import phase_limit_kw
from pvcore.scenario.equipment import Battery
from pvcore.scenario.fields import Ingredient
from pvcore.scenario.model import Scenario, settings
from pvcore.scenario.money import Switch

_NO_CONTRACT = dict.fromkeys(("seller_energy_price", "seller_offpeak_price", "seller_monthly_fee"))
_STAY = Switch()


def grid_meter_only(scenario: Scenario) -> bool:
    """Say whether the readings are only the import and export of a home with panels, without its demand."""
    own = scenario.measured
    return bool(own.import_kwh and own.export_kwh and not own.demand_kwh)


def has_panels(scenario: Scenario) -> bool:
    """Say whether the home already has panels."""
    return scenario.pv.existing or grid_meter_only(scenario)


def new_kwp(scenario: Scenario) -> float:
    """Return the peak power of the panels that the offer buys."""
    return scenario.pv.added_kwp + (0 if has_panels(scenario) else scenario.pv.total_kwp)


def generation_kw(scenario: Scenario) -> float:
    """Return the rated power of all panels and the turbine, existing and new."""
    return round(scenario.pv.total_kwp + scenario.pv.added_kwp + scenario.wind.kw, 6)


def combined_battery(scenario: Scenario) -> Battery:
    """Return existing and new storage as one battery. Grid-meter readings already include the existing one.

    Unless its power is given, that is at most what one phase allows.
    """
    battery = scenario.battery
    if battery.existing_kwh and not grid_meter_only(scenario):
        battery = battery.model_copy(update={"capacity_kwh": battery.capacity_kwh + battery.existing_kwh})
    if battery.power_kw is None and battery.limit_kw > phase_limit_kw(scenario):
        battery = battery.model_copy(update={"power_kw": phase_limit_kw(scenario)})
    return battery


def ingredient_of(scenario: Scenario, key: str) -> Ingredient:
    """Say whether a setting is of the home, the offer or the outlook. That of equipment is the home's if it owns it."""
    declared = settings()[key].ingredient
    if declared is not Ingredient.EQUIPMENT:
        return declared
    owned = {"battery": scenario.battery.existing_kwh > 0, "heating": scenario.heating.has_heat_pump}
    return Ingredient.HOME if owned.get(key.partition(".")[0], has_panels(scenario)) else Ingredient.OFFER


def offer_keys(scenario: Scenario) -> list[str]:
    return [key for key in settings() if ingredient_of(scenario, key) is Ingredient.OFFER]


def with_unchecked(scenario: Scenario, **sections: Mapping[str, Any]) -> Scenario:
    """Change settings as `Scenario.updated` does, but without validation and several times faster."""
    return scenario.model_copy(
        update={name: getattr(scenario, name).model_copy(update=values) for name, values in sections.items()}
    )


def baseline_scenario(scenario: Scenario) -> Scenario:
    """Return the scenario for the bill without the offer: with no new battery, and at the home's present size."""
    if not has_panels(scenario):  # `pv.kwp` may stay, as the baseline's hourly profiles then hold no PV output
        return with_unchecked(scenario, battery={"capacity_kwh": 0.0}) if scenario.battery.capacity_kwh else scenario
    return with_unchecked(scenario, pv={"added_kwp": 0.0}, wind={"kw": 0.0}, battery={"capacity_kwh": 0.0})


def after_switch(scenario: Scenario) -> Scenario:
    """Return the scenario on the tariff, scheme and charging that the offer moves to.

    A new tariff comes without the old seller's contract.
    """
    switch = scenario.switch
    if switch == _STAY:
        return scenario
    sections: dict[str, Mapping[str, Any]] = {"switch": vars(_STAY)}
    if switch.tariff not in (None, scenario.tariff.name):
        sections["tariff"] = _NO_CONTRACT | {"name": switch.tariff}
    if switch.scheme:
        sections["billing"] = {"scheme": switch.scheme}
    if switch.charging:
        sections["car"] = {"charging": switch.charging}
    return with_unchecked(scenario, **sections)


def has_switch(scenario: Scenario) -> bool:
    """Say whether the offer moves to another tariff or scheme."""
    switch = scenario.switch
    return switch.tariff not in (None, scenario.tariff.name) or switch.scheme not in (None, scenario.billing.scheme)


def has_charging_switch(scenario: Scenario) -> bool:
    """Say whether the offer charges the car at other times."""
    return bool(scenario.car.km_per_year) and scenario.switch.charging not in (None, scenario.car.charging)


def with_switch(scenario: Scenario, tariff: str | None = None, scheme: str | None = None) -> Scenario:
    """Return the offer with a switch to this tariff or scheme. Naming the home's own removes the switch."""
    moves = {"switch.tariff": (tariff, scenario.tariff.name), "switch.scheme": (scheme, scenario.billing.scheme)}
    return scenario.updated({key: None if new == own else new for key, (new, own) in moves.items() if new})


def operator_of(scenario: Scenario) -> str:
    listed = markets.price_lists().get(scenario.tariff.name)
    return listed.operator if listed else scenario.usual_operator
