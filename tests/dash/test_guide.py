"""The guide without a browser: what it asks, in which orders it can be answered, and what it does with a bad answer."""

import random
import re

import pytest

from pvadvice.offers.resizing import resized
from pvadvice.risk.unknowns import unknowns
from pvcore import simulate
from pvcore.basics.series import pack
from pvfiles import links
from tests.cases import figures_of, headline
from tests.controls import edit, offers_in, press, scenario_in, widget, widgets
from tests.guide_walk import home_of, walk


def step(app):
    return app.session_state["route"].get("guide")


def answer(app, goal, **by_step):
    """Go straight through the guide, and return the steps that it had."""
    press(app, "guide.again", f"goal.{goal}")
    steps = []
    while here := step(app):
        steps.append(here)
        for name, value in by_step.get(here, {}).items():
            edit(app, name, value)
        press(app, "step.next")
    return steps


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_same_facts_in_any_order_give_the_same_scenario_and_answer(page, seed):
    goal, facts = home_of(seed)
    straight, wandering = (walk(page(), goal, facts, order) for order in (None, random.Random(seed)))
    assert offers_in(wandering) == offers_in(straight)
    assert headline(wandering) == headline(straight)


@pytest.mark.parametrize(
    ("goal", "told", "steps"),
    [
        ("plan", {}, "home have bill roof money"),
        ("plan", {"have": {"heating": "coal"}}, "home have bill roof heat money"),
        ("plan", {"home": {"site.dwelling": "flat"}, "have": {"heating": "coal"}}, "home have bill roof money"),
        ("plan", {"bill": {"demand.bill": "50"}}, "home have bill roof"),
        ("offer", {"have": {"heating": "coal"}, "offer": {"line0.pv.kwp": "5"}}, "home have bill roof offer"),
        ("offer", {"offer": {"line0.pump": True}}, "home have bill roof offer heat"),
        ("panels", {"offer": {"line0.pv.kwp": "2"}}, "home have panels bill roof offer"),
    ],
)
def test_it_asks_only_what_can_change_the_answer(page, goal, told, steps):
    assert answer(page(), goal, **told) == steps.split()


def test_without_an_offer_it_ends_at_a_plan_and_judges_no_panels_that_nobody_chose(page):
    app = page()
    edit(app, "slider.battery.capacity_kwh", 10)
    answer(app, "offer", bill={"demand.bill": "300"})
    assert not simulate(scenario_in(app)).has_offer and "kWp of panels" in headline(app)


def test_what_was_typed_beside_the_example_stays(page):
    app = page()
    edit(edit(app, "pv.kwp", "6.3"), "demand.annual_kwh", "3000")
    answer(app, "offer")
    assert (scenario_in(app).pv.kwp, scenario_in(app).demand.annual_kwh) == (6.3, 3000)
    assert "use" not in unknowns(scenario_in(app))


def test_going_back_before_any_answer_brings_the_example_back(page):
    app = page()
    example = scenario_in(app)
    assert scenario_in(press(app, "guide.begin", "goal.plan", "step.back", "step.back")) == example


def test_it_waits_at_a_box_that_cannot_be_read_but_not_at_one_that_has_gone(page):
    app = press(page(), "guide.begin", "goal.plan", "step.next")
    edit(edit(app, "have.car", True), "fact.car", "many")
    assert step(press(app, "step.next")) == "have" and widget(app, "fact.car")["problem"]
    assert step(press(edit(app, "have.car", False), "step.next")) == "bill"


def test_a_bill_below_the_fixed_fees_gets_one_question_and_stays(page):
    app = page()
    answer(app, "offer", bill={"demand.bill": "12"}, offer={"line0.pv.kwp": "3"})
    assert headline(app).startswith("How many kWh do you buy in a year?") and scenario_in(app).demand.bill == 12
    edit(app, "demand.bought_kwh", "2400")
    assert headline(app).startswith("It pays") and scenario_in(app).demand.bill == 12
    assert simulate(scenario_in(app)).years[0]["demand_kwh"] == pytest.approx(2400, abs=0.01)


def test_heaters_that_would_take_more_than_the_bill_are_fitted_into_it_with_one_tap(page):
    app = page()
    told = {"home": {"site.town": "Viseu"}, "have": {"heating": "electric"}, "bill": {"demand.bill": "70"}}
    answer(app, "offer", **told, offer={"line0.pv.kwp": "2"})
    assert headline(app).startswith("Is all this in your bill")
    press(app, "heat-less")
    assert "?" not in headline(app) and simulate(scenario_in(app)).per_month.today == pytest.approx(70, abs=0.01)


