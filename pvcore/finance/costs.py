"""The price, upkeep, replacements and residual value of each part that is bought (panels, battery...), by year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pvcore.basics.deviations import BASE_CASE, Deviations
from pvcore.basics.series import Array
from pvcore.billing.records import price_index
from pvcore.energy.flows import Flows
from pvcore.finance.quotes import (
    has_scaled_price,
    heat_pump_estimate,
    heat_pump_share,
    pv_and_battery_prices,
    quoted_prices,
)
from pvcore.scenario import Scenario
from pvcore.scenario.fuel import fuel_cost
from pvcore.scenario.money import Finance
from pvcore.scenario.offer import new_kwp
from pvcore.scenario.parts import EQUIPMENT


@dataclass(frozen=True, eq=False)
class PartCosts:
    """One part's costs. Arrays start with year 0, in each year's money. An avoided boiler has negative costs."""

    price: float
    upkeep: Array
    replacements: Array
    residual_value: float
    renewal: float = 0.0  # today's price of the piece that wears out

    @property
    def by_year(self) -> Array:
        total = self.upkeep + self.replacements
        total[0] += self.price
        total[-1] -= self.residual_value
        return total

    def with_replacements_times(self, factor: float) -> "PartCosts":
        residual = self.residual_value * (factor if self.replacements.any() else 1)
        return PartCosts(self.price, self.upkeep, self.replacements * factor, residual, self.renewal * factor)


def pv_price(scenario: Scenario) -> float:
    return pv_and_battery_prices(scenario).pv


def battery_price(scenario: Scenario) -> float:
    return pv_and_battery_prices(scenario).battery


def heat_pump_price(scenario: Scenario) -> float:
    """Return the user's own price, or else the heat pump's share of a bundle price, or else an estimate."""
    if scenario.heating.cost is not None:
        return scenario.heating.cost
    return heat_pump_estimate(scenario) if (share := heat_pump_share(scenario)) is None else share


def estimated_parts(scenario: Scenario) -> set[str]:
    """Return the kinds of equipment whose price is not an installer's."""
    priced = {
        name for name in ("heat_pump", "wind", "solar_heat") if scenario.value(EQUIPMENT[name].price_key) is not None
    }
    if heat_pump_share(scenario) is not None:
        priced.add("heat_pump")
    return EQUIPMENT.keys() - priced - quoted_prices(scenario).keys()


def is_estimated(scenario: Scenario, part: str) -> bool:
    """Say whether no installer has named this part's price: it has no quote, or one for other sizes."""
    return part in estimated_parts(scenario) or has_scaled_price(scenario, part)


def wear_cost_per_kwh(scenario: Scenario) -> float:
    """Return the battery's wear cost: a replacement's price per kWh discharged over its cycle life."""
    battery = scenario.battery
    per_kwh = battery.cost_per_kwh if battery.existing_kwh else battery_price(scenario) / battery.capacity_kwh
    return per_kwh * battery.replacement_share / (battery.cycle_life * (battery.max_soc - battery.min_soc))


def _costs(
    finance: Finance, price: float, upkeep: float, renewals: Sequence[tuple[int, float]], life_left: float
) -> PartCosts:
    """Inflate a part's costs. `renewals` are (year, price today); `life_left` is the last purchase's unused share."""
    level = np.concatenate([[0], price_index(finance.inflation, finance.years)])
    replacements = np.zeros(finance.years + 1)
    last_paid = price if finance.residual_value == "all" else 0.0
    for year, price_today in renewals:
        last_paid = price_today * level[year]
        replacements[year] += last_paid
    residual = 0.0 if finance.residual_value == "none" else last_paid * max(life_left, 0)
    return PartCosts(price, upkeep * level, replacements, residual)


def _periodic_costs(finance: Finance, price: float, upkeep: float, life: int, renewal_price: float) -> PartCosts:
    """Return the costs of a part that is replaced every `life` years. `upkeep` is a yearly share of the price."""
    years = range(life, finance.years, life)
    life_left = 1 - (finance.years - max(years, default=0)) / life
    costs = _costs(finance, price, upkeep * price, [(year, renewal_price) for year in years], life_left)
    return replace(costs, renewal=renewal_price)


def _pv_costs(scenario: Scenario, price: float) -> PartCosts:
    """Return the costs of new panels. Only the inverter is replaced within the period."""
    pv, finance = scenario.pv, scenario.finance
    new_inverter = new_kwp(scenario) / pv.dc_ac_ratio * pv.inverter_cost_per_kw
    first_inverter = min(new_inverter, price)
    inverter = _periodic_costs(finance, first_inverter, pv.upkeep, pv.inverter_life_years, new_inverter)
    rest_price = price - first_inverter
    rest = _costs(finance, rest_price, pv.upkeep * rest_price, [], 1 - finance.years / pv.life_years)
    return PartCosts(
        price,
        inverter.upkeep + rest.upkeep,
        inverter.replacements,
        inverter.residual_value + rest.residual_value,
        new_inverter,
    )


