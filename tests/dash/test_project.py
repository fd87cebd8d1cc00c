"""One project behind every page, file and link, and a way back from each change."""

import tomllib
from dataclasses import replace
from urllib.parse import parse_qsl

import pytest
import streamlit as st

from pvadvice.offers.requoting import with_quote
from pvcore import InputError, simulate
from pvcore.basics.series import pack
from pvcore.finance.quotes import PvAndBattery
from pvdash import homes
from pvdash.company import Company, dumps
from pvdash.project import history, saving
from pvdash.project.editing import edited
from pvdash.project.offers import project_among, project_of, with_offers, with_plan, with_selected
from pvdash.session import stored
from pvdash.words import formats
from pvfiles import comparison, links
from tests.advice.test_catalogue import offers_on
from tests.cases import figures_of, headline
from tests.controls import edit, mounted, offers_in, press, project_in, scenario_in, send, turn_to, upload, widget
from tests.dash.test_pages import text_of
from tests.dash.test_random_edits import COMPARE, MY_DATA, PAYBACK, meter_file
from tests.dash.test_report import read_pdf
from tests.readers import portals

PLAN = "pages/size.py"
SHARE = "slider.demand.self_consumption"


@pytest.fixture
def gdansk(poland):
    home = poland(site__town="Gdańsk", tariff__name="energa-g11", demand__bill=520, battery__inverter_renewal=0)
    offers = {
        "Large": with_quote(home, PvAndBattery(9.9, 15), 58_000),
        "Small": with_quote(home, PvAndBattery(6.3, 0), 24_000),
    }
    return project_among(offers, "Small")


@pytest.fixture
def desk(page, poland):
    company = Company(name="Firm").with_offers(offers_on(poland()))
    return send(page(COMPARE), ("stored.company", {"texts": {"pvcore.company": dumps(company)}}))


def values(app, label):
    return [" ".join(value.split()) for name, value in figures_of(app) if name == label]


def written(app, key="pvcore.home"):
    (storage,) = mounted(app, "stored")
    return [each["text"] for each in storage["writes"] if each["key"] == key]


def kept(project):
    return homes.dumps(homes.StoredHome(project, PAYBACK, {}))


def test_after_a_drag_every_page_and_both_pdfs_have_one_set_of_figures_and_one_winner(page, gdansk, downloads):
    app = edit(page(PAYBACK, gdansk, goal="offers"), "open.share", True)
    send(app, (SHARE, 0.4), ("slider.finance.price_growth", 0.04), ("slider.finance.discount_rate", 0.04))
    on_payback, reports = values(app, "Gain in today's money")[0], [downloads["Report (PDF)"]()]
    assert simulate(scenario_in(app)).self_consumption == pytest.approx(0.4)
    turn_to(edit(app, "open.share", False), COMPARE)
    large, small = values(app, "Gain in today's money")
    assert small == on_payback < large and headline(app).startswith("The best is “Large”")
    for report in (*reports, downloads["Report (PDF)"]()):
        text = read_pdf(report)[1]
        assert "The best is “Large”" in text and large in text and small in text


def test_the_slider_gives_every_offer_the_same_habits_and_clears_a_share(page, gdansk):
    with_share = edited(gdansk, lambda large: large.updated({"demand.self_consumption": 0.5}), 1)
    large, small = map(simulate, offers_in(edit(page(PAYBACK, with_share), SHARE, 0.4)).values())
    assert large.household.habits.moved_kwh == pytest.approx(small.household.habits.moved_kwh)
    assert large.self_consumption < small.self_consumption and large.scenario.demand.self_consumption is None


def test_a_price_that_is_corrected_in_the_sidebar_changes_the_offer(page, gdansk):
    app = turn_to(press(page(COMPARE, gdansk, goal="offers"), "open.0"), PAYBACK)
    assert widget(app, "offer.selected")["value"] == "1"
    assert values(turn_to(edit(app, "quote", "49 000"), COMPARE), "You pay") == ["49,000 PLN", "24,000 PLN"]
    assert widget(press(app, "open.1"), "quote")["value"] == "24,000"
    assert widget(edit(app, "offer.selected", 1), "quote")["value"] == "49,000"


def test_the_proposal_has_what_the_screen_has(desk, downloads):
    app = press(desk, "propose.1")
    start = widget(app, SHARE)["value"]
    send(app, (SHARE, 0.45), (SHARE, start), ("quote", "19500"))
    assert "Gross 19,500.00 PLN" in read_pdf(downloads["Proposal (PDF)"]())[1]
    edit(app, "slider.battery.capacity_kwh", 10)
    price = 19_500 + 41_900 - 23_500  # the discount stays, and the list prices the battery
    assert f"Gross {price:,}.00 PLN" in read_pdf(downloads["Proposal (PDF)"]())[1]
    assert "Not as quoted. Your quote (19,500" in text_of(app)


