"""Reproduces Camilo and Santos (2023), doi:10.3390/en16041805: small PV, wind and battery systems in Portugal.

It computes NPV, IRR, payback and LCOE, in EUR, for seven *kits* (PV, a turbine, or a hybrid of both) under three
tariffs and five *groups*. A group is what happens to the output, such as selling it all or storing the surplus.

The paper's hourly profiles are not published, so pvcore's stand in. Each kit's yield is fitted to its published NPV
when everything is sold (Group I), and the other four groups are then predicted. `camilo_books` derives the same results
without hourly profiles. pvcore is this project's hourly model, and a *scenario* is a set of its inputs.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from pvcore.basics import datasets
from pvcore.basics.series import ZEROS, Array
from pvcore.billing.records import price_index
from pvcore.billing.settlement import hourly_rates, settle
from pvcore.energy.demand import standard_load_profile
from pvcore.energy.flows import SiteProfiles, lifetime_flows
from pvcore.energy.pv import unclipped_output
from pvcore.energy.weather import weather_of
from pvcore.energy.wind import wind_output
from pvcore.finance import indicators
from pvcore.scenario import Scenario
from pvstudies.paper import inputs, with_year_zero

STUDY = "camilo-santos-2023"
CALIBRATION_GROUP = "sell-all"  # the paper's Group I, which the yields are fitted to
GROUPS = {  # the paper's Groups I to V, and the scheme that settles each
    "sell-all": "sell-all",
    "sell-surplus": "feed-in",
    "no-export": "no-export",
    "net-metering": "net-metering",
    "storage": "no-export",
}
TYPICAL_KIT = "pv-1.5"  # the paper's "typical prosumer"
HYBRID, _HYBRID_PARTS = "hybrid", ("pv-0.64", "wind-5")


def household() -> Scenario:
    """Return the paper's house and its typical kit as a scenario that sells the surplus at today's prices."""
    paper = inputs(STUDY)
    return Scenario.preset("portugal-2026").updated(
        {
            "site.location": paper["assumed"]["location"],
            "demand.annual_kwh": paper["demand_kwh"],
            "tariff.name": "pt-bi-hourly",
            "tariff.contracted_kva": paper["contracted_kva"],
            "pv.kwp": paper["kits"][TYPICAL_KIT]["pv_kwp"],
            "pv.degradation": paper["degradation"],
            "pv.upkeep": paper["upkeep"],
            "finance.years": paper["years"],
            "finance.discount_rate": paper["discount_rate"],
        }
    )


def _scenario(group: str, tariff: str) -> Scenario:
    """Return the household with one group's settlement and battery, at constant prices."""
    paper = inputs(STUDY)
    battery = paper["battery"]
    return household().updated(
        {
            "tariff.name": f"pt-{tariff}",
            "billing.scheme": GROUPS[group],
            "billing.feed_in_share": paper["feed_in_share"],
            "billing.feed_in_hourly": False,
            "billing.price_year": paper["market_year"],
            "finance.price_growth": 0,
            "finance.solar_price_drift": 0,
            "battery.capacity_kwh": battery["capacity_kwh"] if group == "storage" else 0,
            "battery.min_soc": 1 - battery["depth_of_discharge"],
            "battery.round_trip": battery["round_trip"],
            "battery.standby_w": 0,
            "battery.small_load_loss_w": 0,
            "battery.inverter_renewal": 0,
            "battery.end_of_life": 1,
        }
    )


def sizes(kit: str) -> dict[str, float | str]:
    """Return the settings that make the household buy this kit."""
    paper = inputs(STUDY)
    changes = {"pv.kwp": paper["kits"][kit]["pv_kwp"], "wind.kw": paper["kits"][kit]["wind_kw"]}
    return changes | {"wind.hub_height_m": paper["hub_height_m"], "wind.terrain": paper["assumed"]["terrain"]}


def _hourly_output(kit: str) -> tuple[Array, Array]:
    """Return the kit's hourly PV and wind kWh by pvcore's models, before fitting.

    In the paper's hybrid, the turbine works only while the panels do not.
    """
    scenario = household().updated(sizes(kit))
    sun = unclipped_output(scenario.pv, weather_of(scenario))
    return sun, wind_output(scenario.wind, weather_of(scenario)) * (sun == 0)


def unfitted_kwh(kit: str) -> float:
    """Return the kit's yearly output by pvcore's own models."""
    return float(np.sum(_hourly_output(kit)))


