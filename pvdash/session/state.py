"""One visitor's scenario and pinned options. Only a scenario that has run is kept, or one that just its bill stops."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar, cast

import streamlit as st

from pvcore import InputError, Judgement, Result, Scenario, datasets, judge, markets, saved, simulate
from pvcore.analysis.batch import Progress
from pvcore.analysis.catalogue import NO_CATALOGUE, Catalogue
from pvcore.billing.use import BillDoesNotFit
from pvcore.clock import start_year_if_ordered_today
from pvcore.io import links
from pvcore.io.comparison import checked_options
from pvcore.io.stamps import Stamp
from pvcore.messages import Message
from pvcore.scenario.model import preset_for
from pvcore.scenario.offer import following, has_panels
from pvcore.scenario.unknown import told, without_stale_guesses
from pvdash.clients import Details
from pvdash.company import Company
from pvdash.words.i18n import _
from pvdash.workarounds import edits, visitors

LINK, _PROPOSED = "s", "proposed"  # query parameters, which a reload keeps
CHANGED = "changed"  # the session's key for how the opened answer differs from the saved one, until the next edit
COMPANY, CLIENT = "company.held", "client.details"  # the session's keys for an installer's
_LINK_TO_OPEN = "link.to_open"  # the session's key for the link that the visitor came by, until it is open
_OUTLASTS_A_HOME = (edits.KEY, "stored", "company.", "memory", "route.", "language", "visitor")
_Answer = TypeVar("_Answer")


def runner() -> Callable[[Scenario], Result]:
    """`simulate`, with this visitor's last results kept. They may hold uploads, so they go when the session does."""
    if "runner" not in st.session_state:
        st.session_state["runner"] = lru_cache(maxsize=14)(simulate)
    kept: Callable[[Scenario], Result] = st.session_state["runner"]
    return kept


def run(scenario: Scenario) -> Result:
    return runner()(scenario)


def result(of: Scenario | None = None) -> Result:
    """Return the scenario's result. Where no use fits its bill, that of the same home without the bill stands in."""
    of = of or scenario()
    return run(of.updated({"demand.bill": None, "demand.bought_kwh": None}) if misfit(of) else of)


def misfit(of: Scenario | None = None) -> BillDoesNotFit | None:
    """Return why no use fits the scenario's bill, if none does. A later answer may settle it, so the bill is kept."""
    try:
        run(of or scenario())
    except BillDoesNotFit as error:
        return error
    return None


def scenario() -> Scenario:
    current: Scenario = st.session_state["scenario"]
    return current


def options() -> dict[str, Scenario]:
    """The options pinned for comparison, by name."""
    return dict(st.session_state["options"])


def proposed() -> str | None:
    """Return the marked offer, or else the one on the sliders, or else the first. None is for another country."""
    offers, marked = options(), st.query_params.get(_PROPOSED, "")
    preferred = [name for place, name in enumerate(offers) if str(place) == marked]
    preferred += [name for name, offer in offers.items() if offer == scenario()]
    return next((name for name in (*preferred, *offers) if offers[name].country == scenario().country), None)


def propose(name: str | None) -> None:
    if name in options():
        st.query_params[_PROPOSED] = str(list(options()).index(name))
    else:
        st.query_params.pop(_PROPOSED, None)


def company() -> Company:
    held: Company = st.session_state.get(COMPANY, Company())
    return held


def is_installer() -> bool:
    """Say whether the visitor has set up a company, or has described a client."""
    return company() != Company() or st.session_state.get(CLIENT, Details()) != Details()


def listed_offers() -> dict[str, Scenario]:
    """Return the price list's offers on the present home. A page asks often, so the last answer is kept."""
    basis, kept = (company(), scenario()), st.session_state.get("listed")
    if kept is None or kept[0] != basis:
        kept = st.session_state["listed"] = (basis, company().offers_for(scenario()))
    return dict(kept[1])


def catalogue(*first: Scenario) -> Catalogue:
    """Return an installer's prices for this home. Those in this client's offers go before the price list's."""
    if not is_installer():
        return NO_CATALOGUE
    return Catalogue.of(scenario(), [*first, *options().values(), *listed_offers().values()])


def option_results() -> tuple[dict[str, Result], dict[str, Message]]:
    """Each option's result, and for those that do not suit the present home, why."""
    results, problems = {}, {}
    for name, option in options().items():
        try:
            results[name] = run(option)
        except InputError as error:
            problems[name] = error.message
    return results, problems


def tell(message: Message, about_a_file: bool = False) -> None:
    """Show a problem at the top of the page, until the next edit. One about a file keeps the file's own keys."""
    st.session_state["problem"] = (message, about_a_file)


def dismiss() -> None:
    st.session_state.pop("problem", None)


def refusal_of(edit: Callable[[], object]) -> Message | None:
    """Make an edit, and return the problem that it would have shown at the top of the page."""
    earlier = st.session_state.pop("problem", None)
    edit()
    message, _about_a_file = st.session_state.pop("problem", (None, False))
    if earlier:
        tell(*earlier)
    return cast(Message | None, message)


@contextmanager
def telling_errors(about_a_file: bool = False) -> Iterator[None]:
    """For callbacks: bad input becomes a message, and whatever was not yet stored is dropped."""
    try:
        yield
    except InputError as error:
        tell(error.message, about_a_file)


