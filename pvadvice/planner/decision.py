"""The outcome of the plan's search for one menu, and the outcomes for that menu with a purchase struck out.

A purchase's advantage and the ladder both compare these, so they agree with what `plan` gives when a step is left out.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from pvadvice.planner.ahead import is_better_to_wait
from pvadvice.planner.search import PlanSearch
from pvcore.result import Result

_MAX_ROUNDS = 4  # of `_search_until_stable`


class Decision:
    """The winning `choice` of a search. `waits` says that it lacks a battery only because buying later gains more."""

    def __init__(self, start: PlanSearch) -> None:
        self._start, self._narrower = start, dict[str, "Decision"]()
        self.search = _search_until_stable(start)
        self.choice, self.waits = self.search.run(), False
        if self.choice["battery"] and not start.menu.is_fixed("battery"):
            no_battery = self.without("battery")
            self.waits = is_better_to_wait(self.search.screen.simulated(self.choice), no_battery.result)
            self.choice = no_battery.choice if self.waits else self.choice

    @cached_property
    def result(self) -> Result:
        return self.search.screen.simulated(self.choice)

    def without(self, lever: str) -> "Decision":
        if lever not in self._narrower:
            self._narrower[lever] = Decision(self._start.without(lever))
        return self._narrower[lever]

    def ladder(self) -> list[Result]:
        """Return the best free choice, the best with ever more purchases, and this one, rising in price and gain."""
        free = self.search.screen.simulated(self.search.rules.best_free)
        rungs = [self]
        while True:
            top = rungs[0].result
            fewer = rungs[0]._with_fewer_purchases(len(rungs[0].choice.purchases))
            between = [each for each in fewer if _is_below(free, each.result) and _is_below(each.result, top)]
            if not between:
                return [*([free] if _is_below(free, top) else []), *(rung.result for rung in rungs)]
            rungs.insert(0, max(between, key=lambda each: each.result.npv))

    def _with_fewer_purchases(self, count: int) -> Iterator["Decision"]:
        """Strike out each purchase in turn, and also any that then takes its place."""
        for name in self.choice.purchases:
            other = self.without(name)
            yield from [other] if len(other.choice.purchases) < count else other._with_fewer_purchases(count)


def _is_below(lower: Result, upper: Result) -> bool:
    return lower.price < upper.price and lower.npv < upper.npv


def _search_until_stable(search: PlanSearch) -> PlanSearch:
    """Repeat the search until the roof planes' shares stay the same. Rounding to whole panels shifts them a little."""
    for _round in range(_MAX_ROUNDS - 1):
        menu, chosen = search.menu, search.run()
        if not chosen["pv"] or not menu.scenario.pv.more_planes:
            break
        taken = menu.scenario_of(chosen)
        if np.allclose(taken.pv.shares, menu.scenario.pv.shares):
            break
        search = PlanSearch(replace(menu, scenario=taken))
    return search
