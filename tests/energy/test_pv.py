import pytest

from pvcore import simulate


def production(scenario, year=0):
    return simulate(scenario).years[year]["production_kwh"]


def test_planes_add_up(poland):
    both = poland(
        pv__kwp=3, pv__azimuth=90, pv__more_planes=[{"kwp": 2, "tilt": 20, "azimuth": 270}], pv__dc_ac_ratio=0.5
    )
    east, west = poland(pv__kwp=3, pv__azimuth=90), poland(pv__kwp=2, pv__tilt=20, pv__azimuth=270)
    assert production(both) == pytest.approx(production(east) + production(west))
    assert simulate(both).investment == 4000 + 5 * 2900


def test_the_inverter_clips(poland):
    assert simulate(poland(pv__kwp=6, pv__dc_ac_ratio=2)).hourly["production_kwh"].max() == pytest.approx(3)


def test_the_export_limit_curtails_only_what_is_above_it(poland):
    free, limited = simulate(poland()).hourly, simulate(poland(pv__export_limit_kw=1.5)).hourly
    assert limited["export_kwh"].max() == pytest.approx(1.5)
    assert limited["curtailed_kwh"].sum() == pytest.approx((free["export_kwh"] - 1.5).clip(lower=0).sum())


def test_degradation_compounds_from_the_second_year(poland):
    scenario = poland(pv__degradation=0.01)
    assert production(scenario, 10) == pytest.approx(production(scenario) * 0.99**10)


def test_panels_built_into_the_roof_run_hotter(poland):
    assert 0.9 < production(poland(pv__mounting="integrated")) / production(poland()) < 0.99


def test_a_tilt_of_all_but_zero_is_flat(poland):
    assert production(poland(pv__tilt=1e-9)) == production(poland(pv__tilt=0))
