"""A piecewise-linear stand-in for the Monte Carlo simulation of a purchase's cash flows. It takes milliseconds.

`sensitivities.py` measures how each year's electricity bill changes when one uncertain input moves a step down or up.
For each draw, the surrogate scales those changes to the draw's deviations from the base case, and adds them up as if
the inputs did not interact. Price growth, fuel savings and equipment costs are then applied by formula.
docs/analyses.md ("The quick estimate") gives the error against full runs.

The savings are the bills of the baseline (the home as it is) less those with the offer (what it would buy or change),
which a result calls `invested`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pvadvice.risk.monte_carlo import CashFlowDraws
from pvadvice.risk.sensitivities import EXPORT_FACTORS, STEP_SIZES, baseline_sensitivities, offer_sensitivities
from pvadvice.risk.uncertainty import NormalDraws, deviation_from_base, standard_deviations
from pvcore.basics.deviations import Deviations
from pvcore.basics.jit import kernel
from pvcore.basics.series import Array, ratio
from pvcore.billing.fuel import fuel_bill
from pvcore.billing.records import price_index
from pvcore.billing.settlement import export_growth
from pvcore.energy.heating import HeatFlows
from pvcore.energy.household import heat_of
from pvcore.finance.cash import CashFlows, cash_flows
from pvcore.finance.costs import control_fee, control_fees_by_year, part_costs
from pvcore.finance.indicators import discounted
from pvcore.result import Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.offer import after_switch

_HEAT_NEED_STEP = 0.25  # the finite-difference step, as a share of the heat needed

_Sensitivity = tuple[Array, Array]  # the change in a quantity at one step down of an input, and at one step up
_Term = tuple[Array, _Sensitivity]  # how many steps each draw moves an input (negative for down), and its sensitivity


class _HeatUse(NamedTuple):
    """The yearly kWh of electricity and fuel for heat, with the offer and without it."""

    electricity: Array
    electricity_without: Array
    fuel: Array
    fuel_without: Array


class _RelativeGrowth(NamedTuple):
    """Each draw's year-on-year factors, divided by those of the base case."""

    retail_price: Array
    pv_output: Array
    export_price: Array  # also divided by `retail_price`, which is later applied to the whole saving


