"""Draws Payback, the app's first page: whether the selected offer pays, its four figures and its charts.

An offer is a proposed purchase or change of tariff. Its judgement holds the verdict, with findings: the warnings that
qualify it. The server calls `warm_up` here when it starts.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import streamlit as st

from pvcore import InputError, Judgement, Result, Scenario, judge, simulate
from pvcore.basics import markets
from pvcore.scenario.model import preset_for
from pvcore.scenario.offer import after_switch, has_panels, with_switch
from pvcore.simulate import Simulator
from pvdash.charts import payback
from pvdash.charts.bills import bills_chart
from pvdash.charts.days import days_chart
from pvdash.charts.gain import gain_chart
from pvdash.charts.shade import shade_chart
from pvdash.forms.controls import is_on, number_input, pick_discounted, toggle
from pvdash.session import live, route, state
from pvdash.views import my_offers, power, show
from pvdash.views.questions import ask
from pvdash.views.shell import open_page
from pvdash.views.society import society_view
from pvdash.words import findings, markup, verdicts, wording
from pvdash.words.i18n import _, currency_sign
from pvdash.words.lines import lines
from pvdash.words.moves import Before
from pvdash.words.tiles import tiles
from pvdash.workarounds.widgets import button, group


class _View(NamedTuple):
    """The view options."""

    discounted: bool = False
    schemes: Sequence[str] = ()  # the other settlement schemes to compare with


def render() -> None:
    result = open_page("app.py", with_fading=False)  # the page updates before a fade would be visible
    moment, judgement = live.now(result), state.judged(result)
    show.answer(findings.answer(judgement))
    if judgement.questions:
        ask(judgement.questions[0], result.scenario)
        return
    view = _offer(judgement, moment.before) if result.has_offer else _home_alone(judgement)
    run, confirmed, catalogue = state.runner(), state.confirmed(), state.catalogue()

    def moved(moment: live.Moment) -> live.Frame:
        # The other offers, and an installer's price list, are evidence of what each part of this one costs.
        others = catalogue.beside(moment.result.scenario, moment.project.scenarios()) if moment.is_paused else {}
        return frame(judge(moment.result, confirmed, others, run), moment.before, moment.is_paused, view, run)

    live.follow(result, moved)


def frame(judgement: Judgement, before: Before | None, is_paused: bool, view: _View, run: Simulator) -> live.Frame:
    """Return the page's live update for a slider drag.

    The findings need further simulations, so they are included only while the drag pauses (`is_paused`).
    """
    result = judgement.result
    parts = {"headline": markup.headline(findings.headline(judgement))}
    if is_paused:
        parts = markup.answer(findings.answer(judgement))
    parts["figures-key"] = markup.figures(tiles(judgement, before))
    parts["sources"] = power.sources_html(result)
    charts = {
        "cash-flow": partial(payback.cash_flow_chart, result, view.discounted, before),
        "days": partial(days_chart, result),
        "gain": partial(gain_chart, result),
        "bills": partial(bills_chart, result, 1),
    }
    if by_scheme := _by_scheme(result, view.schemes, run):
        charts["schemes"] = partial(payback.schemes_chart, result, by_scheme, view.discounted)
    return live.Frame(parts, charts)


def warm_up() -> None:
    """Compile or load the hourly loops, and fill the caches that a first visitor needs."""
    for country in markets.countries():
        home = Scenario.preset(preset_for(country)).updated({"battery.capacity_kwh": 5, "demand.self_consumption": 0.4})
        for build in frame(judge(simulate(home)), None, True, _View(), simulate).charts.values():
            build()
    simulate(Scenario.preset().updated({"battery.capacity_kwh": 5, "battery.strategy": "price-aware"}))


def _home_alone(judgement: Judgement) -> _View:
    button("see-plan", _("See my plan"), route.go, route.PLAN, type="primary")
    power.day_card(judgement.result)
    show.notes(findings.minor_notes(judgement))
    return _View()


def _offer(judgement: Judgement, before: Before | None) -> _View:
    result = judgement.result
    if result.cash.parts and not findings.is_example(result.scenario):
        with st.container(key="another"):
            my_offers.add_another()
    show.figures("key", tiles(judgement, before))
    with st.container(key="first-charts"):
        discounted = is_on("discounted")
        show.chart(payback.cash_flow_chart(result, discounted, before), pick_discounted)
        power.day_card(result)
    with st.container(key="more-charts"):
        show.chart(gain_chart(result))
        show.chart(bills_chart(result, 1))
    _line_by_line(judgement)
    schemes = _other_schemes(result)
    if by_scheme := _by_scheme(result, schemes, state.run):
        show.chart(payback.schemes_chart(result, by_scheme, discounted))
    _details(judgement)
    return _View(discounted, schemes)


def _other_schemes(result: Result) -> list[str]:
    """Return the settlement schemes to compare with. An owner of panels always sees them, and others may ask."""
    scenario = result.scenario
    schemes = [name for name in payback.scheme_names(scenario) if name != after_switch(scenario).billing.scheme]
    if not (schemes and result.invested.flows.production.any()):
        return []
    if has_panels(scenario):
        return schemes
    with st.container(horizontal=True, vertical_alignment="center"):
        if not toggle("schemes", _("Show other settlement schemes")):
            return []
        if any(markets.schemes()[name].rules == "net_metering" for name in schemes):
            _net_metering_years_box(scenario)
    return schemes


def _by_scheme(result: Result, schemes: Sequence[str], run: Simulator) -> dict[str, Result]:
    """Return the offer's result under each of these settlement schemes that is valid for it."""
    found = {}
    for scheme in schemes:
        with suppress(InputError):  # such as a battery under a scheme that sells all production
            found[scheme] = run(with_switch(result.scenario, scheme=scheme))
    return found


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
            margin = _("“Worth paying up to” has a safety margin: at that price you gain in 8 outcomes out of 10.")
            show.note(f"{wording.parts_note()} {margin}" if len(judgement.parts) > 1 else margin)
            st.html(markup.live_element("lines", markup.line_cards(found), "lines"))


def _details(judgement: Judgement) -> None:
    result = judgement.result
    for note in judgement.notes:
        if note.code == "shade":
            show.chart(shade_chart(result, _(note.text)))
    show.heading(_("More figures"))
    _price, saving, _payback, _gain, *others = wording.key_figures(result)
    show.figures("more", [verdicts.gain_range(judgement), saving, *others, *wording.more_figures(result)])
    if remarks := findings.minor_notes(judgement):
        show.heading(_("Worth knowing"))
        show.notes(remarks)
    years = _("Year by year ({currency})", currency=currency_sign(result.currency))
    group("years", years, lambda: show.table("years", payback.yearly_table(result)))
    group("society", _("Society's view"), lambda: society_view(result))
