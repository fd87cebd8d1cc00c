"""Worked cases from the Polish rules (ustawa o OZE, art. 4 and 4b)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from pvcore import simulate
from pvcore.billing.net_billing import settle_deposit
from pvcore.billing.net_metering import return_ratio, settle_bank
from tests.cases import CLOCK, hours, measured


@pytest.mark.parametrize(("cap", "refund", "lapse"), [(0.3, 30, 33), (0.2, 20, 43)])
def test_januarys_deposit_pays_twelve_months_and_is_refunded_once(cap, refund, lapse):
    deposit = settle_deposit(np.eye(36)[0] * 100, np.full(36, 5.0), 1.23, cap)
    assert deposit.used == pytest.approx([0] + [5] * 12 + [0] * 23)
    assert deposit.refunded == pytest.approx(np.eye(36)[13] * refund)
    assert (deposit.credited.sum(), deposit.lapsed.sum()) == pytest.approx((123, lapse))


@pytest.mark.parametrize(
    ("changes", "refund"),
    [({}, 30), ({"billing__scheme": "net-billing-monthly"}, 20), ({"billing__refund_after_factor": True}, 36.9)],
)
def test_the_deposit_never_pays_the_network(poland, changes, refund):
    """A year of the case above through the whole model: 55 is used, and the horizon refunds under the cap."""
    own = {"tariff__name": "own", "tariff__energy_price": 5, "tariff__network_price": 4, "tariff__monthly_fee": 0}
    demand = hours({int(np.argmax(CLOCK.month == month)): 1 for month in range(1, 12)})
    scenario = measured(poland(finance__years=1, **own, **changes), hours({12: 100}), demand, hours(rest=1))
    year = simulate(scenario).years[0]
    assert (year["bill_without"], year["bill_with"]) == pytest.approx((99, 44 - refund))


def test_a_negative_price_counts_as_zero(poland):
    scenario = measured(poland(finance__years=1), hours({12: 10, 13: 10}), hours(), hours({12: -0.05, 13: 0.4}))
    assert simulate(scenario).years[0]["deposit_credited"] == pytest.approx(4.92)


def test_the_oldest_credit_is_used_first():
    deposit = settle_deposit(np.array([100, 100] + [0] * 18), np.eye(20)[5] * 100, 1, 1)
    assert deposit.refunded[[13, 14]] == pytest.approx([0, 100])


@given(arrays(float, (2, 40), elements=st.floats(0, 1000)), st.floats(0, 1))
def test_the_deposit_is_conserved(amounts, cap):
    deposit = settle_deposit(*amounts, 1.23, cap)
    assert deposit.credited.sum() == pytest.approx(sum(part.sum() for part in deposit[1:]), abs=1e-6)
    assert (deposit.used <= amounts[1] + 1e-9).all()
    assert deposit.refunded.sum() <= cap * amounts[0].sum() + 1e-6


def test_net_metering_recovers_for_twelve_months():
    exported, imported = np.eye(36)[5, :, None] * 1000, np.array([0] * 6 + [50] * 30)[:, None]
    bank = settle_bank(imported, exported, 0.8, np.ones((36, 1)))
    assert (bank.recovered.sum(), bank.lapsed.sum()) == pytest.approx((600, 200))


def test_net_metering_serves_its_own_zone_then_the_dearest():
    bank = settle_bank(np.array([[30, 30, 30]]), np.array([[50, 0, 0]]), 1, np.array([[0.1, 0.2, 0.4]]))
    assert list(bank.recovered[0]) == [30, 0, 20]


def test_the_ratio_falls_above_10_kw(poland):
    assert [return_ratio(poland(pv__kwp=kwp)) for kwp in (10, 10.1)] == [0.8, 0.7]


@pytest.mark.parametrize(("ratio", "network_share", "bill"), [(0.8, 0, 20 * 1.0), (1, 0.85, 100 * 0.4 * 0.85)])
def test_recovered_energy_is_free_unless_the_transitional_scheme_charges_it(poland, ratio, network_share, bill):
    scenario = poland(
        finance__years=1, billing__scheme="net-metering", billing__net_metering_ratio=ratio,
        billing__net_metering_network_share=network_share, tariff__name="own", tariff__energy_price=0.6,
        tariff__network_price=0.4, tariff__monthly_fee=0,
    )  # fmt: skip
    assert simulate(measured(scenario, hours({12: 100}), hours({2000: 100}))).years[0]["bill_with"] == pytest.approx(
        bill
    )


def test_net_billing_follows_the_last_year_of_net_metering(poland):
    result = simulate(poland(billing__scheme="net-metering", billing__net_metering_years_left=3))
    assert [year["recovered_kwh"] > 0 for year in result.years[:5]] == [True] * 3 + [False] * 2
    assert [year["deposit_credited"] > 0 for year in result.years[:5]] == [False] * 3 + [True] * 2
    assert any("After year 3" in warning for warning in result.warnings)


@pytest.mark.parametrize("tariff", ["pge-g11", "tauron-g13", "pge-dynamic"])
def test_the_bill_without_does_not_depend_on_the_system(poland, tariff):
    bills = [
        [year["bill_without"] for year in simulate(poland(pv__kwp=kwp, tariff__name=tariff)).years]
        for kwp in (0, 5, 20)
    ]
    assert bills[0] == bills[1] == bills[2]
