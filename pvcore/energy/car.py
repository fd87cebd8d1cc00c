"""Charging an electric car that drives the same distance every day."""

import numpy as np

from pvcore.clock import WORKDAY, Clock
from pvcore.scenario.home import Car
from pvcore.series import ZEROS, Array, ratio

_PLUGGED_IN_AT = {"evening": 18, "night": 22, "surplus": 22}


def daily_kwh(car: Car) -> float:
    return car.km_per_year * car.kwh_per_100km / 100 / 365


def car_demand(car: Car, clock: Clock, surplus: Array) -> Array:
    """kWh in each hour. `surplus` is the production that the house leaves over."""
    if car.km_per_year == 0:
        return ZEROS
    need = np.full(365, daily_kwh(car))
    from_surplus = ZEROS
    if car.charging == "surplus":
        offered = np.minimum(surplus, car.charger_kw) * _at_home(car, clock)
        from_surplus = offered * np.minimum(ratio(need, clock.daily(offered)), 1)[clock.day]
        need = np.maximum(need - clock.daily(from_surplus), 0)
    # The rest is charged at full power from the time the car is plugged in. Each calendar day gets its energy.
    hours_before = (clock.hour - _PLUGGED_IN_AT[car.charging]) % 24
    timed = np.clip(need[clock.day] - hours_before * car.charger_kw, 0, car.charger_kw)
    return from_surplus + timed * ratio(need, clock.daily(timed))[clock.day]


def _at_home(car: Car, clock: Clock) -> Array:
    """1 while the car is at home. It is away from 08:00 to 17:00 on an even spread of working days."""
    working = clock.daily((clock.day_type == WORKDAY).astype(float)) > 0
    stays = np.diff(np.floor(np.cumsum(working) * car.days_at_home), prepend=0) > 0
    away = (working & ~stays)[clock.day] & (clock.hour >= 8) & (clock.hour < 17)
    return (~away).astype(float)
