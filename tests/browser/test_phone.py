"""A homeowner's first minute, by touch and in their own language."""

from string import Formatter

import pytest
from playwright.sync_api import expect

from pvdash.words.i18n import _, ngettext, using_language
from tests.browser.finger import Finger
from tests.readers import portals
from tests.readers.portals import home
from tools import driver


@pytest.fixture
def polish(visit):
    with using_language("pl"):
        yield Finger(visit(**driver.PHONE, locale="pl-PL", timezone_id="Europe/Warsaw"))


@pytest.mark.everyday
def test_an_offer_is_judged_within_seventeen_taps_in_polish(polish):
    page, answer = polish.page, polish.page.locator(".answer")
    expect(page.locator(".st-key-example")).to_be_in_viewport(ratio=1)
    polish.begin("Is this offer good?", "radom")
    polish.tap("Next")
    polish.tap(ngettext("{n} month", "{n} months", 2))
    polish.type(_("A usual bill ({currency})", currency="zł"), "620 zł")
    polish.tap(
        "Next", "east and west, half each", "Trees, chimneys or buildings cast shade", "A tree", "Next", "One sum"
    )
    polish.type(_("Price of it all ({currency})", currency="zł"), "41.900")
    polish.type(_("Panels (kWp)"), "6,3")
    polish.type(_("Battery (kWh)"), "10")
    polish.tap("Show my answer")

    told = driver.linked(page)
    assert polish.taps <= 17
    assert (told.site.town, told.demand.bill, told.quote.price, told.pv.total_kwp) == ("Radom", 620, 41900, 6.3)
    answer.locator("summary").filter(visible=True).tap()
    for template in (
        "Too close to call",
        "{part}: this part does not pay. You are about {amount} better off without it.",
        "The price is usual: {low} to {high}.",
        "It would pay at {price} or less, with a safety margin.",
        "Shade costs {share:.0%} of the output, or about {amount} in all.",
    ):
        assert max((text for text, *_rest in Formatter().parse(_(template))), key=len) in answer.inner_text()
    expect(page.locator(".st-key-example")).to_have_count(0)


def test_one_week_of_readings_cannot_tell_until_the_yearly_totals_are_given(polish):
    page = polish.page
    polish.tap("Make it my home", "I already have panels", "Next", "Next")
    polish.type(_("Size of your panels (kWp)"), "8")
    polish.type(_("Year installed"), "2020")
    polish.tap("Next", "I have a file from my meter")
    polish.upload("week.csv", portals.tauron_long(home(days=7)))
    polish.tap("Go on with the guide")
    expect(page.get_by_text(_("Electricity use comes from your own data."))).to_be_visible()
    polish.tap("Next", "Next", "Show my answer")
    question = "Readings of {days:.0f} days cannot tell how a year goes. What are the yearly totals on your bill?"
    for path in (("More", "My data"), ("Payback",)):
        polish.tap(*path)
        expect(page.locator(".answer h1")).to_have_text(_(question, days=7))
    polish.type(_("Bought in a year (kWh)"), "3 100")
    polish.type(_("Sent to the grid in a year (kWh)"), "5.200")
    polish.tap("Use these totals")
    expect(page.locator(".answer h1")).to_contain_text(_("Net-metering"))
    expect(page.locator(".answer")).to_contain_text("98%")


def test_portugal_opens_in_euros_knows_braga_and_keeps_the_readings(visit, sample):
    year = sample("meters/e-redes-year.xlsx")
    with using_language("pt"):
        finger = Finger(page := visit(**driver.PHONE, locale="pt-PT", timezone_id="Europe/Lisbon"))
        expect(page.locator(".figure dd").first).to_contain_text("€")
        finger.tap("More", "My data")
        finger.upload(year.name, year.read_bytes())
        for town, sign, again in (
            ("Radom", "PLN", "Describe my home step by step"),
            ("Braga", "€", "Change my answers"),
        ):
            finger.tap("More", again, "What should I do?")
            finger.type(_("Town"), town)
            finger.tap("Next", "Next", "Next", "Next", "Show my answer")
            for words in (sign, town, "12 63"):  # 12,632 kWh were metered
                expect(page.locator(".answer")).to_contain_text(words)


@pytest.mark.parametrize(
    ("locale", "zone", "currency"), [("en-GB", "Europe/Lisbon", "EUR"), ("pt-PT", "UTC", "€"), ("de-DE", "UTC", "PLN")]
)
def test_the_browsers_clock_or_language_picks_the_country(visit, locale, zone, currency):
    expect(visit(locale=locale, timezone_id=zone).locator(".figure dd").first).to_contain_text(currency)
