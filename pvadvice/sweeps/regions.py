"""Simulate one household in every region of its country, for five roof directions and four roof slopes.

The Regions page shows the variants, and a regression of their NPV on sunshine and orientation.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from pvadvice.offers.editing import with_operator
from pvadvice.offers.requoting import itemised
from pvadvice.offers.resizing import kwp_to_cover_demand, resized
from pvadvice.parallel import Progress, run_all
from pvcore.basics import datasets
from pvcore.basics.messages import InputError, Message
from pvcore.basics.series import pack, ratio
from pvcore.billing.use_from_bill import with_use_from_bill
from pvcore.energy.household import pv_and_base_demand, uses_measured_production
from pvcore.energy.weather import modelled_weather, weather_of
from pvcore.finance.costs import pv_price
from pvcore.finance.quotes import QUOTE_KEYS
from pvcore.scenario import Scenario
from pvcore.scenario.fields import MOST_MONEY
from pvcore.scenario.offer import after_switch, grid_meter_only, has_panels
from pvcore.simulate import simulate

AZIMUTHS = (90, 135, 180, 225, 270)  # in degrees, from east through south to west
ROOFS = ("flat", "30", "45", "60")  # slopes in degrees
_FLAT_ROOF_MOUNTING = {"pv.azimuth": 180.0, "pv.tilt": 30.0}  # on a frame, whichever way the house faces
_WEATHER_SERIES = ("ghi", "dni", "dhi", "temp_air", "wind_speed")


@dataclass(frozen=True)
class Variant:
    """The results for one combination of region, roof direction and roof slope."""

    location: str
    azimuth: int
    roof: str
    tariff: str  # after any switch that the offer makes
    yield_kwh_kwp: float  # in the first year
    npv: float
    payback_years: float | None
    social_npv: float  # for society: without taxes and subsidies, with the environmental damage avoided
    social_payback_years: float | None
    price: float = 0.0
    kwp: float = 0.0


def with_location(scenario: Scenario, location: str) -> Scenario:
    """Move the home to a region and its grid operator. It keeps its kind of tariff if the operator has it."""
    return with_operator(scenario.updated({"site.location": location}), datasets.locations()[location].operator)


def _relocatable(scenario: Scenario) -> Scenario:
    """Return the scenario without what ties it to its site: measured weather and production, shade, and roof planes.

    The household's demand is kept. All panels, existing ones too, count as bought new.
    """
    if not (scenario.pv.total_kwp or scenario.solar_heat.area_m2):
        raise InputError(Message("Regions are compared for a roof with panels or collectors. Set pv.kwp above 0."))
    site_series = ("production_kwh", "import_kwh", "export_kwh", *_WEATHER_SERIES)
    changes: dict[str, Any] = {f"measured.{name}": None for name in site_series}
    if grid_meter_only(scenario):
        _pv, _inverter_kw, demand = pv_and_base_demand(scenario, weather_of(scenario))
        changes["measured.demand_kwh"] = pack(demand)
    kwp = min(scenario.pv.total_kwp + scenario.pv.added_kwp, 100)  # the most that `pv.kwp` allows
    one_plane = {"pv.kwp": kwp, "pv.more_planes": (), "pv.existing": False, "pv.added_kwp": 0}
    if has_panels(scenario):  # a quote for an extension does not price a whole system
        changes |= dict.fromkeys(QUOTE_KEYS)
    no_site = {"site.timezone": None, "site.town": None, "site.obstacles": ()}
    return with_use_from_bill(scenario).updated(changes | one_plane | no_site)


def changes_to_home(scenario: Scenario) -> list[Message]:
    """Say what `_relocatable` changes, which is why the home's own region and roof may give another NPV."""
    pv, changes = scenario.pv, []
    if has_panels(scenario):
        changes.append(Message("Here its existing panels count as bought new."))
    if pv.more_planes or pv.added_kwp:
        changes.append(Message("Here all its panels are on one roof."))
    if scenario.site.obstacles:
        changes.append(Message("Here it has no shade."))
    has_own_weather = scenario.site.timezone or any(getattr(scenario.measured, name) for name in _WEATHER_SERIES)
    if has_own_weather or uses_measured_production(scenario):
        changes.append(Message("Here modelled weather replaces its own measurements."))
    return changes


def variant_scenario(scenario: Scenario, location: str, azimuth: int, roof: str) -> Scenario:
    """Put the scenario in this region and on this roof. On a flat roof, a frame adds to the panels' price.

    In its own region the home keeps its grid operator, which need not be the region's main one.
    """
    if roof == "flat":
        price = min(pv_price(scenario) * (1 + scenario.pv.flat_roof_extra), MOST_MONEY)
        scenario, changes = itemised(scenario), _FLAT_ROOF_MOUNTING | {"pv.quoted_price": price}
    else:
        changes = {"pv.azimuth": azimuth, "pv.tilt": float(roof)}
    if not scenario.pv.total_kwp:  # without panels, the solar collectors go on this roof
        changes |= {"solar_heat.azimuth": changes["pv.azimuth"], "solar_heat.tilt": changes["pv.tilt"]}
    if location != scenario.site.location:
        scenario = with_location(scenario, location)
    return scenario.updated(changes)


def regions(scenario: Scenario, progress: Progress | None = None, cover_use: bool = False) -> list[Variant]:
    """Simulate every region of the scenario's country with each of AZIMUTHS and ROOFS.

    With `cover_use`, each roof gets the panels whose yearly output equals the home's use, as in Bukowski et al.
    """
    household = _relocatable(scenario)

    def variant(case: tuple[str, int, str]) -> Variant:
        result = simulate(variant_scenario(household, *case), with_hours=False)
        if cover_use and household.pv.kwp:
            sized = resized(household, kwp_to_cover_demand(result), household.battery.capacity_kwh)
            result = simulate(variant_scenario(sized, *case), with_hours=False)
        produced = result.invested.flows.production[0].sum() - result.household.invested.wind.sum()
        kwp = result.scenario.pv.kwp
        return Variant(
            *case,
            tariff=after_switch(result.scenario).tariff.name,
            yield_kwh_kwp=float(produced / kwp) if kwp else 0.0,
            npv=result.npv,
            payback_years=result.payback_years,
            social_npv=result.social_npv,
            social_payback_years=result.social_payback_years,
            price=result.price,
            kwp=kwp,
        )

    places = [name for name, place in datasets.locations().items() if place.country == scenario.location.country]
    return run_all(variant, list(product(places, AZIMUTHS, ROOFS)), progress)


def regression_on_sun_and_orientation(
    variants: Sequence[Variant], gains: Sequence[float]
) -> tuple[float, float, float]:
    """Fit the gains (NPVs) by least squares, as Bukowski et al. do, but with an intercept.

    Returns what 100 kWh/m² more sunshine a year adds, what a southerly or flat roof adds, and the share of the
    variance that the two explain (R²).
    """
    sunshine = [modelled_weather(each.location).ghi.sum() / 100_000 for each in variants]
    well_oriented = [each.roof == "flat" or abs(each.azimuth - 180) < 90 for each in variants]
    predictors = np.column_stack([sunshine, well_oriented, np.ones(len(variants))])
    coefficients = np.linalg.lstsq(predictors, gains)[0]
    unexplained = ratio(np.var(gains - predictors @ coefficients), np.var(gains))
    return float(coefficients[0]), float(coefficients[1]), float(1 - unexplained)
