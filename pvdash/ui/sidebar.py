"""The settings: a few in view, the rest in named groups, with details one level down."""

from collections.abc import Collection
from functools import partial
from typing import Any

import streamlit as st

from pvcore import Result, Scenario, datasets
from pvcore.analysis.regions import moved
from pvcore.analysis.suggest import kwp_to_cover_demand, resized
from pvcore.billing.tariffs import definition
from pvcore.energy.household import has_panels
from pvcore.messages import Message
from pvcore.scenario.model import preset_for
from pvcore.scenario.money import OWN_TARIFF
from pvdash import formats
from pvdash.i18n import _
from pvdash.relevance import relevant_keys
from pvdash.ui import state
from pvdash.ui.controls import control, controls, group, label_of, mirror, number_input

_COUNTRIES = {"PL": Message("Poland"), "PT": Message("Portugal")}
_MOST_PLANES = 5
# Settings that stand at the top of the sidebar, on the sliders or on a page of their own.
_ELSEWHERE = {
    "site.location", "demand.annual_kwh", "pv.kwp", "pv.more_planes", "pv.max_kwp", "demand.self_consumption",
    "battery.capacity_kwh", "finance.price_growth", "finance.discount_rate", "finance.budget",
    "pv.flat_roof_extra",
}  # fmt: skip


def sidebar(result: Result) -> None:
    scenario = result.scenario
    country = scenario.location.country
    names = {code: _(label) for code, label in _COUNTRIES.items()}
    st.selectbox(
        _("Country"), list(names), format_func=names.__getitem__,
        help=_("Each country starts from its own typical home. Elsewhere, enter your own prices and currency."),
        **mirror("country", country, _change_country),
    )  # fmt: skip
    places = [name for name, place in datasets.locations().items() if place.country == country]
    control("site.location", places, lambda place: state.adopt(moved(state.scenario(), place)))
    if scenario.measured.demand_kwh or scenario.measured.import_kwh:
        st.caption(_("Electricity use comes from your own data."))
    else:
        control("demand.annual_kwh")
    control("pv.kwp")
    _suggestion(result, False)
    group("roof", _("Roof and household"), partial(_roof, result))
    group("battery", _("Battery"), _battery)
    group("tariff", _("Tariff and settlement"), _tariff)
    group("home", _("Heating, car and wind"), _whole_home)
    group("money", _("Grants, loan and period"), _money)


def _change_country(code: str) -> None:
    """Each country keeps its own settings and uploads, so a look at the other loses nothing."""
    kept = st.session_state.setdefault("by_country", {})
    kept[state.scenario().location.country] = state.scenario()
    state.adopt(kept.get(code) or Scenario.preset(preset_for(code)))


def _suggestion(result: Result, last_year: bool) -> None:
    scenario = result.scenario
    if has_panels(scenario):
        return
    kwp = kwp_to_cover_demand(result, last_year)
    text = (
        _("Cover the last year's use: {kwp:g} kWp", kwp=kwp)
        if last_year
        else _("Cover a year's use: {kwp:g} kWp", kwp=kwp)
    )
    st.button(
        text, f"suggest.{last_year}", type="tertiary", icon=":material/auto_fix_high:",
        on_click=lambda: state.adopt(resized(scenario, kwp, scenario.battery.capacity_kwh)),
    )  # fmt: skip


def _section(sections: str, first: str, shown: Collection[str] = ()) -> None:
    """The settings named in `first`, then all others of these sections one level down."""
    keys = [key for key in relevant_keys(state.scenario()) if key.split(".")[0] in sections.split()]
    controls(key for key in first.split() if key in keys)
    if rest := [key for key in keys if key not in {*first.split(), *shown, *_ELSEWHERE}]:
        group(f"more.{sections}", _("Details"), partial(controls, rest), type="compact")


def _roof(result: Result) -> None:
    controls(["pv.azimuth", "pv.tilt"])
    planes = [vars(plane) for plane in result.scenario.pv.more_planes]

    def store(index: int, replacement: list[dict[str, Any]]) -> None:
        state.change({"pv.more_planes": planes[:index] + replacement + planes[index + 1 :]})

    def edit(index: int, name: str, value: float) -> None:
        store(index, [planes[index] | {name: value}])

    for index, plane in enumerate(planes):
        with st.container(border=True):
            st.caption(_("Roof plane {number}", number=index + 2))
            for name in ("kwp", "azimuth", "tilt"):
                number_input(f"pv.{name}", f"plane.{index}.{name}", plane[name], partial(edit, index, name))
            st.button(_("Remove"), f"plane.{index}.remove", on_click=store, args=(index, []))
    if len(planes) < _MOST_PLANES:
        opposite = {"kwp": 2.0, "tilt": result.scenario.pv.tilt, "azimuth": 270.0}
        st.button(_("Add a roof plane"), icon=":material/add:", on_click=store, args=(len(planes), [opposite]))
    _suggestion(result, True)
    _section("site demand pv", "pv.quoted_price pv.existing demand.profile", {"pv.azimuth", "pv.tilt"})


def _battery() -> None:
    control("battery.capacity_kwh")
    _section("battery", "battery.quoted_price battery.strategy battery.grid_charging battery.grid_resale")
    if "finance.battery_grant" in relevant_keys(state.scenario()):
        control("finance.battery_grant")


def _tariff() -> None:
    scenario = state.scenario()
    country = scenario.location.country
    control(
        "tariff.name",
        [*(name for name, terms in datasets.tariffs().items() if terms["country"] == country), OWN_TARIFF],
    )
    if fees := definition(scenario.tariff).get("daily_fee_by_kva"):
        key, powers = "tariff.contracted_kva", {kva: formats.short_number(kva) for kva, _fee in fees}
        edit = mirror(f"{key}.choice", scenario.tariff.contracted_kva, lambda kva: state.change({key: kva}))
        st.selectbox(label_of(key), list(powers), format_func=powers.__getitem__, **edit)
    own = "energy_price network_price offpeak_hours offpeak_energy_price offpeak_network_price monthly_fee"
    prices = [f"tariff.{name}" for name in own.split()]
    controls(key for key in prices if key in relevant_keys(scenario))
    control("billing.scheme", None if country == "PL" else ["feed-in", "sell-all", "no-export", "net-metering"])
    first = "billing.net_metering_years_left billing.feed_in_price billing.feed_in_share billing.price_year"
    _section("tariff billing", first, {*prices, "tariff.name", "tariff.contracted_kva", "billing.scheme"})


def _whole_home() -> None:
    firsts = {
        "heating": "system fuel floor_area_m2 heat_kwh_m2 last_year_fuel_kwh people fuel_price "
        "cost grant boiler_years_left scop",
        "solar_heat": "area_m2 collector grant",
        "car": "km_per_year charging days_at_home",
        "wind": "kw hub_height_m terrain mean_speed_ms",
    }
    for section, names in firsts.items():
        with st.container(key=f"part-{section}"):
            _section(section, " ".join(f"{section}.{name}" for name in names.split()))


def _money() -> None:
    first = "years tax_rate other_grant loan_share loan_rate loan_years export_price_growth"
    _section("finance", " ".join(f"finance.{name}" for name in first.split()), {"finance.battery_grant"})
