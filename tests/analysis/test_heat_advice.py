"""What a household is told about a heat pump or collectors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from pvadvice.retired import doubts, surrogate_draws
from pvadvice.risk.confidence import confidence
from pvadvice.risk.monte_carlo import monte_carlo
from pvadvice.sweeps.break_even import break_evens
from pvadvice.sweeps.tornado import tornado
from pvcore import Scenario, judge, simulate
from pvcore.scenario import settings
from pvcore.scenario.fuel import with_fuel_itemised
from pvdash.words.findings import answer
from pvdash.words.wording import replacements
from tests.accounts.home import changed
from tests.controls import edit, scenario_in, widget

PUMP = changed(Scenario.preset(), pv__kwp=0, heating__system="heat-pump")
COAL = changed(PUMP, heating__fuel="coal", heating__fuel_amount=5, heating__floor_area_m2=160)
CERTAIN = {key: 0 for key in settings() if key.startswith("risk.")}


def said(scenario):
    page = answer(judge(simulate(scenario)))
    texts = [page.badge, page.sentence, *page.reasons[:1], *(each.text for each in page.beside)]
    return " ".join(texts).replace("\xa0", " ").strip()


@st.composite
def pumps(draw):
    choices = {
        "heating.fuel": ["gas", "coal", "pellet", "wood", "lpg", "oil", "district"],
        "heating.electric_water": [False, True],
        "heating.floor_area_m2": [60, 120, 250],
        "heating.fuel_price_growth": [None, -0.05, 0.08],
        "heating.grant": [0, 12600],
        "pv.kwp": [0, 8],
        "solar_heat.area_m2": [0, 5],
        "finance.carbon_price": [0, 122],
        "finance.loan_years": [3, 10, 30],
    }
    home = Scenario.preset(draw(st.sampled_from(["poland-2026", "portugal-2026"])))
    changes = {key: draw(st.sampled_from(values)) for key, values in choices.items()}
    return home.updated(changes | {"heating.system": "heat-pump", "finance.loan_share": draw(st.floats(0.1, 1))})


@hypothesis_settings(max_examples=30)
@given(pumps(), st.floats(0, 2), st.floats(0.001, 2))
def test_a_dearer_fuel_never_lowers_the_gain_or_delays_the_payback(pump, price, more):
    cheap, dear = (simulate(changed(pump, heating__fuel_price=each)) for each in (price, price + more))
    assert dear.npv > cheap.npv
    assert cheap.payback_years is None or dear.payback_years <= cheap.payback_years


@hypothesis_settings(max_examples=30)
@given(pumps(), st.integers(1, 50))
def test_the_boilers_age_never_moves_the_instalment(pump, years):
    assert simulate(changed(pump, heating__boiler_years_left=years)).instalment == simulate(pump).instalment


def test_what_was_paid_gives_the_price_and_alone_gives_the_amount():
    """The gas bill holds 756 of standing charge."""
    paid = simulate(changed(PUMP, heating__fuel_amount=1000, heating__fuel_spend=5000))
    assert paid.baseline.fuel_bill.total[0] == pytest.approx(5000)
    assert paid.household.heat.fuel_without.sum() == pytest.approx(11_300)
    alone = simulate(changed(PUMP, heating__fuel_spend=756 + 0.306 * 12_000))
    assert alone.household.heat.fuel_without.sum() == pytest.approx(12_000)
    for each in (paid, alone):
        assert simulate(with_fuel_itemised(each.scenario)).npv == pytest.approx(each.npv)


def test_a_value_that_another_overrules_is_named():
    assert "is not used" not in said(changed(COAL, heating__fuel_spend=7000))
    assert "Fuel price” is not used" in said(changed(COAL, heating__fuel_spend=7000, heating__fuel_price=0.3))
    assert "as energy” is not used" in said(changed(COAL, heating__last_year_fuel_kwh=30_000))


@pytest.mark.parametrize(
    ("changes", "asked"),
    [
        ({"heating__fuel_amount": 5000}, "Did you really use 5,000 tonnes"),
        ({"heating__fuel": "gas"}, "Did you really use 5 m³"),
        ({"heating__fuel": "gas", "heating__fuel_amount": 17_000}, "Did you really use 17,000 m³"),
        ({"heating__fuel_amount": 0}, "Did you really use 0 tonnes"),
        ({"heating__fuel_amount": None, "heating__last_year_fuel_kwh": 5000}, "Did you really use 5,000 kWh"),
        ({"heating__fuel_amount": None, "heating__fuel_spend": 600}, "Did a whole year's fuel really cost 600 PLN"),
        ({"heating__fuel_spend": 1600}, "Does your fuel really cost 0.05 PLN"),
        ({"heating__fuel_price": 1600}, "Does your fuel really cost 1,600.00 PLN"),
    ],
)
def test_fuel_in_the_wrong_unit_is_questioned_and_not_judged(changes, asked):
    text = said(changed(COAL, **changes))
    assert text.startswith(asked) and "Chance" not in text and "pay" not in text


@pytest.mark.parametrize(("fuel", "amount"), [("coal", 2), ("coal", 10), ("wood", 15), ("gas", 700), ("lpg", 1200)])
def test_a_real_amount_is_not(fuel, amount):
    assert doubts(simulate(changed(COAL, heating__fuel=fuel, heating__fuel_amount=amount))) == []


def test_the_question_has_the_box_that_settles_it(page):
    app = page(scenario=changed(COAL, heating__fuel_amount=5000))
    assert widget(app, "heating.fuel_amount")["label"] == "Last year's fuel (tonnes)"
    assert scenario_in(edit(app, "heating.fuel_amount", "5")) == COAL


def test_the_risk_command_asks_too(cli):
    wrong = ("risk", "--draws=5", "--set=heating.system=heat-pump", "--set=heating.fuel_amount=5")
    assert cli(*wrong)[1].startswith("Did you really use 5 m³") and cli(*wrong, "--json")[1]["verdict"] is None


def test_a_later_boiler_is_named_under_the_chart():
    assert "in 2035, 2048." in replacements(simulate(changed(PUMP, heating__boiler_years_left=10)))


def test_a_verdict_names_what_it_turns_on():
    assert "carbon price. Without those 60 EUR a tonne from 2028, you lose about 6,080 PLN" in said(PUMP)
    assert "depends on a new boiler being due now" in said(PUMP)
    assert "leaving out ETS2" in said(changed(PUMP, finance__carbon_price=0))
    assert "depends on" not in said(changed(PUMP, heating__fuel="electric"))
    assert "ETS2" not in said(changed(PUMP, heating__fuel="pellet"))


def test_panels_do_not_hide_what_the_pump_turns_on():
    on_panels = changed(PUMP, pv__kwp=10, demand__annual_kwh=12_000, heating__cost=55_000)
    note = next(note for note in judge(simulate(on_panels)).notes if note.code == "turns-on-ets2")
    assert "on “Heat pump”" in note.text and note.keys == ("finance.carbon_price",)


def test_the_house_and_its_connection():
    words = ("connection's 5 kVA", "radiators are the weak point", "leaks heat")
    poor = changed(PUMP, heating__floor_area_m2=220, heating__heat_kwh_m2=200, heating__flow_temp_c=75)
    assert all(each in said(changed(poor, tariff__contracted_kva=5)) for each in words)
    assert not any(each in said(changed(PUMP, tariff__contracted_kva=5.75)) for each in ("connection", *words))


def test_czyste_powietrze_only_where_it_can_apply(portugal):
    """40 and 70 % of 25,000 net, and the caps at 48,000."""
    cheap, dear = (said(changed(COAL, heating__cost=price)) for price in (27_000, 48_000))
    assert "that is 10,000 PLN" in cheap and "up to 17,500 PLN" in cheap
    assert "that is 12,600 PLN" in dear and "up to 22,000 PLN" in dear
    assert "up to 31,500 PLN" in said(changed(COAL, heating__fuel_amount=8))
    abroad = portugal(heating__system="heat-pump", heating__fuel="coal")
    for other in (PUMP, changed(COAL, heating__grant=12_600), abroad):
        assert "Czyste" not in said(other)


def test_the_pumps_range_holds_a_scop_of_2_8():
    quoted = changed(PUMP, heating__cost=40_000)
    low, high = confidence(simulate(quoted)).gain.span
    assert low < simulate(changed(quoted, heating__scop=2.8)).npv < high
    off = {"risk.scop": 0, "risk.heat_need": 0, "risk.fuel_price_growth": 0}
    assert "range is too narrow" in said(quoted.updated(off))


@pytest.mark.parametrize("key", ["risk.sunshine", "risk.lasting_yield"])
def test_collectors_feel_the_sun(poland, key):
    home = poland(pv__kwp=0, solar_heat__area_m2=5).updated(CERTAIN | {key: 0.1})
    quick, full = np.std(surrogate_draws(simulate(home)).npvs), np.std(monte_carlo(home, 60).npvs)
    assert quick == pytest.approx(full, rel=0.25) and full > 50


@pytest.mark.parametrize(
    "home",
    [
        changed(COAL, pv__kwp=8, finance__loan_share=1),
        changed(PUMP, heating__fuel="electric"),
        changed(PUMP, heating__fuel_price_growth=0.04, solar_heat__area_m2=5),
        changed(PUMP, heating__system="unchanged", wind__kw=3, wind__terrain="open"),
    ],
)
@pytest.mark.slow
def test_the_quick_range_is_the_full_one(home):
    quick, full = surrogate_draws(simulate(home)), monte_carlo(home)
    assert quick.npv == pytest.approx(full.npv, abs=0.03 * (full.npv["p90"] - full.npv["p10"]))


def test_the_pump_is_in_the_tornado_and_the_break_evens():
    home = changed(COAL, heating__fuel_spend=7000)
    assert {"heating.cost", "risk.scop", "risk.heat_need", "risk.fuel_price_growth"} <= {s.key for s in tornado(home)}
    found = {each.key: each.value for each in break_evens(home)}
    for key in ("heating.cost", "heating.scop", "heating.fuel_amount", "heating.fuel_price_growth"):
        assert simulate(with_fuel_itemised(home).updated({key: found[key]})).npv == pytest.approx(0, abs=150)


def test_a_loan_is_told_by_the_month():
    """Of 8,000 for coal and 5,448 for electricity, a twelfth is 1,121."""
    text = said(changed(COAL, heating__cost=48_000, finance__loan_share=1))
    assert "1,121 PLN now" in text and "more than you save" in text


def test_what_the_household_pays_a_month(cli):
    changes = {"quote.price": 18_000, "finance.loan_share": 1, "finance.loan_rate": 0}
    out = cli("run", *(f"--set={key}={value}" for key, value in changes.items()), "--json")[1]
    before, after = (out["years"][0][name] / 12 for name in ("bill_without", "bill_with"))
    assert out["instalment"] == 150
    assert out["per_month"] == pytest.approx({"today": before, "during_loan": after + 150, "after": after})
