"""Accounts worked by plain arithmetic from published figures, beside the model's. Tests and docs share them."""

import datetime as dt
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from pvadvice.risk.monte_carlo import perturbed
from pvadvice.sweeps.tornado import Z_SCORE_90
from pvcore import Scenario, simulate
from pvcore.billing.wholesale import daily_spread
from tools.outside import home


class Account(NamedTuple):
    what: str
    worked: float
    model: float
    currency: str = "PLN"


# A year's amount as it is sold, its unit, and its bill at the source's price.
_FUELS = {
    "gas": (1500, "m³", 1500 * 11.3 * (0.19729 + 0.0515) * 1.23 + 12 * 63),
    "coal": (5, "t", 5 * 1601.70),
    "pellet": (4, "t", 4 * (1400 + 2000) / 2),
    "wood": (12, "stacked m³", 12 * 1700 * (0.29 + 0.37) / 2),
    "lpg": (390, "kg", 390 / 13 * 35),
    "oil": (2000, "l", 2000 * 5.0),
    "district": (50, "GJ", 50 / 0.0036 * 0.42 + 12 * 80),
}


def _pump_for(fuel: str, **changes: object) -> Scenario:
    start = Scenario.preset("portugal-2026") if fuel == "lpg" else Scenario.preset()
    own = {key.replace("__", "."): value for key, value in changes.items()}
    amount = _FUELS[fuel][0]
    return start.updated({"heating.system": "heat-pump", "heating.fuel": fuel, "heating.fuel_amount": amount} | own)


def fuel_bills() -> list[Account]:
    accounts = []
    for fuel, (amount, unit, bill) in _FUELS.items():
        result = simulate(_pump_for(fuel))
        ours = float(result.baseline.fuel_bill.total[0])
        accounts.append(Account(f"A year's `{fuel}`: {amount:,} {unit}", bill, ours, result.currency))
    return accounts


def carbon_bills() -> list[Account]:
    """At 60 EUR a tonne, 4.25 PLN to the euro and 23 % VAT, in 2028."""
    tonnes_of_co2 = {"gas": 1500 * 11.3 * 0.182 / 1000, "coal": 5 * 24 / 3.6 * 0.341}
    accounts = []
    for fuel, tonnes in tonnes_of_co2.items():
        bills = simulate(_pump_for(fuel, finance__inflation=0, finance__price_growth=0)).baseline.fuel_bill.total
        accounts.append(Account(f"ETS2 on that `{fuel}`", tonnes * 60 * 4.25 * 1.23, float(bills[2] - bills[1])))
    return accounts


def instalment() -> Account:
    """Found by trial: the payment that leaves nothing owed after 120 months."""
    low, high = 0.0, 62_400.0
    while high - low > 1e-6:
        payment, owed = (low + high) / 2, 62_400.0
        for _month in range(120):
            owed += owed * 0.085 / 12 - payment
        low, high = (payment, high) if owed > 0 else (low, payment)
    offer = _pump_for("coal", pv__kwp=8, quote__price=27_000, heating__cost=48_000, heating__grant=12_600)
    ours = simulate(offer.updated({"finance.loan_share": 1, "finance.loan_rate": 0.085})).instalment
    return Account("The instalment on 75,000 less 12,600, over 10 years at 8.5 %", low, ours)


_Spans = list[tuple[float, float]]


def _portuguese_hours(weekly: bool, new: bool, weekday: int, summer: bool) -> tuple[_Spans, _Spans]:
    """ERSE's off-peak and peak hours. Monday is 0."""
    if not weekly and new:
        return [(0, 8.5), (22.5, 24)], [(17.5, 21.5)]
    if not weekly:
        return [(0, 8), (22, 24)], [(10.5, 13), (19.5, 21)] if summer else [(9, 10.5), (18, 20.5)]
    if weekday == 6:
        return [(0, 24)], []
    if weekday == 5 and new:
        return [(0, 17)], []
    if weekday == 5:
        return [(0, 9), (14, 20), (22, 24)] if summer else [(0, 9.5), (13, 18.5), (22, 24)], []
    if new:
        return [(0.5, 7.5)], [(19.5, 22.5)] if summer else [(17, 22)]
    return [(0, 7)], [(9.25, 12.25)] if summer else [(9.5, 12), (18.5, 21)]


