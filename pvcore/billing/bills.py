"""From flows to bills, under the scenario's tariff and settlement scheme."""

import numpy as np

from pvcore import markets
from pvcore.billing import net_billing, net_metering, sale
from pvcore.billing.account import Bill, Deposit, Margin, Rules, growth
from pvcore.billing.market import hourly_market_price
from pvcore.billing.net_metering import net_metering_years
from pvcore.billing.tariffs import Retail, retail
from pvcore.energy.flows import Flows, Rates, all_zones
from pvcore.markets import Scheme
from pvcore.scenario import Scenario
from pvcore.series import Array

RULES: dict[str, Rules] = {"net_billing": net_billing, "net_metering": net_metering, "sale": sale}


def schemes_in_turn(scenario: Scenario) -> list[Scheme]:
    """The scenario's scheme, and the one that is assumed to follow if it ends within the period."""
    terms = scenario.country.schemes.get(scenario.billing.scheme)
    if terms and terms.followed_by and net_metering_years(scenario) < scenario.finance.years:
        return [scenario.scheme, markets.schemes()[terms.followed_by]]
    return [scenario.scheme]


def paying_scheme(scenario: Scenario) -> str:
    """The scheme under which exports earn money: for net-metering, the one that is assumed to follow it."""
    return schemes_in_turn(scenario)[-1].name


def scheme_settings(scenario: Scenario) -> list[str]:
    """The keys that the scenario's schemes read."""
    return [key for scheme in schemes_in_turn(scenario) for key in RULES[scheme.rules].settings_used(scenario, scheme)]


def refund_share(scenario: Scenario) -> float:
    """The most that is refunded of a month's export value."""
    return net_billing.refund_cap(scenario, schemes_in_turn(scenario)[-1])


def export_price(scenario: Scenario) -> Array:
    """Per kWh in each hour of the first year, before the deposit's multiplier."""
    scheme = schemes_in_turn(scenario)[-1]
    return RULES[scheme.rules].export_price(scenario, scheme) * scenario.billing.export_price_scale


def prices(scenario: Scenario, prosumer: bool) -> tuple[Retail, Rates]:
    tariff = retail(scenario.tariff, scenario.timezone, scenario.location.country, prosumer)
    energy = tariff.energy
    if tariff.market_factor:
        energy = energy + tariff.market_factor * hourly_market_price(scenario)
    return tariff, Rates(tariff.zone, energy, tariff.network, export_price(scenario))


def settle(scenario: Scenario, tariff: Retail, flows: Flows) -> Bill:
    finance = scenario.finance
    level, nothing = growth(finance.price_growth, finance.years)[:, None], np.zeros((finance.years, 12))
    bill = Bill(
        energy=tariff.after_reduced_vat(all_zones(flows.energy_cost_by_zone), flows.imported) * level,
        network=all_zones(flows.network_cost_by_zone) * level,
        fixed_fees=tariff.fixed_fees(flows.imported) * level,
        sales=flows.export_value * growth(finance.export_growth, finance.years)[:, None],
        deposit=Deposit(nothing, nothing, nothing, nothing),
        recovered_kwh=nothing,
        lapsed_kwh=nothing,
    )
    for scheme in schemes_in_turn(scenario):
        bill = RULES[scheme.rules].settle(scenario, scheme, tariff, flows, bill)
    return bill


def marginal_prices(scenario: Scenario, rates: Rates, year: int, deposit_worth: float) -> tuple[Array, Array]:
    """What one more kWh really costs to import and earns as export, in each hour of `year`."""
    level, export_level = (1 + scenario.finance.price_growth) ** year, (1 + scenario.finance.export_growth) ** year
    margin = Margin(rates.energy * level, rates.network * level, rates.export * export_level)
    scheme = scenario.scheme if year < net_metering_years(scenario) else schemes_in_turn(scenario)[-1]
    return RULES[scheme.rules].marginal(scenario, scheme, margin, deposit_worth)
