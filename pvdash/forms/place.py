"""Where the home is: a town by name, or a region."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pvcore import Scenario, datasets, markets, towns
from pvcore.io.measured import NO_METER
from pvcore.scenario.offer import has_panels, installed_in, on_operator, operator_of, plugged_in, spread, with_offer
from pvcore.scenario.unknown import not_knowing
from pvdash.session import route, state
from pvdash.views import show
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button, select, text_box

_ASKED = "place.asked"
_OF_ONE_COUNTRY = (
    "site.location",
    "site.town",
    "tariff.",
    "billing.",
    "switch.",
    "measured.",
    "finance.currency",
    "finance.battery_grant",
    "pv.installed_year",
    "pv.plug_in",
)
_OF_A_CLIENT = ("demand.bill", "demand.bill_months", "demand.annual_kwh", "pv.tilt", "pv.azimuth", "pv.max_panels")


def town_unsettled() -> bool:
    return _ASKED in st.session_state


def town_box() -> None:
    scenario = state.scenario()
    asked = st.session_state.get(_ASKED)
    shown = asked or scenario.site.town or ""
    explained = _("In Poland or mainland Portugal. It sets the weather and suggests the grid operator.")
    text_box("site.town", _("Town"), shown, _search, 60, scenario.location.label, help=explained)
    if not asked:
        return
    if not any(map(str.isalpha, asked)):
        show.problem(_("Give the name of the town, not its postcode."))
        return
    if not (found := towns.search(asked)):
        show.problem(towns.unknown(asked))
        return
    st.caption(_("Which town do you mean?"))
    with st.container(horizontal=True, gap="xsmall"):
        for town in found:
            button(f"town.{town.full_name}", formats.literal(town.full_name), _move, town.location, town.label)


def _search(text: str) -> None:
    st.session_state.pop(_ASKED, None)
    if not text.strip():
        state.change({"site.town": None})
    elif len(found := towns.meant(text)) == 1:
        _move(found[0].location, found[0].label)
    else:
        st.session_state[_ASKED] = text


def region_box() -> None:
    scenario = state.scenario()
    places = sorted(datasets.locations().values(), key=lambda place: place.country != scenario.location.country)
    labels = {place.name: f"{place.label}, {_(markets.countries()[place.country].label)}" for place in places}
    explained = _("Each country starts from its own typical home. Elsewhere, enter your own prices and currency.")
    select("site.location", _("Location"), labels, scenario.site.location, _move, help=explained)


def _move(location: str, town: str | None = None) -> None:
    st.session_state.pop(_ASKED, None)
    move = partial(_moved, location=location, town=town)
    is_abroad = datasets.locations()[location].country != state.scenario().location.country
    with state.telling_errors():
        if is_abroad and route.step():
            state.adopt(move(state.scenario()), {name: move(offer) for name, offer in state.options().items()})
        elif is_abroad and state.is_installer():
            _take_client_abroad(move)
        else:
            state.apply(move)


def _take_client_abroad(move: Callable[[Scenario], Scenario]) -> None:
    """What is known of the home comes along, but the offers are the new country's. The old ones wait for a return."""
    old, waiting = state.scenario(), st.session_state.setdefault("offers_by_country", {})
    waiting[old.location.country] = state.options()
    home = move(old)
    told = old.differences(state.typical_home(old.location.country))
    home = home.updated({key: old.value(key) for key in told & {*_OF_A_CLIENT}})
    if old.pv.more_planes and not has_panels(old):
        home = home.updated({"pv.kwp": old.pv.kwp, "pv.more_planes": old.pv.more_planes})
    offers = waiting.get(home.location.country) or state.company().offers_for(home)
    offers = {name: with_offer(home, offer) for name, offer in offers.items()}
    state.adopt(next(iter(offers.values()), home), offers)
    state.propose(None)


def _moved(scenario: Scenario, location: str, town: str | None) -> Scenario:
    """Each country keeps its own prices and rules, so a look at another loses nothing. Readings come along."""
    country, kept = datasets.locations()[location].country, st.session_state.setdefault("by_country", {})
    if country != scenario.location.country:
        kept[scenario.location.country] = scenario
        home = _with_answers(country, scenario) if route.step() else kept.get(country) or state.typical_home(country)
        scenario = _with_readings(home, scenario)
    there = scenario.updated({"site.location": location, "site.town": town})
    stays = there.usual_operator in (scenario.usual_operator, operator_of(scenario))
    return there if stays else on_operator(there, there.usual_operator)


def _with_answers(country: str, source: Scenario) -> Scenario:
    """Return the country's typical home with all that the guide has been told, but for the tariff and the scheme."""
    changed = source.differences(state.typical_home(source.location.country)) | {"pv.kwp"}
    changed |= {"finance.loan_rate"} if source.finance.loan_share else set()
    keys = [key for key in changed if not key.startswith(_OF_ONE_COUNTRY)]
    home = state.typical_home(country).updated({key: source.value(key) for key in keys})
    home = plugged_in(installed_in(home, source.pv.installed_year), source.pv.plug_in)
    return not_knowing(home, "tariff")


def _with_readings(home: Scenario, source: Scenario) -> Scenario:
    own = source.measured
    if not (own.demand_kwh or own.production_kwh or own.import_kwh):
        return home
    if has_panels(source):
        home = home.updated(spread(home, source.pv.total_kwp) | {"pv.existing": source.pv.existing})
    keys = ["demand.annual_kwh", *NO_METER]
    return home.updated({key: source.value(key) for key in keys})
