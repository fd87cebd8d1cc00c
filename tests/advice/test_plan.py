"""What a home is told to do."""

import pytest

from pvadvice.notes.plausibility import fuel_questions
from pvadvice.planner.menu import DO_NOTHING, PRICE_AWARE, menu_of
from pvadvice.planner.screening import Screen
from pvadvice.planner.size_advice import recommend
from pvadvice.risk.confidence import Verdict
from pvcore import InputError, Scenario, judge, plan, simulate
from pvcore.scenario import settings
from pvdash.words import plans
from tests.cases import hours, measured
from tests.conftest import dotted
from tools.agreement import disagreements, plan_faults
from tools.exhaustive import exhaustive_plan
from tools.homes import planned_home

CERTAIN = {key: 0 for key in settings() if key.startswith("risk.")}
LARGE = {"demand.annual_kwh": 9000}
NO_BATTERY = {"battery": None}
COAL = {"heating.fuel": "coal", "heating.fuel_amount": 5, "heating.floor_area_m2": 160}


def values(found):
    return {step.action: step.value for step in found.steps}


def warnings(found):
    return " ".join(found.to_dict()["warnings"])


def rival(found, lever):
    return [each for each in found.rivals if each.lever == lever][-1]


@pytest.fixture(scope="module")
def usual():
    return plan(Scenario.preset().updated(LARGE))


def by_hand(poland, use_kwh, fixed=None, **changes):
    """Over ten years, each 500 W panel makes 500 kWh a year in one hour, worth 1 if used. A panel costs 1,000."""
    home = poland(tariff__name="own", tariff__energy_price=1, tariff__network_price=0, billing__scheme="no-export")
    home = home.updated(CERTAIN | {"finance.years": 10, "finance.discount_rate": 0, "finance.tax_rate": 0})
    costs = {"pv.panel_w": 500, "pv.cost_fixed": 0, "pv.cost_per_kwp": 2000, "pv.upkeep": 0}
    home = measured(home.updated(costs | {"measured.production_kwp": 1}), hours({12: 1000}), hours({12: use_kwh}))
    return plan(home.updated(dotted(changes)), NO_BATTERY | {"tariff": None, "scheme": None} | (fixed or {}))


@pytest.mark.parametrize(
    ("use_kwh", "panels", "gain"),
    [
        (1000, 2, 8000),
        (1105, 2, 8000),  # a third panel would add 50, which is less than a tenth of its price
        (1120, 2, 8000),  # it would add 200, but two keep over 97 % of the gain
        (1130, 3, 8300),  # it adds 300, and two keep only 96 %
    ],
)
def test_a_further_panel_must_earn_its_price_and_more_than_three_in_a_hundred(poland, use_kwh, panels, gain):
    found = by_hand(poland, use_kwh)
    assert (values(found), found.price, found.npv) == ({"pv": panels / 2}, 1000 * panels, pytest.approx(gain))
    assert found.steps[0].saving == pytest.approx(min(use_kwh, 500 * panels))
    assert found.steps[0].fair_price == pytest.approx((gain + 1000 * panels) / 1.1, rel=0.002)


def test_a_purchase_that_gains_less_than_a_tenth_of_its_price_is_not_made(poland):
    """Two panels save 10,000."""
    assert by_hand(poland, 1000, pv__cost_per_kwp=9200).steps == []
    assert by_hand(poland, 1000, pv__cost_per_kwp=9000).npv == pytest.approx(1000)


@pytest.mark.parametrize(
    ("limit", "kwp", "why"),
    [
        ({"pv__max_kwp": 1.9}, 1.5, "roof"),
        ({"tariff__contracted_kva": 2}, 2, "connection"),
        ({"finance__budget": 5000}, 2.5, "budget"),
    ],
)
def test_the_plan_fills_a_limit_and_names_it(poland, limit, kwp, why):
    found = by_hand(poland, 4000, **limit)
    assert values(found) == {"pv": kwp} and why in rival(found, "pv").text


def test_the_budget_is_for_what_is_left_after_a_grant(poland):
    assert by_hand(poland, 4000, pv__kwp=1, finance__budget=3000, finance__other_grant=2000).price == 5000


