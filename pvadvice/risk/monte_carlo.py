"""Monte Carlo simulation of a purchase's cash flows, with one full run of the model for each draw.

A draw is one random sample of the uncertain inputs, whose standard deviations are in `scenario.risk`. `CashFlowDraws`
holds the outcome, and gives the percentiles of the NPV and the payback time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvadvice.parallel import Progress, run_all
from pvadvice.risk.uncertainty import PERSISTENT_RISKS, deviation_from_base, normal_draws, standard_deviations
from pvcore.basics.deviations import Deviations
from pvcore.basics.series import Array
from pvcore.billing.records import price_index
from pvcore.billing.use_from_bill import with_use_from_bill
from pvcore.finance.indicators import discounted as present_values
from pvcore.finance.indicators import net_of_debt, payback_years_by_row
from pvcore.scenario import Scenario, settings
from pvcore.scheduling import has_price_aware_battery
from pvcore.simulate import simulate

PERCENTILES = {"p10": 10, "p50": 50, "p90": 90}
DRAWS = 500
_DRAWS_PRICE_AWARE = 100  # a run with a price-aware battery takes about ten times as long


@dataclass(frozen=True, eq=False)
class CashFlowDraws:
    """The yearly cash flows of every draw, from year 0, and their statistics."""

    cash_flows: Array  # by [draw, year]
    discount_rate: float
    owed: Array | float = 0.0  # the outstanding loan, by [draw, year]

    def balances(self, discounted: bool) -> Array:
        """Cumulative cash flow less any debt, by [draw, year]."""
        return net_of_debt(self.cash_flows, self.owed, self.discount_rate if discounted else 0).cumsum(axis=1)

    def fan(self, discounted: bool) -> dict[str, Array]:
        """Return each of PERCENTILES of the balance by year, for a fan chart."""
        in_order = self._discounted_in_order if discounted else self._paid_in_order
        last = len(in_order) - 1
        fan = {}
        for name, percent in PERCENTILES.items():  # the same as np.percentile, and several times as fast
            rank, share = divmod(last * percent, 100)
            fan[name] = in_order[rank] + share / 100 * (in_order[min(rank + 1, last)] - in_order[rank])
        return fan

    @cached_property
    def _paid_in_order(self) -> Array:
        return np.sort(self.balances(False), axis=0)

    @cached_property
    def _discounted_in_order(self) -> Array:
        return np.sort(self.balances(True), axis=0)

    @property
    def npvs(self) -> Array:
        return np.asarray(present_values(self.cash_flows, self.discount_rate).sum(axis=1))

    @property
    def npv(self) -> dict[str, float]:
        """Each of PERCENTILES of the draws' NPVs."""
        return {name: float(np.percentile(self.npvs, percent)) for name, percent in PERCENTILES.items()}

    @property
    def chance_of_gain(self) -> float:
        return float((self.npvs > 0).mean())

    @property
    def paybacks(self) -> Array:
        """The payback time of each draw in years, or infinity if it never pays back."""
        return payback_years_by_row(net_of_debt(self.cash_flows, self.owed))

    @property
    def payback_span(self) -> tuple[float, float]:
        """The 10th and 90th percentiles of the payback time, taken from the nearest draws."""
        in_order = np.sort(self.paybacks)
        soon, late = (float(in_order[round(share * (in_order.size - 1))]) for share in (0.1, 0.9))
        return soon, late

    @property
    def chance_of_payback(self) -> Array:
        """The share of draws that have paid back by the end of each year, from year 0."""
        return np.asarray((self.paybacks[:, None] <= np.arange(self.cash_flows.shape[1])).mean(axis=0))


def clip_to_range(key: str, value: float) -> float:
    """Limit a value to the range that the setting `key` allows."""
    return float(min(max(value, settings()[key].low), settings()[key].high))


def perturbed(scenario: Scenario, sunshine: Array | float = 0.0, **by: float) -> tuple[Scenario, Deviations]:
    """Return the inputs of `simulate` for one draw: a changed scenario, and the deviations that no setting covers.

    `sunshine` (one value, or one for each year) and `by` (keyed by PERSISTENT_RISKS) are in standard deviations. Export
    and fuel prices that follow retail prices share their deviation, and have their own on top.
    """
    spread = standard_deviations(scenario)
    scenario = with_use_from_bill(scenario)  # a draw must not change the demand that is inferred from a bill
    deviation = {name: float(deviation_from_base(name, by.get(name, 0), spread[name])) for name in PERSISTENT_RISKS}
    factor = {name: max(1 + share, 0) for name, share in deviation.items()}
    changes = {"finance.price_growth": deviation["price_growth"], "pv.degradation": deviation["degradation"]}
    for risk, key in (("standby", "battery.standby_w"), ("control_fee", "battery.control_fee")):
        if deviation[risk]:
            changes[key] = deviation[risk] * scenario.value(key)
    deviations = Deviations(
        sunshine=factor["lasting_yield"] * np.maximum(1 + spread["sunshine"] * sunshine, 0),
        demand=factor["demand"],
        replacement_cost=factor["replacement_cost"],
        daytime=deviation["daytime"],
        export_price=factor["export_price"] * price_index(deviation["export_price_growth"], scenario.finance.years),
        price=factor["price"],
        scop=factor["scop"],
        heat_need=factor["heat_need"],
        fuel_price=price_index(deviation["fuel_price_growth"], scenario.finance.years),
        carbon_price=factor["carbon_price"],
        wind=factor["wind"],
        narrowing=deviation["narrowing"],
    )
    values = {key: clip_to_range(key, scenario.value(key) + change) for key, change in changes.items()}
    return scenario.updated(values), deviations


def monte_carlo(
    scenario: Scenario, draws: int | None = None, seed: int = 0, progress: Progress | None = None
) -> CashFlowDraws:
    """Simulate the scenario once for each draw: by default 500 times, or 100 with a price-aware battery.

    The draws are a Latin hypercube sample of normal distributions. Sunshine is drawn for each year, and every other
    input once for the whole period.
    """
    if draws is None:
        draws = _DRAWS_PRICE_AWARE if has_price_aware_battery(scenario) else DRAWS
    normal = normal_draws(draws, scenario.finance.years, seed)

    def run_draw(draw: int) -> tuple[Array, Array | float]:
        lasting = {name: scores[draw] for name, scores in normal.lasting.items()}
        drawn, deviations = perturbed(scenario, normal.sunshine[draw], **lasting)
        cash = simulate(drawn, luck=deviations).cash
        return cash.total, cash.owed

    flows, owed = map(np.array, zip(*run_all(run_draw, range(draws), progress), strict=True))
    return CashFlowDraws(flows, scenario.finance.discount_rate, owed)
