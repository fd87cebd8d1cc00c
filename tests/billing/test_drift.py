"""Sunny hours' prices fall behind the others. Here 100 kWh are made in one hour, at a market price of 0.40."""

import pytest

from pvcore import simulate
from tests.cases import hours, measured

NOON, NIGHT = 4020, 4032


def years_of(scenario, demand=None, **changes):
    home = measured(scenario, hours({NOON: 100}), hours(demand), hours(rest=0.4))
    changes = {"finance.price_growth": 0.05, "finance.solar_price_drift": -0.1} | changes
    return simulate(home.updated({key.replace("__", "."): value for key, value in changes.items()}))


@pytest.mark.parametrize("scheme", ["net-billing-hourly", "net-billing-monthly"])
def test_exports_drift_unless_their_growth_is_given(poland, scheme):
    home = poland(billing__scheme=scheme)
    assert years_of(home).years[2]["deposit_credited"] == pytest.approx(40 * 1.23 * 1.05**2 * 0.9**2)
    given = years_of(home, finance__export_price_growth=0.01)
    assert given.years[2]["deposit_credited"] == pytest.approx(40 * 1.23 * 1.01**2)


def test_a_dynamic_tariff_drifts_by_day_and_not_by_night(poland):
    result = years_of(poland(tariff__name="tauron-dynamic"), {NOON: 10, NIGHT: 30})
    expected = (10 * 0.4 * 0.9**2 + 30 * 0.4 + 40 * (0.0842 + 0.005)) * 1.23 * 1.05**2
    assert result.baseline.bill.energy[2].sum() == pytest.approx(expected)


def test_a_fixed_price_stays_fixed(portugal):
    home = portugal(billing__feed_in_price=0.05)
    assert years_of(home).invested.bill.sales.sum(axis=1) == pytest.approx([5] * 25)
    assert years_of(home, billing__feed_in_frozen=False).invested.bill.sales[2].sum() == pytest.approx(5 * 1.05**2)


def test_own_prices_on_modelled_weather_are_flagged(poland):
    unpaired = simulate(
        measured(poland(), hours(), hours(rest=0.5), hours(rest=0.4)).updated({"measured.production_kwh": None})
    )
    assert any("flatters exports" in warning for warning in unpaired.warnings)
    assert not any("flatters exports" in warning for warning in years_of(poland()).warnings)
