"""Which settings matter in a scenario. Controls and the report leave out the rest."""

from typing import Any

from pvcore import datasets
from pvcore.billing.bills import paying_scheme
from pvcore.billing.tariffs import definition
from pvcore.energy.household import has_panels
from pvcore.scenario import Scenario, settings
from pvcore.scenario.money import OWN_TARIFF
from pvdash import formats
from pvdash.i18n import _

PART_SIZES = ("battery.capacity_kwh", "wind.kw", "solar_heat.area_m2", "car.km_per_year")  # zero turns a part off


def relevant_keys(scenario: Scenario) -> list[str]:
    ignored = _ignored(scenario)
    return [
        key
        for key, setting in settings().items()
        if setting.kind != "file" and key not in ignored and key.split(".")[0] not in ignored
    ]


def choices(scenario: Scenario, key: str) -> dict[Any, str]:
    """The values on offer for a setting in this scenario's country, with their labels. Empty if it is not a choice."""
    country, options = scenario.location.country, settings()[key].options()
    if key == "tariff.contracted_kva":
        return {kva: formats.short_number(kva) for kva, _fee in definition(scenario.tariff).get("daily_fee_by_kva", ())}

    def offered(name: str) -> bool:
        if key == "site.location":
            return datasets.locations()[name].country == country
        if key == "tariff.name":
            return name == OWN_TARIFF or datasets.tariffs()[name]["country"] == country
        return country == "PL" or not name.startswith("net-billing")

    return {name: _(label) for name, label in options.items() if offered(name)}


def _ignored(s: Scenario) -> set[str]:
    """Keys, and names of whole sections."""
    terms, scheme, heating = definition(s.tariff), paying_scheme(s), s.heating
    own_prices, for_cash = s.tariff.name == OWN_TARIFF, scheme in ("feed-in", "sell-all")
    heat_bought = heating.heat_pump or s.solar_heat.area_m2
    heat_counts = heat_bought or heating.fuel == "electric" or heating.electric_water
    burns = heat_bought and heating.fuel != "electric"
    used_if = [
        (not s.measured.demand_kwh, "demand", "annual_kwh profile variability"),
        (not has_panels(s), "pv", "quoted_price cost_fixed cost_per_kwp upkeep life_years max_kwp"),
        (not has_panels(s), "pv", "inverter_life_years inverter_cost_per_kw"),
        (s.pv.quoted_price is None, "pv", "cost_fixed cost_per_kwp"),
        (s.finance.residual_value == "all", "pv", "life_years"),
        (s.battery.quoted_price is None, "battery", "cost_fixed cost_per_kwh"),
        (s.battery.strategy == "price-aware", "battery", "grid_charging grid_resale"),
        (s.battery.grid_charging, "battery", "grid_resale"),
        (s.battery.capacity_kwh and s.location.country == "PL", "finance", "battery_grant"),
        (s.wind.mean_speed_ms is None, "wind", "hub_height_m terrain"),
        (s.car.charging == "surplus", "car", "days_at_home"),
        (heat_counts, "heating", "floor_area_m2 heat_kwh_m2 last_year_fuel_kwh base_temp_c efficiency"),
        (heat_counts, "heating", "hot_water people litres_per_person"),
        (heating.last_year_fuel_kwh is None, "heating", "heat_kwh_m2"),
        (heating.hot_water == "people", "heating", "people litres_per_person"),
        (heating.fuel != "electric", "heating", "electric_water"),
        (burns, "heating", "fuel_price fuel_price_growth standing_charge"),
        (heating.heat_pump, "heating", "boiler_cost boiler_years_left boiler_life_years boiler_upkeep"),
        (heating.heat_pump, "heating", "scop flow_temp_c cost grant life_years upkeep replacement_share"),
        (own_prices, "tariff", "energy_price network_price offpeak_hours monthly_fee"),
        (own_prices and s.tariff.offpeak_hours, "tariff", "offpeak_energy_price offpeak_network_price"),
        ("daily_fee_by_kva" in terms, "tariff", "contracted_kva"),
        ("fee_1_phase" in terms and not own_prices, "tariff", "three_phase"),
        (terms.get("winter_time_meters") and len(terms["zones"]) > 1, "tariff", "meter_follows_clock"),
        (scheme.startswith("net-billing"), "billing", "deposit_factor refund_after_factor"),
        (scheme == "net-billing-hourly", "billing", "refund_share_hourly"),
        (scheme == "net-billing-monthly", "billing", "refund_share_monthly"),
        (s.billing.scheme == "net-metering", "billing", "net_metering_years_left net_metering_ratio"),
        (s.billing.scheme == "net-metering", "billing", "net_metering_network_share"),
        (for_cash, "billing", "feed_in_price"),
        (for_cash and s.billing.feed_in_price is None, "billing", "feed_in_share feed_in_hourly"),
        (not s.measured.market_price, "billing", "price_year"),
        (own_prices, "finance", "currency"),
        (s.finance.tax_rate, "finance", "tax_relief_cap"),
        (s.finance.loan_share, "finance", "loan_rate loan_years"),
    ]  # fmt: skip
    ignored = {f"{section}.{name}" for used, section, names in used_if if not used for name in names.split()}
    for size in PART_SIZES:
        if not s.value(size):
            ignored |= {key for key in settings() if key.split(".")[0] == size.split(".")[0] and key != size}
    return ignored if s.measured.has_series else ignored | {"measured"}
