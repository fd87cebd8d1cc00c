"""Fuels, ETS2, the instalment and Portugal's hours, against tools/worked.py."""

import pytest

from pvcore import simulate
from tools import worked


def test_each_fuel_costs_what_its_source_says():
    for account in worked.fuel_bills():
        assert account.model == pytest.approx(account.worked, rel=0.02 if "lpg" in account.what else 0.002), account


def test_ets2_and_the_instalment():
    for account in (*worked.carbon_bills(), worked.instalment()):
        assert account.model == pytest.approx(account.worked, rel=1e-5), account
    assert round(worked.instalment().model) == 774


@pytest.mark.parametrize(("tariff", "year"), worked.PORTUGUESE_HOURS)
def test_every_hour_of_a_portuguese_cycle(portugal, tariff, year):
    hourly = simulate(portugal(tariff__name=tariff, finance__start_year=year)).hourly
    assert hourly["energy_price"].tolist() == pytest.approx(worked.portuguese_prices(tariff, year))


def test_a_sellers_contract_holds_in_the_new_hours(portugal):
    home = portugal(tariff__name="pt-bi-hourly-weekly", finance__start_year=2027, tariff__seller_energy_price=0.3)
    prices = simulate(home.updated({"tariff.seller_offpeak_price": 0.1})).hourly["energy_price"]
    assert prices["2026-01-03 16:00":"2026-01-03 17:00"].tolist() == pytest.approx([0.1, 0.3])  # a Saturday
