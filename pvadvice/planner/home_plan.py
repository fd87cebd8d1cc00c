"""`plan`: what a home should buy and change, as steps in order, each with its price, gain (NPV) and chance of paying.

A lever is one decision variable, such as the tariff or the battery's size. A choice gives each lever a value, and the
menu lists the values that are allowed. The scenario's offer is the purchase that the user has entered, if any.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from math import ceil, inf
from typing import Any, NamedTuple

from pvadvice.notes.critical_assumptions import critical_assumptions
from pvadvice.notes.plan import on_changed_inputs, on_north_facing, on_unweighed_heat
from pvadvice.notes.plausibility import fuel_questions
from pvadvice.notes.table import DECISIVE_WEIGHT, Note, Role, by_weight
from pvadvice.offers.catalogue import NO_CATALOGUE, Catalogue
from pvadvice.offers.part_value import HURDLE_RETURN, money_to_spare
from pvadvice.parallel import Progress
from pvadvice.planner.ahead import SchemeEnd, scheme_ends
from pvadvice.planner.caveats import plan_caveats
from pvadvice.planner.decision import Decision
from pvadvice.planner.held import HeldPlan, PlanFigures
from pvadvice.planner.menu import DO_NOTHING, LEVERS, Choice, Menu, default_equipment, menu_of
from pvadvice.planner.rivals import Rival, no_battery_rival, present_offer, rivals_with_limits
from pvadvice.planner.rules import Move
from pvadvice.planner.search import PlanSearch
from pvadvice.planner.size_map import Size, SizeMap, evaluate_sizes
from pvadvice.planner.steps import Step, step_of
from pvadvice.risk.confidence import confidence
from pvadvice.verdict.judgement import Judgement, judge
from pvcore.basics.messages import InputError, Message, join_items
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.model import plain_values
from pvcore.scenario.offer import has_panels
from pvcore.scenario.parts import EQUIPMENT, PART_LABELS
from pvcore.simulate import simulate
from pvcore.upward import with_files_read

_MAP_COLUMNS = 12  # the most PV sizes on the size map


class Rung(NamedTuple):
    """One level of spending, which is good advice to someone who stops there."""

    result: Result
    settings: dict[str, Any]  # as `HomePlan.settings`

    def to_dict(self) -> dict[str, Any]:
        return {"price": self.result.price, "npv": self.result.npv, "settings": self.settings}


@dataclass(frozen=True, eq=False, repr=False)
class HomePlan:
    """What `plan` returns. Money is in the scenario's currency. With no steps, doing nothing is best."""

    steps: list[Step]
    rivals: list[Rival]  # the obvious alternatives, and why each lost
    questions: list[Note]  # on implausible inputs. While one on the fuel is open, no heat is planned.
    judgement: Judgement  # of the whole plan
    settings: dict[str, Any]  # the changes that turn the given scenario into the plan, as a file would store them
    ladder: list[Rung]  # the best that costs nothing, the best with fewer purchases, and last the plan
    _given: Scenario = field(repr=False)
    _unchanged: Result = field(repr=False)  # the home if nothing is done
    _decision: Decision = field(repr=False)
    _over_connection: list[Rival] = field(repr=False)

    def __repr__(self) -> str:
        acts = "; ".join(act for step in self.steps for act in step.acts) or "Do nothing"
        return f"<HomePlan: {acts}. Price {self.price:,.0f}, gain {self.npv:,.0f} {self.judgement.result.currency}>"

    @property
    def scenario(self) -> Scenario:
        """The home with the plan as its offer."""
        return self.judgement.result.scenario

    @property
    def price(self) -> float:
        return self.judgement.result.price

    @property
    def npv(self) -> float:
        return self.judgement.gain

    @cached_property
    def notes(self) -> list[Note]:
        """The notes that may change the decision, the heaviest first."""
        own: list[Note] = []
        for step in self.steps:
            if step.action in EQUIPMENT and EQUIPMENT[step.action].heat:
                own += critical_assumptions(self.judgement.result, simulate, step.action)
        own += on_changed_inputs(self._given, self.scenario)
        own += on_north_facing(self.scenario) if "pv" in self.weighed else ()
        if "heat_pump" not in {*default_equipment(self._given), *self.weighed}:
            own += on_unweighed_heat(self.scenario)
        own += plan_caveats(self._decision, self.steps, self._over_connection)
        self._decision.search.screen.free_memory()
        said = {note.code for note in own if note.code != "ignored"}
        if "turns-on-tax" in said:
            said.add("tax-relief")
        others = [
            note
            for note in self.judgement.notes
            if note.weight >= DECISIVE_WEIGHT or note.has_role(Role.FOR_PLAN)
            if note.code not in said and not note.has_role(Role.SAID_BY_PLAN)
        ]
        return by_weight([*own, *others])

    @cached_property
    def ahead(self) -> list[SchemeEnd]:
        """For a closed scheme that ends within the period: the year, the bill after it, and when to buy a battery."""
        decision = self._decision.without("battery") if self._decision.choice["battery"] else self._decision
        no_battery = decision.result if "battery" in self.weighed else None
        return scheme_ends(self._unchanged, self.judgement.result, no_battery)

    @cached_property
    def weighed(self) -> list[str]:
        """The levers that the plan was free to move."""
        return [lever for lever in LEVERS if not self._decision.search.menu.is_fixed(lever)]

    @property
    def figures(self) -> PlanFigures:
        steps, ladder = [step.summary for step in self.steps], [rung.result for rung in self.ladder]
        return PlanFigures(self.judgement.result, steps, ladder)

    def held(self) -> HeldPlan:
        """Return the plan with its steps held, for quick figures at other rates or habits."""
        return HeldPlan(self._decision, self.steps, self.figures.ladder, self._unchanged)

    @property
    def turns_on_tax(self) -> bool:
        """Whether another rate of income tax might change what is bought."""
        finance, rates = self.scenario.finance, self.scenario.country.tax_rates
        if not rates or self.scenario.site.dwelling == "flat":
            return False
        more = max(rates) - finance.tax_rate
        left_out = (each for each in self.rivals if each.lever in EQUIPMENT and not self._decision.choice[each.lever])
        may_come_in = any(more > 0 and each.gain > (HURDLE_RETURN - more) * each.price for each in left_out)
        return may_come_in or any(note.code == "turns-on-tax" for note in self.notes)

    def size_map(self, progress: Progress | None = None) -> SizeMap:
        """Simulate other sizes of new panels and battery, on the plan's tariff and control. `best` is the plan's."""
        menu, chosen = self._decision.search.menu, self._decision.choice
        panels = menu.values["pv"]
        stride = ceil(len(panels) / _MAP_COLUMNS)
        kwp = list(panels[panels.index(chosen["pv"]) % stride :: stride])
        kwh = list(menu.values["battery"])
        control = chosen["control"] or menu.values["control"][-1]

        def simulate_size(size: Size) -> Result | None:
            try:
                return simulate(menu.scenario_of(chosen.but(pv=size[0], battery=size[1], control=control)))
            except InputError:  # a battery, where everything is sold
                return None

        options = evaluate_sizes(simulate_size, list(product(kwp, kwh)), progress)
        return SizeMap(kwp, kwh, options, options[chosen["pv"], chosen["battery"]], [])

    def to_dict(self) -> dict[str, Any]:
        """Return plain values, as `pvcore plan --json` prints them."""
        whole = self.judgement
        return {
            "steps": [step.to_dict() for step in self.steps],
            "price": self.price,
            "npv": self.npv,
            "settings": self.settings,
            "currency": whole.result.currency,
            "per_month": whole.per_month._asdict(),
            "ladder": [rung.to_dict() for rung in self.ladder],
            "ahead": [end._asdict() for end in self.ahead],
            "rivals": [rival._asdict() for rival in self.rivals],
            "questions": [str(note.text) for note in self.questions],
            "warnings": [str(note.text) for note in self.notes],
        } | whole.to_dict()


