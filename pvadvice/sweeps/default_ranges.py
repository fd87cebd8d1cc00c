"""The range over which the Explore page sweeps a numeric setting, until the user chooses another.

Most settings allow a far wider range than is of interest.
"""

from pvadvice.sweeps.axis import Axis
from pvadvice.sweeps.sweep import GAINS, break_even_points, run_points
from pvcore.basics.messages import InputError, to_significant_digits
from pvcore.finance.quotes import pv_and_battery_prices
from pvcore.result import Result
from pvcore.scenario import settings
from pvcore.scenario.fields import MONEY
from pvcore.scenario.fuel import typical_fuel
from pvcore.scenario.parts import EQUIPMENT

_MAX_STRETCH = 4  # a range of money may grow to this multiple of its top; a break-even beyond that is of no interest
_SEARCH_POINTS = 13
_MARGIN = 0.15  # the room left beyond a break-even, as a share of its value


def default_range(result: Result, key: str) -> tuple[float, float]:
    """Return the setting's declared usual range, or 0.5 to 1.5 times its present value, or a range to suit its unit."""
    scenario, setting = result.scenario, settings()[key]
    if setting.usual:
        return setting.usual
    if key == "pv.kwp":
        return 1, min(max(round(2 * scenario.pv.total_kwp), 15), setting.high)
    estimates = _estimates(result)
    present = scenario.value(key) or estimates.get(key)
    if setting.unit == "°" or (setting.unit == "%" and not present):
        return setting.low, setting.high
    if present:
        low, high = sorted(to_significant_digits(factor * present, 2) for factor in (0.5, 1.5))
    else:
        widths = {MONEY: to_significant_digits(result.price or 10_000, 1), f"{MONEY}/kWh": 1, f"{MONEY}/month": 50}
        low = max(setting.low, 0)
        high = low + widths.get(setting.unit, 20 * setting.step)
    if setting.kind == "whole":
        low, high = int(low), int(high)
        if low == high:
            high += 1
    return max(low, setting.low), min(high, setting.high)


def range_with_break_evens(result: Result, key: str, by: Axis | None, figure: str) -> tuple[float, float]:
    """Return `default_range`, widened to show where the gain `figure` is zero on the line for each value of `by`.

    Only a range of money is widened. The others already span the sizes, angles and rates that are plausible.
    """
    setting, (low, high) = settings()[key], default_range(result, key)
    if MONEY not in setting.unit or figure not in GAINS:
        return low, high
    try:
        search = Axis.spaced(key, max(setting.low, min(low, 0)), min(_MAX_STRETCH * high, setting.high), _SEARCH_POINTS)
        lines = run_points(result.scenario, search, by, [figure]).lines
    except InputError:  # the sweep itself will give the reason
        return low, high
    for line in lines.values():
        for x in break_even_points(((point.x, point) for point in line), figure):
            low = min(low, to_significant_digits(x - _MARGIN * abs(x), 2))
            high = max(high, to_significant_digits(x + _MARGIN * abs(x), 2))
    return max(low, setting.low), min(high, setting.high)


def _estimates(result: Result) -> dict[str, float]:
    """Return, by key, the values that the model uses for prices and fuel settings that are left unset."""
    estimates = {EQUIPMENT[name].price_key: part.price for name, part in result.cash.parts.items() if name in EQUIPMENT}
    estimates["quote.price"] = sum(pv_and_battery_prices(result.scenario))
    return estimates | {f"heating.{name}": value for name, value in typical_fuel(result.scenario).items()}
