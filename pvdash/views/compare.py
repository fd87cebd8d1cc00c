"""Draws the Compare page: which offer is best, a card for each offer, and their cash balances.

An offer is a proposed purchase, such as an installer's quote, and its judgement says whether it pays. The page has
three layouts: for a homeowner, for an installer at work, and for presenting to a client.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import streamlit as st

from pvcore import Judgement, Result, judge
from pvcore.basics.messages import Message
from pvdash.charts.balance import ghost
from pvdash.charts.base import Chart
from pvdash.forms import company
from pvdash.forms.client import clients_section
from pvdash.forms.controls import is_on, pick_discounted
from pvdash.project.model import Project
from pvdash.project.moving import swapped
from pvdash.project.offers import with_offers
from pvdash.project.usual_offers import alternatives, suggested_offers
from pvdash.session import live, route, state
from pvdash.views import cards, my_offers, show
from pvdash.views.questions import stop_if_implausible
from pvdash.views.report import report_downloads
from pvdash.words import changes, comparing, formats, markup, winner
from pvdash.words.findings import PageAnswer, is_example
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button, group

_Judged = Mapping[str, Judgement]


class _Compared(NamedTuple):
    """The judgements that the page shows, by name."""

    offers: _Judged
    alternatives: _Judged  # drawn beside a single offer, but no offers until they are taken

    @property
    def all(self) -> _Judged:
        return {**self.offers, **self.alternatives}


def render(result: Result) -> None:
    if route.is_for_homeowner() and not route.presenting():
        stop_if_implausible(result)
    results, problems = state.offer_results()
    run, confirmed, catalogue = state.runner(), state.confirmed(), state.catalogue()
    has_alternatives = len(state.project().offers) == 1 and not route.presenting()

    def compare(moment: live.Moment, present: Mapping[str, Result]) -> _Compared:
        selected = moment.project.offer().name
        usual = alternatives(moment.result, selected, catalogue, run) if has_alternatives else {}
        # An alternative's price is only an estimate, so it is no evidence of what a part of the offer costs.
        apart = {name: judge(each, confirmed, catalogue.beside(each.scenario, {}), run) for name, each in usual.items()}
        return _Compared(comparing.judge_offers(present, confirmed, run, catalogue), apart)

    now = live.now(result)
    shown = compare(now, results)
    if route.presenting():
        audience, discounted = cards.Audience.CLIENT, _present(now, shown, problems)
    elif route.is_for_homeowner():
        audience, discounted = cards.Audience.HOMEOWNER, _for_homeowner(now, shown, problems)
    else:
        audience, discounted = cards.Audience.INSTALLER, _for_installer(now, shown, problems)

    def frame(moment: live.Moment) -> live.Frame:
        scenarios, selected = moment.project.scenarios(), moment.project.offer().name
        moved = {name: moment.result if name == selected else run(scenarios[name]) for name in results}
        compared = compare(moment, moved)
        parts = markup.answer(_answer(moment.result, compared))
        parts |= cards.contents_html(compared.all, audience, moment.is_paused)
        return live.Frame(parts, {"options": partial(_balances, moment, compared, discounted)})

    live.follow(result, frame)


def _for_homeowner(now: live.Moment, compared: _Compared, problems: Mapping[str, Message]) -> bool:
    """Draw the page for a homeowner. This and the next two return whether the chart is in today's money."""
    show.answer(_answer(now.result, compared))
    with st.container(key="compared"):
        with st.container(key="cards"):
            html = cards.contents_html(compared.all, cards.Audience.HOMEOWNER)
            my_offers.offer_cards(compared.offers, html, problems)
            cards.alternative_cards(compared.alternatives, html)
        my_offers.add_another()
        _set_aside()
        discounted = _chart(now, compared)
    with st.container(key="more-on-offers"):
        report_downloads(compared.offers)
        _figures_group(compared.offers)
    return discounted


