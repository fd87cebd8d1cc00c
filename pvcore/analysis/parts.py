"""What each part of an investment adds."""

from collections.abc import Callable
from typing import Any

from pvcore.energy.household import has_panels
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.simulate import simulate

# In the order in which they are added, each with the settings that leave it out.
_WITHOUT: dict[str, dict[str, Any]] = {
    "pv": {"pv.kwp": 0, "pv.more_planes": ()},
    "heat_pump": {"heating.system": "unchanged"},
    "solar_heat": {"solar_heat.area_m2": 0},
    "wind": {"wind.kw": 0},
    "habits": {"demand.self_consumption": None},
    "battery": {"battery.capacity_kwh": 0},
}


def without(scenario: Scenario, part: str) -> Scenario:
    return scenario.updated(_WITHOUT[part])


def npv_by_part(scenario: Scenario, run: Callable[[Scenario], Result] = simulate) -> dict[str, float]:
    """Parts are added one at a time, and each is credited with the change it makes. The shares sum to the NPV.

    A later part earns only what the earlier ones leave, so the panels' gain never counts for a turbine or battery.
    """
    added = {}
    for part in reversed(_WITHOUT):
        smaller = without(scenario, part)
        if smaller != scenario and not (part in ("pv", "habits") and has_panels(scenario)):
            added[part] = run(scenario).npv - run(smaller).npv
            scenario = smaller
    return dict(reversed(added.items()))
