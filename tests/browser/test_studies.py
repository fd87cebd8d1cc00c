import pytest
from playwright.sync_api import expect

from tools import driver


@pytest.mark.everyday
def test_a_slider_moves_the_three_views_and_the_button_opens_the_same_answer(visit):
    page = visit("studies")
    expect(driver.figure(page, "As published")).to_contain_text("−2,605")
    driver.drag(page, "Discount rate", 0.2)
    driver.settle(page)
    expect(driver.figure(page, "As published")).not_to_contain_text("−2,605")
    today = driver.figure(page, "Today, hourly prices").inner_text()

    page.get_by_role("button", name="Open this household").first.click()
    expect(driver.figure(page, "Gain in today's money")).to_have_text(today)
    assert "/studies" not in page.url
    driver.click(page, "Open mine")
    expect(driver.figure(page, "As published")).to_be_visible()
    driver.go_to(page, "Payback")
    expect(page.locator(".st-key-changed")).to_have_count(0)
    expect(page.locator(".answer")).to_contain_text("5 kWp facing south at 35°")


def test_every_paper_fits_a_phone(visit):
    page = visit("studies", viewport={"width": 390, "height": 800})
    papers = {
        "Heat pump": "Trela",
        "Kits in Portugal": "Camilo",
        "Gain for society": "Bukowski",
        "Hot water": "Niekurzak",
        "Net-billing": "Kurz",
    }
    for topic, author in papers.items():
        page.get_by_test_id("stMain").get_by_text(topic, exact=True).first.click()
        expect(page.get_by_role("link", name=author)).to_be_visible(timeout=60_000)
        driver.settle(page)
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
        plot = page.locator(".js-plotly-plot .nsewdrag").first.bounding_box()
        assert plot["width"] > 180, topic
