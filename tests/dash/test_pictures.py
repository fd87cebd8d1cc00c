"""A saved picture stands by itself, and its chart can be drawn again from it."""

import datetime as dt
import json
import random
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from PIL import Image

from pvcore import __version__, simulate
from pvdash.charts.base import ChartInputs
from pvdash.charts.citation import citation
from pvfiles import comparison
from pvfiles.pictures import with_scenario
from tests.cases import hours, measured
from tests.controls import edit, mounted, scenario_in, send
from tools.homes import planned_home

FIXTURE = Path(__file__).parents[1] / "fixtures" / "chart-1.svg"
SWEEPS = (
    ("--x", "finance.price_growth=-0.02:0.07:4", "--y", "total_cost"),
    ("--x", "battery.cost_per_kwh=300,700,1500", "--by", "battery.capacity_kwh=2.5,10", "--y", "battery_gain"),
    ("--x", "pv.kwp=2:8:3", "--by", "pv.tilt=10:50:3"),
)
# For each seed: a page, its address, the choices made on it, and the chart that is saved.
CHARTS = (
    ("app.py", {}, {"view.schemes": True, "view.discounted": True}, "schemes"),
    ("pages/explore.py", {"x": "pv.tilt=10:50:3", "by": "pv.losses=0.1,0.2", "y": "irr"}, {}, "sweep"),
    ("pages/explore.py", {"chart": "society"}, {}, "owner-and-society"),
    ("pages/risk.py", {}, {"view.risk": "factors"}, "tornado"),
    ("pages/risk.py", {}, {"view.risk-discounted": False}, "futures"),
    ("pages/energy.py", {}, {"view.energy": "bills", "view.year": 7}, "bills"),
    ("pages/energy.py", {}, {"view.days": 1, "day": dt.date(2026, 2, 3)}, "hours"),
    ("pages/compare.py", {}, {"view.compare-discounted": False}, "options"),
    ("pages/size.py", {"steps": "battery:struck,pv:2.7"}, {}, "cash-flow"),
    ("pages/studies.py", {}, {"view.study": "kurz", "view.finance.discount_rate": 0.03}, "kurz-three-views"),
)


def words_of(path):
    return " ".join(text.text for text in ET.parse(path).getroot().findall(".//{*}text"))


def chart_on(app, name):
    return next(data for data in mounted(app, "chart") if data["name"] == name)


def companions(app, name):
    return chart_on(send(app, (f"picture.{name}", None)), name)["files"]["picture"]


def opening(page, name, content):
    app = edit(page(), "open.share", True)
    app.file_uploader("opened").set_value((name, content, "application/octet-stream")).run()
    assert not app.exception, app.exception
    return app


@pytest.mark.parametrize("seed", range(10))
def test_the_command_draws_the_same_data_again_from_its_picture(cli, tmp_path, seed):
    (tmp_path / "home.toml").write_text(comparison.dumps(planned_home(seed), {}), encoding="utf-8")
    picture = tmp_path / ("chart.png" if seed % 2 else "chart.svg")
    status, rows, _notes = cli(
        "sweep", tmp_path / "home.toml", *random.Random(seed).choice(SWEEPS), "-o", picture, "--json"
    )
    assert status == 0 and len({row["y"] for row in rows}) > 1
    assert cli("sweep", picture, "--json")[1] == rows
    assert comparison.loads(picture.read_bytes(), picture.name)[0] == planned_home(seed)


@pytest.mark.parametrize(("seed", "drawn"), list(enumerate(CHARTS)))
def test_a_page_draws_the_same_chart_again_from_its_picture(page, seed, drawn):
    script, query, choices, name = drawn
    home = planned_home(seed)
    offers = {"<Small> & co": home, "Large": home.updated({"battery.capacity_kwh": 12})}
    app = page(script, home, offers if name == "options" else {}, **query)
    for key, value in choices.items():
        app.session_state[key] = value
    saved = companions(app.run(), name)
    again = opening(page, f"{saved['file']}.svg", with_scenario(b"<svg></svg>", saved["scenario"]))
    assert json.loads(chart_on(again, name)["figure"]) == json.loads(chart_on(app, name)["figure"])


@pytest.mark.parametrize("query", [{}, {"x": "no.such=1:2:3"}])
def test_the_command_redraws_explores_first_chart_which_the_address_does_not_name(cli, page, poland, tmp_path, query):
    saved = companions(page("pages/explore.py", poland(), **query), "sweep")
    (tmp_path / "first.svg").write_bytes(with_scenario(b"<svg></svg>", saved["scenario"]))
    status, rows, _notes = cli("sweep", tmp_path / "first.svg", "--json")
    assert status == 0
    assert len(rows) == 21 * 3 and {row["by"] for row in rows} == {0, 5, 10}


def test_a_picture_of_the_first_format_still_opens(cli, poland):
    home = poland(site__town="Lublin", pv__losses=0.25)
    assert comparison.loads(FIXTURE.read_bytes(), "old")[0].pv == home.pv
    assert [(row["x"], row["by"]) for row in cli("sweep", FIXTURE, "--json")[1]] == [(3, 0), (6, 0), (3, 5), (6, 5)]


