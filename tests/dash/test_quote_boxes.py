"""A typed price stays with the sizes that it was typed for, or the page says that it has not."""

import pytest

from pvadvice.offers.requoting import with_quote
from pvcore.finance.quotes import PvAndBattery, offer_sizes
from pvdash.project.offers import project_among
from tests.cases import headline
from tests.controls import edit, offers_in, press, project_in, scenario_in, send, turn_to, widget
from tests.dash.test_pages import text_of
from tests.dash.test_project import PLAN, values
from tests.dash.test_random_edits import COMPARE, PAYBACK
from tests.dash.test_report import read_pdf

STORAGE = "slider.battery.capacity_kwh"


@pytest.fixture
def lublin(poland):
    """The first offer is the better one. The second has a price for each part."""
    home = poland(site__town="Lublin", demand__bill=350)
    by_part = with_quote(home, PvAndBattery(7, 10), None).updated(
        {"pv.quoted_price": 24_000, "battery.quoted_price": 18_000}
    )
    return project_among({"A": with_quote(home, PvAndBattery(5, 0), 21_000), "B": by_part}, "A")


def said(app):
    """The page's HTML, captions and errors, without Markdown's escapes."""
    texts = [text_of(app), *(each.value.replace("\\", "") for each in (*app.caption, *app.error))]
    return " ".join(" ".join(texts).split())


def boxes(app, *names):
    return [widget(app, name)["value"] for name in names]


def test_trying_a_battery_on_the_best_offer_does_not_make_a_worse_one_the_best(page, lublin, downloads):
    app = page(COMPARE, lublin, goal="offers")
    before, gain = headline(app), values(app, "Gain in today's money")[0]
    assert before.startswith("The best is “A”") and gain in " ".join(before.split())
    edit(app, STORAGE, 5)
    assert headline(app).startswith(before.replace("“A”", "“A, as quoted”")) and "Best as quoted" in text_of(app)
    assert "The best is “A, as quoted”" in read_pdf(downloads["Report (PDF)"]())[1]
    assert widget(app, STORAGE)["band"]["text"] == "of “A”"


def test_a_plan_is_priced_at_its_own_sizes_and_does_not_compete_with_a_borrowed_quote(page, lublin):
    app = turn_to(press(page(PLAN, lublin, goal="offers", steps="battery:5,pv:3.6"), "plan"), COMPARE)
    assert headline(app).startswith("The best is “A”")
    assert boxes(app, "pv.kwp", "battery.capacity_kwh", "quote") == ["3.6", "5", ""]
    edit(app, "quote", "23000")
    assert offer_sizes(offers_in(app)["Plan"]) == (3.6, 5) and values(app, "You pay")[-1] == "23,000 PLN"
    assert offers_in(app)["A"] == lublin.scenario()


@pytest.mark.parametrize(
    "offer, edits, was, now",
    [
        ("1", [(STORAGE, 10), ("quote", "33000")], "21,000 PLN for 5 kWp", "33,000 PLN for 5 kWp + 10 kWh"),
        ("1", [("pv.kwp", "8")], "21,000 PLN for 5 kWp", "21,000 PLN for 8 kWp"),
        ("2", [("quote", "41999")], "24,000 PLN for 7 kWp, 18,000 PLN for 10 kWh", "41,999 PLN for 7 kWp + 10 kWh"),
    ],
)
def test_an_entry_that_parts_a_price_from_its_sizes_says_so(page, lublin, offer, edits, was, now):
    app = send(page(PAYBACK, lublin), ("offer.selected", offer), *edits[:-1])
    before = project_in(app)
    assert f"The quote was {was}. It is now {now}." in said(send(app, edits[-1]))
    assert project_in(press(app, "done.undo")) == before


def test_a_corrected_price_needs_no_notice(page, lublin):
    app = edit(page(PAYBACK, lublin), "quote", "20000")
    assert scenario_in(app).quote.price == 20_000 and "The quote was" not in text_of(app)


def test_a_size_that_is_typed_after_a_drag_leaves_the_quote_as_it_was(page, lublin):
    app = send(page(PAYBACK, lublin), (STORAGE, 10), ("battery.capacity_kwh", "7"))
    assert offer_sizes(scenario_in(app)) == (5, 7) and "21,000 PLN for 5 kWp" in said(app)
    assert boxes(edit(app, "battery.capacity_kwh", "0"), "quote") == ["21,000"]


def test_the_guide_shows_a_resized_offer_with_the_prices_that_still_hold(page, lublin):
    app = press(send(page(COMPARE, lublin, goal="offers"), ("offer.selected", "2"), (STORAGE, 5)), "change.1")
    lines = [f"line1.{key}" for key in ("pv.kwp", "pv.quoted_price", "battery.capacity_kwh", "battery.quoted_price")]
    assert boxes(app, *lines) == ["7", "24,000", "5", ""] and "18,000 PLN for 10 kWh" in said(app)
    edit(app, "line1.finance.other_grant", "1000")
    assert (scenario_in(app).battery.quoted_price, scenario_in(app).quote.battery_kwh) == (18_000, 10)
    assert boxes(edit(app, lines[-1], "11000"), *lines) == ["7", "24,000", "5", "11,000"]


@pytest.mark.parametrize("place, name", [(0, "A"), (1, "B")])
def test_an_offer_that_was_changed_in_the_guide_stays_selected(page, lublin, place, name):
    app = press(page(COMPARE, lublin, goal="offers"), f"change.{place}")
    edit(app, f"line{place}.finance.other_grant", "100")
    assert project_in(press(app, "step.next")).offer().name == name and "guide" not in app.query_params


def test_the_guide_does_not_go_past_a_price_without_its_size(page, lublin):
    app = edit(press(page(COMPARE, lublin, goal="offers"), "change.1"), "line1.battery.capacity_kwh", "")
    assert "A price here has no size" in said(press(app, "step.next"))
    assert "guide" not in press(edit(app, "line1.battery.capacity_kwh", "8"), "step.next").query_params
