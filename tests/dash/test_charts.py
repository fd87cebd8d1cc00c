"""What the charts say."""

import re
from itertools import pairwise

import numpy as np
import pytest

from pvadvice.risk.monte_carlo import monte_carlo
from pvadvice.sweeps.axis import can_vary
from pvadvice.sweeps.regions import Variant
from pvadvice.sweeps.tornado import Swing
from pvcore import simulate
from pvcore.basics import datasets
from pvcore.scenario import settings
from pvdash.charts import outlines, regions, risk, scales, sweep_words
from pvdash.charts.base import COLOURS, GREY
from pvdash.words.i18n import _, using_language
from tools import translations

PERSONAL = {
    "en": r"you|yours?",
    "pl": r"tw[oó]j\w*|twoi\w+|ty|ciebie|tobie|ci|masz|\w+(?:ujesz|asz|isz|ysz)",
    "pt": r"você|teus?|tuas?|[oa]s? (?:seu|sua)s?|[dn][oa]s? (?:seu|sua)s?",
}


@pytest.mark.parametrize("code", PERSONAL)
def test_no_chart_speaks_to_the_visitor(code):
    in_charts = [each for each in translations.template() if any("/charts/" in path for path, _line in each.locations)]
    with using_language(code):
        texts = [_(message.id) for message in in_charts]
        texts += [sweep_words.setting_name(key) for key in settings() if can_vary(key)]
    personal = [text for text in texts if re.search(rf"\b({PERSONAL[code]})\b", text, re.IGNORECASE)]
    assert len(texts) > 200
    assert personal == []


def test_a_contour_of_a_cone_is_a_circle_that_stops_at_a_gap():
    x = np.linspace(-2, 2, 21).tolist()
    z = np.hypot(*np.meshgrid(x, x)).tolist()
    pieces = np.array(scales.contour_segments(x, x, z, 1.5))
    assert np.hypot(*pieces.T) == pytest.approx(1.5, abs=0.01)
    assert np.hypot(*(pieces[:, 0] - pieces[:, 1]).T).sum() == pytest.approx(3 * np.pi, rel=0.01)
    upper_half = np.array(scales.contour_segments(x, x, [[None] * 21] * 10 + z[10:], 1.5))
    assert upper_half[..., 1].min() == 0


def test_the_chance_of_payback_shows_when_it_changes_and_how_often_it_never_comes(poland):
    good, poor = poland(), poland(quote__price=55_000)
    in_year, by_then = risk.payback_chance_chart(simulate(good), monte_carlo(good, 100)).traces
    assert by_then["x"][-1] < 13 and by_then["y"] == pytest.approx(np.cumsum(in_year["y"]))
    futures = monte_carlo(poor, 100)
    in_year, _by_then, never = risk.payback_chance_chart(simulate(poor), futures).traces
    assert never["y"] == [np.isinf(futures.paybacks).sum()]
    assert sum(in_year["y"]) + never["y"][0] == pytest.approx(100)


def test_the_tornado_labels_both_ends_of_each_row(poland):
    swings = [Swing("pv.quoted_price", 0.2, True, 90_000, -1000), Swing("risk.demand", 0.1, True, 2000, 3000)]
    labels = risk.tornado_chart(simulate(poland()), swings).layout["annotations"]
    expected = [(0, -1000, "−1,000"), (0, 90_000, "90,000"), (1, 2000, "2,000 / 3,000")]
    assert [(label["y"], label["x"], label["text"]) for label in labels] == expected


def test_the_waterfall_colours_a_step_by_its_sign(page, charts_of):
    (bars,) = charts_of(page("pages/studies.py"))[0].data
    assert bars.x[1] > 0 > bars.x[3]
    assert bars.marker.color == (GREY, COLOURS["gain"], GREY, COLOURS["loss"], GREY)


@pytest.mark.parametrize("place", datasets.locations().values(), ids=lambda place: place.name)
def test_each_outline_holds_its_city_and_its_label(place):
    ring = outlines.outlines()[place.name]
    near_city = np.array([place.longitude, place.latitude]) + 0.04 * np.array([(0, 1), (0, -1), (1, 0), (-1, 0)])
    assert outlines.contains(ring, near_city).any()  # the outlines are coarse along the coast
    assert not outlines.contains(ring, near_city + 3).any()
    assert outlines.contains(ring, outlines.label_position(ring)[None]).all()


def test_the_map_ranks_regions_and_falls_back_on_tiles(poland, monkeypatch):
    paybacks = {"lodzkie": None, "opolskie": 7.0, "slaskie": 9.0}
    variants = [Variant(name, 180, "30", "", 1000, 0, years, 0, None) for name, years in paybacks.items()]

    def chart():
        return regions.map_chart(poland(), variants, regions.Measure(False, True, "PLN"))

    *areas, ranking = chart().traces
    assert [area["name"] for area in areas] == ranking["y"] == ["Opolskie", "Śląskie", "Łódzkie"]
    assert [label["text"] for label in chart().layout["annotations"]] == ["7.0", "9.0", "never"]
    assert all(darker["fillcolor"] < paler["fillcolor"] for darker, paler in pairwise(areas))
    assert all(len(area["x"]) > 20 for area in areas)
    monkeypatch.setattr(outlines, "outlines", dict)
    assert [len(area["x"]) for area in chart().traces[:3]] == [5, 5, 5]