def test_an_offers_grant_shrinks_with_what_the_plan_keeps_of_that_offer(poland):
    smaller = by_hand(poland, 1000, pv__kwp=5, finance__other_grant=2000)
    assert values(smaller) == {"pv": 1} and smaller.npv == pytest.approx(8000 + 2000 / 5)
    assert "counts 400 PLN of your offer's grant of 2,000 PLN" in " ".join(smaller.to_dict()["warnings"])
    without_battery = by_hand(poland, 1000, pv__kwp=1, battery__capacity_kwh=5, finance__other_grant=2000)
    assert without_battery.npv == pytest.approx(8000)


def test_a_steps_saving_is_the_first_years(poland):
    assert by_hand(poland, 1000, finance__price_growth=0.1).steps[0].saving == pytest.approx(1000)


def test_a_step_that_is_too_dear_shows_the_lower_price_that_it_is_worth(poland):
    """Two panels save 10,000, which is 1.1 times 9,091."""
    step = by_hand(poland, 1000, fixed={"pv": 1}, pv__cost_per_kwp=12_000).steps[0]
    shown = dict(each.label_and_value for each in plans.step_figures(step, "PLN"))
    assert (shown["You pay (estimated)"], shown["Worth paying up to"]) == ("12,000\xa0PLN", "9,000\xa0PLN")
    assert "it does not pay" in plans.step_warnings(step)[0].text


def test_the_plan_finds_the_most_panels_that_still_get_the_batterys_grant(poland):
    """It needs 2 kWh for each kWp, and more panels alone are a lower peak."""
    home = poland(finance__battery_grant=True, demand__annual_kwh=9000, pv__max_kwp=15, tariff__contracted_kva=20)
    home = home.updated({"battery.cost_per_kwh": 800})
    found = plan(home, {"tariff": None, "control": "self-consumption"})
    assert values(found)["battery"] >= 2 * values(found)["pv"] and found.judgement.result.cash.lines["grants"][0] > 0


def test_an_irreversible_switch_needs_nine_futures_in_ten(poland):
    home = poland(pv__existing=True, pv__kwp=8, billing__scheme="net-metering", demand__annual_kwh=2500)
    home, fixed = home.updated({"billing.net_metering_ratio": 0.14}), NO_BATTERY | {"pv": None, "tariff": None}
    assert 0.8 < judge(simulate(home.updated({"switch.scheme": "net-billing-hourly"}))).chance < 0.9
    assert plan(home, fixed).steps == [] and len(plan(home.updated(CERTAIN), fixed).steps) == 1


def test_a_large_home_is_told_to_switch_then_buy_whole_panels_and_a_battery_that_follows_prices(poland, usual):
    assert list(values(usual)) == ["tariff", "pv", "battery"]
    assert round(values(usual)["pv"] / 0.45, 6) % 1 == 0 and usual.scenario.battery.strategy == PRICE_AWARE
    assert usual.npv > recommend(poland().updated(LARGE)).recommended.npv + 3000
    assert list(plan_faults(poland().updated(LARGE), usual)) == []
    switch = poland(pv__kwp=0, switch__tariff=values(usual)["tariff"]).updated(LARGE)
    assert (usual.steps[0].price, usual.steps[0].gain) == (0, simulate(switch).npv)


def test_the_plan_without_its_battery_is_the_one_that_striking_it_gives(poland, usual):
    struck, line = plan(poland().updated(LARGE), NO_BATTERY), usual.rivals[0]
    assert "battery" not in values(struck) and f"costs {struck.price:,.0f} PLN" in line.text
    assert (usual.npv + line.gain, usual.price + line.price) == pytest.approx((struck.npv, struck.price))
    limit = usual.steps[-1].fair_price  # above it, that plan is the better one
    dearer = simulate(usual.scenario.updated({"battery.quoted_price": 1.1 * limit}))
    assert limit <= judge(usual.judgement.result).parts[-1].fair_price * 1.002 and dearer.npv < usual.npv


def test_an_owner_who_has_outgrown_the_panels_is_told_to_add_more_within_the_roof(poland):
    found = plan(poland(pv__existing=True, pv__kwp=3.5, demand__annual_kwh=9000, pv__max_kwp=7), NO_BATTERY)
    assert values(found)["pv"] == 3.15 and found.settings["pv.added_kwp"] == 3.15 and found.scenario.pv.kwp == 3.5


