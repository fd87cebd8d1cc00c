"""The home is what is there; the offer is what would change."""

import pytest

from pvadvice.offers.editing import home_differences, rebase_options, with_installed_year
from pvadvice.offers.resizing import resized
from pvadvice.offers.switches import evaluate_scheme_switch
from pvadvice.retired import npv_by_part
from pvcore import InputError, simulate
from pvcore.billing.net_metering import net_metering_years
from pvcore.scenario.offer import new_kwp
from pvfiles import comparison

EAST_WEST = {"pv__kwp": 3, "pv__azimuth": 90, "pv__more_planes": [{"kwp": 3, "tilt": 35, "azimuth": 270}]}


@pytest.fixture
def old(poland):
    """A home with 8 kWp on net-metering."""
    return lambda **changes: poland(**{"pv__existing": True, "pv__kwp": 8, "billing__scheme": "net-metering"} | changes)


def bills(scenario, which="electricity_bill_with"):
    return [year[which] for year in simulate(scenario).years]


def test_a_planned_turbine_lowers_the_returned_share_only_once_it_is_bought(old):
    result = simulate(old(wind__kw=3))
    assert bills(old(wind__kw=3), "electricity_bill_without") == bills(old(billing__net_metering_ratio=0.8))
    at_70 = simulate(old(wind__kw=3, billing__net_metering_ratio=0.7))
    assert result.invested.bill.total[1:] == pytest.approx(at_70.invested.bill.total[1:])  # the old credit is at 80 %


@pytest.mark.parametrize(
    ("move", "there"),
    [
        ({"switch__scheme": "net-billing-hourly"}, {"billing__scheme": "net-billing-hourly"}),
        ({"switch__tariff": "pge-g12w"}, {"tariff__name": "pge-g12w"}),
        ({"switch__scheme": "sell-all"}, {"billing__scheme": "sell-all"}),
    ],
)
def test_a_switch_is_judged_against_staying(old, move, there):
    assert bills(old(**move), "electricity_bill_without") == bills(old())
    assert bills(old(**move))[1:] == bills(old(**there))[1:]  # the first year opens with the old contract's credit


def test_leaving_net_metering_is_called_irreversible_and_is_a_part_of_its_own(old):
    scenario = old(switch__scheme="net-billing-hourly", battery__capacity_kwh=10)
    assert any("irreversible" in warning for warning in simulate(scenario).warnings)
    added, choice = npv_by_part(scenario), evaluate_scheme_switch(scenario)
    assert list(added) == ["switch", "battery"] and added["switch"] == pytest.approx(choice.gain)
    assert choice.gain < choice.gain_with_battery < 0
    assert evaluate_scheme_switch(old(billing__scheme="net-billing-hourly")) is None


def test_the_year_of_installation_gives_the_years_left_and_suggests_the_scheme(poland, old):
    assert [net_metering_years(old(pv__installed_year=year)) for year in (2020, 2010, None)] == [9, 0, 10]
    home = with_installed_year(poland(pv__existing=True), 2020)
    assert home.billing.scheme == "net-metering"
    assert with_installed_year(home, 2023).billing.scheme == "net-billing-monthly"
    assert with_installed_year(home.updated({"billing.scheme": "no-export"}), 2023).billing.scheme == "no-export"


def test_more_panels_beside_old_ones_cost_and_make_what_they_would_alone(poland, old):
    result = simulate(old(pv__added_kwp=3, pv__added_azimuth=270))
    alone = simulate(poland(pv__kwp=3, pv__azimuth=270))
    assert result.price == 4000 + 3 * 2900
    assert result.cash.lines["replacements"] == pytest.approx(alone.cash.lines["replacements"])
    added = result.years[0]["production_kwh"] - simulate(old()).years[0]["production_kwh"]
    assert added == pytest.approx(alone.years[0]["production_kwh"], rel=1e-3)


@pytest.mark.parametrize("strategy", ["self-consumption", "price-aware"])
def test_an_old_battery_is_in_both_bills_and_new_storage_adds_to_it(poland, strategy):
    home = poland(pv__existing=True, battery__existing_kwh=5, battery__strategy=strategy, battery__cost_fixed=0)
    assert simulate(home).npv == pytest.approx(0, abs=1e-6)
    larger = home.updated({"battery.capacity_kwh": 5})
    assert simulate(larger).price == 5 * 1100  # and no second inverter
    bought_new = poland(battery__capacity_kwh=10, battery__strategy=strategy, battery__cost_fixed=0)
    assert bills(larger) == pytest.approx(bills(bought_new))


def test_an_old_heat_pump_is_in_both_bills_and_costs_nothing(poland):
    result = simulate(poland(heating__fuel="heat-pump", heating__scop=3, heating__people=0))
    assert result.baseline.flows.demand[0].sum() == pytest.approx(4500 + 120 * 90 / 3)
    assert result.years[0]["demand_kwh"] == pytest.approx(4500 + 120 * 90 / 3) and result.price == 18500
    with pytest.raises(InputError, match="already has a heat pump"):
        simulate(poland(heating__fuel="heat-pump", heating__system="heat-pump"))


def test_the_price_is_what_the_installer_gets(poland):
    result = simulate(poland(heating__system="heat-pump", heating__cost=38000, heating__grant=10000))
    assert result.to_dict()["price"] == 18500 + 38000
    assert result.investment == 18500 + 38000 - 10000 - 14000


def test_an_east_west_roof_survives_a_resize_through_zero(poland):
    assert resized(resized(poland(**EAST_WEST), 0, 0), 6, 0) == poland(**EAST_WEST)


def test_options_follow_the_home_and_keep_their_offers(poland):
    before = poland()
    options = {
        "mine": poland(pv__kwp=8, quote__price=30000, switch__tariff="pge-g12w"),
        "other": poland(finance__years=9),
    }
    after = poland(**EAST_WEST, site__location="slaskie", tariff__name="tauron-g11", demand__annual_kwh=9000)
    moved = rebase_options(options, before, after)
    assert home_differences(after, moved["mine"]) == [] and moved["other"] == options["other"]
    assert [plane.kwp for plane in moved["mine"].pv.planes] == [4, 4]
    assert (simulate(moved["mine"]).price, moved["mine"].switch.tariff) == (30000, "tauron-g12w")

    with_panels = rebase_options(options, before, poland(pv__existing=True))["mine"]
    assert (with_panels.pv.kwp, new_kwp(with_panels), simulate(with_panels).price) == (5, 8, 30000)


def test_a_partial_option_is_an_offer_on_the_files_home(poland):
    text = b"[demand]\nannual_kwh = 9000\n[battery]\ncapacity_kwh = 5\n[options.a.pv]\nkwp = 3"
    assert comparison.loads(text, "x")[1] == {"a": poland(demand__annual_kwh=9000, pv__kwp=3)}
