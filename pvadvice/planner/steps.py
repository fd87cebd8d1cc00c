"""One step of a plan as the user reads it: the instruction, its price and gain, and what that gain rests on.

A plan is the advice on what a home should buy and change, and a gain is an NPV. A step is a purchase, or a switch: a
change of tariff, of settlement scheme or of the car's charging times. It is made from a `Move` of the search, whose
levers are the decision variables that it changes.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pvadvice.notes.battery import backup_notice, controller_duties, grant_conditions
from pvadvice.offers.part_value import fair_price
from pvadvice.offers.switches import scheme_kept_notice
from pvadvice.offers.usual_prices import UsualRange, usual_price
from pvadvice.planner.menu import PRICE_AWARE, SWITCHES, Choice
from pvadvice.planner.rules import Move
from pvadvice.planner.search import PlanSearch
from pvadvice.risk.confidence import GainDistribution, confidence
from pvadvice.risk.unknowns import unknowns
from pvadvice.verdict.judgement import Judgement, judge
from pvcore.basics.messages import Message, Money, join_sentences, rounded_down
from pvcore.billing.net_metering import net_metering_years
from pvcore.finance import quotes
from pvcore.finance.costs import control_fee, control_fees_by_year, is_estimated
from pvcore.finance.indicators import npv
from pvcore.finance.subsidies import available_battery_grant
from pvcore.result import Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.offer import after_switch, has_panels
from pvcore.scenario.parts import EQUIPMENT
from pvcore.scenario.roof import panel_counts

_CHARGING = {
    "evening": Message("Charge the car in the evening"),
    "night": Message("Charge the car at night"),
    "surplus": Message("Charge the car from your own surplus"),
    "cheapest": Message("Charge the car in the cheapest hours"),
}
_PRESENT_KEYS = {"tariff": "tariff.name", "scheme": "billing.scheme", "charging": "car.charging"}


class StepSummary(NamedTuple):
    """What a step is, and those of its figures that need no search and no Monte Carlo."""

    action: str
    acts: dict[str, Message]  # by lever
    price: float
    estimated: bool
    saving: float | None  # in the first year; None for a switch that should wait
    worth: float  # a purchase's advantage, or a switch's gain


@dataclass(frozen=True, eq=False)
class Step:
    """One step of a plan. Its money is relative to the steps before it, and `judgement` is of the plan so far.

    Only `advantage` compares whole plans. It is the figure on which to decide a purchase.
    """

    action: str  # "tariff", "charging", "scheme", or a key of `scenario.parts.EQUIPMENT`
    value: Any  # the size (kWp, kWh, kW, m², or 1 for a heat pump), or the name of what it switches to
    acts: tuple[Message, ...]  # what to do: the step itself, then any switch that belongs with it
    details: tuple[Message, ...]
    price: float
    estimated: bool  # its price is not one that the user typed for just this size
    gain: float
    saving: float  # on the bills, in the first year
    odds: GainDistribution = field(repr=False)  # the step's gain in each Monte Carlo draw
    fair_price: float | None  # the most that is worth paying
    irreversible: bool
    fixed: bool  # by the user, so it need not pass the risk constraints
    judgement: Judgement
    # For a purchase: the plan's gain less that of the best plan without it.
    advantage: GainDistribution | None = field(default=None, repr=False)
    year: int | None = None  # for a switch that should wait until net-metering ends
    levers: tuple[str, ...] = ()  # that of each of `acts`

    @property
    def text(self) -> Message:
        return join_sentences(Message("{act}.", act=self.acts[0]), *self.details)

    @property
    def summary(self) -> StepSummary:
        saving, worth = None if self.year else self.saving, self.advantage.npv if self.advantage else self.gain
        acts = dict(zip(self.levers, self.acts, strict=True))
        return StepSummary(self.action, acts, self.price, self.estimated, saving, worth)

    @property
    def usual_price(self) -> UsualRange | None:
        """What installers usually ask for panels, a battery or a heat pump of this size."""
        return usual_price(self.judgement.result.scenario, self.action)

    def to_dict(self) -> dict[str, Any]:
        plain = ("action", "value", "price", "estimated", "gain", "saving", "fair_price", "irreversible", "fixed")
        values = {"text": str(self.text)} | {name: getattr(self, name) for name in plain}
        values |= {"chance": self.odds.chance, "verdict": self.odds.answer.value}
        if self.advantage:
            values |= {"advantage": self.advantage.npv, "advantage_chance": self.advantage.chance}
        return values


def step_of(
    search: PlanSearch,
    move: Move,
    results: Mapping[Choice, Result],
    lead: float,
    confirmed: Collection[str],
    advantage: GainDistribution | None = None,
) -> Step:
    """Turn a move into a step. `results` holds the full runs before and after it, and ends with the whole plan's.

    `lead` is how much worse the step may get before another plan wins, which limits its fair price.
    """
    action, before, after = move.levers[0], results[move.before], results[move.after]
    price, rest, is_fixed = after.price - before.price, confidence(before).gain, search.menu.is_fixed(action)
    acts = [instruction(lever, move.after, after.scenario) for lever in move.levers]
    details = [*_timing(move, before, after, list(results)[-1]), *_details(move, after, advantage)]
    year = _year_to_switch(before, after) if action == "tariff" and not list(results)[-1].purchases else None
    if year:
        acts[0] = Message("{act} in {year}", act=acts[0], year=year)
    highest = fair_price(after, [action], rest, price, lead) if action in EQUIPMENT else None
    if action in EQUIPMENT and not is_fixed:  # it has passed the rules at its own price
        highest = max(highest or 0, price)
    return Step(
        action=action,
        value=move.after[action],
        acts=tuple(acts),
        details=tuple(details),
        price=price,
        estimated=action in EQUIPMENT and is_estimated(after.scenario, action),
        gain=after.npv - before.npv,
        saving=first_saving(before, after),
        odds=confidence(after).gain - rest,
        fair_price=highest or None,
        irreversible="scheme" in move.levers and search.rules.is_for_good(move.after),
        fixed=is_fixed,
        judgement=judge(after, confirmed),
        advantage=advantage,
        year=year,
        levers=move.levers,
    )


def first_saving(before: Result, after: Result) -> float:
    return float(after.cash.lines["savings"][1] - before.cash.lines["savings"][1])


def _year_to_switch(before: Result, after: Result) -> int | None:
    """Return the year in which net-metering ends, where a new tariff loses until then and gains afterwards."""
    years = net_metering_years(after_switch(after.scenario))
    saved = after.cash.lines["savings"] - before.cash.lines["savings"]
    return after.scenario.finance.start_year + years if saved[: years + 1].sum() < 0 < saved.sum() else None


def instruction(lever: str, choice: Choice, scenario: Scenario) -> Message:
    """Say what to do about one lever. A switch that the choice lacks goes back to what the home has today."""
    value = choice[lever]
    if lever in SWITCHES:
        value = value or scenario.value(_PRESENT_KEYS[lever])
    if lever == "charging":
        return _CHARGING[value]
    if lever in ("tariff", "scheme"):
        name = Message(settings()[f"switch.{lever}"].options()[value])
        if lever == "tariff":
            return Message("Switch to the tariff “{name}”", name=name)
        return Message("Switch to “{name}”", name=name)
    if lever == "pv" and scenario.pv.plug_in:
        return Message("Buy a plug-in kit of {size:g} kWp", size=value)
    if lever == "pv" and has_panels(scenario):
        return Message("Add {size:g} kWp of panels", size=value)
    if lever == "battery" and scenario.battery.strategy == PRICE_AWARE:
        return Message("Buy a {size:g} kWh battery that follows prices", size=value)
    return Message(EQUIPMENT[lever].purchase.template, size=value)


def _timing(move: Move, before: Result, after: Result, planned: Choice) -> Iterator[Message]:
    """For a switch, say when it should be made and whether it lasts."""
    if move.levers[0] not in SWITCHES:
        return
    if move.levers[0] == "tariff" and (year := _year_to_switch(before, after)):
        if planned.purchases:
            yield Message("By itself it gains only from {year}, so leave it until the purchase.", year=str(year))
        else:
            yield Message("That is when net-metering ends. Until then it would cost more than it saves.")
    if any(planned[lever] != move.after[lever] for lever in move.levers):
        yield Message("That is best until you buy. A later step changes it.")


def _details(move: Move, after: Result, advantage: GainDistribution | None) -> Iterator[Message]:
    """Yield what a buyer must ask for, and the conditions on which the step's gain rests."""
    scenario, action = after.scenario, move.levers[0]
    if "tariff" in move.levers and "tariff" in unknowns(scenario) and not move.before["tariff"]:
        yield Message("That assumes one price all day now, so check your bill.")
    if action == "pv":
        yield from _on_panels(scenario)
    for lever in move.levers[1:]:
        act = instruction(lever, move.after, scenario)
        yield Message("Once that is installed: {act}.", act=act) if action in EQUIPMENT else Message("{act}.", act=act)
    if action == "battery":
        yield from _on_battery(scenario, advantage)
    if quotes.has_scaled_price(scenario, action):
        yield Message("Its price is scaled from your quote.")
    if "scheme" in move.levers and after_switch(scenario).scheme.sells_all:
        yield Message("All that you make is then sold, and all that you use is bought.")


