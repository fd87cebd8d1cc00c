"""Whether a plan is fit to sign: advantages, ties, the ladder, the connection, its notes and the years ahead."""

import numpy as np
import pytest

from pvadvice.offers.editing import with_installed_year, with_operator
from pvadvice.planner.menu import menu_of
from pvcore import judge, plan, simulate
from pvdash.words import plans
from tests.advice.test_plan import CERTAIN, LARGE, NO_BATTERY, by_hand, rival, values, warnings
from tools.agreement import plan_faults
from tools.exhaustive import exhaustive_plan
from tools.homes import audited_home

CHEAP_BATTERY = {"battery.cost_per_kwh": 400, "battery.inverter_cost": 1000, "battery.inverter_renewal": 0}


def codes(found):
    return [note.code for note in found.notes]


def bought(found):
    return [step.action for step in found.steps if step.advantage]


@pytest.fixture(scope="module")
def large(poland):
    return plan(poland().updated(LARGE))


@pytest.fixture(scope="module")
def owner(poland):
    """5 kWp on net-metering since 2016, with a bill of 90 a month."""
    home = poland(site__town="Rzeszów", pv__existing=True, demand__bill=90, demand__bill_with_panels=True)
    return with_installed_year(home, 2016)


def test_the_presets_battery_is_not_bought_and_its_fee_is_what_decides(poland):
    """Against the best plan without it, the battery gained 4,977 while its controller and its inverter were free."""
    free = poland(battery__control_fee=0, battery__inverter_renewal=0)
    held = {"tariff": "pge-g12", "pv": 4.05, "battery": 10, "control": "price-aware"}
    assert plan(free, held).npv - plan(free, NO_BATTERY).npv == pytest.approx(4977, abs=5)
    found = plan(poland())
    assert bought(found) == ["pv"] and "15 PLN a month for a controller" in rival(found, "battery").text
    assert "battery" in warnings(found) and "grant of 3,900 PLN" in warnings(found)


def test_an_advantage_is_the_gap_to_the_plan_without_that_purchase(poland, large):
    steps = {step["action"]: step for step in large.to_dict()["steps"]}
    assert "advantage" not in steps["tariff"]
    for name in ("pv", "battery"):
        other = plan(poland().updated(LARGE), {name: None})
        assert steps[name]["advantage"] == pytest.approx(large.npv - other.npv)
        assert steps[name]["advantage_chance"] == (large.judgement.odds - other.judgement.odds).chance >= 0.8
    assert steps["battery"]["advantage"] < steps["battery"]["gain"]


def test_a_battery_that_is_sure_only_beside_the_steps_chosen_for_it_is_a_tie(poland):
    home = poland(battery__control_fee=0)
    step = plan(home, {"battery": 10, "tariff": "pge-g12"}).steps[-1]
    assert step.odds.chance > 0.8 > step.advantage.chance
    found = plan(home)
    assert bought(found) == ["pv"] and "such a tie" in rival(found, "battery").text
    assert bought(plan(home.updated(CERTAIN))) == ["pv", "battery"]


def test_two_purchases_that_stand_in_for_each_other_are_not_both_lost(poland):
    """The connection takes panels or a turbine, and the turbine gains a little more at three times the price."""
    home = poland(wind__mean_speed_ms=7, tariff__contracted_kva=3, demand__annual_kwh=6000)
    fixed = NO_BATTERY | {"tariff": None}
    panels, turbine = (plan(home, fixed | {name: None}, ["wind"]) for name in ("wind", "pv"))
    gap = turbine.npv - panels.npv
    home = home.updated({"wind.cost_fixed": home.wind.cost_fixed + 0.8 * gap})
    found = plan(home, fixed, ["wind"])
    assert bought(found) and found.npv >= 0.97 * panels.npv and list(bought(turbine)) == ["wind"]


def test_a_slightly_higher_bill_does_not_bring_a_battery_in_and_out(poland):
    found = [plan(poland(site__town="Lublin", demand__bill=bill)) for bill in (245, 254, 259, 270)]
    assert [bought(each) for each in found] == [["pv"]] * 4


def test_the_edge_of_a_fee_band_does_not_bring_panels_in_and_out(poland):
    """These bills lie on both sides of 1,200 kWh, where some draws have a lower capacity fee and some have not."""
    found = [plan(poland(demand__bill=bill), NO_BATTERY | {"tariff": None}) for bill in range(100, 181, 8)]
    has_panels = [bool(bought(each)) for each in found]
    assert has_panels == sorted(has_panels) and has_panels[0] != has_panels[-1]


