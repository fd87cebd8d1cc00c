"""Figures from outside this project, and the runs that they are compared with. Tests and docs share them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
from scipy import integrate, optimize, sparse, special, stats

from pvcore import Result, Scenario, simulate
from pvcore.basics import datasets
from pvcore.basics.series import HOURS, Array, pack
from pvcore.billing.wholesale import monthly_market_price
from pvcore.energy.wind import hub_speed, power_curve

# Quoilin et al. 2016, doi:10.1016/j.apenergy.2016.08.077: self-sufficiency by usable kWh per MWh of demand.
QUOILIN = {0: 0.327, 1: 0.601, 2: 0.704}
PVGIS_EAST_OR_WEST = 0.78  # of south, at 35°
# NREL SAM, solar water heating: 5.96 m² of flat plate, 300 l, 200 kg a day, on two years that pvlib ships.
SAM_COLLECTORS_KWH = {"723170TYA.CSV": 2325, "703165TY.csv": 1560}
_TMY3_ZONES = {"723170TYA.CSV": "Etc/GMT+5", "703165TY.csv": "Etc/GMT+9"}
_WEATHER = ["ghi", "dni", "dhi", "temp_air", "wind_speed"]


def home(**changes: object) -> Scenario:
    return Scenario.preset().updated({key.replace("__", "."): value for key, value in changes.items()})


def voivodships() -> list[str]:
    return [name for name, place in datasets.locations().items() if place.country == "PL"]


def yield_over_pvgis(location: str) -> tuple[float, Array]:
    """Ours over PVGIS's, for the year and for each month."""
    ours = simulate(home(site__location=location, pv__kwp=1, finance__years=1)).monthly["production_kwh"][0]
    theirs = datasets.table("climate").query("location == @location")["pv_yield_kwh_kwp"].to_numpy()
    return ours.sum() / theirs.sum(), ours / theirs


def share_of_south(azimuth: float) -> float:
    south, turned = (simulate(home(pv__azimuth=each)).years[0]["production_kwh"] for each in (180, azimuth))
    return turned / south


def _with_weather(scenario: Scenario, weather: pd.DataFrame, place: dict, hours_late: int = 0) -> Scenario:
    series = {
        f"measured.{name}": pack(np.roll(weather[name].clip(lower=None if name == "temp_air" else 0), hours_late))
        for name in _WEATHER
    }
    return scenario.updated(series | {"measured.latitude": place["latitude"], "measured.longitude": place["longitude"]})


def self_sufficiency(kwh_per_mwh: float, pvgis_year: Path | None = None) -> float:
    """With yearly yield equal to demand; on a PVGIS typical year scaled to the same monthly yields, if given."""
    scenario = home(finance__years=1)
    demand, battery = scenario.demand.annual_kwh, scenario.battery
    kwp = scenario.pv.kwp * demand / simulate(scenario).years[0]["production_kwh"]
    capacity = kwh_per_mwh * demand / 1000 / (battery.max_soc - battery.min_soc)
    scenario = scenario.updated({"pv.kwp": kwp, "battery.capacity_kwh": capacity})
    if pvgis_year:
        weather, about = pvlib.iotools.read_pvgis_tmy(pvgis_year, map_variables=True)
        real = simulate(_with_weather(scenario, weather, about["inputs"], 1).updated({"measured.sun_minute": 10}))
        scale = simulate(scenario).monthly["production_kwh"][0] / real.monthly["production_kwh"][0]
        scenario = scenario.updated(
            {"measured.production_kwh": pack(real.hourly["production_kwh"] * scale[scenario.clock.month])}
        )
    return simulate(scenario).self_sufficiency


def export_price_over_rcem(**changes: object) -> float:
    scenario = home(**{"pv__kwp": 6, "demand__annual_kwh": 4500, "finance__years": 1} | changes)
    hourly, rcem = simulate(scenario).hourly, monthly_market_price(scenario)[scenario.clock.month]
    return float(hourly["export_kwh"] @ hourly["export_price"] / (hourly["export_kwh"] @ rcem))


