"""The settings, by the three ingredients of a decision. A few are in view, and the rest are by topic."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pvcore import Result
from pvcore.scenario.fields import Ingredient
from pvcore.scenario.offer import has_panels, ingredient_of, new_kwp
from pvdash.i18n import _
from pvdash.relevance import relevant_keys
from pvdash.ui import show, state
from pvdash.ui.controls import controls, pick
from pvdash.ui.owned import old_panels
from pvdash.ui.place import region_box, town_box
from pvdash.ui.quote import quote_box, suggestion
from pvdash.ui.roof import roof
from pvdash.ui.shade import shade
from pvdash.ui.use import use_box
from pvdash.ui.widgets import group

_Topics = dict[str, tuple[str, Callable[[], object]]]  # each with its label and its controls
# Settings that have a control of their own here, or stand on the sliders or on another page.
_ELSEWHERE = {
    "site.location", "demand.annual_kwh", "demand.self_consumption", "pv.kwp", "pv.tilt", "pv.more_planes",
    "pv.existing", "pv.installed_year", "pv.added_kwp", "pv.max_kwp", "pv.flat_roof_extra", "battery.capacity_kwh",
    "finance.price_growth", "finance.discount_rate", "finance.budget", "site.town", "site.obstacles", "pv.optimisers",
    "demand.bill", "demand.bill_months",
}  # fmt: skip


def sidebar(result: Result) -> None:
    show.heading(_("Your home"))
    town_box()
    use_box()
    home: _Topics = {
        "roof": (_("Place and roof"), _roof),
        "tariff": (_("Tariff"), _tariff),
        "owned": (_("I already have"), _owned),
    }
    group("home", _("More about the home"), partial(_topics, "home", home))

    show.heading(_("The offer"))
    quote_box(result)
    offer: _Topics = {
        "kit": (_("Panels and battery"), partial(_kit, result)),
        "heat": (_("Heat and wind"), _heat_and_wind),
        "switch": (_("Switch tariff"), _switch),
        "money": (_("Grants and loan"), _money),
    }
    group("offer", _("More in the offer"), partial(_topics, "offer", offer))
    group("outlook", _("Outlook"), _outlook)


def _topics(name: str, topics: _Topics) -> None:
    chosen = pick(f"topic.{name}", _("Topic"), {topic: label for topic, (label, _draw) in topics.items()}, True)
    topics[chosen][1]()


def _section(ingredient: Ingredient, sections: str, first: str) -> None:
    """The settings named in `first`, then the ingredient's others of these sections one level down."""
    scenario = state.scenario()
    relevant = relevant_keys(scenario)
    controls(key for key in first.split() if key in relevant)
    shown = {*first.split(), *_ELSEWHERE}
    mine = [key for key in relevant if key.split(".")[0] in sections.split() and key not in shown]
    if rest := [key for key in mine if ingredient_of(scenario, key) is ingredient]:
        group(f"more.{ingredient}.{sections}", _("Details"), partial(controls, rest))


def _roof() -> None:
    region_box()
    roof()
    shade()
    _section(Ingredient.HOME, "site demand pv", "demand.profile")


def _tariff() -> None:
    first = (
        "tariff.name tariff.contracted_kva tariff.seller_energy_price tariff.seller_offpeak_price "
        "tariff.seller_monthly_fee tariff.energy_price tariff.network_price tariff.offpeak_hours "
        "tariff.offpeak_energy_price tariff.offpeak_network_price tariff.monthly_fee finance.currency billing.scheme "
        "billing.net_metering_years_left billing.feed_in_price billing.feed_in_share billing.feed_in_hourly"
    )
    _section(Ingredient.HOME, "tariff billing", first)


def _owned() -> None:
    old_panels()
    _parts(
        Ingredient.HOME,
        battery="existing_kwh",
        heating="fuel electric_water floor_area_m2 fuel_amount fuel_spend heat_kwh_m2 people",
        car="km_per_year charging days_at_home",
    )


def _parts(ingredient: Ingredient, **firsts: str) -> None:
    for section, names in firsts.items():
        with st.container(key=f"part-{ingredient}-{section}"):
            _section(ingredient, section, " ".join(f"{section}.{name}" for name in names.split()))


def _kit(result: Result) -> None:
    if has_panels(result.scenario):
        first = "pv.added_azimuth pv.added_tilt"
    else:
        first = ""
        suggestion(result, last_year=False)
        suggestion(result, last_year=True)
    if new_kwp(result.scenario):
        st.caption(_("Panels"))
        _section(Ingredient.OFFER, "pv", first)
    if result.scenario.battery.capacity_kwh:
        st.caption(_("Battery"))
        _section(Ingredient.OFFER, "battery", "battery.strategy battery.grid_charging battery.grid_resale")


def _heat_and_wind() -> None:
    """With what the home must tell for each, which is under the home too."""
    scenario, heating = state.scenario(), "system"
    if scenario.heating.heat_pump:
        heating += (
            " fuel fuel_amount fuel_spend floor_area_m2 heat_kwh_m2 flow_temp_c boiler_years_left cost grant scop"
        )
    elif scenario.buys_heat:
        heating += " fuel electric_water people"
    _parts(
        Ingredient.OFFER,
        heating=heating,
        solar_heat="area_m2 collector grant",
        wind="kw hub_height_m terrain mean_speed_ms",
    )


def _switch() -> None:
    _section(Ingredient.OFFER, "switch", "switch.tariff switch.scheme")


def _money() -> None:
    first = "battery_grant other_grant tax_rate tax_relief_cap loan_share loan_rate loan_years"
    _section(Ingredient.OFFER, "finance", " ".join(f"finance.{name}" for name in first.split()))


def _outlook() -> None:
    st.caption(_("Price growth and the discount rate are on the sliders."))
    first = (
        "finance.years finance.start_year finance.carbon_price heating.fuel_price_growth finance.solar_price_drift "
        "finance.export_price_growth billing.price_year"
    )
    _section(Ingredient.OUTLOOK, "finance billing heating", first)
