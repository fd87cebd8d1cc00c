"""The uncertain inputs of a scenario: their standard deviations ("spreads"), and seeded random draws of them.

The Monte Carlo simulation, its surrogate and the tornado chart all take their uncertainty from here.
"""

from functools import lru_cache
from math import hypot, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from pvadvice.risk.unknowns import relevant_unknowns
from pvcore.basics.series import Array, read_only
from pvcore.billing.use_from_bill import prosumer_bill
from pvcore.energy.household import uses_measured_production
from pvcore.scenario import Scenario
from pvcore.scenario.fuel import heating_with_fuel_amount, last_year_kwh
from pvcore.scenario.offer import grid_meter_only

# A persistent risk is drawn once for the whole period, unlike `sunshine`, which is drawn for each year. Each has a
# `risk.*` setting. The general risks concern any purchase, and the others only some kinds of equipment.
_GENERAL_RISKS = (
    "price_growth",
    "export_price_growth",
    "demand",
    "degradation",
    "replacement_cost",
    "lasting_yield",  # this roof's PV yield, in all years alike
    "daytime",  # the weight of the demand from 08:00 to 16:00
    "export_price",
    "price",  # of equipment that has no quote
)
_PART_RISKS = ("scop", "heat_need", "fuel_price_growth", "carbon_price", "wind", "narrowing", "standby")
PERSISTENT_RISKS = (*_GENERAL_RISKS, *_PART_RISKS, "control_fee")
# The base case is the best case of these risks, so half of the draws keep it. "narrowing" closes the gap between each
# day's cheap and expensive hours, and "standby" raises a battery's standby loss.
ONE_SIDED = ("narrowing", "standby")
# The share of a spread that is left once a whole year is measured (assumptions).
LEFT_WHEN_MEASURED = {"lasting_yield": 0.5, "daytime": 0.25, "demand": 0.7, "heat_need": 0.5, "wind": 0.5}

_MIN_DEVIATION = -0.9  # keeps factors such as demand and SCOP above zero


class NormalDraws(NamedTuple):
    """Random draws from the standard normal distribution, so in units of standard deviations."""

    lasting: dict[str, Array]  # for each of PERSISTENT_RISKS, by draw
    sunshine: Array  # by [draw, year]


def standard_deviations(scenario: Scenario) -> dict[str, float]:
    """Return the spread of each risk: `scenario.risk`, narrowed by measurements and widened by guessed inputs.

    The spread of "price" is not narrowed here, because it applies only to the parts that have no quote.
    """
    spread = dict(vars(scenario.risk))
    _narrow_by_measurements(spread, scenario)
    _widen_by_unknowns(spread, scenario)
    return spread


def _narrow_by_measurements(spread: dict[str, float], scenario: Scenario) -> None:
    """Reduce in place the spreads of what the household has measured. A partly estimated year reduces them less."""
    measured = scenario.measured
    metered = measured.demand_kwh or grid_meter_only(scenario)
    is_measured = {
        "lasting_yield": uses_measured_production(scenario) or grid_meter_only(scenario),
        "daytime": metered,
        "demand": metered,
    }
    for name in is_measured:
        if is_measured[name]:
            spread[name] *= LEFT_WHEN_MEASURED[name] + (1 - LEFT_WHEN_MEASURED[name]) * measured.estimated_share
    if scenario.heating.heat_pump and last_year_kwh(heating_with_fuel_amount(scenario)) is not None:
        spread["heat_need"] *= LEFT_WHEN_MEASURED["heat_need"]
    if scenario.wind.mean_speed_ms is not None:
        spread["wind"] *= LEFT_WHEN_MEASURED["wind"]


def _widen_by_unknowns(spread: dict[str, float], scenario: Scenario) -> None:
    """Add in place, in quadrature, the spreads of guessed inputs and of a bill that fits a range of demands."""
    for fact in relevant_unknowns(scenario):
        for name, extra in fact.widens.items():
            spread[name] = hypot(spread[name], extra)
    if demand_range := prosumer_bill(scenario).fits:
        low, high = demand_range
        uniform_spread = (high - low) / (low + high) / sqrt(3)  # of a uniform distribution, relative to its mean
        spread["demand"] = min(hypot(spread["demand"], uniform_spread), 0.5)


def deviation_from_base(name: str, deviations: Array | float, spread: float) -> Array:
    """Convert `deviations`, in standard deviations, into a persistent risk's deviation from the base case.

    The result is a share of the base value or, for a yearly rate such as price growth, a change in that rate.
    """
    deviation = np.multiply(deviations, spread)
    if name == "control_fee":
        return np.asarray(np.clip(deviation, -1, 1))
    if name in ONE_SIDED:
        return np.asarray(np.clip(deviation, 0, 1 if name == "narrowing" else None))
    return np.asarray(np.maximum(deviation, _MIN_DEVIATION) if name in (*_PART_RISKS, "demand") else deviation)


@lru_cache(maxsize=8)
def normal_draws(count: int, years: int, seed: int = 0) -> NormalDraws:
    """Return `count` draws of every risk, as a Latin hypercube sample of the standard normal distribution.

    scipy.stats has such a sampler, but takes half a second to import.
    """
    random = np.random.default_rng(seed)

    def sample(variables: int) -> Array:
        strata = random.permuted(np.tile(np.arange(count), (variables, 1)), axis=1)
        return read_only(special.ndtri((strata + random.uniform(0.01, 0.99, strata.shape)) / count))

    general, sunshine = np.split(sample(len(_GENERAL_RISKS) + years), [len(_GENERAL_RISKS)])
    # Each later risk is sampled by itself, so that adding one leaves the draws, and the ranges of saved files, alone.
    lasting = [*general, *sample(len(_PART_RISKS)), *sample(1)]
    return NormalDraws(dict(zip(PERSISTENT_RISKS, lasting, strict=True)), sunshine.T)
