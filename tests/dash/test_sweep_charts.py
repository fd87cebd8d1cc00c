import xml.etree.ElementTree as ET
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
import pytest
from PIL import Image

from pvadvice.sweeps.axis import Axis
from pvadvice.sweeps.sweep import FIGURES, PART_GAINS, run_sweep
from pvcore import simulate
from pvdash.charts import slide
from pvdash.charts.sweep import sweep_chart
from pvdash.words import formats

GROWTH = ("--x", "finance.price_growth=0:0.04:3")


def chart_of(scenario, x, by=None, figure="npv"):
    return sweep_chart(run_sweep(scenario, Axis.parse(x), by and Axis.parse(by), [figure]), figure)


@pytest.mark.parametrize(
    ("x", "by"),
    [
        ("pv.kwp=0:8:3", None),
        ("wind.hub_height_m=10:20:2", None),  # no effect
        ("demand.self_consumption=0.9:1:2", None),  # all out of reach
        ("demand.self_consumption=0.9:1:2", "pv.tilt=20:40:2"),
        ("quote.price=500000:900000:2", "pv.kwp=1:2:2"),  # nothing pays back
        ("battery.capacity_kwh=5:0:2", "billing.scheme=sell-all,net-metering"),
        ("pv.installed_year=2019:2023:2", "pv.existing=true,false"),
        ("finance.years=1:3:3", "pv.export_limit_kw=unset,1"),
    ],
)
def test_every_figure_makes_a_valid_chart_a_table_and_a_slide(poland, x, by):
    found = run_sweep(poland(), Axis.parse(x), by and Axis.parse(by), [*FIGURES, *PART_GAINS])
    for figure in (*FIGURES, *PART_GAINS):
        chart = sweep_chart(found, figure)
        assert go.Figure(chart.figure()).data
        assert chart.data().shape[1] == len(found.keys) + 1
        assert b"nan" not in slide.svg(chart)


def test_a_line_ends_on_the_ceiling_of_self_consumption(poland):
    most = simulate(poland(demand__self_consumption=1))
    chart = chart_of(poland(), "demand.self_consumption=0.3:1:8")
    assert chart.traces[0]["x"] == pytest.approx([30, 40, 50, 100 * most.self_consumption], abs=0.01)
    assert chart.traces[0]["y"][-1] == most.npv
    assert "cannot reach" in chart.note


def test_a_share_that_large_panels_cannot_reach_is_a_gap(poland):
    chart = chart_of(poland(), "pv.kwp=3:12:2", "demand.self_consumption=0.5")
    assert chart.traces[0]["y"] == [simulate(poland(pv__kwp=3, demand__self_consumption=0.5)).npv, None]


def test_never_paying_back_is_marked_apart_from_buying_nothing(poland):
    chart = chart_of(poland(pv__cost_per_kwp=9000), "pv.kwp=0,2,60", figure="payback_years")
    line, never = chart.traces
    assert (line["y"][2], never["x"]) == (None, [60])
    assert (chart.layout["yaxis"]["tickvals"][-1], chart.layout["yaxis"]["ticktext"][-1]) == (never["y"][0], "never")


def test_the_title_finds_the_rate_at_which_the_gain_is_zero(poland):
    title = chart_of(poland(), "finance.discount_rate=0:0.3:31").title
    assert title.endswith(f"is about {formats.percent(simulate(poland()).irr)}/year")


def test_the_title_names_the_line_that_takes_the_lead_and_a_setting_without_effect(poland):
    def gain(kwh, share):
        return simulate(poland(battery__capacity_kwh=kwh, demand__self_consumption=share)).npv

    title = chart_of(poland(), "demand.self_consumption=0.2:0.5:13", "battery.capacity_kwh=0,10").title
    share = float(title.split()[-1].removesuffix("%")) / 100
    assert "“No new battery” is best" in title
    assert gain(0, share - 0.02) < gain(10, share - 0.02) and gain(0, share + 0.02) > gain(10, share + 0.02)
    assert "does not change" in chart_of(poland(), "battery.cost_per_kwh=500:1500:3").title


@pytest.mark.parametrize(
    ("fixed_cost", "prices", "words"),
    [
        (0, "200:300:2", "“15 kWh battery” is best throughout"),
        (0, "200:1800:9", "“5 kWh battery” gains most or loses least once"),
        (9000, "200:1800:9", "“5 kWh battery” loses least once"),
        (9000, "1800:2000:2", "“5 kWh battery” loses least throughout"),
    ],
)
def test_the_title_calls_no_losing_line_best(poland, fixed_cost, prices, words):
    home = poland(pv__kwp=6, battery__cost_fixed=fixed_cost)
    assert words in chart_of(home, f"battery.cost_per_kwh={prices}", "battery.capacity_kwh=5,15", "battery_gain").title


def test_the_title_calls_no_peak_below_zero_best(poland):
    chart = chart_of(
        poland(pv__kwp=6, battery__cost_fixed=9000), "battery.capacity_kwh=2.5,7.5,20", None, "battery_gain"
    )
    assert max(chart.traces[0]["y"]) < 0
    assert "below zero throughout" in chart.title and "best" not in chart.title


