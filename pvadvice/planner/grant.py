"""A plan's notes on the battery grant: what it would do if it were counted, and the backup that it asks for."""

from collections.abc import Iterator, Sequence
from math import inf

from pvadvice.notes.battery import backup_notice, grant_conditions, is_grant_on_offer
from pvadvice.notes.table import Note
from pvadvice.offers.part_value import money_to_spare
from pvadvice.planner.ahead import is_better_to_wait
from pvadvice.planner.decision import Decision
from pvadvice.planner.menu import Choice, with_size_for_grant
from pvadvice.planner.steps import Step
from pvcore.basics.messages import Message, Money, join_sentences, rounded, rounded_down
from pvcore.finance.subsidies import available_battery_grant
from pvcore.result import Result
from pvcore.simulate import result_of


def on_backup_for_grant(steps: Sequence[Step]) -> Iterator[Note]:
    """Warn where the backup that the grant asks for would take an estimated battery over its highest price."""
    step = next((step for step in steps if step.action == "battery" and step.estimated), None)
    if step is None or step.fair_price is None:
        return
    scenario = step.judgement.result.scenario
    usual, currency = scenario.country.usual_prices, scenario.finance.currency
    is_granted = scenario.finance.battery_grant and available_battery_grant(scenario)
    if is_granted and usual and usual.backup and step.price + usual.backup[1] > step.fair_price:
        highest = max(rounded_down(step.fair_price, currency).amount, min(step.price, step.fair_price))
        text = Message(
            "Buy the battery only if it costs at most {price} with backup. The grant asks for backup, and our "
            "estimate leaves it out.",
            price=Money(highest, currency),
        )
        yield Note("grant-needs-backup", text, good=False)


def on_open_grant(decision: Decision) -> Iterator[Note]:
    """Say what the battery grant would do for the plan, where it is open and not counted."""
    scenario, planned = decision.search.menu.scenario, decision.result
    if scenario.finance.battery_grant or not is_grant_on_offer(scenario) or not (best := _best_granted(decision)):
        return
    plain = decision.search.screen.simulated(best)
    with_grant = plain.scenario.updated({"finance.battery_grant": True})
    granted = result_of(with_grant, plain.household, plain.invested, plain.baseline)
    values = {"amount": Money(available_battery_grant(with_grant), planned.currency), "kwh": best["battery"]}
    if _would_win(granted, planned):
        text = Message(
            "With a grant of {amount}, a battery of {kwh:g} kWh would gain about {gain} more than this plan. If you "
            "can get it, turn on finance.battery_grant.",
            gain=rounded(granted.npv - planned.npv, planned.currency),
            **values,
        )
        yield Note("battery-grant-decides", join_sentences(text, grant_conditions(scenario), backup_notice(scenario)))
    else:
        text = Message(
            "A battery of {kwh:g} kWh could get a grant of {amount}, which would not change this plan.", **values
        )
        yield Note("battery-grant", text)


def _would_win(granted: Result, planned: Result) -> bool:
    budget = planned.scenario.finance.budget
    if budget is not None and granted.investment > budget:
        return False
    if planned.scenario.battery.capacity_kwh:
        return granted.npv > planned.npv
    return money_to_spare(granted, planned) > 0 and not is_better_to_wait(granted, planned)


def _best_granted(decision: Decision) -> Choice | None:
    """Of the batteries that get the grant, return the best. Each has the plan's best tariff and control for one."""
    search, menu = decision.search, decision.search.menu
    with_battery = [choice for choice in search.seen if choice["battery"]]
    if not with_battery:
        return None
    start = decision.choice if decision.choice["battery"] else max(with_battery, key=search.rules.score)
    sizes, panels = menu.values["battery"], [size for size in menu.values["pv"] if size <= start["pv"]]
    if not (menu.is_fixed("battery") or menu.catalogue):
        sizes = with_size_for_grant(menu.scenario, sizes, panels[0])

    def grant(choice: Choice) -> float:
        return available_battery_grant(menu.scenario_of(choice))

    best, best_score = None, -inf
    for size in filter(None, sizes):  # the smallest first, until a larger one is worse
        by_falling_kwp = (start.but(battery=size, pv=kwp) for kwp in reversed(panels))
        choice = next(filter(grant, by_falling_kwp), None)
        if choice is None or not search.screen.can_run(choice):
            continue
        if (score := search.rules.score(choice) + grant(choice)) < best_score:
            break
        best, best_score = choice, score
    return best
