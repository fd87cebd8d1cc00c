import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pvadvice.notes.collect import notes_on
from pvadvice.risk.uncertainty import standard_deviations
from pvadvice.risk.unknowns import mark_unknown
from pvcore import InputError, Scenario, judge, simulate
from pvcore.basics import datasets, markets
from pvcore.billing.use_from_bill import BillDoesNotFit, billed_use, prosumer_bill, with_use_from_bill


def test_a_worked_bill(poland):
    """At 1.00 a kWh and 20 a month, 440 for two months is 400 kWh, or 2,400 a year."""
    own = {"name": "own", "energy_price": 0.7, "network_price": 0.3, "monthly_fee": 20, "offpeak_hours": None}
    home = poland(demand__bill=440, demand__bill_months=2).updated({f"tariff.{name}": own[name] for name in own})
    assert simulate(home).years[0]["demand_kwh"] == pytest.approx(2400, abs=0.01)


@pytest.mark.parametrize("tariff", markets.price_lists())
def test_a_bill_turned_into_kwh_and_billed_again_is_the_same_or_lies_in_a_step(poland, portugal, tariff):
    home, bills = (poland, (60, 3000)) if markets.price_lists()[tariff].country == "PL" else (portugal, (25, 600))
    for bill in np.geomspace(*bills, 25):
        result = simulate(home(tariff__name=tariff, demand__bill=bill, finance__years=1))
        first = result.years[0]
        if any("step of the capacity fee" in warning for warning in result.warnings):
            assert min(abs(first["demand_kwh"] - edge) for edge in (500, 1200, 2800)) < 0.01
        else:
            assert first["bill_without"] / 12 == pytest.approx(bill, rel=0.001)


def test_a_bill_within_a_step_says_so(poland):
    below, above = (simulate(poland(demand__annual_kwh=kwh)).years[0]["bill_without"] for kwh in (2799, 2801))
    result = simulate(poland(demand__bill=(below + above) / 2, demand__bill_months=12))
    assert any("step of the capacity fee, at 2,800 kWh" in warning for warning in result.warnings)


def test_the_bill_holds_the_car_and_no_offer_changes_it(poland):
    home = poland(demand__bill=700, car__km_per_year=15000)
    offer = home.updated({"switch.tariff": "pge-g12w", "heating.system": "heat-pump", "battery.capacity_kwh": 5})
    for scenario in (home, offer):
        assert simulate(scenario).years[0]["electricity_bill_without"] == pytest.approx(12 * 700, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"demand.bill": 10}, "fixed fees alone"), ({"demand.bill": 100, "car.km_per_year": 20000}, "or car"),
     ({"demand.bill": 1e6}, "too large")],
)  # fmt: skip
def test_an_impossible_bill_is_explained(poland, changes, said):
    with pytest.raises(InputError, match=said):
        simulate(poland().updated(changes))


OLD_PANELS = {"pv.existing": True, "demand.bill_with_panels": True, "finance.years": 5}
FLAT_RATE = {"tariff.name": "own", "tariff.energy_price": 0.7, "tariff.network_price": 0.3, "tariff.monthly_fee": 20}


def test_a_worked_bill_behind_net_metered_panels(poland):
    """2 kWp never fill the bank, so a year costs 1.00 for each kWh bought, less 0.8 for each sent, and 240 in fees."""
    home = poland(pv__kwp=2, billing__scheme="net-metering", demand__bill=300).updated(OLD_PANELS | FLAT_RATE)
    second = simulate(home.updated({"pv.degradation": 0})).years[1]
    assert second["import_kwh"] - 0.8 * second["export_kwh"] + 240 == pytest.approx(12 * 300, rel=0.001)


