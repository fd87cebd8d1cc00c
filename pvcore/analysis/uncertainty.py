"""What is not known about a scenario, how widely, and seeded draws of it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from pvcore.energy.household import uses_measured_production
from pvcore.scenario import Scenario
from pvcore.scenario.offer import grid_meter_only
from pvcore.series import Array, frozen

# Drawn once for the whole period. Each is a `risk.*` setting, as is `sunshine`, which is drawn for each year.
LASTING = (
    "price_growth", "export_price_growth", "demand", "degradation", "replacement_cost", "lasting_yield", "daytime",
    "export_price", "price",
)  # fmt: skip
# The share of a spread that is left once a whole year is measured (assumptions).
LEFT_WHEN_MEASURED = {"lasting_yield": 0.5, "daytime": 0.25, "demand": 0.7}


class Draws(NamedTuple):
    """In standard deviations."""

    lasting: dict[str, Array]  # by draw
    sunshine: Array  # by [draw, year]


def spreads(scenario: Scenario) -> dict[str, float]:
    """`scenario.risk`, narrowed as far as the year is measured. A quote takes its part's price out altogether."""
    own, spread = scenario.measured, dict(vars(scenario.risk))
    metered = own.demand_kwh or grid_meter_only(scenario)
    known = {"lasting_yield": uses_measured_production(scenario) or grid_meter_only(scenario)}
    for name, left in LEFT_WHEN_MEASURED.items():
        if known.get(name, metered):
            spread[name] *= left + (1 - left) * own.estimated_share
    return spread


@lru_cache(maxsize=8)
def normal_draws(count: int, years: int, seed: int = 0) -> Draws:
    """A Latin hypercube. scipy.stats has one, but takes half a second to import."""
    random = np.random.default_rng(seed)
    slices = random.permuted(np.tile(np.arange(count), (len(LASTING) + years, 1)), axis=1)
    normal = frozen(special.ndtri((slices + random.uniform(0.01, 0.99, slices.shape)) / count))
    return Draws(dict(zip(LASTING, normal, strict=False)), normal[len(LASTING) :].T)