def test_the_ladder_is_the_best_for_nothing_the_best_without_a_battery_and_the_plan(poland, large):
    home = poland().updated(LARGE)
    rungs = [plan(home, {"pv": None, "battery": None}), plan(home, NO_BATTERY), large]
    expected = [{"price": each.price, "npv": each.npv, "settings": each.settings} for each in rungs]
    assert large.to_dict()["ladder"] == expected


def test_a_plan_that_costs_nothing_is_its_own_ladder_and_a_locked_loss_has_no_lower_rung(poland):
    assert [rung.result.npv for rung in plan(poland(demand__annual_kwh=400)).ladder] == [0]
    losing = by_hand(poland, 1000, fixed={"pv": 1}, pv__cost_per_kwp=12_000)
    assert [rung.result.npv for rung in losing.ladder] == pytest.approx([-2000])


def test_the_best_free_switch_comes_first_though_a_later_step_changes_it(poland, large):
    first, last = large.steps[0], large.steps[-1]
    assert (first.value, large.settings["switch.tariff"]) == ("pge-g12w", "pge-g12")
    assert "A later step changes it" in first.text and "“PGE G12”" in last.text
    assert plan(poland()).steps[0].saving == pytest.approx(518, abs=1)


def test_the_car_charges_from_surplus_only_once_there_are_panels(portugal):
    found = plan(portugal(car__km_per_year=12_000, tariff__contracted_kva=3.45))
    assert [step.action for step in found.steps if "own surplus" in step.text] == ["pv"]


def test_a_battery_step_gives_its_controller_its_highest_fee_and_its_backup(poland, large):
    step = large.steps[-1]
    highest = next(detail.values["fee"].amount for detail in step.details if "stops paying" in detail)

    def advantage_at(fee):
        return simulate(large.scenario.updated({"battery.control_fee": fee})).npv - large.ladder[1].result.npv

    assert advantage_at(highest) > 0 > advantage_at(1.1 * highest)
    assert "must plan by tomorrow's prices" in step.text and "power cut only with backup" in step.text


def test_an_owner_gets_the_battery_that_the_grant_needs_with_its_conditions(poland, today):
    home = poland(pv__existing=True, pv__kwp=6, finance__battery_grant=True, battery__inverter_cost=1000)
    home = with_installed_year(home, 2023).updated(CERTAIN | {"battery.cost_per_kwh": 700})
    found = plan(home, {"pv": None, "control": "self-consumption"})
    assert values(found)["battery"] == 12 and found.judgement.result.cash.lines["grants"][0] == pytest.approx(
        0.3 * 10_400
    )
    assert "until 2027-10-01" in found.steps[-1].text and "140 working days" in found.steps[-1].text
    late = home.updated({"finance.start_year": 2028})
    assert 12 not in menu_of(late, {}, ()).values["battery"]
    assert "so it is not counted" in warnings(plan(late, {"battery": 12, "pv": None, "tariff": None}))
    today("2027-10-02")
    assert "closed on 2027-10-01" in judge(found.judgement.result).decisive[0].text
    assert "grant" not in warnings(plan(poland()))


def test_one_phase_takes_a_small_inverter_and_a_battery_charges_within_the_connection(poland, portugal):
    assert values(plan(poland(tariff__three_phase=False), NO_BATTERY))["pv"] == 3.6  # 4.05 kWp would need 3.682 kW
    small = poland(tariff__three_phase=False, tariff__contracted_kva=5), portugal(tariff__contracted_kva=3.45)
    for home in small:
        hourly = plan(home, {"battery": 10, "control": "price-aware"}).judgement.result.hourly
        assert hourly["import_kwh"].max() == pytest.approx(home.tariff.contracted_kva, abs=0.011)
    assert "One phase takes an inverter of 3.68 kW" in " ".join(simulate(poland(tariff__three_phase=False)).warnings)


@pytest.mark.parametrize(
    ("connection", "room_kwp"), [({"tariff.contracted_kva": 5}, 2), ({"tariff.three_phase": False}, 0.748)]
)
def test_a_turbine_takes_its_share_of_the_connection(poland, connection, room_kwp):
    home = poland(wind__mean_speed_ms=8, demand__annual_kwh=20_000, pv__cost_fixed=0).updated(connection)
    panels = values(plan(home, NO_BATTERY | {"wind": 3, "tariff": None}))["pv"]
    assert room_kwp - 0.45 < panels <= room_kwp