def portuguese_prices(tariff: str, start_year: int) -> list[float]:
    """Each hour's gross energy price, counted quarter by quarter on the calendar."""
    off_peak, other, peak = (0.1143, 0.1747, 0.2552) if "tri" in tariff else (0.1143, 0.2045, 0.2045)
    quarters = []
    for quarter in range(4 * 8760):
        instant = dt.datetime(2026, 1, 1, tzinfo=dt.UTC) + dt.timedelta(minutes=15 * quarter)
        now = instant.astimezone(ZoneInfo("Europe/Lisbon"))
        spans = _portuguese_hours("weekly" in tariff, start_year > 2026, now.weekday(), bool(now.dst()))
        cheap, dear = (any(start <= now.hour + now.minute / 60 < end for start, end in each) for each in spans)
        quarters.append(off_peak if cheap else peak if dear else other)
    return [1.23 * sum(quarters[start : start + 4]) / 4 for start in range(0, len(quarters), 4)]


PORTUGUESE_HOURS = [
    ("pt-bi-hourly", 2027),
    ("pt-tri-hourly", 2027),
    ("pt-bi-hourly-weekly", 2026),
    ("pt-bi-hourly-weekly", 2027),
    ("pt-tri-hourly-weekly", 2026),
    ("pt-tri-hourly-weekly", 2027),
]


def portuguese_bill(tariff: str, start_year: int) -> Account:
    """The preset's use, at 10.35 kVA, where no VAT is reduced."""
    changes = {"tariff.name": tariff, "finance.start_year": start_year, "tariff.contracted_kva": 10.35, "pv.kwp": 0}
    result = simulate(Scenario.preset("portugal-2026").updated(changes))
    energy = float(result.hourly["demand_kwh"] @ portuguese_prices(tariff, start_year))
    worked = energy + (3700 * 0.001 + 365 * 0.5397) * 1.23 + 12 * (2.85 * 1.06 + 0.07 * 1.23)
    return Account(f"A year on `{tariff}`, with the hours of {start_year}", worked, result.years[0]["bill_with"], "EUR")


def self_consumption_band() -> tuple[float, float]:
    """Against the plan, where the daily pattern is at its 10th and at its 90th percentile."""
    planned, ends = simulate(home()).self_consumption, []
    for deviations in (-Z_SCORE_90, Z_SCORE_90):
        scenario, luck = perturbed(home(), daytime=deviations)
        ends.append(simulate(scenario, luck=luck).self_consumption / planned - 1)
    return ends[0], ends[1]


def foresight_kept() -> list[float]:
    """On five tariffs and homes, the share that the preset's battery keeps of the gain that perfect foresight adds."""
    homes = [
        home(),
        home(tariff__name="pge-g12w", battery__grid_charging=True),
        home(tariff__name="pge-dynamic", battery__grid_charging=True),
        home(tariff__name="tauron-g13", battery__grid_charging=True, pv__kwp=8),
        home(tariff__name="pge-g12", battery__grid_charging=True, heating__fuel="heat-pump"),
    ]
    shares = []
    for each in homes:
        plain = each.updated({"battery.capacity_kwh": 10})
        real = plain.updated({"battery.strategy": "price-aware", "battery.control_fee": 0})
        least, kept, most = (simulate(one).npv for one in (plain, real, real.updated({"battery.foresight": 1})))
        shares.append((kept - least) / (most - least))
    return shares


def narrower_in_2023() -> float:
    """How much less the prices from 17:00 to 22:00 stood above those of solar exports than in the latest year."""
    evening = np.isin(home().clock.hour, range(17, 22))
    then, now = (daily_spread(home(billing__price_year=year))[1][evening].mean() for year in ("2023", "latest"))
    return float(1 - then / now)
