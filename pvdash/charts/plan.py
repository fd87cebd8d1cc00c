"""A plan's steps, adding up."""

import pandas as pd

from pvcore import HomePlan
from pvcore.messages import Message
from pvcore.scenario.parts import LABELS
from pvdash.charts.base import COLOURS, SKY, Chart, axis, bars, plain, value_axis
from pvdash.charts.payback import gain_title
from pvdash.words import formats, wording
from pvdash.words.i18n import _

LEVER_NAMES = LABELS | {
    "tariff": Message("Tariff"),
    "scheme": Message("Settlement"),
    "charging": Message("Car charging"),
    "control": Message("Battery control"),
}


def steps_chart(plan: HomePlan) -> Chart:
    """Draw each step's gain from where the last one ended, and then their sum."""
    result, gains = plan.judgement.result, [step.gain for step in plan.steps]
    names = [f"{place}. {_(LEVER_NAMES[step.action])}" for place, step in enumerate(plan.steps, 1)]
    starts = [step.judgement.gain - step.gain for step in plan.steps]
    colours = [SKY if gain >= 0 else COLOURS["loss"] for gain in gains]
    texts = [("+" if gain > 0 else "") + formats.number(gain) for gain in gains]
    names, gains, starts = [*names, _("In all")], [*gains, plan.npv], [*starts, 0.0]
    trace = bars(
        "",
        gains,
        [plain(name) for name in names],
        [*colours, COLOURS["gain" if plan.npv >= 0 else "loss"]],
        base=starts,
        orientation="h",
        text=[*texts, formats.number(plan.npv)],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    ends = [0, *(step.judgement.gain for step in plan.steps)]
    room = 0.25 * (max(ends) - min(ends))
    span = [min(ends) - room * (min(gains) < 0), max(ends) + room]
    layout = {
        "xaxis": value_axis(gain_title(result.currency), range=span, tickangle=0, nticks=6),
        "yaxis": axis(autorange="reversed", type="category"),
    }
    title = _("The steps add up to {amount}", amount=formats.money(plan.npv, result.currency))
    table = pd.DataFrame({_("Step of the plan"): names, gain_title(result.currency): gains})
    return Chart("plan", title, wording.assumptions(result), [trace], layout, lambda: table, 80 + 42 * len(names))