def test_a_limit_is_named_if_it_binds_and_nobody_gave_it(poland):
    def assumed(**changes):
        found = plan(poland(**changes), NO_BATTERY)
        return [note.keys[0] for note in found.notes if note.code == "assumed-limit"]

    assert assumed(demand__bill=1700) == ["pv.max_kwp"] and assumed() == assumed(demand__bill=1700, pv__max_kwp=9) == []
    assert assumed(demand__bill=1700, pv__max_kwp=20) == ["tariff.contracted_kva"]
    assert "three-phase connection" in plan(poland(), NO_BATTERY).steps[-1].text


def test_a_roof_that_faces_north_is_asked_about(poland):
    assert "faces-north" in codes(plan(poland(pv__azimuth=0), NO_BATTERY))
    assert "faces-north" not in codes(plan(poland(pv__azimuth=90), NO_BATTERY))


def test_the_towns_operator_comes_before_the_steps(poland, cli):
    printed = cli("plan", "--set=site.town=Kraków", "--set=demand.bill=300")[1]
    assert printed.index("it may be tauron-g11") < printed.index("1. Switch")
    assert "operator" not in codes(plan(with_operator(poland(site__town="Kraków", demand__bill=300), "tauron")))


def test_tax_relief_is_named_and_leads_where_the_answer_turns_on_it(poland):
    home = poland(site__town="Giżycko", demand__bill=135)
    found = plan(home)
    assert (bought(found), bought(plan(home.updated({"finance.tax_rate": 0})))) == (["pv"], [])
    assert found.notes[0].text.startswith("If you pay no income tax, buy nothing.") and found.turns_on_tax
    usual = plan(poland(), NO_BATTERY)
    assert "tax-relief" in codes(usual) and not usual.turns_on_tax


def test_expired_prices_are_named(poland, today):
    today("2027-01-02")
    assert "expired on 2026-12-31" in warnings(plan(poland(demand__annual_kwh=400)))


def test_a_heat_pump_over_the_budget_is_called_that_and_keeps_its_grant(poland):
    home = poland(site__town="Zamość", heating__fuel="wood", demand__bill=210, demand__bill_months=2)
    free, limited = (plan(home.updated({"finance.budget": most}), consider=["heat_pump"]) for most in (None, 12_000))
    pump = rival(limited, "heat_pump")
    assert pump.gain == pytest.approx(rival(free, "heat_pump").gain) and pump.gain > 0
    assert "over your budget" in pump.text and "Czyste Powietrze" in pump.text


def test_a_pump_in_place_of_electric_heaters_asks_about_radiators(poland):
    found = plan(poland(demand__bill=1100, heating__fuel="electric", heating__fuel_amount=10_000), NO_BATTERY)
    assert "heat_pump" in bought(found) and "often has no radiators" in warnings(found)


def test_an_owner_is_told_the_year_and_the_bill_after_net_metering(owner, poland):
    (end,) = plan(owner).to_dict()["ahead"]
    then = simulate(owner).years[2031 - 2026]["electricity_bill_without"] / 12
    assert (end["year"], end["per_month"]) == (2031, pytest.approx(then)) and 2.5 < then / 90 < 3.5
    assert "not sure to pay now, nor in 2031" in end["text"]
    assert plan(owner.updated({"finance.years": 5})).ahead == plan(poland(), NO_BATTERY).ahead == []
    assert [end.year for end in plan(with_installed_year(owner, 2023), NO_BATTERY).ahead] == [2038]


def test_a_battery_waits_for_the_end_of_net_metering_unless_a_grant_makes_now_better(owner):
    home = owner.updated(CERTAIN | CHEAP_BATTERY | {"demand.bill": None, "demand.annual_kwh": 5000})
    fixed = {"pv": None, "scheme": None}
    found, now = plan(home, fixed), plan(home, fixed | {"battery": 10})
    assert bought(found) == [] and now.npv > found.npv + 3000 and "Wait with a battery" in found.ahead[0].text
    ends_soon = {"finance.battery_grant": True, "battery.cost_per_kwh": 700, "pv.installed_year": 2013}
    granted = plan(home.updated(ends_soon), fixed)
    assert bought(granted) == ["battery"] and "Buy the battery now" in granted.ahead[0].text


def test_a_later_battery_gains_what_it_would_today_discounted(owner):
    """Nothing drifts or ages, and prices rise with inflation. So only five years of interest tell the two apart."""
    steady = {"demand.bill": None, "finance.solar_price_drift": 0, "pv.degradation": 0}
    home, fixed = owner.updated(CERTAIN | CHEAP_BATTERY | steady), {"pv": None, "scheme": None}
    after = {"billing.scheme": "net-billing-hourly", "tariff.name": "pge-g12w", "finance.years": 20}
    today = plan(home.updated(after), fixed).steps[-1]
    expected = today.advantage.npv * (1.025 / 1.06) ** 5
    assert f"gains about {float(f'{expected:.3g}'):,.0f} PLN" in plan(home, fixed).ahead[0].text


