import numpy as np
import pytest

from pvcore import simulate
from pvcore.finance.cash import loan_flows
from tests import ledger
from tests.cases import hours, measured


def test_a_worked_account(poland):
    """1,000 kWh a year used directly at 1.00, rising 10 %; 5 kWp for 18,500; inflation 2 %."""
    scenario = poland(
        tariff__name="own", tariff__energy_price=1, tariff__network_price=0, finance__years=3,
        finance__inflation=0.02, pv__inverter_life_years=2, pv__dc_ac_ratio=1,
    )  # fmt: skip
    result = simulate(measured(scenario, hours({12: 1000}), hours({12: 1000})).updated({"finance.price_growth": 0.1}))
    inverter = 5 * 700 * 1.02
    assert result.cash_flows == pytest.approx(
        [-18500, 1000 - 185 + 2220, 1100 - 188.7 - inverter, 1210 - 192.474 + inverter / 2]
    )
    assert result.co2_avoided_kg == pytest.approx(3 * 553)


@pytest.mark.parametrize(
    ("changes", "grant"),
    [
        ({"battery__capacity_kwh": 10}, 0.3 * 13000),
        ({"battery__capacity_kwh": 10, "battery__quoted_price": 40000}, 8000),
        ({"battery__capacity_kwh": 50}, 16000),
        ({"battery__capacity_kwh": 50, "billing__scheme": "net-metering"}, 8000),
        ({"battery__capacity_kwh": 9.5}, 0),
        ({"battery__capacity_kwh": 10, "pv__kwp": 6}, 0),
    ],
)
def test_the_battery_grant(poland, changes, grant):
    on, off = (simulate(poland(finance__battery_grant=flag, **changes)) for flag in (True, False))
    assert off.investment - on.investment == pytest.approx(grant)
    assert any("could get a grant" in warning for warning in off.warnings) == bool(grant)


def test_tax_relief_is_net_of_grants_and_capped(poland):
    def relief(**changes):
        return simulate(poland(finance__tax_rate=0.32, **changes)).cash.lines["tax_relief"][1]

    assert relief(pv__quoted_price=20000, finance__other_grant=5000) == pytest.approx(4800)
    assert relief(pv__quoted_price=80000) == pytest.approx(16960)


def test_a_loan_is_an_annuity_and_is_settled_at_the_end(poland):
    """Loan tables: 10,000 at 10 % over 60 months costs 212.47 a month, and 4,604.42 is owed after 36."""
    terms = {"finance__loan_rate": 0.1, "finance__loan_years": 5}
    assert loan_flows(poland(finance__years=6, **terms).finance, 10000) == pytest.approx(
        [10000, *[-12 * 212.47] * 5, 0], abs=0.06
    )
    assert loan_flows(poland(finance__years=3, **terms).finance, 10000)[3] == pytest.approx(
        -12 * 212.47 - 4604.42, abs=0.06
    )


def test_the_ledger_that_other_tests_rely_on_agrees_with_the_same_tables():
    payment = ledger.instalment(10_000, 0.1, 60)
    assert (payment, ledger.owed_after(36, 10_000, 0.1, payment)) == pytest.approx((212.47, 4604.42), abs=0.005)
    assert ledger.present_value(0.1, [-1000, 550, 726]) == pytest.approx(100)


def test_a_free_loan_leaves_an_undiscounted_gain_alone(poland):
    home = poland(finance__discount_rate=0, finance__loan_rate=0)
    assert simulate(home.updated({"finance.loan_share": 0.7})).npv == pytest.approx(simulate(home).npv)


def test_residual_value(poland):
    def left(kind):
        return simulate(poland(finance__years=10, finance__residual_value=kind, pv__dc_ac_ratio=1)).cash.lines[
            "residual_value"
        ][-1]

    assert [left("none"), left("replacements"), left("all")] == pytest.approx([0, 0, 15000 * 2 / 3 + 3500 / 3])


def test_a_worn_battery_is_paid_for_again(poland):
    result = simulate(
        poland(pv__kwp=0, battery__capacity_kwh=10, battery__calendar_life_years=12.5, finance__inflation=0)
    )
    renewals = result.cash.lines["replacements"]
    assert {year: renewals[year] for year in np.flatnonzero(renewals)} == {13: -6500, 15: -3500}  # cells, inverter


def test_a_later_dip_moves_no_payback_and_is_named(poland):
    result = simulate(poland(pv__inverter_life_years=7, pv__inverter_cost_per_kw=1800))
    assert result.payback_years == simulate(poland()).payback_years
    assert any("costs in year 7 put you behind again until year 9" in warning for warning in result.warnings)


def test_export_prices_follow_retail_unless_set(poland):
    def growth(**changes):
        years = simulate(
            poland(pv__degradation=0, finance__price_growth=0.05, finance__solar_price_drift=0, **changes)
        ).years
        return years[1]["deposit_credited"] / years[0]["deposit_credited"]

    assert (growth(), growth(finance__export_price_growth=-0.1)) == pytest.approx((1.05, 0.9))


def test_existing_panels_are_in_the_baseline(poland):
    added = simulate(poland(pv__existing=True, battery__capacity_kwh=5, battery__inverter_cost=0))
    assert added.investment == 7500
    assert added.npv == pytest.approx(simulate(poland(battery__capacity_kwh=5)).npv - simulate(poland()).npv)


def test_habits_around_existing_panels_are_no_gain_from_a_battery(poland):
    assert simulate(poland(pv__existing=True, demand__self_consumption=0.45)).npv == pytest.approx(0, abs=1e-6)
    low, high = (
        simulate(poland(pv__existing=True, battery__capacity_kwh=10, demand__self_consumption=s)) for s in (0.2, 0.4)
    )
    assert low.npv > high.npv


def test_a_full_loan_covers_the_price_and_the_boiler_not_bought_is_kept(poland):
    result = simulate(poland(pv__kwp=0, heating__system="heat-pump", finance__loan_share=1))
    assert result.cash_flows[0] == 14000
    assert any("heating.boiler_years_left" in warning for warning in result.warnings)


def test_total_cost_ranks_a_heat_pump_as_the_npv_does(poland):
    plain, pump = simulate(poland()), simulate(poland(heating__system="heat-pump"))
    assert plain.total_cost - pump.total_cost == pytest.approx(pump.npv - plain.npv)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"site__location": "slaskie"}, "tauron-g11"),
        ({"pv__quoted_price": 24}, "far from the usual 18,500 PLN"),
        ({"finance__currency": "GBP", "tariff__name": "own", "billing__scheme": "no-export"}, "Nothing is converted"),
    ],
)
def test_likely_slips_are_pointed_out(poland, changes, warning):
    assert [any(warning in each for each in simulate(poland(**c)).warnings) for c in ({}, changes)] == [False, True]
