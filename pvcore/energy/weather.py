"""The hourly weather of a scenario: the user's own data, or a synthetic year for the location.

The synthetic year keeps the sequence of clear, cold and windy days of a measured year (the German Weather Service's
test reference year for Potsdam, which demandlib ships), rescaled month by month to the values in data/climate.csv.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files

import numpy as np
import pandas as pd
import pvlib
from scipy import ndimage, optimize, special

from pvcore.basics import datasets
from pvcore.basics.clock import Clock, local_clock
from pvcore.basics.series import HOURS, Array, ratio, unpack, upload_cache
from pvcore.energy.irradiance import SolarPosition, Weather, sun_path
from pvcore.energy.pv import module_yield
from pvcore.scenario import Scenario

WEIBULL_SHAPE = 2.0  # the Rayleigh distribution, usual where only a mean speed is known
_MAX_INDEX = 1.05  # the highest clear-sky index that is kept
_PVGIS_PLANE, _PVGIS_LOSSES = (35, 180), 0.14  # tilt, azimuth and losses behind the column pv_yield_kwh_kwp


def weather_of(scenario: Scenario) -> Weather:
    own, place = scenario.measured, scenario.location
    if not (own.ghi and own.dni and own.dhi and own.temp_air and own.wind_speed):
        return modelled_weather(place.name)
    latitude = place.latitude if own.latitude is None else own.latitude
    longitude = place.longitude if own.longitude is None else own.longitude
    sun = sun_path(latitude, longitude, scenario.timezone, own.sun_minute)
    return _own_weather(sun, own.ghi, own.dni, own.dhi, own.temp_air, own.wind_speed)


@upload_cache(16)
def _own_weather(sun: SolarPosition, *packed: str) -> Weather:
    return Weather(sun, *map(unpack, packed))


@lru_cache(maxsize=32)
def modelled_weather(location: str) -> Weather:
    """Build a location's synthetic weather year from Potsdam's reference year (the rescaling is an assumption).

    GHI = 1.05 * clear-sky GHI (Haurwitz) * expit(logit(Potsdam's clear-sky index / 1.05) + shift), split by Erbs
    Each month's shift is solved to match PVGIS's yield where climate.csv has it, and otherwise the irradiation.

    Parameters
    ----------
    location : a name in data/locations.csv

    Returns
    -------
    weather : GHI, DNI and DHI in W/m², air temperature in °C and wind speed in m/s at 10 m, for each hour
    """
    place = datasets.locations()[location]
    climate = datasets.rows_where("climate", "location", location)
    clock = local_clock(place.timezone, place.country)
    sun = sun_path(place.latitude, place.longitude, place.timezone)
    temp_air = _temperature(climate, sun, clock)
    wind_speed = _wind(climate["wind_10m_ms"].to_numpy(), clock)
    clear_sky = _clear_sky(sun.zenith)
    index = np.interp(sun.solar_hour, np.arange(HOURS) + 0.5, _reference_clear_sky_index()) / _MAX_INDEX

    def weather(shift: Array) -> Weather:
        # A shift on the logit scale brightens a month without taking any hour's index above the maximum.
        ghi = clear_sky * _MAX_INDEX * special.expit(special.logit(index) + shift[clock.month])
        parts = pvlib.irradiance.erbs(ghi, sun.zenith, clock.day + 1)
        return Weather(sun, ghi, parts["dni"], parts["dhi"], temp_air, wind_speed)

    def monthly_yield(shift: Array) -> Array:
        return clock.monthly(module_yield(weather(shift), *_PVGIS_PLANE)) * (1 - _PVGIS_LOSSES)

    if climate["pv_yield_kwh_kwp"].notna().all():
        return weather(_solve_shifts(monthly_yield, climate["pv_yield_kwh_kwp"].to_numpy()))
    return weather(_solve_shifts(lambda s: clock.monthly(weather(s).ghi) / 1000, climate["ghi_kwh_m2"].to_numpy()))


def _solve_shifts(monthly: Callable[[Array], Array], target: Array) -> Array:
    """Return the twelve shifts at which `monthly` equals `target`, by the secant method."""
    return np.asarray(optimize.newton(lambda s: monthly(s) - target, np.zeros(12), tol=1e-3))


@cache
def _reference_year() -> pd.DataFrame:
    source = files("demandlib") / "vdi" / "resources_weather" / "TRY2010_04_Jahr.dat"
    rows = np.loadtxt(source.read_text(encoding="utf-8").split("***")[1].splitlines())
    return pd.DataFrame({"wind_speed": rows[:, 7], "temp_air": rows[:, 8], "ghi": rows[:, 13] + rows[:, 14]})


def _clear_sky(zenith: Array) -> Array:
    return np.asarray(pvlib.clearsky.haurwitz(pd.Series(zenith))["ghi"])


@cache
def _reference_clear_sky_index() -> Array:
    """Return Potsdam's hourly GHI divided by clear-sky GHI. The file's irradiance is in true solar time."""
    hours = np.arange(HOURS)
    declination = pvlib.solarposition.declination_spencer71(hours // 24 + 1)
    ghi, middle = _reference_year()["ghi"].to_numpy(), hours % 24 + 0.5
    hour_angle = np.radians((middle - np.average(middle, weights=ghi)) * 15)  # centred, so east and west are equal
    zenith = pvlib.solarposition.solar_zenith_analytical(np.radians(52.38), hour_angle, declination)
    clear = _clear_sky(np.degrees(zenith))
    daily_index = ratio(ghi.reshape(-1, 24).sum(axis=1), clear.reshape(-1, 24).sum(axis=1)).repeat(24)
    return np.clip(np.where(clear > 50, ratio(ghi, clear), daily_index), 0.01, _MAX_INDEX - 0.01)


def _interpolate_monthly(monthly: Array, clock: Clock) -> Array:
    """Return a continuous, piecewise-linear hourly series that has the given monthly means."""
    middles = clock.monthly_mean(np.arange(HOURS, dtype=float))
    knots, line = monthly.astype(float), np.zeros(HOURS)
    for _ in range(12):
        line = np.interp(np.arange(HOURS), middles, knots, period=HOURS)
        knots = knots + monthly - clock.monthly_mean(line)
    return line


def _temperature(climate: pd.DataFrame, sun: SolarPosition, clock: Clock) -> Array:
    """Return hourly °C: the location's monthly means, plus Potsdam's warm and cold spells and daily cycle, scaled."""
    hours = np.arange(HOURS) + 1  # read at the end of each hour, in Central European Time
    measured = np.interp(sun.solar_hour, hours, _reference_year()["temp_air"], period=HOURS)
    daily_mean = ndimage.uniform_filter1d(measured, 24, mode="wrap")
    spells = daily_mean - _interpolate_monthly(clock.monthly_mean(daily_mean), clock)
    means = climate["temp_mean_c"].to_numpy()
    # A climate with mild seasons has mild spells too (an assumption).
    spells *= np.ptp(means) / np.ptp(clock.monthly_mean(daily_mean))
    cycle = measured - daily_mean
    daily_range = clock.monthly_mean(np.ptp(measured.reshape(-1, 24), axis=1).repeat(24))
    cycle *= (climate["temp_daily_range_c"].to_numpy() / daily_range)[clock.month]
    return np.asarray(spells + cycle + _interpolate_monthly(means - clock.monthly_mean(spells + cycle), clock))


def _wind(means: Array, clock: Clock) -> Array:
    """Weibull speeds, in the order of the reference year's windy and calm hours and the location's seasons."""
    measured = ndimage.gaussian_filter1d(_reference_year()["wind_speed"].to_numpy(), 0.5, mode="wrap")
    quantiles = (-np.log(1 - (np.arange(HOURS) + 0.5) / HOURS)) ** (1 / WEIBULL_SHAPE)
    quantiles *= means[clock.month].mean() / quantiles.mean()
    speed = measured
    for _ in range(4):
        seasonal = speed * (means / clock.monthly_mean(speed))[clock.month]
        speed = quantiles[seasonal.argsort(kind="stable").argsort(kind="stable")]
    return np.asarray(speed)
