"""The figures behind Explore, Regions and the tornado, each checked against direct runs or a worked sum."""

from itertools import combinations

import pytest

from pvadvice.sweeps.axis import Axis
from pvadvice.sweeps.sweep import run_sweep
from pvadvice.sweeps.tornado import tornado
from pvadvice.sweeps.typical_systems import typical_systems_table
from pvcore import simulate
from pvcore.basics.series import pack
from pvdash.charts.ready_made import kits_chart
from pvdash.charts.sweep import sweep_chart
from pvdash.words import wording
from pvfiles import links
from tests.controls import edit

# The preset estimates 6 kWp at 21,400 and 10 kWh at 13,000. Of a quote of 43,000 they get 26,750 and 16,250.
BUNDLE = {"pv.kwp": 6, "battery.capacity_kwh": 10, "quote.price": 43_000}


def swept(scenario, x, by=None, figure="npv"):
    return run_sweep(scenario, Axis.parse(x), by and Axis.parse(by), [figure])


@pytest.mark.parametrize(
    ("x", "by", "prices"),
    [
        ("battery.cost_per_kwh=500,1500", None, [26_750 + 7000, 26_750 + 17_000]),
        ("battery.cost_per_kwh=500,1500", "battery.capacity_kwh=5", [26_750 + 4500, 26_750 + 9500]),
        ("battery.cost_fixed=0,1000", None, [26_750 + 11_000, 26_750 + 12_000]),
        ("battery.quoted_price=5000,50000", "battery.capacity_kwh=15", [26_750 + 5000, 26_750 + 50_000]),
        ("pv.cost_per_kwp=2000,3000", None, [16_000 + 16_250, 22_000 + 16_250]),
        ("pv.quoted_price=10000,20000", "battery.cost_per_kwh=800", [10_000 + 10_000, 20_000 + 10_000]),
        ("battery.quoted_price=5000,9000", "quote.price=30000", [30_000, 30_000]),
    ],
)
def test_sweeping_a_parts_price_leaves_the_other_its_share_of_a_bundle(poland, x, by, prices):
    assert [point.price for point in swept(poland().updated(BUNDLE), x, by).points] == prices


@pytest.mark.parametrize(
    ("offer", "x", "rise"),
    [
        ({"quote.price": 20_000}, "pv.cost_per_kwp=2000,3000", 5000),
        ({"wind.kw": 3, "wind.quoted_price": 15_000}, "wind.cost_per_kw=4000,5000", 3000),
        ({"solar_heat.area_m2": 4, "solar_heat.quoted_price": 9000}, "solar_heat.cost_per_m2=1000,1500", 2000),
        (
            {"heating.system": "heat-pump", "quote.price": 60_000, "quote.with_heat_pump": True},
            "heating.cost=30000,70000",
            40_000,
        ),
    ],
)
def test_no_quote_holds_a_swept_price_still(poland, offer, x, rise):
    low, high = swept(poland().updated(offer), x).points
    assert high.price - low.price == pytest.approx(rise)


@pytest.mark.parametrize("quoted_kwh", [0, 5])
def test_a_swept_price_is_for_the_size_on_offer_not_the_size_that_was_quoted(poland, quoted_kwh):
    resized = poland(battery__capacity_kwh=10, pv__quoted_price=20_000, quote__battery_kwh=quoted_kwh)
    assert [point.price for point in swept(resized, "battery.quoted_price=5000,9000").points] == [25_000, 29_000]


def test_a_quote_stays_where_the_swept_setting_prices_nothing(poland):
    points = swept(poland().updated(BUNDLE), "battery.inverter_cost=0,5000").points  # new panels bring the inverter
    assert [point.price for point in points] == [43_000, 43_000]


def test_a_swept_battery_price_gains_what_a_direct_run_at_that_price_does(poland):
    point = swept(poland().updated(BUNDLE), "battery.cost_per_kwh=500,1500", figure="battery_gain").points[0]
    panels = poland(pv__kwp=6, pv__quoted_price=26_750)
    both = panels.updated({"battery.capacity_kwh": 10, "battery.quoted_price": 7000})
    assert point.figures["battery_gain"] == pytest.approx(simulate(both).npv - simulate(panels).npv)


@pytest.mark.parametrize(
    ("offer", "varied"),
    [
        ({"battery.capacity_kwh": 10}, {"pv.quoted_price", "battery.quoted_price"}),
        (BUNDLE, set()),
        ({"pv.quoted_price": 20_000, "battery.capacity_kwh": 10}, {"battery.quoted_price"}),
        ({"quote.price": 20_000, "quote.kwp": 4}, {"pv.quoted_price"}),  # nobody has quoted for 5 kWp
        ({"wind.kw": 3, "wind.quoted_price": 15_000}, {"pv.quoted_price"}),
        ({"heating.system": "heat-pump", "quote.price": 60_000, "quote.with_heat_pump": True}, set()),
    ],
)
def test_the_tornado_varies_only_the_prices_that_nobody_has_quoted(poland, offer, varied):
    keys = {swing.key for swing in tornado(poland().updated(offer))}
    assert {key for key in keys if key.endswith((".quoted_price", "heating.cost"))} == varied


