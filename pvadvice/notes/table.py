"""The `Note`, a warning or question shown with a result, and the one table of every kind of note.

The offer is what a home would buy or change, its gain is its NPV, and the verdict says whether it pays. A plan is the
advice on what to buy, and its rivals are the alternatives that lost.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import NamedTuple

from pvcore.basics.messages import Message
from pvcore.scenario import Scenario

QUESTION_WEIGHT = 100  # the weight of a plausibility question, which is shown in place of the verdict
DECISIVE_WEIGHT = 50  # from this weight a note may change the decision, and is shown beside the verdict


class Role(Flag):
    """What else is done with a kind of note, besides showing it by its weight."""

    NONE = 0
    CONDITION = auto()  # it is listed among the conditions on which the gain rests
    ON_CARD = auto()  # it is shown wherever the offer is listed, even on a small card
    SAID_BY_PLAN = auto()  # a plan's steps or rivals already say it, so the plan's notes leave it out
    FOR_PLAN = auto()  # a plan's notes have it, however light it is
    WITHHOLDS_VERDICT = auto()  # while this question is open, not even `--json` gives a verdict


class NoteKind(NamedTuple):
    weight: int  # from 0 to 100; heavier notes are shown first
    keys: str = ""  # the settings that it concerns, with spaces between
    roles: Role = Role.NONE


_USE = "demand.annual_kwh demand.bill demand.bill_months demand.bought_kwh"
_FUEL = "heating.fuel heating.fuel_amount heating.last_year_fuel_kwh heating.fuel_spend"
_QUOTE = "quote.price pv.quoted_price battery.quoted_price"
# By code, the heaviest first. To add a kind of note, add a row here and yield it from a module of this folder.
NOTE_KINDS = {
    "few-readings": NoteKind(QUESTION_WEIGHT, "measured.unseen_share"),
    "counted-twice": NoteKind(QUESTION_WEIGHT, "car.km_per_year car.new"),
    "odd-fuel-amount": NoteKind(QUESTION_WEIGHT, _FUEL, Role.WITHHOLDS_VERDICT),
    "odd-fuel-price": NoteKind(QUESTION_WEIGHT, f"{_FUEL} heating.fuel_price", Role.WITHHOLDS_VERDICT),
    "bill-with-panels": NoteKind(QUESTION_WEIGHT, "demand.bill demand.bill_months"),
    "bill-fits-many": NoteKind(QUESTION_WEIGHT, "demand.bill demand.bill_months"),
    "odd-year": NoteKind(QUESTION_WEIGHT, "pv.installed_year"),
    "odd-use": NoteKind(QUESTION_WEIGHT, _USE),
    "odd-panels": NoteKind(QUESTION_WEIGHT, "pv.kwp pv.more_planes pv.added_kwp"),
    "odd-battery": NoteKind(QUESTION_WEIGHT, "battery.capacity_kwh"),
    "odd-quote": NoteKind(QUESTION_WEIGHT, _QUOTE),
    "over-roof": NoteKind(93, "pv.max_panels", Role.ON_CARD),
    "irreversible": NoteKind(92, "switch.scheme", Role.ON_CARD | Role.SAID_BY_PLAN),
    "needs": NoteKind(91),
    "rest-pays": NoteKind(91, roles=Role.ON_CARD | Role.SAID_BY_PLAN),
    "part-loses": NoteKind(90, roles=Role.ON_CARD),
    "grant-closed": NoteKind(89, "finance.battery_grant finance.start_year"),
    "use-guessed": NoteKind(88, "demand.bill demand.bought_kwh"),
    "bill-missed": NoteKind(87, "demand.bill tariff.name"),
    "turns-on-ets2": NoteKind(86, "finance.carbon_price", Role.ON_CARD),
    "leaky-house": NoteKind(85, "heating.heat_kwh_m2 heating.fuel_amount heating.floor_area_m2"),
    "turns-on-tax": NoteKind(85, "finance.tax_rate"),
    "turns-on-boiler": NoteKind(84, "heating.boiler_years_left", Role.ON_CARD),
    "loan": NoteKind(83, "finance.loan_share finance.loan_rate finance.loan_years"),
    "part-too-close": NoteKind(82, roles=Role.ON_CARD),
    "only-by-fee-step": NoteKind(81, roles=Role.CONDITION),
    "grant-needs-backup": NoteKind(81, "finance.battery_grant"),
    "larger-connection": NoteKind(81, "tariff.contracted_kva"),
    "cash-over-budget": NoteKind(81, "finance.budget"),
    "net-metering-step": NoteKind(80, "pv.kwp pv.added_kwp wind.kw"),
    "price-high": NoteKind(79, _QUOTE),
    "would-pay-at": NoteKind(79, _QUOTE),
    "moved-use": NoteKind(78, "demand.self_consumption", Role.CONDITION | Role.ON_CARD),
    "over-connection": NoteKind(77, "tariff.contracted_kva"),
    "stay-or-switch": NoteKind(76, "switch.scheme", Role.SAID_BY_PLAN),
    "much-estimated": NoteKind(75, "measured.estimated_share"),
    "operator": NoteKind(75, "tariff.name"),
    "foreign-operator": NoteKind(74, "switch.tariff"),
    "ignored": NoteKind(73),
    "ets2-not-counted": NoteKind(73, "finance.carbon_price finance.currency"),
    "heat-pump-grant": NoteKind(72, "heating.grant"),
    "battery-grant-decides": NoteKind(71, "finance.battery_grant"),
    "price": NoteKind(70, _QUOTE),
    "faces-north": NoteKind(69, "pv.azimuth"),
    "assumed-limit": NoteKind(68, "pv.max_kwp tariff.contracted_kva"),
    "risks-missing": NoteKind(67, "risk.scop risk.heat_need risk.fuel_price_growth"),
    "bad-case": NoteKind(66),
    "tariff-unconfirmed": NoteKind(65, "tariff.name switch.tariff", Role.CONDITION),
    "hot-radiators": NoteKind(64, "heating.flow_temp_c"),
    "prices-without-weather": NoteKind(62),
    "free-switch": NoteKind(60, "switch.tariff switch.scheme switch.charging", Role.SAID_BY_PLAN),
    "later-dip": NoteKind(58),
    "guessed": NoteKind(57, "site.unknown"),
    "shade": NoteKind(56, "site.obstacles"),
    "grant-needs-insulation": NoteKind(55, "heating.grant"),
    "list-prices": NoteKind(54, "switch.tariff", Role.CONDITION),
    "plug-in": NoteKind(53, "pv.plug_in"),
    "part-pays": NoteKind(52, roles=Role.SAID_BY_PLAN),
    "needs-radiators": NoteKind(51, "heating.flow_temp_c heating.cost"),
    "heat-not-weighed": NoteKind(51, "heating.fuel_amount"),
    "slow-charging": NoteKind(50, "tariff.contracted_kva", Role.CONDITION),
    "self-consumption-limit": NoteKind(40, "demand.self_consumption"),
    "ets2": NoteKind(38, "finance.carbon_price", Role.CONDITION),
    "boiler-not-bought": NoteKind(38, "heating.boiler_years_left heating.boiler_cost", Role.CONDITION),
    "scheme-closed": NoteKind(36, "billing.scheme", Role.CONDITION),
    "price-list-ends": NoteKind(34, "tariff.name", Role.FOR_PLAN),
    "hours-change": NoteKind(34, "finance.start_year", Role.FOR_PLAN),
    "currency": NoteKind(34, "finance.currency"),
    "station-wind": NoteKind(32, "wind.mean_speed_ms"),
    "behind-again": NoteKind(30),
    "value-left": NoteKind(30, "finance.residual_value", Role.CONDITION),
    "tax-relief": NoteKind(28, "finance.tax_rate finance.tax_relief_cap", Role.CONDITION | Role.FOR_PLAN),
    "new-car": NoteKind(28, "car.new", Role.CONDITION),
    "battery-grant": NoteKind(28, "finance.battery_grant"),
    "grant-conditions": NoteKind(28, "finance.battery_grant", Role.CONDITION),
    "power-cut": NoteKind(27, "battery.capacity_kwh"),
    "not-micro": NoteKind(26, "pv.kwp pv.added_kwp wind.kw"),
    "sign-off": NoteKind(24, "pv.kwp pv.added_kwp wind.kw", Role.FOR_PLAN),
    "quarter-hours": NoteKind(24, "billing.quarter_hour_netting"),
    "mean-export-price": NoteKind(22, "billing.feed_in_hourly"),
    "perfect-foresight": NoteKind(22, "battery.foresight", Role.CONDITION),
    "trades-the-drift": NoteKind(22, "finance.export_price_growth billing.export_price_scale"),
    "deposit-lapses": NoteKind(20, "pv.kwp pv.added_kwp"),
    "right-ends": NoteKind(18, "billing.scheme", Role.CONDITION),
    "bill-in-a-step": NoteKind(16, "demand.bill"),
    "metered": NoteKind(14, "pv.kwp"),
    "some-estimated": NoteKind(12, "measured.estimated_share"),
    "assumes": NoteKind(10),
    "debt-counts": NoteKind(10, "finance.loan_share"),
}


@dataclass(frozen=True)
class Note:
    """One thing that a user should know. `good` is True if it speaks for the offer, False if against, or None."""

    code: str
    text: Message
    good: bool | None = None
    own_keys: tuple[str, ...] = ()  # the settings that it concerns, in place of its kind's
    brief: Message | None = None  # the text without its advice, for a list of offers or an installer's proposal

    @property
    def weight(self) -> int:
        return NOTE_KINDS[self.code].weight

    @property
    def keys(self) -> tuple[str, ...]:
        """The settings that it concerns."""
        return self.own_keys or tuple(NOTE_KINDS[self.code].keys.split())

    def has_role(self, role: Role) -> bool:
        return role in NOTE_KINDS[self.code].roles

    def in_brief(self) -> "Note":
        return replace(self, text=self.brief or self.text)

    def confirmation(self, scenario: Scenario) -> str:
        """Return the token that is stored when a user confirms this question.

        It holds the questioned values, so that the question returns if one of them changes.
        """
        values = (scenario.value(key) for key in self.keys)
        return repr((self.code, *(float(value) if type(value) is int else value for value in values)))


def on_ignored_setting(ignored: str, used: str) -> Note:
    """Say that the setting `ignored` has no effect, because of the setting `used`."""
    text = Message("{ignored} is not used, because {used} decides it.", ignored=ignored, used=used)
    return Note("ignored", text, own_keys=(ignored, used))


def by_weight(notes: Iterable[Note]) -> list[Note]:
    """Sort notes, the heaviest first."""
    return sorted(notes, key=lambda note: -note.weight)
