"""Applies the app's four sliders to a project (a home with its offers of equipment), and resets each of them.

The sliders are self-consumption, battery capacity, price growth and discount rate. A slider's origin is the project as
it was before that slider first moved. forms/sliders.py draws the sliders.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from pvadvice.offers.catalogue import Catalogue
from pvcore import Result, Scenario
from pvcore.simulate import household_with_use
from pvdash.project.editing import edited
from pvdash.project.model import Project, Values

SELF_CONSUMPTION, BATTERY_KWH, _SHIFTED = "demand.self_consumption", "battery.capacity_kwh", "demand.shifted_kwh"
KEYS = (SELF_CONSUMPTION, BATTERY_KWH, "finance.price_growth", "finance.discount_rate")


class Slider(NamedTuple):
    key: str
    offer: int | None  # the offer's id for the battery slider; None for the others, which all offers share

    @classmethod
    def of(cls, project: Project, key: str) -> "Slider":
        return cls(key, project.selected if key == BATTERY_KWH else None)


Origins = Mapping[Slider, Project]  # the project before each slider's first move, with the latest to move last


def positions(result: Result) -> dict[str, float]:
    """Return each slider's value, by its setting's key. Self-consumption is the share after shifting use."""
    values = {key: round(result.scenario.value(key), 4) for key in KEYS if key != SELF_CONSUMPTION}
    return {SELF_CONSUMPTION: round(result.household.habits.reached, 2)} | values


def dragged(project: Project, origins: Origins, key: str, value: float, shown: Result, prices: Catalogue) -> Project:
    """Return the project with a slider at `value`.

    `shown` is the result that the sliders show: the selected offer's, or a plan's. Each move starts from the slider's
    origin, so the outcome does not depend on earlier moves.
    """
    back = with_slider_reset(project, origins, key)
    if back and value == position_in(back, key, shown):
        return back
    if value == positions(shown)[key]:
        return project
    if key == SELF_CONSUMPTION:
        return _with_share(project, value, shown.scenario)
    return edited(back or project, lambda before: prices.repriced(before, before.updated({key: value})))


def _with_share(project: Project, share: float, shown: Scenario) -> Project:
    """Shift as much use as `shown` needs to reach this self-consumption share, or to come nearest to it."""
    home = household_with_use(shown.updated({SELF_CONSUMPTION: share}))
    # `habits` has the self-consumption before (`simulated`) and after (`reached`) use is shifted into sunny hours.
    if not home.habits.effort:  # there is no production to use
        return project
    kwh = (home.habits.reached - home.habits.simulated) * home.habits_production_kwh
    return with_habits(project, kwh)


def with_habits(project: Project, kwh: float) -> Project:
    """Set the yearly kWh that the household shifts into sunny hours.

    An explicit self-consumption share would take precedence, so it is cleared in the home and in every offer.
    """
    for offer in project.offers:
        if offer.settings[SELF_CONSUMPTION] is not None or offer.overrides.keys() & {SELF_CONSUMPTION, _SHIFTED}:
            overrides = {
                key: value for key, value in offer.overrides.items() if key not in (SELF_CONSUMPTION, _SHIFTED)
            }
            project = project.replacing(
                replace(offer, settings={**offer.settings, SELF_CONSUMPTION: None}, overrides=overrides)
            )
    return replace(project, home={**project.home, SELF_CONSUMPTION: None, _SHIFTED: float(kwh)})


def _reset_to_origin(project: Project, slider: Slider, origin: Project) -> Project:
    """Restore from `origin` the settings that this slider can change, and no others."""
    earlier = {offer.id: offer for offer in origin.offers}
    if slider.offer:  # the whole offer, as its price and equipment changed with the battery's size
        return project.replacing(replace(earlier[slider.offer], name=project.offer(slider.offer).name))
    keys = (SELF_CONSUMPTION, _SHIFTED) if slider.key == SELF_CONSUMPTION else (slider.key,)

    def restored(now: Values, then: Values) -> Values:
        kept = {name: value for name, value in now.items() if name not in keys}
        return kept | {name: then[name] for name in keys if name in then}

    for offer in project.offers:
        if then := earlier.get(offer.id):
            settings, overrides = restored(offer.settings, then.settings), restored(offer.overrides, then.overrides)
            project = project.replacing(replace(offer, settings=settings, overrides=overrides))
    return replace(project, home=restored(project.home, origin.home), outlook=restored(project.outlook, origin.outlook))


def origins_after(origins: Origins, before: Project, after: Project, key: str | None = None) -> Origins:
    """Return the sliders' origins after an edit. `key` names the slider that made the edit, if one did.

    An origin is dropped when another edit sets that slider's values, or when the slider is back at its origin.
    """
    moved = Slider.of(before, key) if key else None
    ids = {None, *(offer.id for offer in after.offers)}
    kept = {
        slider: origin
        for slider, origin in origins.items()
        if slider.offer in ids and (slider == moved or _reset_to_origin(after, slider, before) == after)
    }
    if moved:
        kept[moved] = kept.pop(moved, before)
    return {slider: origin for slider, origin in kept.items() if _reset_to_origin(after, slider, origin) != after}


def with_slider_reset(project: Project, origins: Origins, key: str) -> Project | None:
    """Return the project with this slider reset to its origin, or None if there is nothing to reset.

    Self-consumption can be reset even without an origin: to the simulated share, with no use shifted.
    """
    if origin := origins.get(slider := Slider.of(project, key)):
        return _reset_to_origin(project, slider, origin)
    if key != SELF_CONSUMPTION:
        return None
    unshifted = with_habits(project, 0)
    return unshifted if unshifted != project else None


def before_last_move(project: Project, origins: Origins) -> tuple[str, Project] | None:
    """Return the key of the slider that moved last, and the project with only that one back at its origin."""
    for slider in reversed(list(origins)):
        if slider == Slider.of(project, slider.key):  # not the battery of another offer
            return slider.key, _reset_to_origin(project, slider, origins[slider])
    return None


def position_in(back: Project, key: str, result: Result) -> float:
    """Return a slider's value in the project `back`, which differs from the result's only in that slider."""
    scenario, home = back.scenario(), result.household
    if key != SELF_CONSUMPTION:
        return float(round(scenario.value(key), 4))
    if scenario.demand.self_consumption is not None:
        return round(scenario.demand.self_consumption, 2)
    made = home.habits_production_kwh
    share = home.habits.simulated + (scenario.demand.shifted_kwh / made if made else 0)
    return round(min(max(share, 0), 1), 2)
