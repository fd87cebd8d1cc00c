"""The guide: a step-by-step questionnaire for homeowners, which ends on the page with their answer.

It asks for the visitor's goal, and then only for what can change the answer to it. An offer is a proposed purchase,
such as an installer's quote. A visitor without one gets a plan: advice on what to buy. This module chooses the steps
and handles Back and Next. forms/guide_steps.py draws each step's controls.
"""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from pvadvice.offers.editing import with_operator
from pvadvice.risk.unknowns import GUESSABLE_FACTS, mark_unknown, unknowns
from pvadvice.verdict.ranking import leading_offer
from pvcore import Scenario
from pvcore.basics.messages import Message
from pvcore.finance import quotes
from pvcore.scenario.offer import has_panels, operator_of
from pvcore.scenario.roof import with_new_kwp
from pvdash.forms import guide_steps as ask
from pvdash.forms.number_box import has_unusable_text
from pvdash.forms.owned import with_existing_panels
from pvdash.forms.place import is_town_unresolved
from pvdash.forms.quote_lines import lacks_a_size
from pvdash.project import offers
from pvdash.project.editing import edited
from pvdash.project.model import typical_home
from pvdash.session import notices, route, state
from pvdash.views import show
from pvdash.words import comparing, findings, winner
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button

_GOALS = {
    "plan": Message("What should I do?"),
    "offer": Message("Is this offer good?"),
    "offers": Message("Which of these offers?"),
    "panels": Message("I already have panels"),
}
_LAST = "guide.last"  # the session key for the step that was drawn last
# The session key that says the home has panels only because of the goal, which may be a misclick.
_PRESUMED = "guide.presumed"
# The inputs about the home (keys of `GUESSABLE_FACTS`) that start as "I don't know".
_UNKNOWN_AT_FIRST = ("use", "tariff", "direction", "slope", "heating", "fuel", "area", "boiler", "radiators")


class _Step(NamedTuple):
    question: Message
    draw: Callable[[], None]


_STEPS = {
    "home": _Step(Message("Where is your home?"), ask.home),
    "have": _Step(Message("What does your home have?"), ask.have),
    "panels": _Step(Message("What panels do you have?"), ask.panels),
    "bill": _Step(Message("What do you pay for electricity today?"), ask.bill),
    "roof": _Step(Message("Which way do the panels face?"), ask.orientation),
    "offer": _Step(Message("What have you been offered?"), ask.offer),
    "heat": _Step(Message("What does your heating use?"), ask.heat),
    "money": _Step(Message("What can you spend?"), ask.money),
}


def begin() -> None:
    route.go(route.HOME, "goal")


def _made_blank(scenario: Scenario) -> Scenario:
    """Return the scenario with the example's offer removed and its inputs unknown. The visitor's changes stay."""
    example = with_operator(typical_home(scenario.location.country), operator_of(scenario))
    has_quote = quotes.quote_total(scenario) is not None
    if has_quote and not findings.is_example(scenario):
        return scenario
    if not (has_quote or has_panels(scenario)) and scenario.pv.planes[0].kwp == example.pv.kwp:
        on_the_sliders = {"battery.capacity_kwh": 0, "demand.self_consumption": None, "demand.shifted_kwh": 0}
        scenario = with_new_kwp(scenario.updated(on_the_sliders), 0)
    changed = scenario.differences(example)
    same = [name for name in _UNKNOWN_AT_FIRST if changed.isdisjoint(GUESSABLE_FACTS[name].keys)]
    return mark_unknown(scenario, *same)


def _drop_presumed_panels() -> None:
    if st.session_state.pop(_PRESUMED, False):
        state.apply(lambda scenario: with_existing_panels(scenario, False))


def _choose(goal: str) -> None:
    """Set the visitor's goal, and go to the first question."""
    _drop_presumed_panels()
    if not route.goal() and len(state.project().offers) == 1:
        state.apply(_made_blank)
    if goal == "panels" and not has_panels(state.scenario()):
        st.session_state[_PRESUMED] = True
        state.apply(lambda scenario: with_existing_panels(scenario, True))
    route.set_goal(goal)
    route.go(route.HOME, "home")


def _offered() -> list[Scenario]:
    """Return the scenarios of the offers that buy something, or none if the goal is a plan."""
    if route.goal() == "plan":
        return []
    return list(filter(offers.buys_anything, state.scenarios().values()))


def _visitors_steps() -> list[tuple[str, int]]:
    """List this visitor's steps as (name, offer index). The "offer" step may repeat, once for each offer."""
    project, scenario, offered = state.project(), state.scenario(), _offered()
    may_get_pump = scenario.site.dwelling == "house" and not scenario.heating.has_heat_pump
    plans_heat = not offered and may_get_pump and "heating" not in unknowns(scenario)
    offers_by_goal = {"plan": [], "offers": list(range(max(len(project.offers), 2)))}
    offer_indices = {name: [0] for name in _STEPS if name != "money"} | {
        "panels": [0] if has_panels(scenario) else [],
        "offer": offers_by_goal.get(route.goal() or "", [project.selected_index]),
        "heat": [0] if plans_heat or any(each.buys_heat for each in offered) else [],
    }
    return [("goal", 0), *((name, index) for name in offer_indices for index in offer_indices[name])]


