"""Updates a page's headline, numbers and charts while a slider is being dragged, without a Streamlit page run.

A page gives `follow` a function that draws a frame (the parts of the page that change) for any slider values. The
browser (workarounds/live.js) then requests frames over a WebSocket (workarounds/channel.py).
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from pvadvice.offers.catalogue import Catalogue
from pvcore import InputError, Result, simulate
from pvcore.simulate import Simulator
from pvdash.charts.base import Chart
from pvdash.project.history import Work
from pvdash.project.model import Project
from pvdash.project.sliders import Origins, before_last_move, dragged, origins_after
from pvdash.session import state
from pvdash.words import markup, wording
from pvdash.words.findings import PageAnswer
from pvdash.words.i18n import _, language, using_language
from pvdash.words.moves import Before
from pvdash.workarounds import edits, visitors
from pvdash.workarounds.components import mount


class Frame(NamedTuple):
    """The content of a page's live parts, which are those that update during a drag."""

    parts: Mapping[str, str]  # the HTML for each `markup.live_element`, by name
    charts: Mapping[str, Callable[[], Chart]] = {}  # what builds each chart, by name; it is called if that is in view


class Moment(NamedTuple):
    """What a page shows: the project as it is, or as it would be if the dragged slider were released."""

    project: Project
    result: Result  # of the selected offer
    before: Before | None  # None if no slider has moved
    is_paused: bool = True  # no drag is under way, or it rests, so there is time for slower parts


def _before(moved: tuple[str, Project] | None, run: Simulator) -> Before | None:
    if moved:
        with suppress(InputError):  # a later edit may rule out the slider's earlier value
            return Before(moved[0], run(moved[1].scenario()))
    return None


def now(result: Result) -> Moment:
    """Return the moment that a page run shows."""
    work = state.work()
    return Moment(work.project, result, _before(before_last_move(work.project, work.origins), state.runner()))


def follow(result: Result, draw: Callable[[Moment], Frame]) -> None:
    """Register `draw` as the source of this page's frames. Call it after the live parts are on the page.

    `draw` runs in another thread, and must not touch the session.
    """
    work, prices, run = state.work(), state.catalogue_of_other_offers(), state.runner()
    last_move, before = None, None  # these stay the same throughout a drag

    def frame_at(values: Mapping[str, float], is_paused: bool) -> Frame:
        nonlocal last_move, before
        project, origins = after_drag(work, values, result, prices)
        if (move := before_last_move(project, origins)) != last_move:
            last_move, before = move, _before(move, run)
        return draw(Moment(project, simulate(project.scenario(), like=result), before, is_paused))

    serve(frame_at)


def after_drag(work: Work, values: Mapping[str, float], shown: Result, prices: Catalogue) -> tuple[Project, Origins]:
    """Return the project and the sliders' origins as they would be if the sliders were released at these values."""
    project, origins = work.project, work.origins
    for key, value in values.items():
        moved = dragged(project, origins, key, round(value, 6), shown, prices)
        project, origins = moved, origins_after(origins, project, moved, key)
    return project, origins


def serve(frame_at: Callable[[Mapping[str, float], bool], Frame]) -> None:
    """Do as `follow` does, for a page that is not about the selected offer.

    `frame_at` is given the sliders' values by key, with the last to move last, and whether the drag rests.
    """
    code = language.get()

    def make_frame(values: Mapping[str, float], is_paused: bool, hidden: Collection[str]) -> dict[str, Any]:
        with using_language(code):  # this thread does not inherit the visitor's language
            try:
                frame = frame_at(values, is_paused)
            except InputError as error:
                frame = Frame({"headline": markup.headline(PageAnswer(wording.with_labels(_(error.message))))})
            charts = {name: build().drawing() for name, build in frame.charts.items() if name not in hidden}
        return {"parts": frame.parts, "charts": charts}

    visitor = visitors.current()
    visitor.make_frame = make_frame
    mount("live", "live", {"token": visitor.token, "done": edits.last_applied()})