def _avoided_boiler_costs(scenario: Scenario) -> PartCosts:
    heating, finance = scenario.heating, scenario.finance
    price, first = -fuel_cost(scenario, "boiler_cost"), heating.boiler_years_left
    years = range(first, finance.years, heating.boiler_life_years)
    renewals = [(year, price if year == first else price * heating.replacement_share) for year in years if year]
    life_left = 1 - (finance.years - years[-1]) / heating.boiler_life_years if years else 0
    return _costs(finance, 0.0 if first else price, heating.boiler_upkeep * price, renewals, life_left)


def control_fee(scenario: Scenario) -> float:
    """Return the monthly fee that the offer adds for a price-aware controller. An old battery's is paid in any case."""
    battery = scenario.battery
    is_new = battery.capacity_kwh and not battery.existing_kwh
    return battery.control_fee if is_new and battery.strategy == "price-aware" else 0.0


def control_fees_by_year(finance: Finance, monthly_fee: float) -> Array:
    return _costs(finance, 0, 12 * monthly_fee, [], 0).upkeep


def hybrid_inverter_costs(scenario: Scenario) -> PartCosts:
    """Return what a first battery adds to each renewal of the inverter. The first inverter is in the purchase price."""
    battery = scenario.battery
    extra = battery.inverter_renewal if battery.capacity_kwh and not battery.existing_kwh else 0.0
    return _periodic_costs(scenario.finance, 0, 0, scenario.pv.inverter_life_years, extra)


def _battery_costs(scenario: Scenario, price: float, flows: Flows | None) -> PartCosts:
    renewal = price * scenario.battery.replacement_share
    renewals = [(int(year) + 1, renewal) for year in np.nonzero(flows.new_batteries)[0]] if flows else []
    cells = _costs(scenario.finance, price, 0, renewals, 1 - flows.battery_wear if flows else 1)
    inverter = hybrid_inverter_costs(scenario)
    return PartCosts(
        price,
        control_fees_by_year(scenario.finance, control_fee(scenario)),
        cells.replacements + inverter.replacements,
        cells.residual_value + inverter.residual_value,
        renewal,
    )


def _wind_costs(scenario: Scenario, luck: Deviations) -> PartCosts:
    wind = scenario.wind
    asked = wind.estimate if wind.quoted_price is None else wind.quoted_price
    renewal = wind.cost_per_kw * wind.kw * (asked / wind.estimate if wind.estimate else 1)  # the mast is not replaced
    price = _paid(scenario, "wind", asked, luck)
    return _periodic_costs(scenario.finance, price, wind.upkeep, wind.life_years, renewal)


def _paid(scenario: Scenario, part: str, price: float, luck: Deviations) -> float:
    """Return the price in one Monte Carlo draw. Only an estimated price deviates."""
    return price * luck.price if luck.price != 1 and part in estimated_parts(scenario) else price


def _with_breakdown(finance: Finance, parts: dict[str, PartCosts], year: int) -> dict[str, PartCosts]:
    """Add one extra replacement in `year`, of the part that costs most to replace."""
    name = max(parts, key=lambda name: parts[name].renewal)
    extra = _costs(finance, 0, 0, [(year, parts[name].renewal)], 0).replacements
    return parts | {name: replace(parts[name], replacements=parts[name].replacements + extra)}


def part_costs(
    scenario: Scenario, flows: Flows | None = None, replacement_factor: float = 1, luck: Deviations = BASE_CASE
) -> dict[str, PartCosts]:
    """Return each part's costs. Without `flows` the battery never wears. `luck` is the deviations of one draw."""
    finance, collectors, heating = scenario.finance, scenario.solar_heat, scenario.heating
    parts, prices = {}, pv_and_battery_prices(scenario)
    if new_kwp(scenario):
        parts["pv"] = _pv_costs(scenario, _paid(scenario, "pv", prices.pv, luck))
    if scenario.battery.capacity_kwh:
        parts["battery"] = _battery_costs(scenario, _paid(scenario, "battery", prices.battery, luck), flows)
    if scenario.wind.kw:
        parts["wind"] = _wind_costs(scenario, luck)
    if collectors.area_m2:
        asked = collectors.estimate if collectors.quoted_price is None else collectors.quoted_price
        price = _paid(scenario, "solar_heat", asked, luck)
        parts["solar_heat"] = _periodic_costs(finance, price, collectors.upkeep, collectors.life_years, price)
    if heating.heat_pump:
        price = _paid(scenario, "heat_pump", heat_pump_price(scenario), luck)
        renewal = price * heating.replacement_share
        parts["heat_pump"] = _periodic_costs(finance, price, heating.upkeep, heating.life_years, renewal)
        parts["boiler"] = _avoided_boiler_costs(scenario)
    if parts and 0 < luck.breakdown_year <= finance.years:
        parts = _with_breakdown(finance, parts, luck.breakdown_year)
    if replacement_factor == 1:
        return parts
    return {name: part.with_replacements_times(replacement_factor) for name, part in parts.items()}
