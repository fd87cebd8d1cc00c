"""The Compare page, as a homeowner sees it, as an installer works in it, and as it is presented to a client."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from pvcore import Judgement, Result, judge
from pvcore.advice.judgement import best_of, leader_of
from pvcore.messages import Message
from pvcore.scenario.offer import following, with_offer
from pvdash.forms import company
from pvdash.forms.client import client_desk
from pvdash.forms.controls import pick_discounted
from pvdash.session import firm, live, route, state
from pvdash.views import cards, my_offers, show
from pvdash.views.questions import ask_first
from pvdash.views.report import report_downloads
from pvdash.words import comparing, formats, markup
from pvdash.words.findings import is_example
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button, group

_Judged = Mapping[str, Judgement]


def render(result: Result) -> None:
    if firm.is_for_homeowner() and not route.presenting():
        ask_first(result)
    results, problems = state.option_results()
    judgements = comparing.judged(results, state.confirmed(), state.runner(), state.catalogue())
    if route.presenting():
        _present(result, judgements, problems)
    elif firm.is_for_homeowner():
        _for_homeowner(result, judgements, problems)
    else:
        _for_installer(result, judgements, problems)


def _for_homeowner(result: Result, judgements: _Judged, problems: Mapping[str, Message]) -> None:
    with st.container(key="verdict-over-chart" if judgements else "verdict"):
        show.answer(*_headline(result, judgements))
    with st.container(key="next-steps"):
        my_offers.add_another()
    _strangers(result)
    my_offers.offer_cards(judgements, problems)
    _chart(result, judgements, cards.View.HOMEOWNER)
    with st.container(key="more-on-offers"):
        report_downloads(result, judgements, best_of(judgements) or leader_of(judgements))
        _in_figures(judgements)


def _for_installer(result: Result, judgements: _Judged, problems: Mapping[str, Message]) -> None:
    with st.container(key="verdict"):
        show.answer(*_headline(result, judgements))
    with st.container(key="client", gap="xsmall"):
        client_desk()
    _strangers(result)
    cards.cards(judgements, problems, cards.View.INSTALLER)
    _tried(result, judgements, cards.View.INSTALLER)
    with st.container(horizontal=True, vertical_alignment="center", key="new-offers"):
        cards.add_button()
        if not state.options():
            button("usual", _("Make the usual three for this home"), _pin_usual)
        cards.bring_back_button()
    with st.container(key="report"):
        _not_proposed(result)
        report_downloads(result, judgements, state.proposed())
    _chart(result, judgements, cards.View.INSTALLER)
    with st.container(key="more-on-offers"):
        group("company", _("For installers: your company"), company.set_up)
        _in_figures(judgements)


def _not_proposed(result: Result) -> None:
    """Say so where the page's own figures are not those that the PDF will have."""
    name = state.proposed()
    if name and result.has_offer and result.scenario not in state.options().values():
        st.warning(formats.literal(_("What you are trying out is not in “{name}”, nor in its PDF.", name=name)))
        button("adopt", formats.literal(_("Put it into “{name}”", name=name)), cards.adopt_sliders)


def _present(result: Result, judgements: _Judged, problems: Mapping[str, Message]) -> None:
    with st.container(key="stage"):
        show.answer(*_headline(result, judgements))
        cards.cards(judgements, problems, cards.View.CLIENT)
        with st.container(key="stage-chart", gap="xxsmall"):
            _chart(result, judgements, cards.View.CLIENT)
            _tried(result, judgements, cards.View.CLIENT)


def _headline(result: Result, judgements: _Judged) -> tuple[str, None, str]:
    if not judgements:
        return _("Compare up to five offers."), None, _how_to_start()
    results = {name: judgement.result for name, judgement in judgements.items()}
    example = _("An example, for a typical home's use.") if is_example(result.scenario) else ""
    detail = f"{example} {result.scenario.place} · {comparing.footing_note(results)}"
    return comparing.verdict(judgements), None, detail.strip()


def _how_to_start() -> str:
    if firm.is_for_homeowner() or route.presenting():
        return ""
    if state.company().offers and not state.listed_offers():
        return _("Your price list is for another country, so it is not used here. Add an offer with its own price.")
    return _("Start with the usual three, or add your own.")


def _tried(result: Result, judgements: _Judged, view: cards.View) -> None:
    show.note(_tried_text(state.judged(result), judgements, view), "tried")


def _tried_text(present: Judgement, judgements: _Judged, view: cards.View) -> str:
    text = comparing.on_the_sliders(present, [each.result.scenario for each in judgements.values()])
    if judgements and not text and view is cards.View.CLIENT:
        return _("Later money counts for less here, so a line crosses zero after its payback.")
    return text


def _chart(result: Result, judgements: _Judged, view: cards.View) -> None:
    """Draw the offers' balances, and let the page follow the sliders."""
    if not judgements:
        return
    place, discounted = st.container(key="balances"), True
    if view is not cards.View.CLIENT:
        discounted = pick_discounted("compare-discounted", first=True)
    with place:
        show.chart(comparing.options_chart(judgements, discounted, result))
    options = {name: judgement.result.scenario for name, judgement in judgements.items()}
    run, confirmed, catalogue = state.runner(), state.confirmed(), state.catalogue()

    def frame(present: Result, resting: bool) -> live.Frame:
        moved = following(options, result.scenario, present.scenario)
        judged = comparing.judged({name: run(option) for name, option in moved.items()}, confirmed, run, catalogue)
        parts = {"headline": markup.headline(*_headline(result, judged))}
        parts["tried"] = markup.note(_tried_text(judge(present, confirmed), judged, view))
        chart = comparing.options_chart(judged, discounted, present)
        return live.Frame(parts | cards.parts(judged, view, resting), [chart])

    live.follow(result, frame)


def _pin_usual() -> None:
    home = state.scenario()
    state.adopt(home, state.options() | comparing.usual_options(state.run(home), state.catalogue()))


def _strangers(result: Result) -> None:
    def bring_home() -> None:
        home = state.scenario()
        state.adopt(home, {name: with_offer(home, option) for name, option in state.options().items()})

    with st.container(key="strangers"):
        if strangers := comparing.strangers(result.scenario, state.options()):
            st.warning(formats.literal(" ".join(strangers)))
            if all(option.finance.currency == result.currency for option in state.options().values()):
                button("bring-home", _("Put them all on this home"), bring_home)


def _in_figures(judgements: _Judged) -> None:
    if judgements:
        group("offers", _("All figures, and what differs"), partial(_figures, judgements))


def _figures(judgements: _Judged) -> None:
    results = {name: judgement.result for name, judgement in judgements.items()}
    best = list(results).index(name) if (name := best_of(judgements)) else None
    table, exact = comparing.figures_table(results), comparing.numbers_table(results)
    show.table("options", table, highlight=best, right=True, exact=exact)
    st.caption(_("Total cost is all electricity bills and the investment, less any fuel saved, in today's money."))
    if not (different := comparing.differences(results)).empty:
        show.heading(_("What differs"))
        show.table("differences", different)
