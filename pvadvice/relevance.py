"""Decide which settings apply to a scenario, so that forms and reports can leave out the rest.

For example, a battery's settings do not apply without a battery. Each setting declares in its `when` the conditions
that must all hold. A condition is a name from `_conditions`, the key of a setting that must be on or non-zero, or
"scheme_reads_it" (a settlement scheme in use reads this setting). A leading "!" negates it.
"""

from pvcore.basics import datasets
from pvcore.billing.settlement import needs_hourly_prices, scheme_settings
from pvcore.billing.tariffs import price_list
from pvcore.billing.use_from_bill import use_comes_from_bill
from pvcore.finance import quotes
from pvcore.finance.costs import control_fee
from pvcore.scenario import Scenario, settings
from pvcore.scenario.fuel import heating_with_fuel_amount, last_year_kwh, price_paid
from pvcore.scenario.money import OWN_TARIFF
from pvcore.scenario.offer import after_switch, combined_battery, has_panels, new_kwp

# The sizes of optional equipment, such as a battery or a car. Its other settings apply only if a size is above zero.
SIZE_KEYS = tuple(f"{name}.{size}" for name, section in Scenario.preset() for size in section.sized_by)
# These affect only the advice on sizes, the Regions page or an installer's proposal. They change no simulated number.
KEYS_WITHOUT_EFFECT = (
    *quotes.QUOTE_TEXT_KEYS,
    "pv.max_kwp",
    "pv.max_panels",
    "pv.panel_w",
    "pv.flat_roof_extra",
    "finance.budget",
)


def relevant_keys(scenario: Scenario) -> list[str]:
    """List the settings that apply to this scenario, in the order of their declarations."""
    read_by_schemes = {*scheme_settings(scenario), *scheme_settings(after_switch(scenario))}
    conditions = _conditions(scenario, read_by_schemes)
    unused_sections = _unused_sections(scenario)

    def holds(condition: str, key: str) -> bool:
        if condition.startswith("!"):
            return not holds(condition[1:], key)
        if condition == "scheme_reads_it":
            return key in read_by_schemes
        return bool(scenario.value(condition) if "." in condition else conditions[condition])

    def applies(key: str) -> bool:
        if settings()[key].kind == "file" or (key.partition(".")[0] in unused_sections and key not in SIZE_KEYS):
            return False
        return all(holds(condition, key) for condition in settings()[key].when.split())

    return list(filter(applies, settings()))


def _unused_sections(scenario: Scenario) -> set[str]:
    """Name the sections for equipment whose sizes are all zero, and "measured" if there are no readings."""
    unused = {name for name, section in scenario if section.sized_by}
    unused -= {key.partition(".")[0] for key in SIZE_KEYS if scenario.value(key)}
    if not scenario.measured.has_series:
        unused.add("measured")
    return unused


def _conditions(scenario: Scenario, read_by_schemes: set[str]) -> dict[str, object]:
    """Evaluate the named conditions that a setting's `when` may use. A condition holds if its value is truthy."""
    return _equipment_conditions(scenario) | _heat_conditions(scenario) | _billing_conditions(scenario, read_by_schemes)


def _equipment_conditions(scenario: Scenario) -> dict[str, object]:
    return {
        "bill_decides": use_comes_from_bill(scenario),  # the yearly use is inferred from a bill
        "share_given": scenario.demand.self_consumption is not None,
        "bought_given": scenario.demand.bought_kwh is not None,
        "use_is_told": use_comes_from_bill(scenario) or scenario.measured.has_use,  # by a bill or by meter readings
        "house": scenario.site.dwelling == "house",
        "kits_sold": scenario.country.plug_in,  # the country has plug-in kits
        "kit_priced": quotes.plug_in_kit_prices(scenario),
        "old_panels": has_panels(scenario),
        "new_panels": new_kwp(scenario),
        "may_add_panels": has_panels(scenario) or scenario.pv.added_kwp,
        "any_battery": combined_battery(scenario).capacity_kwh,
        "price_aware": scenario.battery.strategy == "price-aware",
        "pays_control_fee": control_fee(scenario),
        "needs_inverter": quotes.needs_inverter(scenario),
        "grant_for_batteries": scenario.country.battery_grant,
        "quoted_in_one": scenario.quote.price is not None,  # the quote gives one total price
        "off_quote": quotes.differs_from_quote(scenario),  # the sizes are not those that the quote prices
        "estimated": quotes.quote_total(scenario) is None or quotes.differs_from_quote(scenario),
        "all_value_left": scenario.finance.residual_value == "all",  # every part has a residual value
        "wind_measured": scenario.wind.mean_speed_ms is not None,
        "charges_by_day": {scenario.car.charging, scenario.switch.charging} & {"surplus", "cheapest"},
    }


def _heat_conditions(scenario: Scenario) -> dict[str, object]:
    heating = scenario.heating
    saves_fuel = scenario.buys_heat and not heating.by_electricity
    return {
        "buys_heat": scenario.buys_heat,
        "heat_counts": scenario.buys_heat or heating.by_electricity or heating.electric_water,
        "saves_fuel": saves_fuel,
        "carbon_priced": saves_fuel and heating.fuel in datasets.document("technology")["carbon"]["fuels"],
        "new_pump": heating.heat_pump,
        "old_pump": heating.has_heat_pump,
        "any_pump": heating.heat_pump or heating.has_heat_pump,
        "electric_heaters": heating.fuel == "electric",
        "water_by_people": heating.hot_water == "people",
        "fuel_known": last_year_kwh(heating_with_fuel_amount(scenario)) is not None,
        # A setting that another one overrides stays visible for as long as it has a value.
        "fuel_in_kwh": heating.fuel_amount is None or heating.last_year_fuel_kwh is not None,
        "fuel_spend_counts": saves_fuel or (scenario.buys_heat and heating.fuel_spend is not None),
        "fuel_price_open": not saves_fuel or price_paid(scenario) is None or heating.fuel_price is not None,
    }


def _billing_conditions(scenario: Scenario, read_by_schemes: set[str]) -> dict[str, object]:
    after = after_switch(scenario)
    price_lists = [price_list(each.tariff) for each in (scenario, after)]
    on_the_market = "billing.price_year" in read_by_schemes or any(each.dynamic for each in price_lists)
    return {
        "own_prices": OWN_TARIFF in (scenario.tariff.name, after.tariff.name),
        "listed_prices": scenario.tariff.name != OWN_TARIFF,
        "zones": len(price_lists[0].zones) > 1,
        "phases_matter": scenario.country.one_phase_kw
        or any(each.fee_1_phase != each.fee_3_phase for each in price_lists),
        "zones_on_winter_time": any(each.winter_time_meters and len(each.zones) > 1 for each in price_lists),
        "may_change_scheme": scenario.country.schemes[scenario.billing.scheme].moves_to or scenario.switch.scheme,
        "quarter_hours": scenario.country.netting_minutes < 60 or scenario.billing.quarter_hour_netting,
        "on_the_market": on_the_market,
        # Market prices in sunny hours may drift against the others, unless export prices have a growth of their own.
        "may_drift": on_the_market and scenario.finance.export_price_growth is None,
        "hourly_prices": needs_hourly_prices(scenario) or needs_hourly_prices(after),
    }
