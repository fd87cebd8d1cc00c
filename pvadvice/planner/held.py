"""A plan whose steps are held while a slider is dragged. Their money is worked out again, and nothing is searched.

The figures are provisional: another plan may be better by then. A price-aware battery keeps its schedule at other
rates, and is run roughly at another size.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from pvadvice.planner.decision import Decision
from pvadvice.planner.steps import Step, StepSummary, first_saving, instruction
from pvcore.finance.costs import is_estimated
from pvcore.result import Result
from pvcore.simulate import run_pipeline


class PlanFigures(NamedTuple):
    """All of a plan that follows a drag."""

    result: Result  # of the whole plan
    steps: list[StepSummary]
    ladder: list[Result]


class _HeldStep(NamedTuple):
    summary: StepSummary
    after: Result
    without: Result | None  # for a purchase, the best plan without it


class HeldPlan:
    """A plan's steps and ladder. `at` changes nothing that the plan holds, so another thread may call it."""

    def __init__(self, decision: Decision, steps: Sequence[Step], ladder: Sequence[Result], unchanged: Result) -> None:
        search = decision.search
        self._menu, self._choice, self._planned = search.menu, decision.choice, decision.result
        self._ladder, self._unchanged = ladder, unchanged
        self._steps = []
        for step in steps:
            without = decision.without(step.action).result if step.advantage else None
            self._steps.append(_HeldStep(step.summary, step.judgement.result, without))
        with_battery = (choice for choice in search.seen if choice["battery"])
        best = max(with_battery, key=search.rules.score, default=search.menu.least)
        self._control = decision.choice["control"] or best["control"] or search.menu.values["control"][0]

    def at(self, changes: Mapping[str, Any], battery_kwh: float | None = None) -> PlanFigures:
        """Return the plan's figures with these settings changed, and perhaps with another battery."""

        @cache
        def changed(result: Result) -> Result:
            if not changes or not result.has_offer:
                return result
            return run_pipeline(result.scenario.updated(changes), like=result, keep_schedule=True)

        held = self._steps if battery_kwh in (None, self._choice["battery"]) else self._with_battery(battery_kwh or 0.0)
        whole, before, steps = changed(held[-1].after if held else self._unchanged), self._unchanged, []
        for summary, after, without in held:
            after = changed(after)
            worth = whole.npv - changed(without).npv if without else after.npv - before.npv
            saving = None if summary.saving is None else first_saving(before, after)
            steps.append(summary._replace(price=after.price - before.price, saving=saving, worth=worth))
            before = after
        return PlanFigures(whole, steps, [*map(changed, self._ladder[:-1]), whole])

    def _with_battery(self, kwh: float) -> list[_HeldStep]:
        """Return the steps with a battery of this size, which comes last."""
        others = [step for step in self._steps if step.summary.action != "battery"]
        if not kwh:
            return others
        choice = self._choice.but(battery=kwh, control=self._control)
        after = run_pipeline(self._menu.scenario_of(choice), like=self._planned, rough=True)
        planned = self._steps[-1] if self._choice["battery"] else None
        acts = (planned.summary.acts if planned else {}) | {"battery": instruction("battery", choice, after.scenario)}
        summary = StepSummary("battery", acts, 0.0, is_estimated(after.scenario, "battery"), 0.0, 0.0)
        return [*others, _HeldStep(summary, after, planned.without if planned else self._planned)]
