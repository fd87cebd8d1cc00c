"""How sure the answer is: many futures, drawn from the spreads in `scenario.risk`."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pvcore.analysis.batch import Progress, run_all
from pvcore.finance.indicators import payback_years
from pvcore.luck import Luck
from pvcore.scenario import Scenario, settings
from pvcore.series import Array
from pvcore.simulate import simulate

PERCENTILES = {"p10": 10, "p50": 50, "p90": 90}
_DRAWS, _DRAWS_PRICE_AWARE = 500, 100  # a price-aware run takes about ten times as long
_LASTING = ("price_growth", "export_price_growth", "demand", "degradation", "replacement_cost")


@dataclass(frozen=True, eq=False)
class Futures:
    cash_flows: Array  # by [draw, year]
    discount_rate: float

    def balances(self, discounted: bool) -> Array:
        """Cumulative cash flow by [draw, year]."""
        rate = self.discount_rate if discounted else 0
        return np.asarray((self.cash_flows / (1 + rate) ** np.arange(self.cash_flows.shape[1])).cumsum(axis=1))

    def fan(self, discounted: bool) -> dict[str, Array]:
        return dict(
            zip(PERCENTILES, np.percentile(self.balances(discounted), list(PERCENTILES.values()), axis=0), strict=True)
        )

    @property
    def npv(self) -> dict[str, float]:
        return {name: float(balance[-1]) for name, balance in self.fan(True).items()}

    @property
    def chance_of_gain(self) -> float:
        return float((self.balances(True)[:, -1] > 0).mean())

    @property
    def chance_of_payback(self) -> Array:
        """By the end of each year, from year 0."""
        times = np.array([payback_years(flows) for flows in self.cash_flows], dtype=float)  # NaN for never
        return np.asarray((times[:, None] <= np.arange(self.cash_flows.shape[1])).mean(axis=0))


def within_range(key: str, value: float) -> float:
    return float(min(max(value, settings()[key].low), settings()[key].high))


def deviated(scenario: Scenario, sunshine: Array | float = 0.0, **by: float) -> tuple[Scenario, Luck]:
    """The scenario with each named uncertainty off by so many of its standard deviations.

    Export prices that follow retail prices share their deviation, and have their own on top.
    """
    finance, spread = scenario.finance, scenario.risk
    off = {name: by.get(name, 0) * getattr(spread, name) for name in _LASTING}
    shared = off["price_growth"] if finance.export_price_growth is None else 0
    changes: dict[str, Any] = {
        "finance.price_growth": finance.price_growth + off["price_growth"],
        "finance.export_price_growth": finance.export_growth + shared + off["export_price_growth"],
        "pv.degradation": scenario.pv.degradation + off["degradation"],
    }
    luck = Luck(
        np.maximum(1 + spread.sunshine * sunshine, 0), max(1 + off["demand"], 0), max(1 + off["replacement_cost"], 0)
    )
    return scenario.updated({key: within_range(key, value) for key, value in changes.items()}), luck


def monte_carlo(
    scenario: Scenario, draws: int | None = None, seed: int = 0, progress: Progress | None = None
) -> Futures:
    """Normal deviations by Latin hypercube: sunshine anew for each year, the others once for the whole period."""
    from scipy.stats import qmc  # half a second to import, which no other command should pay

    if draws is None:
        planned = scenario.battery.strategy == "price-aware" and scenario.battery.capacity_kwh
        draws = _DRAWS_PRICE_AWARE if planned else _DRAWS
    normal = special.ndtri(qmc.LatinHypercube(len(_LASTING) + scenario.finance.years, rng=seed).random(draws))

    def future(row: Array) -> Array:
        drawn, luck = deviated(scenario, row[len(_LASTING) :], **dict(zip(_LASTING, row, strict=False)))
        return simulate(drawn, luck=luck).cash.total

    return Futures(np.array(run_all(future, list(normal), progress)), scenario.finance.discount_rate)
