"""Wholesale electricity prices per kWh, by hour and by month. They value exports and set dynamic tariffs.

Prices are the user's own or published means, floored at zero; `price_below_zero` has the negative part. RCEm is
Poland's monthly price, weighted by the exports of prosumers (homes that generate). OMIE is the Iberian market.
"""

from functools import lru_cache

import numpy as np
from scipy import optimize

from pvcore.basics import datasets, markets
from pvcore.basics.clock import WORKDAY, Clock
from pvcore.basics.messages import InputError, Message
from pvcore.basics.series import ZEROS, Array, ratio, read_only, unpack, upload_cache
from pvcore.energy.demand import household_load_profile
from pvcore.energy.household import uses_measured_production
from pvcore.energy.irradiance import Weather
from pvcore.energy.pv import module_yield
from pvcore.energy.weather import weather_of
from pvcore.scenario import Scenario
from pvcore.scenario.offer import grid_meter_only

# A typical prosumer, whose exports stand in for the national exports that weight RCEm.
_TYPICAL_KWP, _TYPICAL_KWH, _TYPICAL_LOSSES = 6, 4500, 0.14  # its panels, yearly demand and share of output lost
# The depth of the midday price dip: at 1, a day with 10 % more sun than usual is cheaper by 10 % of the mean price.
_MAX_DIP = 4.0
_DEFAULT_DIP = 0.3  # where no RCEm calibrates it (an assumption)


def hourly_market_price(scenario: Scenario) -> Array:
    if scenario.measured.market_price:
        return np.maximum(unpack(scenario.measured.market_price), 0)
    country, period = scenario.location.country, scenario.billing.price_year
    return _modelled_hourly_price(country, period, scenario.clock, _sunshine_source(scenario))


def price_below_zero(scenario: Scenario) -> Array:
    """Return what negative prices take off each hour's mean. Only the user's own prices have any."""
    own = scenario.measured
    if not own.market_price:
        return ZEROS
    return np.minimum(unpack(own.market_price), 0) + (unpack(own.price_below_zero) if own.price_below_zero else 0)


def daily_spread(scenario: Scenario) -> tuple[Array, Array]:
    """Return each hour's market price less its day's mean, and less its day's mean weighted by solar exports."""
    price, clock = hourly_market_price(scenario), scenario.clock
    weights = _export_weights(scenario.location.country, clock, _sunshine_source(scenario))
    day_mean, sunny_mean = clock.daily(price) / 24, clock.daily(price * weights)
    return price - day_mean[clock.day], price - sunny_mean[clock.day]


@upload_cache(8)
def _export_weights(country: str, clock: Clock, sunshine: tuple[Weather, str | None]) -> Array:
    """Return each hour's share of a typical prosumer's daily exports, or of its output on a day without exports."""
    output = _typical_output(sunshine)
    weights = _typical_exports(country, clock, output) + 1e-3 * output + 1e-9
    return read_only(weights / clock.daily(weights)[clock.day])


def monthly_market_price(scenario: Scenario) -> Array:
    """Return twelve prices: RCEm in Poland, the mean OMIE price in Portugal. Gaps are derived from hourly prices."""
    country, clock = scenario.location.country, scenario.clock
    if not scenario.measured.market_price:
        published = _published_monthly(country, scenario.billing.price_year)
        if not np.isnan(published).any():
            return published
    else:
        published = np.full(12, np.nan)
    hourly = hourly_market_price(scenario)
    if markets.countries()[country].market.export_weighted:
        exports = _typical_exports(country, clock, _typical_output(_sunshine_source(scenario))) + 1e-9
        derived = clock.monthly(hourly * exports) / clock.monthly(exports)
    else:
        derived = clock.monthly_mean(hourly)
    return np.where(np.isnan(published), derived, published)


def sunny_share(scenario: Scenario, monthly: bool = False) -> Array:
    """Return, for each hour, the share of the hourly or monthly market price that falls as more solar is built.

    It is 1 where a typical roof gives half its peak power or more, and falls with the sunshine (an assumption).
    """
    return _sunny_share(scenario.location.country, scenario.clock, _sunshine_source(scenario), monthly)


@upload_cache(32)
def _sunny_share(country: str, clock: Clock, sunshine: tuple[Weather, str | None], monthly: bool) -> Array:
    output = _typical_output(sunshine)
    share = np.minimum(output / (_TYPICAL_KWP / 2), 1)
    if not monthly:
        return read_only(share)
    weighted = markets.countries()[country].market.export_weighted
    weights = _typical_exports(country, clock, output) + 1e-9 if weighted else np.ones_like(share)
    return read_only((clock.monthly(share * weights) / clock.monthly(weights))[clock.month])


def _sunshine_source(scenario: Scenario) -> tuple[Weather, str | None]:
    """Return the data that shows which days are sunny: the weather, and any packed measured series that replaces it."""
    own = scenario.measured
    measured = own.production_kwh if uses_measured_production(scenario) else None
    return weather_of(scenario), own.export_kwh if grid_meter_only(scenario) else measured


