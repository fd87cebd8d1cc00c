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


def test_a_stated_growth_moves_even_a_frozen_price(portugal):
    result = years_of(portugal(billing__feed_in_price=0.05), finance__export_price_growth=0.1)
    assert result.invested.bill.sales.sum(axis=1)[:3] == pytest.approx([5, 5.5, 6.05])


@pytest.mark.parametrize(("hourly", "sunny"), [(True, 1), (False, 6 / 24)])
def test_a_months_mean_price_drifts_only_by_its_sunny_hours(portugal, hourly, sunny):
    """All sunshine falls in six hours a day. A roof in Porto then gives two thirds of its peak, which is full sun."""
    made = hours({hour: 1 for hour in range(8760) if 9 <= hour % 24 < 15})
    home = portugal(billing__feed_in_hourly=hourly, billing__feed_in_share=1, finance__solar_price_drift=-0.1)
    sales = simulate(measured(home, made, hours(), hours(rest=0.4))).invested.bill.sales
    assert sales[2, 5] == pytest.approx(30 * 6 * 0.4 * (sunny * 0.9**2 + 1 - sunny))
