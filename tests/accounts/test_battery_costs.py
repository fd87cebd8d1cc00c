"""What a battery costs besides its price, its grant, and what the connection lets it and a car draw."""

import pytest

from pvadvice.risk.monte_carlo import monte_carlo
from pvcore import judge, simulate
from pvcore.scenario import settings
from tests.accounts.home import account, at, yearly

PRICE_AWARE = {"battery__capacity_kwh": 10, "battery__strategy": "price-aware"}
ARBITRAGE = PRICE_AWARE | {"battery__grid_charging": True, "tariff__name": "pge-g12"}


def test_a_controller_is_paid_for_each_month_and_rises_with_inflation():
    result = account(**PRICE_AWARE, battery__control_fee=15, finance__inflation=0.1)
    assert result.cash.lines["upkeep"] == pytest.approx([0, -180, -198, -217.8])


@pytest.mark.parametrize("changes", [{"battery__strategy": "self-consumption"}, {"battery__existing_kwh": 5}])
def test_plain_control_and_an_old_controller_add_no_fee(changes):
    assert not account(**PRICE_AWARE | changes, battery__control_fee=15).cash.lines["upkeep"].any()


def test_the_fee_is_drawn_between_nothing_and_twice_itself(poland):
    certain = {key: 0 for key in settings() if key.startswith("risk.") and key != "risk.control_fee"}
    home = poland(**PRICE_AWARE, finance__years=2, finance__inflation=0, finance__discount_rate=0).updated(certain)
    quick = judge(simulate(home))
    for draws in (quick.odds.futures, monte_carlo(home).npvs):
        assert (draws.min() - quick.gain, draws.max() - quick.gain) == pytest.approx((-24 * 15, 24 * 15))


def test_a_hybrid_inverter_is_renewed_at_its_own_price():
    """A plain one for 5 kW costs 2,000."""
    renewed = {"battery__inverter_renewal": 700, "pv__inverter_life_years": 2}
    assert account(**renewed).cash.lines["replacements"][2] == -2000
    assert account(**renewed, battery__capacity_kwh=5).cash.lines["replacements"][2] == -2700
    assert account(**renewed, battery__capacity_kwh=5, pv__existing=True).cash.lines["replacements"][2] == -700


def test_more_standby_leaves_the_loss_at_small_loads_alone(poland):
    """Supplying 500 W for an hour costs half of the 30 W besides the standby."""

    def taken(standby_w, small_load_w):
        losses = {"battery__standby_w": standby_w, "battery__small_load_loss_w": small_load_w}
        level = account({at(1, 11): 4}, {at(1, 12): 0.5}, battery__capacity_kwh=10, **losses).hourly["soc_kwh"]
        return level.iloc[at(1, 11)] - level.iloc[at(1, 12)]

    assert [taken(10, 30), taken(50, 30), taken(50, None)] == pytest.approx([0.525, 0.565, 0.625])


def test_the_grant_leaves_out_the_inverter_and_ends_when_the_programme_closes(poland):
    def grant(**changes):
        home = poland(pv__existing=True, battery__capacity_kwh=10, finance__battery_grant=True, **changes)
        return simulate(home).cash.lines["grants"][0]

    assert grant() == pytest.approx(0.3 * 13_000)
    assert grant(battery__quoted_price=2 * 19_650) == pytest.approx(0.3 * 26_000)
    assert (grant(finance__start_year=2027), grant(finance__start_year=2028)) == (grant(), 0)


@pytest.mark.parametrize(("kva", "phases", "most_bought"), [(5, True, 5), (3, True, 3), (14, False, 14)])
def test_a_battery_buys_and_sells_within_the_connection(poland, kva, phases, most_bought):
    home = poland(**ARBITRAGE, pv__kwp=2, demand__annual_kwh=3000, demand__variability=0, finance__years=3)
    unlimited = simulate(home).hourly
    hourly = simulate(home.updated({"tariff.contracted_kva": kva, "tariff.three_phase": phases})).hourly
    assert hourly["import_kwh"].max() <= most_bought + 1e-9 and unlimited["import_kwh"].max() > 5
    most_sold = kva if phases else 3.68
    assert hourly["export_kwh"].max() <= most_sold + 1e-9
    assert phases or hourly["charge_kwh"].max() == pytest.approx(3.68)


@pytest.mark.parametrize("charging", ["evening", "night", "surplus", "cheapest"])
def test_a_car_charges_for_longer_on_a_small_connection(portugal, charging):
    home = portugal(car__km_per_year=20_000, car__charging=charging, demand__annual_kwh=1500)
    roomy, tight = (simulate(home.updated({"tariff.contracted_kva": kva})).hourly for kva in (10.35, 3.45))
    assert roomy["import_kwh"].max() > 3.7 and tight["import_kwh"].max() == pytest.approx(3.45)
    assert tight["demand_kwh"].sum() == pytest.approx(1500 + 20_000 * 0.19)


def test_a_car_that_the_connection_cannot_fill_still_gets_its_energy_and_is_warned_of(portugal):
    result = simulate(portugal(car__km_per_year=100_000, car__kwh_per_100km=30, tariff__contracted_kva=3.45))
    assert result.years[0]["demand_kwh"] == pytest.approx(3700 + 30_000)
    assert "over-connection" in [note.code for note in judge(result).notes]


@pytest.mark.parametrize("scheme", ["net-metering", "net-billing-hourly"])
def test_old_panels_start_with_the_credit_of_a_usual_year_and_new_ones_with_none(poland, scheme):
    steady = {"pv.degradation": 0, "finance.price_growth": 0, "finance.export_price_growth": 0}
    home = poland(pv__existing=True, billing__scheme=scheme, demand__annual_kwh=3600).updated(steady)
    old, new = (yearly(simulate(home.updated({"pv.installed_year": year})), "bill_without") for year in (2021, 2026))
    assert old[:3] == pytest.approx([new[1]] * 3, abs=0.5) and new[0] > new[1] + 12 * 15