def test_a_held_plan_has_the_figures_of_full_runs(poland, large):
    held = large.held()
    assert held.at({}).steps == [step.summary for step in large.steps]
    for changes, error in (({"finance.discount_rate": 0.09}, 1e-3), ({"finance.price_growth": 0.05}, 0.01)):
        moved = held.at(changes)
        exact = [simulate(rung.result.scenario.updated(changes)).npv for rung in large.ladder]
        assert [rung.npv for rung in moved.ladder] == pytest.approx(exact, rel=error)
        assert moved.steps[-1].worth == pytest.approx(moved.ladder[2].npv - moved.ladder[1].npv)
    smaller = held.at({}, battery_kwh=5)
    exact = simulate(large.scenario.updated({"battery.capacity_kwh": 5}))
    assert smaller.result.npv == pytest.approx(exact.npv, rel=0.015)
    assert smaller.steps[-1].price == 2000 + 5 * 1100 and len(held.at({}, battery_kwh=0).steps) == 2


def test_words_that_misled(poland):
    losing = judge(simulate(poland(demand__annual_kwh=500, quote__price=26_000)))
    assert "above the usual" in losing.price_opinion[0].text and "as much" not in losing.price_opinion[0].text
    assert "this tariff and control" in " ".join(
        note.text for note in judge(simulate(poland(battery__capacity_kwh=10))).notes
    )
    for each in plan(poland(demand__bill=1700), NO_BATTERY | {"tariff": None}).rivals + plan(poland()).rivals:
        assert " only " not in each.text or each.gain < 0.1 * each.price


@pytest.mark.parametrize("seed", [5, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 22))])
def test_a_seeded_plan_passes_the_audit(seed):
    home = audited_home(seed)
    assert list(plan_faults(home, plan(home))) == []


def test_a_budget_that_holds_a_granted_battery_to_few_panels_does_not_hide_a_smaller_one():
    home = audited_home(1085)
    assert plan(home).npv == pytest.approx(exhaustive_plan(home)[1].npv)


def test_a_pump_that_needs_a_larger_connection_leads_the_notes(portugal):
    home = portugal(demand__bill=190, heating__fuel="oil", heating__fuel_amount=1400, heating__flow_temp_c=55)
    found = plan(home.updated({"site.town": "Guarda"}), NO_BATTERY)
    assert "heat_pump" not in bought(found) and found.notes[0].text.startswith("Heat pump: you would gain about")
    assert "larger connection" in found.notes[0].text and "hours-change" in codes(found)


def test_a_price_over_the_budget_and_heat_that_was_not_weighed_are_said(poland):
    found = by_hand(poland, 4000, pv__kwp=1, finance__budget=3000, finance__other_grant=2000)
    assert "first pay 5,000 PLN, which is over your budget. It fits only after 2,000 PLN" in warnings(found)
    assert "heat-not-weighed" in codes(plan(poland(heating__fuel="electric"), NO_BATTERY))
    assert "heat-not-weighed" not in codes(plan(poland(heating__fuel="electric"), NO_BATTERY, ["heat_pump"]))


def test_a_battery_that_backup_would_make_too_dear_for_its_grant_says_so(poland):
    def is_warned(use_kwh):
        found = plan(poland(demand__annual_kwh=use_kwh, finance__battery_grant=True), {"battery": 10, "pv": 4.5})
        assert ("grant-needs-backup" in codes(found)) == (found.steps[-1].fair_price < 13_000 + 5000)
        return "grant-needs-backup" in codes(found)

    assert (is_warned(4500), is_warned(14_000)) == (True, False)


def test_the_words_part_a_purchase_from_the_free_steps_and_from_what_it_brings_in(poland, large):
    free, planned = (rung.result for rung in plan(poland()).ladder)
    balance = (planned.cash.total - free.cash.total).cumsum()
    years = np.interp(0, balance[:12], range(12))
    assert f"payback is {years:.1f} years" in plans.in_all(plan(poland())) and years > planned.payback_years + 0.5
    assert "includes what pays only with it: Battery" in large.steps[1].text
    assert plans.sentence(large).startswith("Switch to the tariff “PGE G12w” for now, buy 9 kWp")
