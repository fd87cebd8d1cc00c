"""What a home should do: a few steps in order, each with its price, what it adds and how sure that is."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from pvcore.advice.hinges import hinges
from pvcore.advice.judgement import Judgement, judge
from pvcore.advice.menu import LEVERS, NOTHING, PRICE_AWARE, Choice, Menu, menu_of, panel_kwp
from pvcore.advice.rivals import Rival, present_offer, rivals, without_battery
from pvcore.advice.rules import Move
from pvcore.advice.search import Search
from pvcore.advice.worth import fair_price
from pvcore.analysis.batch import Progress, run_all
from pvcore.analysis.confidence import Gain, confidence
from pvcore.analysis.fair_price import usual_range
from pvcore.analysis.sizing import Option, SizeMap
from pvcore.billing.net_metering import net_metering_years
from pvcore.doubts import fuel_questions
from pvcore.finance import quotes
from pvcore.finance.costs import estimated_parts
from pvcore.io.attach import with_files_read
from pvcore.io.scenario_file import stored_values
from pvcore.messages import InputError, Message, about, joined
from pvcore.notes import Note
from pvcore.result import Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.offer import has_panels, switched
from pvcore.scenario.parts import EQUIPMENT
from pvcore.simulate import simulate

_CHARGING = {
    "evening": Message("Charge the car in the evening"),
    "night": Message("Charge the car at night"),
    "surplus": Message("Charge the car from your own surplus"),
    "cheapest": Message("Charge the car in the cheapest hours"),
}
_MAP_COLUMNS = 12
_MOST_ROUNDS = 4
_SAID_BY_STEPS = ("part-pays", "free-switch", "stay-or-switch", "irreversible")  # or by the rivals


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a plan. Its money is on top of the steps before it, and `judgement` is of the plan so far."""

    action: str  # "tariff", "charging", "scheme", or a key of `scenario.parts.EQUIPMENT`
    value: Any  # the size, or the name of what it switches to
    acts: tuple[Message, ...]  # what to do: the step itself, then any switch that belongs with it
    details: tuple[Message, ...]
    price: float
    estimated: bool  # its price is not one that the user typed for just this size
    gain: float
    saving: float  # in the first year
    odds: Gain = field(repr=False)
    fair_price: float | None  # the most that is worth paying
    irreversible: bool
    fixed: bool  # by the user, so it need not be sure
    judgement: Judgement

    @property
    def text(self) -> Message:
        return joined(Message("{act}.", act=self.acts[0]), *self.details)

    def to_dict(self) -> dict[str, Any]:
        plain = ("action", "value", "price", "estimated", "gain", "saving", "fair_price", "irreversible", "fixed")
        odds = {"chance": self.odds.chance, "verdict": self.odds.answer.value}
        return {"text": str(self.text)} | {name: getattr(self, name) for name in plain} | odds


@dataclass(frozen=True, eq=False, repr=False)
class HomePlan:
    """What `plan` returns. No steps means that doing nothing wins."""

    steps: list[Step]
    rivals: list[Rival]
    questions: list[Note]  # on values that the plan rests on. While one on the fuel is open, heat is left out.
    judgement: Judgement  # of the whole plan
    settings: dict[str, Any]  # the changes that turn the given scenario into the plan, as a file would store them
    _given: Scenario = field(repr=False)
    _menu: Menu = field(repr=False)
    _choice: Choice = field(repr=False)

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
        """What may change the decision, the weightiest first. It has what the step of heat turns on, too."""
        of_heat = [step for step in self.steps if step.action in EQUIPMENT and EQUIPMENT[step.action].heat]
        own = [note for step in of_heat for note in hinges(step.judgement.result, simulate, step.action)]
        own += [*self._on_habits(), *self._on_dear_quote()]
        said = {*_SAID_BY_STEPS, *(note.code for note in own if note.code != "ignored")}
        notes = [*own, *(note for note in self.judgement.decisive if note.code not in said)]
        return sorted(notes, key=lambda note: -note.weight)

    def _on_habits(self) -> Iterator[Note]:
        if self._given.demand.self_consumption != self.scenario.demand.self_consumption:
            text = Message("Plans are for your habits as they are, without your self-consumption setting.")
            yield Note("ignored", text, own_keys=("demand.self_consumption",))

    def _on_dear_quote(self) -> Iterator[Note]:
        """A quote prices every size, so a dear one holds the whole plan back. Say what another might give."""
        scenario, currency = self._menu.scenario, self.scenario.finance.currency
        if not quotes.quoted(scenario) or currency != scenario.country.currency:
            return
        if (quotes.quote_total(scenario) or 0) > usual_range(scenario).high:
            search = Search(replace(self._menu, scenario=scenario.updated(dict.fromkeys(quotes.QUOTE_KEYS))))
            if (gain := search.screen.figures(search.run()).npv) > self.npv + 1:
                text = Message(
                    "Your quote is above the usual prices, and this plan is priced from it. Ask for another: at usual "
                    "prices a plan would gain about {amount}.",
                    amount=about(gain, currency),
                )
                yield Note("price-high", text, False)

    @cached_property
    def weighed(self) -> list[str]:
        """The levers that the plan was free to move."""
        return [lever for lever in LEVERS if not self._menu.is_fixed(lever)]

    def size_map(self, progress: Progress | None = None) -> SizeMap:
        """Run other sizes of new panels and battery in full, on the plan's tariff and control. `best` is the plan's."""
        menu, chosen = self._menu, self._choice
        panels = menu.values["pv"]
        stride = -(-len(panels) // _MAP_COLUMNS)
        kwp = list(panels[panels.index(chosen["pv"]) % stride :: stride])
        kwh = list(menu.values["battery"])
        control = chosen["control"] or menu.values["control"][-1]

        def option(size: tuple[float, float]) -> Option | None:
            try:
                result = simulate(menu.scenario_of(chosen.but(pv=size[0], battery=size[1], control=control)))
            except InputError:  # a battery, where everything is sold
                return None
            return Option(*size, result.npv, result.payback_years, result.investment, result.price, result.firm_npv)

        sizes = [(panel, battery) for panel in kwp for battery in kwh]
        options = {size: each for size, each in zip(sizes, run_all(option, sizes, progress), strict=True) if each}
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
            "rivals": [rival._asdict() for rival in self.rivals],
            "questions": [str(note.text) for note in self.questions],
            "warnings": [str(note.text) for note in self.notes],
        } | whole.to_dict()