def _on_panels(scenario: Scenario) -> Iterator[Message]:
    pv = scenario.pv
    if counts := panel_counts(scenario):
        by_plane = " + ".join(map(str, counts))
        count = f"({by_plane})" if len(counts) > 1 else by_plane
        yield Message("That is {count} × {watts:g} W.", count=count, watts=pv.panel_w)
    inverter_kw, one_phase_kw = (pv.total_kwp + pv.added_kwp) / pv.dc_ac_ratio, scenario.country.one_phase_kw
    if one_phase_kw and scenario.tariff.three_phase and inverter_kw > one_phase_kw:
        yield Message("It needs a three-phase connection.")
    if kept := scheme_kept_notice(scenario):
        yield kept


def _on_battery(scenario: Scenario, advantage: GainDistribution | None) -> Iterator[Message]:
    finance = scenario.finance
    if scenario.battery.strategy == PRICE_AWARE and not scenario.battery.existing_kwh:
        fee = control_fee(scenario)
        yield controller_duties(scenario)
        yield Message("Its fee is taken as {fee:,g} a month.", fee=Money(fee, finance.currency))
        if advantage and (highest := break_even_fee(scenario, advantage.npv)) > 0:
            yield Message(
                "Above {fee:,g} a month, this battery stops paying.", fee=rounded_down(highest, finance.currency)
            )
    yield backup_notice(scenario)
    if finance.battery_grant and (grant := available_battery_grant(scenario)):
        yield Message("It counts on a grant of {amount}.", amount=Money(grant, finance.currency))
        yield grant_conditions(scenario)


def break_even_fee(scenario: Scenario, advantage: float) -> float:
    """Return the controller's monthly fee at which a battery with this advantage would have none."""
    per_unit = npv(control_fees_by_year(scenario.finance, 1), scenario.finance.discount_rate)
    return control_fee(scenario) + advantage / per_unit