def _current_step() -> tuple[str, int]:
    name = route.step() or "goal"
    return name, state.project().selected_index if name == "offer" else 0


def _go(name: str, index: int) -> None:
    if name == "offer" and index == len(state.project().offers):
        state.update(offers.with_new_offer)
    elif name == "offer":
        route.select_offer_at(str(index))
    route.go(route.HOME, name)


def _neighbour(forward: bool, with_money: bool = True) -> tuple[str, int] | None:
    """Return the next or the previous step, or None at either end. The current one need not be in the list."""

    def order(step: tuple[str, int]) -> tuple[int, int]:
        return route.STEPS.index(step[0]), step[1]

    here = order(_current_step())
    if forward:
        following = next((step for step in _visitors_steps() if order(step) > here), None)
        return following or (_money_step() if with_money else None)
    return next((step for step in reversed(_visitors_steps()) if order(step) < here), None)


def _money_step() -> tuple[str, int] | None:
    """Return the step on money if it is still to come. It follows all others, as only their plan can tell."""
    ends_on_plan = route.goal() in ("plan", "panels") and not _offered()
    return ("money", 0) if ends_on_plan and route.step() != "money" and ask.money_questions() else None


def _back() -> None:
    if route.step() and (step := _neighbour(forward=False)):
        _go(*step)
    elif route.step():
        route.go(route.HOME)


def _next() -> None:
    """Go to the next step, or to the answer after the last. Stay while a number, town or price needs correcting."""
    if not route.step() or has_unusable_text() or (route.step() == "home" and is_town_unresolved()):
        return
    if route.step() == "offer" and lacks_a_size(state.scenario()):
        notices.show_error(Message("A price here has no size. Type the kWp or kWh that it is for, or clear the price."))
        return
    st.session_state.pop(_PRESUMED, None)
    if step := _neighbour(forward=True):
        _go(*step)
        return
    _clean_up()
    if len(offered := _offered()) > 1:
        if route.goal() == "offers":  # when just one offer was edited, that one stays selected
            _select_best()
        route.go(route.COMPARE)
    else:
        route.go(route.HOME if offered else route.PLAN)


def _select_best() -> None:
    """Select the best offer or, if no offer wins, the one that leads the ranking."""
    results, _problems = state.offer_results()
    judgements = comparing.judge_offers(results, state.confirmed(), state.runner(), state.catalogue())
    name = best.offer if (best := winner.best(judgements)) else leading_offer(judgements)
    state.select(next((offer.id for offer in state.project().offers if offer.name == name), state.project().selected))


def _clean_up() -> None:
    """Clean up on leaving the guide: remove empty offers, and restore the example if nothing was answered."""
    _drop_presumed_panels()
    state.update(offers.without_empty_offers)
    example = state.starting_project()
    if st.session_state.pop(_LAST, None) == "goal" and state.project() == edited(example, _made_blank):
        state.update(lambda _blank: example)
        route.set_goal(None)


def follow_route() -> None:
    """Clean up if the visitor has left the guide. Send one who is in it without a goal to its start."""
    if not route.step() and _LAST in st.session_state:
        with state.one_step():
            _clean_up()
    elif route.step() not in (None, "goal") and not route.goal():
        begin()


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
            # The step on money follows only an offer that stays empty, and the visitor may be typing one.
            is_last = not _neighbour(forward=True, with_money=name != "offer")
            label = _("Show my answer") if is_last else _("Next")
            button("step.next", label, _next, type="primary")


def _goals() -> None:
    show.answer(_("What did you come to find out?"), detail=_("Only this browser will remember your answers."))
    with st.container(key="goals"):
        for goal, label in _GOALS.items():
            button(f"goal.{goal}", _(label), _choose, goal, width="stretch")


def _title(name: str) -> str:
    if name == "offer" and (route.goal() == "offers" or len(state.project().offers) > 1):
        return _("What is in “{name}”?", name=state.project().offer().name or offers.free_name(()))
    return _(_STEPS[name].question)


def _detail(name: str) -> str:
    steps, here, finance = _visitors_steps(), _current_step(), state.scenario().finance
    sentences = []
    if here in steps:
        sentences.append(_("Step {number} of {count}.", number=steps.index(here), count=len(steps) - 1))
    if name == "offer" and route.goal() != "offers" and len(state.project().offers) == 1:
        sentences.append(_("No offer yet? Leave this empty, and you get a plan."))
    elif name == "offer" and state.project().selected_index and (finance.loan_share or finance.other_grant):
        sentences.append(_("A new offer starts with the loan and the grant of the one before. Check them."))
    elif name == "money":
        sentences.append(_("The last step. Your plan depends on this."))
    elif name not in ("home", "offer"):
        sentences.append(_("What you do not know is guessed."))
    return " ".join(sentences)


def invitation(scenario: Scenario) -> None:
    """Draw the button that starts the guide, while the home is still the example."""
    if findings.is_example(scenario):
        with st.container(key="example", horizontal=True, vertical_alignment="center", wrap=False):
            st.caption(_("An example home."), width="content")
            button("guide.begin", _("Make it my home"), begin, type="primary")
