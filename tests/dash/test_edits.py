"""The server's half of the edits."""

import pytest

from pvcore import simulate
from tests.controls import edit, mounted, scenario_in, send, widget


def test_edits_that_arrive_together_are_applied_in_their_order(page):
    app = edit(page(), "open.home", True)
    edits = [("quote", "41900"), ("pv.kwp", "6,3"), ("direction", "both"), ("battery.capacity_kwh", "10")]
    told = scenario_in(send(app, ("slider.battery.capacity_kwh", 4), *edits))
    assert [plane.kwp for plane in told.pv.planes] == [3.15, 3.15]
    assert (told.battery.capacity_kwh, simulate(told).price) == (10, 41900)


def test_an_edit_that_is_sent_again_counts_once(page):
    app = edit(page(), "open.home", True)
    tree = {"n": 2, "name": "do-shade-A-tree", "value": None}
    for _ in range(2):
        send(app, edits=[tree], seen=1)
    assert len(scenario_in(app).site.obstacles) == 1 and mounted(app, "edits")[0]["done"] == 2


def test_edits_for_another_session_wait_and_its_view_is_taken_over(page, poland):
    view = {"open.home": True, "scenario": 1}
    app = send(page(), ("pv.kwp", "9"), session="before the restart", view=view)
    assert scenario_in(app) == poland() and widget(app, "pv.tilt")


def test_a_refusal_outlasts_an_edit_that_was_made_before_it_could_be_seen(page, portugal):
    app = send(page(scenario=portugal(billing__scheme="sell-all")), ("slider.battery.capacity_kwh", 4))
    assert "nothing to store" in send(app, ("pv.kwp", "3"), seen=0).error[0].value
    assert not edit(app, "pv.kwp", "4").error


def test_refused_text_stays_in_its_box_though_another_edit_follows(page, portugal):
    app = page(scenario=portugal(billing__scheme="sell-all"))
    battery = widget(send(app, ("battery.capacity_kwh", "4"), ("pv.kwp", "3")), "battery.capacity_kwh")
    assert battery["value"] == "4" and "nothing to store" in battery["problem"]


@pytest.mark.parametrize(
    "sent",
    [
        ("demand.file", "readings.csv"),
        ("language", "xx"),
        ("language", ["pl"]),
        ("pv.kwp", 7),
        ("slider.finance.discount_rate", "0.1"),
        ("slider.finance.discount_rate", 10**400),
    ],
    ids=lambda sent: str(sent)[:50],
)
def test_what_no_control_offers_is_refused_and_the_next_edit_still_counts(page, poland, sent):
    app = send(page(), sent, ("demand.annual_kwh", "5000"))
    assert "make that edit again" in app.error[0].value
    assert scenario_in(app) == poland(demand__annual_kwh=5000)
