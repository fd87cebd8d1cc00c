"""Regions' charts and tables, checked against direct runs of the same home."""

import pytest

from pvadvice.sweeps.regions import Variant, regions
from pvcore import simulate
from pvcore.basics.series import pack
from pvdash.charts.regions import Measure, headline, map_chart, roofs_chart, variants_table
from pvdash.words import formats

GAIN = Measure(society=False, payback=False, currency="PLN")


def south_at_30(home, **options):
    return {each.location: each for each in regions(home, **options) if (each.azimuth, each.roof) == (180, "30")}


def test_the_homes_own_region_keeps_its_operator_and_shows_its_rounded_gain(poland):
    home = poland(site__town="Warszawa", tariff__name="stoen-g11", pv__tilt=30)
    variants, own = south_at_30(home), simulate(home).npv
    assert (variants["mazowieckie"].npv, variants["lodzkie"].tariff) == (own, "pge-g11")
    chart = map_chart(home, list(variants.values()), GAIN)
    assert f"{round(own, -2):,.0f}" in [label["text"] for label in chart.layout["annotations"]]
    assert all(label["bgcolor"] for label in chart.layout["annotations"])
    assert "Stoen/E.ON G11" in chart.note and "as it is" not in chart.note


def test_the_table_names_the_tariff_after_a_switch_where_there_is_one(poland):
    home = poland(site__location="slaskie", tariff__name="tauron-g11", switch__tariff="tauron-g13", finance__years=2)
    variants = list(south_at_30(home).values())
    tariffs = variants_table(variants).set_index("location")["tariff"]
    assert list(tariffs[["slaskie", "opolskie", "lodzkie"]]) == ["tauron-g13", "tauron-g13", "pge-g11"]
    assert "no tariff like Tauron G13" in map_chart(home, variants, GAIN).note


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"pv.tilt": 50}, "at 50°"),
        ({"pv.azimuth": 170}, "(170°)"),
        ({"pv.existing": True, "battery.capacity_kwh": 5}, "bought new"),
        ({"pv.more_planes": [{"kwp": 2, "tilt": 20, "azimuth": 270}]}, "one roof"),
        ({"site.obstacles": [{"azimuth": 180, "distance_m": 5, "height_m": 8, "width_m": 10}]}, "no shade"),
        ({"measured.production_kwh": pack([0.3] * 8760)}, "modelled weather"),
    ],
)
def test_where_the_own_region_differs_from_a_direct_run_the_charts_say_why(poland, changes, reason):
    home = poland(pv__tilt=30, finance__years=2).updated(changes)
    own, variants = simulate(home).npv, [each for each in regions(home) if each.location == "mazowieckie"]
    assert own not in [each.npv for each in variants]
    for chart in (roofs_chart(home, variants, GAIN), map_chart(home, [variants[9]], GAIN)):
        assert reason in chart.note and formats.rounded_money(own, "PLN") in chart.note
        assert "discount rate" in chart.basis and "discount rate" not in chart.note


def test_resized_panels_are_named_as_a_reason(poland):
    home = poland(pv__tilt=30, pv__kwp=9, finance__years=2)
    assert "resized" in map_chart(home, list(south_at_30(home, cover_use=True).values()), GAIN).note


@pytest.mark.parametrize(
    ("gains", "words"),
    [
        ([(1, 1), (1, 1)], "All 2 combinations"),
        ([(-1, -1), (-1, -1)], "None of the 2 combinations"),
        ([(-1, 1), (-1, 1)], "the owner gains in none and society in all."),
        ([(1, 1), (-1, 1)], "the owner gains in 1 and society in all."),
    ],
)
def test_the_headline_has_words_for_all_and_none(gains, words):
    variants = [Variant("lodzkie", 180, "30", "", 0, owner, None, society, None) for owner, society in gains]
    assert words in headline(variants)
