"""Settings that are each allowed but cannot go together."""

from collections.abc import Iterator

from pvcore import datasets
from pvcore.billing.bills import paying_scheme
from pvcore.billing.tariffs import definition
from pvcore.energy.car import daily_kwh
from pvcore.energy.household import grid_meter_only
from pvcore.messages import InputError, Message
from pvcore.scenario import Scenario


def require_possible(scenario: Scenario) -> None:
    """Raises InputError for the first impossible combination."""
    for problem in (*_equipment(scenario), *_billing(scenario), *_measurements(scenario)):
        raise InputError(problem)


def _equipment(scenario: Scenario) -> Iterator[Message]:
    battery, wind, heating, car = scenario.battery, scenario.wind, scenario.heating, scenario.car
    if battery.min_soc >= battery.max_soc:
        yield Message(
            "The battery's lowest charge must be below its highest. Lower battery.min_soc or raise battery.max_soc."
        )
    if not wind.cut_in_ms < wind.rated_ms < wind.cut_out_ms:
        yield Message(
            "The turbine's speeds must rise in this order: wind.cut_in_ms, wind.rated_ms, wind.cut_out_ms. Change one."
        )
    if daily_kwh(car) > 23 * car.charger_kw:
        yield Message(
            "The charger cannot supply a day's driving in a day. Raise car.charger_kw or lower car.km_per_year."
        )
    if scenario.solar_heat.area_m2 and heating.hot_water == "people" and not heating.people * heating.litres_per_person:
        yield Message(
            "Solar collectors need someone to use hot water. Raise heating.people, or set solar_heat.area_m2 to 0."
        )


def _billing(scenario: Scenario) -> Iterator[Message]:
    place, currency, scheme = scenario.location, scenario.finance.currency, paying_scheme(scenario)
    terms = definition(scenario.tariff)
    if terms.get("country", place.country) != place.country:
        example = datasets.tariffs_of(place.operator)[0]
        yield Message(
            "The tariff {tariff} is not sold in {place}. Start from that country's preset, or set tariff.name to "
            "{example} or own.",
            tariff=scenario.tariff.name, place=place.label, example=example,
        )  # fmt: skip
    if terms.get("currency", currency) != currency:
        yield Message(
            "The tariff {tariff} is priced in {currency}. Set finance.currency to that, or set tariff.name to own.",
            tariff=scenario.tariff.name, currency=terms["currency"],
        )  # fmt: skip
    if scheme.startswith("net-billing") and place.country != "PL":
        yield Message(
            "Net-billing exists only in Poland. Set billing.scheme to feed-in, sell-all, no-export or net-metering."
        )
    if scheme == "sell-all" and scenario.battery.capacity_kwh:
        yield Message(
            "A battery has nothing to store when everything is sold. Set battery.capacity_kwh to 0, or "
            "billing.scheme to feed-in."
        )
    fixed_price = scheme in ("feed-in", "sell-all") and scenario.billing.feed_in_price is not None
    needs_market = not (fixed_price or scheme in ("no-export", "net-metering") or scenario.measured.market_price)
    market_currency = datasets.document("markets")["currency"][place.country]
    if needs_market and currency != market_currency:
        yield Message(
            "The built-in market prices are in {currency}. Use billing.scheme feed-in with billing.feed_in_price, or "
            "load your own prices.",
            currency=market_currency,
        )


def _measurements(scenario: Scenario) -> Iterator[Message]:
    own = scenario.measured
    weather = [own.ghi, own.dni, own.dhi, own.temp_air, own.wind_speed]
    if any(weather) and not all(weather):
        yield Message("The stored weather is incomplete. Load the weather file again.")
    if not own.demand_kwh and bool(own.import_kwh) != bool(own.export_kwh):
        yield Message("The stored meter data lacks import or export. Load the meter file again.")
    if grid_meter_only(scenario) and not scenario.pv.total_kwp:
        yield Message("The meter data shows exports, so the home has panels. Set pv.kwp to their size.")