def dots_of(chart):
    return [trace for trace in chart.traces if trace["mode"] == "markers"]


def test_each_line_has_a_labelled_dot_where_a_direct_run_gains_nothing(poland):
    found = swept(
        poland().updated(BUNDLE), "battery.cost_per_kwh=500:1500:11", "battery.capacity_kwh=5,10,15", "battery_gain"
    )
    chart, panels = sweep_chart(found, "battery_gain"), poland(pv__kwp=6, pv__quoted_price=26_750)
    prices = [price for dot in dots_of(chart) for price in dot["x"]]
    for kwh, price in zip((5, 10, 15), prices, strict=True):
        both = panels.updated({"battery.capacity_kwh": kwh, "battery.quoted_price": 2000 + kwh * price})
        assert simulate(both).npv == pytest.approx(simulate(panels).npv, abs=5)
    assert "replaces the quote" in chart.note and "quoted sizes" not in chart.basis
    labelled = [float(label["text"].replace(",", "")) for label in chart.layout["annotations"]]
    assert labelled == pytest.approx(sorted(prices), abs=5)


def test_the_labels_of_crossings_that_lie_together_get_a_row_each_inside_the_plot(poland):
    chart = sweep_chart(swept(poland(), "quote.price=20000:70000:11", "pv.tilt=31,32,33,34,35,36,37,38"), "npv")
    labels, (bottom, top) = chart.layout["annotations"], chart.layout["yaxis"]["range"]
    assert len(labels) == 8 and all(bottom < label["y"] < top for label in labels)
    assert all(abs(one["y"] - other["y"]) > (top - bottom) / 12 for one, other in combinations(labels, 2))


def test_buying_nothing_is_not_breaking_even(poland):
    chart = sweep_chart(swept(poland(pv__cost_per_kwp=20_000), "pv.kwp=0:4:3"), "npv")
    assert chart.traces[0]["y"][0] == 0 > chart.traces[0]["y"][1] and not dots_of(chart)


def test_the_default_range_follows_the_lines_to_their_break_evens_until_it_is_set(page, poland):
    def gain(price, kwp):
        return simulate(poland(pv__kwp=kwp, quote__price=price)).npv

    app = page("pages/explore.py", s=links.encode(poland()), x="pv.tilt=10:50:3", by="pv.kwp=3,5")
    edit(edit(app, "explore.x", "quote.price"), "Line 2 (kWp)", "12")
    prices = Axis.parse(app.query_params["x"]).values
    assert all(gain(prices[0], kwp) > 0 > gain(prices[-1], kwp) for kwp in (3, 12))
    edit(edit(app, "To (PLN)", "20000"), "Line 2 (kWp)", "8")
    assert Axis.parse(app.query_params["x"]).values[-1] == 20_000


@pytest.mark.parametrize(
    ("x", "key", "name"),
    [
        ("pv.kwp=3,6", "billing.scheme", "Net-metering for 15 years, then net-billing"),
        ("pv.kwp=3,6", "switch.scheme", "Net-metering for 15 years, then net-billing"),
        ("finance.years=10,20", "billing.scheme", "Net-metering, until it ends"),
        ("finance.years=5,10", "billing.scheme", "Net-metering"),
    ],
)
def test_a_sweeps_table_says_like_its_legend_if_net_metering_ends(poland, x, key, name):
    home = poland(billing__net_metering_years_left=15, billing__scheme="net-metering")
    chart = sweep_chart(swept(home, x, f"{key}=net-metering"), "npv")
    assert {*chart.data().iloc[:, 1], chart.traces[0]["name"]} == {name}


def test_the_table_of_kits_needs_no_footnote(poland):
    home = poland(billing__net_metering_years_left=2, finance__years=3)
    rows = kits_chart(home, typical_systems_table(home, ["net-billing-hourly", "net-metering"])).data().iloc[:, 0]
    assert "Net-metering for 2 years, then net-billing (cannot be chosen today) · PGE G11" in set(rows)


def test_a_chart_of_ones_own_data_names_the_place_and_how_much_is_estimated(poland):
    hourly = {"ghi": 100, "dni": 0, "dhi": 100, "temp_air": 10, "wind_speed": 3}
    weather = {f"measured.{name}": pack([value] * 8760) for name, value in hourly.items()}
    own = poland(measured__estimated_share=0.98).updated(weather)
    summary = wording.home_summary(simulate(own))
    assert f"{own.place}, measured sunshine" in summary and "98% of the hours estimated" in summary
    assert "estimated" not in wording.home_summary(simulate(poland()))
