"""The obvious alternatives to a plan, such as more panels or another tariff, each with a sentence on why it lost.

The plan is the advice on what a home should buy. A choice gives a value to each lever (a decision variable, such as the
battery's size), and a gain is an NPV. `firm_npv` and `firm_chance` leave out the saving from a lower capacity-fee band,
which grid operators may not grant.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from pvadvice.notes.heat import notes_on_heat
from pvadvice.offers.editing import is_example_offer
from pvadvice.offers.part_value import HURDLE_RETURN
from pvadvice.planner.menu import Choice, Menu
from pvadvice.planner.rules import NEAR_BEST_SHARE
from pvadvice.planner.search import PlanSearch
from pvadvice.planner.steps import break_even_fee
from pvadvice.risk.confidence import REQUIRED_CHANCE, GainDistribution, confidence
from pvcore.basics.messages import Message, Money, join_sentences, rounded, rounded_down
from pvcore.finance.costs import control_fee
from pvcore.result import Result
from pvcore.scenario.connection import max_connected_kwp
from pvcore.scenario.offer import has_panels
from pvcore.scenario.parts import EQUIPMENT, PART_LABELS
from pvcore.scenario.roof import max_roof_kwp

_LIMITS = {
    "roof": Message("{rival}: the roof has no more room.", rival=""),
    "kit": Message("{rival}: a plug-in kit takes no more.", rival=""),
    "list": Message("{rival}: the price list has no larger size.", rival=""),
    "connection": Message("{rival}: your connection allows no more.", rival=""),
}


class Rival(NamedTuple):
    """An alternative. `lever` is what differs, or "no-battery" or "offer". Its money is relative to the plan."""

    lever: str
    text: Message
    gain: float = 0.0
    price: float = 0.0


def rivals_with_limits(search: PlanSearch, chosen: Choice) -> Iterator[tuple[Rival, str]]:
    """Yield a rival for larger sizes, for each kind of equipment left out, and for a tariff or scheme that is kept.

    Each comes with the limit that it passes, as `PlanRules.limit_passed` names it.
    """
    menu, tried = search.menu, list(search.seen)
    if menu.scenario.finance.budget is not None:  # a rival must show its best, even if that is over the budget
        unlimited = search.without_budget()
        unlimited.find_peaks()
        tried += unlimited.seen
    # Another scheme is a rival only where it would mean leaving one that is closed to newcomers.
    may_leave = search.rules.is_for_good(chosen.but(scheme=menu.values["scheme"][-1]))
    for lever in (*EQUIPMENT, "tariff", *(["scheme"] if may_leave else [])):
        is_rival = not menu.is_fixed(lever) and (lever in ("pv", "battery") or not chosen[lever])
        if is_rival and (rival := _rival(search, chosen, lever, tried)):
            yield rival


def no_battery_rival(planned: Result, other: Result) -> Rival:
    """Describe `other`, the best plan with no battery. It has its own tariff and PV size."""
    values = {"price": Money(other.price, other.currency), "gain": rounded(other.npv, other.currency)}
    text = Message("The best plan with no battery costs {price} and gains about {gain}.", **values)
    if not other.price:
        text = Message("The best plan with no battery buys nothing, and gains about {gain}.", **values)
    return Rival("no-battery", text, other.npv - planned.npv, other.price - planned.price)


def present_offer(offer: Result, planned: Result) -> Iterator[Rival]:
    """Say why the purchase that the user entered (`offer`) lost, where it gains more than the plan."""
    added, price = confidence(offer).gain - confidence(planned).gain, offer.price - planned.price
    if added.npv < 1 or is_example_offer(offer.scenario):
        return
    name, budget = Message("Your present offer"), offer.scenario.finance.budget
    limit = "budget" if budget is not None and offer.investment > budget else ""
    text = _reason_against(name, added, price, limit, added.firm_chance < REQUIRED_CHANCE, offer.currency)
    if (
        not limit
        and added.firm_chance >= REQUIRED_CHANCE
        and added.firm_npv >= max(HURDLE_RETURN * price, (1 - NEAR_BEST_SHARE) * planned.npv)
    ):
        text = Message(
            "{rival} gains about {gain} more. A part of it is too unsure, or outside what this plan may choose.",
            rival=name,
            gain=rounded(added.npv, offer.currency),
        )
    yield Rival("offer", text, added.npv, price)


def _rival_name(menu: Menu, chosen: Choice, lever: str) -> Message:
    if lever == "tariff":
        return Message("Another tariff")
    if lever == "scheme":
        return Message("Leaving “{scheme}”", scheme=Message(menu.scenario.scheme.label))
    if lever == "pv" and (chosen["pv"] or has_panels(menu.scenario)):
        return Message("More panels")
    if lever == "battery" and chosen["battery"]:
        return Message("A larger battery")
    return PART_LABELS[lever]


def limit_on_pv(menu: Menu) -> str:
    """Name what keeps the menu from having a larger PV size, as a key of _LIMITS."""
    scenario = menu.scenario
    if menu.values["pv"][-1] in menu.catalogue.sizes("pv")[-1:]:
        return "list"
    if scenario.pv.plug_in:
        return "kit"
    return "roof" if max_roof_kwp(scenario) <= max_connected_kwp(scenario) else "connection"


def _rival(search: PlanSearch, chosen: Choice, lever: str, tried: list[Choice]) -> tuple[Rival, str] | None:
    """Describe the best choice that moves this lever further than the plan does, if there is one."""
    menu, screen, rules = search.menu, search.screen, search.rules
    name = _rival_name(menu, chosen, lever)
    if lever == "pv" and chosen["pv"] == menu.values["pv"][-1]:
        return Rival(lever, Message(_LIMITS[limit_on_pv(menu)].template, rival=name)), ""
    if chosen[lever] == menu.values[lever][-1] or not (best := _best_alternative(search, chosen, lever, tried)):
        return None
    if lever == "battery" and chosen["battery"] and screen.figures(best).npv <= screen.figures(chosen).npv:
        return None  # the size map already shows that a larger battery gains less
    screen.run_in_full([best])
    added = screen.gain(best) - screen.gain(chosen)
    price, limit = screen.figures(best).price - screen.figures(chosen).price, rules.limit_passed(best)
    if added.npv > 0 and not limit and not menu.has(best):
        return None  # a battery with no generator, whose price lacks an inverter
    is_ahead = rules.score(best) > rules.score(chosen)
    unsure = bool(rules.doubt(best)) if is_ahead else price > 0 and added.firm_chance < REQUIRED_CHANCE
    text = _reason_against(name, added, price, limit, unsure, menu.scenario.finance.currency)
    if menu.is_unlisted(best) and added.npv > 0:
        values = {"rival": name, "gain": rounded(added.npv, menu.scenario.finance.currency)}
        text = Message("{rival}: you might gain about {gain} more, but the price list has no such set.", **values)
    if lever == "pv" and limit in _LIMITS and added.npv > 0:  # only the next size was tried
        text = Message(_LIMITS[limit].template, rival=name)
    if not chosen[lever]:
        text = join_sentences(text, *_what_could_change(screen.result(best), lever, added.npv))
    return Rival(lever, text, added.npv, price), limit


def _reason_against(
    name: Message, added: GainDistribution, price: float, limit: str, unsure: bool, currency: str
) -> Message:
    """Give the first reason that holds against a rival. `added` and `price` are on top of the plan's."""
    values = {"rival": name, "gain": rounded(abs(added.npv), currency)}
    if added.npv <= 0:
        return Message("{rival}: you would lose about {gain}.", **values)
    if limit == "budget":
        return Message("{rival}: you would gain about {gain} more, but that is over your budget.", **values)
    if limit:
        return Message("{rival}: you would gain about {gain} more, but need a larger connection.", **values)
    if price > 0 and added.npv < HURDLE_RETURN * price:
        extra = rounded(price, currency)
        return Message("{rival}: another {price} would come back with only {gain} on top.", price=extra, **values)
    if unsure or added.firm_npv <= max(HURDLE_RETURN * price, 0):
        return Message(
            "{rival}: you would gain about {gain} more, but that is too unsure. The simpler plan wins such a tie.",
            **values,
        )
    if price > 0:
        return Message("{rival}: a near tie. It adds about {gain}, too little for the further money.", **values)
    return Message("{rival}: you would gain only {gain} more.", **values)


