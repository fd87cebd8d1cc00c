"""An installer sets up once on a tablet, and serves one client after another."""

import io
import re
from contextlib import contextmanager
from urllib.parse import parse_qs, urlsplit

import pypdf
from playwright.sync_api import expect

from pvadvice.offers.requoting import with_quote
from pvcore.finance import quotes
from pvfiles import links
from tests.browser.finger import Finger
from tools import driver

PRICE_LIST = {
    "Basic": {"Panels (kWp)": "10 x 450", "Price with VAT (PLN)": "17 900"},
    "Plus": {"Price with VAT (PLN)": "23.500", "Panels (kWp)": "14 x 450"},
    "Storage": {"Panels (kWp)": "14 x 450", "Battery (kWh)": "10", "Price with VAT (PLN)": "41900"},
}
PRICES = ["17,900 PLN", "23,500 PLN", "41,900 PLN"]
FIRST = "<b>Polna</b> $7$"
# How far anything on the page can be scrolled, and the box of the chart, in pixels.
ROOM = """() => {
    const boxes = [...document.querySelectorAll('.stMain, .st-key-cards')];
    const boxOf = name => document.querySelector(name).getBoundingClientRect();
    const [plot, sliders] = ['.plot .main-svg', '.stBottom'].map(boxOf);
    return [Math.max(...boxes.map(box => box.scrollHeight - box.clientHeight)), plot.height, sliders.top - plot.bottom];
}"""


def prices(page):
    return page.locator(".card [data-live]:nth-of-type(1) .figure:first-child dd")


@contextmanager
def tablet(browser, profile, address):
    """A browser of its own, whose storage is in the folder `profile`."""
    with driver.launch_with_profile(browser, profile, timezone_id="Europe/Warsaw", **driver.TABLET) as context:
        yield Finger(driver.open_page(context.pages[0], address))


def describe(finger, name, town, bill, currency="PLN"):
    finger.tap("Next client")
    for label, text in (("Client's name", name), ("Town", town), (f"A usual bill ({currency})", bill)):
        finger.page.get_by_label(label, exact=True).last.wait_for()
        finger.type(label, text)
        finger.page.keyboard.press("Enter")
        driver.settle(finger.page)


def proposal(finger):
    with finger.page.expect_download() as download:
        finger.tap("Proposal (PDF)")
    pages = pypdf.PdfReader(io.BytesIO(download.value.path().read_bytes())).pages
    return download.value.suggested_filename, [" ".join(each.extract_text().split()) for each in pages]


def propose(finger, place):
    finger.page.locator(f".st-key-do-propose-{place} button").tap()
    finger.taps += 1
    driver.settle(finger.page)


def set_up(finger):
    for name, boxes in PRICE_LIST.items():
        finger.tap("Add an offer")
        for label, text in (("Name", name), *boxes.items()):
            finger.type(label, text)
        finger.tap("Done")
    finger.tap("For installers: your company")
    finger.type("Company", "Firm & Co")
    finger.tap("Keep the offers above as my price list")
    expect(prices(finger.page)).to_have_text(PRICES)


