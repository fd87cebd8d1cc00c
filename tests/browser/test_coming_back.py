"""Back, a reload and the next day's visit, and what the browser keeps for them."""

import json

import pytest
from playwright.sync_api import expect

from pvdash import homes
from pvfiles import links
from tests.browser.finger import Finger
from tests.conftest import ROOT
from tools import driver
from tools.release_fixtures import FIXTURES

KEPT = "localStorage.getItem('pvcore.home')"
HOLD_THE_SECOND_REQUEST = """() => {
    const send = WebSocket.prototype.send;
    let requests = 0;
    WebSocket.prototype.send = function (message) {
        if (this.url.endsWith("/stream") && ++requests === 2) window.sendHeld = () => send.call(this, message);
        else send.call(this, message);
    };
}"""


def heading(page):
    return page.locator(".answer h1")


def test_back_a_reload_and_the_plain_address_each_continue_where_the_user_was(visit, server):
    finger = Finger(page := visit(**driver.PHONE))
    finger.begin("What should I do?", "bialystok")
    finger.tap("Next")
    finger.type("A usual bill (PLN)", "160")
    finger.tap("Next", "south")
    page.go_back()
    expect(page.get_by_label("A usual bill (PLN)", exact=True)).to_have_value("160")
    driver.settle(page)
    page.reload()
    expect(page.get_by_label("A usual bill (PLN)", exact=True)).to_have_value("160")
    driver.settle(page)
    page.close()

    finger = Finger(page := driver.open_page(page.context.new_page(), server))
    expect(heading(page)).to_have_text("What do you pay for electricity today?")
    finger.tap("Next")
    expect(page.get_by_label("south", exact=True)).to_be_checked()
    finger.tap("Next", "Show my answer")
    answer = heading(page).inner_text()
    assert "buy 2.25 kWp of panels" in answer
    page.go_back()
    expect(heading(page)).to_have_text("What can you spend?")
    page.go_forward()
    expect(heading(page)).to_have_text(answer)
    driver.settle(page)
    driver.open_page(page, server)
    expect(heading(page)).to_have_text(answer)
    expect(page.locator('[class*="st-key-widget-"]:not(:has(.widget))')).to_have_count(0)

    finger.tap("More", "Forget this home", "Forget it")
    expect(page.locator(".st-key-example")).to_be_visible()
    assert page.evaluate(KEPT) is None and "s=" not in page.url


def test_back_works_when_its_first_run_ends_before_its_second_request_arrives(visit):
    """With Streamlit's message cache on, that run drops the guide's styles, which the second run then refers to."""
    finger = Finger(page := visit(**driver.PHONE))
    finger.begin("Is this offer good?", "bialystok")
    finger.tap("Next")
    finger.type("A usual bill (PLN)", "160")
    finger.tap("Next", "south", "usual", "Next")
    finger.type("Panels (kWp)", "4")
    finger.type("Panels' price (PLN)", "16000")
    question = heading(page).inner_text()
    finger.tap("Show my answer")

    page.evaluate(HOLD_THE_SECOND_REQUEST)
    page.go_back()
    page.wait_for_url(lambda address: "guide=" not in address)  # the first run has put the answer's address back
    driver.settle(page)
    page.evaluate("sendHeld()")

    expect(heading(page)).to_have_text(question)


def test_someone_elses_link_opens_as_sent_and_overwrites_nothing(visit, server, poland):
    page = visit()
    driver.enter(page, "Town", "Radom")
    mine, theirs = page.evaluate(KEPT), poland(site__town="Opole", pv__kwp=7)
    driver.open_page(page, f"{server}/?s={links.encode(theirs)}")
    assert driver.linked(page) == theirs
    driver.enter(page, "Panels (kWp)", "8")
    assert page.evaluate(KEPT) == mine
    driver.click(page, "Open mine")
    driver.click(page, "Leave it")
    expect(page.locator(".answer")).to_contain_text("Radom")
    driver.open_page(page, f"{server}/?s={links.encode(theirs)}")
    driver.click(page, "Keep this one instead")
    driver.click(page, "Replace it")
    assert homes.loads(page.evaluate(KEPT)).project.scenario() == theirs


