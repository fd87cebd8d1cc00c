"""Homeowners' journeys on a phone, each from the example to its decision."""

import re

import pytest
from playwright.sync_api import expect

from pvcore import plan, simulate
from pvdash.words.i18n import _, using_language
from tests import ledger
from tests.browser.finger import Finger
from tools import driver


@pytest.fixture
def finger(visit):
    return Finger(visit(**driver.PHONE))


def pays(finger, bill, *more):
    """Give the bill and a usual south roof, from the bill's step on."""
    finger.type("A usual bill (PLN)", bill)
    finger.tap(*more, "Next", "south", "usual")


def is_calm(finger):
    """The answer, the figures and the sliders are in view. Warnings may take it past the example's 75 words."""
    for part in (".answer h1", '[data-live="figures-key"]', ".st-key-sliders"):
        expect(finger.page.locator(part)).to_be_in_viewport(ratio=0.99)
    assert len(words := finger.words_in_view()) <= 110, " ".join(words)


@pytest.mark.everyday
def test_with_no_offer_the_guide_ends_at_the_plan_within_thirteen_taps(finger):
    finger.begin("What should I do?", "bialystok")
    finger.tap("Next")
    pays(finger, "160")
    finger.tap("Next", "Show my answer")
    assert finger.taps <= 13 and "/size" in finger.page.url
    assert "Switch to the tariff “PGE G12w” and buy 2.25 kWp of panels" in finger.reads()
    assert finger.monthly()[0] == 160 and finger.amount("You pay") == 4000 + 2900 * 2.25
    assert 7000 < float(re.search(r"about ([\d,]+)", finger.reads())[1].replace(",", "")) < 8000
    assert 10_525 <= finger.amount("Worth paying up to", finger.card("2. Buy")) < 13_000
    expect(finger.card("1. Switch").locator("h3")).to_be_in_viewport()


def test_a_coal_house_learns_what_it_pays_a_month_and_what_each_line_is_worth(finger):
    finger.begin("Is this offer good?", "nowy sacz")
    finger.tap("Coal", "Next")
    pays(finger, "450", "2 months")
    finger.tap("Next", "A heat pump", "I take a loan for it")
    quote = {
        "Panels (kWp)": "8",
        "Panels' price (PLN)": "27000",
        "Heat pump's price (PLN)": "48 000",
        "Grant for it (PLN)": "12600",
        "Loan interest (%/year)": "8,5",
    }
    for label, text in quote.items():
        finger.type(label, text)
    finger.tap("Next")
    finger.type("Last year's fuel (tonnes)", "5")
    finger.type("Heated floor area (m²)", "160")
    finger.tap("Show my answer")

    instalment = ledger.instalment(75_000 - 12_600, 0.085, 120)
    assert finger.reads().startswith("It pays") and finger.amount("You pay") == 75_000
    assert finger.amount("Monthly instalment") == round(instalment) == 774
    today, with_the_loan = finger.monthly("Monthly, with heating")
    after = int(re.search(r"with the loan; (\d+) after it", finger.reads(".figure"))[1])
    assert today == pytest.approx(450 / 2 + 5 * 1601.70 / 12, abs=1)
    assert with_the_loan - after == pytest.approx(instalment, abs=1)
    assert after < today < with_the_loan
    for title, price in (("Panels, 8 kWp", 27_000), ("Heat pump", 48_000)):
        expect(finger.card(title)).to_contain_text("it pays")
        assert (
            finger.amount("Price", finger.card(title))
            == price
            < finger.amount("Worth paying up to", finger.card(title))
        )
    is_calm(finger)


def test_old_panels_and_a_new_car_are_told_to_add_panels_and_stay(finger):
    finger.begin("I already have panels", "radom")
    finger.tap("I have an electric car, or will soon", "It is new, and not in the bill yet", "Next")
    finger.type("Size of your panels (kWp)", "4")
    finger.type("Year installed", "2019")
    finger.tap("Next")
    pays(finger, "180")
    finger.tap("Next")
    finger.type("More panels (kWp)", "3")
    finger.tap("Show my answer")

    assert finger.reads().startswith("It pays") and 10_000 < finger.amount("Gain in today's money") < 15_000
    assert "Stay on “Net-metering”: you keep it with more panels." in finger.reads()
    without_car = driver.linked(finger.page).updated({"car.km_per_year": 0})
    assert simulate(without_car).per_month.today == pytest.approx(180, rel=0.02)
    is_calm(finger)
    finger.page.locator(".answer summary").filter(visible=True).tap()
    assert re.search(r"within 14 days.* would lose about (1[5-9]|2[0-2]),\d00 PLN", finger.reads())


