"""Expected values are from Trela and Dubel (2022), doi:10.3390/en15010227, or worked by hand from its inputs."""

import pytest

from pvcore.studies import trela


def test_heat_and_gas_demand():
    assert [round(kwh, 2) for kwh in trela.demands().values()] == [2839.89, 10397.28, 3150.69, 15126.52, 11552.53]


def test_table_3():
    sizes = [round(trela.size_kwp(option), 2) for option in trela.OPTIONS.values()]
    assert sizes == [3.48, 4.19, 7.13, 8.57] + [3.01, 3.61, 6.16, 7.40] * 2


@pytest.mark.parametrize("favourable", [False, True])
@pytest.mark.parametrize("kind", "1234")
def test_each_new_scheme_pays_less(kind, favourable):
    current, transitional, planned = (trela.npv(trela.options(favourable)[f"{scheme}.{kind}"]) for scheme in "123")
    assert current > transitional > planned


def test_a_year_of_net_billing_worked_by_hand():
    # Option 3.1, year 2: 3,006.45 x 0.986 = 2,964.36 kWh, of which 936.74 used and 2,027.62 sold.
    expected = 936.74 * 0.14 * 1.029**2 + 2027.62 * 0.056 * 1.041**2 - 21 * 1.023**2
    flows = trela.cash_flows(trela.OPTIONS["3.1"])
    assert (flows[0], flows[2]) == pytest.approx((-3.00645 * 980, expected), abs=0.01)


def test_a_heat_pump_is_charged_only_what_it_costs_more_than_a_boiler():
    assert trela.cash_flows(trela.OPTIONS["2.3"])[0] == pytest.approx(-(6.15714 * 980 + 6637 - 3097), abs=0.01)


def test_at_a_boundary_value_two_options_are_level():
    option, best = trela.OPTIONS["3.4"], trela.OPTIONS["1.4"]
    rate = trela.boundary(option, "export")
    assert rate == pytest.approx(0.099, abs=0.01)  # Table 5
    assert trela.npv(option, {"export": rate}) == pytest.approx(trela.npv(best), abs=0.01)


def test_gas_prices_cannot_part_two_heat_pumps():
    assert trela.boundary(trela.OPTIONS["1.3"], "gas") is None  # Table 5's "x"
