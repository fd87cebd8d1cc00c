from importlib.resources import files

import numpy as np
import pytest

from pvcore import InputError, simulate
from pvcore.energy.weather import weather_of
from pvcore.io.measured import with_weather, without_weather
from pvcore.io.readers.pvgis import fetch_typical_year
from tests.readers.portals import read
from tests.readers.skies import clear_year, epw, pvgis_csv, pvgis_json, pvgis_mock

FORMATS = {
    "PVGIS JSON": pvgis_json,
    "PVGIS CSV": pvgis_csv,
    "PVGIS CSV from a spreadsheet": lambda: pvgis_csv().replace(",", ";").replace(".", ",").encode("utf-16"),
    "PVGIS EPW": lambda: epw(clear_year(), origin="ECMWF/ERA", comment="Irradiance Time Offset (h):-0.8333"),
    "EPW": lambda: epw(clear_year(minute=30, utc_offset=1)),
    "EPW with a title and semicolons": lambda: "Town\n\n" + epw(clear_year(minute=30, utc_offset=1)).replace(",", ";"),
    "EPW from India": lambda: epw(clear_year(28.6, 77.2, 30, 5.5), "28.6,77.2,5.5"),
}


def misfit(weather):
    return np.abs(
        weather.ghi - weather.dhi - weather.dni * np.maximum(np.cos(np.radians(weather.sun.zenith)), 0)
    ).mean()


@pytest.mark.parametrize("name", FORMATS)
def test_the_sun_stands_where_the_irradiance_says(poland, name):
    year = read(FORMATS[name]())
    assert year.warnings == []
    assert misfit(weather_of(with_weather(poland(), year))) < 1  # W/m²; ten minutes off gives over 4


def test_a_wrong_time_zone_in_the_file_is_found_and_said(poland):
    year = read(epw(clear_year(minute=30, utc_offset=1), "50.0,20.0,-1"))
    assert "moved by -120 minutes" in year.warnings[0]
    assert misfit(weather_of(with_weather(poland(), year))) < 1


def test_tmy3_from_america_brings_its_own_noon(poland):
    """Greensboro, which pvlib ships. The sum of its GHI column is 1,566 kWh/m²."""
    result = simulate(poland(site__weather_file=str(files("pvlib") / "data" / "723170TYA.CSV")))
    production = result.hourly["production_kwh"]
    assert result.household.weather.ghi.sum() / 1000 == pytest.approx(1566, abs=1)
    assert production.groupby(production.index.hour).sum().idxmax() == 12
    assert without_weather(result.scenario) == poland()


def test_a_few_missing_values_are_filled_and_many_are_refused():
    year = clear_year(minute=30, utc_offset=1).copy()
    true_total = year["G(h)"].sum() / 1000
    year.iloc[4000:4024, 1] = 9999
    filled = read(epw(year))
    assert (filled.missing_intervals, filled.ghi_kwh_m2) == (24, pytest.approx(true_total, abs=0.1))
    with pytest.raises(InputError, match="whole typical year"):
        read(epw(year[:4000]))


@pytest.mark.parametrize("name", ["PVGIS JSON", "PVGIS CSV", "EPW"])
@pytest.mark.parametrize("length", [400, 30_000])
def test_a_download_that_was_cut_short_is_explained(name, length):
    with pytest.raises(InputError, match=r"again|whole typical year"):
        read(FORMATS[name]()[:length])


def test_fetching_sends_only_the_coordinates(pvgis):
    year = fetch_typical_year(49.5, 19.25)
    assert (year.latitude, year.longitude) == (49.5, 19.25)
    assert pvgis[1] == ["/tmy?lat=49.500&lon=19.250&outputformat=json"]


@pytest.mark.parametrize(
    ("path", "longitude", "cause"),
    [("", -30, "over the sea"), ("429", 20, "busy"), ("529", 20, "busy"), ("200", 20, "no weather"),
     ("404", 20, "does not serve this address"), ("silent", 20, "offline"), ("", 200, "-180 to 180")],
)  # fmt: skip
def test_trouble_at_pvgis_is_explained(pvgis, path, longitude, cause):
    with pytest.raises(InputError, match=cause):
        fetch_typical_year(50, longitude, f"{pvgis[0]}/{path}", timeout=0.2 if path == "silent" else 30)


@pytest.mark.usefixtures("pvgis")
def test_being_offline_is_explained():
    with pvgis_mock() as (stopped, _requests):
        pass
    with pytest.raises(InputError, match="offline"):
        fetch_typical_year(50, 20, stopped)