def test_a_home_kept_in_the_first_format_opens_whole(visit, server):
    page = visit()
    kept = (ROOT / "tests" / "fixtures" / "home-1.json").read_text(encoding="utf-8")
    page.evaluate("text => localStorage.setItem('pvcore.home', text)", kept)
    driver.open_page(page, server)
    expect(heading(page)).to_have_text("What is in “Offer 2”?")
    expect(page.get_by_label("Price of it all (PLN)", exact=True)).to_have_value("46,000")
    assert (driver.linked(page).site.town, driver.linked(page).demand.bill) == ("Lublin", 300)


@pytest.mark.parametrize(
    ("trouble", "message"),
    [
        ("Storage.prototype.setItem = (key) => { if (key == 'pvcore.home') throw Error('full') }", "will not remember"),
        (
            """localStorage['pvcore.home'] ??= '{"format": "home-1", "page": "app.py", "query": {"s": "1.x"}}'""",
            "cannot be read",
        ),
    ],
    ids=["blocked", "damaged"],
)
def test_blocked_or_damaged_storage_costs_the_memory_alone(browser, server, trouble, message):
    with browser.new_context(**driver.DESKTOP | driver.PHONE) as context:
        context.add_init_script(trouble)
        finger = Finger(page := driver.open_page(context.new_page(), server))
        if message == "will not remember":
            finger.tap("Make it my home")
        expect(page.get_by_role("alert").filter(has_text=message).first).to_be_visible()
        finger.tap(*["Make it my home"] * (message != "will not remember"), "What should I do?")
        finger.type("Town", "radom")
        finger.tap("Next")
        page.reload()
        expect(heading(page)).to_have_text("What does your home have?")
        assert driver.linked(page).site.town == "Radom"


def with_storage_of_the_release(visit, server, name):
    """A browser with all that a visit to 0.2.0 left in it, opened at the plain address."""
    storage = json.loads((FIXTURES / "8068fd3" / "browser.json").read_bytes())[name]
    items = [{"name": key, "value": text} for key, text in storage.items()]
    return visit(storage_state={"origins": [{"origin": server, "localStorage": items}]}), storage


@pytest.mark.everyday
def test_an_installer_finds_the_company_and_the_clients_that_the_last_release_kept(visit, server):
    page, storage = with_storage_of_the_release(visit, server, "installer")
    expect(page.locator(".st-key-client")).to_contain_text("Client: Dom przy <Polnej>")
    expect(page.locator(".card h3")).to_have_text(["Basic", "Z magazynem"])
    expect(driver.figure(page, "You pay").first).to_have_text("6,000 PLN")
    expect(page.get_by_role("button", name="Proposal (PDF)")).to_be_enabled()  # the low price stays confirmed
    expect(page.locator(".clients .toggle")).to_have_text("Clients (2)")
    now = page.evaluate("({ ...localStorage })")
    assert [key for key in storage if key.startswith(("pvcore.company", "pvcore.client")) and key not in now] == []
    assert now["pvcore.company"] == storage["pvcore.company"]


def test_a_homeowner_finds_the_offers_that_the_last_release_kept(visit, server):
    page, _storage = with_storage_of_the_release(visit, server, "homeowner")
    expect(page.locator(".answer")).to_contain_text("Gdańsk")
    expect(driver.slider(page, "Self-consumption")).to_have_attribute("aria-valuetext", "40%")
    driver.go_to(page, "Compare")
    expect(driver.figure(page, "You pay").first).to_have_text("24,000 PLN")
    expect(page.locator(".card").nth(1)).to_contain_text("58,000 PLN")
    expect(page.locator(".card").last).to_contain_text("you move 460 kWh")  # what was only on the sliders
    expect(page.locator(".answer")).to_contain_text("also differ in self-consumption")


def test_readings_and_a_step_that_was_left_out_under_the_last_release_are_kept(visit, server):
    page, _storage = with_storage_of_the_release(visit, server, "readings")
    expect(page.locator(".st-key-held")).to_contain_text("Tariff: as today")
    expect(page.get_by_test_id("stSidebar")).to_contain_text("comes from your own data")