@pytest.mark.parametrize("script", ["app.py", "pages/compare.py", "pages/my_data.py", "pages/regions.py"])
def test_a_link_whose_bill_fits_no_use_opens_at_its_question(page, poland, script):
    app = page(script, s=links.encode(poland(demand__bill=100, car__km_per_year=20000)))
    assert headline(app).startswith("Is all this in your bill of 100")
    assert not headline(edit(app, "car.new", True)).startswith("Is all this")


@pytest.mark.parametrize(("button", "added_kwh"), [("car-metered", 0), ("car-new", 3800)])
def test_a_car_beside_meter_readings_is_asked_about(page, poland, button, added_kwh):
    app = page("app.py", poland(car__km_per_year=20000, measured__demand_kwh=pack([1] * 8760)))
    assert headline(app).startswith("Do your readings already hold the car")
    assert headline(press(app, button)).startswith("It pays")
    assert simulate(scenario_in(app)).years[0]["demand_kwh"] == pytest.approx(8760 + added_kwh)


def test_a_change_of_mind_between_lines_and_one_sum_loses_no_price(page):
    app = press(page(), "guide.begin", "goal.offer", *["step.next"] * 4)
    for name, text in {"pv.kwp": "6", "pv.quoted_price": "20000", "battery.capacity_kwh": "5"}.items():
        edit(app, f"line0.{name}", text)
    in_lines = scenario_in(edit(app, "line0.battery.quoted_price", "9000"))
    assert scenario_in(edit(app, "line0.one_sum", True)).quote.price == 29000
    assert scenario_in(edit(app, "line0.one_sum", False)) == in_lines


def test_a_price_that_is_scaled_from_a_quote_is_called_an_estimate(page, poland):
    offer = poland(pv__kwp=6, pv__quoted_price=21000)
    as_quoted, smaller = (dict(figures_of(page("app.py", each))) for each in (offer, resized(offer, 4.5, 0)))
    assert "Price" in as_quoted and "Price (estimated)" not in as_quoted
    assert "Price (estimated)" in smaller and "Price" not in smaller


def test_an_offer_that_is_left_empty_is_dropped(page):
    app = page()
    answer(app, "offer", bill={"demand.bill": "300"}, offer={"line0.pv.kwp": "4"})
    first = scenario_in(app)
    press(app, "offer.add", "step.next")
    assert (scenario_in(app), offers_in(app), step(app)) == (first, {"Offer 1": first}, None)


PLANNED = {
    "switch.tariff": "pge-g12",
    "switch.scheme": "net-billing-monthly",
    "battery.strategy": "price-aware",
    "battery.grid_charging": True,
}


def test_the_same_quote_typed_twice_after_a_plan_is_the_same_offer(page, poland):
    quote = {"pv.kwp": "5.4", "pv.quoted_price": "21500", "battery.capacity_kwh": "10"}
    app = page("app.py", poland(demand__annual_kwh=2800).updated(PLANNED), goal="offer", guide="offer")
    for name, text in quote.items():
        edit(app, f"line0.{name}", text)
    press(app, "step.next", "offer.add")
    for name, text in quote.items():
        edit(app, f"line1.{name}", text)
    first, second = offers_in(app).values()
    assert first == second and second.switch.tariff == "pge-g12"


@pytest.mark.parametrize("kwp", [0, 4])
def test_an_empty_offer_is_dropped_with_the_switch_that_it_was_given(page, poland, kwp):
    first = poland(demand__annual_kwh=2800, pv__kwp=kwp, switch__tariff="pge-g12")
    app = press(page("pages/compare.py", first, goal="offer"), "offer.add")
    app.switch_page("app.py").run()
    edit(app, "line1.pv.kwp", "6")
    second = scenario_in(app)
    press(app, "offer.add", "step.next")
    assert list(offers_in(app).values()) == [first, second]


def test_a_homeowners_offers_have_no_installers_words_until_they_ask_for_them(page, poland):
    offers = {"Offer 1": poland(), "Offer 2": poland(pv__kwp=7)}
    app = page("pages/compare.py", poland(), offers, goal="offers")

    def words():
        texts = [each.label for each in app.button] + [data["label"] for data in widgets(app)]
        return " ".join(texts + [each.proto.body for each in app.get("html") if "<style>" not in each.proto.body])

    assert not re.search("[Cc]lient|Propos|Present|company", words())
    press(app, "installer")
    assert "Next client" in words()


def test_it_asks_about_money_where_the_plan_turns_on_it(page):
    told = {"home": {"site.town": "Giżycko"}, "bill": {"demand.bill": "164", "tariff": "energa-g11"}}
    told["roof"] = {"direction": 180, "slope": 35}
    assert answer(app := page(), "plan", **told)[-1] == "money" and "kWp" in headline(app)
    for money in ({"finance.tax_rate": 0.0}, {"finance.budget": "3000"}):
        answer(app := page(), "plan", **told, money=money)
        assert "buy nothing" in headline(app)