@dataclass(frozen=True, eq=False)
class Surrogate:
    """A result, with the sensitivities of its yearly savings and costs. `build_surrogate` makes one."""

    result: Result
    probes: Mapping[str, _Sensitivity]  # the change in each year's savings, by input in STEP_SIZES
    exports: list[Array]  # the change in each year's savings, at each of EXPORT_FACTORS
    dearer: Mapping[str, CashFlows]  # the cash flows with "price" or "replacement_cost" 10 % higher
    # The change in each year's savings per step of the electricity for heat, by field of _HeatUse.
    heat: Mapping[str, _Sensitivity] = field(default_factory=dict)
    fees: Mapping[str, _Sensitivity] = field(default_factory=dict)  # the part of `probes` that is a fee band

    def fee_steps(self, draws: NormalDraws) -> Array | float:
        """Estimate the present value of `Result.fee_step` in each draw. Another use or yield may move its band."""
        result, finance = self.result, self.result.scenario.finance
        spread = standard_deviations(result.scenario)
        to_present = discounted(np.ones(finance.years + 1), finance.discount_rate)[1:]
        saved: Array | float = result.npv - result.firm_npv
        for name, (down, up) in self.fees.items():
            risk = "lasting_yield" if name == "sunshine" else name
            if risk in spread and (down.any() or up.any()):
                steps = deviation_from_base(risk, draws.lasting[risk], spread[risk]) / STEP_SIZES[name]
                saved = saved + np.abs(steps) * np.where(steps < 0, down @ to_present, up @ to_present)
        if not np.any(saved):
            return 0.0
        # Fees rise with each draw's price growth, which is applied up to the mean year of their present value.
        mean_year = np.average(
            np.arange(finance.years), weights=to_present * price_index(finance.price_growth, finance.years)
        )
        growth = 1 + draws.lasting["price_growth"] * spread["price_growth"] / (1 + finance.price_growth)
        return np.asarray(np.maximum(saved, 0) * growth**mean_year)

    def futures(self, draws: NormalDraws) -> CashFlowDraws:
        """Estimate the yearly cash flows of each Monte Carlo draw."""
        scenario = self.result.scenario
        spread = standard_deviations(scenario)
        deviations = {name: deviation_from_base(name, scores, spread[name]) for name, scores in draws.lasting.items()}
        growth = _relative_growth(scenario, deviations)
        roof_yield = 1 + deviations["lasting_yield"]

        terms = self._persistent_terms(deviations)
        fuel_savings: Array | float = 0.0
        if scenario.buys_heat:
            mean_sunshine = roof_yield * (1 + spread["sunshine"] * draws.sunshine.mean(axis=1))
            base, drawn = _heat_use(scenario, deviations, mean_sunshine)
            terms += self._heat_terms(base, drawn)
            fuel_savings = _fuel_savings(self.result, drawn.fuel_without - drawn.fuel, deviations, growth.retail_price)

        yearly_sunshine = roof_yield[:, None] * (1 + spread["sunshine"] * draws.sunshine)
        electricity_savings = self._electricity_savings(terms, yearly_sunshine, deviations["export_price"], growth)
        return self._cash_flows(deviations, electricity_savings, fuel_savings)

    def _persistent_terms(self, deviations: Mapping[str, Array]) -> list[_Term]:
        """Return a term for each input that is drawn once for the whole period, which leaves out sunshine."""
        return [
            (deviations[name] / STEP_SIZES[name], sensitivity)
            for name, sensitivity in self.probes.items()
            if name in deviations
        ]

    def _heat_terms(self, base: _HeatUse, drawn: _HeatUse) -> list[_Term]:
        """Return the terms for the electricity that heating takes, with the offer and without it."""
        return [
            ((ratio(getattr(drawn, name), getattr(base, name)) - 1) / STEP_SIZES["heat"], sensitivity)
            for name, sensitivity in self.heat.items()
        ]

    def _electricity_savings(
        self, terms: list[_Term], sunshine: Array, export_deviation: Array, growth: _RelativeGrowth
    ) -> Array:
        """Return the savings on the electricity bill by [draw, year]. `sunshine` is a factor, indexed likewise."""
        result = self.result
        base_savings = (result.baseline.bill.total - result.invested.bill.total).sum(axis=1)
        savings: Array = base_savings + _sum_of_terms(terms)
        zero = np.zeros(result.scenario.finance.years)
        _apply_yearly_effects(
            savings,
            sunshine,
            growth.pv_output,
            np.array(self.probes.get("sunshine", (zero, zero))) / STEP_SIZES["sunshine"],
            np.maximum(1 + export_deviation, 0),
            growth.export_price,
            np.array(self.exports),
            np.array(EXPORT_FACTORS),
            growth.retail_price,
        )
        return savings

    def _cash_flows(
        self, deviations: Mapping[str, Array], electricity_savings: Array, fuel_savings: Array | float
    ) -> CashFlowDraws:
        """Combine each draw's savings with its costs and debt, which are taken as linear in equipment prices."""
        finance, cash = self.result.scenario.finance, self.result.cash
        cost_steps = 10 * np.column_stack([deviations[name] for name in self.dearer])  # one step is 10 %
        flows = cost_steps @ np.array([stepped.total - cash.total for stepped in self.dearer.values()])
        flows += cash.total - cash.lines["savings"]
        if fee := control_fee(self.result.scenario):
            flows -= np.outer(deviations["control_fee"], control_fees_by_year(finance, fee))
        flows[:, 1:] += electricity_savings
        flows[:, 1:] += fuel_savings
        if not finance.loan_share:
            return CashFlowDraws(flows, finance.discount_rate)
        owed = cash.owed + 10 * deviations["price"][:, None] * (self.dearer["price"].owed - cash.owed)
        return CashFlowDraws(flows, finance.discount_rate, owed)


