"""Let a sweep set the price of one part, such as the battery, although an installer has quoted for it.

A quote overrides the settings that estimate a part's price, and a bundle price (one price for several parts) fixes the
total. So a sweep first takes the part out of the quote. The other parts keep what the quote asks for them.
"""

from collections.abc import Collection

from pvadvice.offers.requoting import without_quote_for
from pvcore.finance.quotes import needs_inverter, plug_in_kit_prices
from pvcore.scenario import Scenario
from pvcore.scenario.parts import EQUIPMENT


def repriced_parts(scenario: Scenario, keys: Collection[str]) -> list[str]:
    """List the parts whose price is set by a sweep of these settings.

    If the total (`quote.price`) is swept too, it is what is paid, and no part is repriced.
    """
    if "quote.price" in keys:
        return []
    return [part for part in EQUIPMENT if any(key in keys for key in _price_keys(scenario, part))]


def with_open_prices(scenario: Scenario, keys: Collection[str]) -> Scenario:
    """Return the scenario without a quote for the parts that these settings price."""
    for part in repriced_parts(scenario, keys):
        scenario = without_quote_for(scenario, part)
    return scenario


def _price_keys(scenario: Scenario, part: str) -> list[str]:
    """List the settings that price a part: its quoted price, and the terms of its estimate."""
    estimate = {
        "pv": ["pv.cost_fixed", "pv.cost_per_kwp"],
        "battery": ["battery.cost_fixed", "battery.cost_per_kwh"],
        "wind": ["wind.cost_fixed", "wind.cost_per_kw"],
        "solar_heat": ["solar_heat.cost_fixed", "solar_heat.cost_per_m2"],
    }
    if plug_in_kit_prices(scenario):  # a kit's estimate comes from the country's data
        del estimate["pv"]
    if needs_inverter(scenario):
        estimate["battery"].append("battery.inverter_cost")
    return [EQUIPMENT[part].price_key, *estimate.get(part, [])]
