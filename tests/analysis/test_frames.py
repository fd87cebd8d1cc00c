"""What an analyst gets in Python."""

import numpy as np
import pytest

import pvcore
from pvcore import InputError, simulate


def test_a_sweep_is_a_table_of_direct_runs_named_by_its_keys(poland):
    table = pvcore.sweep(poland(), ("pv.kwp", np.linspace(2, 6, 3)), ("tariff.name", ["pge-g11", "pge-g12"]))
    assert list(table.columns) == ["pv.kwp", "tariff.name", "npv"] and len(table) == 6
    for kwp, tariff, npv in table.itertuples(index=False):
        assert npv == simulate(poland(pv__kwp=kwp, tariff__name=tariff)).npv


def test_a_sweep_takes_a_choice_and_several_figures_and_says_what_could_not_run(poland, caplog):
    schemes = ("billing.scheme", ["net-metering", "sell-all"])
    table = pvcore.sweep(poland(battery__capacity_kwh=5), schemes, y=["payback_years", "battery_gain"])
    assert list(table.columns) == ["billing.scheme", "payback_years", "battery_gain"]
    assert table.isna().sum(axis=1).tolist() == [0, 2]
    assert "nothing to store" in table.attrs["notes"][1] and "1 of 2 rows" in caplog.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": "pv.kwp"}, "Give a key and its values"),
        ({"x": ("pv.kwp", 5)}, "Give a key and its values"),
        ({"x": ("pv.kwp", [])}, "has no values"),
        ({"x": ("pv.kw", [1])}, "Did you mean pv.kwp"),
        ({"x": ("pv.kwp", [-1])}, "from 0 to 100"),
        ({"by": ("pv.kwp", [3])}, "on both axes"),
        ({"y": "gain"}, "no such figure"),
        ({"y": None}, "no such figure"),
        ({"y": []}, "no such figure"),
        ({"scenario": "poland-2026"}, "starts from a Scenario"),
    ],
)
def test_bad_arguments_name_their_remedy(poland, arguments, message):
    with pytest.raises(InputError, match=message):
        pvcore.sweep(**{"scenario": poland(), "x": ("pv.kwp", [1, 2])} | arguments)


def test_the_yearly_table_ends_at_the_gain(poland):
    result = simulate(poland(finance__loan_share=0.5))
    table = result.yearly
    assert list(table.index) == list(range(1, 26))
    assert table["import_kwh"][1] == pytest.approx(result.hourly["import_kwh"].sum())
    assert table.loc[25, ["balance", "discounted_balance"]].tolist() == pytest.approx(
        [sum(result.cash_flows), result.npv]
    )


def test_a_result_prints_in_a_few_lines(poland):
    text = str(simulate(poland(quote__price=20_000)))
    assert text.count("\n") < 6 and len(text) < 400 and "price 20,000 PLN" in text


def test_collectors_alone_need_no_market_prices_but_a_plan_with_panels_does(poland):
    home = poland(pv__kwp=0, solar_heat__area_m2=5, tariff__name="own", finance__currency="EUR")
    assert simulate(home).price == 8000 + 5 * 1400
    with pytest.raises(InputError, match="market prices are in PLN"):
        pvcore.plan(home)
