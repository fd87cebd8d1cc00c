"""The Plan page and command, and Compare's verdict."""

import html
import re

import pytest

from pvcore import judge, plan, simulate
from pvdash.forms import share
from pvdash.words import formats, plans, verdicts
from tests.cases import figures_of, headline
from tests.controls import button, edit, press, project_in, scenario_in, widget
from tests.dash.test_pages import text_of
from tests.dash.test_report import read_pdf

PAGE = "pages/size.py"


def test_taking_the_plan_makes_it_the_offer_and_leaves_it_the_plan(page, poland):
    app = page(PAGE, poland())
    before = headline(app)
    taken = scenario_in(press(app, "Use this plan"))
    assert taken == plan(poland()).scenario and (taken.tariff.name, taken.switch.tariff) == ("pge-g11", "pge-g12w")
    assert headline(app) == before and button(app, "Use this plan").disabled


@pytest.fixture
def report_of(monkeypatch):
    """Opens Save and share, and returns the text of the PDF that its button gives."""
    builders = {}
    monkeypatch.setattr(share, "download", lambda label, _file, build: builders.update({label: build}))

    def text(app):
        app.session_state["open.share"] = True
        assert not app.run().exception
        return read_pdf(builders["Report (PDF)"]())[1]

    return text


def test_the_report_is_of_the_plan_on_its_page_and_of_the_offer_elsewhere(page, poland, report_of):
    home = poland(pv__kwp=0)
    app = page(PAGE, home, steps="battery:struck")
    report, price = report_of(app), formats.money(plan(home, {"battery": None}).price, "PLN")
    assert " ".join(headline(app).split()) in report and " ".join(price.split()) in report
    assert "no offer yet" not in report and scenario_in(app) == home
    assert "no offer yet" in report_of(page("app.py", home))


def test_a_plan_that_cannot_be_made_leaves_the_report_of_the_offer(page, poland, report_of):
    assert "It pays" in report_of(page(PAGE, poland(finance__budget=10_000), steps="pv:4.5"))


def test_the_storage_slider_shows_the_plans_battery_and_chooses_another(page, poland):
    app = page(PAGE, home := poland(demand__annual_kwh=9000))
    assert widget(app, "slider.battery.capacity_kwh")["value"] == plan(home).scenario.battery.capacity_kwh > 0
    assert "7.5 kWh battery" in headline(edit(app, "slider.battery.capacity_kwh", 7.5))
    assert scenario_in(app) == home


def test_a_step_is_struck_locked_and_freed_again(page, poland, charts_of):
    app = page(PAGE, home := poland(demand__annual_kwh=9000))
    first = headline(app)
    (chart,) = charts_of(app)
    assert next(chart.select_traces({"name": "Balance (PLN)"})).y[0] == -plan(home).price
    assert "battery" not in headline(press(app, "strike.battery")) and "G12w" in headline(app)
    assert "“PGE G12w”" in headline(press(app, "fix.tariff"))
    assert "Tariff: PGE G12w" in app.main.caption[-1].value.replace("\\", "")
    app.session_state["open.levers"] = True
    assert "buy 2.25 kWp" in headline(edit(app.run(), "plan.pv", 2.25))
    assert "buy 9 kWp" in headline(edit(app, "plan.pv", 9.0))
    assert headline(press(app, "plan.free")) == first


def test_the_plan_follows_the_home_and_a_wish_that_no_longer_fits_can_be_undone(page, poland, portugal):
    app = page(PAGE, poland())
    first = headline(press(app, "fix.tariff"))
    assert headline(edit(app, "demand.annual_kwh", "2,000")) != first
    app = page(PAGE, portugal(), steps="tariff:pge-g12w")
    assert "is not sold in" in headline(app)
    assert "EUR" in headline(press(app, "plan.free"))


def test_the_link_keeps_the_wishes_and_an_older_address_gives_them_without_its_nonsense(page, poland):
    home = poland(demand__annual_kwh=9000)
    app = press(page(PAGE, home), "strike.battery", "fix.pv")
    assert headline(page(PAGE, s=app.query_params["s"])) == headline(app)
    steps = f"battery:struck,pv:{project_in(app).wishes['pv']},wind:nan,tariff:<b>,roof:3,control"
    assert project_in(page(PAGE, home, steps=steps)) == project_in(app)


def test_a_locked_step_over_the_budget_is_named(page, poland):
    app = page(PAGE, poland(finance__budget=10_000), steps="pv:4.5")
    assert "cost 17,050\xa0PLN, which is over your budget" in headline(app) and not app.get("progress")
    assert "Switch" in headline(press(app, "plan.free"))


def test_last_years_fuel_is_given_on_the_page_and_questioned_if_it_is_odd(page, poland):
    app = page(
        PAGE, poland(heating__fuel="coal", heating__grant=12_600, heating__floor_area_m2=160), steps="battery:struck"
    )
    app.session_state["open.limits"] = True
    assert "Did you really use 5,000 tonnes" in headline(edit(app.run(), "heating.fuel_amount", "5000"))
    assert "install a heat pump" in headline(edit(app, "heating.fuel_amount", "5"))


def test_the_map_stars_the_plan(page, poland, charts_of):
    app = page(PAGE, home := poland(pv__max_kwp=3, finance__years=10))
    app.session_state["open.sizes"] = True
    heat = charts_of(app.run())[-1].data[0]
    starred = [z for row in zip(heat.z, heat.text, strict=True) for z, text in zip(*row, strict=True) if "★" in text]
    assert starred == [round(plan(home).npv)]


