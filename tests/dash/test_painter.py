"""Reads the painter's SVG. Positions are checked against the tick labels, and text is measured in the PDF's font."""

import html
import json
import re
import xml.etree.ElementTree as ET
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from font_source_sans_pro import font_directory
from PIL import ImageFont

from pvcore import simulate
from pvdash.charts import base, painter, scales, slide, svg
from pvdash.charts.base import BLUE, GREEN, GREY, RED, Chart, area, axis, bars, line, points
from pvdash.charts.payback import cash_flow_chart
from pvdash.report import pdf
from pvdash.report.letterhead import Letterhead
from pvdash.words.i18n import using_language
from tests.dash.test_report import read_pdf

FONTS = {
    weight: ImageFont.truetype(Path(font_directory) / f"SourceSansPro-{name}.ttf", 100)
    for weight, name in (("400", "Regular"), ("700", "Bold"), ("bold", "Bold"))
}


def parsed(picture):
    root = ET.fromstring(picture)
    for each in root.iter():
        each.tag = each.tag.rpartition("}")[2]
    return root


def numbers(element, *names):
    return [float(element.get(name)) for name in names]


def texts(root):
    return {each.text: each for each in root.iter("text")}


def outline(text):
    """The left, top, right and bottom of a text's letters."""
    x, y, size = numbers(text, "x", "y", "font-size")
    anchor = {"start": "ls", "middle": "ms", "end": "rs"}[text.get("text-anchor")]
    edges = FONTS[text.get("font-weight", "400")].getbbox(text.text, anchor=anchor)
    return np.array(edges) * size / 100 + [x, y, x, y]


def corners(outline_text):
    return np.array(re.findall(r"([-\d.]+),([-\d.]+)", outline_text), dtype=float)


def chart_of(traces, **layout):
    """A chart whose axes are labelled at 0 and 10."""
    x_axis = axis("Across", **scales.ticked({0: "x0", 10: "x10"}, -2, 12))
    y_axis = axis("Up", **scales.ticked({0: "y0", 10: "y10"}, -10, 20))
    return Chart("test", "Title", "Note", traces, {"xaxis": x_axis, "yaxis": y_axis} | layout, pd.DataFrame)


class Picture:
    """A painted `chart_of`, from which values are read as a person would: by the tick labels."""

    def __init__(self, chart, height=400):
        self.root = parsed(svg.document(600, height, [painter.paint(chart, 600, height, 12)]))
        self.texts = texts(self.root)
        x0, x10 = (float(self.texts[name].get("x")) for name in ("x0", "x10"))
        y0, y10 = (float(self.texts[name].get("y")) - 4.2 for name in ("y0", "y10"))  # from baseline to middle
        self.origin, self.unit = np.array([x0, y0]), np.array([x10 - x0, y10 - y0]) / 10

    def values(self, pixels):
        return ((np.array(pixels) - self.origin) / self.unit).round(1).tolist()

    def find(self, tag, attribute, value):
        return self.root.findall(f"g/{tag}[@{attribute}='{value}']")

    def boxes(self, colour):
        """Each rectangle's upper left and lower right corner."""
        sizes = (numbers(each, "x", "y", "width", "height") for each in self.find("rect", "fill", colour))
        return [self.values([(x, y), (x + width, y + height)]) for x, y, width, height in sizes]


def test_lines_break_at_gaps_and_bands_keep_their_colour():
    dashed = line("", [], [], RED, dash="dash") | {"x": [0, 2, None, 6, 8, 9], "y": [1, 3, None, -5, 15, None]}
    picture = Picture(chart_of([area("", [0, 10], [-1, 2], [1, 8], "rgba(0,114,178,0.2)"), dashed]))
    (band,), (path,) = picture.find("path", "fill", "rgba(0,114,178,0.2)"), picture.find("path", "stroke", RED)
    assert picture.values(corners(band.get("d"))) == [[0, 1], [10, 8], [10, 2], [0, -1]]
    runs = [picture.values(corners(run)) for run in path.get("d").split("M")[1:]]
    assert runs == [[[0, 1], [2, 3]], [[6, -5], [8, 15]]] and path.get("stroke-dasharray")
    (zero_line,) = picture.find("path", "stroke", GREY)
    assert picture.values(corners(zero_line.get("d"))) == [[-2, 0], [12, 0]]


