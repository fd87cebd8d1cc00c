"""Bills worked out from the regulated prices of January 2026, at 6.9 kVA."""

import pytest

from pvcore import simulate
from tests.cases import hours, measured

FEES = 365 * 0.3659 * 1.23
TAX = 0.001 * 1.23


def at(scenario, time):
    return scenario.clock.times.get_loc(time)


def bill(scenario, demand, production=None):
    def laid(values):
        return hours({at(scenario, f"2026-{time}+00:00"): kwh for time, kwh in (values or {}).items()})

    return simulate(measured(scenario.updated({"finance.years": 1}), laid(production), laid(demand))).years[0][
        "bill_with"
    ]


def test_simple_tariff_with_reduced_vat_on_the_first_200_kwh(portugal):
    expected = 200 * 0.1654 * 1.06 + 100 * 0.1654 * 1.23 + 300 * TAX + FEES
    assert bill(portugal(), {"04-10 12:00": 300}) == pytest.approx(expected)


def test_no_reduced_vat_above_6_9_kva(portugal):
    expected = 100 * 0.1654 * 1.23 + 100 * TAX + 365 * 0.5397 * 1.23
    assert bill(portugal(tariff__contracted_kva=10.35), {"04-10 12:00": 100}) == pytest.approx(expected)


def test_bi_hourly_in_lisbon_where_21_utc_in_july_is_off_peak(portugal):
    scenario = portugal(tariff__name="pt-bi-hourly", site__location="lisboa")
    expected = (50 * 0.1087 + 30 * 0.1988) * 1.06 + 80 * TAX + FEES
    assert bill(scenario, {"07-01 21:00": 50, "01-05 21:00": 30}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("time", "price"),
    [
        ("01-05 09:00", 0.2495), ("01-05 10:00", (0.2495 + 0.1690) / 2), ("01-05 20:00", (0.2495 + 0.1690) / 2),
        ("01-05 11:00", 0.1690), ("01-05 23:00", 0.1087), ("07-01 08:00", 0.1690),
        ("07-01 09:00", (0.2495 + 0.1690) / 2), ("07-01 19:00", 0.2495),
    ],
)  # fmt: skip
def test_tri_hourly_with_its_half_hour_edges(portugal, time, price):
    assert bill(portugal(tariff__name="pt-tri-hourly"), {time: 10}) == pytest.approx(10 * (price * 1.06 + TAX) + FEES)


KWH = 0.1654 * 1.06 + TAX
APRIL = 0.9 * 0.02582  # of OMIE's mean in April 2025


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, 60 * KWH - 70 * APRIL),
        ({"billing__feed_in_price": 0.05}, 60 * KWH - 70 * 0.05),
        ({"billing__scheme": "sell-all"}, 90 * KWH - 100 * APRIL),
        ({"billing__scheme": "no-export"}, 60 * KWH),
        ({"billing__scheme": "net-metering"}, 0),
    ],
)
def test_each_scheme(portugal, changes, expected):
    """100 kWh made while 30 are used, and 60 used at night."""
    used = {"04-10 12:00": 30, "04-10 22:00": 60}
    assert bill(portugal(**changes), used, {"04-10 12:00": 100}) == pytest.approx(expected + FEES)


def test_own_prices_serve_another_country(portugal):
    scenario = portugal(
        finance__currency="GBP", site__timezone="Europe/London", tariff__name="own", tariff__energy_price=0.25,
        tariff__network_price=0, tariff__monthly_fee=10, billing__feed_in_price=0.15,
    )  # fmt: skip
    assert bill(scenario, {"04-10 22:00": 60}, {"04-10 12:00": 100}) == pytest.approx(120 + 15 - 15)