def build_surrogate(result: Result) -> Surrogate:
    """Measure a result's sensitivities. That of the savings is the baseline bill's less that of the offer's bill."""
    baseline, offer = baseline_sensitivities(result), offer_sensitivities(result)
    zero = np.zeros(result.scenario.finance.years)

    def of_savings(name: str, part: str = "probes") -> _Sensitivity:
        without, with_offer = (getattr(case, part).get(name, (zero, zero)) for case in (baseline, offer))
        return without[0] - with_offer[0], without[1] - with_offer[1]

    heat = {}  # the two cases heat differently, so their sensitivities stay apart
    if "heat" in baseline.probes:
        heat["electricity_without"] = baseline.probes["heat"]
    if "heat" in offer.probes:
        heat["electricity"] = (-offer.probes["heat"][0], -offer.probes["heat"][1])
    return Surrogate(
        result,
        probes={name: of_savings(name) for name in STEP_SIZES if name != "heat"},
        exports=[without - with_offer for without, with_offer in zip(baseline.exports, offer.exports, strict=True)],
        dearer=_cash_flows_at_higher_costs(result),
        heat=heat,
        fees={name: of_savings(name, "fees") for name in {**baseline.fees, **offer.fees}},
    )


def _cash_flows_at_higher_costs(result: Result) -> dict[str, CashFlows]:
    """Return the cash flows with unquoted prices 10 % higher, and those with replacements 10 % higher."""
    scenario, savings = result.scenario, result.cash.lines["savings"][1:]
    costs = {
        "price": part_costs(scenario, result.invested.flows, luck=Deviations(price=1.1)),
        "replacement_cost": {name: part.with_replacements_times(1.1) for name, part in result.cash.parts.items()},
    }
    return {name: cash_flows(scenario, parts, savings) for name, parts in costs.items()}


def _relative_growth(scenario: Scenario, deviations: Mapping[str, Array]) -> _RelativeGrowth:
    def drawn(key: str, risk: str) -> Array:
        setting = settings()[key]
        return np.minimum(np.maximum(scenario.value(key) + deviations[risk], setting.low), setting.high)

    retail_price = (1 + drawn("finance.price_growth", "price_growth")) / (1 + scenario.finance.price_growth)
    pv_output = (1 - drawn("pv.degradation", "degradation")) / (1 - scenario.pv.degradation)
    export_price = (1 + deviations["export_price_growth"]) / (1 if _exports_follow_retail(scenario) else retail_price)
    return _RelativeGrowth(retail_price, pv_output, export_price)


def _exports_follow_retail(scenario: Scenario) -> bool:
    """Say whether export prices rise with retail prices, by trying a higher retail price growth."""
    faster = scenario.finance.model_copy(update={"price_growth": scenario.finance.price_growth + 1})
    switched = after_switch(scenario)
    return export_growth(switched.model_copy(update={"finance": faster})) != export_growth(switched)


def _sum_of_terms(terms: list[_Term]) -> Array:
    """Add up the terms, with a row for each draw. Steps down use one slope and steps up the other."""
    steps = np.array([count for count, _sensitivity in terms])
    steps_down_then_up = np.maximum(np.concatenate([-steps, steps]), 0)
    slopes_down_then_up = np.array([sensitivity[side] for side in (0, 1) for _count, sensitivity in terms])
    return np.asarray(steps_down_then_up.T @ slopes_down_then_up)


