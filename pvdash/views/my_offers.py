"""A homeowner's offers side by side. An installer gets views/cards.py in its place."""

from collections.abc import Mapping

import streamlit as st

from pvcore import Judgement
from pvcore.advice.judgement import best_of
from pvcore.analysis.confidence import Answer
from pvcore.messages import Message
from pvdash.session import offers, route, state
from pvdash.views import cards
from pvdash.words import comparing, formats, wording
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button


def _open(name: str) -> None:
    state.adopt(state.options().get(name, state.scenario()), state.options())
    route.go(route.HOME)


def _change(place: int) -> None:
    route.aim("offers")
    route.go(route.HOME, "offer", place)


def _remove(name: str) -> None:
    options = state.options()
    kept = {other: option for other, option in options.items() if other != name}
    on_the_page = kept and options.get(name) == state.scenario()
    state.adopt(next(iter(kept.values())) if on_the_page else state.scenario(), kept)


def offer_cards(judgements: Mapping[str, Judgement], problems: Mapping[str, Message]) -> None:
    """Draw a card for each offer. The best one is marked, unless it loses too."""
    best, html = best_of(judgements), cards.parts(judgements, cards.View.HOMEOWNER)
    with st.container(key="cards"):
        for place, (name, option) in enumerate(state.options().items()):
            is_best = name == best and len(judgements) > 1 and judgements[name].verdict is not Answer.LOSES
            with st.container(border=True, gap="xsmall", key=f"card-{place}{'-proposed' * is_best}"):
                cards.card(name, _("Best") if is_best else "", comparing.contents(wording.uncounted(option)), html)
                if name in problems:
                    st.warning(formats.literal(wording.with_labels(_(problems[name]))))
                with st.container(horizontal=True, gap="xsmall", key=f"buttons-{place}"):
                    button(f"open.{place}", _("Details"), _open, name)
                    button(f"change.{place}", _("Change"), _change, place, type="tertiary")
                    button(f"remove.{place}", _("Remove"), _remove, name, type="tertiary")


def add_another() -> None:
    if offers.has_room():
        button("offer.add", _("Add another offer"), offers.add, type="tertiary", icon=":material/add:")
