"""The plan's objective and constraints: how a choice is scored, split into steps, tested for risk and selected.

A choice is one candidate for what a home should buy and switch to: a value for each lever, such as the tariff or the
battery's size. A switch is a change of tariff, of settlement scheme or of the car's charging times.

The objective (`score`) is the NPV less a hurdle on the price. A choice is feasible if each of its steps, each of its
parts, and each purchase's advantage gains in enough Monte Carlo draws. The advantage is the choice's NPV less that of
the best plan without that purchase. The NPV leaves out the saving from a lower capacity-fee band (it is `firm_npv`), as
it is not known whether Polish grid operators grant that to prosumers. docs/analyses.md gives the rules in words. The
fast search and the exhaustive one in tools/ both use them.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property
from itertools import combinations, product
from math import inf
from typing import NamedTuple

from pvadvice.offers.part_value import HURDLE_RETURN
from pvadvice.offers.switches import REQUIRED_CHANCE_IRREVERSIBLE, leaves_closed_scheme, min_switch_gain
from pvadvice.planner.menu import DO_NOTHING, SWITCHES, Choice, Menu
from pvadvice.planner.trials import Trials
from pvadvice.risk.confidence import REQUIRED_CHANCE
from pvcore.finance.cash import investment
from pvcore.scenario.parts import EQUIPMENT

NEAR_BEST_SHARE = 0.97  # a cheaper choice wins if it has this share of the best purchase's gain


class Move(NamedTuple):
    """One step of a plan: the levers that it moves, any purchase first, and the choice before and after it."""

    levers: tuple[str, ...]
    before: Choice
    after: Choice


class Violation(NamedTuple):
    """A broken constraint: the lever that fails it, and by how much its chance of a gain falls short."""

    lever: str
    shortfall: float


class PlanRules:
    """The objective and the constraints, applied to the runs that `trials` supplies.

    `menu` may be narrower than that of the trials. `best_without` gives the best plan without a kind of equipment, and
    advantages are tested only if it is given.
    """

    def __init__(
        self, trials: Trials, menu: Menu | None = None, best_without: Callable[[str], Choice] | None = None
    ) -> None:
        self.trials, self.menu, self._best_without = trials, menu or trials.menu, best_without
        budget = self.menu.scenario.finance.budget
        self._budget = inf if budget is None else budget + 1e-6  # rounding must not bar a price that just fits
        unchanged = trials.result(DO_NOTHING)
        # The gain that a switch must bring to be worth making, by whether it is irreversible.
        self.trouble = {for_good: min_switch_gain(unchanged, for_good) for for_good in (False, True)}
        self._troubles: dict[Choice, float] = {}
        schemes = self.menu.values["scheme"]
        self._irreversible_schemes = {
            name for name in schemes if leaves_closed_scheme(self.menu.scenario_of(DO_NOTHING.but(scheme=name)))
        }

    def is_for_good(self, choice: Choice) -> bool:
        """Say whether the choice is irreversible: it leaves a scheme that is closed to newcomers."""
        return choice["scheme"] in self._irreversible_schemes

    def limit_passed(self, choice: Choice) -> str:
        """Name the limit that a choice exceeds: "roof", "connection", "budget" or ""."""
        scenario, figures = self.menu.scenario, self.trials.figures(choice)
        is_locked = self.menu.least["heat_pump"] or self.menu.least["charging"]
        if round(figures.peak_kw, 6) > scenario.tariff.contracted_kva and not is_locked:
            return "connection"
        if figures.investment > self._budget:
            return "budget"
        return self.menu.limit_passed(choice)

    def may_afford(self, choice: Choice) -> bool:
        """Say whether a choice fits the menu and the budget, without simulating it."""
        if not self.menu.has(choice):
            return False
        return self._budget == inf or investment(self.trials.menu.scenario_of(choice)) <= self._budget

    def allows(self, choice: Choice) -> bool:
        return self.may_afford(choice) and self.trials.can_run(choice) and not self.limit_passed(choice)

    def value(self, choice: Choice) -> float:
        """Return the NPV without the capacity-fee saving, less the gain that each switch on the way must bring."""
        if choice not in self._troubles:
            free = self._before_purchases(choice) if choice.purchases else DO_NOTHING
            switches = (*_switches_between(DO_NOTHING, free), *_switches_between(free, choice))
            for_good = (lever == "scheme" and self.is_for_good(choice) for lever in switches)
            self._troubles[choice] = sum(self.trouble[each] for each in for_good)
        return self.trials.figures(choice).firm_npv - self._troubles[choice]

    def score(self, choice: Choice) -> float:
        """Return the objective: `value`, less the hurdle return on the price. Higher is better."""
        return round(self.value(choice) - HURDLE_RETURN * self.trials.figures(choice).price, 6)

    def moves(self, choice: Choice) -> list[Move]:
        """Split a choice into steps, in an order in which each is feasible if there is one."""
        orders = [list(self._moves(choice, order)) for order in self._orders(choice)]
        return next((moves for moves in orders if not self._first_violation(moves)), orders[0])

    def doubt(self, choice: Choice) -> Violation | None:
        """Return the first constraint that an advantage, a step or a part breaks, or None."""
        if self.menu.is_unlisted(choice):
            return Violation("battery" if choice["battery"] else "pv", 0.0)
        return (
            self._violation_in_advantages(choice)
            or self._violation_in_steps(choice, with_battery=True)
            or self._violation_in_parts(choice)
        )

    def doubt_before_battery(self, choice: Choice) -> Violation | None:
        """Return a constraint that the steps before a battery break, whatever its size. It simulates no battery."""
        # Any size will do: it only makes the battery the last step, which is then skipped.
        return self._violation_in_steps(choice.but(battery=1.0), with_battery=False)

    def choose(self, choices: Iterable[Choice]) -> Choice:
        """Return the simplest feasible choice whose value is near the best one's."""
        ranked = sorted(choices, key=self.score, reverse=True)
        enough = self.enough(ranked)
        figures = self.trials.figures
        close = [choice for choice in ranked if self.value(choice) >= enough]
        chosen = self._first_feasible(sorted(close, key=self.complexity))

        def score_with_fee_band(choice: Choice) -> float:
            return self.score(choice) + figures(choice).npv - figures(choice).firm_npv

        # The app's NPV counts the lower capacity-fee band, so no cheaper choice may look better when it is counted.
        cheaper = [choice for choice in ranked if figures(choice).price < figures(chosen).price]
        chosen = self._first_feasible(sorted([chosen, *cheaper], key=score_with_fee_band, reverse=True))
        # A purchase that is lost in a near tie leaves the same plan as striking it out does.
        lost = [name for name in self._first_feasible(ranked).purchases if not chosen[name]]
        if lost and self._best_without:
            return self._first_feasible([self._best_without(lost[0]), chosen])
        return chosen

    def complexity(self, choice: Choice) -> tuple[int, float]:
        """Return what breaks a tie: the fewer purchases, and then the lower price."""
        return len(choice.purchases), self.trials.figures(choice).price

    @cached_property
    def best_free(self) -> Choice:
        """The best choice that buys nothing."""
        return self._best_switches(self.menu)

    def _best_switches(self, menu: Menu) -> Choice:
        rules = PlanRules(self.trials, menu.without(*EQUIPMENT))
        every = product(*(menu.values[lever] for lever in SWITCHES))
        choices = (DO_NOTHING.but(**dict(zip(SWITCHES, values, strict=True))) for values in every)
        return rules.choose(filter(rules.allows, choices))

    @cached_property
    def _best_reversible(self) -> Choice:
        return self._best_switches(self.menu.without("scheme"))

    def enough(self, ranked: Collection[Choice]) -> float:
        """Return the value from which a choice is near the best. `ranked` is sorted by score, the highest first."""
        least_price = self.trials.figures(self.menu.least).price
        best = self._first_feasible(ranked)
        best_free = self._first_feasible(
            choice for choice in ranked if self.trials.figures(choice).price <= least_price
        )
        return self.value(best) - (1 - NEAR_BEST_SHARE) * abs(self.value(best) - self.value(best_free))

    def _first_feasible(self, choices: Iterable[Choice]) -> Choice:
        return next((choice for choice in choices if not self.doubt(choice)), self.menu.least)

    def _orders(self, choice: Choice) -> list[list[str]]:
        """List the orders in which the equipment may be bought: what is fixed or collectors first, the battery last.

        Panels may pay only once a heat pump uses their output, or the pump only with the panels. So either may lead.
        """
        order = sorted(
            choice.purchases, key=lambda name: (name == "battery", not self.menu.is_fixed(name), name != "solar_heat")
        )
        if not (choice["pv"] and choice["heat_pump"]):
            return [order]
        swapped = [{"pv": "heat_pump", "heat_pump": "pv"}.get(name, name) for name in order]
        return sorted([order, swapped], key=lambda each: each.index("heat_pump"))

    def _moves(self, choice: Choice, order: list[str]) -> Iterator[Move]:
        """Yield the best free switches, then each purchase with the switches that gain once it runs."""
        done, free = DO_NOTHING, self._before_purchases(choice) if order else choice
        while move := self._free_move(done, free):
            yield move
            done = move.after
        for name in order:
            bought = done.but(**{name: choice[name]})
            after = choice if name == order[-1] else max(self._with_switches(bought, choice), key=self.score)
            yield Move((name, *_switches_between(done, after)), done, after)
            done = after
        if done != choice:
            yield Move(_switches_between(done, choice), done, choice)

    def _before_purchases(self, choice: Choice) -> Choice:
        """Return the best free choice from which a home can still go on to this one."""
        is_barred = self.is_for_good(self.best_free) and self.best_free["scheme"] != choice["scheme"]
        return self._best_reversible if is_barred else self.best_free

    def _free_move(self, done: Choice, choice: Choice) -> Move | None:
        """Return the next step that buys nothing: a fixed switch, or the best feasible one, or else a pair."""
        moves = [Move(_switches_between(done, after), done, after) for after in self._with_switches(done, choice)[1:]]
        moves.sort(key=lambda move: (len(move.levers), not self._is_fixed(move), -self.score(move.after)))
        return next((move for move in moves if not self._first_violation([move])), None)

    def _with_switches(self, done: Choice, choice: Choice) -> list[Choice]:
        """List `done` with each set of the switches that `choice` has still to make, beginning with none."""
        waiting = _switches_between(done, choice)
        sets = [levers for count in range(len(waiting) + 1) for levers in combinations(waiting, count)]
        return list(filter(self.trials.can_run, (done.but(**{each: choice[each] for each in them}) for them in sets)))

    def _is_fixed(self, move: Move) -> bool:
        return self.menu.is_fixed(move.levers[0]) and (move.levers[0] in EQUIPMENT or len(move.levers) == 1)

    def _violation_in_advantages(self, choice: Choice) -> Violation | None:
        """Test each purchase against the best plan without it, if that plan would win a tie.

        Of two purchases that stand in for each other, only the dearer is tested, so they are never both lost.
        """
        if not self._best_without:
            return None
        for name in reversed(choice.purchases):
            if self.menu.is_fixed(name):
                continue
            other = self._best_without(name)
            is_simpler = self.complexity(other) < self.complexity(choice)
            if is_simpler and (violation := self._first_violation([Move((name,), other, choice)])):
                return violation
        return None

    def _violation_in_steps(self, choice: Choice, with_battery: bool) -> Violation | None:
        violations = []
        for order in self._orders(choice):
            moves = (move for move in self._moves(choice, order) if with_battery or move.levers[0] != "battery")
            if not (violation := self._first_violation(moves)):
                return None
            violations.append(violation)
        return min(violations, key=lambda violation: violation.shortfall)

    def _first_violation(self, moves: Iterable[Move]) -> Violation | None:
        for move in moves:
            if self._is_fixed(move):
                continue
            if self.score(move.after) < self.score(move.before):
                return Violation(move.levers[0], 0.0)
            if violation := self._chance_violation(move.levers, move.after, move.before):
                return violation
        return None

    def _violation_in_parts(self, choice: Choice) -> Violation | None:
        """Test each part as `judge` does, so that the app does not then say that it may not pay.

        An irreversible switch is also tested by itself.
        """
        parts = [*((name,) for name in EQUIPMENT), ("tariff", "scheme"), ("charging",)]
        if self.is_for_good(choice):
            parts.append(("scheme",))
        for part in parts:
            levers = tuple(lever for lever in part if choice[lever] and not self.menu.is_fixed(lever))
            dropped = choice.without(*levers)
            if (
                levers
                and self.trials.can_run(dropped)
                and (violation := self._chance_violation(levers, choice, dropped))
            ):
                return violation
        return None

    def _chance_violation(self, levers: tuple[str, ...], after: Choice, before: Choice) -> Violation | None:
        bar = REQUIRED_CHANCE_IRREVERSIBLE if levers == ("scheme",) and self.is_for_good(after) else REQUIRED_CHANCE
        chance = self.trials.chance(after, before, bar)
        return Violation(levers[0], bar - chance) if chance < bar else None


def _switches_between(before: Choice, after: Choice) -> tuple[str, ...]:
    return tuple(lever for lever in SWITCHES if before[lever] != after[lever])