def test_compare_gives_each_offer_the_verdict_that_payback_gives(page, poland):
    close = poland(pv__kwp=6.3, battery__capacity_kwh=10, demand__annual_kwh=2930, quote__price=48_000)
    judgement = judge(simulate(close))
    assert judgement.gain < 0 and judgement.verdict == "too-close"
    app = page("pages/compare.py", close, {"Close": close, "Bad": close.updated({"quote.price": 70_000})})
    assert headline(app) == f"The best is “Close”. {verdicts.sentence(judgement)}"
    assert [value for label, value in figures_of(app) if label == "Verdict"] == ["too close to call", "it does not pay"]


def test_payback_and_compare_price_a_battery_by_the_offer_without_it(page, poland):
    panels = poland(pv__kwp=6.3, quote__price=23_500)
    both = panels.updated({"battery.capacity_kwh": 10, "quote.price": 46_900})
    lost = f"You are about {float(f'{simulate(panels).npv - simulate(both).npv:.3g}'):,.0f}\xa0PLN better off"
    for script in ("app.py", "pages/compare.py"):
        assert lost in text_of(page(script, both, {"Panels": panels, "Both": both}))


def test_the_plan_command(cli, tmp_path):
    flags = ("--without", "battery", "--fix", "pv=2.7", "--save", tmp_path / "plan.toml")
    found = cli("plan", *flags, "--json")[1]
    assert [(step["action"], step["price"]) for step in found["steps"]] == [("tariff", 0), ("pv", 4000 + 2.7 * 2900)]
    assert found["steps"][1]["text"] == "Buy 2.7 kWp of panels. That is 6 × 450 W."
    assert cli("run", tmp_path / "plan.toml", "--json")[1]["npv"] == found["npv"]
    assert cli("plan", *flags)[1].startswith("Switch to the tariff")
    assert "pvcore plan looks wider" in cli("size", "--set", "pv.existing=true")[1]
    for wrong in (("--without", "roof"), ("--fix", "pv"), ("--fix", "pv=many"), ("--fix=pv=3", "--without=pv")):
        status, _out, error = cli("plan", *wrong)
        assert (status, error.count("\n")) == (2, 1)


def test_any_rung_of_the_ladder_can_be_taken_and_the_plan_stays(page, poland):
    app = page(PAGE, home := poland(demand__annual_kwh=9000))
    first, ladder = headline(app), plan(home).ladder
    for index in (0, 1):
        assert simulate(scenario_in(press(app, f"plan.rung{index}"))).npv == pytest.approx(ladder[index].result.npv)
        assert headline(app) == first and not button(app, "Use this plan").disabled
    assert all(formats.money(rung.result.price, "PLN") in text_of(app) for rung in ladder)


@pytest.mark.parametrize("use", [4500, 9000])
def test_the_page_its_pdf_and_the_command_give_the_same_steps_figures_and_total(page, poland, report_of, cli, use):
    found, app = plan(poland(demand__annual_kwh=use)), page(PAGE, poland(demand__annual_kwh=use))
    wanted = [f"In all you pay {found.price:,.0f} PLN", f"{round(found.npv, -2):,.0f} PLN"]
    for number, step in enumerate(found.steps, 1):
        wanted += [
            f"{number}. {step.acts[0]}",
            *step.details,
            *(each.value for each in plans.step_figures(step, "PLN")),
        ]
    wanted += [f"{rung.result.price:,.0f} PLN" for rung in found.ladder]
    for text in (
        html.unescape(re.sub("<[^>]*>", "", text_of(app))),
        report_of(app),
        cli("plan", "--set", f"demand.annual_kwh={use}")[1],
    ):
        assert [each for each in wanted if "".join(each.split()) not in "".join(text.split())] == []
    assert "line by line" not in report_of(app) and "Without that the gain" not in report_of(app)


def test_a_card_shows_the_advantage_with_the_usual_price_beside_the_highest(page, poland):
    home = poland(demand__annual_kwh=9000)
    shown, whole = figures_of(page(PAGE, home)), plan(home).npv
    advantages = [value for label, value in shown if label == "Gain over the best plan without it"]
    assert advantages == [
        formats.rounded_money(whole - plan(home, {name: None}).npv, "PLN") for name in ("pv", "battery")
    ]
    labels = [label for label, _value in shown]
    assert labels[labels.index("Worth paying up to") - 1] == "Usual price"


def test_a_switch_that_waits_has_no_first_year_saving_and_no_payback(page, poland, cli):
    home = poland(pv__existing=True, pv__installed_year=2021, billing__scheme="net-metering")
    app = page(PAGE, home)
    flags = ("--set=pv.existing=true", "--set=pv.installed_year=2021", "--set=billing.scheme=net-metering")
    for text in (" ".join(each for figure in figures_of(app) for each in figure), cli("plan", *flags)[1]):
        assert "First-year saving" not in text and "at once" not in text and "Payback" not in text
    assert "in 2036" in headline(app) and "From 2036 you lose" in text_of(app)


def test_the_example_is_not_called_a_flats_offer(page, poland, cli):
    assert "present offer" not in text_of(page(PAGE, poland(site__dwelling="flat")))
    assert "present offer" not in cli("plan", "--set=site.dwelling=flat")[1]