def test_after_a_drag_only_the_offer_that_was_asked_for_is_added(page, gdansk):
    app = edit(page(PAYBACK, gdansk, goal="offers"), "slider.battery.capacity_kwh", 5)
    assert list(offers_in(press(app, "offer.add"))) == ["Large", "Small", "Offer 1"]


def test_a_new_offer_starts_on_the_same_terms_and_unlike_terms_are_said(page, poland):
    home = poland(demand__annual_kwh=5000, finance__loan_share=1, finance__loan_rate=0.11)
    first = with_quote(home, PvAndBattery(6.3, 0), 22_000)
    app = press(page(PAYBACK, first, goal="offer"), "offer.add")
    send(app, ("line1.pv.kwp", "6.3"), ("line1.pv.quoted_price", "23500"))
    assert widget(app, "line1.loan")["value"] and widget(app, "finance.loan_rate")["value"] == "11"
    turn_to(press(app, "step.next"), COMPARE)
    assert headline(app).startswith("The best is “Offer 1”") and "differ" not in headline(app)
    edit(turn_to(press(app, "change.1"), PAYBACK), "line1.loan", False)
    assert headline(turn_to(press(app, "step.next"), COMPARE)).endswith("The offers also differ in the loan.")


def test_a_link_opens_as_it_was_seen(page, gdansk):
    app = page(COMPARE, gdansk, lang="pl", goal="offers")
    send(app, ("offer.selected", "1"), ("quote", "9000"))
    send(press(app, "confirm"), ("slider.battery.capacity_kwh", 20), ("open.share", True))
    elsewhere = page(COMPARE, **dict(parse_qsl(app.code[0].value.partition("?")[2])))
    assert project_in(elsewhere) == project_in(app) and project_in(app).confirmed
    assert (headline(elsewhere), figures_of(elsewhere)) == (headline(app), figures_of(app))
    assert "Najlepsza" in headline(elsewhere)


def test_programs_read_the_selected_offer_first_and_the_others_as_its_options(gdansk):
    expected = gdansk.scenario(), {"Large": gdansk.scenario(1)}
    assert links.decode(saving.to_link(gdansk))[:2] == expected
    assert comparison.loads(saving.to_file(gdansk).encode(), "saved.toml") == expected


def test_an_old_comparison_may_hold_six_offers_and_its_address_names_the_proposed_one(page, poland):
    options = {f"{kwp} kWp": poland(pv__kwp=kwp) for kwp in range(2, 7)}
    app = page(COMPARE, s=links.encode(poland(pv__kwp=9), options), proposed="1")
    assert offers_in(app) == options | {"Offer 1": poland(pv__kwp=9)} and scenario_in(app).pv.kwp == 3
    assert project_in(page(COMPARE, s=app.query_params["s"])) == project_in(app) and len(values(app, "Verdict")) == 6


def test_old_options_in_another_currency_are_one_tap_away(page, poland, portugal):
    options = {"A": poland(quote__price=20_000), "B": poland(pv__kwp=7)}
    app = page(COMPARE, s=links.encode(portugal(quote__price=3000), options))
    assert scenario_in(app) == portugal(quote__price=3000) and offers_in(press(app, "aside.0")) == options
    assert scenario_in(press(app, "aside.0")) == portugal(quote__price=3000)


@pytest.mark.parametrize("table", [3, {"format": "project-2"}, {"selected": 9}, {"home": {"pv.kwp": "many"}}])
def test_a_damaged_table_costs_no_offer(gdansk, table):
    document = tomllib.loads(saving.to_file(gdansk))
    document["project"] = document["project"] | table if isinstance(table, dict) else table
    opened = saving.from_file(document)
    assert opened.scenario() == gdansk.scenario() and opened.scenarios()["Large"] == gdansk.scenario(1)
    assert not saving.has_usable_table(document)
    record = saving.record_of(gdansk).model_copy(update={"project": document["project"]})
    with pytest.raises(InputError):  # so that it is left as it is
        saving.from_record(record)


def test_a_value_that_is_edited_in_the_file_counts(gdansk):
    document = tomllib.loads(saving.to_file(gdansk))
    document["quote"]["price"] = 21_000
    assert saving.from_file(document) == edited(gdansk, lambda small: small.updated({"quote.price": 21_000}))


