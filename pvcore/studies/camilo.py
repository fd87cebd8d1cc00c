"""Camilo and Santos (2023), doi:10.3390/en16041805: small solar and wind kits, and storage, in Portugal.

The paper's profiles are not published. So the dashboard's hourly shapes stand in, each kit's yield is fitted to its
NPV when everything is sold (Group I), and the other four groups are predicted.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from pvcore import datasets
from pvcore.billing.bills import growth, prices, settle
from pvcore.energy.demand import average_shape
from pvcore.energy.flows import Site, lifetime_flows
from pvcore.energy.pv import unclipped_output
from pvcore.energy.weather import weather_of
from pvcore.energy.wind import wind_output
from pvcore.finance import indicators
from pvcore.scenario import Scenario
from pvcore.series import ZEROS, Array
from pvcore.studies.paper import after_paying, inputs

STUDY = "camilo-santos-2023"
FITTED = "sell-all"
GROUPS = {  # the paper's Groups I to V, and the scheme that settles each
    "sell-all": "sell-all",
    "sell-surplus": "feed-in",
    "no-export": "no-export",
    "net-metering": "net-metering",
    "storage": "no-export",
}
_EXAMPLE_KIT = "pv-1.5"  # the paper's "typical prosumer"


def household() -> Scenario:
    """The paper's house and its typical kit, selling the surplus at today's prices."""
    paper = inputs(STUDY)
    return Scenario.preset("portugal-2026").updated(
        {
            "site.location": paper["assumed"]["location"],
            "demand.annual_kwh": paper["demand_kwh"],
            "tariff.name": "pt-bi-hourly",
            "tariff.contracted_kva": paper["contracted_kva"],
            "pv.kwp": paper["kits"][_EXAMPLE_KIT]["pv_kwp"],
            "pv.quoted_price": paper["kits"][_EXAMPLE_KIT]["price"] + paper["meter"],
            "pv.degradation": paper["degradation"],
            "pv.upkeep": paper["upkeep"],
            "billing.feed_in_share": paper["feed_in_share"],
            "billing.feed_in_hourly": False,
            "finance.years": paper["years"],
            "finance.discount_rate": paper["discount_rate"],
        }
    )


def _scenario(group: str, tariff: str) -> Scenario:
    paper = inputs(STUDY)
    battery = paper["battery"]
    return household().updated(
        {
            "tariff.name": f"pt-{tariff}",
            "billing.scheme": GROUPS[group],
            "billing.price_year": paper["market_year"],
            "finance.price_growth": 0,
            "finance.solar_price_drift": 0,
            "battery.capacity_kwh": battery["capacity_kwh"] if group == "storage" else 0,
            "battery.min_soc": 1 - battery["depth_of_discharge"],
            "battery.round_trip": battery["round_trip"],
            "battery.standby_w": 0,
            "battery.end_of_life": 1,
        }
    )


def _output(kit: str) -> tuple[Array, Array]:
    """Hourly sun and wind before the fit. In the paper's hybrid, the turbine works only while the panels do not."""
    paper = inputs(STUDY)
    scenario = household().updated(
        {
            "pv.kwp": paper["kits"][kit]["pv_kwp"],
            "wind.kw": paper["kits"][kit]["wind_kw"],
            "wind.hub_height_m": paper["hub_height_m"],
            "wind.terrain": paper["assumed"]["terrain"],
        }
    )
    sun = unclipped_output(scenario.pv, weather_of(scenario))
    return sun, wind_output(scenario.wind, weather_of(scenario)) * (sun == 0)


def unfitted_kwh(kit: str) -> float:
    return float(np.sum(_output(kit)))


