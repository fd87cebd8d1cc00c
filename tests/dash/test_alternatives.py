"""With one offer, Compare draws the usual alternatives, which are no offers until they are taken."""

import pytest

from pvcore import judge, simulate
from tests.controls import offers_in, press, project_in
from tests.dash.test_pages import text_of
from tests.dash.test_project import values

COMPARE = "pages/compare.py"


def lines(app, charts_of):
    return {trace.name: trace.y[-1] for trace in charts_of(app)[0].data if trace.mode == "lines"}


def test_they_are_direct_runs_and_change_nothing(page, poland, charts_of):
    app = page(COMPARE, poland())
    expected = {
        "The offer": poland(),
        "Battery of 4 kWh": poland(battery__capacity_kwh=4),
        "Battery of 8 kWh": poland(battery__capacity_kwh=8),
        "With more panels": poland(pv__kwp=7),
    }
    gains = {name: simulate(scenario).npv for name, scenario in expected.items()}
    assert lines(app, charts_of) == pytest.approx(gains, abs=0.01)
    assert values(app, "Gain in today's money") == [f"{round(gain, -2):,.0f} PLN" for gain in gains.values()]
    assert list(offers_in(app).values()) == [poland()]


def test_one_that_is_taken_stands_beside_the_quote_and_can_be_undone(page, poland, charts_of):
    quoted = poland(battery__capacity_kwh=10, quote__price=36_000)
    app = page(COMPARE, quoted)
    before, drawn = project_in(app), lines(app, charts_of)["Panels only"]
    mine, taken = offers_in(press(app, "take.0")).values()
    assert mine == quoted and taken.battery.capacity_kwh == 0 and simulate(taken).npv == pytest.approx(drawn, abs=0.01)
    assert list(lines(app, charts_of)) == ["Offer 1", "Panels only"]
    assert project_in(press(app, "undo")) == before


def test_with_nothing_offered_a_taken_one_is_the_only_offer(page, poland):
    (taken,) = offers_in(press(page(COMPARE, poland(pv__kwp=0)), "take.0")).values()
    assert taken.pv.kwp > 3


def test_none_is_drawn_that_the_home_cannot_have(page, poland, portugal, charts_of):
    assert "With more panels" not in lines(page(COMPARE, poland(pv__max_kwp=6)), charts_of)
    selling_all = page(COMPARE, portugal(billing__scheme="sell-all"))
    assert list(lines(selling_all, charts_of)) == ["The offer", "Half as many panels", "With more panels"]


def test_they_do_not_change_what_is_said_of_the_offer(page, poland):
    offer = poland(battery__capacity_kwh=25, quote__price=60_000)
    (warning,) = (str(note.in_brief().text) for note in judge(simulate(offer)).notes if note.code == "part-loses")
    assert f">{warning}</li>" in text_of(page(COMPARE, offer)).replace("\xa0", " ")