def plan(
    scenario: Scenario,
    fixed: Mapping[str, Any] | None = None,
    consider: Collection[str] = (),
    confirmed: Collection[str] = (),
    catalogue: Catalogue = NO_CATALOGUE,
) -> HomePlan:
    """Find what this home should do, weighing its tariff, scheme, car, panels, battery, heat and wind together.

    Parameters
    ----------
    scenario : the home and the assumptions about the future. What it would buy only supplies prices, and asks for any
        heat or wind in it to be weighed.
    fixed : steps that are held at a value, as in `{"pv": 4.5, "tariff": "pge-g12w"}`. None leaves a step out. The
        steps are tariff, charging, scheme, pv (kWp), heat_pump, solar_heat (m²), wind (kW), battery (kWh) and control.
    consider : further equipment to weigh: "heat_pump", "solar_heat" or "wind"
    confirmed : as for `judge`
    catalogue : an installer's prices. The plan then buys only the listed sizes of panels and battery.

    Returns
    -------
    The steps in order, the ladder and a judgement of the whole. docs/analyses.md gives the rules.

    Raises
    ------
    InputError : the scenario cannot run, or the fixed steps contradict each other or exceed the budget
    """
    given, fixed = with_files_read(scenario), dict(fixed or {})
    menu = menu_of(given, fixed, consider, catalogue)
    if on_fuel := _open_fuel_questions(menu, confirmed):
        no_heat = {name: None for name, kind in EQUIPMENT.items() if kind.heat}
        menu = menu_of(given, no_heat | fixed, consider, catalogue)
    decision = Decision(PlanSearch(menu))
    search, planned = decision.search, decision.result
    moves = search.rules.moves(decision.choice)
    results = {choice: search.screen.simulated(choice) for choice in (DO_NOTHING, *(move.after for move in moves))}
    listed_panels_alone = menu.catalogue.beside(planned.scenario, {})  # if any, they show the battery's price
    whole = judge(planned, confirmed, listed_panels_alone)
    unchanged = results[DO_NOTHING]
    ladder = [Rung(each, _changed_settings(given, unchanged.scenario, each.scenario)) for each in decision.ladder()]
    steps = [_step(decision, move, results, confirmed) for move in moves]
    alternatives = _rivals(decision, given)
    search.screen.free_memory(keep=3)  # the notes may need the last rival again
    return HomePlan(
        steps=steps,
        rivals=list(alternatives),
        questions=list(dict.fromkeys([*on_fuel, *whole.questions])),
        judgement=whole,
        settings=ladder[-1].settings,
        ladder=ladder,
        _given=given,
        _unchanged=unchanged,
        _decision=decision,
        _over_connection=[rival for rival, limit in alternatives.items() if limit == "connection"],
    )


