"""What Payback shows without scrolling."""

import pytest
from playwright.sync_api import expect

from pvfiles import links
from tests.browser.finger import Finger
from tools import driver


def ends_above_the_sliders(page, selector):
    box = page.locator(selector).bounding_box()
    return box["y"] + box["height"] <= page.locator(".st-key-sliders").bounding_box()["y"]


@pytest.mark.parametrize("language", ["en", "pl", "pt"])
@pytest.mark.parametrize(("device", "most"), [(driver.DESKTOP, 130), (driver.PHONE, 75)], ids=["desktop", "phone"])
def test_it_has_few_words_and_its_whole_chart(visit, language, device, most):
    page = visit(f"?lang={language}", **device)
    words = Finger(page).words_in_view()
    assert most / 2 < len(words) <= most, " ".join(words)
    assert ends_above_the_sliders(page, ".st-key-chart-cash-flow .plot")


@pytest.mark.everyday
def test_the_assumptions_and_the_files_are_one_tap_away_and_a_warning_is_in_view(visit, poland):
    page = visit(f"?s={links.encode(poland(battery__capacity_kwh=25))}", **driver.PHONE)
    expect(page.get_by_text("Battery: this part does not pay.", exact=True)).to_be_in_viewport(ratio=1)
    chart = page.locator(".st-key-chart-cash-flow")
    for tool, texts in (("Assumptions", ["price growth 2.5%", "In today's money"]), ("Save", ["PNG", "CSV"])):
        for text in texts:
            expect(chart.get_by_text(text).filter(visible=True)).to_have_count(0)
        chart.get_by_role("button", name=tool).tap()
        for text in texts:
            expect(chart.get_by_text(text).filter(visible=True)).to_have_count(1)


def test_the_plans_chart_is_in_view_and_its_sidebar_shows_no_other_sizes(visit):
    page = visit("size")
    assert ends_above_the_sliders(page, ".st-key-chart-cash-flow .plot")
    expect(page.get_by_test_id("stSidebar").get_by_label("Battery (kWh)", exact=True)).to_have_count(0)


def test_a_change_of_theme_reaches_the_cards_and_the_charts(visit):
    page = visit()
    card, line = page.locator(".st-key-chart-cash-flow"), page.locator(".st-key-chart-cash-flow .js-line").nth(1)
    expect(line).to_have_css("stroke", "rgb(0, 114, 178)")
    page.get_by_role("button", name="Main menu").click()
    page.get_by_role("menuitemradio", name="Dark").click()
    expect(card).to_have_css("background-color", "rgb(25, 33, 43)")
    expect(line).to_have_css("stroke", "rgb(74, 168, 227)")


def test_after_a_drag_the_desktop_still_has_few_words(visit):
    page = visit()
    driver.drag(page, "Storage size", 1 / 3)
    driver.settle(page)
    page.mouse.move(0, 0)
    assert "battery" in (words := Finger(page).words_in_view()) and len(words) <= 130, " ".join(words)
