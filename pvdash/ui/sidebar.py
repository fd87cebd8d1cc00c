"""The settings: a few in view, the rest in named groups, with details one level down."""

from collections.abc import Collection
from functools import partial
from typing import Any

import streamlit as st

from pvcore import Result, Scenario
from pvcore.analysis.regions import moved
from pvcore.analysis.suggest import kwp_to_cover_demand, total_quote, with_total_quote
from pvcore.energy.household import has_panels
from pvcore.messages import Message
from pvcore.scenario.equipment import PV
from pvcore.scenario.model import preset_for
from pvdash import formats, wording
from pvdash.i18n import _, currency_sign
from pvdash.relevance import relevant_keys
from pvdash.ui import state
from pvdash.ui.controls import control, controls, group, number_input, select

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
    explained = _("Each country starts from its own typical home. Elsewhere, enter your own prices and currency.")
    select("country", _("Country"), names, country, _change_country, help=explained)
    control("site.location", lambda place: state.adopt(moved(state.scenario(), place)))
    if scenario.measured.demand_kwh or scenario.measured.import_kwh:
        st.caption(_("Electricity use comes from your own data."))
    else:
        control("demand.annual_kwh")
    number_input("pv.kwp", "pv.kwp", scenario.pv.total_kwp, state.resize)
    _suggestion(result, False)
    if result.cash.parts.keys() & {"pv", "battery"}:
        number_input(
            "pv.quoted_price", "quote", total_quote(scenario),
            lambda total: state.adopt(with_total_quote(state.scenario(), total)),
            _("Your quote ({currency})", currency=currency_sign(result.currency)),
            _("The installer's gross price for the panels and any battery together."),
        )  # fmt: skip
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
    text = _("Cover a year's use: {kwp:g} kWp", kwp=kwp)
    if last_year:
        text = _("Still cover it in year {year}: {kwp:g} kWp", year=scenario.finance.years, kwp=kwp)
    icon = ":material/auto_fix_high:"
    st.button(text, f"suggest.{last_year}", type="tertiary", icon=icon, on_click=state.resize, args=(kwp,))


def _section(sections: str, first: str, shown: Collection[str] = ()) -> None:
    """The settings named in `first`, then all others of these sections one level down."""
    keys = [key for key in relevant_keys(state.scenario()) if key.split(".")[0] in sections.split()]
    controls(key for key in first.split() if key in keys)
    if rest := [key for key in keys if key not in {*first.split(), *shown, *_ELSEWHERE}]:
        group(f"more.{sections}", _("Details"), partial(controls, rest), type="compact")


def _direction(pv: PV) -> None:
    """By the compass. Degrees are one level down."""
    options: dict[Any, str] = {45 * index: _(name) for index, name in enumerate(wording.COMPASS)}
    options["both"] = _("east and west, half each")
    halves = [(plane.azimuth, plane.kwp) for plane in pv.planes] == [(90, pv.kwp), (270, pv.kwp)]
    options.setdefault(pv.azimuth, f"{formats.short_number(pv.azimuth)}°")

    def face(choice: Any) -> None:
        if choice == "both":
            west = {"kwp": pv.total_kwp / 2, "tilt": pv.tilt, "azimuth": 270}
            state.change({"pv.kwp": min(west["kwp"], 100), "pv.azimuth": 90, "pv.more_planes": [west]})
        else:
            state.change({"pv.azimuth": choice} | ({"pv.kwp": pv.total_kwp, "pv.more_planes": ()} if halves else {}))

    select("direction", _("The roof faces"), options, "both" if halves else pv.azimuth, face)


def _roof(result: Result) -> None:
    pv = result.scenario.pv
    planes = [vars(plane) for plane in pv.more_planes]
    _direction(pv)
    control("pv.tilt")
    if planes:
        label = _("Panels on this plane (kWp)")
        number_input("pv.kwp", "plane.first", pv.kwp, lambda kwp: state.change({"pv.kwp": kwp}), label)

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
        added = {"kwp": 2.0, "tilt": pv.tilt, "azimuth": 270.0}
        st.button(_("Add a roof plane"), icon=":material/add:", on_click=store, args=(len(planes), [added]))
    _suggestion(result, True)
    _section("site demand pv", "pv.existing demand.profile", {"pv.tilt"})


def _battery() -> None:
    control("battery.capacity_kwh")
    _section("battery", "battery.strategy battery.grid_charging battery.grid_resale")
    if "finance.battery_grant" in relevant_keys(state.scenario()):
        control("finance.battery_grant")


def _tariff() -> None:
    first = (
        "tariff.name tariff.contracted_kva tariff.energy_price tariff.network_price tariff.offpeak_hours "
        "tariff.offpeak_energy_price tariff.offpeak_network_price tariff.monthly_fee billing.scheme "
        "billing.net_metering_years_left billing.feed_in_price billing.feed_in_share billing.feed_in_hourly "
        "billing.price_year"
    )
    _section("tariff billing", first)
    if "finance.currency" in relevant_keys(state.scenario()):
        control("finance.currency")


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
    _section(
        "finance", " ".join(f"finance.{name}" for name in first.split()), {"finance.battery_grant", "finance.currency"}
    )
