"""Bills worked from the rules. Unless changed, a kWh costs 0.60 + 0.40 for the network, and fees are 120 a year."""

import numpy as np
import pytest

from tests.accounts.home import account, at, yearly

RISING = np.array([1, 1.1, 1.21])


@pytest.mark.parametrize(
    ("energy", "network", "fee", "first_bill"),
    [(0.6, 0, 0, 600), (0, 0.4, 0, 400), (0, 0, 10, 120)],
    ids=["energy", "network", "fees"],
)
def test_each_part_of_the_bill_grows_with_prices_from_year_2(energy, network, fee, first_bill):
    result = account(
        used={at(1): 1000}, tariff__energy_price=energy, tariff__network_price=network, tariff__monthly_fee=fee,
        finance__price_growth=0.1, finance__inflation=0.03, finance__export_price_growth=-0.05,
    )  # fmt: skip
    assert yearly(result, "bill_without") == pytest.approx(first_bill * RISING)
    assert yearly(result, "fixed_fees_with") == pytest.approx(12 * fee * RISING)


def test_savings_are_imports_avoided_and_exports_sold_each_at_its_own_growth():
    result = account({at(6): 1000}, {at(6): 600}, finance__price_growth=0.1, finance__export_price_growth=-0.2)
    assert result.cash_flows == pytest.approx([-10_000, 600 + 100, 660 + 80, 726 + 64])


@pytest.mark.parametrize(
    ("changes", "saving"),
    [
        ({"billing__scheme": "no-export"}, 600),
        ({"billing__scheme": "sell-all"}, 1000 * 0.25),
        ({"billing__export_price_scale": 0.5}, 600 + 400 * 0.125),
        ({"billing__feed_in_price": None, "billing__feed_in_hourly": True}, 600 + 400 * 0.9 * 0.5),
    ],
)
def test_exports_for_cash(changes, saving):
    assert account({at(6): 1000}, {at(6): 600}, {at(6): 0.5}, **changes).cash_flows[1] == pytest.approx(saving)


@pytest.mark.parametrize(
    ("kwh", "capacity_fee"), [(499, 4.29), (500, 10.31), (1200, 10.31), (1201, 17.18), (2800, 17.18), (2801, 24.05)]
)
def test_a_polish_bill(kwh, capacity_fee):
    """PGE G11 in 2026: energy, excise, network and levies per kWh; network and capacity fees per month; VAT."""
    result = account(used={at(1): kwh}, tariff__name="pge-g11", finance__price_growth=0.1)
    net = kwh * (0.4982 + 0.005 + 0.3469 + 0.0435) + 12 * (9.98 + capacity_fee)
    assert yearly(result, "bill_without") == pytest.approx(net * 1.23 * RISING)


def test_panels_bring_a_dynamic_tariff_a_higher_margin_and_a_lower_capacity_fee():
    result = account({at(6): 1000}, {at(1): 1000, at(6): 1000}, {at(1): 0.5, at(6): -0.2}, tariff__name="pge-dynamic")
    charges, fees = 0.005 + 0.3469 + 0.0435, 9.98 + 22
    before = 1000 * 0.5 + 2000 * (0.0855 + charges) + 12 * (fees + 17.18)
    after = 1000 * (0.5 + 0.115 + charges) + 12 * (fees + 5 + 10.31)
    assert (result.years[0]["bill_without"], result.years[0]["bill_with"]) == pytest.approx(
        (before * 1.23, after * 1.23)
    )


def portuguese_energy_charges(kwh_by_month, kva):
    result = account(
        used={at(month): kwh for month, kwh in kwh_by_month.items()}, site__location="lisboa",
        tariff__name="pt-simple", tariff__contracted_kva=kva, finance__currency="EUR",
    )  # fmt: skip
    return result.baseline.bill.energy[0, [month - 1 for month in kwh_by_month]]


def test_the_portuguese_vat_allowance_follows_the_length_of_the_month():
    """200 kWh per 30 days bear 6 %, and the rest 23 %. May's 100 kWh are all within it, and so give the price."""
    *charges, may = portuguese_energy_charges({1: 300, 2: 300, 4: 300, 5: 100}, kva=6.9)
    allowance = 200 * np.array([31, 28, 30]) / 30
    assert charges / may == pytest.approx((allowance * 1.06 + (300 - allowance) * 1.23) / (100 * 1.06))


def test_there_is_no_vat_allowance_above_6_9_kva():
    small, large = (portuguese_energy_charges({5: 100}, kva) for kva in (6.9, 10.35))
    assert large / small == pytest.approx([1.23 / 1.06])


def test_a_sellers_price_replaces_the_market_price_and_a_prosumers_margin_too():
    result = account(
        {at(6): 1000}, {at(11): 100}, {at(11): 0.5}, tariff__name="pge-dynamic", tariff__seller_energy_price=0.7
    )
    assert [case.bill.energy[0].sum() for case in (result.baseline, result.invested)] == pytest.approx([70, 70])
