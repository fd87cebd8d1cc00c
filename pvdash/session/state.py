"""One visitor's project, undo history and cached results, kept in Streamlit's session state.

A project holds one home, the assumptions on the future (the outlook) and the offers: proposed purchases or changes of
tariff. Each offer gives a scenario, the model's full input. Pages read the current scenario and its result here, and
controls edit through `update`, `apply` or `change`. An edit is rejected if the selected offer can then not be
simulated, unless the only fault is a bill that no yearly use fits.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from pvadvice.offers.catalogue import NO_CATALOGUE, Catalogue
from pvadvice.parallel import Progress
from pvadvice.risk.unknowns import with_answers
from pvcore import InputError, Judgement, Result, Scenario, judge
from pvcore.basics import datasets, markets
from pvcore.basics.messages import Message
from pvcore.billing.use_from_bill import BillDoesNotFit
from pvdash.clients import Details
from pvdash.company import Company
from pvdash.project import sliders
from pvdash.project.editing import Change, edited, with_confirmation
from pvdash.project.history import History, Work
from pvdash.project.model import Project, typical_home
from pvdash.project.offers import project_of, with_selected
from pvdash.session import notices
from pvdash.session.results import Results
from pvdash.words import changes
from pvdash.words.i18n import _
from pvdash.workarounds import edits
from pvfiles import saved_figures
from pvfiles.stamps import Stamp

HISTORY = "history"  # a session key
_STEP = "history.step"  # the session key for the history as it was before the current edit
# Prefixes of the session keys that `start_over` keeps.
_KEPT_ON_START_OVER = (edits.KEY, "stored", "company.", "memory", "route.", "language", "visitor", HISTORY)
_Answer = TypeVar("_Answer")


def history() -> History:
    held: History = st.session_state[HISTORY]
    return held


def work() -> Work:
    """Return the current snapshot of the project, the client and the company."""
    return history().present


def project() -> Project:
    return work().project


def company() -> Company:
    return work().company


def is_installer() -> bool:
    """Return whether the visitor has entered a company's or a client's details."""
    return company() != Company() or work().client != Details()


def derived(name: str, basis: object, derive: Callable[[], _Answer]) -> _Answer:
    """Return `derive()`, cached in the session under `name` until `basis` changes."""
    kept = st.session_state.get(f"derived.{name}")
    if kept is None or (kept[0] is not basis and kept[0] != basis):
        kept = st.session_state[f"derived.{name}"] = (basis, derive())
    answer: _Answer = kept[1]
    return answer


def scenarios() -> dict[str, Scenario]:
    """Return each offer's scenario, by its name."""
    return dict(derived("scenarios", project(), _new_scenarios))


def _new_scenarios() -> dict[str, Scenario]:
    """Derive the project's scenarios, and drop the cached results of all other scenarios."""
    new = project().scenarios()
    runner().keep_only(set(new.values()))
    return new


def scenario() -> Scenario:
    """Return the selected offer's scenario."""
    return scenarios()[project().offer().name]


@contextmanager
def one_step() -> Iterator[None]:
    """Group all changes in this block into one undo step. A change outside such a block amends the current step."""
    st.session_state[_STEP] = history()
    try:
        yield
    finally:
        st.session_state.pop(_STEP, None)


def store(new: Work, undo_notice: Message | None = None) -> None:
    """Make `new` the current snapshot. `undo_notice` says what was removed or replaced, beside an Undo button."""
    if new == work():
        return
    before = st.session_state.get(_STEP)
    st.session_state[HISTORY] = before.then(new) if before else replace(history(), present=new)
    st.session_state.pop(notices.CHANGED_FIGURES, None)
    if undo_notice:
        st.session_state[notices.UNDO_NOTICE] = (undo_notice, work())


def set_history(new: History) -> None:
    st.session_state.pop(_STEP, None)
    st.session_state[HISTORY] = new


def undo() -> None:
    _move_in_history(history().undone(), lambda what: _("Undone: {what}.", what=what))


def redo() -> None:
    _move_in_history(history().redone(), lambda what: _("Redone: {what}.", what=what))


def _move_in_history(new: History, sentence: Callable[[str], str]) -> None:
    """Move to another step of the history, and say what changed, as that may not be visible on this page."""
    if new is not history():
        notices.toast(sentence(changes.describe_changes(work(), new.present)))
        set_history(new)
        for key in (notices.CHANGED_FIGURES, notices.UNDO_NOTICE):
            st.session_state.pop(key, None)


def update(change: Callable[[Project], Project], undo_notice: Message | None = None, slider: str | None = None) -> None:
    """Edit the project. If the selected offer can then not be simulated, show the error and change nothing.

    `undo_notice` is as in `store`. `slider` is the key of the slider that made the edit, if one did.
    """
    with notices.showing_errors():
        old, new = project(), change(project())
        result(new.scenario())
        origins = sliders.origins_after(work().origins, old, new, slider)
        store(replace(work(), project=new, origins=origins), undo_notice)


def apply(change: Change, undo_notice: Message | None = None, id: int | None = None) -> None:
    """Edit the scenario of this offer or the selected one. Each change goes to the home, the outlook or the offer."""

    def changed(old: Project) -> Project:
        new = edited(old, change, id)
        if id not in (None, new.selected):  # `update` checks only the selected offer
            result(new.scenario(id))
        return new

    update(changed, undo_notice)


def change(values: Mapping[str, Any], undo_notice: Message | None = None) -> None:
    """Set these settings in the selected offer's scenario. A price from an installer's catalogue follows them."""
    apply(lambda old: catalogue_of_other_offers().repriced(old, with_answers(old, values)), undo_notice)


