"""Expected values are from Niekurzak and Kubińska-Jabcoń (2021), doi:10.3389/fenrg.2021.660140, or worked by hand."""

import pytest

from pvcore.studies import niekurzak


def test_equations_7_to_16():
    chain = zip(niekurzak.energy_chain().values(), [0, 0, 2, 2, 0, 2, 0], strict=True)
    assert [round(value, digits) for value, digits in chain] == [5200, 4580, 14.19, 16.32, 5956, 0.77, 550]


def test_payback_keeps_the_order_of_table_3():
    years = [niekurzak.payback_years(fuel, with_grant=False) for fuel in ("electric", "oil", "gas", "district")]
    assert years == sorted(years)
    assert years == pytest.approx([8, 13, 18, 20], rel=0.25)


def test_payback_with_the_grant_worked_by_hand():
    # Discounted: 407.6, 430.4, 454.2 and 479.2 EUR leave 28.6 of 1,800 for year 5, which brings 505.3.
    assert niekurzak.payback_years("electric") == pytest.approx(4 + 28.6 / 505.3, abs=0.01)


def test_equation_5():
    assert niekurzak.co2_avoided_t(1000) == pytest.approx((0.680, 0.745))


def test_added_area_brings_less_and_less_heat():
    table = niekurzak.by_area()
    added = table["heat_kwh"].iloc[::10].diff().dropna()
    assert (added > 0).all()
    assert added.is_monotonic_decreasing
    assert table["heat_kwh"].max() < 5956
    assert table["npv"].idxmax() == pytest.approx(6.6, abs=1)
