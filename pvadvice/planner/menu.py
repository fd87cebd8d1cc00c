"""The search space of the plan (the advice on what to buy): every purchase and switch that is open to a home.

A switch is a change of tariff, of settlement scheme or of the car's charging times. A lever is one decision variable,
such as the tariff or the battery's size. A `Choice` gives each lever a value, and the `Menu` lists the allowed values
and turns a choice into a scenario. A scenario's offer is what it would buy or switch to, and a catalogue is an
installer's price list.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor
from typing import Any

from pvadvice.offers.catalogue import NO_CATALOGUE, Catalogue
from pvadvice.offers.editing import with_plug_in_kit
from pvadvice.offers.requoting import without_empty_quote
from pvadvice.offers.switches import open_schemes, open_tariffs
from pvadvice.risk.unknowns import VERTICAL_TILT, unknowns
from pvcore.basics import markets
from pvcore.basics.messages import InputError, Message, in_quotes
from pvcore.billing.tariffs import price_list
from pvcore.checks import require_consistent
from pvcore.finance.quotes import PvAndBattery, quoted_prices, with_heat_pump_itemised
from pvcore.finance.subsidies import least_granted_kwh, open_battery_grant
from pvcore.scenario import Scenario, settings
from pvcore.scenario.connection import max_connected_kwp
from pvcore.scenario.fuel import fuel_is_given
from pvcore.scenario.home import CHARGING
from pvcore.scenario.money import SCHEMES
from pvcore.scenario.offer import after_switch, has_panels
from pvcore.scenario.parts import EQUIPMENT, size_changes, size_of
from pvcore.scenario.roof import apportion_panels, max_roof_kwp, with_new_kwp
from pvcore.simulate import simulate

# The levers that cost nothing. Each is a `switch.*` setting; None is no change.
SWITCHES = ("tariff", "charging", "scheme")
# Equipment takes a size: kWp of panels, kWh of battery, kW of wind, m² of collectors, or 1 for a heat pump.
# "control" is the battery's strategy.
LEVERS = (*SWITCHES, *EQUIPMENT, "control")
SELF_CONSUMPTION, PRICE_AWARE = "self-consumption", "price-aware"
_FINEST_KWP = 0.1  # the step between sizes where the power of one panel is not given
MOST_PANELS = 500  # on the roof, as the search may try each count. The largest roof takes 500 panels of 200 W.


class Choice(dict[str, Any]):
    """One point of the search space: a value for each lever. It is never changed, so it can be a dictionary key."""

    def __hash__(self) -> int:  # type: ignore[override]
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(self.values()))

    def but(self, **changes: Any) -> "Choice":
        """Return a copy with some levers changed. Without a battery the control is always None."""
        other = Choice(self, **changes)
        return other if other["battery"] else Choice(other, control=None)

    def without(self, *levers: str) -> "Choice":
        return self.but(**{lever: DO_NOTHING[lever] for lever in levers})

    @cached_property
    def purchases(self) -> list[str]:
        """The kinds of equipment that it buys."""
        return [name for name in EQUIPMENT if self[name]]


DO_NOTHING = Choice({lever: 0.0 if lever in EQUIPMENT else None for lever in LEVERS})


@dataclass(frozen=True)
class Menu:
    """The values that each lever may take. A lever with one value is fixed. A control of None keeps the scenario's."""

    scenario: Scenario
    values: Mapping[str, tuple[Any, ...]]
    whole_planes: bool = True  # each roof plane gets whole panels, and not just all of them together
    granted: Scenario | None = None  # the user's offer, if it has a grant that is not tied to one part
    catalogue: Catalogue = NO_CATALOGUE

    @cached_property
    def least(self) -> Choice:
        """The smallest choice: it does only what is fixed."""
        return DO_NOTHING.but(**{lever: values[0] for lever, values in self.values.items()})

    def is_fixed(self, lever: str) -> bool:
        return len(self.values[lever]) == 1

    def without(self, *levers: str) -> "Menu":
        """Return the menu with these levers struck out, even if they were fixed."""
        return replace(self, values={**self.values, **{lever: (DO_NOTHING[lever],) for lever in levers}})

    def scenario_of(self, choice: Choice) -> Scenario:
        """Return the home with this choice as its offer, priced from the catalogue or else from its quote."""
        if choice not in self._scenarios:
            self._scenarios[choice] = self._priced(choice)
        return self._scenarios[choice]

    @cached_property
    def _scenarios(self) -> dict[Choice, Scenario]:
        return {}

    def _priced(self, choice: Choice) -> Scenario:
        start = self.scenario
        changes = {f"switch.{lever}": choice[lever] for lever in SWITCHES}
        for name in EQUIPMENT:
            if choice[name] != size_of(start, name):
                changes |= size_changes(start, name, choice[name])
        if self.whole_planes and start.pv.more_planes and not has_panels(start):
            changes |= _in_whole_panels(start, choice["pv"])
        if self.granted:
            changes["finance.other_grant"] = _remaining_grant(choice, self.granted)
        if choice["heat_pump"] and start.heating.cost is None:
            changes["heating.cost"] = self.catalogue.heat_pump_price
        new = {key: value for key, value in changes.items() if value != start.value(key)}
        priced = self.catalogue.repriced(start, start.updated(new))
        control = {"battery.strategy": choice["control"]} if choice["control"] else {}
        if choice["control"] == PRICE_AWARE:
            control["battery.grid_charging"] = self._has_cheap_hours(choice["tariff"])
        return priced.updated(control) if control else priced

    def _has_cheap_hours(self, tariff: str | None) -> bool:
        terms = price_list(after_switch(self.scenario.updated({"switch.tariff": tariff})).tariff)
        return terms.dynamic or len(terms.zones) > 1

    def limit_passed(self, choice: Choice) -> str:
        """Name the limit that a choice exceeds: "roof", "connection" or "". Fixed sizes are not checked."""
        scenario = self.scenario
        panels = round(choice["pv"] + _old_kwp(scenario), 6)
        is_checked = self.catalogue and choice["pv"] in self.values["pv"]  # a listed size, with its own panels
        if choice["pv"] > self.least["pv"] and not is_checked and panels > max_roof_kwp(scenario):
            return "roof"
        adds_power = choice["pv"] > self.least["pv"] or choice["wind"] > self.least["wind"]
        if adds_power and panels > max_connected_kwp(scenario, choice["wind"]):
            return "connection"
        return ""

    def is_unlisted(self, choice: Choice) -> bool:
        """Say whether the price list has no exact price for sizes that the plan is free to choose."""
        is_chosen = any(self.is_fixed(part) and choice[part] for part in PvAndBattery._fields)
        return (
            bool(self.catalogue)
            and not is_chosen
            and not self.catalogue.has(PvAndBattery(choice["pv"], choice["battery"]))
        )

    def has(self, choice: Choice) -> bool:
        """Say whether a choice fits the roof and the connection, and adds at most one unfixed kind of heat.

        Unless they are fixed, a battery, another scheme and charging from surplus need a generator. A battery's price
        assumes one.
        """
        if not (choice["pv"] or choice["wind"] or _old_kwp(self.scenario)):
            needs_one = {
                "battery": choice["battery"],
                "scheme": choice["scheme"],
                "charging": choice["charging"] == "surplus",
            }
            if any(is_chosen and not self.is_fixed(lever) for lever, is_chosen in needs_one.items()):
                return False
        heat = [name for name, kind in EQUIPMENT.items() if kind.heat and choice[name] and not self.is_fixed(name)]
        return len(heat) < 2 and not self.limit_passed(choice)