def test_markers_have_their_shape_place_and_ring():
    marks = [points("", [3], [4], RED, symbol) for symbol in ("circle", "diamond", "triangle-up")]
    picture = Picture(chart_of(marks))
    circle, *polygons = picture.find("*", "fill", RED)
    shapes = [corners(each.get("points")) for each in polygons]
    assert [len(shape) for shape in shapes] == [4, 3]
    assert picture.values([numbers(circle, "cx", "cy"), *(shape.mean(axis=0) for shape in shapes)]) == [[3, 4]] * 3
    assert {each.get("stroke") for each in (circle, *polygons)} == {base.BACKGROUND}


def test_bars_stack_on_their_own_side_of_zero_or_stand_at_their_offset():
    stacked = Picture(chart_of([bars("", [1, 2], [5, -3], BLUE), bars("", [1, 2], [2, 4], RED)], barmode="relative"))
    assert stacked.boxes(BLUE) == [[[0.6, 5], [1.4, 0]], [[1.6, 0], [2.4, -3]]]
    assert stacked.boxes(RED) == [[[0.6, 7], [1.4, 5]], [[1.6, 4], [2.4, 0]]]
    pair = [bars("", [1], [5], BLUE, offset=-0.3, width=0.3), bars("", [1], [2], RED, offset=0, width=0.3)]
    paired = Picture(chart_of(pair, barmode="overlay"))
    assert paired.boxes(BLUE) + paired.boxes(RED) == [[[0.7, 5], [1, 0]], [[1, 2], [1.3, 0]]]


def test_a_heat_map_leaves_gaps_blank_and_its_colour_bar_matches_its_cells():
    colours = {"colorscale": [[0, "#000000"], [1, "#f00000"]], "zmin": 0, "zmax": 3000}
    cells = {"type": "heatmap", "x": [2, 6], "y": [0, 10], "z": [[0, None], [1000, 3000]]}
    picture = Picture(chart_of([cells | colours | {"colorbar": base.colour_bar("Gain")}]))
    assert picture.boxes("#500000") == [[[0, 15], [4, 5]]] and picture.boxes("#f00000") == [[[4, 15], [8, 5]]]
    assert len(picture.root.findall("g/rect")) == 3 + 60 and "Gain" in picture.texts
    (just_above_a_third,) = picture.find("rect", "fill", "#520000")
    bottom = sum(numbers(just_above_a_third, "y", "height"))
    assert bottom == pytest.approx(float(picture.texts["1,000"].get("y")) - 4.2, abs=0.1)


def test_labels_stand_by_their_anchors():
    above = {"x": 0, "y": 0, "text": "Above", "xanchor": "right", "yanchor": "bottom", "xshift": -5, "yshift": 5}
    below = {"x": 0, "y": 0, "text": "Below", "xanchor": "left", "yanchor": "top", "font": {"size": 14, "weight": 700}}
    leader = {"type": "line", "x0": 1, "y0": 2, "x1": 3, "y1": 4, "line": {"color": GREEN, "width": 1}}
    chart = chart_of([], annotations=[above, below, scales.tag((5, 10), "Tag")], shapes=[leader])
    picture = Picture(chart)
    x, y = picture.origin
    assert outline(picture.texts["Above"])[2:] == pytest.approx([x - 5, y - 8], abs=1)
    assert outline(picture.texts["Below"])[:2] == pytest.approx([x, y + 4], abs=1)
    assert numbers(picture.texts["Below"], "font-size", "font-weight") == [14, 700]
    assert np.mean(picture.boxes("rgba(255,255,255,0.85)")[0], axis=0) == pytest.approx([5, 10], abs=0.1)
    assert picture.values(corners(picture.find("path", "stroke", GREEN)[0].get("d"))) == [[1, 2], [3, 4]]


