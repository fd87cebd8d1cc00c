"""The price-aware battery, against worked days and a linear programme.

`simulate` falls back on plain self-consumption, which would hide a bad plan. So each case holds a gain that only a
plan can make. A kWh costs 1.00 by day and 0.30 from 22:00 to 06:00.
"""

import numpy as np
import pytest

from tests.accounts.home import account, at, yearly
from tools import outside

PLANNED = {
    "finance__years": 1, "battery__capacity_kwh": 5, "battery__power_kw": 5, "battery__strategy": "price-aware",
    "tariff__offpeak_hours": "22-06", "billing__feed_in_price": None, "billing__feed_in_hourly": True,
    "billing__feed_in_share": 1,
}  # fmt: skip
NOON, EVENING, NIGHT, MORNING = at(1, 12), at(1, 19), at(1, 23), at(1, 7, day=16)
WEEK = 7 * 24


def planned(made=None, used=None, market=None, **changes):
    return account(made, used, market, **PLANNED | changes)


def saving(result):
    return result.cash.lines["savings"][1]


def random_weeks(**changes):
    random, hour = np.random.RandomState(1), np.arange(4 * WEEK) % 24
    made = 4 * np.maximum(np.sin((hour - 6) * np.pi / 12), 0) * random.rand(28).repeat(24)
    used, market = random.exponential(0.5, hour.size), random.uniform(0, 0.6, hour.size)
    series = (dict(enumerate(values)) for values in (made, used, market))
    return planned(*series, battery__power_kw=2, battery__min_soc=0.1, battery__round_trip=0.8, **changes).scenario


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tariff", "from_grid"), [("tauron-g13", False), ("tauron-g13", True), ("tauron-dynamic", True)]
)
def test_it_earns_as_much_as_a_linear_programme(tariff, from_grid):
    scenario = random_weeks(tariff__name=tariff, battery__grid_charging=from_grid, battery__grid_resale=from_grid)
    assert outside.saving_over_optimum(scenario) == pytest.approx(1, abs=1e-6)


def test_keeping_grid_energy_from_resale_costs_little_against_a_linear_programme():
    """The plan has one store where the programme has two, of own and of bought energy, so it is not exact."""
    scenario = random_weeks(tariff__name="pge-g12", battery__grid_charging=True)
    assert 0.98 <= outside.saving_over_optimum(scenario) <= 1 + 1e-6


@pytest.mark.parametrize(("resale", "exported", "saved"), [(False, 0, 2 - 2 * 0.3), (True, 3, 2 + 3 * 1.5 - 5 * 0.3)])
def test_grid_energy_is_resold_only_where_allowed(resale, exported, saved):
    result = planned(None, {EVENING: 2}, {EVENING: 1.5}, battery__grid_charging=True, battery__grid_resale=resale)
    assert (result.years[0]["export_kwh"], saving(result)) == pytest.approx((exported, saved))


def test_it_does_not_charge_from_the_grid_unless_allowed():
    """It keeps its own 2 kWh through the night for the morning, and buys none to go with them."""
    result = planned({NOON: 2}, {NIGHT: 5, MORNING: 5})
    assert (result.years[0]["charge_kwh"], saving(result)) == pytest.approx((2, 2))


def two_sales(second_price, **changes):
    """On two days 5 kWh can be sold at noon for 0.50, or stored for the evening. The first evening pays 0.95."""
    market = {NOON: 0.5, EVENING: 0.95, NOON + WEEK: 0.5, EVENING + WEEK: second_price}
    return planned({NOON: 5, NOON + WEEK: 5}, None, market, battery__round_trip=0.81, **changes)


@pytest.mark.parametrize(("price", "earned"), [(0.61, 0.5), (0.62, 0.62 * 0.81)])
def test_it_stores_only_if_the_gain_covers_the_losses(price, earned):
    assert saving(two_sales(price)) == pytest.approx(5 * 0.95 * 0.81 + 5 * earned)


@pytest.mark.parametrize(("price", "earned"), [(0.72, 0.5), (0.73, 0.73 * 0.81)])
def test_it_stores_only_if_the_gain_covers_the_wear_too(price, earned):
    """A kWh from the store wears 3,000 / (6,000 × 5) = 0.10. Storing pays from (0.50 + 0.9 × 0.10) / 0.81 = 0.728."""
    result = two_sales(
        price, battery__replacement_share=0.5, battery__cycle_life=6000, battery__capacity_kwh=10, battery__min_soc=0.5
    )
    assert saving(result) == pytest.approx(5 * 0.95 * 0.81 + 5 * earned)


@pytest.mark.parametrize(("cycle_life", "stored"), [(1700, 5), (1750, 10)])
def test_it_supplies_the_home_only_if_the_gain_covers_the_wear(cycle_life, stored):
    """A kWh saves 1.00 in the evening. At noon it earns nothing on one day, and 0.30 a week later.

    Its wear is 6,000 / (5 × the cycle life), which falls below 0.70 at 1,715 cycles. It comes off the value left.
    """
    made, used = ({hour: 5, hour + WEEK: 5} for hour in (NOON, EVENING))
    result = planned(
        made,
        used,
        {NOON + WEEK: 0.3},
        battery__replacement_share=1,
        battery__cycle_life=cycle_life,
        finance__residual_value="all",
    )
    assert result.years[0]["charge_kwh"] == pytest.approx(stored)


