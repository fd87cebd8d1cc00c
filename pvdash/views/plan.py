"""Draws the Plan page, which advises a home what to buy, and whether to change tariff or settlement scheme.

Each step of the plan has a card, where the visitor can lock it or leave it out. The page also shows the cash flow, the
alternatives that were weighed, and a button that makes the plan the selected offer: the purchase that the other pages
evaluate.
"""

from functools import partial
from html import escape

import streamlit as st

from pvadvice.planner.steps import Step
from pvadvice.risk.unknowns import unknowns
from pvadvice.sweeps.tariffs import rank_tariffs
from pvcore import HomePlan, InputError, Result
from pvcore.basics.messages import Message
from pvcore.scenario.offer import after_switch
from pvdash.charts import sizing
from pvdash.charts.payback import cash_flow_chart
from pvdash.forms import guide, wishes
from pvdash.forms.sliders import sliders
from pvdash.project.editing import edited
from pvdash.project.offers import replaced_by_plan, with_plan
from pvdash.project.wishes import FREE, LEFT_OUT
from pvdash.session import state
from pvdash.views import show
from pvdash.views.questions import ask, stop_if_implausible
from pvdash.words import markup, plans, verdicts, wording
from pvdash.words.i18n import _
from pvdash.words.tiles import tiles
from pvdash.workarounds.widgets import button, group


def render(result: Result) -> None:
    stop_if_implausible(result)
    try:
        plan = wishes.current_plan()
    except InputError as error:
        show.answer(wording.with_labels(_(error.message)))
        wishes.reminder()
        wishes.limits()
        sliders(result)
        return
    if plan.questions:
        show.answer(_(plan.questions[0].text))
        ask(plan.questions[0], plan.scenario)
        return
    sliders(plan.judgement.result, partial(wishes.wish, "battery"))
    show.answer(plans.answer(plan))
    if plan.steps:
        show.figures("key", tiles(plan.judgement))
    with st.container(key="plan"):
        with st.container(key="cards"):
            for index, step in enumerate(plan.steps):
                _card(index, step, plan)
        if plan.price:
            show.chart(cash_flow_chart(plan.judgement.result))
    wishes.reminder()
    _use_plan_button(plan, result)
    if lines := plans.rival_lines(plan):
        show.heading(_("What else was weighed"))
        show.notes(lines)
    if not plan.price:
        show.note(wording.outlook_summary(plan.scenario))
    with st.container(key="more-on-offers"):
        group("limits", _("Roof, budget, grants and heating"), wishes.limits)
        group("levers", _("Choose a step yourself, or weigh another"), wishes.levers)
        group("sizes", _("Other sizes and tariffs"), partial(_alternatives, plan))


def _card(index: int, step: Step, plan: HomePlan) -> None:
    with st.container(border=True, gap="xsmall", key=f"card-{index}"):
        figures = markup.figures(plans.step_figures(step, plan.judgement.result.currency))
        remarks = markup.note(plans.step_details(step, plan)) + markup.findings(plans.step_warnings(step))
        # The first of `step.acts` is the step's own instruction.
        st.html(f'<div class="card step"><h3>{index + 1}. {escape(_(step.acts[0]))}</h3>{figures}{remarks}</div>')
        with st.container(horizontal=True, gap="xsmall", key=f"buttons-{index}"):
            button(f"strike.{step.action}", _("Leave out"), wishes.wish, step.action, LEFT_OUT, type="tertiary")
            label, value = (_("Unlock"), FREE) if step.fixed else (_("Lock"), step.value)
            explained = _("A locked step stays as it is, and the rest is planned around it.")
            button(f"fix.{step.action}", label, wishes.wish, step.action, value, type="tertiary", help=explained)


def _use_plan_button(plan: HomePlan, result: Result) -> None:
    """Draw the button that makes the plan the selected offer, and the verdict on the current offer."""
    taken = edited(state.project(), lambda _offer: plan.scenario) == state.project()

    def take() -> None:
        planned = plan if state.scenario() == result.scenario else wishes.planned(state.scenario())
        undo_notice = Message("The plan is now your offer. Any quote that you typed stays beside it.")
        state.update(partial(with_plan, planned=planned.scenario), undo_notice)

    if plan.steps or result.has_offer:
        button("plan", _("Use this plan"), take, type="primary", disabled=taken)
    elif unknowns(result.scenario):
        show.note(_("Some of your answers are guesses. Knowing them may make a step sure enough."))
        button("guide.more", _("Change my answers"), guide.begin)
    if result.has_offer:
        judgement = state.judged(result)
        offer = ", ".join(wording.equipment(result.scenario, with_owned=False)) or wording.tariff_and_scheme(
            result.scenario
        )
        role = _("This plan is your offer on every page.")
        if not taken and replaced_by_plan(state.project()) != state.project().offer():
            role = _("It would stand beside your present offer ({offer}).", offer=offer)
        elif not taken:
            role = _("It would replace your present offer ({offer}).", offer=offer)
        figures = (f"{figure.label} {figure.value}" for figure in verdicts.range_figures(judgement))
        show.note(role)
        show.note(f"{_('Your present offer')} – {verdicts.sentence(judgement)} {' · '.join(figures)}")


def _alternatives(plan: HomePlan) -> None:
    """Draw the map of other panel and battery sizes, and the ranking of tariffs for the plan's equipment."""
    scenario = plan.scenario
    sizes = state.computed("sizes", plan, plan.size_map)
    if len(sizes.options) > 1:
        show.chart(sizing.size_map_chart(scenario, sizes))
    tariffs = state.computed("tariffs", scenario, partial(rank_tariffs, scenario, ()))
    show.heading(_("The plan's equipment on each tariff"))
    own = [each.tariff for each in tariffs].index(after_switch(scenario).tariff.name)
    show.table("tariffs", sizing.tariffs_table(tariffs, scenario.finance.currency), highlight=own)
