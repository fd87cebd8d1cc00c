"""Which tariff and settlement scheme cost this home least."""

from collections.abc import Sequence
from dataclasses import dataclass

from pvcore import datasets
from pvcore.analysis.batch import Progress, run_all
from pvcore.messages import InputError
from pvcore.scenario import Scenario
from pvcore.simulate import simulate

# The schemes that a system on each scheme may move to. No move leads back to a closed one.
_MOVES = {
    "net-metering": ("net-billing-hourly",),
    "net-billing-monthly": ("net-billing-hourly",),
    "feed-in": ("sell-all", "no-export"),
    "sell-all": ("feed-in", "no-export"),
    "no-export": ("feed-in", "sell-all"),
}


@dataclass(frozen=True)
class Offer:
    tariff: str
    scheme: str
    first_year_bill: float
    total_cost: float
    npv: float


def open_tariffs(scenario: Scenario) -> list[str]:
    """The grid operator goes with the address, so only its tariffs are open. The present one is always listed."""
    present = scenario.tariff.name
    operator = present.split("-")[0] if present in datasets.tariffs() else scenario.location.operator
    return list(dict.fromkeys([present, *datasets.tariffs_of(operator)]))


def open_schemes(scenario: Scenario) -> list[str]:
    scheme = scenario.billing.scheme
    return [scheme, *_MOVES.get(scheme, ())]


def rank_tariffs(scenario: Scenario, schemes: Sequence[str] = (), progress: Progress | None = None) -> list[Offer]:
    """Cheapest first, by total cost. Savings would mislead, because a dear tariff inflates them."""

    def offer(pair: tuple[str, str]) -> Offer | None:
        try:
            result = simulate(scenario.updated({"tariff.name": pair[0], "billing.scheme": pair[1]}))
        except InputError:  # such as a battery while selling everything
            return None
        return Offer(*pair, float(result.invested.yearly_cost[0]), result.total_cost, result.npv)

    pairs = [(name, scheme) for scheme in schemes or [scenario.billing.scheme] for name in open_tariffs(scenario)]
    return sorted(filter(None, run_all(offer, pairs, progress)), key=lambda each: each.total_cost)
