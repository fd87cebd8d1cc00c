"""The probability distribution of a purchase's gain (NPV), and the verdict that follows from it: whether it pays.

`confidence` evaluates the Monte Carlo draws with the surrogate, a fast piecewise-linear stand-in for the model. It also
names the information, such as a quote or meter readings, that would reduce the variance of the gain most.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from pvadvice.risk.monte_carlo import DRAWS, CashFlowDraws
from pvadvice.risk.surrogate import build_surrogate
from pvadvice.risk.uncertainty import (
    LEFT_WHEN_MEASURED,
    PERSISTENT_RISKS,
    NormalDraws,
    normal_draws,
    standard_deviations,
)
from pvcore.basics.series import Array
from pvcore.result import Result
from pvcore.scenario import Scenario

# The share of draws that must gain for "pays", or lose for "does not pay". In between, it is too close to call.
REQUIRED_CHANCE = 0.8
_MIN_VARIANCE_SHARE = 0.02  # information that removes no more of the gain's variance than this is not suggested
# The information that a household can obtain, with the risks that each piece would narrow.
_RISKS_BY_INFORMATION = {
    "quote": ("price",),
    "readings": ("daytime", "demand"),
    "production": ("lasting_yield",),
    "fuel": ("heat_need",),
    "wind": ("wind",),
}


class Verdict(StrEnum):
    PAYS = "pays"
    CLOSE = "too-close"
    LOSES = "does-not-pay"


@dataclass(frozen=True, eq=False)
class GainDistribution:
    """The NPV of an offer (all that is bought) or of one part of it, in the base case and in each Monte Carlo draw.

    All distributions use the same draws, so subtracting two gives the distribution of what one offer adds to another.
    """

    npv: float = 0.0
    # The NPV without the saving from a lower band of Poland's capacity fee. That saving is unconfirmed: it is not known
    # whether grid operators band a prosumer by its reduced import.
    firm_npv: float = 0.0
    futures: Array | float = 0.0  # the NPV of each draw
    fee_steps: Array | float | None = None  # each draw's saving on the capacity fee; None takes the base case's

    def __sub__(self, other: "GainDistribution") -> "GainDistribution":
        futures = self.futures - other.futures
        fee_steps = futures - (self._firm_futures - other._firm_futures)
        return GainDistribution(self.npv - other.npv, self.firm_npv - other.firm_npv, futures, fee_steps)

    @property
    def _firm_futures(self) -> Array | float:
        return self.futures - (self.npv - self.firm_npv if self.fee_steps is None else self.fee_steps)

    @property
    def chance(self) -> float:
        """The share of draws with a positive NPV."""
        return float(np.mean(self.futures > 0))

    @property
    def firm_chance(self) -> float:
        """The share of draws whose NPV is positive even without the saving on the capacity fee."""
        return float(np.mean(self._firm_futures > 0))

    def sure_gain(self, chance: float) -> float:
        """Return the NPV that this share of the draws reaches, both with and without the capacity-fee saving."""
        return float(np.quantile([self.futures, self._firm_futures], 1 - chance, axis=-1).min())

    @property
    def span(self) -> tuple[float, float]:
        """The 10th and 90th percentiles of the NPV."""
        low, high = np.percentile(self.futures, [10, 90])
        return float(low), float(high)

    @cached_property
    def answer(self) -> Verdict:
        """The verdict. The base case must agree with REQUIRED_CHANCE of the draws, and "pays" needs `firm_npv` > 0."""
        if self.chance >= REQUIRED_CHANCE and min(self.npv, self.firm_npv) > 0:
            return Verdict.PAYS
        if 1 - self.chance >= REQUIRED_CHANCE and self.npv <= 0:
            return Verdict.LOSES
        return Verdict.CLOSE


@dataclass(frozen=True, eq=False)
class Confidence:
    """How uncertain a result's gain and payback are."""

    gain: GainDistribution
    payback_span: tuple[float, float]  # the 10th and 90th percentiles in years; infinity for never
    narrowest: str  # the key of _RISKS_BY_INFORMATION that would narrow the gain's range most; empty if none would
    futures: CashFlowDraws | None = None  # the cash flows of each draw


_CACHE: WeakKeyDictionary[Result, Confidence] = WeakKeyDictionary()  # an entry lives as long as its result


def confidence(result: Result) -> Confidence:
    """Estimate a result's gain and payback in each of 500 draws. It takes a few milliseconds, and is cached."""
    if (cached := _CACHE.get(result)) is None:
        surrogate, years = build_surrogate(result), result.scenario.finance.years
        all_rows = surrogate.futures(_draws_with_single_risks(years))
        npvs = all_rows.npvs
        owed = all_rows.owed if isinstance(all_rows.owed, float) else all_rows.owed[:DRAWS]
        draws = replace(all_rows, cash_flows=all_rows.cash_flows[:DRAWS], owed=owed)
        most_useful = _most_useful_information(result.scenario, npvs[DRAWS:])
        gain = GainDistribution(
            result.npv, result.firm_npv, npvs[:DRAWS], surrogate.fee_steps(normal_draws(DRAWS, years))
        )
        cached = _CACHE[result] = Confidence(gain, draws.payback_span, most_useful, draws)
    return cached


@lru_cache(maxsize=4)
def _draws_with_single_risks(years: int) -> NormalDraws:
    """Return the Monte Carlo's draws, followed by rows that move one persistent risk at a time.

    The extra rows take each risk one standard deviation up, and then each risk one standard deviation down.
    """
    random = normal_draws(DRAWS, years)
    identity = np.eye(len(PERSISTENT_RISKS))
    single = np.vstack([identity, -identity])
    columns = zip(PERSISTENT_RISKS, single.T, strict=True)
    lasting = {name: np.r_[random.lasting[name], column] for name, column in columns}
    return NormalDraws(lasting, np.vstack([random.sunshine, np.zeros((len(single), years))]))


def _most_useful_information(scenario: Scenario, single_risk_npvs: Array) -> str:
    """Name the information that would remove most of the gain's variance, or return "" if none would remove much."""
    up, down = single_risk_npvs.reshape(2, -1)
    variance = dict(zip(PERSISTENT_RISKS, ((up - down) / 2) ** 2, strict=True))
    spread = standard_deviations(scenario)

    def removable_variance(risk: str) -> float:
        if not spread[risk]:
            return 0.0
        spread_when_known: float = getattr(scenario.risk, risk) * LEFT_WHEN_MEASURED.get(risk, 0)
        return float(variance[risk] * (1 - (spread_when_known / spread[risk]) ** 2))

    removed = {name: sum(map(removable_variance, risks)) for name, risks in _RISKS_BY_INFORMATION.items()}
    if not scenario.heating.heat_pump:  # collectors heat only tap water, and the fuel used does not show its share
        del removed["fuel"]
    best = max(removed, key=removed.__getitem__)
    return best if removed[best] > _MIN_VARIANCE_SHARE * sum(variance.values()) else ""
