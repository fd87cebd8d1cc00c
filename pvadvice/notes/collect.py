"""Collect the notes that follow from one simulated result, without running the model again.

A note is a warning or a question for the user. Their texts, in this order, are `Result.warnings`. The other modules of
this folder write them, one for each topic.
"""

from pvadvice.notes.battery import on_battery
from pvadvice.notes.equipment import on_price_aware_battery, on_size_limits, on_station_wind
from pvadvice.notes.habits import habits_limits, on_shifted_load
from pvadvice.notes.heat import notes_on_heat
from pvadvice.notes.home import notes_on_home
from pvadvice.notes.money import (
    on_capacity_fee,
    on_currency,
    on_financing,
    on_fragile_payback,
    on_lapsing_deposit,
    on_later_dip,
)
from pvadvice.notes.plausibility import plausibility_questions
from pvadvice.notes.readings import on_gaps_in_readings, on_prices_without_weather, on_readings
from pvadvice.notes.schemes import on_mean_export_price, on_net_metering_threshold, on_prosumer_rules
from pvadvice.notes.table import Note
from pvadvice.notes.tariffs import on_operator, on_switch, on_tariff_dates, on_unconfirmed_tariff
from pvcore.result import Result


def notes_on(result: Result) -> list[Note]:
    """List the notes on a result. `judge` adds those that take further runs, and ranks them all."""
    return [
        *habits_limits(result),
        *plausibility_questions(result),
        *on_shifted_load(result),
        *notes_on_home(result),
        *on_switch(result),
        *on_gaps_in_readings(result.scenario),
        *on_capacity_fee(result),
        *on_prices_without_weather(result),
        *on_unconfirmed_tariff(result.scenario),
        *on_net_metering_threshold(result.scenario),
        *on_size_limits(result),
        *notes_on_heat(result),
        *on_later_dip(result),
        *on_tariff_dates(result.scenario),
        *on_currency(result.scenario),
        *on_operator(result.scenario),
        *on_mean_export_price(result),
        *on_fragile_payback(result),
        *on_financing(result),
        *on_lapsing_deposit(result),
        *on_battery(result),
        *on_station_wind(result),
        *on_price_aware_battery(result.scenario),
        *on_readings(result),
        *on_prosumer_rules(result),
    ]
