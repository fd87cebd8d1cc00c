"""A homeowner's offer cards on the Compare page, with buttons to open, change, remove and add offers.

An offer is a proposed purchase, such as an installer's quote. It is changed in the step-by-step questionnaire. An
installer gets the editable cards of views/cards.py instead.
"""

from collections.abc import Mapping

import streamlit as st

from pvcore import Judgement
from pvcore.basics.messages import Message
from pvdash.project import offers
from pvdash.session import route, state
from pvdash.views import cards
from pvdash.words import comparing, winner, wording
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button


def _open(id: int, step: str | None = None) -> None:
    state.select(id)
    if state.project().selected == id:
        route.go(route.HOME, step)


def _change(id: int, goal: str = "offer") -> None:
    route.set_goal(goal)
    _open(id, "offer")


def _add() -> None:
    state.update(offers.with_new_offer)
    _change(state.project().selected, "offers")


def offer_cards(judgements: Mapping[str, Judgement], html: Mapping[str, str], problems: Mapping[str, Message]) -> None:
    """Draw a card for each offer. The best one gets a badge, unless it loses money too."""
    badges = {}
    if len(judgements) > 1 and (best := winner.best(judgements)):
        # A resized offer may win at its quoted sizes, which its card does not show.
        badges[best.offer] = _("Best") if best.is_on_card else _("Best as quoted")
    for index, (offer, scenario) in enumerate(zip(state.project().offers, state.scenarios().values(), strict=True)):
        badge = badges.get(offer.name, "")
        key = f"card-{index}-proposed" if badge else f"card-{index}"
        with st.container(border=True, gap="xsmall", key=key):
            contents = comparing.contents(wording.without_panel_count(scenario))
            cards.card(offer.name, badge, contents, html, problems.get(offer.name))
            cards.other_home_warning(offer)
            with st.container(horizontal=True, gap="xsmall", key=f"buttons-{index}"):
                button(f"open.{index}", _("Details"), _open, offer.id)
                button(f"change.{index}", _("Change"), _change, offer.id, type="tertiary")
                button(f"remove.{index}", _("Remove"), cards.remove, offer.id, type="tertiary")


def add_another() -> None:
    if offers.has_room(state.project()):
        button("offer.add", _("Add another offer"), _add, type="tertiary", icon=":material/add:")
