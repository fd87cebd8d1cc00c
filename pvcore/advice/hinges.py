"""Assumptions on heat that a verdict turns on: the carbon price, and a boiler that is due now."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pvcore.analysis.confidence import Gain, confidence, gains_by_part
from pvcore.billing.fuel import carbon_per_kwh
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.model import preset_for
from pvcore.simulate import simulate

_SOUND_BOILER_YEARS = 10  # the life left in one that is not due


class Hinge(NamedTuple):
    """With setting `key` at `value`, this would be the gain of `part`. An empty part is the whole offer."""

    key: str
    value: float
    part: str
    gain: Gain
    present_gain: Gain


def hinges(result: Result, run: Callable[[Scenario], Result] = simulate) -> list[Hinge]:
    """List the assumptions whose other case changes the answer, or the gain's sign, of the offer or of its heat."""
    found = []
    for key, value in _other_cases(result.scenario):
        now, other = _gains(result.scenario, run), _gains(result.scenario.updated({key: value}), run)
        turned = [part for part in now if _differ(now[part], other[part])]
        if turned:
            found.append(Hinge(key, value, turned[0], other[turned[0]], now[turned[0]]))
    return found


def _other_cases(scenario: Scenario) -> Iterator[tuple[str, float]]:
    usual = Scenario.preset(preset_for(scenario.country.code)).finance.carbon_price
    if scenario.buys_heat and carbon_per_kwh(scenario.updated({"finance.carbon_price": usual})):
        yield "finance.carbon_price", 0.0 if scenario.finance.carbon_price else usual
    if scenario.heating.heat_pump and not scenario.heating.boiler_years_left:
        yield "heating.boiler_years_left", _SOUND_BOILER_YEARS


def _gains(scenario: Scenario, run: Callable[[Scenario], Result]) -> dict[str, Gain]:
    by_part = gains_by_part(scenario, run)
    of_heat = {part: by_part[part] for part in ("heat_pump", "solar_heat") if part in by_part}
    return {"": confidence(run(scenario)).gain} | of_heat


def _differ(one: Gain, other: Gain) -> bool:
    return one.answer is not other.answer or (one.npv > 0) != (other.npv > 0)