def _old_kwp(scenario: Scenario) -> float:
    return scenario.pv.total_kwp if has_panels(scenario) else 0.0


def _remaining_grant(choice: Choice, offer: Scenario) -> float:
    """Return what a choice keeps of the offer's grant. It shrinks with the part that shrinks most."""
    shares = [choice[name] / size for name in EQUIPMENT if (size := size_of(offer, name))]
    return round(offer.finance.other_grant * min([1.0, *shares]), 2)


def panel_kwp(scenario: Scenario) -> float:
    """Return the step between the sizes of panels that a plan buys."""
    return scenario.pv.panel_w / 1000 if scenario.pv.panel_w else _FINEST_KWP


def _in_whole_panels(scenario: Scenario, kwp: float) -> dict[str, Any]:
    """Return the changes that share whole panels among the roof planes, as nearly as they are shared now."""
    pv, each = scenario.pv, panel_kwp(scenario)
    count = round(kwp / each)
    if not pv.panel_w or abs(count * each - kwp) > 1e-6:
        return {}
    first, *others = (round(panels * each, 6) for panels in apportion_panels(count, pv.shares))
    planes = [vars(plane) | {"kwp": size} for plane, size in zip(pv.more_planes, others, strict=True)]
    return {"pv.kwp": first, "pv.more_planes": planes}


