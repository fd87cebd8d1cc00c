"""Seeded homes of many kinds, for the audit of the advice and its benchmark."""

import random

from pvcore import Scenario, datasets
from pvcore.analysis.regions import moved
from pvcore.scenario.model import preset_for


def seeded_home(seed: int) -> Scenario:
    pick = random.Random(seed).choice
    country = pick(["PL", "PL", "PL", "PT"])
    place = pick(sorted(name for name, each in datasets.locations().items() if each.country == country))
    home = moved(Scenario.preset(preset_for(country)), place)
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
