"""Retail tariffs: what a kWh costs in each hour, and the fixed fees."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pvcore import datasets
from pvcore.clock import DAYS_IN_MONTH, WORKDAY, Clock, local_clock
from pvcore.messages import InputError, Message
from pvcore.scenario.money import OWN_TARIFF, Tariff
from pvcore.series import Array, frozen, ratio

_ROUNDING = 1e-6  # kWh


@dataclass(frozen=True, eq=False)
class Retail:
    """Gross first-year prices. On a dynamic tariff, `market_factor` times the market price adds to `energy`."""

    zone: NDArray[np.int64]
    energy: Array
    network: Array
    market_factor: float
    monthly_fee: Array
    capacity_bands_kwh: tuple[float, ...] = ()
    capacity_fees: tuple[float, ...] = (0.0,)
    reduced_vat_kwh: Array | float = 0.0  # each month's first kWh, whose energy is cheaper by `reduced_vat_saving`
    reduced_vat_saving: float = 0.0

    def fixed_fees(self, imported: Array) -> Array:
        """By [year, month]. The capacity fee goes by the band of each year's import."""
        # Only the lowest band leaves out its upper end: below 500, 500 to 1,200, over 1,200 to 2,800.
        edges = [edge + (_ROUNDING if i else -_ROUNDING) for i, edge in enumerate(self.capacity_bands_kwh)]
        return self.monthly_fee + np.array(self.capacity_fees)[np.searchsorted(edges, imported.sum(axis=1)), None]

    def after_reduced_vat(self, energy_cost: Array, billed_kwh: Array) -> Array:
        if not self.reduced_vat_saving:
            return energy_cost
        return energy_cost * (1 - self.reduced_vat_saving * np.minimum(ratio(self.reduced_vat_kwh, billed_kwh), 1))


def definition(tariff: Tariff) -> dict[str, Any]:
    """The tariff in the form of data/tariffs/."""
    if tariff.name != OWN_TARIFF:
        return datasets.tariffs()[tariff.name]
    zones: list[dict[str, Any]] = [{"energy": tariff.energy_price, "network": tariff.network_price}]
    if tariff.offpeak_hours:
        zones.append(
            {
                "energy": tariff.offpeak_energy_price,
                "network": tariff.offpeak_network_price,
                "hours": tariff.offpeak_hours,
            }
        )
    return {"vat": 0, "zones": zones, "fee_1_phase": tariff.monthly_fee, "fee_3_phase": tariff.monthly_fee}


@lru_cache(maxsize=64)
def retail(tariff: Tariff, timezone: str, country: str, prosumer: bool = False) -> Retail:
    terms = definition(tariff)
    winter_time = terms.get("winter_time_meters", False) and not tariff.meter_follows_clock
    halves = _zone_of_half_hours(terms, local_clock(timezone, country, winter_time))
    gross = 1 + terms["vat"]
    margin = terms.get("margin", 0)
    margin = terms.get("prosumer_margin", margin) if prosumer else margin

    def hourly(part: str, extra: float) -> Array:
        by_zone = np.array([zone.get(part, 0) + extra for zone in terms["zones"]]) * gross
        return frozen(by_zone[halves].mean(axis=1))  # use is taken as even within an hour that a zone's edge cuts

    reduced = terms.get("reduced_vat")
    eligible = reduced is not None and tariff.contracted_kva <= reduced["up_to_kva"]
    return Retail(
        zone=frozen(halves[:, 0].copy()),
        energy=hourly("energy", terms.get("excise", 0) + margin),
        network=hourly("network", terms.get("network_levies", 0)),
        market_factor=gross if "margin" in terms else 0.0,
        monthly_fee=frozen(_monthly_fee(terms, tariff) * gross),
        capacity_bands_kwh=tuple(terms.get("capacity_bands_kwh", ())),
        capacity_fees=tuple(fee * gross for fee in terms.get("capacity_fees", [0])),
        reduced_vat_kwh=reduced["kwh_per_30_days"] * DAYS_IN_MONTH / 30 if reduced else 0.0,
        reduced_vat_saving=1 - (1 + reduced["rate"]) / gross if reduced and eligible else 0.0,
    )


def _monthly_fee(terms: dict[str, Any], tariff: Tariff) -> Array:
    if "daily_fee_by_kva" not in terms:
        return np.full(12, terms["fee_3_phase" if tariff.three_phase else "fee_1_phase"] + terms.get("trade_fee", 0.0))
    fees = dict(terms["daily_fee_by_kva"])
    if tariff.contracted_kva not in fees:
        raise InputError(
            Message(
                "This tariff has no price for that contracted power. Set tariff.contracted_kva to one of: {options}.",
                options=", ".join(map(str, fees)),
            )
        )
    return np.asarray(fees[tariff.contracted_kva] * DAYS_IN_MONTH)


def _zone_of_half_hours(terms: dict[str, Any], clock: Clock) -> NDArray[np.int64]:
    """The zone of the first and of the second half of each hour."""
    zones, summer = terms["zones"], clock.summer_time
    if "summer_months" in terms:
        first, last = terms["summer_months"]
        summer = (clock.month + 1 >= first) & (clock.month + 1 <= last)
    time = clock.hour[:, None] + np.array([0, 0.5])
    result = np.full(time.shape, next(i for i, zone in enumerate(zones) if "hours" not in zone), dtype=np.int64)
    for index, zone in enumerate(zones):
        if "hours" in zone:
            in_summer = _within(time, zone.get("summer_hours", zone["hours"]))
            applies = np.where(summer[:, None], in_summer, _within(time, zone["hours"]))
            if zone.get("working_days"):
                applies &= (clock.day_type == WORKDAY)[:, None]
            result[applies] = index
    return result


def _within(time: Array, spans: str) -> NDArray[np.bool_]:
    """Whether each time of day lies in spans such as "22-06 13:30-15"."""
    inside = np.zeros(time.shape, dtype=bool)
    for span in spans.split():
        start, end = (int(t.partition(":")[0]) + 0.5 * t.endswith(":30") for t in span.split("-"))
        inside |= (time >= start) & (time < end) if start <= end else (time >= start) | (time < end)
    return inside