def _typical_output(sunshine: tuple[Weather, str | None]) -> Array:
    weather, measured = sunshine
    output = module_yield(weather, 35, 180) * _TYPICAL_KWP * (1 - _TYPICAL_LOSSES)
    return unpack(measured) * ratio(output.sum(), unpack(measured).sum()) if measured else output


def _typical_exports(country: str, clock: Clock, output: Array) -> Array:
    return np.maximum(output - _TYPICAL_KWH * household_load_profile(country, clock, "standard", 0.55), 0)


@lru_cache(maxsize=16)
def price_years(country: str, hourly: bool) -> tuple[str, ...]:
    """Return the values of `billing.price_year` that have prices. Monthly prices can be derived from hourly ones."""
    years = set(datasets.rows_where("market_hourly", "country", country)["period"])
    if not hourly:
        months = datasets.rows_where("market_monthly", "country", country).groupby("year").size()
        years |= set(map(str, months.index[months == 12]))
    return tuple(sorted({"latest", *years}))


def year_of_each_month(country: str, period: str) -> list[int]:
    if period != "latest":
        return [int(period)] * 12
    year, month = markets.countries()[country].market.latest_month
    return [year if m <= month else year - 1 for m in range(1, 13)]


@lru_cache(maxsize=16)
def _published_monthly(country: str, period: str) -> Array:
    """Return the twelve published monthly prices per kWh, with NaN where there is none."""
    prices = datasets.table("market_monthly").set_index(["country", "year", "month"])["price_mwh"]
    months = [(country, year, m) for m, year in enumerate(year_of_each_month(country, period), 1)]
    return read_only(prices.reindex(months).to_numpy() / 1000)


def _mean_by_hour(country: str, period: str, clock: Clock) -> tuple[Array, np.ndarray]:
    """Return each hour's published mean price (by month, kind of day and hour), and the index of that mean."""
    table = datasets.rows_where("market_hourly", "country", country)
    rows = table[table["period"] == period]
    if rows.empty:
        rows = table[table["period"] == str(year_of_each_month(country, period)[0])]
    if rows.empty:
        raise InputError(
            Message(
                "There are no hourly market prices for {year} here. Set billing.price_year to one of: {options}.",
                year=period,
                options=", ".join(price_years(country, hourly=True)),
            )
        )
    kinds = len(rows) // 12
    means = rows.sort_values(["month", "days"])[[str(hour) for hour in range(24)]].to_numpy().ravel() / 1000
    cell = (clock.month * kinds + (clock.day_type != WORKDAY) * (kinds - 1)) * 24 + clock.hour
    return means[cell], cell


@upload_cache(32)
def _modelled_hourly_price(country: str, period: str, clock: Clock, sunshine: tuple[Weather, str | None]) -> Array:
    """Return hourly prices: the published means, lowered at midday on sunny days and raised on dull ones.

    Plain means would overvalue solar exports. Each published mean is kept. Each month's depth of the dip is set so that
    a typical prosumer's exports earn that month's RCEm. Months without an RCEm take the mean depth of the others.
    """
    means, cell = _mean_by_hour(country, period, clock)
    output = _typical_output(sunshine)
    exports = _typical_exports(country, clock, output)
    daily_output = clock.daily(output)[clock.day]
    sun_anomaly = ratio(daily_output, clock.monthly_mean(daily_output)[clock.month]) - 1
    by_hour = np.bincount(clock.month * 24 + clock.hour, output).reshape(12, 24)
    daylight = ratio(by_hour, by_hour.max(axis=1, keepdims=True))[clock.month, clock.hour]
    dip = sun_anomaly * daylight * clock.monthly_mean(means)[clock.month]

    def prices(depth: Array | float, hours: np.ndarray | slice) -> Array:
        dipped = np.maximum(means[hours] - depth * dip[hours], 1e-9)
        return np.asarray(
            dipped * ratio(np.bincount(cell[hours], means[hours]), np.bincount(cell[hours], dipped))[cell[hours]]
        )

    def excess(depth: float, hours: np.ndarray, rcem: float) -> float:
        return float((prices(depth, hours) - rcem) @ exports[hours])

    depths = np.full(12, np.nan)
    if markets.countries()[country].market.export_weighted:
        for month, rcem in enumerate(_published_monthly(country, period)):
            args = (np.flatnonzero(clock.month == month), rcem)
            if excess(0, *args) <= 0:
                depths[month] = 0
            elif excess(_MAX_DIP, *args) >= 0:
                depths[month] = _MAX_DIP
            elif not np.isnan(rcem):
                depths[month] = optimize.brentq(excess, 0, _MAX_DIP, args, xtol=1e-3)
    fallback = _DEFAULT_DIP if np.isnan(depths).all() else np.nanmean(depths)
    return read_only(prices(np.nan_to_num(depths, nan=fallback)[clock.month], slice(None)))