def plan(
    scenario: Scenario,
    fixed: Mapping[str, Any] | None = None,
    consider: Collection[str] = (),
    confirmed: Collection[str] = (),
) -> HomePlan:
    """Find what this home should do, weighing its tariff, scheme, car, panels, battery, heat and wind together.

    The scenario's own offer only lends its prices, and asks for the heat or wind that it holds. `fixed` holds steps at
    a value, as in `{"pv": 4.5, "tariff": "pge-g12w"}`; a value of None strikes the step. `consider` asks for
    "heat_pump", "solar_heat" or "wind". `confirmed` is as for `judge`. docs/analyses.md gives the rules.

    Raises InputError where the scenario cannot run, or what is fixed cannot go together or is over the budget.
    """
    given, fixed = with_files_read(scenario), dict(fixed or {})
    menu = menu_of(given, fixed, consider)
    if on_fuel := _open_on_fuel(menu, confirmed):
        menu = menu_of(given, {name: None for name, kind in EQUIPMENT.items() if kind.heat} | fixed, consider)
    search, chosen = _settled(menu)
    moves = search.rules.moves(chosen)
    results = {choice: search.screen.simulated(choice) for choice in (NOTHING, *(move.after for move in moves))}
    whole = judge(results[chosen], confirmed)
    beaten, leads = [*present_offer(simulate(given), results[chosen]), *rivals(search, chosen)], {}
    if chosen["battery"] and not menu.is_fixed("battery"):
        other = search.best_without("battery")
        leads["battery"] = max(search.rules.score(chosen) - search.rules.score(other), 0)
        if other != moves[-1].before:
            beaten.insert(0, without_battery(search, chosen, other))
    return HomePlan(
        steps=[_step(search, move, results, leads.get(move.levers[0], inf), confirmed) for move in moves],
        rivals=beaten,
        questions=list(dict.fromkeys([*on_fuel, *whole.questions])),
        judgement=whole,
        settings=_settings(given, results[NOTHING].scenario, whole.result.scenario),
        _given=given,
        _menu=search.menu,
        _choice=chosen,
    )


def _settled(menu: Menu) -> tuple[Search, Choice]:
    """Search until planning again would change nothing. Whole panels shift the roof planes' shares a little."""
    for _round in range(_MOST_ROUNDS):
        search = Search(menu)
        chosen = search.run()
        taken = menu.scenario_of(chosen)
        if not chosen["pv"] or np.allclose(taken.pv.shares, menu.scenario.pv.shares):
            break
        menu = replace(menu, scenario=taken)
    return search, chosen


def _open_on_fuel(menu: Menu, confirmed: Collection[str]) -> list[Note]:
    """List the open questions that the fuel would raise once any heat is bought."""
    for name, kind in EQUIPMENT.items():
        if kind.heat and (size := menu.values[name][-1]):
            result = simulate(menu.scenario_of(menu.least.but(**{name: size})))
            return [note for note in fuel_questions(result) if note.confirmation(result.scenario) not in confirmed]
    return []


