import numpy as np
import pytest

from pvcore import InputError, markets, simulate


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
