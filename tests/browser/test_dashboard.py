import pytest
from playwright.sync_api import expect

from pvdash.views.shell import PAGES
from pvfiles import links
from tools import driver


def test_settings_survive_page_changes_and_a_reload(visit):
    page = visit()
    driver.drag(page, "Storage size", 0.5)
    expect(page.locator(".answer")).to_contain_text("15 kWh battery")
    driver.settle(page)
    driver.go_to(page, "Energy")
    expect(page.locator(".answer")).to_contain_text("In the first year")
    driver.settle(page)
    page.reload()
    expect(page.locator(".answer")).to_contain_text("15 kWh battery")


@pytest.mark.parametrize("script", list(PAGES)[1:])
def test_each_page_opens_on_a_server_that_has_just_started(visit, script):
    with driver.serving() as (address, _process):
        page = visit(script.removeprefix("pages/").removesuffix(".py"), address, viewport={"width": 390, "height": 844})
        expect(page).to_have_title(f"{PAGES[script]} · pvcore")
        expect(page.get_by_test_id("stException")).to_have_count(0)
        assert page.evaluate("[...document.querySelectorAll('section')].every(s => s.scrollWidth <= 391)")


def test_two_visitors_see_only_their_own(visit):
    first, second = visit(), visit()
    driver.drag(first, "Storage size", 0.5)
    driver.drag(second, "Storage size", 1)
    expect(first.locator(".answer")).to_contain_text("15 kWh battery")
    expect(second.locator(".answer")).to_contain_text("30 kWh battery")
    expect(visit().locator(".answer")).not_to_contain_text("battery")


def test_controls_show_the_scenario_after_every_page_change(visit, poland):
    mine = poland(site__location="slaskie", tariff__name="tauron-g11", pv__kwp=7, pv__quoted_price=25000)
    page = visit(f"?s={links.encode(mine)}")
    page.get_by_text("More about the home").click()
    for name in ("Energy", "My data", "Compare", "Payback", "Energy"):
        driver.settle(page)
        driver.go_to(page, name)
        expect(page).to_have_title(f"{name} · pvcore")
        driver.settle(page)
        expect(driver.slider(page, "Price growth")).to_have_attribute("aria-valuetext", "2.5%")
        for label, value in (
            ("Location", "slaskie"),
            ("Panels (kWp)", "7"),
            ("Quoted price (PLN)", "25,000"),
            ("Tilt (°)", "35"),
        ):
            expect(page.get_by_label(label, exact=True)).to_have_value(value)


def test_boxes_can_be_emptied_without_harm(visit, poland):
    page = visit(f"?s={links.encode(poland(pv__quoted_price=25000))}")
    for label in ("Quoted price (PLN)", "Electricity use (kWh/year)"):
        page.get_by_label(label, exact=True).fill("")
        page.keyboard.press("Enter")
        expect(page.get_by_test_id("stMain")).to_contain_text("Price: 18,500")
        driver.settle(page)
    assert driver.linked(page) == poland()


def test_the_menu_is_on_the_screen_and_clear_of_the_links_beside_the_open_sidebar(visit):
    page = visit()
    for width in (1200, 1280, 1440, 1920):
        page.set_viewport_size({"width": width, "height": 900})
        expect(page.get_by_test_id("stMainMenu")).to_be_in_viewport(ratio=1, timeout=5000)
        assert page.get_by_test_id("stAppViewContainer").evaluate("box => box.scrollWidth") == width
        more = page.locator(".st-key-pages").get_by_test_id("stPopoverButton").bounding_box()
        assert more["x"] + more["width"] < page.locator(".st-key-history").bounding_box()["x"]