def test_a_picture_names_program_data_price_and_what_is_not_the_presets(cli, tmp_path):
    changes = ("--set", "pv.losses=0.25", "--set", "pv.kwp=7", "--set", "wind.hub_height_m=20")
    cli("sweep", "--x", "pv.kwp=2,4", *changes, "-o", tmp_path / "out.svg")
    words = " ".join(words_of(tmp_path / "out.svg").split())
    assert f"pvcore {__version__}, data of 2026-12" in words and "Price: 9,800 to 15,600 PLN" in words
    assert "poland-2026: Panels: System losses = 25%; Wind turbine: Hub height = 20 m." in words  # not the swept size


def test_of_too_many_settings_it_names_the_weightiest_and_says_so(poland):
    idle = {f"wind.{name}": 5 for name in ("hub_height_m", "cut_in_ms", "cost_fixed", "cost_per_kw", "life_years")}
    idle |= {f"solar_heat.{name}": 5 for name in ("tilt", "azimuth", "pump_w", "grant", "life_years", "cost_fixed")}
    text = citation(ChartInputs({"": poland(finance__price_growth=0.08, finance__tax_rate=0.19).updated(idle)}), "")
    assert " of 13 that move the gain most: Price growth = 8%/year; Tax relief = 19%;" in text
    assert text.count(" = ") < 13


def test_offers_are_each_named_with_their_own_price_and_settings(poland):
    offers = {"A": poland(pv__tilt=20, quote__price=20_000), "B": poland(pv__tilt=20, pv__kwp=4)}
    text = citation(ChartInputs(offers), "").replace("\N{NO-BREAK SPACE}", " ")
    assert "Price: A 20,000 PLN; B 15,600 PLN." in text
    assert "Panels: Tilt = 20°; Quoted price = 20,000 PLN (A); Panels = 4 kWp (B)." in text


def test_files_are_named_for_what_they_show(page, poland):
    home = poland(site__town="Łódź", battery__capacity_kwh=5)
    app = page("pages/explore.py", home, x="pv.kwp=2:8:3", y="irr")
    assert companions(app, "sweep")["file"] == "irr-by-pv-kwp-lodz-5kwh"


def test_uploaded_data_goes_beside_the_picture_and_never_inside(cli, page, poland, tmp_path):
    home = measured(poland(), hours({12: 3}), hours(rest=0.5))
    (tmp_path / "home.toml").write_text(comparison.dumps(home, {}), encoding="utf-8")
    rows = cli("sweep", tmp_path / "home.toml", "--x", "pv.upkeep=0,0.02", "-o", tmp_path / "home.png", "--json")[1]
    with Image.open(tmp_path / "home.png") as image:
        assert image.text == {}
    assert "open that" in cli("sweep", tmp_path / "home.png")[2]
    assert cli("sweep", tmp_path / "home.png.toml", "--json")[1] == rows
    saved = companions(page(scenario=home), "cash-flow")
    assert saved["beside"].endswith(".toml") and saved["beside"] in saved["citation"]


def test_a_papers_chart_holds_nothing_of_the_visitor(cli, page, poland, tmp_path):
    saved = companions(page("pages/studies.py", poland(demand__bill=777)), "kurz-table-9")
    assert "777" not in json.dumps(saved)
    (tmp_path / "paper.toml").write_text(saved["scenario"], encoding="utf-8")
    assert "holds no scenario" in cli("run", tmp_path / "paper.toml")[2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x89PNG\r\n\x1a\n", "holds no scenario"),
        (b"<svg/>", "holds no scenario"),
        (b'pv.kwp = 3\n[chart]\nformat = "chart-2"\npage = ""', "newer pvcore"),
        (b"pv.kwp = 3\nchart = 5", "is damaged"),
        (b'format = 1\ndemand.file = "meter.csv"\n[chart]\npage = ""', "cannot name a file"),
    ],
)
def test_a_bad_picture_is_explained_and_the_scenario_survives(page, content, message):
    app = opening(page, "chart.svg", content)
    assert message in app.error[0].value and scenario_in(app).pv.kwp == 5


def test_odd_choices_in_a_picture_fall_back_to_the_pages_own(page):
    choices = '{"view.study" = 7, "view.finance.discount_rate" = "x", day = "never", scenario = 1}'
    app = opening(page, "chart.toml", f'[chart]\npage = "studies"\nchoices = {choices}'.encode())
    assert chart_on(app, "kurz-table-9") and simulate(scenario_in(app)).price == 18_500


def test_the_line_of_net_metering_is_marked_where_the_chosen_years_end(page, charts_of, poland):
    app = edit(edit(page(scenario=poland()), "schemes", True), "right-years", "15")
    chart = charts_of(app)[-1]
    line = next(trace for trace in chart.data if trace.name.startswith("Net-metering for 15 years, then net-billing"))
    mark = next(trace for trace in chart.data if trace.marker.symbol == "diamond")
    direct = simulate(poland(switch__scheme="net-metering", billing__net_metering_years_left=15))
    assert mark.x == (direct.scenario.finance.start_year + 15,)
    assert (mark.y, line.y[-1]) == ((line.y[15],), pytest.approx(sum(direct.cash_flows)))
    assert chart_on(app, "schemes")["note"] == "A diamond marks the end of net-metering."
    whole = charts_of(edit(app, "right-years", "25"))[-1]
    assert not any(trace.marker.symbol == "diamond" or "then" in trace.name for trace in whole.data)
