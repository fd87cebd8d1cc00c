"""What holds for every scenario."""

import json

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from pvcore import InputError, Scenario, datasets, simulate
from pvcore.analysis.parts import npv_by_part
from pvcore.scenario import settings

_LEFT_ALONE = ("measured.", "site.", "tariff.name", "finance.currency", "tariff.contracted_kva")


def any_value(key):
    setting = settings()[key]
    values = {
        "number": st.floats(setting.low, setting.high) | st.sampled_from([setting.low, setting.high]),
        "whole": st.integers(int(setting.low), int(setting.high)),
        "switch": st.booleans(),
        "choice": st.sampled_from(list(setting.options()) or [None]),
    }[setting.kind]
    return st.tuples(st.just(key), values | st.none() if setting.unset else values)


KEYS = [
    k
    for k, s in settings().items()
    if s.kind in ("number", "whole", "switch", "choice") and not k.startswith(_LEFT_ALONE)
]


@st.composite
def results(draw):
    """Any mix of parts, then a dozen settings anywhere in their ranges."""
    base = Scenario.preset(draw(st.sampled_from(["poland-2026", "portugal-2026"])))
    tariffs = [name for name, terms in datasets.tariffs().items() if terms["country"] == base.location.country]
    parts = {
        "pv.kwp": [5, 0, 12], "battery.capacity_kwh": [8, 0], "wind.kw": [0, 3], "solar_heat.area_m2": [0, 5],
        "heating.system": ["unchanged", "heat-pump"], "heating.fuel": ["gas", "electric"],
        "car.km_per_year": [0, 15000],
        "car.charging": ["surplus", "evening"], "battery.strategy": ["self-consumption", "price-aware"],
        "battery.grid_charging": [False, True], "demand.self_consumption": [None, 0.1, 0.9],
        "pv.export_limit_kw": [None, 1], "tariff.name": [*tariffs, "own"],
        "billing.scheme": [base.billing.scheme, "net-metering", "feed-in", "sell-all", "no-export"],
    }  # fmt: skip
    changes = {key: draw(st.sampled_from(values)) for key, values in parts.items()}
    changes |= dict(draw(st.lists(st.sampled_from(KEYS).flatmap(any_value), max_size=12)))
    try:
        return simulate(base.updated(changes))
    except InputError:
        assume(False)


@hypothesis_settings(max_examples=200)
@given(results())
def test_everything_balances_and_is_finite(result):
    h, battery = result.hourly, result.scenario.battery
    supply = h["production_kwh"] + h["import_kwh"] + h["discharge_kwh"]
    use = h["demand_kwh"] + h["export_kwh"] + h["charge_kwh"] + h["curtailed_kwh"]
    assert np.abs(supply - use).max() < 1e-8
    assert np.isfinite(h.to_numpy()).all() and h.min().min() >= -1e-9
    assert h["soc_kwh"].max() <= battery.capacity_kwh * battery.max_soc + 1e-8
    assert max(h["charge_kwh"].max(), h["discharge_kwh"].max()) <= battery.limit_kw + 1e-8
    assert h["discharge_kwh"].sum() <= h["charge_kwh"].sum() * battery.round_trip + 1e-6

    m = result.monthly
    assert m["production_kwh"] + m["import_kwh"] + m["discharge_kwh"] == pytest.approx(
        m["demand_kwh"] + m["export_kwh"] + m["charge_kwh"] + m["curtailed_kwh"], abs=1e-6
    )
    spent = sum(m[f"deposit_{fate}"].sum() for fate in ("used", "refunded", "lapsed"))
    assert m["deposit_credited"].sum() == pytest.approx(spent, abs=1e-6)

    heat = result.household.heat
    assert np.abs(heat.solar + heat.heat_pump + heat.boiler - heat.space - heat.water).max() < 1e-8
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["npv"] == result.npv


def test_the_settings_of_parts_that_are_off_change_nothing(poland):
    idle = poland(
        wind__cost_fixed=1, wind__mean_speed_ms=9, solar_heat__pump_w=400, solar_heat__grant=900, heating__fuel="oil",
        heating__cost=1, heating__grant=5000, heating__people=9, car__charging="surplus",
        battery__strategy="price-aware",
    )  # fmt: skip
    assert simulate(idle).to_dict() == simulate(poland()).to_dict()


def test_a_good_roof_does_not_hide_a_bad_turbine(poland):
    scenario = poland(wind__kw=1, battery__capacity_kwh=5, heating__system="heat-pump", demand__self_consumption=0.5)
    added, result = npv_by_part(scenario), simulate(scenario)
    assert list(added) == ["pv", "heat_pump", "wind", "habits", "battery"]
    assert result.npv > 0 > added["wind"]
    assert added["pv"] == pytest.approx(simulate(poland()).npv)
    assert sum(added.values()) == pytest.approx(result.npv)
