"""Hourly charging demand of an electric car that drives the same distance every day, by charging strategy."""

import numpy as np

from pvcore.basics.clock import WORKDAY, Clock, IntArray
from pvcore.basics.series import ZEROS, Array, ratio
from pvcore.scenario.home import Car

_PLUGGED_IN_AT = {"evening": 18, "night": 22, "surplus": 22, "cheapest": 22}  # the hour, by charging strategy
_TRICKLE_KW = 1e-9  # so that a day with no headroom at all still gets its energy


def daily_kwh(car: Car) -> float:
    return car.km_per_year * car.kwh_per_100km / 100 / 365


def car_demand(car: Car, clock: Clock, surplus: Array, price: Array = ZEROS, headroom: Array | float = np.inf) -> Array:
    """Return the kWh charged in each hour, given the home's `surplus` production in kWh and the `price` per kWh.

    `headroom` is the kW that the connection has left in each hour. The car exceeds it only on a day that is too short.
    """
    if car.km_per_year == 0:
        return ZEROS
    need = np.full(365, daily_kwh(car))
    from_surplus = ZEROS
    if car.charging == "surplus":
        offered = np.minimum(surplus, car.charger_kw) * _at_home(car, clock)
        from_surplus = offered * np.minimum(ratio(need, clock.daily(offered)), 1)[clock.day]
        need = np.maximum(need - clock.daily(from_surplus), 0)
    # The rest is charged as fast as possible from the time the car is plugged in. Each calendar day gets its energy.
    order = (clock.hour - _PLUGGED_IN_AT[car.charging]) % 24
    if car.charging == "cheapest":  # rank by price; ties go to the first hour from 22:00, and hours away come last
        order = _rank_in_day(price + 1e-9 * order + 1e6 * (1 - _at_home(car, clock)), clock)
    timed = _charged_in_order(need, order, np.clip(headroom, _TRICKLE_KW, car.charger_kw), clock)
    return from_surplus + timed


def _charged_in_order(need: Array, order: IntArray, power: Array, clock: Clock) -> Array:
    """Fill each day's hours, from the lowest `order` up, at the kW of `power` until the day has its `need` in kWh."""
    earlier = order * power  # the kWh that the hours before each can take
    if np.ptp(power):
        by_order = np.zeros((365, 25))
        by_order[clock.day, order] = power
        earlier = (by_order.cumsum(axis=1) - by_order)[clock.day, order]
    charged = np.clip(need[clock.day] - earlier, 0, power)
    return charged * ratio(need, clock.daily(charged))[clock.day]


def _rank_in_day(cost: Array, clock: Clock) -> IntArray:
    """Return each hour's rank by cost within its day; the cheapest has 0."""
    hour_of_day = np.arange(cost.size) - clock.day_starts[clock.day]
    by_day = np.full((365, 25), np.inf)
    by_day[clock.day, hour_of_day] = cost
    return by_day.argsort(axis=1).argsort(axis=1)[clock.day, hour_of_day]


def _at_home(car: Car, clock: Clock) -> Array:
    """Return 1 in hours when the car is at home. It is away from 08:00 to 17:00 on evenly spread working days."""
    working = clock.daily((clock.day_type == WORKDAY).astype(float)) > 0
    stays = np.diff(np.floor(np.cumsum(working) * car.days_at_home), prepend=0) > 0
    away = (working & ~stays)[clock.day] & (clock.hour >= 8) & (clock.hour < 17)
    return (~away).astype(float)