def _settings(given: Scenario, bare: Scenario, planned: Scenario) -> dict[str, Any]:
    """Return all that the plan does or undoes, and its sizes of panels and battery in any case."""
    keys = planned.differences(given) | planned.differences(bare)
    keys |= {"pv.added_kwp" if has_panels(planned) else "pv.kwp", "battery.capacity_kwh"}
    return {key: value for key, value in stored_values(planned).items() if key in keys}


def _step(
    search: Search, move: Move, results: Mapping[Choice, Result], lead: float, confirmed: Collection[str]
) -> Step:
    action, before, after = move.levers[0], results[move.before], results[move.after]
    price, rest = after.price - before.price, confidence(before).gain
    acts = [_act(lever, move.after, after.scenario) for lever in move.levers]
    if action == "tariff" and (year := _year_to_switch(before, after)):
        acts[0] = Message("{act} in {year}", act=acts[0], year=year)
    return Step(
        action=action,
        value=move.after[action],
        acts=tuple(acts),
        details=tuple(_details(move, before, after)),
        price=price,
        estimated=action in EQUIPMENT and not _is_as_quoted(after.scenario, action),
        gain=after.npv - before.npv,
        saving=float(after.cash.lines["savings"][1] - before.cash.lines["savings"][1]),
        odds=confidence(after).gain - rest,
        fair_price=fair_price(after, [action], rest, price, lead) if action in EQUIPMENT else None,
        irreversible="scheme" in move.levers and search.rules.is_for_good(move.after),
        fixed=search.menu.is_fixed(action),
        judgement=judge(after, confirmed),
    )


def _year_to_switch(before: Result, after: Result) -> int | None:
    """Return the year in which net-metering ends, where a new tariff loses until then and gains afterwards."""
    banked = net_metering_years(switched(after.scenario))
    saved = after.cash.lines["savings"] - before.cash.lines["savings"]
    return after.scenario.finance.start_year + banked if saved[: banked + 1].sum() < 0 < saved.sum() else None


def _is_as_quoted(scenario: Scenario, name: str) -> bool:
    return name not in estimated_parts(scenario) and not (
        name in quotes.quoted(scenario) and quotes.off_quote(scenario)
    )


def _act(lever: str, choice: Choice, scenario: Scenario) -> Message:
    value = choice[lever]
    if lever == "charging":
        return _CHARGING[value]
    if lever in ("tariff", "scheme"):
        name = Message(settings()[f"switch.{lever}"].options()[value])
        if lever == "tariff":
            return Message("Switch to the tariff “{name}”", name=name)
        return Message("Switch to “{name}”", name=name)
    if lever == "pv" and has_panels(scenario):
        return Message("Add {size:g} kWp of panels", size=value)
    if lever == "battery" and scenario.battery.strategy == PRICE_AWARE:
        return Message("Buy a {size:g} kWh battery that follows prices", size=value)
    return Message(EQUIPMENT[lever].purchase.template, size=value)


def _details(move: Move, before: Result, after: Result) -> Iterator[Message]:
    """Yield what a buyer must ask for, and the conditions on which the step's gain rests."""
    scenario, action = after.scenario, move.levers[0]
    sizes = [scenario.pv.added_kwp] if has_panels(scenario) else [plane.kwp for plane in scenario.pv.planes]
    counts = [size / panel_kwp(scenario) for size in sizes]
    if action == "pv" and scenario.pv.panel_w and np.allclose(counts, np.round(counts)):
        by_plane = " + ".join(str(round(count)) for count in counts)
        count = f"({by_plane})" if len(counts) > 1 else by_plane
        yield Message("That is {count} × {watts:g} W.", count=count, watts=scenario.pv.panel_w)
    if action == "tariff" and _year_to_switch(before, after):
        yield Message("That is when net-metering ends. Until then it would cost more than it saves.")
    if action == "battery" and scenario.battery.strategy == PRICE_AWARE:
        yield Message("Not every controller can do that, so ask.")
        if scenario.battery.grid_charging:
            yield Message("It also charges from the grid in cheap hours.")
    for lever in move.levers[1:]:
        act = _act(lever, move.after, scenario)
        yield Message("Once that is installed: {act}.", act=act) if action in EQUIPMENT else Message("{act}.", act=act)
    if action in quotes.quoted(scenario) and quotes.off_quote(scenario):
        yield Message("Its price is scaled from your quote.")
    if "scheme" in move.levers and switched(scenario).scheme.sells_all:
        yield Message("All that you make is then sold, and all that you use is bought.")
