"""The schemas of the countries, tariffs and settlement schemes in data/, and access to them.

A settlement scheme is the set of rules that pays a home for its exports. The files are validated when they are first
read, each alone and then against each other.
"""

import datetime as dt
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, ValidationError, model_validator

from pvcore.basics import datasets
from pvcore.basics.messages import InputError, Message

_TIME = r"(([01]?\d|2[0-3])(:(00|15|30|45))?|24(:00)?)"
HOURS_PATTERN = rf"^{_TIME}-{_TIME}( {_TIME}-{_TIME})*$"
_Hours = Annotated[str, Field(pattern=HOURS_PATTERN)]
# The kinds of day that tariffs tell apart, and those that each value of `Zone.days` covers.
DAY_KINDS = ("working weekday", "weekday holiday", "saturday", "sunday")
_DAYS = {None: (0, 1, 2, 3), "work": (0,), "off": (1, 2, 3), "monday-friday": (0, 1), "saturday": (2,), "sunday": (3,)}
_Record = TypeVar("_Record", bound="Record")


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Scheme(Record):
    """A way of settling exports, such as net-billing. `rules` names its module in pvcore/billing/."""

    name: str
    label: str
    rules: Literal["net_billing", "net_metering", "sale"]
    colour: Literal["blue", "sky", "green", "orange", "pink", "grey"]
    monthly_prices: bool = False  # exports are valued at the month's market price, not the hour's
    sells_all: bool = False  # all production is sold, and all demand is bought
    exports: bool = True  # False if nothing may be fed into the grid


class SchemeTerms(Record):
    """A scheme's terms in one country. An "unusual" one is possible there, but is not compared with the others."""

    status: Literal["open", "closed", "what-if", "unusual"]
    notice: str = ""  # shown to a home that cannot join it
    adding: str = ""  # shown to a home on it that adds panels: that it keeps the scheme, and the source
    closed_in: int | None = None  # the year from which new systems could not join
    right_years: int | None = None  # how long a system may stay on it
    followed_by: str | None = None  # the scheme that follows after those years
    moves_to: tuple[str, ...] = ()  # the schemes that a home on it may switch to


class WholesaleMarket(Record):
    """How to read a country's prices in market_monthly.csv and market_hourly.csv."""

    source: str
    latest_month: tuple[int, int]  # the last of "the latest 12 months"
    export_weighted: bool = False  # the monthly price is weighted by prosumers' exports, not a plain mean


class BatteryGrant(Record):
    share_of_cost: float
    per_kwh: float  # the most that is paid per kWh of capacity
    cap: float  # the most that is paid in all, in the country's currency
    cap_by_scheme: dict[str, float] = {}
    smallest_kwh: float
    smallest_kwh_per_kwp: float
    closes: dt.date = dt.date.max  # the last day to apply
    conditions: str = ""  # what else it asks for, and when it is paid


class HeatPumpGrant(Record):
    """Each of `levels` is a share of the net price and a cap, from the highest income to the lowest.

    The last level is only for a poorly insulated house.
    """

    fuels: tuple[str, ...]  # of the boiler that must go
    vat: float
    highest_income: float  # the yearly income up to which one qualifies
    levels: tuple[tuple[float, float], ...] = Field(min_length=2)


class UsualPrices(Record):
    """Installers' usual gross prices, each as a range from low to high."""

    pv_fixed: tuple[float, float]
    per_kwp: tuple[float, float]
    per_kwh: tuple[float, float]
    inverter: tuple[float, float]  # for a battery beside old panels
    backup: tuple[float, float] | None = None  # for a battery to supply the home in a power cut


class PlugIn(Record):
    """A kit that plugs into a socket: its gross price, and the rules for it."""

    cost_fixed: float
    cost_per_kwp: float
    most_kwp: float  # the largest kit that a plan buys
    notice: str
    scheme: str | None = None  # its settlement scheme, if that is not the one of roof systems


