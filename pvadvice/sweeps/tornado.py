"""One-at-a-time sensitivity analysis of a purchase's NPV.

`tornado` moves each input down and up, for a tornado chart. `npv_by_self_consumption` traces the NPV against the share
of PV output that is used at home.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

import numpy as np

from pvadvice.offers.requoting import itemised
from pvadvice.parallel import Progress, run_all
from pvadvice.risk.monte_carlo import clip_to_range, perturbed
from pvadvice.risk.uncertainty import standard_deviations
from pvadvice.sweeps.break_even import PART_PRICE_KEYS, break_even_settings
from pvcore.basics import markets
from pvcore.basics.deviations import BASE_CASE, Deviations
from pvcore.basics.messages import InputError
from pvcore.energy.household import household_of
from pvcore.finance.costs import is_estimated
from pvcore.scenario import Scenario, settings
from pvcore.scenario.fuel import with_fuel_itemised
from pvcore.scenario.offer import with_switch
from pvcore.scenario.parts import EQUIPMENT
from pvcore.simulate import simulate

Z_SCORE_90 = 1.2816  # standard deviations to the 10th or 90th percentile
# The steps of the settings that are varied directly, not through `scenario.risk` (assumptions).
_RELATIVE_STEPS = dict.fromkeys([*PART_PRICE_KEYS, "heating.fuel_price"], 0.2) | {"billing.export_price_scale": 0.3}
_ABSOLUTE_STEPS = {"demand.self_consumption": 0.1, "finance.discount_rate": 0.02}

# For each bar's key, step and whether the step is relative: the inputs of `simulate` at its low end and its high end.
_Bars = dict[tuple[str, float, bool], list[tuple[Scenario, Deviations]]]


@dataclass(frozen=True)
class Swing:
    """One bar: the NPV with `key` lower and higher by `step`, which is a share of its value if `relative`."""

    key: str
    step: float
    relative: bool
    npv_low: float
    npv_high: float


def tornado(scenario: Scenario, progress: Progress | None = None) -> list[Swing]:
    """Return the bars of a tornado chart, widest first. Those under one unit of currency are left out.

    A price that an installer has quoted for the offer's sizes is firm, and gets no bar.
    """
    firm_prices = [kind.price_key for part, kind in EQUIPMENT.items() if not is_estimated(scenario, part)]
    scenario = with_fuel_itemised(itemised(scenario))
    bars = _setting_bars(scenario, firm_prices) | _risk_bars(scenario)
    ends = [end for pair in bars.values() for end in pair]
    npvs = run_all(lambda end: simulate(end[0], luck=end[1]).npv, ends, progress)
    swings = [Swing(*bar, low, high) for bar, low, high in zip(bars, npvs[::2], npvs[1::2], strict=True)]
    return sorted((swing for swing in swings if _width(swing) >= 1), key=_width, reverse=True)


def _width(swing: Swing) -> float:
    return abs(swing.npv_high - swing.npv_low)


def _setting_bars(scenario: Scenario, firm_keys: list[str]) -> _Bars:
    """Move each setting that has a fixed step, if it applies to the scenario and is not among `firm_keys`."""
    present = break_even_settings(simulate(scenario))
    bars: _Bars = {}
    for key, step in (_RELATIVE_STEPS | _ABSOLUTE_STEPS).items():
        if key in present and key not in firm_keys:
            relative = key in _RELATIVE_STEPS
            change = step * present[key] if relative else step
            values = [clip_to_range(key, present[key] + sign * change) for sign in (-1, 1)]
            bars[key, step, relative] = [(scenario.updated({key: value}), BASE_CASE) for value in values]
    return bars


def _risk_bars(scenario: Scenario) -> _Bars:
    """Move each of the Monte Carlo's risks to its 10th and its 90th percentile."""
    bars: _Bars = {}
    for name, spread in standard_deviations(scenario).items():
        if name in ("price", "export_price"):  # `_setting_bars` covers these
            continue
        relative = settings()[f"risk.{name}"].unit == "%"
        ends = [perturbed(scenario, **{name: sign * Z_SCORE_90}) for sign in (-1, 1)]
        bars[f"risk.{name}", spread * Z_SCORE_90, relative] = ends
    return bars


def npv_by_self_consumption(
    scenario: Scenario, schemes: Iterable[str], progress: Progress | None = None
) -> dict[str, list[tuple[float, float]]]:
    """Return (self-consumption, NPV) pairs for each settlement scheme that can run, from zero to the ceiling."""
    self_use_scheme = next(name for name in scenario.country.schemes if not markets.schemes()[name].sells_all)
    at_most = scenario.updated({"billing.scheme": self_use_scheme, "switch.scheme": None, "demand.self_consumption": 1})
    ceiling = household_of(at_most).habits.reached  # the self-consumption after all possible load shifting

    def point(case: tuple[str, float]) -> tuple[float, float] | None:
        scheme, requested = case
        with suppress(InputError):  # such as a battery under a scheme that sells all output
            result = simulate(with_switch(scenario, scheme=scheme).updated({"demand.self_consumption": requested}))
            share = requested if markets.schemes()[scheme].sells_all else result.household.habits.reached
            return share, result.npv
        return None

    cases = list(product(schemes, np.linspace(0, min(ceiling, 1), 11).tolist()))
    curves: dict[str, list[tuple[float, float]]] = {}
    for (scheme, _share), found in zip(cases, run_all(point, cases, progress), strict=True):
        if found:
            curves.setdefault(scheme, []).append(found)
    return curves
