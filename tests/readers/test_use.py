"""Tests of using meter and weather files from a scenario file, from `pvcore read` and from the My data page."""

import pytest

from pvcore import InputError, simulate
from pvcore.upward import with_files_read
from pvfiles import comparison, scenario_file
from pvfiles.measured import with_meter
from tests.controls import edit, press, scenario_in, send
from tests.readers import portals
from tests.readers.portals import home, look_alike, read
from tests.readers.skies import pvgis_csv

PAGE = "pages/my_data.py"


@pytest.fixture
def saved(tmp_path):
    def save(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


def test_a_saved_scenario_holds_the_hours_and_no_names_or_numbers(poland, saved):
    scenario = poland(demand__file=saved("kowalski.csv", look_alike("tauron-seven.csv")[0]))
    text = scenario_file.dumps(scenario)
    assert not any(secret in text for secret in ("kowalski", "70012345", "590322400000000001"))
    assert simulate(comparison.loads(text.encode(), "saved.toml")[0]).years == simulate(scenario).years


def test_a_scenario_from_a_browser_cannot_name_a_file(saved):
    path = saved("meter.csv", look_alike("enphase.csv")[0])
    with pytest.raises(InputError, match="cannot name a file"):
        comparison.loads(f"[demand]\nfile = '{path}'".encode(), "opened.toml")


def test_a_file_is_read_again_only_when_it_changes(poland, saved):
    scenario = poland(demand__file=saved("bills.csv", "Month;Use kWh\n2024-01;400\n2024-02;300\n"))
    first = with_files_read(scenario)
    assert with_files_read(scenario) is first
    saved("bills.csv", "Month;Use kWh\n2024-01;4000\n2024-02;3000\n")
    assert with_files_read(scenario).demand.annual_kwh == pytest.approx(10 * first.demand.annual_kwh)


def test_what_the_reader_assumed_is_logged(poland, saved, caplog):
    with_files_read(poland(demand__file=saved("x.csv", "Time;kWh\n2024-01-14 00:00;2\n2024-01-14 01:00;1\n")))
    assert "taken as electricity from the grid" in caplog.text


@pytest.mark.parametrize(
    ("key", "name", "cause"),
    [
        ("demand.file", "gone.csv", "Cannot read"),
        ("demand.file", "", "Cannot read"),
        ("demand.file", "weather.csv", "takes meter readings"),
        ("site.weather_file", "meter.csv", "not a weather year"),
    ],
)
def test_the_wrong_file_is_one_line(cli, saved, key, name, cause):
    folder = saved("weather.csv", pvgis_csv()).parent
    saved("meter.csv", look_alike("enphase.csv")[0])
    status, _out, error = cli("run", "--set", f"{key}={folder / name}")
    assert (status, error.count("\n")) == (2, 1)
    assert cause in error


def test_the_command_names_the_option_that_it_needs(cli, saved):
    path = saved("x.csv", "When;A;B\n2024-01-14 00:00;2;8\n2024-01-14 00:30;1;4\n")
    assert "--column 'A=import|demand|unused' --column 'B=" in cli("read", path)[2]
    assert "--unit" in cli("read", path, "--column", "B=import")[2]
    assert "'A', 'B'" in cli("read", path, "--column", "C=import")[2]
    assert "--timezone" in cli("read", path, "--timezone", "Mars")[2]
    summary = cli("read", path, "--column", "B=import", "--unit", "kw", "--timezone", "Europe/Lisbon", "--json")[1]
    assert (summary["import_kwh"], summary["export_kwh"], summary["start"]) == (6, None, "2024-01-14T00:00:00+00:00")


def test_the_command_saves_meter_weather_and_prices_in_one_scenario(cli, saved, tmp_path):
    files = (
        saved("meter.csv", look_alike("netz-noe.csv")[0]),
        saved("weather.csv", pvgis_csv()),
        saved("prices.csv", "time,PLN/MWh\n2026-05-14 00:00,123\n2026-05-14 01:00,123\n"),
    )
    status, out, _error = cli("read", *files, "--set", "pv.kwp=3", "--save", tmp_path / "home.toml")
    assert (status, "Netz NÖ" in out) == (0, True)
    scenario = comparison.loads((tmp_path / "home.toml").read_bytes(), "home.toml")[0]
    assert (scenario.pv.kwp, scenario.measured.latitude) == (3, 50)
    assert scenario.measured.estimated_share == pytest.approx(362 / 365)
    assert simulate(scenario).hourly["export_price"]["2026-05-14 01:00"] == pytest.approx(0.123)


def text(app):
    return " ".join(element.proto.body for element in app.get("html"))


def opened(page, view, scenario=None):
    app = page(PAGE, scenario)
    app.session_state["view.my_data"] = view
    return app.run()


@pytest.mark.parametrize(
    ("price", "verdict"), [(100, "kWh battery that follows prices"), (9000, "Battery: you would lose")]
)
def test_a_grid_meter_alone_answers_whether_a_battery_pays(page, poland, price, verdict):
    scenario = poland(battery__cost_fixed=0, battery__cost_per_kwh=price, billing__scheme="net-billing-monthly")
    shown = text(page(PAGE, with_meter(scenario, read(portals.tauron_long(home("2023-01-01", 365))))))
    assert verdict in shown
    assert "switch to the tariff" in shown.lower()
    assert "Net-billing, hourly" in shown


def test_typed_bills_are_used_only_when_asked_and_can_be_removed(page):
    app = opened(page, "bills")
    send(app, *((f"bill.import.{month}", str(100 + month)) for month in range(12)))
    assert scenario_in(app).measured.demand_kwh is None
    press(app, "Use this data")
    assert scenario_in(app).demand.annual_kwh == pytest.approx(1266)
    press(app, "Remove my readings")
    assert not scenario_in(app).measured.has_series


def test_yearly_totals_are_typed_beside_a_week_of_readings(page, poland):
    app = page(PAGE, with_meter(poland(pv__kwp=8), read(portals.tauron_long(home(days=7)))))
    for label, kwh in (("Bought in a year (kWh)", 3100), ("Sent to the grid in a year (kWh)", 5200)):
        edit(app, label, str(kwh))
    press(app, "Use these totals")
    first = simulate(scenario_in(app)).years[0]
    assert (first["import_kwh"], first["export_kwh"]) == pytest.approx((3100, 5200), abs=1)


def test_pvgis_is_asked_only_by_its_button(page, pvgis):
    app = opened(page, "pvgis")
    assert pvgis[1] == []
    press(app, "Fetch from PVGIS")
    press(app, "Use this data")
    assert len(pvgis[1]) == 1
    assert scenario_in(app).measured.latitude == 52.163


def test_a_failed_fetch_leaves_the_scenario(page, pvgis, poland, monkeypatch):
    monkeypatch.setenv("PVCORE_PVGIS_URL", f"{pvgis[0]}/529")
    app = opened(page, "pvgis", poland(pv__kwp=7))
    press(app, "Fetch from PVGIS")
    assert "busy" in app.error[0].value
    assert scenario_in(app) == poland(pv__kwp=7)
