"""The notes that only a plan has, as they need its search: on its limits, tax relief, the battery grant and a quote.

Each says what would change the plan (the advice on what to buy). A gain is an NPV.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pvadvice.notes.plan import on_high_quote
from pvadvice.notes.table import Note
from pvadvice.offers.part_value import HURDLE_RETURN, money_to_spare
from pvadvice.offers.usual_prices import usual_range
from pvadvice.planner.decision import Decision
from pvadvice.planner.grant import on_backup_for_grant, on_open_grant
from pvadvice.planner.menu import Choice, Menu
from pvadvice.planner.rivals import Rival, limit_on_pv
from pvadvice.planner.search import PlanSearch
from pvadvice.planner.steps import Step
from pvcore.basics.messages import Message, Money, join_items, join_sentences
from pvcore.finance import quotes
from pvcore.finance.indicators import npv
from pvcore.result import Result
from pvcore.scenario import Scenario
from pvcore.scenario.connection import phase_limit_kw
from pvcore.scenario.model import preset_for
from pvcore.scenario.parts import PART_LABELS


def plan_caveats(decision: Decision, steps: Sequence[Step], over_connection: Sequence[Rival]) -> Iterator[Note]:
    """Yield the notes. `over_connection` holds the rivals that the connection cannot carry."""
    for rival in over_connection:
        if rival.gain > max(HURDLE_RETURN * rival.price, 0):
            text = join_sentences(rival.text, Message("Ask what that costs before you buy anything else."))
            yield Note("larger-connection", text)
    yield from _on_cash_over_budget(decision.result)
    yield from on_backup_for_grant(steps)
    yield from _on_high_quote(decision)
    yield from _on_tax_relief(decision)
    yield from on_open_grant(decision)
    yield from _on_assumed_limits(decision)


def _replanned(menu: Menu, changes: dict[str, float | None]) -> Result:
    decision = Decision(PlanSearch(replace(menu, scenario=menu.scenario.updated(changes))))
    result = decision.result
    decision.search.screen.free_memory()
    return result


def _on_cash_over_budget(planned: Result) -> Iterator[Note]:
    budget = planned.scenario.finance.budget
    if budget is not None and planned.price > budget + 1e-6:
        text = Message(
            "You must first pay {price}, which is over your budget. It fits only after {less} in grants and any boiler "
            "that you need not buy.",
            price=Money(planned.price, planned.currency),
            less=Money(planned.price - planned.investment, planned.currency),
        )
        yield Note("cash-over-budget", text)


def _on_high_quote(decision: Decision) -> Iterator[Note]:
    """A quote sets the price of every size, so a high one may be all that stands in the way of a better plan."""
    menu, scenario = decision.search.menu, decision.search.menu.scenario
    is_comparable = quotes.quoted_prices(scenario) and scenario.finance.currency == scenario.country.currency
    if menu.catalogue or not is_comparable or (quotes.quote_total(scenario) or 0) <= usual_range(scenario).high:
        return
    gain = _replanned(menu, dict.fromkeys(quotes.QUOTE_KEYS)).npv
    if gain > decision.result.npv + 1:
        yield on_high_quote(gain, scenario.finance.currency)


def _relief(result: Result) -> float:
    return npv(result.cash.lines["tax_relief"], result.scenario.finance.discount_rate)


def _on_tax_relief(decision: Decision) -> Iterator[Note]:
    """Name the purchases that the plan would drop for a household that pays no income tax."""
    menu, planned = decision.search.menu, decision.result
    others = [decision.without(name).result for name in decision.choice.purchases if not menu.is_fixed(name)]
    # Another search is worth its time only if the relief is more than a purchase has to spare.
    if not _relief(planned) or all(money_to_spare(planned, each) > _relief(planned) - _relief(each) for each in others):
        return
    if not decision.choice["battery"]:  # less relief brings none in, and they take most of a search's time
        menu = menu.without("battery")
    untaxed = _replanned(menu, {"finance.tax_rate": 0}).cash.parts
    if dropped := [PART_LABELS[name] for name in decision.choice.purchases if name not in untaxed]:
        relief = Money(float(planned.cash.lines["tax_relief"].sum()), planned.currency)
        outcome = Message("If you pay no income tax, leave out: {parts}.", parts=join_items(*dropped))
        if not untaxed:
            outcome = Message("If you pay no income tax, buy nothing.")
        yield Note(
            "turns-on-tax", join_sentences(outcome, Message("The plan counts tax relief of {amount}.", amount=relief))
        )


def _on_assumed_limits(decision: Decision) -> Iterator[Note]:
    """Name the roof or the contracted power where it holds the plan back, and is still the preset's."""
    search, scenario = decision.search, decision.result.scenario
    menu, preset = search.menu, Scenario.preset(preset_for(scenario.country.code))
    bound = {search.rules.limit_passed(choice) for choice in search.barred if _would_gain(decision, choice)}
    if decision.choice["pv"] and not menu.is_fixed("pv"):
        alike = (choice for choice in search.seen if choice.but(pv=decision.choice["pv"]) == decision.choice)
        if max(alike, key=search.rules.score, default=decision.choice)["pv"] == menu.values["pv"][-1]:
            bound.add(limit_on_pv(menu))
    if np.isclose(decision.result.hourly["import_kwh"], scenario.tariff.contracted_kva).any():  # charging is held back
        bound.add("connection")
    if "roof" in bound and scenario.pv.max_kwp == preset.pv.max_kwp and not scenario.pv.max_panels:
        text = Message(
            "The plan is limited by a roof for {kwp:g} kWp, which is our assumption. Check pv.max_kwp.",
            kwp=scenario.pv.max_kwp,
        )
        yield Note("assumed-limit", text, own_keys=("pv.max_kwp",))
    kva = scenario.tariff.contracted_kva
    if "connection" in bound and kva == preset.tariff.contracted_kva <= phase_limit_kw(scenario):
        text = Message(
            "The plan is limited by a connection of {kva:g} kVA, which is our assumption. Check tariff.contracted_kva.",
            kva=kva,
        )
        yield Note("assumed-limit", text, own_keys=("tariff.contracted_kva",))


def _would_gain(decision: Decision, barred: Choice) -> bool:
    """Say whether a choice that the search ran, and then found too large for the connection, beats the plan."""
    rules = decision.search.rules
    return (
        rules.may_afford(barred) and rules.trials.can_run(barred) and rules.score(barred) > rules.score(decision.choice)
    )
