"""The Risk page's futures in a few milliseconds, for the verdict.

A few probes show how each year's saving answers to yield, use, daily pattern and export prices. A probe runs one
year of hours, and adds the change to every year's flows before they are billed. The draws then add up those answers.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pvcore.analysis.monte_carlo import DRAWS, Futures
from pvcore.analysis.uncertainty import Draws, normal_draws, spreads
from pvcore.billing.bills import export_growth, prices, settle
from pvcore.energy.flows import Flows, Site, lifetime_flows
from pvcore.energy.household import Household, site_with_luck
from pvcore.finance.cash import Cash, cash_flows
from pvcore.finance.costs import part_costs
from pvcore.luck import AS_PLANNED, Luck
from pvcore.result import Case, Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.money import Quote
from pvcore.scenario.offer import as_it_is, has_panels, storage, switched
from pvcore.series import Array, upload_cache

_BILLED = (
    "import_by_zone", "export_by_zone", "energy_cost_by_zone", "network_cost_by_zone", "export_value",
    "sunny_energy_cost", "sunny_export_value",
)  # fmt: skip
_STEP = {"sunshine": 0.11, "demand": 0.13, "daytime": 0.26}  # of each probe: about where one future in ten lies
_EXPORT_FACTORS = (0.0, 0.5, 1.0, 2.0)  # the deposit's cap bends this answer, so it takes more points


class _Side:
    """The baseline or the outcome, ready to be billed again with a change."""

    def __init__(self, scenario: Scenario, case: Case, site: Site) -> None:
        self.scenario, self.case, self.generates = scenario, case, bool(site.pv.any() or site.wind.any())
        self.tariff = prices(scenario, self.generates)[0]
        self.first = self._first_year(site)

    def _first_year(self, site: Site) -> Flows:
        one_year = replace(site, pv_by_year=site.pv_by_year[:1])
        return lifetime_flows(one_year, self.case.rates, self.scenario.clock, storage(self.scenario))

    def _dearer(self, flows: Flows, export_luck: float = 1.0) -> Array:
        return np.asarray(
            (settle(self.scenario, self.tariff, flows, export_luck).total - self.case.bill.total).sum(axis=1)
        )

    def with_site(self, site: Site) -> Array:
        """How much more each year's bill is."""
        flows, probe = self.case.flows, self._first_year(site)
        changed = {
            name: np.maximum(getattr(flows, name) + (getattr(probe, name) - getattr(self.first, name)), 0)
            for name in _BILLED
        }
        return self._dearer(replace(flows, **changed))

    def with_exports(self, factor: float) -> Array:
        if factor == 1 or not self.case.flows.export_value.any():
            return np.zeros(self.scenario.finance.years)
        return self._dearer(self.case.flows, factor)


@dataclass(frozen=True, eq=False)
class Response:
    """How a result answers to luck. `probes` has each year's change in savings, for one step down and one up."""

    result: Result
    probes: Mapping[str, tuple[Array, Array]]
    exports: list[Array]  # the same, for each of _EXPORT_FACTORS
    dearer: Mapping[str, Cash]  # with the price, or the replacements, a tenth higher

    def futures(self, draws: Draws) -> Futures:
        result, scenario = self.result, self.result.scenario
        finance, spread, year = scenario.finance, spreads(scenario), np.arange(scenario.finance.years)
        off = {name: spread[name] * deviations[:, None] for name, deviations in draws.lasting.items()}

        def compounded(rate: Array, planned: float = 0.0) -> Array:
            return np.exp((np.log1p(rate) - np.log1p(planned)) * year)

        def clipped(key: str, name: str) -> Array:
            return np.clip(scenario.value(key) + off[name], settings()[key].low, settings()[key].high)

        retail = compounded(clipped("finance.price_growth", "price_growth"), finance.price_growth)
        ageing = compounded(-clipped("pv.degradation", "degradation"), -scenario.pv.degradation)
        sunshine = (1 + off["lasting_yield"]) * (1 + spread["sunshine"] * draws.sunshine) * ageing
        export = np.maximum(1 + off["export_price"], 0) * compounded(off["export_price_growth"])
        if not _exports_follow(scenario):
            export = export / retail

        fuel = result.baseline.fuel_bill.total - result.invested.fuel_bill.total
        apart = fuel if scenario.heating.fuel_price_growth is not None else 0
        savings = result.cash.lines["savings"][1:] - apart + self._by_exports(export)
        for name, change in (("sunshine", sunshine - 1), ("demand", off["demand"]), ("daytime", off["daytime"])):
            down, up = self.probes[name]
            savings = savings + change / _STEP[name] * np.where(change > 0, up, -down)

        flows = np.tile(result.cash.total - result.cash.lines["savings"], (len(savings), 1))
        flows[:, 1:] += savings * retail + apart
        for name, cash in self.dearer.items():
            flows += 10 * off[name] * (cash.total - result.cash.total)
        owed = result.cash.owed + 10 * off["price"] * (self.dearer["price"].owed - result.cash.owed)
        return Futures(flows, finance.discount_rate, owed)

    def _by_exports(self, factor: Array) -> Array:
        """Straight lines between the probes, and on past the last."""
        change = self.exports[0] + np.zeros_like(factor)
        for index, (low, high) in enumerate(pairwise(_EXPORT_FACTORS)):
            within = np.clip(factor - low, 0, high - low if high < _EXPORT_FACTORS[-1] else np.inf)
            change += within / (high - low) * (self.exports[index + 1] - self.exports[index])
        return change