def test_the_commands_keep_a_project_and_report_on_all_its_offers(cli, tmp_path, gdansk):
    (tmp_path / "in.toml").write_text(saving.to_file(gdansk), encoding="utf-8")
    cli("run", tmp_path / "in.toml", "--save", tmp_path / "out.toml")
    assert saving.from_file(tomllib.loads((tmp_path / "out.toml").read_text(encoding="utf-8"))) == gdansk
    cli("report", tmp_path / "in.toml", "-o", tmp_path / "report.pdf")
    assert "The best is “Small”" in read_pdf((tmp_path / "report.pdf").read_bytes())[1]


def test_on_someone_elses_link_forgetting_asks_and_names_ones_own_home(page, gdansk, poland):
    app = page(s=links.encode(poland(site__town="Opole")))
    press(send(app, ("stored.home", {"texts": {"pvcore.home": kept(gdansk)}})), "forget")
    assert formats.escape_markdown("the home in Gdańsk (“Large”, “Small”)") in app.warning[0].value and not written(app)
    assert not written(press(app, "question.no")) and not app.warning
    assert written(press(app, "forget", "question.yes")) == [None]


def test_a_links_home_replaces_ones_own_only_after_a_question(page, gdansk, poland):
    app = page(s=links.encode(poland(site__town="Opole")))
    press(send(app, ("stored.home", {"texts": {"pvcore.home": kept(gdansk)}})), "memory.keep")
    assert "Gdańsk" in app.warning[0].value and not written(app)
    assert homes.loads(*written(press(app, "question.yes"))).project.scenario().place == "Opole"


def test_a_removed_offer_is_said_with_its_undo_and_one_offer_has_no_winner(page, gdansk):
    app = press(page(COMPARE, gdansk, goal="offers"), "remove.0")
    assert "“Large” is removed." in text_of(app) and "The best is" not in text_of(app)
    assert project_in(press(app, "done.undo")) == gdansk and "is removed" not in text_of(app)
    assert list(offers_in(press(app, "redo"))) == ["Small"]


def test_the_undo_beside_a_notice_never_takes_back_a_later_change(page, gdansk):
    app = press(page(COMPARE, gdansk, goal="offers"), "remove.0")
    send(app, ("quote", "21000"), ("do-done-undo", None))
    assert scenario_in(app).quote.price == 21_000 and "is removed" not in text_of(app)


def test_removing_readings_gives_back_the_typed_use_even_after_saving(page, portugal):
    home = portugal(site__town="Lisboa", demand__annual_kwh=3900)
    year = portals.e_redes(portals.home("2023-01-01", 365, 15, "Europe/Lisbon"))
    app = press(upload(page(MY_DATA, home), ("e-redes.xlsx", year)), "Use this data")
    assert scenario_in(app).demand.annual_kwh != 3900
    reopened = saving.from_file(tomllib.loads(saving.to_file(project_in(app))))
    assert scenario_in(press(page(MY_DATA, reopened), "Remove my readings")) == home


@pytest.mark.parametrize(("typed", "offered"), [({"pv.kwp": 8}, 8), ({}, 0)], ids=["typed", "the example's"])
def test_readings_that_show_panels_leave_the_offer_as_it_was_typed(page, poland, typed, offered):
    week = portals.tauron_long(portals.home(days=7))
    app = press(upload(page(MY_DATA, poland().updated(typed)), ("week.csv", week)), "Use this data")
    assert scenario_in(app).pv.existing and scenario_in(app).pv.added_kwp == offered
    assert scenario_in(press(app, "Remove my readings")) == poland().updated(typed)


@pytest.mark.parametrize(
    ("name", "preset", "typed"),
    [("e-redes-year.xlsx", "portugal", {"site.town": "Lisboa"}), ("tauron-week.csv", "poland", {"pv.kwp": 8})],
)
@pytest.mark.slow
def test_real_readings_go_without_a_trace(page, request, sample, name, preset, typed):
    home = request.getfixturevalue(preset)().updated(typed)
    app = press(upload(page(MY_DATA, home), (name, sample(f"meters/{name}").read_bytes())), "Use this data")
    assert scenario_in(app) != home and scenario_in(press(app, "Remove my readings")) == home


def test_no_amount_goes_abroad_and_all_comes_back_after_a_reload(page, gdansk):
    home = edited(gdansk, lambda small: small.updated({"pv.tilt": 20}))
    app = edit(page(PAYBACK, home), "site.town", "Faro")
    abroad = scenario_in(app)
    assert (abroad.finance.currency, abroad.demand.bill, abroad.quote.price) == ("EUR", None, None)
    assert (abroad.pv.kwp, abroad.pv.tilt) == (6.3, 20) and "is set aside" in text_of(app)
    assert project_in(edit(page(s=app.query_params["s"]), "site.town", "Gdańsk")) == home