def _yearly_savings(group: str, tariff: str, sun: Array, wind: Array) -> tuple[Array, Array]:
    """Return the saving on the bill, and the kit's output in kWh, for each year."""
    paper, scenario = inputs(STUDY), _scenario(group, tariff)
    retail, rates = hourly_rates(scenario, prosumer=True)
    terms = datasets.tariffs()[scenario.tariff.name]
    todays_prices = sorted(zone["energy"] * (1 + terms["vat"]) for zone in terms["zones"])
    # Keep today's tariff zones, but give them the paper's prices. An hour that spans two zones stays between the two.
    rates = replace(rates, energy=np.interp(rates.energy, todays_prices, paper["tariffs"][tariff]), network=ZEROS)
    retail = replace(retail, reduced_vat_saving=0)
    demand = paper["demand_kwh"] * standard_load_profile(scenario.location.country, scenario.clock)
    pv_ageing = price_index(-paper["degradation"], paper["years"])  # each year's output relative to the first's
    site = SiteProfiles(sun, wind, demand, pv_ageing, sells_all=group == "sell-all")
    without = lifetime_flows(replace(site, pv=ZEROS, wind=ZEROS), rates, scenario.clock)
    with_kit = lifetime_flows(site, rates, scenario.clock, scenario.battery)
    saved = settle(scenario, retail, without).total - settle(scenario, retail, with_kit).total
    return saved.sum(axis=1), with_kit.production.sum(axis=1)


def investment(group: str, kit: str) -> float:
    """Return the initial investment, with the meter or the battery and its inverter where needed (Table 4)."""
    paper = inputs(STUDY)
    parts = paper["kits"][kit]
    if group == "storage":
        return float(parts["price"] + parts["inverter"] + paper["storage_cost"])
    return float(parts["price"] + (0 if group == "no-export" else paper["meter"]))


def storage_cost() -> float:
    """Return what the battery and its replacements cost, discounted, by the price and the life in Table 2."""
    paper, battery = inputs(STUDY), inputs(STUDY)["battery"]
    purchases = math.ceil(paper["years"] / battery["life_years"])
    purchase_years = np.floor(np.arange(purchases) * battery["life_years"])
    return float((battery["price"] / (1 + paper["discount_rate"]) ** purchase_years).sum())


def costs(group: str, kit: str) -> Array:
    """Return the costs by year from 0. Upkeep is a share of the whole investment, and there is no residual value."""
    paper = inputs(STUDY)
    return investment(group, kit) * np.array([1, *[paper["upkeep"]] * paper["years"]])


def figures(group: str, kit: str, saved: Array, kwh: Array) -> dict[str, float | None]:
    """Return the paper's indicators, given the savings and the kit's output in each year.

    `investment` is the kit's price plus any meter or storage. `pi` is the profitability index. `price_cut` is the share
    by which the price must fall for a losing kit to break even.
    """
    paper, paid, invested = inputs(STUDY), costs(group, kit), investment(group, kit)
    rate, flows = paper["discount_rate"], with_year_zero(0, saved) - paid
    npv = indicators.npv(flows, rate)
    # Table 15 lowers the kit's price, and with storage that of the whole system. Upkeep falls with it.
    reducible_share = 1 if group == "storage" else paper["kits"][kit]["price"] / invested
    price_cut = -npv / (reducible_share * indicators.npv(paid, rate))
    return {
        "yield_kwh": kwh[0],
        "investment": invested,
        "npv": npv,
        "pi": indicators.profitability_index(npv, invested),
        "irr": indicators.irr(flows),
        "payback": indicators.payback_years(flows, rate),
        "lcoe": indicators.lcoe(paid, with_year_zero(0, kwh), rate),
        "price_cut": price_cut if npv < 0 else None,
        "break_even_price": reducible_share * invested * (1 - price_cut),
    }


def _fitted_output(kit: str, sell_all_npv: Mapping[str, float]) -> tuple[Array, Array]:
    """Return the kit's hourly PV and wind output, scaled so that selling it all gives the published NPV.

    The hybrid is not fitted itself: it combines its two fitted parts.
    """
    if kit == HYBRID:
        (sun, _), (_, wind) = (_fitted_output(part, sell_all_npv) for part in _HYBRID_PARTS)
        return sun, wind * (sun == 0)
    paper, (sun, wind) = inputs(STUDY), _hourly_output(kit)
    sales, _kwh = _yearly_savings(CALIBRATION_GROUP, next(iter(paper["tariffs"])), sun, wind)
    needed = sell_all_npv[kit] + indicators.npv(costs(CALIBRATION_GROUP, kit), paper["discount_rate"])
    scale = needed / indicators.npv(with_year_zero(0, sales), paper["discount_rate"])  # sales are linear in output
    return sun * scale, wind * scale


def cells() -> pd.MultiIndex:
    """Return every combination of group, kit and tariff."""
    paper = inputs(STUDY)
    return pd.MultiIndex.from_product(
        [[*GROUPS], [*paper["kits"]], [*paper["tariffs"]]], names=["group", "kit", "tariff"]
    )


def configurations(sell_all_npv: Mapping[str, float]) -> pd.DataFrame:
    """Return the hourly model's figures by group, kit and tariff, given each kit's published NPV in Group I."""
    output = {kit: _fitted_output(kit, sell_all_npv) for kit in inputs(STUDY)["kits"]}
    rows = [figures(group, kit, *_yearly_savings(group, tariff, *output[kit])) for group, kit, tariff in cells()]
    return pd.DataFrame(rows, cells(), dtype=float)
