"""An analyst makes charts, and saves them as slides."""

import io
import re
import xml.etree.ElementTree as ET

import pytest
from PIL import Image
from playwright.sync_api import expect

from pvcore import __version__, simulate
from tools import driver

DRAWN = "document.querySelector('.chart .plot').data"


def saved(chart, kind):
    return driver.save_chart(chart, kind).path().read_bytes()


def words_of(chart):
    return " ".join(ET.fromstring(saved(chart, "SVG")).itertext())


def test_each_of_the_analysts_charts_is_a_slide_within_five_clicks(visit, poland):
    with_battery = simulate(poland(demand__self_consumption=0.4, battery__capacity_kwh=10))
    for start, lines, x, y in (
        ("Gain by self-consumption and battery", 3, 40, with_battery.npv),
        ("Payback by price growth", 1, 5, simulate(poland(finance__price_growth=0.05)).payback_years),
    ):
        page = visit()
        page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true)")
        driver.go_to(page, "Explore")
        driver.click(page, start)
        chart = page.locator(".chart")
        assert Image.open(io.BytesIO(saved(chart, "PNG"))).size == (2400, 1350)
        assert 0 < page.evaluate("window.clicks") <= 5
        traces = page.evaluate(DRAWN)
        assert len(traces) == lines
        assert traces[-1]["y"][traces[-1]["x"].index(x)] == pytest.approx(y)
        assert not re.search(r"\byour?\b", words_of(chart), re.IGNORECASE)
        expect(chart.get_by_role("figure")).to_have_accessible_name(chart.locator(".chart-title").inner_text())


def test_an_edited_chart_survives_another_page_and_a_new_browser(visit):
    page = visit("explore?x=finance.price_growth=0:0.1:5")
    driver.enter(page, "To (%/year)", "4")
    driver.choose(page, "Figure", "Return (IRR)")
    driver.choose(page, "Draw as", "Several lines")
    driver.enter(page, "Line 2 (kWh)", "7")
    traces = page.evaluate(DRAWN)
    assert (traces[1]["name"], traces[1]["x"]) == ("7 kWh battery", [0, 1, 2, 3, 4])
    driver.go_to(page, "Payback")
    driver.go_to(page, "Explore")
    assert page.evaluate(DRAWN) == traces
    driver.click(page, "Link to this chart")
    for link in (page.url, page.get_by_test_id("stCode").first.inner_text()):
        assert visit(link.split("/", 3)[3]).evaluate(DRAWN) == traces


@pytest.mark.everyday
def test_a_slide_has_large_type_its_assumptions_and_a_title_that_stays_text(visit):
    page = visit()
    chart, title = page.locator(".st-key-chart-days"), "<b>Żółw</b> & $a$ <script>"
    assert "kWh used a year" in words_of(chart) and "kWh used a year" not in chart.inner_text()
    expect(chart.get_by_role("textbox")).to_have_value(chart.locator(".chart-title").inner_text())
    chart.get_by_role("textbox").fill(title)
    slide = saved(chart, "SVG")
    assert title in ET.fromstring(slide).itertext()

    page.set_content(f"<body style='margin:0'>{slide.decode()}")
    boxes = page.evaluate("[...document.querySelectorAll('text')].map(text => text.getBoundingClientRect().toJSON())")
    boxes = [box for box in boxes if box["width"]]
    assert len(boxes) > 10 and min(box["height"] for box in boxes) >= 16
    assert all(box["left"] >= 0 and box["right"] <= 1200 and box["bottom"] <= 675 for box in boxes)


def test_on_a_phone_the_map_stands_above_its_ranking_and_the_slide_keeps_them_side_by_side(visit):
    page = visit("regions", **driver.PHONE)
    chart = page.locator(".st-key-chart-regions")
    expect(chart.locator(".js-fill")).to_have_count(16)

    def map_and_bars(place):
        return (place.locator(part).bounding_box() for part in (".xy .scatterlayer", ".x2y2 .barlayer"))

    areas, bars = map_and_bars(chart)
    assert areas["width"] > 300 and areas["y"] + areas["height"] <= bars["y"]
    page.set_content(saved(chart, "SVG").decode())
    areas, bars = map_and_bars(page)
    assert areas["x"] + areas["width"] <= bars["x"]


@pytest.mark.parametrize("kind", ["PNG", "SVG"])
def test_a_saved_picture_cites_itself_and_opens_as_the_same_chart(visit, kind):
    page = visit("explore?x=finance.price_growth=0:0.1:5")
    search = page.get_by_role("combobox", name="Against")
    search.fill("cost of storage" if kind == "PNG" else "battery price")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_have_text("Battery: Price per kWh")
    search.press("Enter")
    page.get_by_role("button", name="Change my scenario").click()
    driver.settle(page)
    driver.choose(page, "Figure", "Gain from the battery")
    download = driver.save_chart(page.locator(".chart"), kind)
    name, content = download.suggested_filename, download.path().read_bytes()
    assert name == f"battery-gain-by-battery-cost-per-kwh-mazowieckie-5kwp-10kwh.{kind.lower()}"
    if kind == "PNG":
        Image.open(io.BytesIO(content)).verify()  # which checks each chunk's sum
    else:
        assert f"pvcore {__version__}, data of" in " ".join(ET.fromstring(content).itertext())

    other = visit("risk")
    driver.click(other, "Save and share")
    other.locator(".st-key-opened input").set_input_files({"name": name, "mimeType": "image/*", "buffer": content})
    expect(other.locator(".chart-title").first).to_have_text(page.locator(".chart-title").inner_text())
    driver.settle(other)
    assert other.evaluate(DRAWN) == page.evaluate(DRAWN)


def test_a_summer_and_a_winter_week_save_under_their_own_names(visit):
    page = visit("energy")
    names = [driver.save_chart(page.locator(".chart"), "CSV").suggested_filename]
    page.get_by_role("spinbutton", name="month").click()
    page.keyboard.type("01")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    expect(page.locator(".chart-title")).to_contain_text("11 January")
    names.append(driver.save_chart(page.locator(".chart"), "CSV").suggested_filename)
    assert names == [f"hours-from-{month}-11-to-{month}-17-mazowieckie-5kwp.csv" for month in ("05", "01")]


def test_a_click_on_the_legend_hides_no_line(visit):
    page = visit("explore")
    drawn = page.locator(".scatterlayer .js-line").count()
    page.locator(".chart-legend li").first.click()
    assert page.locator(".scatterlayer .js-line").count() == drawn == 3
    assert page.locator(".plot .legend").count() == 0