def test_a_clients_own_prices_come_back_from_abroad_after_a_reload(desk, page):
    app = send(press(desk, "next_client"), ("site.town", "Kielce"), ("demand.bill", "520"), ("quote", "16500"))
    before, key = project_in(app), app.query_params["client"]
    (record,) = written(edit(app, "site.town", "Évora"), f"pvcore.client.{key}")
    again = send(page(COMPARE, client=key), ("stored.client", {"action": "found", "key": key, "text": record}))
    assert replace(project_in(edit(again, "site.town", "Kielce")), set_aside=()) == before


def test_uploaded_files_wait_while_another_view_is_open(page):
    app = upload(page(MY_DATA), ("meter.csv", meter_file()))
    turn_to(turn_to(edit(app, "my_data", "bills"), PAYBACK), MY_DATA)
    assert scenario_in(press(edit(app, "my_data", "files"), "Use this data")).measured.has_use


def test_a_tab_with_edits_of_its_own_keeps_them_and_overwrites_nothing(page, gdansk):
    newer = edited(gdansk, lambda small: small.updated({"quote.price": 23_000}))
    app = edit(page(PAYBACK, gdansk), "demand.bill", "600")
    send(app, ("stored.home", {"texts": {"pvcore.home": kept(newer)}, "known": {"pvcore.home": kept(gdansk)}}))
    assert scenario_in(app).demand.bill == 600 and not written(edit(app, "demand.bill", "610"))
    assert any("changed in another tab" in each.value for each in app.main.caption)
    assert project_in(press(app, "memory.own", "question.yes")) == newer


def test_one_edit_is_one_step_and_a_client_has_a_history_of_their_own(desk):
    app = press(desk, "next_client", "edit.0")
    before = project_in(app)
    send(app, ("card.0.kwp", "12 x 500"), ("client.name", "Polna"), ("do-undo", None))
    assert (scenario_in(app).pv.panel_w, widget(app, "client.name")["value"]) == (500, "")
    assert project_in(press(app, "undo")) == before
    fresh = project_in(press(app, "redo", "next_client"))
    assert project_in(send(app, ("do-undo", None))) == fresh == before


def test_a_replaced_price_list_comes_back(desk):
    before = written(desk, "pvcore.company")
    press(send(desk, ("quote", "15000"), ("open.company", True)), "company.keep")
    assert "have replaced your price list" in text_of(desk) and "15000" in written(desk, "pvcore.company")[0]
    assert not before and "17900" in written(press(desk, "done.undo"), "pvcore.company")[0]


def test_a_slider_goes_back_exactly_though_the_list_has_repriced_the_offer(desk):
    before = project_in(press(desk, "propose.1"))
    send(desk, *(("slider.battery.capacity_kwh", kwh) for kwh in (7, 10)), ("slider.finance.discount_rate", 0.02))
    edit(desk, "slider.battery.capacity_kwh", widget(desk, "slider.battery.capacity_kwh")["back"])
    assert project_in(desk).offers == before.offers and scenario_in(desk).finance.discount_rate == 0.02


def test_the_history_is_bounded_and_shares_its_arrays(poland):
    metered = project_of(poland(measured__demand_kwh=pack([0.4] * 8760)))
    steps = history.History(history.Work(metered))
    for tilt in range(2 * history.LONGEST):
        tilted = steps.present.project.scenario().updated({"pv.tilt": tilt % 90})
        steps = steps.then(history.Work(edited(steps.present.project, lambda _old, new=tilted: new)))
    assert len(steps.past) == history.LONGEST and all(each.project.data is metered.data for each in steps.past)


def test_a_link_holds_no_readings_even_of_an_old_option_that_was_set_aside(poland, portugal):
    readings = pack([0.4] * 8760)
    project = saving.project_from_scenarios(portugal(), {"A": poland(), "B": poland(measured__demand_kwh=readings)})
    linked = saving.from_link(saving.to_link(project)).set_aside[0]
    assert linked.scenarios() == {"A": poland(), "B": poland()}


def test_projects_that_are_set_aside_within_each_other_open_one_deep(poland):
    table = {"format": "project-1", "selected": 1, "offers": [{"id": 1}]}
    for _depth in range(300):
        table = table | {"set_aside": [{"home": {}, "project": table}]}
    (waiting,) = saving.project_from_scenarios(poland(), {}, table).set_aside
    assert waiting.set_aside == ()


