"""What each part of an investment adds."""

from collections.abc import Callable
from typing import Any

from pvcore.analysis.suggest import requoted
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.offer import has_panels, new_kwp, switches, with_new_kwp
from pvcore.simulate import simulate

# In the order in which they are added, each with the settings that leave it out. A free switch comes first, so that
# no purchase is credited with it.
_WITHOUT: dict[str, dict[str, Any]] = {
    "switch": {"switch.tariff": None, "switch.scheme": None},
    "pv": {},
    "heat_pump": {"heating.system": "unchanged"},
    "solar_heat": {"solar_heat.area_m2": 0},
    "wind": {"wind.kw": 0},
    "habits": {"demand.self_consumption": None},
    "battery": {"battery.capacity_kwh": 0},
}


def without(scenario: Scenario, part: str) -> Scenario:
    return requoted(scenario, with_new_kwp(scenario, 0) if part == "pv" else scenario.updated(_WITHOUT[part]))


def _is_offered(scenario: Scenario, part: str) -> bool:
    if part == "switch":
        return switches(scenario)
    if part == "pv":
        return new_kwp(scenario) > 0
    differs = any(scenario.value(key) != value for key, value in _WITHOUT[part].items())
    return differs and not (part == "habits" and has_panels(scenario))


def stages(scenario: Scenario, run: Callable[[Scenario], Result] = simulate) -> dict[str, Scenario]:
    """For each part of the offer, the scenario with that part and all before it.

    A switch that loses alone, but is worth making once the rest is bought, counts with the first purchase.
    """
    found, rest = {}, scenario
    for part in reversed(_WITHOUT):
        if _is_offered(rest, part):
            found[part] = rest
            rest = without(rest, part)
    loses_alone = len(found) > 1 and "switch" in found and run(found["switch"]).npv < 0
    if loses_alone and run(scenario).npv > run(without(scenario, "switch")).npv:
        del found["switch"]
    return dict(reversed(found.items()))


def npv_by_part(scenario: Scenario, run: Callable[[Scenario], Result] = simulate) -> dict[str, float]:
    """Parts are added one at a time, and each is credited with the change it makes. The shares sum to the NPV.

    A later part earns only what the earlier ones leave, so the panels' gain never counts for a turbine or battery.
    """
    added, before = {}, 0.0
    for part, stage in stages(scenario, run).items():
        npv = run(stage).npv
        added[part], before = npv - before, npv
    return added
