import numpy as np
import pytest

from pvadvice.risk.monte_carlo import monte_carlo
from pvadvice.sweeps.break_even import PART_PRICE_KEYS, break_even_prices, break_evens
from pvadvice.sweeps.tornado import npv_by_self_consumption, tornado
from pvcore import judge, simulate
from pvcore.basics.deviations import Deviations
from pvcore.scenario import settings
from tests import ledger
from tests.cases import hours, measured

CERTAIN = {key: 0 for key in settings() if key.startswith("risk.")}


def test_with_zero_spreads_every_future_is_the_plain_run(poland):
    scenario = poland(battery__capacity_kwh=5).updated(CERTAIN)
    futures, plain = monte_carlo(scenario, 5), simulate(scenario)
    assert futures.cash_flows.tolist() == [plain.cash_flows] * 5
    assert list(futures.npv.values()) == pytest.approx([plain.npv] * 3)
    assert list(futures.chance_of_payback) == [year >= plain.payback_years for year in range(26)]


def test_the_seed_decides_the_draws(poland):
    first, again, other = (monte_carlo(poland(), 20, seed).npv for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("key", CERTAIN)
def test_each_spread_widens_the_range(poland, key):
    home = poland(heating__system="heat-pump", wind__kw=2, battery__capacity_kwh=5, tariff__name="pge-dynamic")
    if key == "risk.control_fee":
        home = home.updated({"battery.strategy": "price-aware"})
    npv = monte_carlo(home.updated(CERTAIN | {key: home.value(key)}), 20).npv
    assert npv["p90"] - npv["p10"] > 100


def test_a_narrower_spread_and_more_standby_cost_a_battery_in_half_of_the_futures(poland):
    home = poland(pv__existing=True, battery__capacity_kwh=10, battery__strategy="price-aware", finance__years=5)
    for key in ("risk.narrowing", "risk.standby"):
        npvs = monte_carlo(home.updated(CERTAIN | {key: home.value(key)}), 10).npvs - simulate(home).npv
        assert (npvs == 0).sum() == 5 and npvs.min() < -100 and npvs.max() < 1  # a plan is only nearly the best


def test_a_narrower_spread_leaves_the_panels_gain_alone(poland):
    assert simulate(poland(), luck=Deviations(narrowing=0.6)).npv == pytest.approx(simulate(poland()).npv, rel=0.02)


def test_sunshine_varies_year_by_year(poland):
    """Four independent years of 1,000 ± 10 % sum to 4,000 ± 200, so P90 less P10 is 2 x 1.2816 x 200."""
    scenario = poland(
        finance__years=4, finance__discount_rate=0, tariff__name="own", tariff__energy_price=1, tariff__network_price=0
    ).updated(CERTAIN | {"risk.sunshine": 0.1})
    npv = monte_carlo(measured(scenario, hours({12: 1000}), hours({12: 9000})), 500).npv
    assert npv["p90"] - npv["p10"] == pytest.approx(513, rel=0.1)


@pytest.mark.parametrize(
    "changes", [{}, {"battery__capacity_kwh": 15, "pv__quoted_price": 33000}, {"pv__quoted_price": 48000}]
)
def test_each_break_even_value_gives_zero(poland, changes):
    scenario = poland(**changes)
    found = [each for each in break_evens(scenario) if each.value is not None and each.exact]
    assert len(found) >= 3
    assert [simulate(scenario.updated({each.key: each.value})).npv for each in found] == pytest.approx(
        [0] * len(found), abs=1
    )


def test_the_break_even_discount_rate_is_the_irr_and_free_exports_still_pay(poland):
    found = {each.key: each.value for each in break_evens(poland())}
    assert found["finance.discount_rate"] == pytest.approx(simulate(poland()).irr)
    assert found["billing.export_price_scale"] is None
    assert simulate(poland(billing__export_price_scale=0)).npv > 0


def test_two_options_tie(poland):
    mine, rival = poland(battery__capacity_kwh=10), poland()
    ties = [each for each in break_evens(mine, rival) if each.exact]
    assert len(ties) >= 5
    for tie in ties:
        theirs = rival if tie.key in PART_PRICE_KEYS else rival.updated({tie.key: tie.value})
        assert simulate(mine.updated({tie.key: tie.value})).npv == pytest.approx(simulate(theirs).npv, abs=1)


def test_the_tornado_is_sorted_and_its_ends_are_direct_runs(poland):
    swings = tornado(poland())
    assert (np.diff([abs(s.npv_high - s.npv_low) for s in swings]) <= 0).all()
    price = next(s for s in swings if s.key == "pv.quoted_price")
    assert [price.npv_low, price.npv_high] == pytest.approx(
        [simulate(poland(pv__quoted_price=p)).npv for p in (14800, 22200)]
    )


def test_self_consumption_matters_more_under_net_billing(poland):
    """Kurz and Nowak's finding."""
    curves = npv_by_self_consumption(
        poland(billing__net_metering_years_left=25), ["net-billing-hourly", "net-metering"]
    )
    billing, metering = (curve[-1][1] - curve[5][1] for curve in curves.values())
    assert billing > 3 * metering >= 0


def test_at_its_break_even_price_each_part_adds_nothing(poland):
    home = poland(battery__capacity_kwh=5, wind__kw=3, solar_heat__area_m2=5, heating__system="heat-pump")
    found = break_even_prices(home.updated({"quote.price": 26_000}))
    assert list(found) == ["pv", "battery", "wind", "solar_heat", "heat_pump"]
    for part, price in found.items():
        offer = home.updated({price.key: price.value} | ({"battery.capacity_kwh": 0} if part == "pv" else {}))
        assert next(each for each in judge(simulate(offer)).parts if each.name == part).gain == pytest.approx(0, abs=1)


def test_a_turbines_break_even_price_worked_by_hand(poland):
    """With no upkeep, relief or renewal, it is what the turbine saves."""
    home = poland(pv__kwp=0, wind__kw=3, wind__upkeep=0, wind__life_years=25, finance__tax_rate=0)
    saved = ledger.present_value(0.06, simulate(home).cash.lines["savings"])
    assert break_even_prices(home)["wind"].value == pytest.approx(saved, abs=1)


@pytest.mark.parametrize(
    ("theirs", "key"),
    [
        ({"heating.system": "heat-pump"}, "heating.fuel_price_growth"),
        ({"heating.system": "heat-pump", "heating.upkeep": 0.015, "heating.grant": 15_000}, "finance.inflation"),
        ({"pv.kwp": 8}, "finance.export_price_growth"),
    ],
)
def test_options_tie_on_the_rates_of_trela_and_dubels_table_5(poland, theirs, key):
    own = poland(finance__carbon_price=0)
    rival = own.updated(theirs)
    tie = next(each for each in break_evens(own, rival) if each.key == key)
    there = [simulate(each.updated({key: tie.value})).npv for each in (own, rival)]
    assert there[0] == pytest.approx(there[1], abs=1)


def test_the_tornado_has_the_price_of_fuel_and_of_every_part(poland):
    home = poland(heating__system="heat-pump", heating__fuel_price=0.3, wind__kw=1, solar_heat__area_m2=4)
    swings = {swing.key: swing for swing in tornado(home)}
    assert {"wind.quoted_price", "solar_heat.quoted_price", "heating.cost", "risk.scop"} <= swings.keys()
    assert swings["heating.fuel_price"].npv_high == pytest.approx(
        simulate(home.updated({"heating.fuel_price": 0.36})).npv
    )