def test_the_break_even_line_lies_where_a_direct_run_gains_nothing(poland):
    chart = chart_of(poland(), "quote.price=20000:70000:11", "finance.price_growth=0:0.04:5", "payback_years")
    even = next(trace for trace in chart.traces if trace.get("name") == "Break-even")
    places = [(x, y) for x, y in zip(even["x"], even["y"], strict=True) if x]
    assert len(places) > 6
    for price, growth in places:
        assert abs(simulate(poland(quote__price=price, finance__price_growth=growth / 100)).npv) < 0.005 * price


def test_the_basis_states_only_what_all_points_share_and_the_note_warns_of_the_homes_tariff(poland):
    chart = chart_of(poland(), "finance.price_growth=0:0.04:3", "tariff.name=pge-g11,pge-g12")
    assert "best" not in chart.title
    assert "no reason to switch" in chart.note and " · " not in chart.note
    assert "discount rate" in chart.basis and "5 kWp" in chart.basis
    assert "price growth" not in chart.basis and "G11" not in chart.basis


def test_the_command_prints_a_list_of_direct_runs(cli, portugal):
    arguments = "--preset", "portugal-2026", "--set", "pv.kwp=3", "--by", "battery.capacity_kwh=0,5", "--y", "irr"
    status, rows, _err = cli("sweep", *GROWTH, *arguments, "--json")
    assert status == 0
    assert rows == [
        {"x": x, "by": by, "y": simulate(portugal(pv__kwp=3, finance__price_growth=x, battery__capacity_kwh=by)).irr}
        for by in (0, 5)
        for x in (0, 0.02, 0.04)
    ]


def test_the_command_explains_gaps_and_shares_out_of_reach(cli, tmp_path):
    arguments = "--x", "demand.self_consumption=0.4:1:2", "--by", "billing.scheme=net-metering,sell-all"
    arguments += "--set", "battery.capacity_kwh=5"
    text = cli("sweep", *arguments)[1]
    assert (text.count("Out of reach"), text.count("nothing to store")) == (1, 2)
    assert "nothing to store" in cli("sweep", *arguments, "-o", tmp_path / "out.csv")[2]
    table = pd.read_csv(tmp_path / "out.csv")
    assert list(table.columns) == ["x", "by", "y", "note"]
    assert list(table["y"].isna()) == [False, False, True, True]


def test_the_command_draws_slides_whose_title_stays_text(cli, tmp_path):
    title = '<b>A & B</b> #read("x") $a$'
    for name in ("out.svg", "out.PNG"):
        assert cli("sweep", *GROWTH, "--by", "pv.kwp=2:8:3", "--title", f"{title}\x07", "-o", tmp_path / name)[0] == 0
    texts = [text.strip() for text in ET.parse(tmp_path / "out.svg").getroot().itertext()]
    assert {title, "Price growth, %/year", "Panels, kWp"} <= set(texts)
    with Image.open(tmp_path / "out.PNG") as image:
        assert image.size == (2400, 1350)
        assert image.convert("L").crop((0, 0, 2400, 150)).getextrema()[0] < 60  # the title's letters were drawn


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("-o", "out.jpg"), "must end in .svg, .png or .csv"),
        (("--y", "currency"), "invalid choice"),
        (("--by", "pv.tilt=0:90:1000"), "Use fewer points"),
        (("-o", "missing/out.svg"), "Cannot write"),
    ],
)
def test_the_command_refuses_in_one_line(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    status, _out, err = cli("sweep", *GROWTH, *arguments)
    assert status == 2 and message in err and err.count("\n") == 1


def test_the_documented_commands_run(cli, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "charts.md").read_text(encoding="utf-8")
    commands = [line.split()[1:] for line in page.splitlines() if line.startswith("pvcore sweep")]
    monkeypatch.chdir(tmp_path)
    assert [cli(*command)[0] for command in commands] == [0, 0, 0, 0]


def test_a_line_of_net_metering_is_named_with_its_years(poland):
    home = poland(billing__net_metering_years_left=15)
    chart = chart_of(home, "pv.kwp=3,6", "billing.scheme=net-billing-hourly,net-metering")
    assert chart.traces[1]["name"] == "Net-metering for 15 years, then net-billing"
    by_years = chart_of(home, "billing.net_metering_years_left=5,25", "billing.scheme=net-metering")
    assert by_years.traces[0]["name"] == "Net-metering, until it ends" and "is taken to follow" in by_years.basis


def test_the_command_says_why_a_sweep_is_flat_and_its_remedy_works(cli):
    price = ("--x", "battery.cost_per_kwh=500,1500", "--json")
    _status, rows, note = cli("sweep", *price)
    assert rows[0]["y"] == rows[1]["y"] and "has no battery" in note
    _status, rows, note = cli("sweep", *price, *note.partition("Try ")[2].strip(".\n").split())
    assert rows[0]["y"] > rows[1]["y"] and not note
