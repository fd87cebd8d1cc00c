"""The browser keeps an installer's clients, whatever tabs, files and its storage do."""

import json

import pytest
from playwright.sync_api import expect

from pvdash import clients
from pvfiles import links
from tests.browser.test_access import faults
from tools import driver
from tools.driver import click, enter
from tools.proxy import Proxy
from tools.release_fixtures import FIXTURES

FILE = FIXTURES / "clients-1.json"
NEARLY_FILL = """() => {
    try {
        for (let n = 0; n < 1000; n++) localStorage.setItem(n, '0'.repeat(50_000));
    } catch {
        localStorage.removeItem(0);
    }
}"""
REFUSING = "() => { Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError'); } }"


def names(page):
    if page.locator('.clients .toggle[aria-expanded="false"]').count():
        page.locator(".clients .toggle").click()
    return page.locator(".clients li b")


def open_file(page, content, name="clients.json"):
    names(page)
    page.locator(".clients [type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
    driver.settle(page)


def saved(page):
    with page.expect_download() as download:
        page.get_by_text("Save all to a file").first.click()
    return json.loads(download.value.path().read_bytes())


def kept(page):
    items = page.evaluate("({ ...localStorage })").items()
    return [json.loads(text) for key, text in items if key.startswith("pvcore.client.")]


@pytest.fixture
def desk(visit):
    """Compare in a new browser, with the saved file's company and its two clients."""
    page = visit("compare")
    open_file(page, FILE.read_bytes())
    return page


@pytest.mark.everyday
def test_a_file_opens_whole_elsewhere_and_clients_are_copied_deleted_and_brought_back(desk):
    page = desk
    expect(page.locator(".card h3")).to_have_text(["Basic", "Plus"])  # the company came along
    open_file(page, FILE.read_bytes())
    expect(page.locator(".clients .said")).to_contain_text("Clients added: 0")
    open_file(page, b'{"format": "clients-2", "clients": {}}', "<i>new</i>.json")
    expect(page.locator(".clients .said")).to_contain_text("“<i>new</i>.json” is not a file of clients")
    assert saved(page) == json.loads(FILE.read_bytes())

    page.get_by_label("Copy: Dom z licznikiem").click()
    driver.settle(page)
    page.reload()
    expect(page.locator(".st-key-client")).to_contain_text("Client: Dom z licznikiem (copy)")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("comes from your own data")
    expect(page.get_by_test_id("stAlert")).to_have_count(0)

    expect(names(page)).to_have_count(3)
    page.get_by_label("Delete: Dom z licznikiem (copy)").dblclick()
    assert len(kept(page)) == 2
    page.wait_for_timeout(600)  # a second tap that soon would count as a slip
    page.get_by_label("Delete: Dom przy Polnej").click()
    driver.settle(page)
    assert [client["name"] for client in kept(page)] == ["Dom z licznikiem"]
    assert "licznikiem (copy)" not in page.locator(".st-key-group-client").inner_text()
    page.wait_for_timeout(600)
    for _ in range(2):
        click(page.locator(".clients"), "Undo")
    assert len(kept(page)) == 3


def test_undo_takes_back_a_deleted_client_before_any_earlier_edit(desk):
    page, name = desk, desk.get_by_role("textbox", name="Client's name")
    page.locator(".clients .open", has_text="Dom z licznikiem").click()
    driver.settle(page)
    click(page, "Client: Dom z licznikiem")
    driver.enter(page, "Client's name", "Renamed")
    page.locator(".clients .toggle").click()
    for undo in (lambda: page.keyboard.press("Control+z"), page.locator(".st-key-do-undo button:visible").click):
        page.get_by_label("Delete: Dom przy Polnej").click()
        driver.settle(page)
        assert len(kept(page)) == 1
        undo()
        driver.settle(page)
        assert len(kept(page)) == 2
        expect(name).to_have_value("Renamed")
        page.wait_for_timeout(600)  # a second tap that soon would count as a slip
    page.keyboard.press("Control+z")
    expect(name).to_have_value("Dom z licznikiem")


def test_the_file_of_clients_that_the_last_release_saved_opens_whole(visit):
    page, content = visit("compare"), (FIXTURES / "8068fd3" / "clients.json").read_bytes()
    open_file(page, content)
    expect(page.locator(".card h3")).to_have_text(["Basic", "Z magazynem"])
    expect(names(page)).to_have_text(["Dom przy <Polnej>", "Dom z licznikiem"])
    assert saved(page)["clients"] == json.loads(content)["clients"]


def test_what_is_typed_while_the_server_restarts_reaches_the_kept_client(visit, server):
    with driver.serving() as (first, process), Proxy(first) as line:
        page = visit("compare", line.address)
        open_file(page, FILE.read_bytes())
        click(page, "Dom z licznikiem")
        click(page, "Client: Dom z licznikiem")
        click(page.locator(".st-key-card-0"), "Edit")
        process.kill()
        expect(page.locator(".connection")).to_contain_text("No connection")
        for label, text in (("Client's name", "Renamed"), ("Price with VAT (PLN)", "17000")):
            page.get_by_label(label, exact=True).fill(text)
            page.keyboard.press("Enter")
        line.lead_to(server)
        page.wait_for_function("localStorage.getItem('pvcore.client.example-2').includes('Renamed')")
        client = clients.loads(page.evaluate("localStorage.getItem('pvcore.client.example-2')"))
        offer = client.opened().scenarios()["Basic"]
        assert offer.quote.price == 17_000 and offer.measured.has_use and len(kept(page)) == 2


def test_the_desk_and_present_meet_wcag_aa(desk):
    desk.set_viewport_size({"width": 1180, "height": 3000})  # so that nothing is scrolled behind the sliders
    click(desk, "Dom przy Polnej")
    click(desk, "Client: Dom przy Polnej")
    names(desk)
    found = faults(desk)
    click(desk, "Present")
    assert found | faults(desk) == set()


def test_two_tabs_overwrite_nothing(desk, server):
    one, other = desk, driver.open_page(desk.context.new_page(), f"{server}/compare")
    names(other)
    for page in (one, other):
        click(page, "Dom przy Polnej")
        click(page, "Client: Dom przy Polnej")
        click(page, "For installers: your company")
    enter(one.locator(".st-key-client"), "A usual bill (PLN)", "400")
    for bill in ("500", "600"):
        enter(other.locator(".st-key-client"), "A usual bill (PLN)", bill)
    expect(other.locator(".shelf")).to_contain_text("Both versions are in the list")
    assert sorted(each["home"]["demand.bill"] for each in kept(one) if each["name"] == "Dom przy Polnej") == [400, 600]

    enter(one, "Company", "New name")
    expect(other.get_by_label("Company", exact=True)).to_have_value("New name")
    enter(other, "A proposal is valid for (days)", "45")
    company = one.evaluate("localStorage.getItem('pvcore.company')")
    assert "New name" in company and "valid_days = 45" in company


def test_full_storage_is_said_and_loses_no_client(desk):
    page = desk
    page.evaluate(NEARLY_FILL)
    page.reload()
    expect(page.locator(".shelf")).to_contain_text("nearly full")
    page.evaluate(REFUSING)
    click(page, "Next client")
    enter(page, "Client's name", "Not yet safe")
    expect(page.locator(".shelf")).to_contain_text("will not keep your latest changes")
    click(page, "Next client")
    expect(names(page).filter(has_text="Not yet safe")).to_be_visible()
    assert "Not yet safe" in [client["name"] for client in saved(page)["clients"].values()]


def test_the_last_releases_storage_opens_whole_and_damage_costs_only_what_is_damaged(visit, server, poland):
    page, then = visit(), json.loads((FIXTURES / "ab3494d" / "company.json").read_bytes())
    page.evaluate("text => localStorage.setItem('pvcore.company', text)", then["file"])
    page.evaluate("localStorage.setItem('pvcore.client.x', '{')")
    driver.open_page(page, f"{server}/compare")
    expect(page.locator(".card h3")).to_have_text(["Basic", "With storage"])
    click(page, "For installers: your company")
    expect(page.get_by_label("Address, phone and e-mail", exact=True)).to_have_value(then["values"]["contact"])
    assert page.evaluate("localStorage.getItem('pvcore.company')") == then["file"]
    names(page).click()
    expect(page.get_by_test_id("stMain")).to_contain_text("This client cannot be opened")

    page.goto(f"{server}/_stcore/health")  # an open app would notice the damage, and save its company under a spare key
    page.evaluate("localStorage.setItem('pvcore.company', 'format = [')")
    link = links.encode(poland(pv__kwp=7), {"Mine": poland(pv__kwp=7)})
    driver.open_page(page, f"{server}/compare?client=unknown&s={link}")
    expect(page.get_by_test_id("stMain")).to_contain_text("cannot be used")
    expect(page.locator(".st-key-card-0-proposed h3")).to_have_text(["Mine"])
    assert "client=" not in page.url


def test_blocked_storage_is_said_of_the_company_too_and_loses_nothing_else(visit, server, poland):
    page = visit()
    page.add_init_script(f"({REFUSING})()")
    driver.open_page(page, f"{server}/compare?s={links.encode(poland(pv__kwp=7), {'Mine': poland(pv__kwp=7)})}")
    click(page, "For installers: your company")
    enter(page, "Company", "Firm")
    expect(page.locator(".shelf")).to_contain_text("will not keep")
    expect(page.get_by_role("button", name="Proposal (PDF)")).to_be_visible()
    expect(page.locator(".st-key-card-0-proposed h3")).to_have_text(["Mine"])