def _what_could_change(rival: Result, lever: str, added: float) -> Iterator[Message]:
    """Yield a heat pump's uncounted grant, or how much of a battery's gain its controller takes."""
    if lever == "heat_pump":
        yield from (note.text for note in notes_on_heat(rival) if note.code == "heat-pump-grant")
    if lever == "battery" and (fee := control_fee(rival.scenario)):
        yield Message(
            "That counts {fee:,g} a month for a controller that follows prices.", fee=Money(fee, rival.currency)
        )
        if (highest := break_even_fee(rival.scenario, added)) > 0:
            yield Message("It breaks even at a fee of {fee:,g}.", fee=rounded_down(highest, rival.currency))


def _best_alternative(search: PlanSearch, chosen: Choice, lever: str, tried: list[Choice]) -> Choice | None:
    """Return the choice with the most gain that moves this lever further, and buys no other kind of equipment."""
    menu, screen = search.menu, search.screen
    further = menu.values[lever][menu.values[lever].index(chosen[lever]) + 1 :]
    near = [chosen.but(**{lever: further[0]})]
    if lever == "tariff":
        near = [chosen.but(tariff=tariff) for tariff in further]
    if lever == "battery" and not chosen["battery"]:
        near = [chosen.but(battery=further[0], control=control) for control in menu.values["control"]]

    def is_comparable(choice: Choice) -> bool:
        same_kinds = all(bool(choice[name]) == bool(chosen[name]) for name in EQUIPMENT if name != lever)
        alone = lever == "tariff" or bool(chosen[lever])  # the other rivals may bring their own sizes
        same_rest = not alone or choice.but(**{lever: chosen[lever]}) == chosen
        return choice[lever] in further and same_kinds and same_rest

    alike = [choice for choice in (*tried, *near) if is_comparable(choice) and screen.can_run(choice)]

    def gain(choice: Choice) -> float:
        return screen.figures(choice).npv if is_comparable(choice) else -inf

    best = max(alike, key=gain, default=None)
    if best and lever == "pv" and gain(best) > screen.figures(chosen).npv:
        return search.climb(best, "pv", gain)
    return best
