"""The figures behind Explore, Regions and the tornado, each checked against direct runs or a worked sum."""

import pytest

from pvadvice.sweeps.axis import Axis
from pvadvice.sweeps.sweep import run_sweep
from pvadvice.sweeps.tornado import tornado
from pvcore import simulate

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
