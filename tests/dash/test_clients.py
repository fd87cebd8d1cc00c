"""An installer's clients and price list on the pages."""

import json

import pytest

from pvcore import InputError, simulate
from pvcore.basics.series import pack
from pvcore.finance import quotes
from pvdash import clients
from pvdash.clients import Client, Details
from pvdash.company import Company, dumps
from pvdash.project import saving
from pvdash.project.offers import project_of
from tests.advice.test_catalogue import offers_on
from tests.cases import figures_of
from tests.controls import edit, mounted, offers_in, press, scenario_in, send, widget
from tests.dash.test_pages import open_groups, text_of
from tools.release_fixtures import FIXTURES


def written(app):
    """The clients that the page has asked the browser to keep."""
    (stored,) = mounted(app, "stored")
    return [clients.loads(each["text"]) for each in stored["writes"] if each["key"].startswith("pvcore.client.")]


@pytest.fixture
def desk(page, poland):
    """Opens a page in a browser that keeps a company with the price list."""

    def opened(script="pages/compare.py", company=None):
        company = company or Company(name="Firm").with_offers(offers_on(poland()))
        return send(page(script), ("stored.company", {"texts": {"pvcore.company": dumps(company)}}))

    return opened


def test_a_record_holds_all_of_a_client(everything, poland):
    metered = poland(measured__import_kwh=pack([0.3] * 8760), measured__export_kwh=pack([0.2] * 8760), pv__added_kwp=2)
    project = saving.project_from_scenarios(metered, {"2": metered, "1": everything})
    client = clients.loads(Client.of(Details(name="Ż <b>", note="a\nb"), project).model_dump_json())
    assert (client.details, client.opened()) == (Details(name="Ż <b>", note="a\nb"), project)


def test_the_first_format_still_opens():
    records = json.loads((FIXTURES / "clients-1.json").read_bytes())["clients"].values()
    first, second = (clients.loads(json.dumps(record)) for record in records)
    home, offers = first.opened().scenario(), first.opened().scenarios()
    assert (first.address, home.site.town, home.demand.bill, first.proposed) == (
        "ul. Polna 7\nKielce",
        "Kielce",
        380,
        "Plus",
    )
    assert [simulate(offer).price for offer in offers.values()] == [17_900, 23_500]
    assert simulate(second.opened().scenarios()["Basic"]).years[0]["demand_kwh"] == pytest.approx(4380)


@pytest.mark.parametrize("change", [{"format": "client-3"}, {"home": {"demand.file": "a.csv"}}, {"offers": [["", {}]]}])
def test_a_record_that_cannot_be_used_is_explained(poland, change):
    record = Client.of(Details(), project_of(poland())).model_dump(mode="json") | change
    with pytest.raises(InputError, match="This client cannot be opened"):
        clients.loads(json.dumps(record))


def test_next_client_keeps_even_a_nameless_one_but_no_blank_one(desk):
    app = press(desk(), "next_client")
    assert not written(app)
    edit(press(app, "edit.0"), "card.0.price", "17000")
    (client,) = written(press(app, "next_client"))
    assert client.opened().scenarios()["Basic"].quote.price == 17_000
    assert offers_in(app)["Basic"].quote.price == 17_900


def test_half_an_emoji_in_a_name_costs_only_that(desk):
    assert written(edit(press(desk(), "next_client"), "client.name", "Dom \ud83c"))[0].name == "Dom ?"


def test_a_cards_price_follows_the_list_until_one_is_typed(desk):
    app = press(desk(), "edit.1")
    assert widget(edit(app, "card.1.kwh", "10"), "card.1.price")["value"] == "41,900"
    assert widget(edit(app, "card.1.kwh", "7"), "card.1.price")["value"] == ""
    assert ("You pay (estimated)", "≈ 37,200\xa0PLN") in figures_of(press(app, "card.done"))
    edit(edit(press(app, "edit.1"), "card.1.price", "36000"), "card.1.kwp", "13 x 500")
    offer = offers_in(app)["Plus"]
    assert (quotes.offer_sizes(offer), simulate(offer).price, offer.pv.panel_w) == ((6.5, 7), 36_000, 500)


def test_a_heat_pumps_price_stays_on_the_list_for_the_next_client(desk):
    app = edit(press(desk(), "edit.2"), "card.2.pump", "38 000")
    press(edit(app, "open.company", True), "company.keep", "next_client")
    assert [simulate(offer).price for offer in offers_in(app).values()] == [17_900, 23_500, 79_900]


def test_the_slider_and_the_ready_made_offers_take_the_lists_prices_on_any_page(desk):
    app = desk("app.py")
    edit(app, "pv.kwp", "6.3")
    assert simulate(scenario_in(send(app, ("slider.battery.capacity_kwh", 10)))).price == 41_900
    app = edit(press(desk(), *["edit.0", "card.remove"] * 3), "pv.kwp", "4.5")
    press(app, "usual")
    prices = [simulate(offer).price for offer in offers_in(app).values()]
    assert prices[:2] == [17_900, 17_900 + 18_400] and prices[2] in (17_900, 23_500)
    assert "It needs a switch to the tariff" in text_of(app)


def test_each_country_has_its_own_offers_and_its_own_bill(desk, poland, portugal):
    company = Company(name="Firm").with_offers(offers_on(poland()))
    app = press(desk(company=company.with_offers(offers_on(portugal(), {"Basic": (3, 0, 4_000)}))), "next_client")
    edit(edit(app, "demand.bill", "90"), "site.town", "Évora")
    (offer,) = offers_in(app).values()
    assert (offer.place, offer.demand.bill, simulate(offer).price, offer.finance.currency) == (
        "Évora",
        None,
        4_000,
        "EUR",
    )
    assert [offer.place for offer in offers_in(edit(app, "site.town", "Kielce")).values()] == ["Kielce"] * 3


def test_the_room_on_each_plane_stays_as_typed_whichever_offer_is_proposed(desk):
    app = press(desk(), "next_client", "room.add")
    edit(edit(app, "room.0.room", "7"), "room.1.room", "5")
    assert "Too many panels: 14, where the roof takes 12" in text_of(app) and "The best is “Basic”" in text_of(app)
    edit(press(app, "edit.2"), "card.2.kwp", "12 x 520")
    edit(press(app, "propose.1", "edit.1"), "card.1.kwp", "0")
    press(edit(app, "demand.bill", "300"), "propose.0")
    assert [widget(app, f"room.{plane}.room")["value"] for plane in (0, 1)] == ["7", "5"]


def test_old_panels_leave_the_proposed_offer_on_the_page(desk):
    app = edit(open_groups(desk(), "owned"), "pv.existing", True)
    offer = scenario_in(app)
    assert offer == offers_in(app)["Basic"] and (offer.pv.added_kwp, offer.quote.price) == (4.5, 17_900)


def test_a_rate_of_vat_is_for_one_country(poland):
    released = Company(vat=0.05).with_offers(offers_on(poland()))
    both = released.with_vat("PT", 0.06)
    assert [company.vat_in(code) for company in (released, both) for code in ("PL", "PT")] == [0.05, None, 0.05, 0.06]


def test_no_proposal_is_made_while_a_price_is_in_question(desk):
    app = edit(press(desk(), "edit.1"), "card.1.price", "2350")
    assert "Is the quote of" in app.warning[0].value and app.get("download_button")[0].proto.disabled
    assert not press(app, "confirm").get("download_button")[0].proto.disabled
