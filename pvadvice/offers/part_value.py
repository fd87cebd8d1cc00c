"""What each part of an offer (all that a home would buy or change) is worth: its gain and its fair price.

A part is one item, such as the panels, a battery or a change of tariff. Its gain is the NPV of the whole offer less
that of the offer without it. Its fair price is the most that is worth paying for it. `judge` and `plan` use both.
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import NamedTuple

from pvadvice.offers.parts import offered_parts, without_part, without_parts_and_grants
from pvadvice.offers.requoting import itemised
from pvadvice.offers.usual_prices import UsualRange, usual_price
from pvadvice.relevance import relevant_keys
from pvadvice.risk.confidence import REQUIRED_CHANCE, GainDistribution, Verdict, confidence
from pvcore.basics.messages import InputError
from pvcore.finance import quotes
from pvcore.result import Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.parts import EQUIPMENT
from pvcore.simulate import Simulator, result_of

HURDLE_RETURN = 0.1  # a purchase is worth its price if its gain is at least this share of the price
_QUOTE_DETAILS = {*quotes.QUOTE_KEYS, *quotes.QUOTE_TEXT_KEYS, "pv.panel_w"}
_MARGIN_TOLERANCE = 0.001  # of the search for a fair price, as a share of the present price
_MAX_EVALUATIONS = 6  # of the margin, in that search


@dataclass(frozen=True, eq=False)
class Part:
    """One part of an offer, valued against the same offer without it."""

    name: str  # a key of `pvcore.scenario.parts.PART_LABELS`
    odds: GainDistribution  # the part's gain, in the base case and in each Monte Carlo draw
    price: float  # what the part adds to the offer's price
    against: str  # the name of another offer that differs by just this part; empty if there is none
    split: bool  # whether `price` is an estimated share of a bundle price (one price for several parts)
    _result: Result = field(repr=False)
    _run: Simulator = field(repr=False)

    @property
    def gain(self) -> float:
        return self.odds.npv

    @property
    def verdict(self) -> Verdict:
        return self.odds.answer

    @property
    def usual_price(self) -> UsualRange | None:
        """What installers usually ask for panels, a battery or a heat pump of this size."""
        return usual_price(self._result.scenario, self.name)

    @cached_property
    def fair_price(self) -> float | None:
        """The most that is worth paying for the part. None if it is free, or if no price is low enough."""
        result, scenario = self._result, self._result.scenario
        if self.name not in EQUIPMENT:
            return None
        if self.name == "pv" and scenario.battery.capacity_kwh:
            # Leave the new battery out. Without panels it has nothing to store, which would overstate their gain.
            result = self._run(without_parts_and_grants(result, "battery"))
            return fair_price(result, ["pv"], confidence(self._run(without_parts_and_grants(result, "pv"))).gain)
        return fair_price(result, [self.name], confidence(result).gain - self.odds, self.price)


def parts_of(result: Result, run: Simulator, others: Mapping[str, Scenario]) -> list[Part]:
    """Value each part of an offer. `run` simulates a scenario, and `others` are the home's other offers by name.

    A part is compared with another offer that differs by just that part, or else with this offer without it. A part
    that the rest cannot do without, such as a change of scheme that a battery needs, is left out.
    """
    scenario = result.scenario
    comparable = {name: _best_offer_without(scenario, name, run, others) for name in offered_parts(scenario)}
    with_split_price = _split_bundle_price(result, comparable.get("battery"), run)
    bundled = _bundled_parts(scenario)
    parts = []
    for name, other in comparable.items():
        whole = result if other else with_split_price
        try:
            against, rest = other or ("", run(without_parts_and_grants(whole, name)))
        except InputError:
            continue
        gain = confidence(whole).gain - confidence(rest).gain
        is_share = name in bundled and not other
        parts.append(Part(name, gain, whole.price - rest.price, against, is_share, whole, run))
    return parts


class _OfferWithoutPart(NamedTuple):
    name: str
    result: Result


def _best_offer_without(
    scenario: Scenario, part: str, run: Simulator, others: Mapping[str, Scenario]
) -> _OfferWithoutPart | None:
    """Of the other offers that equal this one without `part`, return that with the highest NPV, if any."""
    if not others or part not in EQUIPMENT:
        return None
    dropped, matches = without_part(scenario, part), []
    for name, other in others.items():
        if _same_apart_from_quote(other, dropped):
            with suppress(InputError):
                matches.append(_OfferWithoutPart(name, run(other)))
    return max(matches, key=lambda match: match.result.npv, default=None)


def _split_bundle_price(result: Result, no_battery: _OfferWithoutPart | None, run: Simulator) -> Result:
    """Split one price for panels and battery, using another offer for the same panels alone.

    The battery is given the difference between the two offers' prices. Where that is not possible, `result` is returned
    unchanged.
    """
    scenario = result.scenario
    if not no_battery or _bundled_parts(scenario) != ["pv", "battery"] or quotes.differs_from_quote(scenario):
        return result
    price = result.price - no_battery.result.price
    fits = 0 < price < (scenario.quote.price or 0)
    return run(scenario.updated({"battery.quoted_price": price})) if fits else result


def _bundled_parts(scenario: Scenario) -> list[str]:
    """List the parts whose prices are estimated shares of a bundle price."""
    names = list(quotes.quoted_prices(scenario))
    if quotes.heat_pump_share(scenario) is not None:
        names.append("heat_pump")
    unpriced = [name for name in names if scenario.value(EQUIPMENT[name].price_key) is None]
    return unpriced if len(unpriced) > 1 else []


def _same_apart_from_quote(other: Scenario, scenario: Scenario) -> bool:
    """Say whether two scenarios differ only in their quotes, or in settings that do not apply."""
    different = other.differences(scenario) - _QUOTE_DETAILS
    return not different or different.isdisjoint(relevant_keys(scenario))


def fair_price(
    result: Result, parts: Collection[str], rest: GainDistribution, price: float | None = None, lead: float = inf
) -> float | None:
    """Return the highest price at which these parts are worth buying, or None if no price is low enough.

    At that price they gain in REQUIRED_CHANCE of the Monte Carlo draws, and their gain is at least HURDLE_RETURN of the
    price. Both tests leave out the saving from a lower capacity-fee band, which grid operators may not grant.

    `rest` is the offer's gain without these parts. `price` is what they are taken to cost now, by default their share
    of the offer's price. `lead` is the plan's advantage over the next best plan, which a higher price must not use up.
    """
    own_price = sum(result.cash.parts[name].price for name in parts)
    price = own_price if price is None else price
    if own_price <= 0:
        return None

    def margin(factor: float) -> float:
        """Return the money to spare in the tightest test, at `factor` times the parts' own price."""
        repriced, extra_cost = _repriced(result, parts, factor), own_price * (factor - 1)
        added = confidence(repriced).gain - rest
        over_hurdle = added.firm_npv - HURDLE_RETURN * (price + extra_cost)
        over_next_plan = lead + repriced.npv - result.npv - HURDLE_RETURN * extra_cost
        return float(min(added.sure_gain(REQUIRED_CHANCE), over_hurdle, over_next_plan))

    factor = _secant_root(margin, _MARGIN_TOLERANCE * own_price)
    if factor is None:
        return None
    fair = price + own_price * (factor - 1)
    return fair if fair >= 1 else None