def test_a_car_owner_is_told_to_switch_tariff_first(finger):
    finger.begin("What should I do?", "wroclaw")
    finger.tap("I have an electric car, or will soon")
    finger.type("Distance charged at home (km a year)", "18000")
    finger.tap("Next")
    driver.choose(finger.page, "Tariff, as your bill names it", "Tauron G11")
    pays(finger, "550")
    finger.tap("Next", "Show my answer")

    first, home = finger.page.locator(".card").first, driver.linked(finger.page)
    assert finger.reads().startswith("Switch to the tariff “Tauron G1") and finger.monthly()[0] == 550
    expect(first).to_contain_text("nothing")
    switched = simulate(home.updated({"switch.tariff": plan(home).steps[0].value}))
    saving = finger.amount("First-year saving", first)
    assert saving == pytest.approx(12 * 550 - switched.years[0]["bill_with"], abs=1) and saving > 1000


def test_a_balcony_kit_hangs_upright_at_its_own_price_with_no_tax_relief(finger):
    finger.begin("Is this offer good?", "poznan", "A flat")
    finger.tap("Next")
    finger.type("A usual bill (PLN)", "140")
    finger.tap("Next", "south-west", "upright", "Next")
    finger.type("Panels (kWp)", "2 x 430")
    finger.type("Panels' price (PLN)", "2400")
    finger.tap("Show my answer")

    assert finger.reads().startswith("It pays") and finger.amount("You pay") == 2400
    # PVGIS gives this region 1,070 kWh a kWp on a south roof, and pvlib this wall 0.66 of that roof's light.
    assert finger.amount("First-year production") == pytest.approx(0.86 * 1070 * 0.66, rel=0.1)
    assert 1800 < finger.amount("Usual price (assumed)") < 2400
    is_calm(finger)
    finger.tap("Why?")
    assert "Price: 2,400 PLN" in finger.reads() and "Tax relief" not in finger.reads()


@pytest.mark.everyday
def test_a_second_offer_is_added_under_the_verdict_and_the_smaller_one_wins(finger):
    finger.begin("Is this offer good?", "lublin")
    finger.tap("Next")
    pays(finger, "300")
    finger.tap("Next")
    finger.type("Panels (kWp)", "5,4")
    finger.type("Panels' price (PLN)", "21500")
    finger.tap("Show my answer")
    alone = finger.amount("Gain in today's money")
    expect(finger.page.get_by_text("Add another offer")).to_be_in_viewport()
    finger.tap("Add another offer", "One sum")
    for label, text in {"Price of it all (PLN)": "46000", "Panels (kWp)": "7.2", "Battery (kWh)": "10"}.items():
        finger.type(label, text)
    finger.tap("Show my answer")

    assert finger.reads().startswith("The best is “Offer 1”. It pays")
    assert [finger.amount("You pay", finger.card(f"Offer {n}")) for n in (1, 2)] == [21_500, 46_000]
    assert (
        finger.amount("Gain in today's money", finger.card("Offer 1"))
        == alone
        > finger.amount("Gain in today's money", finger.card("Offer 2"))
    )
    assert not re.search("[Cc]lient|Propos|Present|installers", finger.reads(".stMain"))
    finger.tap("Payback")
    expect(finger.page.get_by_role("radio", name="Offer 1")).to_be_checked()
    assert finger.amount("Gain in today's money") == alone


def test_in_faro_the_quote_is_typed_as_written_and_the_figures_agree(visit):
    with using_language("pt"):
        finger = Finger(visit(**driver.PHONE, locale="pt-PT", timezone_id="Europe/Lisbon"))
        finger.begin("Is this offer good?", "faro")
        finger.tap("Next")
        finger.type(_("A usual bill ({currency})", currency="€"), "85")
        finger.tap("Next", "south", "usual", "Next")
        finger.type(_("Panels (kWp)"), "4 x 500")
        finger.type(_("Panels' price ({currency})", currency="€"), "2.350")
        finger.tap("Show my answer")
        panels_alone = finger.amount("Gain in today's money")
        finger.page.go_back()
        expect(finger.page.get_by_role("slider")).to_have_count(0)  # one of them has the next box's label
        finger.type(_("Battery (kWh)"), "5")
        finger.type(_("Battery's price ({currency})", currency="€"), "2900")
        finger.tap("Show my answer")

        battery = finger.card(_("Battery"))
        assert (finger.amount("You pay"), finger.amount("Price", battery)) == (5250, 2900)
        assert finger.amount("Gain from it", battery) == pytest.approx(
            finger.amount("Gain in today's money") - panels_alone, abs=15
        )
        assert finger.amount("Gain from it", battery) < 0 < finger.amount("Worth paying up to", battery) < 2900
        assert f"{_('Battery')}:" in finger.reads()