def serve_kielce(finger):
    page = finger.page
    describe(finger, FIRST, "Kielce", "380")
    finger.type("Private note", "Haggles")
    driver.choose(page.locator(".st-key-client"), "The roof faces", "south-east")
    finger.tap("Add a roof plane")
    for plane, count in enumerate("86"):
        driver.enter(page.locator(f".st-key-room-{plane}"), "Room for panels", count)

    finger.tap("Present")
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(page.get_by_role("button", name="Edit")).to_have_count(0)
    propose(finger, 2)
    driver.drag(page, "Storage size", 7 / 30)
    driver.settle(page)
    expect(prices(page).last).to_have_text("≈ 37,200 PLN")  # 23,500 + 18,400 × 9,700 / 13,000 = 37,230
    assert finger.reads().startswith("The best is “Plus”")
    page.get_by_role("button", name="Back to 10").tap()
    expect(prices(page)).to_have_text(PRICES)
    driver.settle(page)
    scroll, chart_height, below_chart = page.evaluate(ROOM)
    assert scroll == 0 and chart_height > 450 and below_chart >= 0
    assert not re.search("Haggles|Clients|usual|opinion", page.locator("body").inner_text())
    finger.tap("Present")

    shown = [" ".join(text.split()) for text in page.locator(".remarks:not(.private) li.bad").all_inner_texts()]
    assert "The price is usual" in finger.reads(".remarks.private")
    _name, pages = proposal(finger)
    assert len(pages) == 4 and len(shown) == 2 and all(text in " ".join(pages) for text in shown)
    assert "Firm & Co" in pages[0] and "Proposed: Storage" in pages[0]
    assert all(" ".join(value.split()) in pages[2] for value in page.locator(".card dd").all_inner_texts())
    assert FIRST in pages[0] and not re.search("Haggles|price is", " ".join(pages))
    for words in ("8 panels facing south-east", "6 panels facing south-west", "Gross 41,900.00 PLN", "signature"):
        assert words in pages[-1]
    assert not re.search("Polna|Haggles", page.url + str(links.decode(parse_qs(urlsplit(page.url).query)["s"][0])))


def test_a_day_with_three_clients_and_a_call_the_next_morning(browser, server, tmp_path):
    with tablet(browser, tmp_path, f"{server}/compare") as finger:
        set_up(finger)
        serve_kielce(finger)
        first_cards = finger.reads(".card")

        finger.taps = 0
        describe(finger, "Second client", "Katowice", "700")
        propose(finger, 1)
        name, pages = proposal(finger)
        expect(prices(finger.page)).to_have_text(PRICES)
        assert finger.taps == 6 and name == "proposal-Second-client.pdf"
        values = [" ".join(value.split()) for value in finger.page.locator(".card dd").all_inner_texts()]
        assert all(value in pages[2] for value in values) and "Gross 23,500.00 PLN" in pages[-1]
        assert not re.search("Polna|Kielce|PGE|south-west", " ".join(pages))

        describe(finger, "Third client", "Évora", "90", "EUR")
        assert "Your price list is for another country" in finger.reads(".st-key-new-offers")
        text = " ".join(proposal(finger)[1])
        assert "Évora" in text and "Price (estimated)" in text and "PLN" not in text

    with tablet(browser, tmp_path, f"{server}/compare") as finger:
        page = finger.page
        expect(page.locator(".st-key-client")).to_contain_text("Client: Third client")
        finger.tap("Clients (3)")
        finger.type("Search by name, town or note", "kielce")
        expect(page.locator(".clients li b")).to_have_text([FIRST])
        finger.tap(FIRST)
        assert finger.reads(".card") == first_cards
        finger.tap(f"Client: {FIRST}")
        expect(page.get_by_label("Private note", exact=True)).to_have_value("Haggles")
        finger.tap("Plan")
        assert finger.amount("You pay") in (17_900, 23_500)


def test_five_offers_with_long_names_fit_the_tablet(visit, poland):
    sizes = [(2.7, 0, 13_000), (4.5, 0, 17_900), (6.3, 0, 23_500), (6.3, 10, 41_900), (9, 10, 52_000)]
    offers = {
        f"Zestaw {place} z montażem i gwarancją na dach": with_quote(poland(), quotes.PvAndBattery(kwp, kwh), price)
        for place, (kwp, kwh, price) in enumerate(sizes)
    }
    page = visit(f"compare?present=1&lang=pl&s={links.encode(next(iter(offers.values())), offers)}", **driver.TABLET)
    driver.drag(page, "Autokonsumpcja", 0.5)  # which adds a row above the sliders
    driver.settle(page)
    scroll, chart_height, below_chart = page.evaluate(ROOM)
    assert scroll == 0 and chart_height > 380 and below_chart >= 0
    gain = page.locator(".card dd").nth(2).inner_text()
    driver.drag(page, "Wzrost cen", 0.8, release=False)
    expect(page.locator(".card dd").nth(2)).not_to_have_text(gain)
