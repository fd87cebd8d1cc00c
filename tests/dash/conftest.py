import pytest


@pytest.fixture(scope="session")
def everything(poland):
    return poland(
        battery__capacity_kwh=10, wind__kw=2, solar_heat__area_m2=4, heating__system="heat-pump",
        car__km_per_year=10000,
        car__charging="surplus", billing__scheme="net-metering", finance__loan_share=0.5, demand__self_consumption=0.95,
        pv__export_limit_kw=3, pv__more_planes=[{"kwp": 2, "tilt": 20, "azimuth": 270}], tariff__name="pge-g12w",
    )  # fmt: skip