@pytest.mark.parametrize(
    ("price", "change", "first_and_last"),
    [(0.72, {"finance__export_price_growth": 0.05}, (5, 10)), (0.73, {"finance__inflation": 0.05}, (10, 5))],
)
def test_later_plans_follow_export_prices_and_the_cost_of_wear(price, change, first_and_last):
    result = two_sales(price, battery__replacement_share=0.5, battery__cycle_life=6000, finance__years=15, **change)
    first, *_, last = yearly(result, "charge_kwh")
    assert (first, last) == pytest.approx(first_and_last)


def test_later_plans_follow_retail_prices():
    """Exports stay at 1.05, which the morning's price passes in year 2."""
    result = planned(
        {NOON: 5}, {NIGHT: 5, MORNING: 5}, {NOON: 1.05}, finance__years=15, finance__price_growth=0.1,
        finance__export_price_growth=0,
    )  # fmt: skip
    assert result.cash.lines["savings"][[1, 15]] == pytest.approx([5 * 1.05, 5 * 1.1**14])


@pytest.mark.parametrize(("round_trip", "charged", "saved"), [(0.79, 0, 5 * 0.8), (0.81, 5, 5 * 0.81)])
@pytest.mark.parametrize(
    "terms", [{}, {"billing__net_metering_ratio": 1, "billing__net_metering_network_share": 0.5}], ids=["kWh", "fee"]
)
def test_under_net_metering_it_stores_only_if_it_returns_more_than_the_grid(terms, round_trip, charged, saved):
    """The grid returns 0.8 kWh, or a whole one for half of the 0.40 network charge."""
    result = planned(
        {NOON: 5}, {NIGHT: 5, MORNING: 5}, billing__scheme="net-metering", battery__round_trip=round_trip, **terms
    )
    assert (result.years[0]["charge_kwh"], saving(result)) == pytest.approx((charged, saved))


@pytest.mark.parametrize(("price", "worth"), [(0.81, 1), (0.82, 0.82 * 1.23)])
def test_exports_are_valued_with_the_multiplier_while_the_deposit_is_all_used(price, worth):
    used = {NIGHT: 5, MORNING: 5, at(2, 23): 100}
    result = planned({NOON: 5}, used, {NOON: price}, billing__scheme="net-billing-hourly")
    assert saving(result) == pytest.approx(5 * worth)


def test_exports_are_valued_at_their_refund_once_the_deposit_lapses():
    """February's deposit pays for all energy anyway, so a kWh kept for the morning saves only the network's 0.40.

    One sold earns 30 % of its price: less than that on an evening at 1.30, and more a week later at 1.40.
    """
    noon, evening, night, morning = (np.array([0, WEEK]) + at(3, hour) for hour in (12, 19, 23, 24 + 7))
    made = {at(2): 1000} | dict.fromkeys(noon, 5)
    market = {at(2): 0.5, evening[0]: 1.3, evening[1]: 1.4}
    used = dict.fromkeys([*night, *morning], 5)
    result = planned(made, used, market, billing__scheme="net-billing-hourly", finance__years=5)
    discharged = result.hourly["discharge_kwh"].to_numpy()
    assert discharged[[morning[0], evening[1]]] == pytest.approx([5, 5])


def test_later_plans_follow_the_drift():
    """Noon's 2.20 falls by a tenth a year. In year 8 it is 1.05, and still beats the morning's 1.00."""
    result = planned({NOON: 5}, {NIGHT: 5, MORNING: 5}, {NOON: 2.2}, finance__years=15, finance__solar_price_drift=-0.1)
    assert result.cash.lines["savings"][[1, 8, 15]] == pytest.approx([5 * 2.2, 5 * 2.2 * 0.9**7, 5])


def test_the_first_plan_after_net_metering_is_for_net_billing():
    """For seven years an exported kWh returns 0.8, so it is stored. Then it earns 2.00 × 1.23, so it is sold."""
    result = planned(
        {NOON: 5}, {NIGHT: 5, MORNING: 5, at(2, 23): 100}, {NOON: 2}, billing__scheme="net-metering",
        billing__net_metering_years_left=7, finance__years=8,
    )  # fmt: skip
    assert result.cash.lines["savings"][1:] == pytest.approx([5] * 7 + [5 * 2 * 1.23])


def test_it_keeps_only_what_the_export_limit_will_let_it_sell():
    """At 17:00 the panels take 2 of the 3 kW allowed. So it keeps 1 kWh for that hour's 2.00, and sells 3 at 0.50."""
    result = planned({NOON: 5, at(1, 17): 2}, None, {at(1, 15): 0.5, at(1, 17): 2}, pv__export_limit_kw=3)
    assert saving(result) == pytest.approx(3 * 0.5 + 3 * 2)


def test_it_leaves_room_for_what_would_be_curtailed():
    """Noon's 8 kWh are 5 more than may be exported. They fill the store for nothing, so the morning's 3 are sold."""
    result = planned({at(1, 10): 3, NOON: 8}, {EVENING: 5}, {at(1, 10): 0.5, NOON: 0.9}, pv__export_limit_kw=3)
    assert saving(result) == pytest.approx(3 * 0.5 + 3 * 0.9 + 5)