def _for_installer(now: live.Moment, compared: _Compared, problems: Mapping[str, Message]) -> bool:
    show.answer(_answer(now.result, compared))
    with st.container(key="client", gap="xsmall"):
        clients_section()
    with st.container(key="compared"):
        with st.container(key="cards"):
            html = cards.contents_html(compared.all, cards.Audience.INSTALLER)
            cards.cards(html, problems, cards.Audience.INSTALLER)
            cards.alternative_cards(compared.alternatives, html)
        with st.container(horizontal=True, vertical_alignment="center", key="new-offers"):
            cards.add_button()
            if len(state.project().offers) == 1:
                button("usual", _("Make the usual three for this home"), _add_usual)
            if state.company().offers and not state.standard_offers():
                st.caption(_("Your price list is for another country, so it is not used here."), width="content")
        _set_aside()
        with st.container(key="report"):
            report_downloads(compared.offers)
        discounted = _chart(now, compared)
    with st.container(key="more-on-offers"):
        group("company", _("For installers: your company"), company.company_form)
        _figures_group(compared.offers)
    return discounted


def _present(now: live.Moment, compared: _Compared, problems: Mapping[str, Message]) -> bool:
    with st.container(key="stage"):
        show.answer(_answer(now.result, compared))
        with st.container(key="cards"):
            cards.cards(cards.contents_html(compared.offers, cards.Audience.CLIENT), problems, cards.Audience.CLIENT)
        with st.container(key="stage-chart"):
            show.chart(_balances(now, compared, True))
    return True


def _answer(result: Result, compared: _Compared) -> PageAnswer:
    """Name the offer to take. A single offer gets its own verdict."""
    results = {name: judgement.result for name, judgement in compared.offers.items()}
    outlook, sentence = comparing.comparability_note(results), comparing.verdict(compared.offers)
    details = [_("An example, for a typical home's use.")] if is_example(result.scenario) else []
    if not comparing.are_comparable(results):
        details.append(outlook)
    if compared.alternatives and all(each.verdict for each in compared.offers.values()):
        details.insert(0, sentence)
        sentence = _("Your offer beside the usual alternatives")
    return PageAnswer(sentence, detail=" ".join(details), reasons=[f"{result.scenario.place} · {outlook}"])


def _balances(moment: live.Moment, compared: _Compared, discounted: bool) -> Chart:
    return comparing.options_chart(compared.all, discounted, ghost(moment.before, moment.result, discounted))


def _chart(now: live.Moment, compared: _Compared) -> bool:
    """Draw the chart of the offers' balances. Return whether it is in today's money."""
    discounted = is_on("compare-discounted", first=True)
    show.chart(_balances(now, compared, discounted), partial(pick_discounted, "compare-discounted", first=True))
    return discounted


def _add_usual() -> None:
    """Add the usual offers for this home, unless it already has several."""
    if len(state.project().offers) == 1:
        state.update(partial(with_offers, named=suggested_offers(state.result(), state.catalogue())))


def _set_aside() -> None:
    """List the homes that were set aside when the town changed to another country, each with a button to go back."""
    for index, project in enumerate(state.project().set_aside):
        with st.container(horizontal=True, vertical_alignment="center", key=f"aside-{index}"):
            home, currency = changes.describe_project(project), project.home["finance.currency"]
            text = _("Set aside, as its amounts are in {currency}: {home}.", currency=currency, home=home)
            st.caption(formats.escape_markdown(text), width="content")
            button(f"aside.{index}", _("Go back to it"), _restore, project, type="tertiary")


def _restore(waiting: Project) -> None:
    if waiting in (set_aside := state.project().set_aside):
        state.update(partial(swapped, index=set_aside.index(waiting), price_list=state.company().offers_for))


def _figures_group(judgements: _Judged) -> None:
    group("offers", _("All figures, and what differs"), partial(_figures, judgements))


def _figures(judgements: _Judged) -> None:
    results = {name: judgement.result for name, judgement in judgements.items()}
    best = winner.best(judgements)
    row = list(results).index(best.offer) if best and best.is_on_card else None
    table, exact = comparing.figures_table(results), comparing.numbers_table(results)
    show.table("options", table, highlight=row, right=True, exact=exact)
    st.caption(_("Total cost is all electricity bills and the investment, less any fuel saved, in today's money."))
    if not (different := comparing.differences_table(results)).empty:
        show.heading(_("What differs"))
        show.table("differences", different)
