"""From flows to bills, under the scenario's tariff and settlement scheme."""

from dataclasses import dataclass

import numpy as np

from pvcore import datasets
from pvcore.billing.market import hourly_market_price, monthly_market_price
from pvcore.billing.net_billing import Deposit, settle_deposit
from pvcore.billing.net_metering import return_ratio, settle_bank
from pvcore.billing.tariffs import Retail, retail
from pvcore.energy.flows import Flows, Rates, all_zones
from pvcore.energy.hours import ZONES
from pvcore.scenario import Scenario
from pvcore.series import HOURS, ZEROS, Array, ratio


@dataclass(frozen=True, eq=False)
class Bill:
    """Electricity by [year, month], in that year's money. `energy` and `network` are after net-metering."""

    energy: Array
    network: Array
    fixed_fees: Array
    sales: Array
    deposit: Deposit
    recovered_kwh: Array
    lapsed_kwh: Array

    @property
    def total(self) -> Array:
        return self.energy + self.network + self.fixed_fees - self.sales - self.deposit.used - self.deposit.refunded


def growth(rate: float, years: int) -> Array:
    """The price level of each year; the first is 1."""
    return np.asarray((1 + rate) ** np.arange(years), dtype=float)


def net_metering_years(scenario: Scenario) -> int:
    billing = scenario.billing
    return min(billing.net_metering_years_left, scenario.finance.years) if billing.scheme == "net-metering" else 0


def paying_scheme(scenario: Scenario) -> str:
    """The scheme under which exports earn money: for net-metering, the one that is assumed to follow it."""
    if scenario.billing.scheme != "net-metering":
        return scenario.billing.scheme
    if net_metering_years(scenario) == scenario.finance.years:
        return "net-metering"
    return str(datasets.document("markets")["after_net_metering"][scenario.location.country])


def refund_share(scenario: Scenario) -> float:
    """The most that is refunded of a month's export value."""
    billing = scenario.billing
    monthly = billing.scheme == "net-billing-monthly"
    share = billing.refund_share_monthly if monthly else billing.refund_share_hourly
    return share * (billing.deposit_factor if billing.refund_after_factor else 1)


def export_price(scenario: Scenario) -> Array:
    """Per kWh in each hour of the first year, before the deposit's multiplier."""
    billing, scheme = scenario.billing, paying_scheme(scenario)
    if scheme in ("no-export", "net-metering"):
        return ZEROS
    for_cash = scheme in ("feed-in", "sell-all")
    if for_cash and billing.feed_in_price is not None:
        return np.full(HOURS, billing.feed_in_price * billing.export_price_scale)
    hourly = billing.feed_in_hourly if for_cash else scheme == "net-billing-hourly"
    market = hourly_market_price(scenario) if hourly else monthly_market_price(scenario)[scenario.clock.month]
    return market * (billing.export_price_scale * (billing.feed_in_share if for_cash else 1))


def prices(scenario: Scenario, prosumer: bool) -> tuple[Retail, Rates]:
    tariff = retail(scenario.tariff, scenario.timezone, scenario.location.country, prosumer)
    energy = tariff.energy
    if tariff.market_factor:
        energy = energy + tariff.market_factor * hourly_market_price(scenario)
    return tariff, Rates(tariff.zone, energy, tariff.network, export_price(scenario))


def settle(scenario: Scenario, tariff: Retail, flows: Flows) -> Bill:
    years, billing = scenario.finance.years, scenario.billing
    level = growth(scenario.finance.price_growth, years)[:, None]
    value = flows.export_value * growth(scenario.finance.export_growth, years)[:, None]
    energy_by_zone, network_by_zone = flows.energy_cost_by_zone, flows.network_cost_by_zone
    imported, nothing = flows.imported, np.zeros((years, 12))
    recovered_kwh, lapsed_kwh = nothing, nothing

    if banked := net_metering_years(scenario):
        bought = flows.import_by_zone[:banked].reshape(-1, ZONES)
        bank = settle_bank(
            bought,
            flows.export_by_zone[:banked].reshape(-1, ZONES),
            return_ratio(scenario),
            ratio(network_by_zone[:banked].reshape(-1, ZONES), bought),
        )
        recovered, lapsed_kwh = np.zeros((years, 12, ZONES)), nothing.copy()
        recovered[:banked], lapsed_kwh[:banked] = (
            bank.recovered.reshape(-1, 12, ZONES),
            bank.lapsed.reshape(-1, 12),
        )
        free = ratio(recovered, flows.import_by_zone)
        energy_by_zone = energy_by_zone * (1 - free)
        network_by_zone = network_by_zone * (1 - free * (1 - billing.net_metering_network_share))
        recovered_kwh = all_zones(recovered)
        value[:banked] = 0

    energy = tariff.after_reduced_vat(all_zones(energy_by_zone), imported - recovered_kwh) * level
    deposit, sales = Deposit(nothing, nothing, nothing, nothing), value
    if paying_scheme(scenario).startswith("net-billing"):
        deposit, sales = (
            settle_deposit(value, energy, billing.deposit_factor, refund_share(scenario)),
            nothing,
        )
    network, fixed_fees = all_zones(network_by_zone) * level, tariff.fixed_fees(imported) * level
    return Bill(energy, network, fixed_fees, sales, deposit, recovered_kwh, lapsed_kwh)


def marginal_prices(scenario: Scenario, rates: Rates, year: int, deposit_worth: float) -> tuple[Array, Array]:
    """What one more kWh really costs to import and earns as export, in each hour of `year`.

    `deposit_worth` is what one more unit of deposit saves: 1 while it is all used, 0 once it lapses. At 0 the
    energy part of an import is paid from money that would be lost, and an export earns only its refund.
    """
    level = (1 + scenario.finance.price_growth) ** year
    value = rates.export * (1 + scenario.finance.export_growth) ** year
    buy = (rates.energy + rates.network) * level
    if year < net_metering_years(scenario):
        saved = rates.energy + rates.network * (1 - scenario.billing.net_metering_network_share)
        return buy, saved * level * return_ratio(scenario)
    if not paying_scheme(scenario).startswith("net-billing"):
        return buy, value
    earned = deposit_worth * scenario.billing.deposit_factor + (1 - deposit_worth) * refund_share(scenario)
    return (deposit_worth * rates.energy + rates.network) * level, value * earned