def _step(decision: Decision, move: Move, results: Mapping[Choice, Result], confirmed: Collection[str]) -> Step:
    if move.levers[0] not in EQUIPMENT:
        return step_of(decision.search, move, results, inf, confirmed)
    planned, other = decision.result, decision.without(move.levers[0]).result
    advantage = confidence(planned).gain - confidence(other).gain
    step = step_of(decision.search, move, results, money_to_spare(planned, other), confirmed, advantage)
    lost = [PART_LABELS[name] for name in decision.choice.purchases if name not in (step.action, *other.cash.parts)]
    if lost:
        shared = Message("Its gain includes what pays only with it: {parts}.", parts=join_items(*lost))
        return replace(step, details=(*step.details, shared))
    return step


def _rivals(decision: Decision, given: Scenario) -> dict[Rival, str]:
    """Return the plan's rivals, each with the limit that it passes, if any."""
    search, chosen = decision.search, decision.choice
    found = dict.fromkeys(present_offer(simulate(given), decision.result), "")
    if chosen["battery"] and not search.menu.is_fixed("battery"):
        found = {no_battery_rival(decision.result, decision.without("battery").result): ""} | found
    for rival, limit in rivals_with_limits(search, chosen):
        if not (decision.waits and rival.lever == "battery"):  # `ahead` speaks of that one
            found[rival] = limit
    return found


def _open_fuel_questions(menu: Menu, confirmed: Collection[str]) -> list[Note]:
    """List the unconfirmed questions that the fuel inputs would raise if any heat were bought."""
    for name, kind in EQUIPMENT.items():
        if kind.heat and (size := menu.values[name][-1]):
            result = simulate(menu.scenario_of(menu.least.but(**{name: size})))
            return [note for note in fuel_questions(result) if note.confirmation(result.scenario) not in confirmed]
    return []


def _changed_settings(given: Scenario, unchanged: Scenario, planned: Scenario) -> dict[str, Any]:
    """Return the settings that the plan changes or undoes, and its PV and battery sizes in any case."""
    keys = planned.differences(given) | planned.differences(unchanged)
    keys |= {"pv.added_kwp" if has_panels(planned) else "pv.kwp", "battery.capacity_kwh"}
    return {key: value for key, value in plain_values(planned).items() if key in keys}