def _exports_follow(scenario: Scenario) -> bool:
    """Whether export prices rise with retail prices."""
    dearer = scenario.finance.model_copy(update={"price_growth": scenario.finance.price_growth + 1})
    after = switched(scenario)
    return export_growth(after.model_copy(update={"finance": dearer})) != export_growth(after)


class _Answers(NamedTuple):
    """How much more each year's bill is on one side."""

    probes: dict[str, tuple[Array, Array]]
    exports: list[Array]


def _answers(scenario: Scenario, case: Case, home: Household, site: Site) -> _Answers:
    side = _Side(scenario, case, site)

    def probe(name: str, sign: int) -> Array:
        if name == "sunshine" and not side.generates:
            return np.zeros(scenario.finance.years)
        step: dict[str, Any] = {name: getattr(AS_PLANNED, name) + sign * _STEP[name]}
        return side.with_site(site_with_luck(site, home.appliances, Luck(**step), scenario.clock))

    probes = {name: (probe(name, -1), probe(name, 1)) for name in _STEP}
    return _Answers(probes, [side.with_exports(factor) for factor in _EXPORT_FACTORS])


def _home_answers(result: Result) -> _Answers:
    """No offer moves the baseline, so the offers and slider positions of one home share this."""
    scenario, home = as_it_is(result.scenario), result.household
    same: dict[str, Any] = {"quote": Quote()}
    if not scenario.battery.existing_kwh:  # whose plan is chosen by discounted bills
        same["finance"] = scenario.finance.model_copy(update={"discount_rate": 0.0})
    if not has_panels(scenario):
        same["demand"] = scenario.demand.model_copy(update={"self_consumption": None})
    kept = _kept_for(scenario.model_copy(update=same))
    if not kept:
        kept.append(_answers(scenario, result.baseline, home, home.baseline))
    return kept[0]


@upload_cache(32)
def _kept_for(_home: Scenario) -> list[_Answers]:
    return []


def response(result: Result) -> Response:
    scenario, home = result.scenario, result.household
    before, after = _home_answers(result), _answers(switched(scenario), result.invested, home, home.invested)

    def cash(luck: Luck) -> Cash:
        parts = part_costs(scenario, result.invested.flows, luck.replacement_cost, luck)
        return cash_flows(scenario, parts, result.cash.lines["savings"][1:])

    return Response(
        result,
        {
            name: (down - after.probes[name][0], up - after.probes[name][1])
            for name, (down, up) in before.probes.items()
        },
        [without - with_offer for without, with_offer in zip(before.exports, after.exports, strict=True)],
        {"price": cash(Luck(price=1.1)), "replacement_cost": cash(Luck(replacement_cost=1.1))},
    )


def quick_futures(result: Result) -> Futures:
    """On the same draws as `monte_carlo`."""
    return response(result).futures(normal_draws(DRAWS, result.scenario.finance.years))
