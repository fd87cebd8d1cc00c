"""Seeded homes of many kinds, for the audit of the advice and its benchmark."""

import random

from pvadvice.sweeps.regions import with_location
from pvcore import Scenario
from pvcore.basics import datasets
from pvcore.finance.quotes import pv_and_battery_prices
from pvcore.scenario.model import preset_for


def seeded_home(seed: int) -> Scenario:
    pick = random.Random(seed).choice
    country = pick(["PL", "PL", "PL", "PT"])
    place = pick(sorted(name for name, each in datasets.locations().items() if each.country == country))
    home = with_location(Scenario.preset(preset_for(country)), place)
    old = pick([False, False, False, True])
    return home.updated(
        {
            "demand.annual_kwh": pick([1500, 2500, 3200, 4500, 6000, 9000]),
            "demand.profile": pick(["standard", "away", "at-home"]),
            "tariff.name": pick(datasets.tariffs_of(home.location.operator)[:3]),
            "pv.kwp": pick([3, 5, 8]),
            "pv.azimuth": pick([180, 180, 135, 90, 270]),
            "pv.existing": old,
            "pv.cost_per_kwp": home.pv.cost_per_kwp * pick([0.9, 1, 1, 1.6]),
            "battery.capacity_kwh": pick([5, 10] if old else [0, 0, 5, 10]),
            "battery.cost_per_kwh": home.battery.cost_per_kwh * pick([0.6, 1, 1]),
            "billing.scheme": pick([home.billing.scheme, "net-metering"])
            if old and country == "PL"
            else home.billing.scheme,
            "heating.fuel": pick(["gas", "gas", "gas", "heat-pump"]),
            "car.km_per_year": pick([0, 0, 12000]),
            "finance.battery_grant": pick([False, True]),
            "finance.discount_rate": pick([0.04, 0.06, 0.08]),
            "finance.loan_share": pick([0, 0, 0, 0.8]),
        }
    )


def planned_home(seed: int) -> Scenario:
    """Return a seeded home with more for a plan to weigh: heat, a quote, limits, and when its car charges."""
    home, pick = seeded_home(seed), random.Random(f"plan {seed}").choice
    changes = {
        "pv.max_kwp": pick([5, 7, 10]),
        "car.charging": pick(["evening", "night"]),
        "finance.budget": pick([None, None, None, None, 7 * home.pv.cost_per_kwp]),
    }
    if home.pv.existing:
        changes["pv.kwp"] = pick([2, 3.5, 5])
    elif pick([True, False, False, False]):
        changes["quote.price"] = round(sum(pv_and_battery_prices(home)) * pick([0.8, 1.3]))
    if not home.heating.has_heat_pump and pick([True, False, False]):
        fuel, amount = pick([("coal", 4), ("gas", 1300), ("lpg", 900), ("electric", 9000)])
        changes |= {"heating.fuel": fuel, "heating.fuel_amount": amount}
        changes |= {"heating.system": pick(["unchanged", "heat-pump"]), "heating.boiler_years_left": pick([0, 10])}
    return home.updated(changes)


def audited_home(seed: int) -> Scenario:
    """Return a planned home that may also have a small connection, old panels of a known year, or no tax relief."""
    home, pick = planned_home(seed), random.Random(f"audit {seed}").choice
    if home.location.country == "PT":
        return home.updated({"tariff.contracted_kva": pick([3.45, 6.9, 6.9, 10.35])})
    phases, kva = pick([(True, 14), (True, 14), (True, 11), (True, 7), (False, 5)])
    changes = {"tariff.three_phase": phases, "tariff.contracted_kva": kva, "finance.tax_rate": pick([0, 0.12, 0.32])}
    if home.pv.existing:
        changes["pv.installed_year"] = pick([2016, 2019, 2021]) if home.billing.scheme == "net-metering" else 2024
    return home.updated(changes)
