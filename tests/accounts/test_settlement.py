"""The Polish deposit and bank, worked from the act. A kWh costs 0.60 + 0.40 for the network."""

import pytest

from tests.accounts.home import account, at, yearly


def test_the_deposit_pays_only_energy_at_that_years_price():
    """December's 615 is credited in January, when it meets an energy bill of 330, and then of 363."""
    result = account(
        {at(12): 1000}, {at(1): 500}, {at(12): 0.5}, billing__scheme="net-billing-hourly",
        finance__price_growth=0.1, finance__export_price_growth=0,
    )  # fmt: skip
    assert yearly(result, "deposit_used") == pytest.approx([0, 330, 363])
    # Year 1's credit is closed in month 13, and the other two when the period ends: 30 % of 500 each.
    assert result.cash_flows[1:] == pytest.approx([0, 330, 363 + 3 * 150])
    assert sum(yearly(result, "deposit_lapsed")) == pytest.approx(3 * 615 - 330 - 363 - 3 * 150)


@pytest.mark.parametrize(
    ("scheme", "after_factor", "refund"),
    [("net-billing-hourly", False, 150), ("net-billing-monthly", False, 100), ("net-billing-hourly", True, 184.5)],
)
def test_an_unused_deposit_is_refunded_up_to_its_cap(scheme, after_factor, refund):
    market = dict.fromkeys(range(8760), 0.5)
    result = account({at(6): 1000}, None, market, billing__scheme=scheme, billing__refund_after_factor=after_factor)
    assert result.cash_flows[1:] == pytest.approx([0, refund, 2 * refund])


@pytest.mark.parametrize(
    ("changes", "saving"),
    [
        ({"pv__kwp": 10}, 800),
        ({"pv__kwp": 10.5}, 700),
        ({"billing__net_metering_ratio": 1, "billing__net_metering_network_share": 0.85}, 600 + 0.15 * 400),
    ],
)
def test_returned_energy_saves_that_years_price(changes, saving):
    result = account(
        {at(6): 1000}, {at(11): 2000}, billing__scheme="net-metering", finance__price_growth=0.1, **changes
    )
    assert result.cash_flows[1:] == pytest.approx([saving, saving * 1.1, saving * 1.21])


def test_net_billing_takes_over_when_net_metering_ends():
    result = account(
        {at(6): 1000}, {at(11): 2000}, {at(6): 0.5}, billing__scheme="net-metering", billing__net_metering_years_left=2
    )
    assert result.cash_flows[1:] == pytest.approx([800, 800, 615])


def test_recovered_energy_pays_three_levies_and_the_rest_pays_them_once():
    """On PGE's G11, 800 of 2,000 kWh are recovered. Each saves the energy, network and quality rates."""
    result = account({at(6): 1000}, {at(11): 2000}, billing__scheme="net-metering", tariff__name="pge-g11")
    assert result.cash_flows[1] == pytest.approx(800 * (0.4982 + 0.3469 + 0.0332) * 1.23)


def test_a_network_charge_on_recovered_energy_does_not_repeat_its_levies():
    """With the whole network charge payable, a recovered kWh saves just the energy price."""
    result = account(
        {at(6): 1000}, {at(11): 2000}, billing__scheme="net-metering", tariff__name="pge-g11",
        billing__net_metering_network_share=1,
    )  # fmt: skip
    assert result.cash_flows[1] == pytest.approx(800 * 0.4982 * 1.23)
