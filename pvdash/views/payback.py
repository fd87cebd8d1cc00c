"""Draws Payback, the app's first page: whether the selected offer pays, its key results and its cash flows.

An offer is a proposed purchase or change of tariff. Its judgement holds the verdict, with findings: the warnings that
qualify it. The server calls `warm_up` here when it starts.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import streamlit as st

from pvcore import InputError, Judgement, Result, Scenario, judge, simulate
from pvcore.basics import markets
from pvcore.scenario.model import preset_for
from pvcore.scenario.offer import after_switch, has_panels, with_switch
from pvcore.simulate import Simulator
from pvdash.charts import payback
from pvdash.charts.days import days_chart
from pvdash.charts.shade import shade_chart
from pvdash.forms.controls import number_input, pick_discounted, toggle
from pvdash.project.model import Project
from pvdash.session import live, route, state
from pvdash.views import my_offers, show
from pvdash.views.questions import ask
from pvdash.views.shell import open_page
from pvdash.views.society import society_view
from pvdash.words import findings, markup, verdicts, wording
from pvdash.words.i18n import _, currency_sign
from pvdash.words.lines import lines
from pvdash.workarounds.widgets import button, group


def render() -> None:
    result = open_page("app.py", with_fading=False)  # the page updates before a fade would be visible
    judgement = state.judged(result)
    with st.container(key="verdict-over-chart" if result.has_offer else "verdict"):
        show.answer(*findings.answer(judgement))
    if judgement.questions:
        ask(judgement.questions[0], result.scenario)
        return
    _next_steps(result)
    schemes, discounted = _charts(judgement) if result.has_offer else ([], False)
    run, confirmed, catalogue = state.runner(), state.confirmed(), state.catalogue()

    def moved(project: Project, present: Result, is_paused: bool) -> live.Frame:
        # The other offers, and an installer's price list, are evidence of what each part of this one costs.
        others = catalogue.beside(present.scenario, project.scenarios()) if is_paused else {}
        return frame(judge(present, confirmed, others, run), _by_scheme(present, schemes, run), discounted, is_paused)

    live.follow(result, moved)
    if result.has_offer:
        _details(judgement)
    else:
        show.notes(findings.minor_notes(judgement))


def _next_steps(result: Result) -> None:
    if findings.is_example(result.scenario) and result.has_offer:
        return
    with st.container(key="next-steps", horizontal=True, vertical_alignment="center"):
        if not result.has_offer:
            button("see-plan", _("See my plan"), route.go, route.PLAN, type="primary")
        elif result.cash.parts:
            my_offers.add_another()


def frame(judgement: Judgement, by_scheme: Mapping[str, Result], discounted: bool, is_paused: bool) -> live.Frame:
    """Return the page's live update for a slider drag.

    The findings need further simulations, so they are included only while the drag pauses (`is_paused`).
    """
    result = judgement.result
    parts = {"headline": markup.headline(*findings.headline(judgement))}
    if is_paused:
        answer = findings.answer(judgement)
        parts["findings"] = markup.chance_and_findings(answer.odds, answer.beside, answer.chance)
    parts["figures-cost"] = markup.figures(wording.cost_figures(result))
    parts["figures-key"] = markup.figures(_returns(result))
    parts["outlay"] = markup.note(_outlay(result))
    return live.Frame(parts, [payback.cash_flow_chart(result, discounted), days_chart(result)])


def warm_up() -> None:
    """Compile or load the hourly loops, and fill the caches that a first visitor needs."""
    for country in markets.countries():
        home = Scenario.preset(preset_for(country)).updated({"battery.capacity_kwh": 5, "demand.self_consumption": 0.4})
        frame(judge(simulate(home)), {}, False, True)
    simulate(Scenario.preset().updated({"battery.capacity_kwh": 5, "battery.strategy": "price-aware"}))


def _returns(result: Result) -> list[wording.Figure]:
    """Return the key results without the price and the first-year saving, which the row of costs already covers."""
    return wording.key_figures(result)[2:]


def _outlay(result: Result) -> str:
    return " · ".join(filter(None, [wording.outlay(result), wording.first_bills(result)]))


def _by_scheme(result: Result, schemes: Sequence[str], run: Simulator) -> dict[str, Result]:
    """Return the offer's result under each of these settlement schemes that is valid for it."""
    found = {}
    for scheme in schemes:
        with suppress(InputError):  # such as a battery under a scheme that sells all production
            found[scheme] = run(with_switch(result.scenario, scheme=scheme))
    return found


def _charts(judgement: Judgement) -> tuple[list[str], bool]:
    """Draw the key results and the charts. Return the other settlement schemes drawn, and whether to discount."""
    result, scenario = judgement.result, judgement.result.scenario
    with st.container(key="cause-and-effect"):
        show.figures("cost", wording.cost_figures(result))
        show.figures("key", _returns(result))
        show.note(_outlay(result), "outlay")
        money = st.container(key="money")
        chart_slot = money.container()
        with money.container(key="chart-options", horizontal=True, vertical_alignment="center"):
            discounted = pick_discounted()
            schemes = [name for name in payback.scheme_names(scenario) if name != after_switch(scenario).billing.scheme]
            if not result.invested.flows.production.any():  # even with the offer, there is nothing to export
                schemes = []
            if schemes and not has_panels(scenario) and not toggle("schemes", _("Show other settlement schemes")):
                schemes = []
            if not has_panels(scenario) and any(markets.schemes()[name].rules == "net_metering" for name in schemes):
                _net_metering_years_box(scenario)
        with chart_slot:
            show.chart(payback.cash_flow_chart(result, discounted))
        show.chart(days_chart(result))
        _line_by_line(judgement)
    return schemes, discounted


def _net_metering_years_box(scenario: Scenario) -> None:
    """Draw the box for the years of net-metering, which the line for that scheme assumes."""
    key = "billing.net_metering_years_left"
    explained = _("A Polish right lasts 15 years in all. Give the whole period to see net-metering that never ends.")
    with st.container(key="right-years", width=280):
        label, change = _("Years of net-metering"), lambda years: state.change({key: years})
        number_input(key, "right-years", scenario.value(key), change, label, explained)


def _line_by_line(judgement: Judgement) -> None:
    """Draw a card for each part of the offer."""
    if found := lines(judgement):
        with st.container(key="lines", gap="xsmall"):
            show.heading(_("The offer, line by line"))
            st.html(markup.live_element("lines", markup.line_cards(found), "lines"))
            margin = _("“Worth paying up to” has a safety margin: at that price you gain in 8 futures of 10.")
            show.note(f"{margin} {wording.parts_note()}" if len(judgement.parts) > 1 else margin)


def _details(judgement: Judgement) -> None:
    result = judgement.result
    for note in judgement.notes:
        if note.code == "shade":
            show.chart(shade_chart(result, _(note.text)))
    show.heading(_("More figures"))
    first_year_saving = wording.key_figures(result)[1]
    show.figures("more", [verdicts.gain_range(judgement), first_year_saving, *wording.more_figures(result)])
    if remarks := findings.minor_notes(judgement):
        show.heading(_("Worth knowing"))
        show.notes(remarks)
    years = _("Year by year ({currency})", currency=currency_sign(result.currency))
    group("years", years, lambda: show.table("years", payback.yearly_table(result)))
    group("society", _("Society's view"), lambda: society_view(result))
