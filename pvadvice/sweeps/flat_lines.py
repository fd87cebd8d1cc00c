"""Explain why a parameter sweep gives a flat line, and suggest a remedy.

For example, a battery's price changes nothing if the offer (what the home would buy) has no battery. A remedy is a
change of other settings, or another figure (an output, such as the NPV) to plot. It is simulated before it is
suggested, to check that the line then moves.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from pvadvice.relevance import relevant_keys
from pvadvice.sweeps.axis import Axis
from pvadvice.sweeps.part_prices import with_open_prices
from pvadvice.sweeps.sweep import PART_GAINS, Sweep, figure_of, varied
from pvcore.basics.messages import InputError, Message, join_sentences
from pvcore.scenario import Scenario
from pvcore.scenario.money import OWN_TARIFF
from pvcore.scenario.parts import size_changes, size_of
from pvcore.simulate import simulate

_TOLERANCE = 1e-6
# The reason to give, and a size to try (assumptions): in kWp, kWh, heat pumps, m² and kW.
_MISSING_PARTS = {
    "pv": (Message("The offer has no panels."), 4),
    "battery": (Message("The offer has no battery."), 10),
    "heat_pump": (Message("The offer has no heat pump."), 1),
    "solar_heat": (Message("The offer has no solar collectors."), 6),
    "wind": (Message("The offer has no wind turbine."), 3),
}


@dataclass(frozen=True)
class FlatLine:
    """The setting that has no effect, and why. The remedy, if there is one, is `changes` or another `figure`."""

    key: str
    reason: Message
    changes: Mapping[str, Any] = field(default_factory=dict)
    figure: str = ""


class _Remedy(NamedTuple):
    reason: Message
    changes: dict[str, Any]


def why_flat(found: Sweep, figure: str) -> FlatLine | None:
    """Explain a figure that is constant along an axis of the sweep `found`. Return None if there is nothing to explain.

    It also explains a part's gain that has no values because the offer does not include the part.
    """
    values = [point.figures[figure] for point in found.points if not point.problem]
    if all(value is None for value in values):
        return FlatLine("", *_purchase(found.scenario, PART_GAINS[figure])) if figure in PART_GAINS else None
    if _is_flat(found, figure, across_lines=False):
        return _explain(found, found.x, found.by, figure)
    if found.by and _is_flat(found, figure, across_lines=True):
        return _explain(found, found.by, found.x, figure)
    return None


def _is_flat(found: Sweep, figure: str, across_lines: bool) -> bool:
    """Say whether the figure is constant along x on every line or, with `across_lines`, across lines at every x."""
    rows: dict[Any, list[float | None]] = {}
    for point in found.points:
        if not point.problem and point.reached is None:  # `reached` marks a self-consumption that was out of reach
            rows.setdefault(point.x if across_lines else point.by, []).append(point.figures[figure])
    return any(len(row) > 1 for row in rows.values()) and not any(map(_differ, rows.values()))


def _differ(values: list[float | None]) -> bool:
    """Say whether the values are not all the same. None differs from any number."""
    known = [value for value in values if value is not None]
    return bool(known) and (len(known) < len(values) or max(known) - min(known) > _TOLERANCE)


def _explain(found: Sweep, axis: Axis, other: Axis | None, figure: str) -> FlatLine:
    """Find why the figure is constant along `axis`. Try other figures first, and then changes of settings."""
    scenario, key = with_open_prices(found.scenario, found.keys), axis.key
    other_setting = {other.key: other.values[-1]} if other else {}

    def moves(scenario: Scenario, figure: str) -> bool:
        """Say whether the figure differs between the axis's first, middle and last values."""
        tried = {axis.values[0], axis.values[len(axis.values) // 2], axis.values[-1]}
        try:
            results = (simulate(varied(scenario, other_setting | {key: value})) for value in tried)
            return _differ([figure_of(result, figure) for result in results])
        except InputError:
            return False

    if figure == "payback_years" and key == "finance.discount_rate":
        reason = Message("Payback counts later money in full, so no discount rate can move it.")
        return FlatLine(key, reason, figure="discounted_payback_years")
    related = ["self_consumption_with_battery"] if figure == "self_consumption" else []
    for instead in (*related, "npv", "social_npv", "co2_avoided_kg"):
        if instead != figure and moves(scenario, instead):
            return FlatLine(key, Message("That setting does not affect this figure."), figure=instead)

    for reason, changes in _remedies(scenario, key):
        changed = scenario.updated(changes)
        if moves(changed, figure):
            differing = changed.differences(scenario)
            return FlatLine(key, reason, {name: value for name, value in changes.items() if name in differing})
    if key in relevant_keys(scenario):
        return FlatLine(key, Message("That setting changes nothing within this range."))
    return FlatLine(key, Message("That setting does not apply to this scenario."))


def _purchase(scenario: Scenario, part: str) -> _Remedy:
    reason, size = _MISSING_PARTS[part]
    return _Remedy(reason, size_changes(scenario, part, size))


def _remedies(scenario: Scenario, key: str) -> list[_Remedy]:
    """List the changes that may give a setting an effect: single ones, or else a purchase with one more change."""
    purchases = [_purchase(scenario, part) for part in _MISSING_PARTS if not size_of(scenario, part)]
    if key in relevant_keys(scenario):  # it applies but has nothing to act on, such as the tilt without panels
        section = key.partition(".")[0]
        return [each for each in purchases if any(name.startswith(f"{section}.") for name in each.changes)]

    def making_key_relevant(remedies: list[_Remedy]) -> list[_Remedy]:
        return [each for each in remedies if key in relevant_keys(scenario.updated(each.changes))]

    others = _remedies_without_purchase(scenario)
    pairs = [_Remedy(join_sentences(a.reason, b.reason), a.changes | b.changes) for a, b in product(purchases, others)]
    return making_key_relevant([*purchases, *others]) or making_key_relevant(pairs)


def _remedies_without_purchase(scenario: Scenario) -> list[_Remedy]:
    remedies = [
        _Remedy(Message("Nothing is paid with a loan."), {"finance.loan_share": 1}),
        _Remedy(Message("The home has no electric car."), {"car.km_per_year": 12_000}),
        _Remedy(Message("The battery does not follow prices."), {"battery.strategy": "price-aware"}),
        _Remedy(Message("The home has no panels yet."), {"pv.existing": True}),
        _Remedy(Message("The tariff's own prices are used instead."), {"tariff.name": OWN_TARIFF}),
    ]
    for scheme in scenario.country.schemes:
        remedies.append(_Remedy(Message("The present settlement does not use it."), {"billing.scheme": scheme}))
    return remedies