def resize(kwp: float) -> None:
    apply(lambda old: catalogue_of_other_offers().resized(old, kwp, old.battery.capacity_kwh))


def select(id: int) -> None:
    update(partial(with_selected, id=id))


def confirm(confirmation: str) -> None:
    """Record that an implausible input is right, so that the pages stop asking about it."""
    update(partial(with_confirmation, confirmation=confirmation))


def confirmed() -> frozenset[str]:
    return project().confirmed


def starting_project() -> Project:
    """Return the example project for the country of the browser's time zone, or else of its language."""
    by_clock = [place.country for place in datasets.locations().values() if place.timezone == st.context.timezone]
    by_language = (st.context.locale or "").upper().split("-")[::-1]
    country = next((code for code in (*by_clock, *by_language) if code in markets.countries()), None)
    return project_of(typical_home(country or Scenario.preset().location.country))


def begin(new: Project, client: Details | None = None) -> None:
    """Open a project with an empty undo history. Raises InputError if it cannot be simulated."""
    result(new.scenario())
    set_history(History(Work(new, client or Details(), company())))


def start_over(new: Project, client: Details | None = None) -> None:
    """Open a project, and clear everything that the session holds about the previous one, handlers included."""
    begin(new, client)
    for key in list(st.session_state):
        if not str(key).startswith(_KEPT_ON_START_OVER):
            del st.session_state[key]
    edits.forget_controls()
    st.query_params.from_dict({name: value for name, value in st.query_params.items() if name == "lang"})


def check_saved_answer(stamp: Stamp | None, main: Scenario) -> None:
    """Compare an opened project's results with those saved in its `stamp`, and keep any differences for a notice.

    `main` is the scenario that `stamp.figures` belong to.
    """
    if not bill_mismatch(main):
        st.session_state[notices.CHANGED_FIGURES] = (
            stamp,
            saved_figures.changes_since(stamp, main, scenarios(), runner()),
        )


def runner() -> Results:
    """Return the visitor's cached `simulate`, which other threads may call too."""
    kept: Results = st.session_state.setdefault("runner", Results())
    return kept


def run(scenario: Scenario) -> Result:
    return runner()(scenario)


def result(of: Scenario | None = None) -> Result:
    """Return the result of this scenario or the selected one. If no yearly use fits its bill, ignore the bill."""
    of = of or scenario()
    return run(of.updated({"demand.bill": None, "demand.bought_kwh": None}) if bill_mismatch(of) else of)


def bill_mismatch(of: Scenario | None = None) -> BillDoesNotFit | None:
    """Return the error if no yearly use fits the scenario's bill, and otherwise None.

    Such a bill stays in the project, because a later answer may explain it.
    """
    try:
        run(of or scenario())
    except BillDoesNotFit as error:
        return error
    return None


def offer_results() -> tuple[dict[str, Result], dict[str, Message]]:
    """Return the offers' results by name, and the error messages of the offers that cannot be simulated."""
    results, problems = {}, {}
    for name, offer in scenarios().items():
        try:
            results[name] = run(offer)
        except InputError as error:
            problems[name] = error.message
    return results, problems


def judged(result: Result) -> Judgement:
    """Return the judgement of a result: whether the offer pays, how surely, and with what warnings.

    The visitor's other offers are evidence of its parts' prices. The judgement may be read from any thread.
    """
    comparable_offers = catalogue().beside(result.scenario, scenarios())
    return judge(result, confirmed(), comparable_offers, runner())


def standard_offers() -> dict[str, Scenario]:
    """Return the installer's standard offers, applied to the current home."""
    return dict(derived("listed", (company(), scenario()), partial(company().offers_for, scenario())))


def catalogue(*first: Scenario) -> Catalogue:
    """Return an installer's catalogue of prices for this home. It is empty for any other visitor.

    Prices in `first` take precedence, then those in this client's offers, then the company's price list.
    """
    return _catalogue([*first, *scenarios().values()])


def catalogue_of_other_offers() -> Catalogue:
    """Return the catalogue without the selected offer, for repricing that offer when its size changes.

    A price that was typed for that offer is then not mistaken for a catalogue price.
    """
    return _catalogue([offer for name, offer in scenarios().items() if name != project().offer().name])


def _catalogue(offers: list[Scenario]) -> Catalogue:
    return Catalogue.of(scenario(), [*offers, *standard_offers().values()]) if is_installer() else NO_CATALOGUE


def remembered(name: str, inputs: object, work: Callable[[], _Answer]) -> _Answer:
    """Do as `computed` does, and share its answer, but draw nothing. An edit's handler may call this."""
    kept = st.session_state.get(f"computed.{name}")
    if kept is None or kept[0] != inputs:
        kept = st.session_state[f"computed.{name}"] = (inputs, work())
    answer: _Answer = kept[1]
    return answer


def computed(name: str, inputs: object, work: Callable[[Progress], _Answer]) -> _Answer:
    """Run slow `work` under a progress bar. Its answer is cached in the session under `name` until `inputs` change."""
    kept, slot = st.session_state.get(f"computed.{name}"), st.empty()
    if kept is None or kept[0] != inputs:
        shown, label = 0.0, _("Calculating…")
        slot.progress(0.0, label)

        def progress(share: float) -> None:
            nonlocal shown
            if share - shown >= 0.04:  # redraw the bar at most 25 times
                shown = share
                slot.progress(min(share, 1.0), label)

        try:
            kept = st.session_state[f"computed.{name}"] = (inputs, work(progress))
        except InputError:
            slot.empty()
            raise
        slot.empty()
    answer: _Answer = kept[1]
    return answer