def _savings(group: str, tariff: str, sun: Array, wind: Array) -> tuple[Array, Array]:
    """The bill without the kit less the bill with it, and the kit's kWh, by year."""
    paper, scenario = inputs(STUDY), _scenario(group, tariff)
    retail, rates = prices(scenario, prosumer=True)
    terms = datasets.tariffs()[scenario.tariff.name]
    today = sorted(zone["energy"] * (1 + terms["vat"]) for zone in terms["zones"])
    # Today's zones at the paper's prices. An hour that a zone's edge cuts stays half-way between two prices.
    rates = replace(rates, energy=np.interp(rates.energy, today, paper["tariffs"][tariff]), network=ZEROS)
    retail = replace(retail, reduced_vat_saving=0)
    demand = paper["demand_kwh"] * average_shape(scenario.location.country, scenario.clock)
    site = Site(sun, wind, demand, growth(-paper["degradation"], paper["years"]), sells_all=group == "sell-all")
    without = lifetime_flows(replace(site, pv=ZEROS, wind=ZEROS), rates, scenario.clock)
    with_kit = lifetime_flows(site, rates, scenario.clock, scenario.battery)
    saved = settle(scenario, retail, without).total - settle(scenario, retail, with_kit).total
    return saved.sum(axis=1), with_kit.production.sum(axis=1)


def _purchases(group: str, kit: str) -> tuple[Array, float]:
    """What is bought in each year from year 0, and the value left in the last battery."""
    paper = inputs(STUDY)
    parts, battery = paper["kits"][kit], paper["battery"]
    bought = np.zeros(paper["years"] + 1)
    bought[0] = parts["price"] + (0 if GROUPS[group] == "no-export" else paper["meter"])
    if group != "storage":
        return bought, 0.0
    bought[0] += parts["inverter"]
    lives = paper["years"] / battery["life_years"]
    for count in range(math.ceil(lives)):
        bought[math.floor(count * battery["life_years"])] += battery["price"]
    return bought, battery["price"] * (math.ceil(lives) - lives)


def _costs(group: str, kit: str) -> Array:
    bought, left = _purchases(group, kit)
    bought[1:] += inputs(STUDY)["upkeep"] * bought[0]
    bought[-1] -= left
    return bought


def _fitted(kit: str, npv: float) -> tuple[Array, Array]:
    """The kit's output, scaled until selling it all is worth `npv`. Sales are linear in the scale."""
    paper, (sun, wind) = inputs(STUDY), _output(kit)
    sales, _kwh = _savings(FITTED, next(iter(paper["tariffs"])), sun, wind)
    needed = npv + indicators.npv(_costs(FITTED, kit), paper["discount_rate"])
    scale = needed / indicators.npv(after_paying(0, sales), paper["discount_rate"])
    return sun * scale, wind * scale


def _figures(group: str, kit: str, tariff: str, sun: Array, wind: Array) -> dict[str, float | None]:
    paper = inputs(STUDY)
    rate, costs = paper["discount_rate"], _costs(group, kit)
    saved, kwh = _savings(group, tariff, sun, wind)
    flows = after_paying(0, saved) - costs
    npv, investment = indicators.npv(flows, rate), indicators.npv(_purchases(group, kit)[0], rate)
    # Table 15 lowers the kit's price, and with storage that of the whole system. Upkeep falls with it.
    negotiable = 1 if group == "storage" else paper["kits"][kit]["price"] / investment
    price_cut = -npv / (negotiable * indicators.npv(costs, rate))
    return {
        "yield_kwh": kwh[0],
        "investment": investment,
        "npv": npv,
        "pi": indicators.profitability_index(npv, investment),
        "irr": indicators.irr(flows),
        "payback": indicators.payback_years(flows, rate),
        "lcoe": indicators.lcoe(costs, after_paying(0, kwh), rate),
        "price_cut": price_cut if npv < 0 else None,
        "break_even_price": negotiable * investment * (1 - price_cut),
    }


def configurations(sell_all_npv: Mapping[str, float]) -> pd.DataFrame:
    """Every figure by group, kit and tariff, given each kit's NPV in Group I."""
    paper = inputs(STUDY)
    output = {kit: _fitted(kit, sell_all_npv[kit]) for kit in paper["kits"]}
    cells = list(product(GROUPS, paper["kits"], paper["tariffs"]))
    index = pd.MultiIndex.from_tuples(cells, names=["group", "kit", "tariff"])
    return pd.DataFrame(
        [_figures(group, kit, tariff, *output[kit]) for group, kit, tariff in cells], index, dtype=float
    )