@kernel
def _apply_yearly_effects(
    savings: Array,
    sunshine: Array,
    output_growth: Array,
    sunshine_slopes: Array,
    export_level: Array,
    export_growth: Array,
    export_changes: Array,
    export_factors: Array,
    price_growth: Array,
) -> None:
    """Add the effects of PV output and the export price to `savings` in place, then apply retail price growth.

    These inputs differ from year to year. `savings` and `sunshine` are by [draw, year], `sunshine_slopes` by
    [down or up, year] and `export_changes` by [export factor, year]. `export_level` and the growths are by draw.
    """
    for draw in range(savings.shape[0]):
        ageing, export_price, retail_price = 1.0, export_level[draw], 1.0
        for year in range(savings.shape[1]):
            extra_output = sunshine[draw, year] * ageing - 1
            change = max(-extra_output, 0) * sunshine_slopes[0, year] + max(extra_output, 0) * sunshine_slopes[1, year]
            low = 0  # interpolate linearly between the export factors, and extrapolate beyond the last
            while low + 2 < export_factors.size and export_price > export_factors[low + 1]:
                low += 1
            share = (export_price - export_factors[low]) / (export_factors[low + 1] - export_factors[low])
            change += (1 - share) * export_changes[low, year] + share * export_changes[low + 1, year]
            savings[draw, year] = (savings[draw, year] + change) * retail_price
            ageing *= output_growth[draw]
            export_price *= export_growth[draw]
            retail_price *= price_growth[draw]


def _heat_use(scenario: Scenario, deviations: Mapping[str, Array], sunshine: Array) -> tuple[_HeatUse, _HeatUse]:
    """Return the energy for heat in the base case, and its estimate for each draw. `sunshine` is a factor by draw."""

    def yearly_kwh(heat: HeatFlows) -> Array:
        return np.array([heat.yearly[name] for name in _HeatUse._fields])

    base = yearly_kwh(heat_of(scenario))

    def sensitivity(down: Deviations, up: Deviations) -> _Sensitivity:
        return yearly_kwh(heat_of(scenario, down)) - base, yearly_kwh(heat_of(scenario, up)) - base

    to_need = sensitivity(Deviations(heat_need=1 - _HEAT_NEED_STEP), Deviations(heat_need=1 + _HEAT_NEED_STEP))
    terms = [(deviations["heat_need"] / _HEAT_NEED_STEP, to_need)]
    if scenario.solar_heat.area_m2:
        step = STEP_SIZES["sunshine"]
        to_sunshine = sensitivity(Deviations(sunshine=1 - step), Deviations(sunshine=1 + step))
        terms.append(((sunshine - 1) / step, to_sunshine))
    drawn = _HeatUse(*np.maximum(base + _sum_of_terms(terms), 0).T)
    if scenario.heating.heat_pump:
        drawn = drawn._replace(electricity=drawn.electricity / (1 + deviations["scop"]))
    return _HeatUse(*base), drawn


def _fuel_savings(
    result: Result, saved_kwh: Array, deviations: Mapping[str, Array], retail_growth: Array
) -> Array | float:
    """Return the savings on fuel, its carbon price and its standing charge, by [draw, year].

    A fuel price with no growth rate of its own follows electricity's, so it takes `retail_growth` as well.
    """
    scenario = result.scenario
    if not result.household.heat.fuel_without.any():
        return 0.0
    per_kwh, year = fuel_bill(scenario, 1.0), np.arange(scenario.finance.years)
    log_shared_growth = np.log(retail_growth) * (scenario.heating.fuel_price_growth is None)
    fuel_price = np.exp(np.outer(log_shared_growth + np.log1p(deviations["fuel_price_growth"]), year))
    savings = fuel_price * np.outer(saved_kwh, per_kwh.fuel)
    savings += np.outer(saved_kwh * (1 + deviations["carbon_price"]), per_kwh.carbon)
    standing_charge = result.baseline.fuel_bill.standing_charge - result.invested.fuel_bill.standing_charge
    if standing_charge.any():
        savings += np.exp(np.outer(log_shared_growth, year)) * standing_charge
    return np.asarray(savings)
