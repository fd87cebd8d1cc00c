"""Exports are sold for cash, at a fixed price or a share of the market's. Or there are none."""

import numpy as np

from pvcore.billing.account import Bill, Margin
from pvcore.billing.market import hourly_market_price, monthly_market_price
from pvcore.billing.tariffs import Retail
from pvcore.energy.flows import Flows
from pvcore.markets import Scheme
from pvcore.scenario import Scenario
from pvcore.series import HOURS, ZEROS, Array


def settings_used(scenario: Scenario, scheme: Scheme) -> list[str]:
    if not scheme.exports:
        return []
    if scenario.billing.feed_in_price is not None:
        return ["billing.feed_in_price"]
    return ["billing.feed_in_price", "billing.feed_in_share", "billing.feed_in_hourly", "billing.price_year"]


def export_price(scenario: Scenario, scheme: Scheme) -> Array:
    billing = scenario.billing
    if not scheme.exports:
        return ZEROS
    if billing.feed_in_price is not None:
        return np.full(HOURS, billing.feed_in_price)
    if billing.feed_in_hourly:
        return hourly_market_price(scenario) * billing.feed_in_share
    return monthly_market_price(scenario)[scenario.clock.month] * billing.feed_in_share


def settle(scenario: Scenario, scheme: Scheme, tariff: Retail, flows: Flows, bill: Bill) -> Bill:
    return bill


def marginal(scenario: Scenario, scheme: Scheme, prices: Margin, deposit_worth: float) -> tuple[Array, Array]:
    return prices.energy + prices.network, prices.export
