"""An installer sets up once, and makes a proposal for one client after another."""

import io

import pypdf
from playwright.sync_api import expect

from pvcore.io import links
from tools import driver
from tools.driver import click, enter

OFFERS = {
    "Basic": {"Their price (PLN)": "24 900", "Panels (kWp)": "14 x 450"},
    "Storage": {"Battery (kWh)": "10", "Their price (PLN)": "41.900"},
    "Heat": {"Their price (PLN)": "41900", "Heat pump, if any (PLN)": "38 000", "Battery (kWh)": "10"},
}
PRICES = ["24,900 PLN", "41,900 PLN", "79,900 PLN"]


def prices(page):
    return page.locator(".card [data-live]:nth-of-type(1) .figure:first-child dd")


def proposal_for(page, name, town, bill):
    place = page.locator(".st-key-client")
    for label, text in (("Client's name", name), ("Town", town), ("A usual bill (PLN)", bill)):
        enter(place, label, text)
    with page.expect_download() as download:
        page.get_by_role("button", name="Proposal (PDF)").click()
    pages = pypdf.PdfReader(io.BytesIO(download.value.path().read_bytes())).pages
    return download.value.suggested_filename, " ".join(" ".join(each.extract_text() for each in pages).split())


def test_every_price_is_one_that_was_typed_and_nothing_of_the_last_client_remains(visit, server):
    page = visit("compare")
    for name, boxes in OFFERS.items():
        click(page, "Add an offer")
        for label, text in (("Name", name), *boxes.items()):
            enter(page.locator(".st-key-cards"), label, text)
        click(page, "Done")
    click(page, "For installers: your company")
    enter(page, "Company", "Firm & Co")
    click(page, "Keep the offers above as standard")
    expect(prices(page)).to_have_text(PRICES)

    driver.open_page(page, f"{server}/compare")  # a new visit, with no link
    expect(prices(page)).to_have_text(PRICES)
    click(page, "Client")
    click(page.locator(".st-key-card-1"), "Propose")
    driver.drag(page, "Storage size", 0.2)  # trying something out changes no offer
    driver.settle(page)
    name, text = proposal_for(page, "First client", "Radom", "310")
    first = [" ".join(value.split()) for value in page.locator(".card dd").all_inner_texts()]
    assert name == "proposal-First-client.pdf" and all(value in text for value in first)
    assert all(words in text for words in ("Firm & Co", "Proposed: Storage", "Gross 41,900.00"))

    click(page, "Next client")
    name, text = proposal_for(page, "Second client", "Katowice", "700")
    expect(prices(page)).to_have_text(PRICES)
    assert all(" ".join(value.split()) in text for value in page.locator(".card dd").all_inner_texts())
    assert not any(words in text for words in ("First client", "Radom", "PGE", first[1], first[2]))

    click(page, "Present")
    expect(page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(page.get_by_role("button", name="Edit")).to_have_count(0)
    gain = driver.figure(page, "Gain (NPV)").inner_text()
    driver.drag(page, "Price growth", 0.8, release=False)
    expect(driver.figure(page, "Gain (NPV)")).not_to_have_text(gain)


def test_blocked_or_damaged_storage_is_explained_and_loses_nothing_else(visit, server, poland):
    page, url = visit(), f"{server}/compare?s={links.encode(poland(), {'Mine': poland(pv__kwp=7)})}"
    page.evaluate("localStorage.setItem('pvcore.company', 'format = [')")
    driver.open_page(page, url)
    expect(page.get_by_test_id("stMain")).to_contain_text("cannot be used")
    expect(page.locator(".card h3")).to_have_text(["Mine"])

    page.add_init_script("Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); }")
    driver.open_page(page, url)
    click(page, "For installers: your company")
    enter(page, "Company", "Firm")
    expect(page.get_by_test_id("stAlert")).to_contain_text("will not keep")
    expect(page.get_by_role("button", name="Proposal (PDF)")).to_be_visible()
    expect(page.locator(".card h3")).to_have_text(["Mine"])