def test_doing_nothing_can_win_and_says_why(poland):
    found = plan(poland(demand__annual_kwh=400))
    assert (found.steps, found.price, found.npv) == ([], 0, 0) and not found.judgement.result.has_offer
    assert all(rival(found, lever).gain < 0 and "lose" in rival(found, lever).text for lever in ("pv", "battery"))


def test_a_battery_that_gains_as_planned_but_might_lose_is_left_out(poland):
    home = poland(battery__cost_per_kwh=950, battery__inverter_renewal=0)
    fixed = {"tariff": None, "control": "self-consumption", "pv": 5}
    found = plan(home, fixed)
    assert "battery" not in values(found) and "too unsure" in rival(found, "battery").text
    assert "battery" in values(plan(home.updated(CERTAIN), fixed))


def test_a_grant_that_would_bring_a_rival_in_is_named(poland):
    home = poland(battery__cost_per_kwh=800, battery__inverter_renewal=0)
    fixed = {"tariff": None, "control": "self-consumption", "pv": 5}
    found, granted = plan(home, fixed), plan(home.updated({"finance.battery_grant": True}), fixed)
    said = f"With a grant of 3,000 PLN, a battery of 10 kWh would gain about {round(granted.npv - found.npv, -1):,.0f}"
    assert said in warnings(found) and "battery" not in values(found) and values(granted)["battery"] == 10
    assert "would not change this plan" in warnings(plan(home.updated({"battery.cost_per_kwh": 1100}), fixed))
    dear_pump = poland(heating__cost=100_000).updated(COAL)
    assert "Czyste Powietrze" in rival(plan(dear_pump, NO_BATTERY), "heat_pump").text


def test_a_fixed_step_stays_even_where_it_loses_and_the_rest_is_planned_around_it(poland):
    found = plan(poland(), {"battery": 20, "control": "self-consumption", "tariff": "pge-g12"})
    assert values(found).keys() == {"tariff", "pv", "battery"} and values(found)["battery"] == 20
    assert [step.fixed for step in found.steps] == [True, False, True] and found.steps[-1].gain < 0
    assert values(plan(poland(), NO_BATTERY | {"pv": 3.33}))["pv"] == 3.33


@pytest.mark.parametrize(
    ("fixed", "named"),
    [
        ({"panels": 3}, "no step 'panels'"),
        ({"pv": -1}, "0 to 100"),
        ({"tariff": "x"}, "pge-g12"),
        ({"pv": 9}, "budget"),
    ],
)
def test_a_wish_that_cannot_be_met_is_refused_with_its_cause(poland, fixed, named):
    with pytest.raises(InputError, match=named):
        plan(poland(finance__budget=20_000), fixed)


def test_heat_is_weighed_once_the_fuel_is_known_or_it_is_asked_for(poland):
    coal = poland(heating__fuel="coal", heating__floor_area_m2=250)
    assert "heat_pump" not in plan(coal, NO_BATTERY).weighed
    assert "heat_pump" in plan(coal, NO_BATTERY, ["heat_pump"]).weighed
    assert "heat_pump" in plan(coal.updated({"heating.system": "heat-pump"}), NO_BATTERY).weighed
    found = plan(poland().updated(COAL | {"heating.grant": 12_600}), NO_BATTERY)
    assert "heat_pump" in values(found) and rival(found, "solar_heat").gain < 0 and "wind" not in found.weighed
    assert "on “Heat pump”" in next(note.text for note in found.notes if note.code == "turns-on-ets2")


def test_a_pump_that_the_connection_cannot_carry_is_named_but_not_planned(poland):
    found = plan(poland(tariff__contracted_kva=4).updated(COAL | {"heating.grant": 12_600}), NO_BATTERY)
    assert "heat_pump" not in values(found) and "larger connection" in rival(found, "heat_pump").text


def test_fuel_in_the_wrong_unit_buys_no_heat_until_it_is_confirmed(poland):
    home = poland().updated(COAL | {"heating.fuel_amount": 40, "tariff.contracted_kva": 50})
    found = plan(home, NO_BATTERY)
    assert [note.code for note in found.questions] == ["odd-fuel-amount"] and "heat_pump" not in values(found)
    (question,) = fuel_questions(simulate(home.updated({"heating.system": "heat-pump"})))
    assert "heat_pump" in values(plan(home, NO_BATTERY, confirmed=[question.confirmation(home)]))


