"""Compare: which offer is best? Give me a proposal."""

import streamlit as st

from pvcore import Judgement, Result
from pvcore.advice.judgement import best_of
from pvcore.scenario.offer import following, with_offer
from pvdash.forms import company
from pvdash.forms.controls import pick_discounted
from pvdash.forms.widgets import button, group
from pvdash.session import live, state
from pvdash.views import cards, my_offers, show
from pvdash.views.questions import ask_first
from pvdash.views.report import client, next_client, report_downloads
from pvdash.views.shell import open_page, presenting
from pvdash.words import comparing, formats, markup
from pvdash.words.findings import is_example
from pvdash.words.i18n import _

result = open_page("pages/compare.py", with_fading=False)
company.remember()
if for_homeowner := company.is_for_homeowner():
    ask_first(result)
options, run, confirmed = state.options(), state.runner(), state.confirmed()
results, problems = state.option_results()
judgements = comparing.judged(results, confirmed, run)


def headline(judged: dict[str, Judgement]) -> tuple[str, None, str]:
    offers = {name: judgement.result for name, judgement in judged.items()}
    example = _("An example, for a typical home's use.") if is_example(result.scenario) else ""
    detail = f"{example} {result.scenario.place} · {comparing.footing_note(offers)}"
    return comparing.verdict(judged), None, detail.strip()


def frame(present: Result, resting: bool) -> live.Frame:
    moved = following({name: options[name] for name in results}, result.scenario, present.scenario)
    now = {name: run(option) for name, option in moved.items()}
    judged = comparing.judged(now, confirmed, run)
    parts = {"headline": markup.headline(*headline(judged))}
    return live.Frame(
        parts | cards.parts(judged, resting, for_homeowner), [comparing.options_chart(judged, discounted, present)]
    )


def pin_usual() -> None:
    home = state.scenario()
    state.adopt(home, state.options() | comparing.usual_options(state.run(home)))


def bring_home() -> None:
    home = state.scenario()
    state.adopt(home, {name: with_offer(home, option) for name, option in state.options().items()})


def in_figures() -> None:
    best = list(results).index(name) if (name := best_of(judgements)) else None
    table, exact = comparing.figures_table(results), comparing.numbers_table(results)
    show.table("options", table, highlight=best, right=True, exact=exact)
    st.caption(_("Total cost is all electricity bills and the investment, less any fuel saved, in today's money."))
    if not (different := comparing.differences(results)).empty:
        show.heading(_("What differs"))
        show.table("differences", different)


if results:
    with st.container(key="verdict-over-chart" if for_homeowner else "verdict"):
        show.answer(*headline(judgements))
elif for_homeowner:
    show.answer(_("Compare up to five offers."))
else:
    show.answer(_("Compare up to five offers."), detail=_("Start with the usual three, or add your own."))
if for_homeowner:
    with st.container(key="next-steps"):
        my_offers.add_another()
elif not presenting():
    with st.container(key="client"):
        group("client", _("Client"), client)
with st.container(key="strangers"):
    if strangers := comparing.strangers(result.scenario, options):
        st.warning(formats.literal(" ".join(strangers)))
        if all(option.finance.currency == result.currency for option in options.values()):
            button("bring-home", _("Put them all on this home"), bring_home)
if for_homeowner:
    my_offers.offer_cards(judgements, problems)
else:
    cards.cards(judgements, problems, presenting())

if not presenting() and not for_homeowner:
    with st.container(horizontal=True, vertical_alignment="center"):
        if not options:
            button("usual", _("Make the usual three for this home"), pin_usual)
        cards.add_button()
        report_downloads(result, results)
        explained = _("Clears this home, and keeps your company and its offers.")
        button("next_client", _("Next client"), next_client, help=explained, icon=":material/person_add:")
    company.storage_warning()
if results:
    place = st.container()
    discounted = pick_discounted("compare-discounted", first=True)
    with place:
        show.chart(comparing.options_chart(judgements, discounted, result))
    live.follow(result, frame)
if not presenting():
    with st.container(key="more-on-offers"):
        if for_homeowner:
            with st.container(horizontal=True, vertical_alignment="center"):
                report_downloads(result, results, best_of(judgements))
        else:
            group("company", _("For installers: your company"), company.set_up)
        if results:
            group("offers", _("All figures, and what differs"), in_figures)