def test_a_plan_stands_beside_a_quote_and_replaces_only_an_earlier_plan(page, poland):
    quoted = poland(demand__annual_kwh=4000, quote__price=18_000, finance__other_grant=3000)
    app = press(page(PLAN, quoted, steps="battery:struck,pv:2.7"), "plan")
    assert offers_in(app)["Offer 1"] == quoted and scenario_in(app).pv.kwp == 2.7
    press(send(app, ("offer.selected", "1"), ("demand.annual_kwh", "4100")), "plan")
    assert list(offers_in(app)) == ["Offer 1", "Plan"] and offers_in(app)["Offer 1"].finance.other_grant == 3000


@pytest.mark.parametrize("box", ["quote", "pv.kwp"])
def test_a_plan_that_was_changed_is_not_replaced_by_the_next(page, poland, box):
    app = press(page(PLAN, poland(quote__price=18_000), steps="battery:struck,pv:2.7"), "plan")
    edit(send(app, ("open.own-offer", True)), box, {"quote": "12,345", "pv.kwp": "3.6"}[box])
    changed = scenario_in(app)
    press(send(app, ("offer.selected", "1")), "plan")
    assert list(offers_in(app)) == ["Offer 1", "Plan", "Plan 2"] and offers_in(app)["Plan"] == changed


def test_an_earlier_plan_is_known_after_saving_whatever_its_name(poland):
    quoted = project_of(poland(quote__price=18_000))
    planned = with_plan(quoted, with_quote(poland(), PvAndBattery(2.7, 0), 11_000))
    planned = planned.replacing(replace(planned.offer(), name="Plano"))
    opened = with_selected(saving.from_link(saving.to_link(planned)), quoted.selected)
    again = with_plan(opened, with_quote(poland(), PvAndBattery(3.6, 0), 14_000))
    assert {name: each.quote.price for name, each in again.scenarios().items()} == {"Offer 1": 18_000, "Plano": 14_000}


def test_ready_made_offers_replace_the_example_but_not_a_turbine_that_was_added_to_it(poland):
    ready = {"Small": with_quote(poland(), PvAndBattery(2.7, 0), 11_000)}
    assert list(with_offers(project_of(poland()), ready).scenarios()) == ["Small"]
    assert list(with_offers(project_of(poland(wind__kw=2)), ready).scenarios()) == ["Offer 1", "Small"]


def test_a_slip_on_the_goal_for_owners_leaves_no_panels_behind(page, gdansk):
    app = press(page(PAYBACK, gdansk, goal="offers"), "guide.again", "goal.panels", "step.back", "goal.offers")
    assert project_in(app).scenarios() == gdansk.scenarios()


def test_prices_that_were_typed_the_other_way_never_reach_another_offer(page, gdansk):
    app = edit(page(PAYBACK, gdansk, goal="offers", guide="offer", offer="1"), "line1.one_sum", False)
    assert "are cleared" in text_of(app)
    assert scenario_in(edit(press(app, "offer.add"), "line2.one_sum", True)).quote.price is None


def test_each_offers_storage_keeps_its_way_back(page, gdansk):
    name = "slider.battery.capacity_kwh"
    app = send(page(PAYBACK, gdansk), (name, 10), ("offer.selected", "1"), (name, 5))
    send(app, (name, widget(app, name)["back"]), ("offer.selected", "2"))
    assert project_in(edit(app, name, widget(app, name)["back"])) == gdansk


def test_a_client_who_is_opened_again_has_their_steps_back(desk):
    app = send(press(desk, "next_client"), ("client.name", "Polna"), ("quote", "16500"))
    key = app.query_params["client"]
    (record,) = written(app, f"pvcore.client.{key}")
    send(press(app, "next_client"), ("stored.client", {"action": "open", "key": key, "text": record}))
    assert scenario_in(press(app, "undo")).quote.price == 17_900


@pytest.mark.parametrize("record", ["pvcore.home", "pvcore.company", "pvcore.client."])
def test_a_run_that_is_cut_short_just_before_a_write_leaves_that_to_the_next(page, monkeypatch, record):
    app, write, cut = send(page(COMPARE), ("open.client", True), ("open.company", True)), stored.write, []

    def interrupted_once(key, text):
        if key.startswith(record) and not cut:
            cut.append(key)
            st.rerun()
        write(key, text)

    monkeypatch.setattr(stored, "write", interrupted_once)
    send(app, ("company.name", "Firm"), ("client.name", "Polna"))
    assert written(app, *cut)