def test_collectors_get_their_best_area(poland):
    home = poland(heating__fuel="electric", heating__people=6)
    gains = {area: simulate(home.updated({"pv.kwp": 0, "solar_heat.area_m2": area})).npv for area in (2, 4, 6, 8, 10)}
    found = plan(home, NO_BATTERY | {"pv": None, "tariff": None}, ["solar_heat"])
    assert found.npv >= 0.97 * max(gains.values()) and found.npv == pytest.approx(gains[values(found)["solar_heat"]])


def test_a_turbine_competes_where_it_is_asked_for(poland):
    windy = poland(wind__mean_speed_ms=8, demand__annual_kwh=9000)
    assert "wind" not in values(plan(windy, NO_BATTERY))
    found = plan(windy.updated({"tariff.contracted_kva": 5}), NO_BATTERY, ["wind"])
    assert 0 < values(found)["wind"] <= 5 - values(found).get("pv", 0)


def test_a_tariff_and_charging_that_gain_only_together_are_one_free_step(poland):
    found = plan(poland(car__km_per_year=25_000, car__charging="evening", demand__annual_kwh=600), NO_BATTERY)
    first = found.steps[0]
    assert (first.action, first.price, len(first.acts)) == ("tariff", 0, 2) and "Charge the car" in first.text
    assert found.scenario.car.charging == "evening" and found.settings["switch.charging"]


def test_leaving_net_metering_needs_a_clear_gain_and_is_marked(poland):
    home = poland(pv__existing=True, pv__kwp=8, billing__scheme="net-metering", demand__annual_kwh=2500)
    fixed = NO_BATTERY | {"pv": None, "tariff": None}
    small, clear = (plan(home.updated(CERTAIN | {"billing.net_metering_ratio": each}), fixed) for each in (0.16, 0))
    assert small.steps == [] and "you would gain only" in rival(small, "scheme").text
    assert [(step.action, step.irreversible) for step in clear.steps] == [("scheme", True)]


def test_a_quote_prices_the_plan_and_stays_as_typed(poland):
    home = poland(pv__kwp=6.3, quote__price=33_405)  # one and a half times the estimate
    found = plan(home, NO_BATTERY)
    assert found.price == pytest.approx(1.5 * (4000 + 2900 * values(found)["pv"]), abs=1) and found.steps[-1].estimated
    assert (found.scenario.quote.price, found.scenario.quote.kwp) == (33_405, 6.3)
    assert simulate(home.updated(found.settings)).npv == found.npv


def test_a_dear_quote_is_named_with_what_a_usual_one_would_gain(poland):
    (note,) = (note for note in plan(poland(quote__price=40_000), NO_BATTERY).notes if note.code == "price-high")
    assert f"about {round(plan(poland(), NO_BATTERY).npv, -2):,.0f} PLN" in note.text
    assert "price-high" not in [note.code for note in plan(poland(quote__price=21_000), NO_BATTERY).notes]


def test_an_offer_that_gains_more_than_the_plan_is_told_why_it_lost(poland):
    richer = poland(pv__kwp=8.1, switch__tariff="pge-g12w")
    found = plan(richer, NO_BATTERY)
    assert rival(found, "offer").gain == pytest.approx(simulate(richer).npv - found.npv)
    assert rival(found, "offer").price == 2900 * 0.9 and "too unsure" in rival(found, "offer").text
    assert "offer" not in [each.lever for each in plan(found.scenario, NO_BATTERY).rivals]


def test_a_tariff_that_gains_only_after_net_metering_is_dated(poland):
    home = poland(pv__existing=True, pv__installed_year=2019, billing__scheme="net-metering", finance__start_year=2027)
    step = plan(home, NO_BATTERY | {"pv": None}).steps[0]
    assert step.acts == ("Switch to the tariff “PGE G12w” in 2034",) and "net-metering ends" in step.text
    assert "later-dip" not in [note.code for note in step.judgement.notes]


