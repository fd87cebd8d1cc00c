import numpy as np
import pytest

from pvcore import simulate
from tools import outside

TRELA = {"heating__hot_water": "floor-area", "heating__floor_area_m2": 117.9, "heating__heat_kwh_m2": 64.1}


def test_heat_and_electricity_match_trela_and_dubel(poland):
    result = simulate(poland(heating__system="heat-pump", heating__scop=3.3, **TRELA))
    heat = result.household.heat
    assert (heat.water.sum(), heat.heat_pump.sum()) == pytest.approx((2839.89, 10397.28), abs=0.01)
    assert result.years[0]["demand_kwh"] - 4500 == pytest.approx(3150.69, abs=0.01)


@pytest.mark.parametrize("scop", [2.0, 3.3, 5.0])
@pytest.mark.parametrize("area", [0, 6])
def test_the_seasonal_cop_is_the_stated_one_and_cold_hours_are_worse(poland, scop, area):
    home = simulate(poland(heating__system="heat-pump", heating__scop=scop, solar_heat__area_m2=area)).household
    heat, frost = home.heat, home.weather.temp_air < -5
    assert heat.heat_pump.sum() / heat.heat_pump_electricity.sum() == pytest.approx(scop, rel=0.01)
    assert heat.heat_pump[frost].sum() / heat.heat_pump_electricity[frost].sum() < 0.85 * scop


def test_hotter_radiators_and_a_larger_house_cost_more_unless_the_user_states_otherwise(poland):
    def run(**changes):
        return simulate(poland(heating__system="heat-pump", pv__kwp=0, **changes))

    floor, radiators = (run(heating__flow_temp_c=degrees) for degrees in (35, 70))
    assert 3.4 < floor.household.heat.scop < 4.2 and 2.3 < radiators.household.heat.scop < 2.9
    assert floor.npv > radiators.npv + 10_000
    large = run(heating__floor_area_m2=240)
    assert large.price == pytest.approx(25000 + 2600 * large.household.heat.load_kw, abs=50)
    assert large.price > floor.price + 10_000
    assert run(heating__floor_area_m2=240, heating__cost=30000).price == 30000


def test_a_worked_heat_pump_account(poland):
    """15,000 kWh of gas at 0.40 and 50 a month, against 4,500 kWh of electricity at 1.00, over 25 years."""
    result = simulate(
        poland(
            pv__kwp=0, tariff__name="own", tariff__energy_price=1, tariff__network_price=0, finance__tax_rate=0,
            finance__price_growth=0, finance__inflation=0, heating__system="heat-pump", heating__scop=3,
            heating__last_year_fuel_kwh=15000, heating__efficiency=0.9, heating__fuel_price=0.4,
            heating__standing_charge=50, heating__boiler_cost=10000, heating__cost=40000, heating__grant=12000,
            finance__carbon_price=0,
        )
    )  # fmt: skip
    expected = np.full(26, 6000 + 600 - 4500 - 400 + 200.0)
    expected[0] = -40000 + 12000 + 10000
    expected[13] += 8000  # a second boiler not bought
    expected[20] -= 32000  # a second heat pump
    expected[25] += 32000 * 15 / 20 - 8000 * 1 / 13
    assert result.cash_flows == pytest.approx(expected)


def test_a_boiler_with_life_left_is_avoided_later(poland):
    result = simulate(
        poland(
            pv__kwp=0,
            heating__system="heat-pump",
            heating__boiler_years_left=6,
            heating__cost=40000,
            finance__inflation=0,
        )
    )
    assert (result.investment, result.cash.lines["replacements"][6]) == (40000, 14000)


def test_fuel_has_its_own_price_growth(poland):
    bill = simulate(poland(heating__system="heat-pump", heating__fuel_price_growth=0.1)).baseline.fuel_bill
    assert bill.fuel[2] == pytest.approx(bill.fuel[0] * 1.21)


def test_electric_heating_is_in_the_baseline_bill(poland):
    result = simulate(poland(pv__kwp=0, heating__system="heat-pump", heating__fuel="electric", **TRELA))
    assert result.baseline.flows.imported[0].sum() == pytest.approx(4500 + 10397.28, abs=0.01)


@pytest.mark.parametrize("weather", outside.SAM_COLLECTORS_KWH)
def test_collectors_match_sam(weather):
    saving = outside.collector_saving_kwh(outside.collectors_on(weather))
    assert saving == pytest.approx(outside.SAM_COLLECTORS_KWH[weather], rel=0.15)


def test_collectors_level_off_as_area_grows(poland):
    heats = [simulate(poland(pv__kwp=0, solar_heat__area_m2=area)).household.heat for area in (3, 6, 9, 12, 15)]
    gains = np.diff([0, *(heat.solar.sum() for heat in heats)])
    assert (np.diff(gains) < 0).all() and 0 < gains[-1] < 0.1 * gains[0]


def test_vacuum_tubes_win_in_winter(poland):
    flat, tubes = (
        simulate(poland(solar_heat__area_m2=4, solar_heat__collector=kind)).household.heat.solar[:1416].sum()
        for kind in ("flat-plate", "vacuum-tube")
    )
    assert tubes > 1.05 * flat


def test_collectors_alone_save_fuel_and_co2_net_of_pump_and_manufacture(poland):
    result = simulate(poland(pv__kwp=0, solar_heat__area_m2=5, finance__years=1))
    solar, pump = result.household.heat.solar.sum(), result.years[0]["demand_kwh"] - 4500
    assert 30 < pump < 150
    assert result.cash.lines["savings"][1] == pytest.approx(solar / 0.88 * 0.306 - pump * 1.0991, rel=1e-4)
    assert result.co2_avoided_kg == pytest.approx(solar / 0.88 * 0.182 - pump * 0.553 - solar * 0.05)
