"""Upkeep, renewals and the value left at the end. The panels cost 10,000, of which the inverter is 2,000."""

import numpy as np
import pytest

from tests.accounts.home import HEAT_PUMP, account, at, yearly

BATTERY = {"pv__kwp": 0, "battery__capacity_kwh": 10, "battery__replacement_share": 0.5}  # 6,000, and then 3,000


def paid(result):
    return {year: -amount for year, amount in enumerate(result.cash.lines["replacements"]) if amount}


def left(result):
    return result.cash.lines["residual_value"][-1]


def test_upkeep_grows_with_inflation():
    result = account(pv__upkeep=0.01, finance__inflation=0.1, finance__price_growth=0.03)
    assert result.cash_flows == pytest.approx([-10_000, -100, -110, -121])


@pytest.mark.parametrize(
    ("years", "bought_in", "life_left"), [(4, [], 0), (5, [4], 0.75), (8, [4], 0), (11, [4, 8], 0.25)]
)
def test_an_inverter_is_renewed_only_if_the_period_goes_on(years, bought_in, life_left):
    result = account(finance__years=years, pv__inverter_life_years=4, finance__inflation=0.1)
    prices = {year: 2000 * 1.1 ** (year - 1) for year in bought_in}
    assert paid(result) == pytest.approx(prices)
    assert left(result) == pytest.approx(life_left * max(prices.values(), default=0))


@pytest.mark.parametrize(
    ("kind", "value"), [("none", 0), ("replacements", 2000 * 3 / 4), ("all", 2000 * 3 / 4 + 8000 * 25 / 30)]
)
def test_the_value_left_in_panels_and_inverter(kind, value):
    result = account(finance__years=5, pv__inverter_life_years=4, finance__residual_value=kind)
    assert left(result) == pytest.approx(value)


def test_a_turbine_is_renewed_without_its_base_cost():
    result = account(pv__kwp=0, wind__kw=2, wind__life_years=2)
    assert result.investment == pytest.approx(6000 + 2 * 8000)
    assert paid(result) == pytest.approx({2: 2 * 8000})


def test_an_idle_battery_is_renewed_by_age_and_its_unused_life_is_credited():
    """The first is worn out in the middle of year 5, so the second has served 1.5 years at the end."""
    result = account(**BATTERY, battery__calendar_life_years=4.499, finance__years=6, finance__inflation=0.1)
    assert paid(result) == pytest.approx({5: 3000 * 1.1**4})
    assert left(result) == pytest.approx(3000 * 1.1**4 * (1 - 1.5 / 4.499))


def test_a_battery_that_lasts_just_as_long_as_the_period_is_not_renewed():
    result = account(**BATTERY, battery__calendar_life_years=2.999)
    assert result.cash_flows == pytest.approx([-6000, 0, 0, 0])


def test_wear_from_age_and_from_cycles_adds_up():
    """Three years of 20, and 36 cycles of 360, leave 75 %. A cycle is counted from the store, before losses."""
    made, used = ({at(month, hour): 20 for month in range(1, 13)} for hour in (12, 19))
    result = account(
        made, used, battery__capacity_kwh=10, battery__power_kw=20, battery__min_soc=0.2, battery__round_trip=0.81,
        battery__cycle_life=360, finance__residual_value="all",
    )  # fmt: skip
    assert yearly(result, "discharge_kwh") == pytest.approx([12 * 8 * 0.9] * 3)
    assert left(result) == pytest.approx(6000 * 0.75 + 8000 * 27 / 30 + 2000 * 12 / 15)


@pytest.mark.parametrize(("fuel_growth", "rise"), [(None, 1.1), (0.2, 1.2)])
def test_a_heat_pump_saves_fuel_and_the_standing_charge(fuel_growth, rise):
    """9,000 kWh of heat take 10,000 kWh of gas or 3,000 kWh of electricity."""
    result = account(**HEAT_PUMP, finance__price_growth=0.1, heating__fuel_price_growth=fuel_growth)
    years = np.arange(3)
    savings = (10_000 * 0.4 + 12 * 50) * rise**years - 3000 * 1.1**years
    upkeep = 0.01 * 30_000 - 0.02 * 10_000
    assert result.cash_flows == pytest.approx([-20_000, *(savings - upkeep)])


def test_a_heat_pump_is_credited_with_each_boiler_that_falls_due_within_the_period():
    """Boilers fall due in years 2, 6 and 10, the last. Later purchases of either kind cost 80 % of the first."""
    result = account(
        **HEAT_PUMP,
        finance__years=10,
        heating__boiler_years_left=2,
        heating__boiler_life_years=4,
        heating__life_years=8,
    )
    assert result.investment == pytest.approx(30_000)
    assert paid(result) == pytest.approx({2: -10_000, 6: -8000, 8: 24_000})
    assert left(result) == pytest.approx(24_000 * 6 / 8)


def test_the_unused_life_of_a_boiler_not_bought_is_given_back():
    result = account(**HEAT_PUMP, finance__years=5, heating__boiler_life_years=4)
    assert left(result) == pytest.approx(-8000 * 3 / 4)
