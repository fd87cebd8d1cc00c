"""A homeowner's first minute, by touch and in their own language."""

from string import Formatter

import pytest
from playwright.sync_api import expect

from pvdash.words.i18n import _, ngettext, speaking
from tests.readers import portals
from tests.readers.portals import home
from tools import driver


class Finger:
    """Finds things by their English words, and counts its taps."""

    def __init__(self, page):
        self.page, self.taps = page, 0

    def tap(self, target):
        main = self.page.locator('[data-testid="stMain"], [data-testid="stAppScrollToBottomContainer"]')
        main.get_by_text(_(target), exact=True).filter(visible=True).first.tap()
        self.taps += 1
        driver.settle(self.page)

    def type(self, label, text):
        """With no Enter: a phone's number keys have none."""
        self.page.get_by_label(label, exact=True).filter(visible=True).last.tap()
        self.taps += 1
        self.page.keyboard.press("Control+a")
        self.page.keyboard.type(text)

    def upload(self, name, content):
        self.tap("My data")
        self.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})
        self.tap("Use this data")


@pytest.fixture
def polish(visit):
    with speaking("pl"):
        yield Finger(visit(**driver.PHONE, locale="pl-PL", timezone_id="Europe/Warsaw"))


def test_an_offer_is_judged_within_fifteen_taps(polish):
    page, answer = polish.page, polish.page.locator(".answer")
    expect(page.locator(".st-key-example")).to_be_in_viewport(ratio=1)
    polish.tap("Make it my home")
    polish.type(_("Town"), "radom")
    polish.tap("Next")
    polish.tap(ngettext("{n} month", "{n} months", 2))
    polish.type(_("A usual bill ({currency})", currency="zł"), "620 zł")
    for words in ("Next", "east and west, half each", "A tree", "Next", "Next"):
        polish.tap(words)
    polish.type(_("Your quote for these ({currency})", currency="zł"), "41.900")
    polish.type(_("Panels (kWp)"), "6,3")
    polish.type(_("Battery (kWh)"), "10")
    polish.tap("Show my answer")

    told = driver.linked(page)
    assert polish.taps <= 15
    assert (told.site.town, told.demand.bill, told.quote.price, told.pv.total_kwp) == ("Radom", 620, 41900, 6.3)
    for template in (
        "Too close to call: you could lose {loss} or gain {gain} in today's money.",
        "{part}: this part does not pay. You are about {amount} better off without it.",
        "The price is usual: {low} to {high}.",
        "It would pay at {price} or less.",
        "Shade costs {share:.0%} of the output, or about {amount} in all.",
    ):
        expect(answer).to_contain_text(max((text for text, *_rest in Formatter().parse(_(template))), key=len))
    chart = page.locator(".st-key-money .plot").bounding_box()
    assert chart["y"] + 0.8 * chart["height"] < page.locator(".st-key-sliders").bounding_box()["y"]
    expect(page.locator(".st-key-example")).to_have_count(0)


def test_one_week_of_readings_cannot_tell_until_the_yearly_totals_are_given(polish):
    page = polish.page
    for words in ("Make it my home", "Next", "Next", "Next", "I already have solar panels"):
        polish.tap(words)
    polish.type(_("Size of your panels (kWp)"), "8")
    polish.type(_("Year installed"), "2020")
    polish.tap("Next")
    polish.tap("Show my answer")
    polish.upload("week.csv", portals.tauron_long(home(days=7)))
    question = "Readings of {days:.0f} days cannot tell how a year goes. What are the yearly totals on your bill?"
    for name in ("My data", "Payback"):
        polish.tap(name)
        expect(page.locator(".answer h1")).to_have_text(_(question, days=7))
    polish.type(_("Bought in a year (kWh)"), "3 100")
    polish.type(_("Sent to the grid in a year (kWh)"), "5.200")
    polish.tap("Use these totals")
    expect(page.locator(".answer h1")).to_contain_text(_("Net-metering"))
    expect(page.locator(".answer")).to_contain_text("98%")


def test_portugal_opens_in_euros_knows_braga_and_keeps_the_readings(visit, sample):
    year = sample("meters/e-redes-year.xlsx")
    with speaking("pt"):
        finger = Finger(page := visit(**driver.PHONE, locale="pt-PT", timezone_id="Europe/Lisbon"))
        expect(page.locator(".answer h1")).to_contain_text("€")
        finger.upload(year.name, year.read_bytes())
        for town, sign in (("Radom", "PLN"), ("Braga", "€")):
            page.get_by_test_id("stPopoverButton").first.tap()
            page.get_by_text(_("Describe my home step by step")).tap()
            finger.type(_("Town"), town)
            for words in ("Next", "Next", "Next", "Next", "Show my answer"):
                finger.tap(words)
            for words in (sign, town, "12 63"):  # 12,632 kWh were metered
                expect(page.locator(".answer")).to_contain_text(words)


@pytest.mark.parametrize(
    ("locale", "zone", "currency"), [("en-GB", "Europe/Lisbon", "EUR"), ("pt-PT", "UTC", "€"), ("de-DE", "UTC", "PLN")]
)
def test_the_browsers_clock_or_language_picks_the_country(visit, locale, zone, currency):
    expect(visit(locale=locale, timezone_id=zone).locator(".answer h1")).to_contain_text(currency)
