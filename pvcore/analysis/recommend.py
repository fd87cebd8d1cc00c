"""The plan to recommend: panels, battery and tariff together, and no dearer than it needs to be."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product

from pvcore.analysis.batch import Progress
from pvcore.analysis.confidence import SURE, Gain, confidence
from pvcore.analysis.sizing import Option, Search, SizeMap, size_map
from pvcore.analysis.suggest import resized
from pvcore.analysis.tariffs import open_tariffs
from pvcore.finance.quotes import without_waiting_quote
from pvcore.messages import InputError
from pvcore.scenario import Scenario
from pvcore.scenario.offer import has_panels, switched, switching
from pvcore.simulate import simulate

LEAST_RETURN = 0.1  # the NPV that each further unit of price must add
_CLOSE = 0.97  # of the largest gain from a purchase
_MOST_REFUSED = 30  # plans that prove unsure before only those without a battery are tried


@dataclass(frozen=True)
class Plan:
    """`npv` is against the home as it is. `switch_gain` is the part of it that the tariff gives with no purchase."""

    kwp: float
    battery_kwh: float
    tariff: str
    price: float
    npv: float
    switch_gain: float


@dataclass(frozen=True)
class Advice:
    recommended: Plan
    highest: Plan  # by NPV alone, on any tariff
    sizes: SizeMap  # on the present tariff
    largest_kwp: float  # that the roof and the contracted power allow


def planned(scenario: Scenario, plan: Plan) -> Scenario:
    return switching(resized(_as_lived(scenario), plan.kwp, plan.battery_kwh), plan.tariff)


def _as_lived(scenario: Scenario) -> Scenario:
    """A self-consumption share that is held at every size would flatter large systems."""
    scenario = without_waiting_quote(scenario)
    return scenario if has_panels(scenario) else scenario.updated({"demand.self_consumption": None})


def recommend(scenario: Scenario, progress: Progress | None = None) -> Advice:
    """The cheapest plan that is close to the best, and whose panels and battery each pay in a cautious case.

    The capacity fee's step is unconfirmed, so plans are judged without it.
    """
    scenario, present = _as_lived(scenario), switched(scenario).tariff.name
    sizes = size_map(scenario, "npv", progress and (lambda share: progress(0.35 * share)))
    room = scenario.tariff.contracted_kva - scenario.wind.kw - scenario.pv.added_kwp
    largest = max(min(scenario.pv.max_kwp, room), 0)
    searches: dict[str, Search] = {}
    tariffs = list(dict.fromkeys([present, *open_tariffs(scenario)]))
    for done, tariff in enumerate(tariffs):
        with suppress(InputError):  # such as a tariff in another currency than the user's own prices
            searches[tariff] = _explored(switching(scenario, tariff), largest)
        if progress:
            progress(0.35 + 0.5 * (done + 1) / len(tariffs))

    def plan(tariff: str, option: Option) -> Plan:
        switch_gain = searches[tariff].without.npv
        if searches[tariff].without.cash.parts:  # other parts are in the offer
            switch_gain = simulate(_nothing_bought(searches[tariff].scenario)).npv
        return Plan(option.kwp, option.battery_kwh, tariff, option.price, option.npv, switch_gain)

    chosen = _Chooser(searches, scenario.tariff.name).choose()
    # The map is searched from the present size too. It joins only now, so that adopting a plan leads to the same plan.
    searches[present].options |= {
        size: each for size, each in sizes.options.items() if size[0] <= searches[present].kwp[-1]
    }
    highest = max(_tried(searches), key=lambda pair: (round(pair[1].npv, 6), -pair[1].price))
    if progress:
        progress(1)
    return Advice(plan(*chosen), plan(*highest), sizes, largest)


def _nothing_bought(scenario: Scenario) -> Scenario:
    off = {"heating.system": "unchanged", "solar_heat.area_m2": 0, "wind.kw": 0, "pv.added_kwp": 0}
    return resized(scenario.updated(off), scenario.pv.total_kwp if has_panels(scenario) else 0, 0)


def _score(option: Option) -> tuple[float, float]:
    return round(option.firm_npv - LEAST_RETURN * option.price, 6), -option.price


def _explored(scenario: Scenario, largest_kwp: float) -> Search:
    """A coarse grid, then climbs with and without a battery, and then the cheaper sizes on the way to the best."""
    search = Search(scenario, largest_kwp)
    search.run(product(search.kwp[::2], [0.0]))
    search.run(product(search.kwp[::5], search.battery_kwh[2:7:2]))
    for stored in (False, True):
        if row := [option for option in search.options.values() if bool(option.battery_kwh) == stored]:
            top = search.climb(max(row, key=_score), _score, keep_battery=not stored)
            search.run(search.nearest_allowed(top.kwp * (1 - step / 20), top.battery_kwh) for step in range(1, 7))
    search.climb(max(search.options.values(), key=lambda option: option.npv), lambda option: (option.npv,))
    return search


def _tried(searches: dict[str, Search]) -> Iterator[tuple[str, Option]]:
    return ((tariff, option) for tariff, search in searches.items() for option in search.options.values())


class _Chooser:
    def __init__(self, searches: dict[str, Search], own_tariff: str) -> None:
        self.searches, self.own, self.refused = searches, own_tariff, 0
        self.gain = cache(self._gain)

    def _gain(self, tariff: str, kwp: float, battery_kwh: float) -> Gain:
        return confidence(simulate(resized(self.searches[tariff].scenario, kwp, battery_kwh))).gain

    def is_sure(self, tariff: str, option: Option) -> bool:
        """Whether the panels, and then the battery, each pay in most futures and earn their price."""
        search = self.searches[tariff]
        steps = list(dict.fromkeys([(search.kwp[0], 0.0), (option.kwp, 0.0), (option.kwp, option.battery_kwh)]))
        if option.battery_kwh and self.refused > _MOST_REFUSED:
            return False
        for smaller, larger in pairwise(steps):
            before, after = search.run([smaller, larger])
            if _score(after) < _score(before):
                return False
            # A tariff that loses by itself is a cost of the first purchase, as it is in `parts.stages`.
            on = (
                self.own if smaller == steps[0] and search.without.npv < self.searches[self.own].without.npv else tariff
            )
            if (self.gain(tariff, *larger) - self.gain(on, *smaller)).firm_chance < SURE:
                self.refused += 1
                return False
        return True

    def choose(self) -> tuple[str, Option]:
        ranked = sorted(_tried(self.searches), key=lambda pair: _score(pair[1]), reverse=True)
        best = next(option for tariff, option in ranked if self.is_sure(tariff, option))  # buying nothing is sure
        unbought = max(search.without.firm_npv for search in self.searches.values())
        enough = unbought + _CLOSE * (best.firm_npv - unbought)
        cheapest_first = sorted(ranked, key=lambda pair: (pair[1].price, -pair[1].npv))
        self.refused = 0
        chosen = next(
            pair for pair in cheapest_first if pair[1] is best or (pair[1].firm_npv >= enough and self.is_sure(*pair))
        )

        def plain_score(pair: tuple[str, Option]) -> float:
            return pair[1].npv - LEAST_RETURN * pair[1].price

        # With the fee's step counted, as on the page, no cheaper plan may be the better buy.
        rivals = [
            pair for pair in ranked if pair[1].price < chosen[1].price and plain_score(pair) > plain_score(chosen)
        ]
        return next((pair for pair in sorted(rivals, key=plain_score, reverse=True) if self.is_sure(*pair)), chosen)
