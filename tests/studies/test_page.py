"""Tests the dashboard's Studies page, which shows five recomputed papers, without a browser."""

import re

import pytest

from pvcore import Scenario
from pvstudies import bukowski, camilo, kurz, niekurzak, trela
from tests.cases import figures_of
from tests.controls import edit, press, scenario_in, send, widgets

PAPERS = {"kurz": kurz, "trela": trela, "camilo": camilo, "bukowski": bukowski, "niekurzak": niekurzak}


def view(app, **choices):
    for name, value in choices.items():
        app.session_state[name] = value
    app.run()
    assert not app.exception, app.exception
    return app


def html(app):
    return " ".join(element.proto.body for element in app.get("html"))


def figures(app):
    return {label: value.replace("\N{NO-BREAK SPACE}", " ") for label, value in figures_of(app)}


@pytest.mark.parametrize("name", PAPERS)
def test_each_paper_has_valid_charts_and_its_tables(page, charts_of, name):
    opened = {f"open.study-{group}": True for group in ("table", "roofs", "more")}
    app = view(page("pages/studies.py"), **{"view.study": name}, **opened)
    charts = charts_of(app)
    assert charts
    assert all(chart.data for chart in charts)
    assert "<table>" in html(app)
    assert ">nan<" not in html(app)
    assert len(widgets(app, "slider")) == (4 if name == "kurz" else 0)


@pytest.mark.parametrize("name", PAPERS)
def test_the_button_makes_the_papers_household_the_scenario(page, name):
    app = view(page("pages/studies.py"), **{"view.study": name})
    press(app, "study-household")
    expected = PAPERS[name].household().updated({"billing.scheme": "net-billing-hourly"} if name == "kurz" else {})
    assert scenario_in(view(app)) == expected
    assert "Gain in today's money" in figures(app)


def test_the_sliders_reach_table_9_and_leave_the_visitors_scenario_alone(page):
    app = page("pages/studies.py")
    assert figures(app)["As published"] == "−2,605 PLN"
    assert figures(edit(app, "Self-consumption", 0.5))["As published"] == "6,849 PLN"
    assert figures(edit(app, "Storage size", 4.5))["As published"] == "3,076 PLN"
    assert "adds 1,298" in app.info[0].value.replace("\\", "")  # 3,075.63 less 1,777.41
    assert scenario_in(app) == Scenario.preset()
    press(app, "study-reset")
    assert figures(view(app))["As published"] == "−2,605 PLN"


@pytest.mark.parametrize("end", ["low", "high"])
def test_the_sliders_work_at_their_ends(page, end):
    app = page("pages/studies.py")
    before = figures(app)
    send(app, *((slider["name"], slider[end]) for slider in widgets(app, "slider")))
    assert all(value != before[label] for label, value in figures(view(app)).items())


@pytest.mark.parametrize(
    ("name", "holds"),
    [
        ("kurz", [False, True, False]),
        ("trela", [True, True, False, False]),
        ("camilo", [True, True, True, True, False]),
        ("bukowski", [True, True, True]),
        ("niekurzak", [True, True, False]),
    ],
)
def test_each_page_answers_three_questions_in_order(page, name, holds):
    text = html(view(page("pages/studies.py"), **{"view.study": name}))
    questions = ("What the paper concluded", "Do we get its numbers?", "Does it hold today")
    assert sorted(questions, key=text.index) == list(questions)
    assert [verdict == "Holds" for verdict in re.findall(">(Holds|Does not hold)</b>", text)] == holds


@pytest.mark.parametrize(
    ("name", "stated"), [("camilo", r"kit gains (\S+\sEUR) if only"), ("trela", r"and a heat pump (\S+\sPLN)")]
)
def test_todays_answer_is_that_of_the_household_that_opens(page, name, stated):
    app = view(page("pages/studies.py"), **{"view.study": name})
    gain = " ".join(re.search(stated, html(app))[1].split())
    press(app, "study-household")
    assert figures(view(app))["Gain in today's money"] == gain


@pytest.mark.parametrize("figure", ["payback", "price_cut", "break_even_price"])
def test_camilos_table_has_35_configurations(page, figure):
    choices = {"view.study": "camilo", "view.camilo.figure": figure, "view.camilo.tariff": "tri-hourly"}
    app = view(page("pages/studies.py"), **choices, **{"open.study-table": True})
    assert html(app).count("<tr") == 1 + 35