def starting_scenario(scenario: Scenario) -> Scenario:
    """Return the scenario that a search starts from.

    A fixed self-consumption share would flatter large systems, so it is dropped unless the home already has panels.
    All new panels become one system. A flat gets a plug-in kit, unless an installer has quoted for a roof.
    """
    scenario = without_empty_quote(with_heat_pump_itemised(scenario))
    if has_panels(scenario):
        return scenario
    if scenario.site.dwelling == "flat" and not scenario.pv.plug_in and not quoted_prices(scenario):
        scenario = with_plug_in_kit(scenario, True).updated({"pv.tilt": VERTICAL_TILT})
    # 100 kWp is the most that `pv.kwp` allows.
    in_one = size_changes(scenario, "pv", min(size_of(scenario, "pv"), 100)) if scenario.pv.added_kwp else {}
    return scenario.updated(in_one | {"demand.self_consumption": None})


def default_equipment(scenario: Scenario) -> set[str]:
    """Return the equipment that a plan weighs without being asked.

    That is panels, a battery (but not with a plug-in kit), all that is in the offer, and a house's heat once the user
    has described its heating.
    """
    unknown = unknowns(scenario)
    knows_kind = "fuel" in unknown and "heating" not in unknown
    with_heat = (fuel_is_given(scenario.heating) or knows_kind) and scenario.site.dwelling == "house"
    names = {name for name, kind in EQUIPMENT.items() if not kind.on_request or (kind.heat and with_heat)}
    names -= {"battery"} if scenario.pv.plug_in else set()
    return names | {name for name in EQUIPMENT if size_of(scenario, name)}


def menu_of(
    scenario: Scenario, fixed: Mapping[str, Any], consider: Collection[str], catalogue: Catalogue = NO_CATALOGUE
) -> Menu:
    """Build the search space of a home. The arguments are those of `plan`. Raises InputError."""
    for name, known in [*((name, LEVERS) for name in fixed), *((name, EQUIPMENT) for name in consider)]:
        if name not in known:
            options = ", ".join(known)
            raise InputError(
                Message("A plan has no step {name}. Choose one of: {options}.", name=in_quotes(name), options=options)
            )
    scenario = starting_scenario(scenario)
    weighed = default_equipment(scenario) | set(consider)
    if scenario.pv.plug_in:
        catalogue = NO_CATALOGUE
    if catalogue.follows(scenario):
        scenario = catalogue.priced(scenario)
    values: dict[str, tuple[Any, ...]] = {
        "tariff": _tariff_options(scenario),
        "charging": _charging_options(scenario),
        "scheme": (None, *(name for name in _other_schemes(scenario) if markets.schemes()[name].exports)),
        **{name: _size_options(scenario, name, catalogue) if name in weighed else (0.0,) for name in EQUIPMENT},
        "control": (None,) if scenario.battery.existing_kwh else (SELF_CONSUMPTION, PRICE_AWARE),
    }
    for lever, value in fixed.items():
        values[lever] = (_validated_value(scenario, lever, value),)
    if scenario.finance.battery_grant and not catalogue and len(values["battery"]) > 1:
        values["battery"] = with_size_for_grant(scenario, values["battery"], values["pv"][0])
    granted = scenario if scenario.finance.other_grant else None
    return _without_impossible_values(
        Menu(scenario, values, whole_planes=not catalogue, granted=granted, catalogue=catalogue)
    )


def with_size_for_grant(scenario: Scenario, sizes: tuple[float, ...], new_kwp: float) -> tuple[float, ...]:
    """Add to these battery sizes the least, in whole kWh, that gets the grant beside the old panels and `new_kwp`."""
    if not (terms := open_battery_grant(scenario)):
        return sizes
    least = min(ceil(least_granted_kwh(terms, _old_kwp(scenario) + new_kwp)), settings()["battery.capacity_kwh"].high)
    return tuple(sorted({*sizes, float(least)}))


def _tariff_options(scenario: Scenario) -> tuple[str | None, ...]:
    names = dict.fromkeys([*open_tariffs(scenario), after_switch(scenario).tariff.name])
    return (None, *(name for name in names if name != scenario.tariff.name))