def money_to_spare(result: Result, other: Result) -> float:
    """Return how much less `result` could gain, and still be surely better than `other` and worth its extra price."""
    added = confidence(result).gain - confidence(other).gain
    return min(added.sure_gain(REQUIRED_CHANCE), added.firm_npv - HURDLE_RETURN * (result.price - other.price))


def _secant_root(margin: Callable[[float], float], tolerance: float) -> float | None:
    """Find the price factor at which `margin` is zero, by the secant method. Return None if no positive one is found.

    The margin is piecewise linear, with kinks where a grant or the tax relief reaches its cap, so a few steps suffice.
    After _MAX_EVALUATIONS the last factor is returned as it is.

    SciPy's solvers do not fit. Its bracketing methods need an upper bound, which is not known. Its secant method stops
    on the size of the step, not of the margin, and may try a negative price, which a scenario refuses.
    """
    tried = [(factor, margin(factor)) for factor in (0.5, 1.0)]
    while abs(tried[-1][1]) > tolerance and len(tried) < _MAX_EVALUATIONS:
        (previous, previous_margin), (latest, latest_margin) = tried[-2:]
        if previous_margin == latest_margin:
            return None
        factor = latest - latest_margin * (latest - previous) / (latest_margin - previous_margin)
        if factor <= 0:
            return None
        tried.append((factor, margin(factor)))
    return tried[-1][0]


def _repriced(result: Result, parts: Collection[str], factor: float) -> Result:
    """Return the result with these parts quoted at `factor` times their price. The energy flows are reused."""
    scenario = itemised(result.scenario)
    prices = {EQUIPMENT[name].price_key: result.cash.parts[name].price for name in parts}
    changes = {key: min(factor * price, settings()[key].high) for key, price in prices.items()}
    return result_of(scenario.updated(changes), result.household, result.invested, result.baseline)
