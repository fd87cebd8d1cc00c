"""The plan's rules applied to every choice. It is the slow check on the fast search.

A price-aware battery is first run roughly, and in full wherever twice that run's error could make it win.
"""

from functools import cache
from itertools import product

from pvadvice.offers.catalogue import NO_CATALOGUE, Catalogue
from pvadvice.planner.ahead import is_better_to_wait
from pvadvice.planner.menu import DO_NOTHING, Choice, menu_of
from pvadvice.planner.rules import PlanRules
from pvadvice.planner.screening import Screen
from pvadvice.planner.trials import Figures
from pvcore import Scenario


def exhaustive_plan(scenario: Scenario, catalogue: Catalogue = NO_CATALOGUE) -> tuple[Choice, Figures]:
    """Return the winning choice. A battery is left untried only where a step before it already breaks a rule."""
    trials = Screen(menu_of(scenario, {}, (), catalogue))

    @cache
    def best(struck: frozenset[str]) -> Choice:
        menu = trials.menu.without(*struck)
        rules = PlanRules(trials, menu, lambda name: best(struck | {name}))
        every = (dict(zip(menu.values, values, strict=True)) for values in product(*menu.values.values()))
        allowed = []
        for choice in dict.fromkeys(filter(menu.has, (DO_NOTHING.but(**values) for values in every))):
            if choice["battery"] and rules.doubt_before_battery(choice):
                continue
            if rules.allows(choice):
                allowed.append(choice)
        while True:
            exact, chosen = len(trials.in_full), rules.choose(allowed)
            rough = [choice for choice in allowed if trials.error(choice)]
            close = [choice for choice in rough if rules.value(choice) + 2 * trials.error(choice) > rules.value(chosen)]
            trials.run_in_full([chosen, *(choice for choice in close if not rules.doubt(choice))])
            if len(trials.in_full) == exact:
                return chosen

    chosen, no_battery = best(frozenset()), best(frozenset({"battery"}))
    if chosen["battery"] and is_better_to_wait(trials.result(chosen), trials.result(no_battery)):
        chosen = no_battery
    return chosen, trials.figures(chosen)
