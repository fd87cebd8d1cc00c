import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvcore import simulate
from tests.cases import IDEAL_BATTERY, hours, measured
from tools import outside


@pytest.mark.parametrize("name", outside.cash_export_cases())
def test_earns_nearly_as_much_as_a_linear_programme(name):
    assert 0.95 <= outside.saving_over_optimum(outside.cash_export_cases()[name]) <= 1.0001


@pytest.fixture
def evening(poland):
    """A lossless 5 kWh battery; 0.30 at night; 2 kWh of demand at 1.00 when exports earn 1.50."""
    scenario = poland(
        pv__kwp=0, finance__years=1, battery__capacity_kwh=5, battery__power_kw=5, battery__strategy="price-aware",
        battery__grid_charging=True, tariff__name="own", tariff__energy_price=1.0, tariff__network_price=0,
        tariff__offpeak_hours="22-06", tariff__offpeak_energy_price=0.3, tariff__offpeak_network_price=0,
        billing__scheme="feed-in", billing__feed_in_hourly=True, billing__feed_in_share=1,
    ).updated(IDEAL_BATTERY)  # fmt: skip
    return measured(scenario, hours(), hours({19: 2}), hours({19: 1.5}))


def test_grid_energy_is_not_resold_unless_allowed(evening):
    year = simulate(evening).years[0]
    assert (year["export_kwh"], year["bill_without"] - year["bill_with"]) == pytest.approx((0, 1.40))


def test_grid_energy_is_resold_where_allowed(evening):
    year = simulate(evening.updated({"battery.grid_resale": True})).years[0]
    assert (year["export_kwh"], year["bill_without"] - year["bill_with"]) == pytest.approx((3, 2 + 3 * 1.5 - 5 * 0.3))


@pytest.mark.parametrize(
    "change", [{"battery.grid_charging": False}, {"battery.replacement_share": 1, "battery.cycle_life": 1000}]
)
def test_it_rests_when_it_may_not_charge_or_wear_costs_more_than_it_earns(evening, change):
    assert simulate(evening.updated(change)).years[0]["charge_kwh"] == 0


def test_exports_are_valued_at_their_refund_once_the_deposit_lapses(poland):
    """The deposit's face value would send the battery to the grid in the evening, and leave the home to buy."""
    big = poland(pv__kwp=15, battery__capacity_kwh=10)
    plain, aware = simulate(big), simulate(big.updated({"battery.strategy": "price-aware"}))
    assert aware.npv > plain.npv + 100
    assert aware.years[0]["import_kwh"] < 1.1 * plain.years[0]["import_kwh"]


@settings(max_examples=15)
@given(
    st.floats(0, 15), st.floats(1, 25), st.sampled_from(["pge-g11", "tauron-g13", "enea-dynamic"]),
    st.sampled_from(["net-billing-hourly", "net-billing-monthly", "net-metering"]), st.booleans(), st.booleans(),
)  # fmt: skip
def test_it_is_never_worse_than_plain_self_consumption(poland, kwp, kwh, tariff, scheme, charging, resale):
    plain = poland(
        pv__kwp=kwp, battery__capacity_kwh=kwh, tariff__name=tariff, billing__scheme=scheme,
        battery__grid_charging=charging, battery__grid_resale=resale,
    )  # fmt: skip
    assert simulate(plain.updated({"battery.strategy": "price-aware"})).npv >= simulate(plain).npv
