"""Household demand by the local clock, and moving it within the day."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from demandlib.bdew import H25
from scipy import optimize

from pvcore import datasets
from pvcore.clock import SUNDAY, WORKDAY, YEAR, Clock
from pvcore.series import HOURS, Array, frozen, ratio

_PERSISTENCE = 0.7  # correlation of one hour's unevenness with the next; two metered homes gave 0.66 and 0.79


@lru_cache(maxsize=16)
def average_shape(country: str, clock: Clock) -> Array:
    """Each hour's share of the year, as the mean of many homes: data/'s table for the country, or BDEW H25."""
    if (datasets.DATA / f"demand_{country.lower()}.csv").exists():
        table = datasets.table(f"demand_{country.lower()}").set_index(["month", "day_type"])
        order = [(month, day) for month in range(1, 13) for day in ("weekday", "saturday", "sunday")]
        hourly = table.loc[order].to_numpy().reshape(12, 3, 24)[clock.month, clock.day_type, clock.hour]
    else:
        days_off = list(set(clock.times[clock.day_type == SUNDAY].date))
        quarters = H25(pd.date_range(str(YEAR), periods=4 * HOURS, freq="15min"), holidays=days_off)
        hourly = np.asarray(quarters).reshape(365, 24, 4).mean(axis=2)[clock.day, clock.hour]
    return frozen(hourly / hourly.sum())


@lru_cache(maxsize=32)
def household_shape(country: str, clock: Clock, profile: str, variability: float) -> Array:
    """Each hour's share of the year in one home.

    One home is spikier than the mean of many, and so uses less of its own production. A fixed log-normal
    pattern adds the spikes and leaves the total of every month and hour of the day as it was.
    """
    smooth = average_shape(country, clock)
    if profile != "standard":
        weights = np.array(datasets.document("technology")["habits"][profile])
        changed = np.where(clock.day_type == WORKDAY, weights[clock.hour], 1) * smooth
        smooth = changed * (clock.daily(smooth) / clock.daily(changed))[clock.day]
    draws = np.random.RandomState(0).standard_normal(HOURS)  # the generator whose stream never changes
    memory = np.sqrt(1 - _PERSISTENCE**2) * _PERSISTENCE ** np.arange(100)
    uneven = smooth * np.exp(variability * np.convolve(draws, memory)[:HOURS])
    cell = clock.month * 24 + clock.hour
    return frozen(uneven * (np.bincount(cell, smooth) / np.bincount(cell, uneven))[cell])


@dataclass(frozen=True, eq=False)
class Shift:
    """Demand after moving it, and the shares of production used directly."""

    demand: Array
    simulated: float
    reached: float
    moved_kwh: float


def shift_to_share(demand: Array, production: Array, clock: Clock, target: float | None) -> Shift:
    """Move demand within each day until `target` of production is used directly, or as near as can be.

    Every day keeps its energy and goes the same fraction of the way to its best (or worst) timing.
    """
    total = production.sum()

    def share(load: Array) -> float:
        return float(np.minimum(load, production).sum() / total) if total > 0 else 0.0

    simulated = share(demand)
    if target is None or total <= 0 or target == simulated:
        return Shift(demand, simulated, simulated, 0.0)
    direction = (_best_timing if target > simulated else _worst_timing)(demand, production, clock) - demand

    def miss(fraction: float) -> float:
        return share(demand + fraction * direction) - target

    fraction = optimize.brentq(miss, 0, 1, xtol=1e-10) if miss(0) * miss(1) < 0 else 1.0
    shifted = np.maximum(demand + fraction * direction, 0)
    return Shift(shifted, simulated, share(shifted), float(np.abs(shifted - demand).sum() / 2))


def _best_timing(demand: Array, production: Array, clock: Clock) -> Array:
    surplus, deficit = np.maximum(production - demand, 0), np.maximum(demand - production, 0)
    movable = np.minimum(clock.daily(surplus), clock.daily(deficit))
    added = surplus * ratio(movable, clock.daily(surplus))[clock.day]
    return demand + added - deficit * ratio(movable, clock.daily(deficit))[clock.day]


def _worst_timing(demand: Array, production: Array, clock: Clock) -> Array:
    lowest = np.full(365, np.inf)
    np.minimum.at(lowest, clock.day, production)
    weight = (production <= lowest[clock.day]) * (demand + 1e-9)
    return np.asarray(weight * (clock.daily(demand) / clock.daily(weight))[clock.day])
