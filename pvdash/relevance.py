"""Which settings matter in a scenario. Controls and the report leave out the rest."""

from typing import Any

from pvcore import datasets, markets
from pvcore.billing.bills import needs_hourly_prices, scheme_settings
from pvcore.billing.market import price_years
from pvcore.billing.tariffs import price_list
from pvcore.billing.use import bill_decides
from pvcore.finance import quotes
from pvcore.scenario import Scenario, settings
from pvcore.scenario.fuel import heating_of, last_year_kwh, price_paid
from pvcore.scenario.money import OWN_TARIFF
from pvcore.scenario.offer import has_panels, new_kwp, operator_of, storage, switched
from pvdash import formats
from pvdash.i18n import _

# Zero turns a part off.
PART_SIZES = ("battery.capacity_kwh", "battery.existing_kwh", "wind.kw", "solar_heat.area_m2", "car.km_per_year")
_OF_EVERY_SCHEME = (
    "billing.scheme",
    "billing.price_year",
    "billing.export_price_scale",
    "billing.quarter_hour_netting",
)


def relevant_keys(scenario: Scenario) -> list[str]:
    ignored = _ignored(scenario)
    return [
        key
        for key, setting in settings().items()
        if setting.kind != "file" and key not in ignored and key.split(".")[0] not in ignored
    ]


def choices(scenario: Scenario, key: str) -> dict[Any, str]:
    """The values on offer for a setting in this scenario's country, with their labels. Empty if it is not a choice."""
    country, setting = scenario.country, settings()[key]
    if key == "tariff.contracted_kva":
        return {kva: formats.short_number(kva) for kva, _fee in price_list(scenario.tariff).daily_fee_by_kva}
    if key == "billing.price_year":
        years = price_years(country.code, needs_hourly_prices(scenario) or needs_hourly_prices(switched(scenario)))
        return {year: _(label) for year, label in setting.options().items() if year in (*years, scenario.value(key))}
    names = {
        "site.location": [name for name, place in datasets.locations().items() if place.country == country.code],
        "tariff.name": [
            *(n for n, terms in markets.price_lists().items() if terms.country == country.code),
            OWN_TARIFF,
        ],
        "billing.scheme": list(country.schemes),
        "switch.tariff": [name for name in datasets.tariffs_of(operator_of(scenario)) if name != scenario.tariff.name],
        "switch.scheme": list(country.schemes[scenario.billing.scheme].moves_to),
    }.get(key, setting.options())
    labels = {
        name: _(label) for name, label in setting.options().items() if name in names or name == scenario.value(key)
    }
    return ({None: _(setting.unset)} if labels and setting.unset else {}) | labels


