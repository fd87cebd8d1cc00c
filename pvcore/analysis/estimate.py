"""The Risk page's futures in a few milliseconds, for the verdict.

A few probes show how each year's saving answers to yield, use, daily pattern and export prices. A probe runs one
year of hours, and adds the change to every year's flows before they are billed. The draws then add up those answers.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pvcore.analysis.monte_carlo import DRAWS, Futures
from pvcore.analysis.uncertainty import Draws, normal_draws, spreads
from pvcore.billing.bills import export_growth, settle
from pvcore.billing.tariffs import retail_of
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


_Probed = dict[str, tuple[Flows, Flows]]  # for each name in _STEP that matters, one step down and one up


class _Answers(NamedTuple):
    """How much more each year's bill is on one side."""

    probes: dict[str, tuple[Array, Array]]
    exports: list[Array]


# Each is kept for as long as the flows that it is about. Results that differ only in money share those.
_PROBED: WeakKeyDictionary[Flows, _Probed] = WeakKeyDictionary()
_ANSWERED: WeakKeyDictionary[Flows, tuple[float, _Answers]] = WeakKeyDictionary()  # with their price growth


def _probed(scenario: Scenario, case: Case, home: Household, site: Site) -> _Probed:
    """The case's flows as they would be with a little less, and a little more, of each kind of luck."""
    battery, first_year = storage(scenario), replace(site, pv_by_year=site.pv_by_year[:1])

    def one_year(luck: Luck) -> Flows:
        lived = site_with_luck(first_year, home.appliances, luck, scenario.clock)
        return lifetime_flows(lived, case.rates, scenario.clock, battery, with_hours=False)

    usual = one_year(AS_PLANNED)

    def probe(name: str, sign: int) -> Flows:
        step: dict[str, Any] = {name: getattr(AS_PLANNED, name) + sign * _STEP[name]}
        other = one_year(Luck(**step))
        changed = {
            sums: np.maximum(getattr(case.flows, sums) + (getattr(other, sums) - getattr(usual, sums)), 0)
            for sums in _BILLED
        }
        return replace(case.flows, **changed)

    return {name: (probe(name, -1), probe(name, 1)) for name in _STEP if name != "sunshine" or site.generates}


def _answers(scenario: Scenario, case: Case, home: Household, site: Site) -> _Answers:
    growth, flows = scenario.finance.price_growth, case.flows
    if (kept := _ANSWERED.get(flows)) and kept[0] == growth:
        return kept[1]
    if flows not in _PROBED:
        _PROBED[flows] = _probed(scenario, case, home, site)
    tariff = retail_of(scenario, site.generates)
    nothing, bills = np.zeros(scenario.finance.years), case.bill.total.sum(axis=1)

    def dearer(changed: Flows, export_luck: float = 1.0) -> Array:
        return np.asarray(settle(scenario, tariff, changed, export_luck).total.sum(axis=1) - bills)

    probes = dict.fromkeys(_STEP, (nothing, nothing))
    probes |= {name: (dearer(down), dearer(up)) for name, (down, up) in _PROBED[flows].items()}
    sells = flows.export_value.any()
    exports = [dearer(flows, factor) if sells and factor != 1 else nothing for factor in _EXPORT_FACTORS]
    _ANSWERED[flows] = (growth, answers := _Answers(probes, exports))
    return answers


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

        level = compounded(clipped("finance.price_growth", "price_growth"), finance.price_growth)
        ageing = compounded(-clipped("pv.degradation", "degradation"), -scenario.pv.degradation)
        sunshine = (1 + off["lasting_yield"]) * (1 + spread["sunshine"] * draws.sunshine) * ageing
        export = np.maximum(1 + off["export_price"], 0) * compounded(off["export_price_growth"])
        if not _exports_follow(scenario):
            export = export / level

        fuel = result.baseline.fuel_bill.total - result.invested.fuel_bill.total
        apart = fuel if scenario.heating.fuel_price_growth is not None else 0
        savings = result.cash.lines["savings"][1:] - apart + self._by_exports(export)
        for name, change in (("sunshine", sunshine - 1), ("demand", off["demand"]), ("daytime", off["daytime"])):
            down, up = self.probes[name]
            savings = savings + change / _STEP[name] * np.where(change > 0, up, -down)

        flows = np.tile(result.cash.total - result.cash.lines["savings"], (len(savings), 1))
        flows[:, 1:] += savings * level + apart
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
