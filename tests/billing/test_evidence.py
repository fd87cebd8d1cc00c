"""Real invoices and a real year. Their sources are in docs/validation.md."""

import pytest

from pvcore import simulate
from tools import evidence


def test_three_energa_invoices_and_erses_bill():
    assert evidence.net_billing_invoice() == pytest.approx((422.52, 147.44), rel=0.004)
    assert evidence.contract_invoice() == pytest.approx(2794.24, rel=0.001)
    assert evidence.net_metering_invoice() + 2 * 0.74 * 1.23 == pytest.approx(156.33, rel=0.003)  # its subscription fee
    assert evidence.erse_bill() == pytest.approx(38.15, rel=0.005)


def test_eanalizer_gets_the_same_bill(poland):
    assert simulate(poland()).years[0]["bill_with"] == pytest.approx(evidence.EANALIZER_BILL, abs=0.01)


def test_the_year_2024():
    assert evidence.year_2024() == pytest.approx((275, 3037, 894), rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("kwp", [1, 2.5, 5, 8.5])
def test_portugals_direct_use_is_that_of_quarter_hours(sample, kwp):
    assert evidence.quarter_hours(sample("meters/e-redes-year.xlsx"), kwp)[0] == pytest.approx(1, abs=0.01)
