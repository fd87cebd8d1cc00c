"""Expected losses are NREL SAM's (beam only) and pvlib's, on a south roof at 35° in Warsaw's PVGIS year."""

import numpy as np
import pytest

from pvcore import simulate
from pvcore.energy.pv import module_yield
from pvcore.energy.shade import shade_of
from pvcore.energy.sky import Shade, plane_irradiance
from pvcore.energy.weather import modelled_weather
from pvcore.scenario.home import Obstacle

TREE = {"height_m": 8, "distance_m": 10, "width_m": 6, "azimuth": 180}


def wall(height, distance, width, azimuth):
    return (Obstacle(height_m=height, distance_m=distance, width_m=width, azimuth=azimuth),)


def horizon(degrees):
    return sum((wall(1000 * np.tan(np.radians(degrees)), 1000, 180, azimuth) for azimuth in range(0, 360, 10)), ())


CASES = {
    "horizon 10": (horizon(10), 1.06, 3.99), "horizon 20": (horizon(20), 7.23, 15.47),
    "horizon 30": (horizon(30), 16.86, 31.74), "tree S": (wall(8, 10, 6, 180), 4.99, 9.37),
    "tree S far": (wall(8, 20, 6, 180), 0.76, 1.9), "tree SE": (wall(8, 10, 6, 135), 4.84, 8.69),
    "tree W": (wall(8, 10, 6, 270), 2.45, 4.08), "house S": (wall(4, 10, 12, 180), 2.53, 6.02),
    "block S": (wall(10, 20, 40, 180), 6.57, 12.8), "block E": (wall(10, 20, 40, 90), 2.73, 4.78),
    "block N": (wall(10, 20, 40, 0), 0, 0),
}  # fmt: skip


def losses(weather, obstacles):
    """In percent: of the plane's light with the sun's disc hidden, and of output with the sky hidden too."""
    shade = shade_of(obstacles, weather.sun, 35, 180, 1.0)
    disc = Shade(shade.beam * disc_share(weather))
    light = plane_irradiance(weather, 35, 180, shade=disc).sum() / plane_irradiance(weather, 35, 180).sum()
    output = module_yield(weather, 35, 180, shade=shade).sum() / module_yield(weather, 35, 180).sum()
    return 100 * (1 - light), 100 * (1 - output)


def disc_share(weather):
    """Of the light from the sun's direction, the part that is not the bright sky around it."""
    sun_only = type(weather)(weather.sun, 0 * weather.ghi, weather.dni, 0 * weather.dhi, weather.ghi, weather.ghi)
    directed = plane_irradiance(weather, 35, 180) - plane_irradiance(weather, 35, 180, shade=Shade(1.0))
    return np.minimum(plane_irradiance(sun_only, 35, 180) / np.maximum(directed, 1e-9), 1)


@pytest.mark.parametrize("case", CASES)
def test_losses_on_the_same_year_are_those_of_sam_and_pvlib(poland, sample, case):
    weather = simulate(poland(site__weather_file=sample("weather/warszawa-pvgis-tmy.csv"))).household.weather
    obstacles, beam, both = CASES[case]
    assert losses(weather, obstacles) == (pytest.approx(beam, abs=1.5), pytest.approx(both, abs=1.5))


@pytest.mark.parametrize("case", [name for name in CASES if "horizon" not in name])
def test_beam_losses_on_the_modelled_year_are_near_sams(case):
    obstacles, beam, _both = CASES[case]
    assert losses(modelled_weather("mazowieckie"), obstacles)[0] == pytest.approx(beam, abs=1.5)


def test_a_wall_hides_the_sky_that_geometry_says():
    """A flat plane beside an endless wall that rises to 45° loses (1 − cos 45°) / 2 of the sky."""
    shade = shade_of(wall(100, 100, 20000, 90), modelled_weather("mazowieckie").sun, 0, 180, 1.0)
    assert shade.sky == pytest.approx((1 - np.cos(np.pi / 4)) / 2, abs=0.005)


def test_a_tree_in_the_west_takes_the_afternoon_and_optimisers_soften_it(poland):
    clear, plain, optimised = (
        simulate(poland(site__obstacles=trees, pv__optimisers=on)).hourly["production_kwh"]
        for trees, on in (([], False), ([TREE | {"azimuth": 250}], False), ([TREE | {"azimuth": 250}], True))
    )
    kept = plain.groupby(plain.index.hour).sum() / clear.groupby(clear.index.hour).sum()
    assert kept[9] > 0.97 and kept[16] < 0.7
    assert plain.sum() < optimised.sum() < clear.sum()