def test_each_roof_plane_gets_whole_panels_and_the_plan_stands(poland):
    home = poland(pv__kwp=3, pv__more_planes=[{"kwp": 2, "tilt": 35, "azimuth": 90}], battery__cost_per_kwh=5000)
    found = plan(home)
    south, east = (plane.kwp / 0.45 for plane in found.scenario.pv.planes)
    assert (south, east) == pytest.approx((round(south), round(east))) and abs(south - 0.6 * (south + east)) <= 1
    assert f"({south:.0f} + {east:.0f}) × 450 W" in found.steps[-1].text and list(plan_faults(home, found)) == []


def test_new_panels_may_start_on_any_open_scheme_but_on_no_closed_one(poland):
    assert plan(poland(billing__scheme="no-export"), NO_BATTERY).settings["switch.scheme"] == "net-billing-hourly"
    with pytest.raises(InputError, match="cannot move to “Net-metering”"):
        plan(poland(), {"scheme": "net-metering"})


def test_a_self_consumption_share_does_not_flatter_the_plan(poland):
    found = plan(poland(demand__self_consumption=0.5), NO_BATTERY)
    assert values(found) == values(plan(poland(), NO_BATTERY)) and found.notes[0].keys == ("demand.self_consumption",)


def test_without_a_panels_power_sizes_go_by_tenths(poland):
    found = plan(poland(pv__panel_w=None), NO_BATTERY)
    assert round(10 * values(found)["pv"], 6) % 1 == 0 and "×" not in found.steps[-1].text
    assert found.npv == pytest.approx(plan(poland(), NO_BATTERY).npv, rel=0.03)


def test_an_old_battery_keeps_its_control_and_own_prices_their_currency(poland, portugal):
    home = poland(pv__existing=True, battery__existing_kwh=5, battery__strategy=PRICE_AWARE, finance__years=10)
    found = plan(home)
    assert found.scenario.battery.strategy == PRICE_AWARE and list(plan_faults(home, found)) == []
    abroad = portugal(tariff__name="own", finance__currency="GBP", billing__feed_in_price=0.1, heating__fuel_amount=900)
    assert plan(abroad).weighed == ["scheme", "pv", "battery", "control"]


def test_the_map_is_on_the_plans_tariff_and_control(poland):
    found = plan(poland(pv__max_kwp=2, finance__years=15), {"tariff": "pge-g12", "battery": 5, "control": PRICE_AWARE})
    sizes = found.size_map()
    assert (sizes.best.npv, sizes.best.kwp) == (found.npv, values(found)["pv"])
    assert sizes.options[0.9, 5].npv == pytest.approx(simulate(found.scenario.updated({"pv.kwp": 0.9})).npv)


def test_the_screens_runs_are_exact_but_for_a_price_aware_battery(poland):
    home = poland(car__km_per_year=9000).updated(COAL)
    screen = Screen(menu_of(home, {}, ()))
    plain = DO_NOTHING.but(pv=4.5, battery=10.0, control="self-consumption", tariff="pge-g12", charging="cheapest")
    for choice in (plain, plain.but(heat_pump=1.0), plain.but(control=PRICE_AWARE)):
        full = simulate(screen.menu.scenario_of(choice)).npv
        assert screen.figures(choice).npv == pytest.approx(full, abs=screen.error(choice) + 1e-6)
    assert screen.figures(choice).npv != full
    before = screen.gain(choice)
    screen.run_in_full([choice])
    assert (screen.figures(choice).npv, screen.gain(choice).npv, screen.error(choice)) == (full, full, 0) != before


@pytest.mark.parametrize(
    "seed", [1, 20, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (3, 9, 53, 162, 283, 365))]
)
def test_an_exhaustive_search_finds_the_same_plan(seed):
    home = planned_home(seed)
    found, (_choice, best) = plan(home), exhaustive_plan(home)
    assert (found.npv, found.price) == pytest.approx((best.npv, best.price))
    assert list(plan_faults(home, found)) == [] and found.judgement.verdict is (Verdict.PAYS if found.steps else None)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (4, 10, 13))])
def test_pages_pdf_and_commands_agree(seed):
    assert list(disagreements(planned_home(seed))) == []


def test_they_also_agree_on_a_plan_that_buys_nothing():
    found = plan(planned_home(1))
    assert found.steps and found.price == 0
    assert list(disagreements(found.scenario)) == []
