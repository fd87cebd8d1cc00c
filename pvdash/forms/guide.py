"""The guide: it asks what a homeowner came for, then only what can change that answer, and ends at the answer."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from pvcore import Scenario
from pvcore.finance import quotes
from pvcore.messages import Message
from pvcore.scenario.offer import has_panels, on_operator, operator_of, with_new_kwp
from pvcore.scenario.unknown import FACTS, not_knowing, unknowns
from pvdash.forms import guide_steps as ask
from pvdash.forms.number_box import unsettled
from pvdash.forms.owned import owning
from pvdash.forms.place import town_unsettled
from pvdash.session import offers, route, state
from pvdash.views import show
from pvdash.words import findings
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button

_GOALS = {
    "plan": Message("What should I do?"),
    "offer": Message("Is this offer good?"),
    "offers": Message("Which of these offers?"),
    "panels": Message("I already have panels"),
}
_LAST = "guide.last"  # the session's key for the step that was drawn last
_OF_EVERY_HOME = ("use", "tariff", "direction", "slope", "heating", "fuel", "area", "boiler", "radiators")


class _Step(NamedTuple):
    question: Message
    draw: Callable[[], None]


_STEPS = {
    "home": _Step(Message("Where is your home?"), ask.home),
    "have": _Step(Message("What does your home have?"), ask.have),
    "panels": _Step(Message("What panels do you have?"), ask.panels),
    "bill": _Step(Message("What do you pay for electricity today?"), ask.bill),
    "roof": _Step(Message("Which way do the panels face?"), ask.sun),
    "offer": _Step(Message("What have you been offered?"), ask.offer),
    "heat": _Step(Message("What does your heating use?"), ask.heat),
}


def begin() -> None:
    route.go(route.HOME, "goal")


def _made_blank(scenario: Scenario) -> Scenario:
    """Return the home without what only the example says of it. All that the visitor has changed stays."""
    example = on_operator(state.typical_home(scenario.location.country), operator_of(scenario))
    has_quote = quotes.quote_total(scenario) is not None
    if has_quote and not findings.is_example(scenario):
        return scenario
    if not (has_quote or has_panels(scenario)) and scenario.pv.planes[0].kwp == example.pv.kwp:
        tried = {"battery.capacity_kwh": 0, "demand.self_consumption": None}  # on the example's sliders
        scenario = with_new_kwp(scenario.updated(tried), 0)
    changed = scenario.differences(example)
    same = [name for name in _OF_EVERY_HOME if changed.isdisjoint(FACTS[name].keys)]
    return not_knowing(scenario, *same)


def _choose(goal: str) -> None:
    if not route.goal() and not state.options():
        state.apply(_made_blank)
    if goal == "panels":
        state.apply(lambda scenario: owning(scenario, True))
    route.aim(goal)
    route.go(route.HOME, "home")


def _offered() -> list[Scenario]:
    """List the offers that the answer will be about."""
    if route.goal() == "plan":
        return []
    several = state.options().values() if route.goal() == "offers" else ()
    return list(filter(offers.buys_anything, several or [state.scenario()]))


def _places() -> list[tuple[str, int]]:
    """List this visitor's steps, each with the place of the offer that it is about."""
    scenario, offered = state.scenario(), _offered()
    may_get_pump = scenario.site.dwelling == "house" and not scenario.heating.has_heat_pump
    plans_heat = not offered and may_get_pump and "heating" not in unknowns(scenario)
    counts = dict.fromkeys(_STEPS, 1) | {
        "panels": int(has_panels(scenario)),
        "offer": {"plan": 0, "offers": max(len(state.options()), 2)}.get(route.goal() or "", 1),
        "heat": int(plans_heat or any(each.buys_heat for each in offered)),
    }
    return [("goal", 0), *((name, place) for name, count in counts.items() for place in range(count))]


def _neighbour(forward: bool) -> tuple[str, int] | None:
    """Return the next step or the last one. The present one need not be on the visitor's way any more."""

    def order(place: tuple[str, int]) -> tuple[int, int]:
        return route.STEPS.index(place[0]), place[1]

    here = order((route.step() or "goal", route.offer()))
    if forward:
        return next((place for place in _places() if order(place) > here), None)
    return next((place for place in reversed(_places()) if order(place) < here), None)


def _back() -> None:
    if route.step():
        route.go(route.HOME, *(_neighbour(forward=False) or ()))


def _next() -> None:
    """Do not go past a box or a town that is still in question."""
    if not route.step() or unsettled() or (route.step() == "home" and town_unsettled()):
        return
    place, offered = _neighbour(forward=True), _offered()
    if place is None and len(offered) > 1:
        offers.open_best()
        route.go(route.COMPARE)
    elif place is None:
        route.go(route.HOME if offered else route.PLAN)
    elif place[0] == "offer" and place[1] >= max(len(state.options()), 1):
        offers.add()
    else:
        route.go(route.HOME, *place)


def tidy() -> None:
    """Outside the guide, drop what it was left holding: empty offers, or a blank home that was told nothing."""
    if not route.goal():
        return
    offers.drop_empty()
    if state.options() or st.session_state.get(_LAST) != "goal":
        return
    example = state.starting_scenario()
    if state.scenario() == _made_blank(example):
        state.adopt(example)
        route.aim(None)


def prepare() -> None:
    """Put the right offer on the page, before the address is written."""
    if route.step() != "goal" and not route.goal():
        begin()
    if route.step() == "offer" and route.goal() == "offers":
        offers.asked_about()


def draw() -> None:
    name = st.session_state[_LAST] = route.step() or "goal"
    with st.container(key="step"):
        if name == "goal":
            _goals()
        else:
            show.answer(_title(name), detail=_detail(name))
            with st.container(key=f"step-{name}"):
                _STEPS[name].draw()
    with st.bottom.container(key="step-buttons", horizontal=True, horizontal_alignment="distribute"):
        button("step.back", _("Back"), _back)
        if name != "goal":
            label = _("Next") if _neighbour(forward=True) else _("Show my answer")
            button("step.next", label, _next, type="primary")


def _goals() -> None:
    show.answer(_("What did you come to find out?"), detail=_("Only this browser will remember your answers."))
    with st.container(key="goals"):
        for goal, label in _GOALS.items():
            button(f"goal.{goal}", _(label), _choose, goal, width="stretch")


def _title(name: str) -> str:
    if name == "offer" and route.goal() == "offers":
        return _("What is in “{name}”?", name=offers.asked_about())
    return _(_STEPS[name].question)


def _detail(name: str) -> str:
    places, here = _places(), (name, route.offer())
    sentences = (
        [_("Step {number} of {count}.", number=places.index(here), count=len(places) - 1)] if here in places else []
    )
    if name == "offer" and route.goal() != "offers":
        sentences.append(_("No offer yet? Leave this empty, and you get a plan."))
    elif name not in ("home", "offer"):
        sentences.append(_("What you do not know is guessed."))
    return " ".join(sentences)


def invitation(scenario: Scenario) -> None:
    if findings.is_example(scenario):
        with st.container(key="example", horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(_("An example home."), width="content")
            button("guide.begin", _("Make it my home"), begin, type="primary")