@pytest.mark.parametrize("name", ["<b>&amp; $a$ %{x}", "a\x00b\ud800", "W" * 200, "太陽光" * 40, "שלום"], ids=range(5))
def test_names_stay_text_and_inside_the_picture(name):
    end_label = {"x": 11, "y": 0, "text": base.escaped(name[:24]), "xanchor": "left"}
    chart = chart_of([line(name, [0], [0], BLUE), line("Other", [0], [0], RED)], annotations=[end_label])
    drawn = list(Picture(chart).root.iter("text"))
    assert "".join(each.text for each in drawn).startswith(re.sub("[\x00\ud800]", " ", name))
    assert max(outline(each)[2] for each in drawn) <= 600


def test_a_slide_shrinks_long_texts_and_cuts_nothing():
    title, note, basis, citation = (" ".join(f"{word}{n}" for n in range(150)) for word in ("T", "note", "basis", "c"))
    root = parsed(slide.svg(replace(chart_of([]), title=title, note=note, basis=basis), citation))
    words = " ".join(root.itertext())
    assert title in words and f"{note} {basis} {citation}" in words
    assert max(outline(each)[2] for each in root.iter("text")) <= slide.WIDTH - slide.EDGE


@pytest.fixture
def report(monkeypatch):
    """Builds a PDF, and returns it with the sections that typst was given."""
    compile_pdf, given = pdf.typst.compile, {}

    def recording(template, **options):
        given.update(json.loads(options["sys_inputs"]["content"]))
        return compile_pdf(template, **options)

    monkeypatch.setattr(pdf.typst, "compile", recording)
    return lambda result, options: (pdf.build(result, options, Letterhead()), given)


def test_a_slide_and_the_pdf_have_the_charts_own_ticks_colours_and_labels(poland, report):
    result = simulate(poland(battery__capacity_kwh=10))
    chart, (content, sections) = cash_flow_chart(result), report(result, {})
    x_axis, y_axis = chart.layout["xaxis"], chart.layout["yaxis"]
    labels = [html.unescape(label["text"]) for label in chart.layout["annotations"]]
    words = [y_axis["title"]["text"], *y_axis["ticktext"], *x_axis["ticktext"], *labels]
    assert {"2030", "Likely range", "New battery"} <= set(words)
    for picture in (slide.svg(chart), sections["answer"]["chart"]["pictures"][-1]["svg"]):
        plot = parsed(picture).find("g/clipPath/..")
        assert [each.text for each in plot.iter("text")] == words
        band, *lines = plot.findall("path[@clip-path]")
        assert band.get("fill") == chart.traces[0]["fillcolor"]
        assert [each.get("stroke") for each in lines] == [trace["line"]["color"] for trace in chart.traces[1:3]]
        x2030, x2040 = (float(texts(plot)[year].get("x")) for year in ("2030", "2040"))
        payback = 2030 + 10 * (float(plot.findall("circle")[-1].get("cx")) - x2030) / (x2040 - x2030)
        assert payback == pytest.approx(result.scenario.finance.start_year + result.payback_years, abs=0.01)
    first_page = read_pdf(content)[0][0].extract_text()
    assert all(word in first_page for word in words) and "8 outcomes in 10" in first_page


@pytest.mark.parametrize("language", ["en", "pl"])
def test_no_text_in_the_pdfs_charts_is_clipped_or_covered_at_any_height(poland, everything, report, language):
    on_net_metering = poland(pv__existing=True, billing__scheme="net-metering", battery__capacity_kwh=10)
    scenarios = {"Everything that is on sale": everything, "W" * 24: poland(quote__price=150_000), "C": on_net_metering}
    offers = {name: simulate(scenario) for name, scenario in scenarios.items()}
    for result in offers.values():
        with using_language(language):
            sections = report(result, offers)[1]
        charts = [sections[name]["chart"] for name in ("answer", "bills", "offers", "annex")]
        for root in (parsed(picture["svg"]) for chart in charts for picture in chart["pictures"]):
            size = np.array(numbers(root, "width", "height")) * 12 / 8  # the type is 8 points
            boxes = [(each.text, outline(each)) for each in root.iter("text") if not each.get("transform")]
            assert not [text for text, box in boxes if (box[:2] < 0).any() or (box[2:] > size).any()]
            for (first, a), (second, b) in combinations(boxes, 2):
                assert (a[2:] <= b[:2]).any() or (b[2:] <= a[:2]).any(), (first, second, size)