class Country(Record):
    code: str
    label: str
    currency: str
    market: WholesaleMarket
    schemes: dict[str, SchemeTerms]
    holidays: str | None = None  # its code in the holidays package
    netting_minutes: Literal[15, 60] = 60  # import and export are netted within this time
    largest_system_kw: float | None = None  # up to which the rules for households apply
    sign_off_kw: float | None = None  # above which a system needs a fire-safety sign-off
    one_phase_kw: float | None = None  # the most that an inverter may give on a one-phase connection
    tax_rates: tuple[float, ...] = ()  # of the income tax from which a purchase may be deducted
    heat_pump_grant: str = ""  # a sentence that describes the grant
    heat_pump_grant_terms: HeatPumpGrant | None = None
    other_operators: dict[str, tuple[str, ...]] = {}  # by location, besides the main one in locations.csv
    town_operators: dict[str, tuple[str, ...]] = {}  # by operator, its towns in other operators' regions
    usual_prices: UsualPrices | None = None
    plug_in: PlugIn | None = None
    battery_grant: BatteryGrant | None = None
    study: str | None = None  # the published study that the app's Studies page shows first


class Zone(Record):
    """A tariff zone: net prices per kWh, and when they apply. A zone without hours takes all the hours left over."""

    name: str = ""  # rows with one name are one register of the meter
    energy: NonNegativeFloat = 0
    network: NonNegativeFloat = 0
    hours: _Hours | None = None
    summer_hours: _Hours | None = None
    season: Literal["summer", "winter"] | None = None
    days: Literal["work", "off", "monday-friday", "saturday", "sunday"] | None = None

    def quarter_hours(self, summer: bool, day_kind: int) -> NDArray[np.bool_]:
        """Whether its hours cover each of the 96 quarter-hours of a day. `day_kind` is a place in DAY_KINDS."""
        time, inside = np.arange(96) / 4, np.zeros(96, dtype=bool)
        if self.season == ("winter" if summer else "summer") or day_kind not in _DAYS[self.days]:
            return inside
        spans = self.summer_hours if summer and self.summer_hours else self.hours
        for span in (spans or "").split():
            start, end = map(_in_hours, span.split("-"))
            inside |= (time >= start) & (time < end) if start <= end else (time >= start) | (time < end)
        return inside

    def half_hours(self, summer: bool, working: bool) -> NDArray[np.bool_]:
        """Whether its hours cover the start of each of the 48 half-hours of a working day, or of a Sunday."""
        return self.quarter_hours(summer, 0 if working else 3)[::2]


def _in_hours(time: str) -> float:
    hour, _, minute = time.partition(":")
    return int(hour) + int(minute or 0) / 60


class ReducedVat(Record):
    rate: float
    kwh_per_30_days: float
    up_to_kva: float


class PriceList(Record):
    """A tariff, net of VAT: prices per kWh, and fees per month unless they are named daily."""

    label: str
    operator: str
    country: str
    currency: str
    vat: NonNegativeFloat
    zones: tuple[Zone, ...]
    later_zones: tuple[Zone, ...] = ()  # in place of `zones`, for a period that starts in `later_from` or after it
    later_from: int | None = None
    valid_from: str = ""
    valid_to: dt.date | None = None
    caveat: str = ""
    excise: NonNegativeFloat = 0
    network_levies: NonNegativeFloat = 0
    payable_on_recovered: NonNegativeFloat = 0  # the taxes and levies still due per kWh that net-metering gives back
    margin: float | None = None  # per kWh on top of the wholesale price; it makes the tariff dynamic
    prosumer_margin: float | None = None
    price_floor: Literal["hour", "month", "none"] = "hour"  # which mean of the market price is never below zero
    fee_1_phase: NonNegativeFloat = 0
    fee_3_phase: NonNegativeFloat = 0
    trade_fee: NonNegativeFloat = 0  # the seller's
    prosumer_trade_fee: NonNegativeFloat | None = None
    daily_fee_by_kva: tuple[tuple[float, float], ...] = ()
    reduced_vat_daily_by_kva: tuple[tuple[float, float], ...] = ()  # the part of that fee which bears the lower VAT
    gross_monthly_levies: NonNegativeFloat = 0
    capacity_bands_kwh: tuple[float, ...] = ()  # the edges of the bands of yearly import, for Poland's capacity fee
    capacity_fees: tuple[float, ...] = (0.0,)  # that fee in each band
    reduced_vat: ReducedVat | None = None
    winter_time_meters: bool = False  # meters keep the zones' hours on winter time all year
    summer_months: tuple[int, int] | None = None  # without them, summer is while the clocks are forward

    @property
    def dynamic(self) -> bool:
        return self.margin is not None

    def starting_in(self, year: int) -> Self:
        """Return the list with the hours that hold throughout a period that starts in `year`."""
        if self.later_zones and self.later_from and year >= self.later_from:
            return self.model_copy(update={"zones": self.later_zones})
        return self

    def timetable(self) -> NDArray[np.int64]:
        """The row of `zones` that applies, by [summer, working day, half-hour]. A day off is a Sunday."""
        return self.rows_by_quarter_hour()[:, [3, 0], ::2]

    def rows_by_quarter_hour(self) -> NDArray[np.int64]:
        """The row of `zones` that applies, by [summer, kind of day, quarter-hour]."""
        rest = [row for row, zone in enumerate(self.zones) if zone.hours is None]
        table = np.zeros((2, len(DAY_KINDS), 96), dtype=np.int64)
        for summer, kind in product((0, 1), range(len(DAY_KINDS))):
            covered = np.array([zone.quarter_hours(bool(summer), kind) for zone in self.zones])
            if len(rest) > 1 or covered.sum(axis=0).max() > 1:
                raise ValueError("two zones cover the same hour")
            if not rest and not covered.any(axis=0).all():
                raise ValueError("some hours have no zone")
            table[summer, kind] = np.where(covered.any(axis=0), covered.argmax(axis=0), rest[0] if rest else 0)
        return table

    @model_validator(mode="after")
    def _validate(self) -> Self:
        if not self.zones:
            raise ValueError("a tariff needs a zone")
        if len(self.capacity_fees) != len(self.capacity_bands_kwh) + 1:
            raise ValueError("there must be one more capacity fee than there are band edges")
        self.rows_by_quarter_hour()
        self.starting_in(dt.MAXYEAR).rows_by_quarter_hour()
        return self


