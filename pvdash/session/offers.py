"""A homeowner's several offers. They are the pinned options, and the guide asks about one at a time."""

from collections.abc import Callable, Collection
from itertools import count

from pvcore import Scenario
from pvcore.advice.judgement import best_of, leader_of
from pvcore.io.comparison import MOST_OPTIONS
from pvcore.scenario.model import preset_for
from pvcore.scenario.offer import home_differences, with_new_kwp, with_offer
from pvcore.scenario.parts import EQUIPMENT, size_of
from pvdash.session import route, state
from pvdash.words import comparing
from pvdash.words.i18n import _

# What a plan may choose, and the form for a quote does not ask. It must be alike in the offers that are compared.
_TERMS = ("switch.tariff", "switch.scheme", "switch.charging", "battery.strategy", "battery.grid_charging")


def buys_anything(scenario: Scenario) -> bool:
    return any(size_of(scenario, name) for name in EQUIPMENT)


def without_offer(scenario: Scenario) -> Scenario:
    return with_new_kwp(with_offer(scenario, Scenario.preset(preset_for(scenario.location.country))), 0)


def _blank_beside(offer: Scenario) -> Scenario:
    """Return an empty offer on the same terms as this one."""
    return without_offer(offer).updated({key: offer.value(key) for key in _TERMS})


def free_name(taken: Collection[str]) -> str:
    return next(name for number in count(1) if (name := _("Offer {number}", number=number)) not in taken)


def _pinned(options: dict[str, Scenario], offer: Scenario) -> dict[str, Scenario]:
    return options | {free_name(options): offer}


def _with_the_present_one() -> dict[str, Scenario]:
    options, present = state.options(), state.scenario()
    return options if present in options.values() else _pinned(options, present)


def has_room() -> bool:
    return len(_with_the_present_one()) < MOST_OPTIONS


def add() -> None:
    """Keep the present offer, and ask for another on the terms of this home's first."""
    options = _with_the_present_one()
    first = next(option for option in options.values() if not home_differences(state.scenario(), option))
    blank = _blank_beside(first)
    options = _pinned(options, blank)
    state.adopt(blank, options)
    if state.options() == options:
        route.aim("offers")
        route.go(route.HOME, "offer", len(options) - 1)


def asked_about() -> str:
    """Return the name of the offer that the guide's step is for, and put that offer on the page."""
    if not state.options():
        state.adopt(state.scenario(), _with_the_present_one())
    names = list(state.options())
    name = names[min(route.offer(), len(names) - 1)]
    if state.options()[name] != state.scenario():
        state.adopt(state.options()[name], state.options())
    return name


def edit(change: Callable[[Scenario], Scenario]) -> None:
    """Change the offer that the guide is asking about."""
    if route.goal() != "offers":
        state.apply(change)
        return
    name = asked_about()
    with state.telling_errors():
        changed = change(state.scenario())
        state.adopt(changed, state.options() | {name: changed})


def open_best() -> None:
    """Put the best offer on the page, so that the other pages speak of that one."""
    results, _problems = state.option_results()
    judgements = comparing.judged(results, state.confirmed(), state.runner(), state.catalogue())
    if best := best_of(judgements) or leader_of(judgements):
        state.adopt(state.options()[best], state.options())


def drop_empty() -> None:
    """Drop the offers that were left empty. A single one that remains needs no comparison."""
    options, present = state.options(), state.scenario()
    kept: dict[str, Scenario] = {}
    for name, option in options.items():
        blanks = [without_offer(option), *map(_blank_beside, kept.values())]
        if option not in blanks:
            kept[name] = option
    if kept == options:
        return
    if kept and present not in kept.values():
        present = list(kept.values())[-1]
    state.adopt(present, kept if len(kept) > 1 else {})