def adopt(new: Scenario, pinned: Mapping[str, Scenario] | None = None) -> None:
    """Make `new` the scenario, and `pinned` the options. Without them, the present options follow the home.

    If the scenario cannot run, tell why and change nothing.
    """
    with telling_errors():
        kept = following(options(), scenario(), new) if pinned is None else checked_options(pinned)
        result(new)
        st.session_state.update(scenario=new, options=kept)
        st.session_state.pop(CHANGED, None)


def open_saved(new: Scenario, pinned: Mapping[str, Scenario], stamp: Stamp | None, keep_options: bool = True) -> None:
    """Adopt what a file or a link holds, and note whether its answer has changed."""
    adopt(new, pinned if pinned or not keep_options else None)
    if scenario() is new and not misfit():
        st.session_state[CHANGED] = (stamp, saved.changes_since(stamp, new, pinned, runner()))


def confirmed() -> frozenset[str]:
    """Return the `Note.confirmation` of each question that the visitor has answered with yes."""
    return frozenset(st.session_state.get("confirmed", ()))


def confirm(confirmation: str) -> None:
    st.session_state["confirmed"] = confirmed() | {confirmation}


def judged(result: Result) -> Judgement:
    """Judge a result beside the visitor's other offers. The judgement may be read from any thread."""
    return judge(result, confirmed(), catalogue().beside(result.scenario, options()), runner())


def starting_scenario() -> Scenario:
    """The preset of the country that the browser's clock, or else its language, points to."""
    by_clock = [place.country for place in datasets.locations().values() if place.timezone == st.context.timezone]
    by_language = (st.context.locale or "").upper().split("-")[::-1]
    country = next((code for code in (*by_clock, *by_language) if code in markets.countries()), None)
    return typical_home(country or Scenario.preset().location.country)


def typical_home(country: str) -> Scenario:
    """The country's preset, from the year in which a system that is ordered today would start."""
    return Scenario.preset(preset_for(country)).updated({"finance.start_year": start_year_if_ordered_today()})


def borrow(new: Scenario) -> None:
    """Adopt someone else's household, and keep the visitor's own for `give_back`."""
    st.session_state.setdefault("own", scenario())
    adopt(new, options())


def is_borrowed() -> bool:
    return "own" in st.session_state


def give_back() -> None:
    adopt(st.session_state.pop("own", scenario()), options())


def apply(edit: Callable[[Scenario], Scenario], trying: bool = False) -> None:
    """Edit the scenario. If it is an installer's proposed offer, that changes too, unless this is only `trying`."""
    with telling_errors():
        old, name = scenario(), proposed()
        new = without_stale_guesses(edit(old))
        if trying or not is_installer() or name is None or options()[name] != old or new.country != old.country:
            adopt(new)
            return
        offers = following(options(), old, new)
        if has_panels(new) == has_panels(old):  # otherwise the edit has taken the offered panels for the home's own
            offers[name] = new
        adopt(offers[name], offers)


def change(changes: Mapping[str, Any], trying: bool = False) -> None:
    apply(lambda old: catalogue().repriced(old, told(old, changes)), trying)


def resize(kwp: float) -> None:
    apply(lambda old: catalogue().resized(old, kwp, old.battery.capacity_kwh))


def link(stamp: Stamp | None = None) -> str | None:
    """None where all this does not fit in a link."""
    try:
        return links.encode(scenario(), options(), stamp)
    except links.TooLong:
        return None


def restore() -> None:
    """Begin with the address's link, or the preset. If a run ends before the link is open, the next one opens it."""
    visitors.current()
    if "scenario" not in st.session_state:
        st.session_state[_LINK_TO_OPEN] = st.query_params.get(LINK)
        st.session_state.update(options={}, scenario=starting_scenario())  # the scenario last: it marks this done
    if given := st.session_state.get(_LINK_TO_OPEN):
        with telling_errors(about_a_file=True):
            _open_link(given)
        del st.session_state[_LINK_TO_OPEN]


def _open_link(given: str) -> None:
    linked, pinned, had_data = links.decode(given)
    if had_data:
        tell(
            Message(
                "Links never hold uploaded data, so this answer uses standard data instead. "
                "Open your saved file, or upload again on My data."
            )
        )
    open_saved(linked, pinned, links.stamp_of(given))


def start_over(home: Scenario) -> None:
    """Drop all that the session holds of a home, down to the controls' handlers, and begin with this one."""
    for key in list(st.session_state):
        if not str(key).startswith(_OUTLASTS_A_HOME):
            del st.session_state[key]
    edits.forget_controls()
    st.session_state.update(scenario=home, options={})
    st.query_params.from_dict({name: value for name, value in st.query_params.items() if name == "lang"})


def show_link() -> None:
    """Keep the address's link up to date."""
    token = link()
    if token is None:
        st.query_params.pop(LINK, None)
    elif st.query_params.get(LINK) != token and (LINK in st.query_params or token != links.encode(starting_scenario())):
        st.query_params[LINK] = token


def computed(name: str, inputs: object, work: Callable[[Progress], _Answer]) -> _Answer:
    """Slow work under a progress bar. Its last answer is kept, for this visitor, until `inputs` differ."""
    kept, slot = st.session_state.get(f"computed.{name}"), st.empty()
    if kept is None or kept[0] != inputs:
        shown, label = 0.0, _("Calculating…")
        slot.progress(0.0, label)

        def progress(share: float) -> None:
            nonlocal shown
            if share - shown >= 0.04:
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