class _MarketData(NamedTuple):
    schemes: dict[str, Scheme]
    countries: dict[str, Country]
    price_lists: dict[str, PriceList]


def schemes() -> dict[str, Scheme]:
    return _market_data().schemes


def countries() -> dict[str, Country]:
    return _market_data().countries


def price_lists() -> dict[str, PriceList]:
    return _market_data().price_lists


@cache
def _market_data() -> _MarketData:
    all_countries = [
        _record(Country, f"countries/{name}", datasets.document(f"countries/{name}"))
        for name in datasets.names_in("countries")
    ]
    found = _MarketData(
        {name: _record(Scheme, name, row | {"name": name}) for name, row in datasets.document("schemes").items()},
        {country.code: country for country in all_countries},
        {name: _record(PriceList, name, row) for name, row in datasets.tariffs().items()},
    )
    for name, fault in _broken_references(found):
        raise _data_error(name, fault)
    return found


def _record(kind: type[_Record], name: str, values: dict[str, Any]) -> _Record:
    try:
        return kind(**values)
    except ValidationError as error:
        first = error.errors()[0]
        raise _data_error(name, " ".join([*map(str, first["loc"]), first["msg"]])) from None


def _data_error(name: str, fault: str) -> InputError:
    return InputError(Message("The data on {name} is faulty: {fault}. Correct its file.", name=name, fault=fault))


def _broken_references(found: _MarketData) -> Iterator[tuple[str, str]]:
    """Yield the name and the fault wherever one file refers to something that no other supplies."""
    for code, country in found.countries.items():
        for name, terms in country.schemes.items():
            if name not in found.schemes:
                yield code, f"there is no scheme {name}"
            if missing := {*terms.moves_to, terms.followed_by or name} - country.schemes.keys():
                yield code, f"{name} leads to {min(missing)}, which the country lacks"
            if found.schemes[name].rules == "net_metering" and not terms.followed_by:
                yield code, f"{name} needs followed_by"
        if code not in set(datasets.table("market_hourly")["country"]):
            yield code, "market_hourly.csv has no prices for it"
    for name, tariff in found.price_lists.items():
        if tariff.country not in found.countries:
            yield name, f"there is no country {tariff.country}"
    for name, place in datasets.locations().items():
        if (place.country, place.operator) not in {(t.country, t.operator) for t in found.price_lists.values()}:
            yield name, f"{place.operator} has no tariff in {place.country}"
        if (datasets.table("climate")["location"] == name).sum() != 12:
            yield name, "climate.csv needs twelve months of it"
