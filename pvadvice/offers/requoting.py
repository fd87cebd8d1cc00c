"""Edit an installer's quote in a scenario, so that each price stays tied to the sizes that it was given for.

A quote is a total (`quote.price`), prices for the panels and the battery, or both. `quote.kwp` and `quote.battery_kwh`
record the quoted sizes. If the sizes that would be bought (the offer's) differ from them, the model scales the prices.
"""

from pvcore.finance.quotes import (
    QUOTE_KEYS,
    PvAndBattery,
    differs_from_quote,
    has_scaled_price,
    is_resized,
    offer_sizes,
    pv_and_battery_prices,
    quote_total,
    quoted_prices,
    quoted_sizes,
    with_heat_pump_itemised,
)
from pvcore.scenario import Scenario
from pvcore.scenario.fields import MOST_MONEY
from pvcore.scenario.parts import EQUIPMENT
from pvcore.scenario.roof import with_new_kwp

_QUOTED_SIZE_KEYS = {"pv": "quote.kwp", "battery": "quote.battery_kwh"}


def with_quoted_sizes(scenario: Scenario, size: PvAndBattery) -> Scenario:
    """Set the sizes of the new panels and battery, and record them as the quoted sizes if a price covers them.

    A price that covers nothing yet is tied to no size, so it applies to whatever is added first.
    """
    untied = {"quote.kwp": None, "quote.battery_kwh": None, "battery.capacity_kwh": size.battery}
    sized = with_new_kwp(scenario.updated(untied), size.pv)
    total_applies = sized.quote.price is not None and (any(size) or sized.quote.with_heat_pump)
    pv_price_applies = sized.pv.quoted_price is not None and size.pv
    battery_price_applies = sized.battery.quoted_price is not None and size.battery
    if total_applies or pv_price_applies or battery_price_applies:
        return sized.updated({"quote.kwp": size.pv, "quote.battery_kwh": size.battery})
    return sized


def with_quote(scenario: Scenario, size: PvAndBattery, price: float | None) -> Scenario:
    """Set the sizes of the new panels and battery, and replace their quote with one total price (None for no quote)."""
    requoted = with_heat_pump_itemised(scenario).updated(dict.fromkeys(QUOTE_KEYS) | {"quote.price": price})
    return with_quoted_sizes(requoted, size)


def with_total_quote(scenario: Scenario, total: float | None) -> Scenario:
    """Replace the quote with one total price for the present panels and battery."""
    return with_quote(scenario, offer_sizes(scenario), total)


def keep_quoted_sizes(before: Scenario, after: Scenario) -> Scenario:
    """Return `after`, an edit of `before`. If it resizes a quoted offer, record the sizes that were quoted."""
    if offer_sizes(before) == offer_sizes(after) or not quoted_prices(before) or after.quote != before.quote:
        return after
    size = quoted_sizes(before)
    return after.updated({"quote.kwp": size.pv, "quote.battery_kwh": size.battery})


def itemised(scenario: Scenario) -> Scenario:
    """Restate the quote as a separate price for each part at its present size, so that one can be varied alone."""
    scenario = with_heat_pump_itemised(scenario)
    if scenario.quote.price is None and not differs_from_quote(scenario):
        return scenario
    own = {
        f"{part}.quoted_price": min(price, MOST_MONEY)
        for part, price in pv_and_battery_prices(scenario)._asdict().items()
    }
    return scenario.updated(dict.fromkeys(QUOTE_KEYS) | own)


def without_quote_for(scenario: Scenario, part: str) -> Scenario:
    """Drop one part's quoted price, or its share of a bundle price. The other parts keep their prices and sizes."""
    scenario = with_heat_pump_itemised(scenario)
    own = {EQUIPMENT[name].price_key: price for name, price in quoted_prices(scenario).items()}
    dropped = ["quote.price", EQUIPMENT[part].price_key]
    if part in _QUOTED_SIZE_KEYS:
        dropped.append(_QUOTED_SIZE_KEYS[part])
    return scenario.updated(own | dict.fromkeys(dropped))


def without_scaled_prices(scenario: Scenario) -> Scenario:
    """Drop the quoted prices that were given for other sizes, and keep those that hold for the present ones."""
    if not is_resized(scenario):
        return scenario
    scenario = with_heat_pump_itemised(scenario)
    held = {
        f"{part}.quoted_price": price
        for part, price in quoted_prices(scenario).items()
        if not has_scaled_price(scenario, part)
    }
    return with_quoted_sizes(scenario.updated(dict.fromkeys(QUOTE_KEYS) | held), offer_sizes(scenario))


def without_empty_quote(scenario: Scenario) -> Scenario:
    """Drop a quote that covers neither panels nor a battery. A search over sizes would apply it to every size."""
    if quote_total(scenario) is None or any(quoted_sizes(scenario)):
        return scenario
    return scenario.updated(dict.fromkeys(QUOTE_KEYS))
