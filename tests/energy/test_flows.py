import numpy as np
import pytest

from pvcore import simulate
from pvcore.energy.flows import lifetime_flows
from tests.cases import CLOCK, battery, flat_rates, hours, site

SURPLUS_THEN_DEMAND = site(hours({10: 10}), hours({11: 20}))


def test_round_trip_loses_11_percent():
    flows = lifetime_flows(SURPLUS_THEN_DEMAND, flat_rates(), CLOCK, battery(20, round_trip=0.89))
    assert (flows.discharge.sum(), flows.imported.sum()) == pytest.approx((8.9, 11.1))


def test_only_the_window_is_usable():
    flows = lifetime_flows(SURPLUS_THEN_DEMAND, flat_rates(), CLOCK, battery(13.5, min_soc=0.2, max_soc=0.8))
    assert flows.discharge.sum() == pytest.approx(8.1)
    assert flows.hourly[[9, 10, 11], -1] == pytest.approx([2.7, 10.8, 2.7])


def test_power_limits_the_charge():
    flows = lifetime_flows(SURPLUS_THEN_DEMAND, flat_rates(), CLOCK, battery(20, power_kw=3))
    assert (flows.charge.sum(), flows.exported.sum()) == pytest.approx((3, 7))


def test_standby_drains_the_store_and_is_bought_once_it_is_empty():
    flows = lifetime_flows(site(hours({0: 5}), hours({100: 20})), flat_rates(), CLOCK, battery(10, standby_w=10))
    assert flows.discharge.sum() == pytest.approx(5 - 101 * 0.01)
    assert flows.imported.sum() == pytest.approx(20 + 8760 * 0.01 - 5)


def test_a_small_load_takes_more_from_the_store():
    """At 100 W, 10 W of standby and 27 W for the converter come on top. At 2 kW only standby does."""
    flows = lifetime_flows(site(hours({0: 9}), hours({1: 0.1, 2: 2})), flat_rates(), CLOCK, battery(10, standby_w=10))
    assert -np.diff(flows.hourly[:3, -1]) == pytest.approx([0.137, 2.01])


@pytest.mark.parametrize("strategy", ["self-consumption", "price-aware"])
def test_a_battery_without_generation_only_costs_its_standby(poland, strategy):
    home = poland(pv__kwp=0, battery__capacity_kwh=10, battery__strategy=strategy)
    assert simulate(home).cash.lines["savings"][1] == pytest.approx(-87.6 * 1.0991, rel=1e-3)
    result = simulate(home.updated({"battery.standby_w": 0}))
    assert result.cash.lines["savings"] == pytest.approx(0, abs=1e-6)
    assert result.payback_years is None


def test_age_and_cycles_wear_the_battery_until_it_is_replaced(poland):
    """One full cycle a day uses 1/10 of 3,650 cycles a year, and a year is 1/10 of its shelf life: 5 years."""
    daily = site(np.where(CLOCK.hour == 12, 10.0, 0), np.where(CLOCK.hour == 20, 10.0, 0))
    eleven_years = type(daily)(daily.pv, daily.wind, daily.demand, np.ones(11))
    flows = lifetime_flows(eleven_years, flat_rates(), CLOCK, battery(10, cycle_life=3650, calendar_life_years=10))
    assert list(np.nonzero(flows.new_batteries)[0]) == [5, 10]

    fading = lifetime_flows(
        eleven_years, flat_rates(), CLOCK, battery(10, cycle_life=1e9, calendar_life_years=20, end_of_life=0.7)
    )
    assert fading.discharge[10, 0] == pytest.approx(31 * 8.5, rel=1e-4)  # half-way to 70 %