def _ignored(s: Scenario) -> set[str]:
    """Keys, and names of whole sections."""
    after, heating = switched(s), s.heating
    terms, lists = price_list(s.tariff), [price_list(each.tariff) for each in (s, after)]
    own_prices, listed = OWN_TARIFF in (s.tariff.name, after.tariff.name), s.tariff.name != OWN_TARIFF
    heat_counts = s.buys_heat or heating.by_electricity or heating.electric_water
    burns, pumps = s.buys_heat and not heating.by_electricity, heating.heat_pump or heating.has_heat_pump
    carbon_priced = burns and heating.fuel in datasets.document("technology")["carbon"]["fuels"]
    read = {*scheme_settings(s), *scheme_settings(after)}
    on_the_market = "billing.price_year" in read or any(each.dynamic for each in lists)
    estimated = quotes.quote_total(s) is None or quotes.off_quote(s)
    used_if = [
        (not s.measured.demand_kwh, "demand", "annual_kwh profile variability"),
        (not bill_decides(s), "demand", "annual_kwh"),
        (bill_decides(s), "demand", "bill bill_months"),
        (s.site.obstacles, "pv", "optimisers"),
        (has_panels(s), "pv", "installed_year"),
        (has_panels(s) or s.pv.added_kwp, "pv", "added_kwp"),
        (s.pv.added_kwp, "pv", "added_tilt added_azimuth"),
        (not has_panels(s), "pv", "max_kwp"),
        (new_kwp(s), "pv", "quoted_price cost_fixed cost_per_kwp upkeep life_years"),
        (new_kwp(s), "pv", "inverter_life_years inverter_cost_per_kw"),
        (estimated, "pv", "cost_fixed cost_per_kwp"),
        (s.finance.residual_value == "all", "pv", "life_years"),
        (s.battery.capacity_kwh, "battery", "quoted_price cost_fixed cost_per_kwh inverter_cost"),
        (estimated, "battery", "cost_fixed cost_per_kwh inverter_cost"),
        (quotes.needs_inverter(s), "battery", "inverter_cost"),
        (s.battery.strategy == "price-aware", "battery", "grid_charging grid_resale foresight"),
        (s.battery.grid_charging, "battery", "grid_resale"),
        (s.battery.capacity_kwh and s.country.battery_grant, "finance", "battery_grant"),
        (s.quote.price is not None, "quote", "price"),
        (s.quote.equipment, "quote", "equipment"),
        (s.quote.warranties, "quote", "warranties"),
        (quotes.off_quote(s), "quote", "kwp battery_kwh"),
        (s.country.schemes[s.billing.scheme].moves_to or s.switch.scheme, "switch", "scheme"),
        (s.wind.mean_speed_ms is None, "wind", "hub_height_m terrain"),
        (s.car.charging in ("surplus", "cheapest"), "car", "days_at_home"),
        (heat_counts, "heating", "floor_area_m2 heat_kwh_m2 fuel_amount last_year_fuel_kwh base_temp_c efficiency"),
        (heat_counts, "heating", "hot_water people litres_per_person"),
        (last_year_kwh(heating_of(s)) is None, "heating", "heat_kwh_m2"),
        (heating.fuel_amount is None or heating.last_year_fuel_kwh is not None, "heating", "last_year_fuel_kwh"),
        (burns or (s.buys_heat and heating.fuel_spend is not None), "heating", "fuel_spend"),
        (not burns or price_paid(s) is None or heating.fuel_price is not None, "heating", "fuel_price"),
        (carbon_priced, "finance", "carbon_price"),
        (carbon_priced and s.finance.carbon_price, "risk", "carbon_price"),
        (burns, "risk", "fuel_price_growth"),
        (s.buys_heat, "risk", "heat_need"),
        (heating.heat_pump, "risk", "scop"),
        (s.wind.kw, "risk", "wind"),
        (storage(s).capacity_kwh, "risk", "standby"),
        (needs_hourly_prices(s) or needs_hourly_prices(after), "risk", "narrowing"),
        (heating.hot_water == "people", "heating", "people litres_per_person"),
        (heating.fuel != "electric", "heating", "electric_water"),
        (not heating.has_heat_pump, "heating", "system efficiency"),
        (burns, "heating", "fuel_price fuel_price_growth standing_charge"),
        (heating.heat_pump, "heating", "boiler_cost boiler_years_left boiler_life_years boiler_upkeep"),
        (heating.heat_pump, "heating", "cost grant life_years upkeep replacement_share"),
        (pumps, "heating", "scop flow_temp_c"),
        (own_prices, "tariff", "energy_price network_price offpeak_hours monthly_fee"),
        (own_prices and s.tariff.offpeak_hours, "tariff", "offpeak_energy_price offpeak_network_price"),
        (listed, "tariff", "seller_energy_price seller_offpeak_price seller_monthly_fee"),
        (len(terms.zones) > 1, "tariff", "seller_offpeak_price"),
        (s.country.netting_minutes < 60 or s.billing.quarter_hour_netting, "billing", "quarter_hour_netting"),
        (on_the_market and s.finance.export_price_growth is None, "finance", "solar_price_drift"),
        (any(each.fee_1_phase != each.fee_3_phase for each in lists), "tariff", "three_phase"),
        (any(each.winter_time_meters and len(each.zones) > 1 for each in lists), "tariff", "meter_follows_clock"),
        (on_the_market and not s.measured.market_price, "billing", "price_year"),
        (own_prices, "finance", "currency"),
        (s.finance.tax_rate, "finance", "tax_relief_cap"),
        (s.finance.loan_share, "finance", "loan_rate loan_years"),
    ]  # fmt: skip
    ignored = {f"{section}.{name}" for used, section, names in used_if if not used for name in names.split()}
    ignored |= {key for key in settings() if key.startswith("billing.") and key not in {*read, *_OF_EVERY_SCHEME}}
    for section in {size.split(".")[0] for size in PART_SIZES}:
        if not any(s.value(size) for size in PART_SIZES if size.startswith(f"{section}.")):
            ignored |= {key for key in settings() if key.startswith(f"{section}.") and key not in PART_SIZES}
    return ignored if s.measured.has_series else ignored | {"measured"}
