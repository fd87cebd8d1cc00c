"""Real tasks, entered in more than one order."""

import io
from itertools import permutations

import pypdf
import pytest
from playwright.sync_api import expect

from pvcore.io import links
from tools import driver
from tools.driver import choose, click, enter

QUOTE = {"Panels (kWp)": "6.3", "Battery (kWh)": "10", "Your quote for these (PLN)": "41900"}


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
    enter(page, "Your quote for these (PLN)", "41900")
    for way_back, battery in (("Back to the quote", "0"), ("The quote is for this size", "10")):
        driver.drag(page, "Storage size", 0.345)
        expect(page.locator(".st-key-off-quote")).to_contain_text("(41,900 PLN for 6.3 kWp) + about 13,000 PLN")
        expect(page.get_by_label("Your quote for these (PLN)", exact=True)).to_have_value("41900")
        click(page, way_back)
        expect(driver.figure(page, "You pay")).to_have_text("41,900 PLN")
        expect(page.get_by_label("Battery (kWh)", exact=True)).to_have_value(battery)


def test_an_installers_prices_are_those_typed_and_follow_to_the_next_client(visit):
    page = visit("compare")

    def pin(name):
        page.get_by_label("Name", exact=True).fill(name)
        click(page, "Pin the present offer")

    enter(page, "Your quote for these (PLN)", "24900")
    enter(page, "Panels (kWp)", "6.3")
    pin("Basic")
    enter(page, "Battery (kWh)", "10")
    enter(page, "Your quote for these (PLN)", "41900")
    pin("Storage")
    click(page, "More in the offer")
    click(page, "Heat and wind")
    choose(page, "Heating", "Buy a heat pump")
    enter(page, "Price of the heat pump (PLN)", "38000")
    pin("Heat")
    table = page.locator(".st-key-table-options")
    prices = ["24,900 PLN", "41,900 PLN", "79,900 PLN"]
    expect(table.locator("td:nth-child(2)")).to_have_text(prices)

    first_client = table.locator("td:nth-child(5)").all_inner_texts()
    choose(page, "Location", "Śląskie, Poland")
    enter(page, "Electricity use (kWh/year)", "8000")
    expect(table.locator("td:nth-child(2)")).to_have_text(prices)
    with page.expect_download() as download:
        page.get_by_role("button", name="Report (PDF)").click()
    text = " ".join(
        each.extract_text() for each in pypdf.PdfReader(io.BytesIO(download.value.path().read_bytes())).pages
    )
    assert all(amount.split()[0] in text for amount in (*prices, *table.locator("td:nth-child(5)").all_inner_texts()))
    assert not any(gain.split()[0] in text for gain in first_client) and "Mazowieckie" not in text


def test_old_panels_get_one_sentence_on_staying_and_a_priced_inverter(visit):
    page = visit()
    click(page, "More about the home")
    click(page, "I already have")
    click(page, "I already have these panels")
    enter(page, "Year installed", "2020")
    enter(page, "Size of your panels (kWp)", "8")
    expect(page.locator(".answer")).to_contain_text("Stay on “Net-metering”")
    expect(page.locator(".answer")).to_contain_text("with a 10 kWh battery")
    expect(page.get_by_test_id("stMain")).to_contain_text("After year 9 net-metering ends")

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
    choose(page.get_by_test_id("stMain"), "Tariff", "PGE G12")
    for box in page.get_by_role("combobox", name="Tariff").all():
        expect(box).to_have_value("PGE G12")
    expect(page.get_by_role("combobox", name="Tariff")).to_have_count(2)
    expect(page.get_by_test_id("stException")).to_have_count(0)


def test_an_east_west_roof_survives_a_resize_through_zero(visit):
    page = visit()
    click(page, "More about the home")
    choose(page, "The roof faces", "east and west, half each")
    for kwp in ("0", "6.3"):
        enter(page, "Panels (kWp)", kwp)
    expect(page.locator(".answer")).to_contain_text("6.3 kWp (east, west)")
