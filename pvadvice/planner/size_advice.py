"""The advice of the command `pvcore size`: which PV size, battery size and tariff a home should choose.

It is the search of `pvcore.plan`, which weighs price and risk besides the NPV, limited to these three decisions.
"""

from dataclasses import dataclass

from pvadvice.offers.resizing import resized
from pvadvice.parallel import Progress
from pvadvice.planner.menu import Choice, Menu, menu_of, starting_scenario
from pvadvice.planner.search import PlanSearch
from pvadvice.planner.size_map import SizeMap
from pvadvice.planner.size_optimiser import optimise_sizes
from pvcore.scenario import Scenario
from pvcore.scenario.connection import max_connected_kwp
from pvcore.scenario.offer import after_switch, has_panels, with_switch
from pvcore.scenario.parts import EQUIPMENT, size_of
from pvcore.scenario.roof import max_roof_kwp


@dataclass(frozen=True)
class Recommendation:
    """Sizes and a tariff. `npv` is against the home as it is, and `switch_gain` is the NPV without any purchase."""

    kwp: float
    battery_kwh: float
    tariff: str
    price: float
    npv: float
    switch_gain: float


@dataclass(frozen=True)
class SizeAdvice:
    recommended: Recommendation  # by the plan's rules
    highest: Recommendation  # by NPV alone, on any tariff
    sizes: SizeMap  # on the present tariff
    largest_kwp: float  # that the roof and the contracted power allow


def with_recommendation(scenario: Scenario, plan: Recommendation) -> Scenario:
    """Return the scenario with the recommended sizes, and a change to the recommended tariff."""
    return with_switch(resized(starting_scenario(scenario), plan.kwp, plan.battery_kwh), plan.tariff)


def recommend(scenario: Scenario, progress: Progress | None = None) -> SizeAdvice:
    """Recommend new panels, a battery and a tariff by the plan's rules, and map the sizes on the present tariff.

    All else stays as the scenario has it: old panels, other parts, the scheme and the battery's control.
    """
    scenario = starting_scenario(scenario)
    sizes = optimise_sizes(scenario, "npv", progress and (lambda share: progress(0.9 * share)))
    room = max_connected_kwp(scenario, scenario.wind.kw) - scenario.pv.added_kwp
    largest = max(min(max_roof_kwp(scenario), room), 0)
    search = PlanSearch(_sizes_and_tariff_menu(scenario))
    screen = search.screen

    def recommendation(choice: Choice) -> Recommendation:
        screen.run_in_full([choice])
        kwp = scenario.pv.total_kwp if has_panels(scenario) else choice["pv"]
        tariff, figures = choice["tariff"] or scenario.tariff.name, screen.figures(choice)
        return Recommendation(kwp, choice["battery"], tariff, figures.price, figures.npv, _switch_gain(search, choice))

    def npv(choice: Choice) -> float:
        return screen.figures(choice).npv

    recommended = recommendation(search.run())
    top = max(search.seen, key=npv)
    for lever in ("battery", "pv"):
        top = search.climb(top, lever, npv)
    highest = recommendation(top)
    present = after_switch(scenario).tariff.name
    free = _switch_gain(search, search.menu.least.but(tariff=None if present == scenario.tariff.name else present))
    mapped = [
        Recommendation(each.kwp, each.battery_kwh, present, each.price, each.npv, free)
        for each in sizes.options.values()
        if has_panels(scenario) or each.kwp <= largest
    ]
    if progress:
        progress(1)
    return SizeAdvice(
        recommended, max([recommended, highest, *mapped], key=lambda each: round(each.npv, 6)), sizes, largest
    )


def _sizes_and_tariff_menu(scenario: Scenario) -> Menu:
    """Return the menu in which only new panels, the battery's size and the tariff move."""
    moving = ("battery",) if has_panels(scenario) else ("pv", "battery")
    fixed = {name: size_of(scenario, name) for name in EQUIPMENT if name not in moving}
    menu = menu_of(scenario, fixed | {"scheme": scenario.switch.scheme, "charging": scenario.switch.charging}, ())
    return Menu(scenario, dict(menu.values) | {"control": (None,)}, whole_planes=False)


def _switch_gain(search: PlanSearch, choice: Choice) -> float:
    """Return the NPV of the choice's change of tariff, with any change of scheme or car charging, and no purchase."""
    return search.screen.figures(choice.without(*EQUIPMENT)).npv