def wind_over_weibull(**changes: object) -> float:
    """A year's hours over the integral of the same curve on a Rayleigh distribution with the same mean."""
    result = simulate(home(pv__kwp=0, wind__kw=3, wind__losses=0, **changes))
    wind = result.scenario.wind
    density = stats.weibull_min(2, scale=hub_speed(wind, result.household.weather).mean() / special.gamma(1.5))
    speeds = np.linspace(0, 60, 60_001)
    return result.years[0]["production_kwh"] / (
        HOURS * integrate.trapezoid(power_curve(wind, speeds) * density.pdf(speeds), speeds)
    )


def collectors_on(tmy3: str, area_m2: float = 5.96) -> Result:
    weather, place = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / tmy3)
    scenario = home(
        pv__kwp=0, solar_heat__area_m2=area_m2, solar_heat__tank_litres=300, heating__people=4,
        heating__litres_per_person=50, heating__electric_water=True, site__timezone=_TMY3_ZONES[tmy3],
    )  # fmt: skip
    return simulate(_with_weather(scenario, weather, place))


def collector_saving_kwh(result: Result) -> float:
    """Electricity saved, less the pump's, as SAM counts it."""
    return float(result.grid_avoided_kwh[0])


def saving_over_optimum(scenario: Scenario) -> float:
    """A year's saving from the battery, over that of a linear programme (HiGHS) with perfect foresight."""
    result, plain = simulate(scenario), simulate(scenario.updated({"battery.capacity_kwh": 0}))
    hourly, battery = plain.hourly, scenario.battery
    buy, sell = (hourly["energy_price"] + hourly["network_price"]).to_numpy(), hourly["export_price"].to_numpy()
    surplus, deficit = hourly["export_kwh"].to_numpy(), hourly["import_kwh"].to_numpy()
    one_way, power = battery.round_trip**0.5, battery.limit_kw
    # Two stores, of own and of bought energy. The unknowns, by hour: charge from surplus and from the grid,
    # own and bought energy to the home, own and bought energy sold, and the two stores' levels.
    each = sparse.eye(HOURS)
    change = each - sparse.eye(HOURS, k=-1)
    balance = sparse.bmat(
        [
            [-one_way * each, None, each / one_way, None, each / one_way, None, change, None],
            [None, -one_way * each, None, each / one_way, None, each / one_way, None, change],
        ]
    )
    sums = [[1, 1, 0, 0, 0, 0, 0, 0], [0, 0, 1, 1, 1, 1, 0, 0], [0, 0, 1, 1, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, 1, 1]]
    full, nothing = np.full(HOURS, np.inf), np.zeros(HOURS)
    limits = np.concatenate([nothing + power, nothing + power, deficit, nothing + battery.usable_kwh])
    most = [
        surplus,
        full if battery.grid_charging else nothing,
        full,
        full,
        full,
        full if battery.grid_resale else nothing,
        full,
        full,
    ]
    best = optimize.linprog(
        np.concatenate([sell, buy, -buy, -buy, -sell, -sell, nothing, nothing]),
        sparse.kron(sums, each), limits, balance, np.zeros(2 * HOURS),
        np.column_stack([np.zeros(8 * HOURS), np.concatenate(most)]), method="highs",
    )  # fmt: skip

    def per_kwh_cost(run: Result) -> float:
        return run.years[0]["bill_with"] - run.years[0]["fixed_fees_with"]

    return float((per_kwh_cost(plain) - per_kwh_cost(result)) / -best.fun)


def cash_export_cases() -> dict[str, Scenario]:
    """One year of a battery with perfect foresight and no wear, with exports paid in cash at each hour's price."""
    base = home(
        finance__years=1, billing__scheme="feed-in", billing__feed_in_hourly=True, battery__capacity_kwh=10,
        battery__strategy="price-aware", battery__standby_w=0, battery__end_of_life=1, battery__replacement_share=0,
        battery__foresight=1, battery__small_load_loss_w=0,
    )  # fmt: skip
    charging = {"battery.grid_charging": True}
    return {
        "G11": base,
        "G12, grid charging": base.updated(charging | {"tariff.name": "pge-g12"}),
        "dynamic, grid charging and resale": base.updated(
            charging | {"tariff.name": "tauron-dynamic", "battery.grid_resale": True}
        ),
    }
