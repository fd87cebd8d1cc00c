"""While and after a slider moves, the page shows what it did. The expected values are those of two direct runs."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from scipy.ndimage import binary_dilation

from pvcore import simulate
from pvfiles import links
from tests.browser.test_live import SLIDERS, hold, release
from tools import driver

GHOST = """() => {
    const chart = document.querySelector('.st-key-chart-cash-flow .chart');
    return (chart.frame?.figure ?? chart.querySelector('.plot')).data.find(trace => trace.meta === 'ghost');
}"""


def changes(page, figures="key"):
    """The number in each figure's change, and whether it is marked as good or as bad."""
    marks = page.locator(f"[data-live=figures-{figures}] .change")
    numbers = [re.match(r"[+−][\d,.]+|same", text)[0] for text in marks.all_inner_texts()]
    values = [float(each.replace("same", "0").replace(",", "").replace("−", "-")) for each in numbers]
    return values, marks.evaluate_all("marks => marks.map(mark => mark.classList[1] ?? '')")


def figures_of(result):
    return np.array([result.price, result.years[0]["bill_with"] / 12, result.payback_years, result.npv])


def check_changes(page, before, after):
    shown, tones = changes(page)
    price, bill, payback, gain = figures_of(simulate(after)) - figures_of(simulate(before))
    digits = 3 if abs(gain) >= 1000 else 2
    assert shown == [round(price), round(bill), round(payback, 1), float(f"{gain:.{digits}g}")]
    for change, more_is_better, tone in zip(shown, (False, False, False, True), tones, strict=True):
        assert tone == ("" if not change else "good" if (change > 0) == more_is_better else "bad")


@pytest.mark.everyday
@pytest.mark.parametrize(("label", "share"), list(zip(SLIDERS, (0.42, 0.5, 0.7, 0.2), strict=True)))
def test_a_sliders_changes_and_ghost_are_those_of_two_direct_runs_and_it_has_its_way_back(visit, poland, label, share):
    before = poland(battery__capacity_kwh=5)
    page = visit(f"?s={links.encode(before)}")
    assert changes(page) == ([], []) and page.evaluate(GHOST) is None
    after = before.updated({SLIDERS[label]: hold(page, label, share)})
    flows = np.array(simulate(before).cash_flows)
    if label == "Discount rate":  # it moves only the line in today's money
        flows /= 1.06 ** np.arange(flows.size)

    for let_go in (release, driver.settle):
        check_changes(page, before, after)
        assert page.evaluate(GHOST)["y"] == pytest.approx(flows.cumsum(), abs=0.001)
        let_go(page)

    page.get_by_role("button", name=f"{label}: Back to").click()
    driver.settle(page)
    assert driver.linked(page) == before and changes(page) == ([], []) and page.evaluate(GHOST) is None


def test_the_changes_are_those_of_the_last_slider_alone_through_other_edits_undo_and_pages(visit, poland):
    page = visit()
    for share in (0.2, 1 / 3):  # a second drag still counts from where the first began
        driver.drag(page, "Storage size", share)
        driver.settle(page)
    check_changes(page, poland(), poland(battery__capacity_kwh=10))
    expect(page.locator("[data-live=figures-key]")).to_contain_text("vs no battery")

    driver.enter(page, "Electricity use (kWh/year)", "6000")
    home = poland(demand__annual_kwh=6000)
    stored = home.updated({"battery.capacity_kwh": 10})
    check_changes(page, home, stored)

    driver.drag(page, "Price growth", 0.75)
    driver.settle(page)
    check_changes(page, stored, stored.updated({"finance.price_growth": 0.07}))
    page.get_by_role("button", name="Undo").click()
    driver.settle(page)
    check_changes(page, home, stored)

    driver.go_to(page, "Energy")
    earlier, later = simulate(home).years[0], simulate(stored).years[0]
    names = ("production_kwh", "demand_kwh", "import_kwh", "export_kwh")
    assert changes(page, "energy")[0] == [round(later[name] - earlier[name]) for name in names]


def test_a_frame_is_painted_where_plotly_then_draws_it(visit):
    """The pixels of the balance's line, during the drag and after it."""
    page = visit()

    def blue_pixels():
        shot = Image.open(io.BytesIO(page.locator(".st-key-chart-cash-flow .plot").screenshot())).convert("RGB")
        return np.abs(np.asarray(shot, int) - (0, 114, 178)).sum(axis=2) < 60

    hold(page, "Price growth", 0.9)  # the axis has to grow
    expect(page.locator(".answer .waiting")).to_have_count(0)
    sketched = blue_pixels()
    release(page)
    plotted = blue_pixels()
    within_a_pixel = binary_dilation(plotted, np.ones((3, 3)))
    assert (sketched & within_a_pixel).sum() > 0.97 * sketched.sum() > 1000


def test_a_chart_that_is_scrolled_into_view_during_a_drag_catches_up(visit, poland):
    page = visit(viewport={"width": 1440, "height": 700})
    after = simulate(poland(battery__capacity_kwh=hold(page, "Storage size", 0.5)))
    chart = page.locator(".st-key-chart-bills")
    chart.evaluate("chart => chart.scrollIntoView({block: 'center'})")
    expect(chart.locator(".chart-title")).to_contain_text(f"{after.years[0]['bill_with']:,.0f}")
