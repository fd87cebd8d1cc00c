import numpy as np
import pytest

from pvcore import simulate
from pvcore.energy.wind import hub_speed, power_curve
from tools import outside


@pytest.mark.parametrize(
    "changes", [{}, {"wind__mean_speed_ms": 3}, {"wind__mean_speed_ms": 7}, {"site__location": "pomorskie"}]
)
def test_wind_energy_matches_the_weibull_integral(changes):
    assert outside.wind_over_weibull(**changes) == pytest.approx(1, abs=0.03)


def test_the_power_curve(poland):
    """At 7 m/s: (343 - 27) / (1331 - 27) of 2 kW."""
    speeds = np.array([2.9, 7, 11, 24, 25])
    assert power_curve(poland(wind__kw=2).wind, speeds) == pytest.approx([0, 0.48466, 2, 2, 0], abs=1e-5)


def test_height_and_terrain_follow_the_logarithmic_profile(poland):
    weather = simulate(poland()).household.weather

    def over_station(height, terrain):
        return (
            hub_speed(poland(wind__hub_height_m=height, wind__terrain=terrain).wind, weather).mean()
            / weather.wind_speed.mean()
        )

    assert over_station(10, "open") == pytest.approx(1)
    assert over_station(30, "open") == pytest.approx(1.189, abs=0.001)  # ln(1000) / ln(333)
    assert over_station(10, "town") < over_station(10, "suburb") < 0.85


def test_wind_persists_from_hour_to_hour(poland):
    speed = simulate(poland()).household.weather.wind_speed
    assert np.corrcoef(speed[:-1], speed[1:])[0, 1] > 0.8


def test_station_wind_gets_a_warning_and_your_own_does_not(poland):
    warned = [
        any("flatters a garden" in w for w in simulate(poland(wind__kw=2, wind__mean_speed_ms=s)).warnings)
        for s in (None, 4)
    ]
    assert warned == [True, False]


@pytest.mark.parametrize("charging", ["evening", "night", "surplus"])
def test_the_car_is_demand_with_and_without_the_system(poland, charging):
    car = {"car__km_per_year": 20000, "car__charging": charging, "tariff__name": "pge-g12"}
    result = simulate(poland(**car))
    assert [case.flows.demand[0].sum() for case in (result.baseline, result.invested)] == pytest.approx(
        [4500 + 3800] * 2
    )
    assert simulate(poland(pv__kwp=0, **car)).npv == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("charging", "times"), [("evening", {18, 19, 20}), ("night", {22, 23, 0})])
def test_the_car_charges_when_it_is_plugged_in(poland, charging, times):
    extra = simulate(poland(demand__annual_kwh=0, car__km_per_year=20000, car__charging=charging)).hourly["demand_kwh"]
    assert set(extra.index.hour[extra > 0]) == times
    assert extra.max() == pytest.approx(3.7)


def test_surplus_charging_needs_the_car_at_home(poland):
    night, commuter, at_home = (
        simulate(poland(car__km_per_year=12000, car__charging=charging, car__days_at_home=share)).self_consumption
        for charging, share in (("night", 1), ("surplus", 0), ("surplus", 1))
    )
    assert night + 0.05 < commuter < at_home - 0.05
