"""Real tasks, entered in more than one order."""

from itertools import permutations

import pytest
from playwright.sync_api import expect

from pvfiles import links
from tools import driver
from tools.driver import choose, click, enter

QUOTE = {"Panels (kWp)": "6.3", "Battery (kWh)": "10", "Quoted price (PLN)": "41900"}


@pytest.mark.parametrize(
    "order", list(permutations(QUOTE))[::2], ids=lambda order: "".join(label[0] for label in order)
)
def test_a_quote_is_the_price_in_any_order_of_entry(visit, order):
    page = visit()
    for label in order:
        enter(page, label, QUOTE[label])
    expect(driver.figure(page, "You pay")).to_have_text("41,900 PLN")
    expect(page.locator(".answer")).to_contain_text("10 kWh battery")


def test_away_from_the_quote_the_price_says_so_and_has_two_ways_back(visit):
    page = visit()
    enter(page, "Panels (kWp)", "6.3")
    enter(page, "Quoted price (PLN)", "41900")
    for way_back, battery in (("Back to the quote", "0"), ("The quote is for this size", "10")):
        driver.drag(page, "Storage size", 1 / 3)
        expect(page.locator(".st-key-off-quote")).to_contain_text("(41,900 PLN for 6.3 kWp) + about 13,000 PLN")
        expect(page.get_by_label("Battery (kWh)", exact=True)).to_have_value("10")
        expect(page.get_by_label("Quoted price (PLN)", exact=True)).to_have_value("")
        click(page, way_back)
        expect(page.get_by_label("Quoted price (PLN)", exact=True)).to_have_value("41,900")
        expect(driver.figure(page, "You pay")).to_have_text("41,900 PLN")
        expect(page.get_by_label("Battery (kWh)", exact=True)).to_have_value(battery)


def test_old_panels_get_one_sentence_on_staying_and_a_priced_inverter(visit):
    page = visit()
    click(page, "More about the home")
    click(page, "I already have")
    click(page, "I already have solar panels")
    enter(page, "Year installed", "2020")
    enter(page, "Size of your panels (kWp)", "8")
    expect(page.locator(".answer")).to_contain_text("Stay on “Net-metering”")
    expect(page.locator(".answer")).to_contain_text("with a 10 kWh battery")
    years_left = 2020 + 15 - driver.linked(page).finance.start_year
    expect(page.get_by_test_id("stMain")).to_contain_text(f"After year {years_left} net-metering ends")

    enter(page, "Battery (kWh)", "10")
    click(page, "More in the offer")
    click(page, "Switch tariff")
    choose(page, "Switch settlement to", "Net-billing, hourly prices")
    expect(page.locator(".answer")).to_contain_text("It does not pay")
    for words in ("irreversible", "6,650 PLN for an inverter"):
        expect(page.get_by_test_id("stMain")).to_contain_text(words)


def test_a_control_may_be_on_the_page_twice(visit, poland, tmp_path):
    page = visit(f"my_data?s={links.encode(poland(pv__kwp=8))}")
    click(page, "More about the home")
    click(page, "Tariff")
    rows = [f"2025-06-{1 + hour // 24:02} {hour % 24:02}:00,0.2,{int(9 < hour % 24 < 15)}" for hour in range(24 * 28)]
    (tmp_path / "meter.csv").write_text("\n".join(["time,import kWh,export kWh", *rows]))
    page.get_by_test_id("stMain").locator("input[type=file]").set_input_files(tmp_path / "meter.csv")
    click(page, "Use this data")
    click(page, "Show a rough guess anyway")
    choose(page.get_by_test_id("stMain"), "Tariff", "PGE G12")
    for box in page.get_by_role("combobox", name="Tariff").all():
        expect(box).to_have_value("pge-g12")
    expect(page.get_by_role("combobox", name="Tariff")).to_have_count(2)
    expect(page.get_by_test_id("stException")).to_have_count(0)


def test_an_east_west_roof_survives_a_resize_through_zero(visit):
    page = visit()
    click(page, "More about the home")
    choose(page, "The roof faces", "east and west, half each")
    for kwp in ("0", "6.3"):
        enter(page, "Panels (kWp)", kwp)
    expect(page.locator(".answer")).to_contain_text("6.3 kWp (east, west)")


def test_the_risk_of_a_poor_offer_is_headed_by_its_likely_loss(visit, poland):
    home = poland(demand__bill=620, demand__bill_months=2, battery__capacity_kwh=10, quote__price=54900)
    west = {"kwp": 3.15, "tilt": 35, "azimuth": 270}
    home = home.updated({"pv.kwp": 3.15, "pv.azimuth": 90, "pv.more_planes": [west]})
    expect(visit(f"risk?s={links.encode(home)}").locator(".answer")).to_contain_text("probably lose")
