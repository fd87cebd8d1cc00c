"""Letting a page follow the sliders while they are dragged. workarounds/live.js is the browser's half."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from pvcore import InputError, Result, simulate
from pvdash.charts.base import Chart
from pvdash.project.model import Project
from pvdash.project.sliders import dragged
from pvdash.session import state
from pvdash.words import markup, wording
from pvdash.words.i18n import _, language, speaking
from pvdash.workarounds import edits, visitors
from pvdash.workarounds.components import mount


class Frame(NamedTuple):
    parts: Mapping[str, str]  # the HTML for each `markup.part`, by name
    charts: Sequence[Chart] = ()


def follow(result: Result, draw: Callable[[Project, Result, bool], Frame]) -> None:
    """Call it after the page's live parts. `draw` runs in another thread, and must not touch the session.

    It is given the project as it would be if the finger let go, the selected offer's result, and whether the finger
    is resting, which is the time for slower parts.
    """
    code, work, prices = language.get(), state.work(), state.rivals_prices()

    def view(values: Mapping[str, float], resting: bool) -> dict[str, Any]:
        with speaking(code):
            try:
                project = work.project
                for key, value in values.items():
                    project = dragged(project, work.origins, key, round(value, 6), result, prices)
                frame = draw(project, simulate(project.scenario(), like=result), resting)
            except InputError as error:
                frame = Frame({"headline": markup.headline(wording.with_labels(_(error.message)), None, "")})
            charts = {each.name: {"title": each.title, "note": each.note} | each.figure() for each in frame.charts}
        return {"parts": frame.parts, "charts": charts}

    visitor = visitors.current()
    visitor.view = view
    mount("live", "live", {"token": visitor.token, "done": edits.done()})
