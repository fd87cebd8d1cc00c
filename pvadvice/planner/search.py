"""The plan's search: multi-start hill climbing over purchases and switches, to find the candidates for `rules`.

A choice is one candidate for what a home should buy, and which tariff, settlement scheme and car charging it should
switch to. Each of these decision variables is a lever, and the menu lists their values. `screen` simulates choices.
`rules` gives the score (the NPV less a hurdle on the price), and its `doubt` is the first risk constraint broken.

The score has one smooth peak along the PV size and along the battery size, apart from a few boundaries such as a budget
or a grant's threshold. So the search climbs from each tariff and each set of heat and wind, and tries the boundaries as
well. Where the best choice breaks a risk constraint, it works outwards until it finds a feasible one.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice, product

from pvadvice.planner.menu import PRICE_AWARE, SELF_CONSUMPTION, SWITCHES, Choice, Menu, panel_kwp
from pvadvice.planner.rules import PlanRules, Violation
from pvadvice.planner.screening import Screen
from pvcore.basics.messages import InputError, Message, Money
from pvcore.billing.net_metering import crosses_size_threshold, net_metering_years
from pvcore.finance.costs import battery_price
from pvcore.finance.subsidies import available_battery_grant
from pvcore.scenario.parts import EQUIPMENT

_HEAT_AND_WIND = [name for name in EQUIPMENT if name not in ("pv", "battery")]
_CHANCE_PER_KWP = 0.15  # the most by which one kWp is assumed to change a step's chance of a gain
_NARROW_SHORTFALL, _HOPELESS_SHORTFALL = 0.015, 0.2  # of a purchase's chance of a gain
_BATTERY_DAYS = 0.6  # the first battery size that is tried, in days of demand
_CATCH_UP_SHARE = 0.3  # of its price: the most that other sizes are assumed to add to a battery's gain
_LEADERS = 2  # the tariffs on which another scheme, or a plain battery, is first tried
_CONTRACTS_WITH_BATTERY = 4  # the pairs of tariff and scheme on which a price-aware battery is first tried
_CLIMBS = 2  # starting points with a battery, for each control and each set of heat and wind


class PlanSearch:
    """One search of a menu. `seen` holds the choices tried that are within the limits, and `barred` the others."""

    def __init__(self, menu: Menu, screen: Screen | None = None) -> None:
        self.menu, self.screen = menu, screen or Screen(menu)
        self.rules = PlanRules(self.screen, menu, self.best_without)
        self._narrower: dict[frozenset[str], PlanSearch] = {}  # by the levers struck out; all these searches share it
        self._struck: frozenset[str] = frozenset()
        self._chosen: Choice | None = None
        self.seen: dict[Choice, None] = {}
        self.barred: dict[Choice, None] = {}
        self._infeasible: set[Choice] = set()
        self._expanded: set[Choice] = set()
        self._least_shortfall: dict[tuple[str, ...], float] = {}  # by the unsure purchase, and all that are made
        self._boundaries_of: dict[Choice, list[Choice]] = {}
        self._stride = max(len(menu.values["pv"]) // 24, 1)  # a long list of panels is taken in strides
        # A start whose score is this far behind is not expected to catch up. It is the gain that an irreversible
        # switch must bring.
        self._slack = self.rules.trouble[True]

    def run(self) -> Choice:
        """Return the choice that the rules prefer. Raises InputError if what is fixed is over the budget."""
        if self._chosen is None:  # no `cached_property`: before Python 3.12, its lock would make all searches queue
            self._chosen = self._search()
        return self._chosen

    def without(self, lever: str) -> "PlanSearch":
        """Return the search that leaves this lever out. It shares this one's runs, and is made only once."""
        struck = self._struck | {lever}
        if struck not in self._narrower:
            search = self._narrower[struck] = PlanSearch(self.menu.without(lever), self.screen)
            search._narrower, search._struck = self._narrower, struck
        return self._narrower[struck]

    def without_budget(self) -> "PlanSearch":
        """Return the search that has no budget. It shares this one's runs."""
        unlimited = self.menu.scenario.updated({"finance.budget": None})
        return PlanSearch(replace(self.menu, scenario=unlimited), self.screen)

    def best_without(self, lever: str) -> Choice:
        return self.without(lever).run()

    def _search(self) -> Choice:
        # Striking out a purchase can lose a grant, and so take the fixed ones over the budget. They stay even then.
        if not self._evaluate([self.menu.least]) and not self._struck:
            finance = self.menu.scenario.finance
            text = Message(
                "The steps that you chose cost {cost}, which is over your budget of {budget}. Raise finance.budget, or "
                "free a step.",
                cost=Money(self.screen.figures(self.menu.least).investment, finance.currency),
                budget=Money(finance.budget or 0, finance.currency),
            )
            raise InputError(text)
        self.find_peaks()
        while True:  # choose on rough runs, run in full what the choice rests on, and repeat until nothing is left
            in_full = len(self.screen.in_full)
            best = self._best_feasible()
            self._evaluate(self.best_without(name) for name in best.purchases if not self.menu.is_fixed(name))
            enough = self._add_cheaper(best)
            chosen = self.rules.choose(self._not_ruled_out())
            self.screen.run_in_full([best, chosen, *self._within_screening_error(best, chosen, enough)])
            if len(self.screen.in_full) == in_full:
                return chosen

    def find_peaks(self) -> None:
        """Climb to the highest scores, whatever their risk. The choices tried are kept in `seen`."""
        peaks = [self._best_pv_by_tariff(others) for others in self._other_equipment()]
        for alike in sorted(peaks, key=lambda alike: max(map(self.rules.score, alike), default=0), reverse=True):
            self._add_batteries(alike)

    def climb(self, start: Choice, lever: str, merit: Callable[[Choice], float] | None = None) -> Choice:
        """Hill-climb along one lever, while the score or another `merit` rises."""
        stride = self._stride if lever == "pv" else 1
        while True:
            around = self._evaluate(self._adjacent_sizes(start, lever, stride))
            top = max([start, *around], key=merit or self.rules.score)
            if top is start and stride == 1:
                return top
            if top is start:
                stride //= 2
            start = top

    def _evaluate(self, choices: Iterable[Choice]) -> list[Choice]:
        """Simulate these choices, and return those within the roof, the connection and the budget."""
        choices = list(dict.fromkeys(choices))
        slow = [choice for choice in choices if choice["control"] == PRICE_AWARE and choice not in self.seen]
        self.screen.run_side_by_side(filter(self.rules.may_afford, slow))
        for choice in choices:
            if choice not in self.seen and choice not in self.barred:
                (self.seen if self.rules.allows(choice) else self.barred)[choice] = None
        return [choice for choice in choices if choice in self.seen]

    def _best_of(self, choices: Iterable[Choice]) -> Choice | None:
        return max(self._evaluate(choices), key=self.rules.score, default=None)

    def _not_ruled_out(self) -> list[Choice]:
        return [choice for choice in self.seen if choice not in self._infeasible]

    def _adjacent_sizes(self, choice: Choice, lever: str, stride: int = 1) -> Iterator[Choice]:
        """Yield the choice with the next size down and up. Another battery comes with its own PV boundaries."""
        sizes = self.menu.values[lever]
        at = sizes.index(choice[lever])
        for size in (sizes[max(at - stride, 0)], sizes[min(at + stride, len(sizes) - 1)]):
            if lever != "battery":
                yield choice.but(**{lever: size})
            elif size and size != choice["battery"]:
                for control in [choice["control"]] if choice["battery"] else self.menu.values["control"]:
                    yield from self._with_boundaries(choice.but(battery=size, control=control))

    def _with_boundaries(self, choice: Choice) -> list[Choice]:
        """List a choice, and the same with the most PV that keeps the budget, a grant, or net-metering's rate."""
        if self.menu.catalogue:  # its few sizes may have any prices, so try each
            return [choice, *(choice.but(pv=size) for size in self.menu.values["pv"])]
        row = choice.without("pv")
        if row not in self._boundaries_of:
            along = [choice.but(pv=size) for size in self.menu.values["pv"]]
            firsts = (bisect_left(along, True, key=is_past) for is_past in self._boundary_tests(choice))
            # A budget that held a larger battery to few panels may allow this one the whole roof.
            last = len(along) if choice["battery"] and self.menu.scenario.finance.budget is not None else len(along) - 1
            self._boundaries_of[row] = [along[first - 1] for first in firsts if 0 < first <= last]
        return [choice, *self._boundaries_of[row]]

    def _boundary_tests(self, choice: Choice) -> Iterator[Callable[[Choice], bool]]:
        """Yield a test for each boundary, which is true once there is too much PV."""
        scenario, scenario_of = self.menu.scenario, self.screen.menu.scenario_of
        if scenario.finance.budget is not None or choice["wind"]:
            yield lambda each: not self.rules.may_afford(each)
        if net_metering_years(scenario):
            yield lambda each: crosses_size_threshold(scenario_of(each))
        if choice["battery"] and scenario.finance.battery_grant:
            yield lambda each: bool(each["pv"]) and not available_battery_grant(scenario_of(each))

    def _other_equipment(self) -> list[Choice]:
        """List each set of heat and wind that gets a search of its own. Each kind takes the size that is best alone."""
        least, sizes = self.menu.least, {}
        for name in _HEAT_AND_WIND:
            alone = [least.but(**{name: size}) for size in self.menu.values[name][1:]]
            self._evaluate(alone)
            best = max(filter(self.screen.can_run, alone), key=self.rules.score, default=least)
            # The collectors' gain hardly depends on the other levers. A heat pump or a turbine may pay only with them.
            hopeless = name == "solar_heat" and self.rules.score(best) < self.rules.score(least) - self._slack / 10
            sizes[name] = {least[name]} if hopeless else {least[name], best[name]}
        sets = (least.but(**dict(zip(sizes, each, strict=True))) for each in product(*map(sorted, sizes.values())))
        return list(filter(self.menu.has, sets))

    def _best_pv_by_tariff(self, others: Choice) -> list[Choice]:
        """Return the best PV size and car charging on each tariff. Other schemes are tried on the best few tariffs."""
        first, *other_schemes = self.menu.values["scheme"]
        peaks = self._pv_peaks([others.but(tariff=tariff, scheme=first) for tariff in self.menu.values["tariff"]], [])
        leading = sorted(peaks, key=self.rules.score, reverse=True)[:_LEADERS] or [others]
        contracts = [others.but(tariff=peak["tariff"], scheme=scheme) for scheme in other_schemes for peak in leading]
        return self._pv_peaks(contracts, peaks)

    def _pv_peaks(self, contracts: list[Choice], found: list[Choice]) -> list[Choice]:
        """Add to `found` the best PV size and car charging for each of these. Those far behind are not refined."""
        values, score, peaks = self.menu.values, self.rules.score, list(found)
        leader = max((peak for peak in peaks if peak["pv"]), key=score, default=None)  # the best that has panels
        for contract in contracts:
            rows = [contract.but(charging=way) for way in values["charging"]]
            size = leader["pv"] if leader and leader["pv"] else values["pv"][len(values["pv"]) // 2]
            top = self._best_of(each for row in rows for each in self._with_boundaries(row.but(pv=size)))
            if top and (leader is None or score(top) > score(leader) - self._slack):
                top = self.climb(top, "pv")
                leader = self._best_of([top, leader or top])
            if peak := self._best_of([*rows, top or contract]):
                peaks.append(peak)
        return peaks

    def _add_batteries(self, peaks: list[Choice]) -> None:
        """Size a battery for the best of these choices, try that size with each, and refine the best results."""
        sizes = [size for size in self.menu.values["battery"] if size]
        if not sizes:
            return
        peaks = sorted(peaks, key=self.rules.score, reverse=True)[:_CONTRACTS_WITH_BATTERY]
        bases = sorted(
            self._evaluate(filter(None, map(self._feasible_base, peaks))), key=self.rules.score, reverse=True
        )
        if not bases:
            return
        daily_kwh = self.screen.result(bases[0]).household.invested.demand.sum() / 365
        guess = min(sizes, key=lambda size: abs(size - _BATTERY_DAYS * daily_kwh))
        for control in self.menu.values["control"]:
            first = self._best_of(self._with_boundaries(bases[0].but(battery=guess, control=control)))
            size = self.climb(first, "battery")["battery"] if first else sizes[0]
            # Unless it follows prices, a battery hardly changes which tariff is best.
            tried = bases[:_LEADERS] if control == SELF_CONSUMPTION else bases
            starts = self._evaluate(
                each for base in tried for each in self._with_boundaries(base.but(battery=size, control=control))
            )
            starts.sort(key=self.rules.score, reverse=True)
            for start in starts[:_CLIMBS]:
                behind = self.rules.score(bases[0]) - self.rules.score(start)
                extra_price = battery_price(self.screen.menu.scenario_of(start))
                if behind > self._slack + _CATCH_UP_SHARE * extra_price:
                    continue
                if self.rules.score(start) > self.rules.score(starts[0]) - self._slack / 2:
                    self._coordinate_ascent(start)

    def _coordinate_ascent(self, choice: Choice) -> None:
        """Optimise the PV size, then the battery's, then the PV size again. The choices tried are kept in `seen`."""
        for lever in ("pv", "battery", "pv"):
            choice = self.climb(choice, lever)

    def _feasible_base(self, peak: Choice) -> Choice | None:
        """Return the choice with its PV reduced until the steps before a battery are feasible, or None."""
        sizes = self.menu.values["pv"]
        at = sizes.index(peak["pv"])
        while violation := self.rules.doubt_before_battery(peak.but(pv=sizes[at])):
            if at == 0:
                return None
            panels_too_many = int(violation.shortfall / _CHANCE_PER_KWP / panel_kwp(self.menu.scenario))
            at = max(at - self._stride - (0 if self.menu.catalogue else panels_too_many), 0)
        return peak.but(pv=sizes[at])

    def _best_feasible(self) -> Choice:
        """Return the feasible choice with the highest score. Its neighbours are tried first, as one may be better."""
        while True:
            top = max(self._not_ruled_out(), key=self.rules.score, default=self.menu.least)
            if violation := self.rules.doubt(top):
                self._infeasible.add(top)
            if top not in self._expanded and (not violation or self._may_lead_on(top, violation)):
                self._expanded.add(top)
                around = self._evaluate(self._neighbours(top))
                if not violation:
                    self._climb_from_runners_up(top, around)
            elif not violation:
                return top

    def _may_lead_on(self, choice: Choice, violation: Violation) -> bool:
        """Say whether a feasible choice may lie beside one that breaks a constraint.

        Beside a battery, an unsure purchase other than panels lies on a wide plateau. So the search goes on only from
        the surest choice so far with these purchases, or from one that is all but sure.
        """
        if not choice["battery"] or violation.lever in ("pv", *SWITCHES):
            return True
        kinds = (violation.lever, *choice.purchases)
        least = self._least_shortfall.get(kinds, _HOPELESS_SHORTFALL)
        self._least_shortfall[kinds] = min(least, violation.shortfall or least)
        return violation.shortfall < max(least, _NARROW_SHORTFALL)

    def _climb_from_runners_up(self, top: Choice, around: list[Choice]) -> None:
        """Climb from neighbours with another battery or switch that are just behind: they may peak higher."""
        for near in around:
            behind = self.rules.score(top) - self.rules.score(near)
            if near["battery"] and near["battery"] != top["battery"] and behind < self._slack:
                self.climb(near, "pv")
            elif any(near[lever] != top[lever] for lever in SWITCHES) and behind < self._slack / 3:
                self.climb(near, "pv")
                if near["battery"]:
                    self.climb(near, "battery")

    def _neighbours(self, choice: Choice) -> Iterator[Choice]:
        """Yield the choices that differ in one lever. Another tariff may need the car charged at other times."""
        values = self.menu.values

        def is_open(each: Choice) -> bool:
            return not (each["battery"] and self.rules.doubt_before_battery(each))

        around = [
            *self._adjacent_sizes(choice, "pv"),
            *self._adjacent_sizes(choice, "pv", self._stride),
            *self._adjacent_sizes(choice, "battery"),
        ]
        around += [each for name in _HEAT_AND_WIND if choice[name] for each in self._adjacent_sizes(choice, name)]
        around += [choice.but(**{lever: each}) for lever in ("charging", "scheme", "control") for each in values[lever]]
        # Fixed costs make size zero a local optimum.
        around += [choice.but(**{name: values[name][0]}) for name in EQUIPMENT]
        yield from filter(is_open, around)
        for tariff in values["tariff"]:
            ways = (choice.but(tariff=tariff, charging=way) for way in (choice["charging"], *values["charging"]))
            yield from islice(filter(is_open, ways), 1)

    def _within_screening_error(self, best: Choice, chosen: Choice, enough: float) -> Iterator[Choice]:
        """Yield the feasible choices that might be chosen, or be the best, if their rough runs were exact."""
        rules, screen = self.rules, self.screen
        for choice in self._not_ruled_out():
            error = screen.error(choice)
            cheaper = screen.figures(choice).price < screen.figures(chosen).price
            may_be_close = cheaper and rules.value(choice) + error > enough
            may_be_best = choice["control"] != best["control"] and rules.score(choice) + error > rules.score(best)
            if error and (may_be_close or may_be_best) and not rules.doubt(choice):
                yield choice

    def _add_cheaper(self, best: Choice) -> float:
        """Try ever smaller sizes while they stay near the best. Return the value from which a choice is near it."""
        enough = self.rules.enough([best, *sorted(self._not_ruled_out(), key=self.rules.score, reverse=True)])
        price = self.screen.figures(best).price
        waiting = [choice for choice in self._not_ruled_out() if self.screen.figures(choice).price <= price]
        while waiting:
            if self.rules.value(choice := waiting.pop()) >= enough:
                moved = (each for lever in EQUIPMENT if choice[lever] for each in self._adjacent_sizes(choice, lever))
                smaller = (each for each in moved if all(each[name] <= choice[name] for name in EQUIPMENT))
                waiting += self._evaluate(each for each in smaller if each not in self.seen)
        return enough
