"""The same household in every region, on every kind of roof."""

from dataclasses import dataclass
from itertools import product
from typing import Any

from pvcore import datasets
from pvcore.analysis.batch import Progress, run_all
from pvcore.billing.use import with_use_from_bill
from pvcore.energy.household import grid_meter_only, has_panels, panels_and_appliances
from pvcore.energy.weather import weather_of
from pvcore.finance.costs import pv_price
from pvcore.finance.quotes import QUOTE_KEYS, itemised
from pvcore.messages import InputError, Message
from pvcore.scenario import Scenario
from pvcore.scenario.fields import MOST_MONEY
from pvcore.scenario.offer import on_operator
from pvcore.series import pack
from pvcore.simulate import simulate

AZIMUTHS = (90, 135, 180, 225, 270)
ROOFS = ("flat", "30", "45", "60")
_ON_A_FRAME = {"pv.azimuth": 180.0, "pv.tilt": 30.0}  # on a flat roof, whichever way the house faces


@dataclass(frozen=True)
class Variant:
    location: str
    azimuth: int
    roof: str
    tariff: str
    yield_kwh_kwp: float
    npv: float
    payback_years: float | None
    social_npv: float
    social_payback_years: float | None


def moved(scenario: Scenario, location: str) -> Scenario:
    """The grid operator changes with the region. The kind of tariff stays, if the new operator has it."""
    return on_operator(scenario.updated({"site.location": location}), datasets.locations()[location].operator)


def _portable(scenario: Scenario) -> Scenario:
    """Keeps the household's demand, but not what belongs to its own roof and sky. The panels are bought new."""
    if not scenario.pv.total_kwp:
        raise InputError(Message("Regions are compared for a roof with panels. Set pv.kwp above 0."))
    local = ("production_kwh", "import_kwh", "export_kwh", "ghi", "dni", "dhi", "temp_air", "wind_speed")
    changes: dict[str, Any] = {f"measured.{name}": None for name in local}
    if grid_meter_only(scenario):
        changes["measured.demand_kwh"] = pack(panels_and_appliances(scenario, weather_of(scenario))[2])
    kwp = min(scenario.pv.total_kwp + scenario.pv.added_kwp, 100)
    one_plane = {"pv.kwp": kwp, "pv.more_planes": (), "pv.existing": False, "pv.added_kwp": 0}
    if has_panels(scenario):  # a quote beside old panels says nothing of a whole system
        changes |= dict.fromkeys(QUOTE_KEYS)
    nowhere = {"site.timezone": None, "site.town": None, "site.obstacles": ()}
    return with_use_from_bill(scenario).updated(changes | one_plane | nowhere)


def variant_scenario(scenario: Scenario, location: str, azimuth: int, roof: str) -> Scenario:
    if roof == "flat":
        price = min(pv_price(scenario) * (1 + scenario.pv.flat_roof_extra), MOST_MONEY)
        scenario, changes = itemised(scenario), _ON_A_FRAME | {"pv.quoted_price": price}
    else:
        changes = {"pv.azimuth": azimuth, "pv.tilt": float(roof)}
    return moved(scenario, location).updated(changes)


def regions(scenario: Scenario, progress: Progress | None = None) -> list[Variant]:
    """Every location of the scenario's country, by five directions and four roofs."""
    household = _portable(scenario)

    def variant(case: tuple[str, int, str]) -> Variant:
        result = simulate(variant_scenario(household, *case))
        site = result.household.invested
        produced = result.invested.flows.production[0].sum() - site.wind.sum()
        return Variant(
            *case, result.scenario.tariff.name, float(produced / household.pv.kwp), result.npv, result.payback_years,
            result.social_npv, result.social_payback_years,
        )  # fmt: skip

    places = [name for name, place in datasets.locations().items() if place.country == scenario.location.country]
    return run_all(variant, list(product(places, AZIMUTHS, ROOFS)), progress)