def _other_schemes(scenario: Scenario) -> list[str]:
    """List the schemes that the home may move to. New panels may also start on any that is open."""
    if scenario.pv.plug_in:
        return []
    for_new = [name for name, terms in scenario.country.schemes.items() if terms.status == "open"]
    names = dict.fromkeys([*open_schemes(scenario), *([] if has_panels(scenario) else for_new)])
    return list(names)[1:]


def _charging_options(scenario: Scenario) -> tuple[str | None, ...]:
    if not scenario.car.km_per_year:
        return (None,)
    return (None, *(way for way in CHARGING if way not in (scenario.car.charging, "evening")))


def _exceeds_roof_or_connection(scenario: Scenario) -> bool:
    panels = round(scenario.pv.total_kwp + scenario.pv.added_kwp, 4)
    return panels > min(round(max_roof_kwp(scenario), 4), max_connected_kwp(scenario))


def _size_options(scenario: Scenario, name: str, catalogue: Catalogue) -> tuple[float, ...]:
    if name == "pv":
        room = min(max_roof_kwp(scenario), max_connected_kwp(scenario)) - _old_kwp(scenario)
        if catalogue:
            listed = (catalogue.repriced(scenario, with_new_kwp(scenario, size)) for size in catalogue.sizes("pv"))
            fitting = (each for each in listed if not _exceeds_roof_or_connection(each))
            return (0.0, *(round(size_of(each, "pv"), 4) for each in fitting))
        _require_few_panels(scenario)
        most = max(floor(room / panel_kwp(scenario) + 1e-6), 0)
        return tuple(round(count * panel_kwp(scenario), 6) for count in range(most + 1))
    if name == "battery" and catalogue:
        return (0.0, *catalogue.sizes("battery"))
    return (0.0, *map(float, EQUIPMENT[name].sizes))


def _require_few_panels(scenario: Scenario) -> None:
    """Raise InputError if the roof takes more panels than the search can try."""
    count = floor(max_roof_kwp(scenario) / panel_kwp(scenario) + 1e-6)
    if scenario.pv.panel_w and count > MOST_PANELS:
        text = Message(
            "The roof takes {count:,} panels of {watts:g} W, and a plan weighs at most {most}. Raise pv.panel_w, or "
            "lower pv.max_kwp.",
            count=count,
            watts=scenario.pv.panel_w,
            most=MOST_PANELS,
        )
        raise InputError(text)


def _validated_value(scenario: Scenario, lever: str, value: Any) -> Any:
    """Return a fixed value in the form that a choice holds. Raises InputError if its setting refuses it."""
    if lever in EQUIPMENT:
        size = float(bool(value)) if lever == "heat_pump" else value or 0.0
        if lever != "heat_pump":
            scenario.updated({EQUIPMENT[lever].size_key: size})  # only to validate the size
        return float(size)
    if lever == "control":
        strategy = scenario.updated({"battery.strategy": value or SELF_CONSUMPTION}).battery.strategy
        return None if scenario.battery.existing_kwh else strategy  # an old battery's control is the home's
    today = {"tariff": scenario.tariff.name, "charging": scenario.car.charging, "scheme": scenario.billing.scheme}
    moved = scenario.updated({f"switch.{lever}": value or None}).value(f"switch.{lever}")
    if lever == "scheme" and moved not in (None, today[lever], scenario.switch.scheme, *_other_schemes(scenario)):
        text = Message(
            "This home cannot move to “{scheme}”. Choose another settlement.", scheme=Message(SCHEMES[moved])
        )
        raise InputError(text)
    return None if moved == today[lever] else moved


def _without_impossible_values(menu: Menu) -> Menu:
    """Drop the tariffs and heat that this home cannot have, such as those priced in another currency."""
    simulate(menu.scenario_of(menu.least))  # raises InputError if even the fixed levers alone cannot run
    if not menu.is_fixed("pv"):  # a home that cannot price exports must hear so, and not get a plan without panels
        require_consistent(menu.scenario_of(menu.least.but(pv=menu.values["pv"][-1])))

    def runs(**change: Any) -> bool:
        try:
            simulate(menu.scenario_of(menu.least.but(**change)))
        except InputError:
            return False
        return True

    values = dict(menu.values)
    values["tariff"] = (menu.least["tariff"], *(name for name in values["tariff"][1:] if runs(tariff=name)))
    for name, kind in EQUIPMENT.items():
        if kind.heat and not menu.is_fixed(name) and not runs(**{name: values[name][1]}):
            values[name] = (0.0,)
    return replace(menu, values=values)
