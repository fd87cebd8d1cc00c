"""Draws the Plan page, which advises a home what to buy, and whether to change tariff or settlement scheme.

Each step of the plan has a card, where the visitor can lock it or leave it out. Beside them are the cash flow and the
ladder: what each level of spending can do. Any rung can be made the selected offer, which is the purchase that the
other pages evaluate. During a drag the steps are held, and only their money moves.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from html import escape

import streamlit as st

from pvadvice.offers.editing import is_example_offer
from pvadvice.planner.held import PlanFigures
from pvadvice.planner.steps import Step, StepSummary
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
from pvdash.project.sliders import BATTERY_KWH
from pvdash.project.wishes import FREE, LEFT_OUT
from pvdash.session import live, state
from pvdash.views import show
from pvdash.views.questions import ask, stop_if_implausible
from pvdash.words import markup, plans, verdicts, wording
from pvdash.words.i18n import _
from pvdash.words.moves import Before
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
        show.figures("key", plans.key_figures(plan.figures))
    wishes.reminder()
    with st.container(key="plan"):
        with st.container(key="steps", gap="xsmall"):
            _steps(plan)
        with st.container(key="outcome", gap="xsmall"):
            if plan.steps or result.has_offer:
                _ladder(plan)
            if plan.price:
                show.chart(cash_flow_chart(plan.judgement.result))
        if lines := plans.rival_lines(plan):
            with st.container(key="rivals", gap="xsmall"):
                show.heading(_("What else was weighed"))
                show.notes(lines)
    if result.has_offer:
        _present_offer(plan, result)
    elif not plan.steps and unknowns(result.scenario):
        show.note(_("Some of your answers are guesses. Knowing them may make a step sure enough."))
        button("guide.more", _("Change my answers"), guide.begin)
    if not plan.price:
        show.note(wording.outlook_summary(plan.scenario))
    with st.container(key="more-on-offers"):
        group("limits", _("Roof, budget, grants and heating"), wishes.limits)
        group("levers", _("Choose a step yourself, or weigh another"), wishes.levers)
        group("sizes", _("Other sizes and tariffs"), partial(_alternatives, plan))
    _follow_sliders(plan)


def _steps(plan: HomePlan) -> None:
    for index, step in enumerate(plan.steps):
        _card(index, step, plan.judgement.result.currency)
    st.html(markup.live_element(f"step-{len(plan.steps)}", "", "spare"))  # for a battery that a drag adds
    for end in plan.ahead:
        title = _("Ahead: {year}", year=str(end.year))
        st.html(markup.live_element("ahead", f"<h3>{escape(title)}</h3><p>{escape(_(end.text))}</p>", "card ahead"))
    if advice := plans.price_advice(plan):
        st.html(markup.note(advice))


def _step_head(index: int, step: StepSummary, currency: str) -> str:
    title = escape(_(step.acts[step.action]))
    return f"<h3>{index + 1}. {title}</h3>{markup.figures(plans.main_figures(step, currency))}"


def _card(index: int, step: Step, currency: str) -> None:
    with st.container(border=True, gap="xsmall", key=f"card-{index}"):
        details = markup.note(plans.step_details(step)) if step.details else ""
        rest = markup.figures(plans.further_figures(step, currency)) + details
        head = markup.live_element(f"step-{index}", _step_head(index, step.summary, currency))
        tail = markup.live_element("step-details", rest + markup.findings(plans.step_warnings(step)))
        st.html(f'<div class="card step {"purchase" if step.advantage else "switch"}">{head}{tail}</div>')
        with st.container(horizontal=True, gap="xsmall", key=f"buttons-{index}"):
            button(f"strike.{step.action}", _("Leave out"), wishes.wish, step.action, LEFT_OUT, type="tertiary")
            label, value = (_("Unlock"), FREE) if step.fixed else (_("Lock"), step.value)
            explained = _("A locked step stays as it is, and the rest is planned around it.")
            button(f"fix.{step.action}", label, wishes.wish, step.action, value, type="tertiary", help=explained)


def _rungs(results: Sequence[Result]) -> dict[str, str]:
    """Return the HTML of each rung, by the name of its live element."""
    rungs = enumerate(plans.ladder(results))
    return {f"rung-{index}": markup.rung(rung.name, rung.contents, rung.bars) for index, rung in rungs}


def _is_offer(rung: Result) -> bool:
    return edited(state.project(), lambda _offer: rung.scenario) == state.project()


def _ladder(plan: HomePlan) -> None:
    """Draw each level of spending, with a button that makes it the selected offer."""
    drawn_for, results = state.scenario(), plan.figures.ladder

    def take(index: int | None) -> None:
        ladder = (plan if state.scenario() == drawn_for else wishes.planned(state.scenario())).ladder
        rung = ladder[-1 if index is None else min(index, len(ladder) - 1)]
        undo_notice = Message("The plan is now your offer. Any quote that you typed stays beside it.")
        state.update(partial(with_plan, planned=rung.result.scenario), undo_notice)

    with st.container(key="ladder", gap=None):
        for index, (result, (name, content)) in enumerate(zip(results, _rungs(results).items(), strict=True)):
            with st.container(key=name, horizontal=True, vertical_alignment="center", wrap=False):
                st.html(markup.live_element(name, content, "rung"))
                if result is results[-1]:
                    button("plan", _("Use this plan"), take, None, type="primary", disabled=_is_offer(result))
                else:
                    button(f"plan.rung{index}", _("Use this"), take, index, disabled=_is_offer(result))


def _present_offer(plan: HomePlan, result: Result) -> None:
    """Say what taking the plan does to the selected offer, and give the verdict on that offer."""
    scenario, judgement = result.scenario, state.judged(result)
    offer = ", ".join(wording.equipment(scenario, with_owned=False)) or wording.tariff_and_scheme(scenario)
    name, role = _("Your present offer"), _("The plan would replace your present offer ({offer}).", offer=offer)
    if _is_offer(plan.judgement.result):
        role = _("This plan is your offer on every page.")
    elif is_example_offer(scenario):
        name, role = _("The example"), _("The other pages show an example ({offer}) until you use a plan.", offer=offer)
    elif replaced_by_plan(state.project()) != state.project().offer():
        role = _("The plan would stand beside your present offer ({offer}).", offer=offer)
    figures = (f"{figure.label} {figure.value}" for figure in verdicts.range_figures(judgement))
    show.note(role)
    show.note(f"{name} – {verdicts.sentence(judgement)} {' · '.join(figures)}")


def _follow_sliders(plan: HomePlan) -> None:
    work, prices, shown = state.work(), state.catalogue_of_other_offers(), plan.judgement.result
    held, offer = plan.held(), state.scenario()

    def frame_at(values: Mapping[str, float], _is_paused: bool) -> live.Frame:
        of_home = {key: value for key, value in values.items() if key != BATTERY_KWH}
        moved = live.after_drag(work, of_home, shown, prices)[0].scenario()
        changes = {key: moved.value(key) for key in moved.differences(offer)}
        before = Before(list(values)[-1], shown) if values and plan.price else None
        return _frame(held.at(changes, values.get(BATTERY_KWH)), before, len(plan.steps))

    live.serve(frame_at)


def _frame(held: PlanFigures, before: Before | None, cards: int) -> live.Frame:
    """Return the page's live parts. What needs a search fades, as does a card beyond the held steps."""
    parts = {
        "headline": markup.headline(plans.provisional_answer(held)),
        "figures-key": markup.figures(plans.key_figures(held, before)),
        f"step-{cards}": "",
        **{f"step-{index}": _step_head(index, step, held.result.currency) for index, step in enumerate(held.steps)},
        **_rungs(held.ladder),
    }
    if added := parts[f"step-{cards}"]:
        parts[f"step-{cards}"] = f'<div class="card step"><div>{added}</div></div>'
    return live.Frame(parts, {"cash-flow": partial(cash_flow_chart, held.result, False, before)})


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
