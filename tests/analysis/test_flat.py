import pytest

from pvadvice.sweeps.axis import Axis
from pvadvice.sweeps.flat_lines import why_flat
from pvadvice.sweeps.sweep import run_sweep


def flat(scenario, x, by=None, figure="npv"):
    return why_flat(run_sweep(scenario, Axis.parse(x), by and Axis.parse(by), [figure]), figure)


@pytest.mark.parametrize(
    ("changes", "x", "by", "figure", "reason"),
    [
        ({}, "battery.cost_per_kwh=500,1500", None, "npv", "no battery"),
        ({}, "pv.kwp=3,6", "wind.hub_height_m=10,30", "npv", "no wind turbine"),
        ({}, "pv.kwp=3,6", None, "heat_pump_gain", "no heat pump"),
        ({}, "battery.foresight=0.5,1", None, "npv", "no battery. The battery does not follow prices"),
        ({}, "finance.loan_rate=0.03,0.1", None, "npv", "with a loan"),
        ({}, "billing.net_metering_years_left=5,15", None, "npv", "settlement does not use it"),
        ({"pv.kwp": 0}, "pv.tilt=10,40", None, "npv", "no panels"),
        ({"quote.price": 20_000}, "battery.cost_per_kwh=500,1500", None, "npv", "no battery"),
        ({}, "pv.kwp=3,6", "finance.discount_rate=0,0.1", "payback_years", "no discount rate can move it"),
        ({}, "society.vat=0,0.2", None, "npv", "does not affect this figure"),
    ],
)
def test_a_flat_sweep_gets_its_reason_and_a_remedy_that_works(poland, changes, x, by, figure, reason):
    home = poland().updated(changes)
    found = flat(home, x, by, figure)
    assert reason in found.reason
    assert flat(home.updated(found.changes), x, by, found.figure or figure) is None


def test_no_remedy_is_named_where_none_would_work(poland):
    found = flat(poland(), "finance.tax_relief_cap=40000,60000")
    assert ("within this range" in found.reason, found.changes, found.figure) == (True, {}, "")


def test_one_moving_line_or_a_payback_that_never_comes_is_not_flat(poland):
    assert flat(poland(), "battery.cost_per_kwh=500,1500", "battery.capacity_kwh=0,5") is None
    assert flat(poland(), "quote.price=500000,900000", None, "payback_years") is None