@pytest.mark.parametrize("scheme", ["net-metering", "net-billing-hourly", "net-billing-monthly"])
def test_a_bill_in_its_second_year_gives_back_the_use_that_made_it(poland, scheme):
    """The first year of 7 kWp starts with nothing stored, so it would give a use that is far too low."""
    steady = {"finance.price_growth": 0, "finance.export_price_growth": 0, "pv.degradation": 0}
    home = poland(pv__kwp=7, billing__scheme=scheme, demand__annual_kwh=7300).updated(OLD_PANELS | steady)
    first, second = (year["bill_without"] for year in simulate(home).years[:2])
    found = simulate(home.updated({"demand.bill": second / 12, "demand.annual_kwh": 1}))
    assert found.years[0]["demand_kwh"] == pytest.approx(7300, rel=0.001)
    assert found.years[0]["bill_without"] == pytest.approx(second, rel=0.001) == first


def test_the_stored_credit_is_no_gain_of_the_offer(poland):
    home = poland(pv__kwp=8, pv__added_kwp=1, demand__bill=120).updated(OLD_PANELS)
    assert prosumer_bill(home).credit > 100
    assert simulate(home).npv == pytest.approx(simulate(with_use_from_bill(home)).npv)


@given(
    country=st.sampled_from(["poland-2026", "portugal-2026"]),
    kwp=st.floats(0.8, 12),
    battery=st.sampled_from([0, 0, 5, 10]),
    bill=st.floats(0.1, 8),
    km=st.sampled_from([0, 0, 9000]),
    data=st.data(),
)
def test_a_bill_with_old_panels_is_met_within_two_percent_or_the_answer_says_why(country, kwp, battery, bill, km, data):
    preset = Scenario.preset(country)
    home = preset.updated(
        OLD_PANELS
        | {
            "pv.kwp": kwp,
            "battery.existing_kwh": battery,
            "car.km_per_year": km,
            "demand.bill": round(bill * (100 if country == "poland-2026" else 25)),
            "tariff.name": data.draw(st.sampled_from(datasets.tariffs_of(preset.usual_operator))),
            "billing.scheme": data.draw(st.sampled_from(list(preset.country.schemes)[:3])),
        }
    )
    assume(not (battery and home.scheme.sells_all))
    try:
        result = simulate(home)
    except BillDoesNotFit as error:
        assert "?" in error.question
        return
    is_met = result.per_month.today == pytest.approx(home.demand.bill, rel=0.02)
    assert is_met or {"bill-fits-many", "bill-in-a-step"} & {note.code for note in notes_on(result)}


def test_a_bill_that_fits_many_uses_asks_for_the_kwh_and_without_them_the_range_is_wider(poland):
    home = poland(pv__kwp=8, billing__scheme="net-metering", battery__capacity_kwh=10, demand__bill=48)
    home = home.updated(OLD_PANELS)
    assert [note.code for note in judge(simulate(home)).questions] == ["bill-fits-many"]
    told = judge(simulate(home.updated({"demand.bought_kwh": 3100})))
    assert told.verdict and told.result.baseline.flows.imported[0].sum() == pytest.approx(3100, abs=0.1)
    untold = judge(simulate(mark_unknown(home, "kwh")))
    assert untold.verdict and "use-guessed" in [note.code for note in untold.decisive]
    assert (
        standard_deviations(untold.result.scenario)["demand"] > 2 * standard_deviations(told.result.scenario)["demand"]
    )


def test_a_new_car_comes_on_top_of_the_bill(poland):
    """At 1.00 a kWh, 180 a month is 1,920 kWh. 15,000 km at 19 kWh per 100 km add 2,850."""
    home = poland(demand__bill=180, car__km_per_year=15000, car__new=True).updated(FLAT_RATE)
    assert simulate(home).years[0]["demand_kwh"] == pytest.approx(1920 + 2850, abs=0.01)


def test_the_kwh_on_a_bill_hold_the_car_and_a_bill_that_disagrees_is_named(poland):
    home = poland(demand__bought_kwh=5000, car__km_per_year=15000).updated(FLAT_RATE)
    assert billed_use(home).appliances_kwh == pytest.approx(5000 - 2850, abs=0.01)
    for bill, is_named in ((440, False), (200, True)):
        codes = [note.code for note in notes_on(simulate(home.updated({"demand.bill": bill})))]
        assert ("bill-missed" in codes) is is_named
