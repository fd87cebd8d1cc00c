"""Describes a simulation's `Result` and its `Scenario` in words, for the pages, the reports and the command line.

A scenario holds all the inputs: the home, the offer (what would be bought, and any change of tariff, which
`after_switch` applies) and the outlook (assumptions on the future). This module provides the headline numbers with
their labels and help texts, the names of settings, and one-line summaries of the equipment, the tariff and the
assumptions.
"""

import re
from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

import numpy as np

from pvadvice.notes.tariffs import prices_expired
from pvadvice.offers.part_value import Part
from pvcore.basics.messages import Message
from pvcore.basics.series import Array
from pvcore.billing.fuel import carbon_per_kwh
from pvcore.billing.settlement import scheme_transition
from pvcore.billing.tariffs import price_list
from pvcore.energy.household import uses_measured_production
from pvcore.finance import quotes
from pvcore.finance.costs import hybrid_inverter_costs
from pvcore.result import Result
from pvcore.scenario import Scenario, settings
from pvcore.scenario.money import SCHEMES
from pvcore.scenario.offer import after_switch, combined_battery, has_charging_switch, has_panels, new_kwp
from pvcore.scenario.parts import EQUIPMENT, PART_LABELS
from pvcore.scenario.roof import panel_counts, with_new_kwp
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.words.moves import Change

CASH_LINES = {
    "purchase": Message("Purchase"),
    "grants": Message("Grants"),
    "savings": Message("Savings"),
    "tax_relief": Message("Tax relief"),
    "upkeep": Message("Upkeep"),
    "replacements": Message("Replacements"),
    "residual_value": Message("Value left"),
    "loan": Message("Loan"),
    "damage": Message("Damage avoided"),
    "coal_aid": Message("State aid to coal"),
    "disposal": Message("Disposal of panels"),
}
SECTIONS = {name: kind.label for name, kind in EQUIPMENT.items()} | {
    "site": Message("Site"),
    "demand": Message("Household"),
    "heating": Message("Heating"),
    "car": Message("Electric car"),
    "tariff": Message("Tariff"),
    "billing": Message("Settlement"),
    "finance": Message("Money"),
    "society": Message("Society"),
    "risk": Message("Risk"),
    "measured": Message("My data"),
    "switch": Message("Switch"),
    "quote": Message("Quote"),
}
COMPASS = (
    Message("north"),
    Message("north-east"),
    Message("east"),
    Message("south-east"),
    Message("south"),
    Message("south-west"),
    Message("west"),
    Message("north-west"),
)


class Figure(NamedTuple):
    """A formatted number for display, with its label and an optional explanation."""

    label: str
    value: str
    help: str = ""
    caption: str = ""  # a few words under the number
    change: Change | None = None  # since before a slider moved

    @property
    def label_and_value(self) -> tuple[str, str]:
        return self.label, self.value


def setting_name(key: str) -> str:
    """Return a setting's name as "Section: label", for lists that mix sections."""
    section, label = _(SECTIONS[key.split(".")[0]]), _(settings()[key].label)
    return label if label == section else f"{section}: {label}"


def with_labels(text: str) -> str:
    """Replace the keys of settings and schemes in a message, such as `pv.kwp`, with the labels that the app shows."""

    def label(match: re.Match[str]) -> str:
        word = match[0]
        name = setting_name(word) if word in settings() else _(SCHEMES[word]) if word in SCHEMES else ""
        return _("“{label}”", label=name) if name else word

    listed = "|".join(rf"(?<=[:,] ){name}\b|(?<=billing\.scheme ){name}\b" for name in SCHEMES)
    return re.sub(rf"\b[a-z_]+\.[a-z_0-9]+|{listed}", label, text)


def direction(azimuth: float) -> str:
    """Return the nearest of eight compass points to an azimuth in degrees from north."""
    return _(COMPASS[round(azimuth / 45) % 8])


def price_note(result: Result) -> str:
    """Explain the price of panels and battery at sizes other than the quote's: the quote, plus or minus a change."""
    scenario = result.scenario
    quote, size = quotes.quote_total(scenario) or 0, quotes.priced_sizes(scenario)
    change = sum(quotes.pv_and_battery_prices(scenario)) - quote
    sizes = (f"{formats.short_number(value)} {unit}" for value, unit in zip(size, ("kWp", "kWh"), strict=True) if value)
    return _(
        "Your quote ({quote} for {sizes}) {sign} about {change} for the change",
        quote=formats.money(quote, result.currency),
        sizes=" + ".join(sizes) or formats.NO_VALUE,
        sign="+" if change >= 0 else "−",
        change=formats.rounded_money(abs(change), result.currency),
    )


def outlay(result: Result) -> str:
    """Summarise the price in one line, with what offsets it: grants, tax relief and a boiler not bought."""
    cash, scenario = result.cash, result.scenario
    quoted, money = quotes.quoted_prices(scenario), partial(formats.money, currency=result.currency)
    lines = [f"{_('Price')}: {money(result.price)}"] if result.price else []
    if quotes.differs_from_quote(scenario):
        lines.append(price_note(result))
    if (
        "battery" in cash.parts.keys() - quoted.keys()
        and quotes.needs_inverter(scenario)
        and scenario.battery.inverter_cost
    ):
        lines.append(_("with {amount} for an inverter", amount=money(scenario.battery.inverter_cost)))
    amounts = {
        _("Boiler not bought"): cash.parts["boiler"].price if "boiler" in cash.parts else 0,
        _("Grants"): -cash.lines["grants"][0],
        _("Tax relief, a year later"): -cash.lines["tax_relief"][1],
    }
    return " · ".join([*lines, *(f"{name}: {money(value)}" for name, value in amounts.items() if value)])


def mean_price(result: Result) -> str:
    """Format the mean price of a kWh that the home buys today, without fixed fees."""
    return formats.price_per_kwh(result.mean_price, result.currency)


def first_bills(result: Result) -> str:
    first = result.years[0]
    return _(
        "First-year bills: {after} instead of {before}, at a mean price of {price}",
        after=formats.money(first["bill_with"], result.currency),
        before=formats.money(first["bill_without"], result.currency),
        price=mean_price(result),
    )


def renewals(result: Result) -> dict[str, Array]:
    """Return each part's replacements by year. Those of "pv" are the inverter's, with what a battery adds to them."""
    by_part = {name: part.replacements for name, part in result.cash.parts.items()}
    if (hybrid := hybrid_inverter_costs(result.scenario).replacements).any():
        by_part |= {"pv": by_part.get("pv", 0) + hybrid, "battery": by_part["battery"] - hybrid}
    return by_part


def replacements(result: Result) -> str:
    """Explain the jumps in the cash flow chart: replacements, a boiler not bought, and the final residual value."""
    names = PART_LABELS | {"pv": Message("Inverter")}  # of a PV system, only the inverter is replaced
    bought = [
        _(
            "{part} in {years}",
            part=_(names[name]),
            years=_year_list(result, years),
        )
        for name, amounts in renewals(result).items()
        if (years := np.flatnonzero(amounts > 0).tolist())
    ]
    sentences = [_("Replacements: {parts}.", parts="; ".join(bought))] if bought else []
    if (boiler := result.cash.parts.get("boiler")) and (years := np.flatnonzero(boiler.replacements < 0).tolist()):
        sentences.append(_("A boiler not bought counts as a gain in {years}.", years=_year_list(result, years)))
    if (left := result.cash.lines["residual_value"][-1]) >= 1:
        sentences.append(
            _("The last year includes {amount} of unused life.", amount=formats.money(left, result.currency))
        )
    return " ".join(sentences)


def payback_year(scenario: Scenario, payback_years: float) -> str:
    """Return the calendar year in which the money is back. The purchase is at the start of the first year."""
    return str(scenario.finance.start_year + max(ceil(payback_years) - 1, 0))


def _year_list(result: Result, years: list[int]) -> str:
    """List years of the period, which count from 1, as calendar years."""
    first_five = ", ".join(str(result.scenario.finance.start_year + year - 1) for year in years[:5])
    return f"{first_five}, …" if len(years) > 5 else first_five


def _irr_figure(result: Result) -> Figure:
    explained = _("Internal rate of return: the interest that a bank would have to pay to match it.")
    return Figure(_("Return (IRR)"), formats.percent(result.irr, 1), explained)


def _instalment_figure(result: Result) -> Figure:
    explained = _("A bank's equal monthly payment, on the price less grants.")
    return Figure(_("Monthly instalment"), formats.money(result.instalment, result.currency), explained)


def has_rough_price(result: Result) -> bool:
    """Return whether the price is a quote plus an estimate for other sizes."""
    return result.price > 0 and quotes.differs_from_quote(result.scenario)


def price_figure(result: Result) -> Figure:
    rough = f"≈ {formats.rounded_money(result.price, result.currency)}"
    return Figure(
        _("You pay"),
        rough if has_rough_price(result) else formats.money(result.price, result.currency),
        _("What the installer is paid. Grants, tax relief and a boiler that you need not buy are counted apart."),
    )


def payback_figure(result: Result) -> Figure:
    explained = _(
        "When savings first cover all costs and any debt. Later money counts in full, and so does a boiler "
        "that you need not buy. It is never if the period ends at a loss."
    )
    return Figure(_("Payback"), formats.years(result.payback_years), explained)


def gain_figure(result: Result) -> Figure:
    explained = _(
        "Net present value (NPV): all savings less all costs, in today's money. Above zero, it beats the discount rate."
    )
    return Figure(_("Gain in today's money"), formats.rounded_money(result.npv, result.currency), explained)


def cost_figures(result: Result) -> list[Figure]:
    """Return the price, and the home's monthly costs before and after the purchase."""
    month, scenario = result.per_month, result.scenario
    today, bills = _("Monthly now"), _("Electricity, in a mean month at today's prices.")
    if result.baseline.fuel_bill.total.any():
        today, bills = _("Monthly, with heating"), _("Electricity and heating fuel, in a mean month at today's prices.")
    if scenario.car.new and scenario.car.km_per_year:
        today = _("Monthly, with the car")
    amounts = {today: month.today}
    if result.instalment:
        amounts |= {_("With the loan"): month.during_loan, _("After it"): month.after}
    else:
        amounts[_("Afterwards")] = month.after
    monthly = (Figure(label, formats.money(amount, result.currency), bills) for label, amount in amounts.items())
    return [price_figure(result), *monthly]


def key_figures(result: Result) -> list[Figure]:
    """Return the six headline figures. Callers rely on the order of the first four: price, saving, payback, gain."""
    currency, first = result.currency, result.years[0]
    return [
        price_figure(result),
        Figure(
            _("First-year saving"),
            formats.money(first["bill_without"] - first["bill_with"], currency),
            _("Your bills without the investment, less your bills with it."),
        ),
        payback_figure(result),
        gain_figure(result),
        _instalment_figure(result) if result.instalment else _irr_figure(result),
        Figure(
            _("Self-sufficiency"),
            formats.percent(result.self_sufficiency),
            _("The share of your electricity that you do not take from the grid."),
        ),
    ]


def more_figures(result: Result) -> list[Figure]:
    """Return the secondary figures, such as the discounted payback, the LCOE and the CO₂ avoided."""
    index, kept = result.profitability_index, formats.percent(result.self_consumption_with_battery)
    explained = _("The share of your production that stays in the home, as an inverter's app shows it.")
    with_battery = [Figure(_("Self-consumption with the battery"), kept, explained)]
    return [
        Figure(
            _("Discounted payback"),
            formats.years(result.discounted_payback_years),
            _("Payback when later money counts for less, at the discount rate."),
        ),
        Figure(
            _("Profitability index"),
            formats.NO_VALUE if index is None else formats.number(index, 2),
            _("What comes back, in today's money, for each unit invested."),
        ),
        Figure(
            _("Own kWh costs (LCOE)"),
            formats.price_per_kwh(result.lcoe, result.currency),
            _("Levelised cost: the lifetime cost of panels, turbine and battery for each kWh made."),
        ),
        Figure(_("First-year production"), formats.kwh(result.years[0]["production_kwh"])),
        Figure(
            _("Self-consumption"),
            formats.percent(result.self_consumption),
            _("The share of your production that you use at once, before any battery."),
        ),
        *(with_battery if combined_battery(result.scenario).capacity_kwh else ()),
        Figure(
            _("CO₂ avoided") if result.co2_avoided_kg >= 0 else _("CO₂ added"),
            f"{formats.number(abs(result.co2_avoided_kg) / 1000, 1)} t",
            _("Over the whole period at today's emissions. A cleaner grid will make it less."),
        ),
    ]


def part_figures(parts: Sequence[Part], currency: str) -> list[Figure]:
    return [Figure(_(PART_LABELS[part.name]), formats.rounded_money(part.gain, currency)) for part in parts]


def parts_note() -> str:
    return _("A part's gain is what you would lose without it. Parts work together, so these need not add up.")


def equipment(scenario: Scenario, with_owned: bool = True) -> list[str]:
    """Return a short phrase for each piece of equipment. `with_owned` includes what the home already has."""
    pv, battery, parts = scenario.pv, scenario.battery, []
    if pv.total_kwp and has_panels(scenario):
        parts = [_("{kwp:.3g} kWp already installed", kwp=pv.total_kwp)] if with_owned else []
    elif pv.total_kwp and pv.more_planes:
        faces = ", ".join(dict.fromkeys(direction(plane.azimuth) for plane in pv.planes))
        parts.append(f"{formats.short_number(pv.total_kwp)} kWp ({faces})")
    elif pv.total_kwp:
        parts.append(
            _(
                "{kwp:.3g} kWp facing {direction} at {tilt:g}°",
                kwp=pv.kwp,
                direction=direction(pv.azimuth),
                tilt=pv.tilt,
            )
        )
    optional = (
        (pv.plug_in and pv.total_kwp, _("plug-in kit")),
        (pv.added_kwp, _("{kwp:.3g} kWp more", kwp=pv.added_kwp)),
        (with_owned and battery.existing_kwh, _("{kwh:g} kWh already installed", kwh=battery.existing_kwh)),
        (battery.capacity_kwh, _("{kwh:g} kWh battery", kwh=battery.capacity_kwh)),
        (battery.capacity_kwh and battery.strategy == "price-aware", _("charged when power is cheap")),
        (with_owned and scenario.heating.has_heat_pump, _("heat pump already installed")),
        (
            scenario.heating.heat_pump,
            _("heat pump (now: {fuel})", fuel=formats.setting_value(scenario, "heating.fuel")),
        ),
        (scenario.wind.kw, _("{kw:g} kW turbine", kw=scenario.wind.kw)),
        (scenario.solar_heat.area_m2, _("{area:g} m² of collectors", area=scenario.solar_heat.area_m2)),
        (with_owned and scenario.car.km_per_year, _("electric car")),
    )
    return parts + [text for present, text in optional if present]


def panels(scenario: Scenario) -> str:
    """Describe the new panels, as in "14 × 450 W, 6.3 kWp". The count is left out unless it is a whole number."""
    kwp = f"{formats.short_number(new_kwp(scenario))}\N{NO-BREAK SPACE}kWp"
    count = sum(panel_counts(scenario))
    counted = f"{count} × {formats.short_number(scenario.pv.panel_w or 0)} W".replace(" ", "\N{NO-BREAK SPACE}")
    return f"{counted}, {kwp}" if count else kwp


def without_panel_count(scenario: Scenario) -> Scenario:
    """Return the scenario without its panel wattage, so that descriptions give no count of panels.

    This is for homeowners, whose `pv.panel_w` is only the plan's assumption.
    """
    return scenario.updated({"pv.panel_w": None})


def purchase_list(scenario: Scenario) -> list[str]:
    """List what an offer buys, without the equipment that the home already has."""
    rest = equipment(with_new_kwp(scenario, 0), with_owned=False)
    kit = [_("plug-in kit")] if scenario.pv.plug_in and not has_panels(scenario) else []
    return [panels(scenario), *kit, *rest] if new_kwp(scenario) else rest


def home_summary(result: Result) -> str:
    """Describe the simulated home in one line: equipment, weather, yearly use, tariff and the date of its prices."""
    scenario = result.scenario
    weather = _("{place}, modelled weather", place=scenario.place)
    if scenario.measured.ghi or uses_measured_production(scenario):
        weather = _("{place}, measured sunshine", place=scenario.place)
    estimated = scenario.measured.estimated_share
    return " · ".join(
        [
            *equipment(scenario),
            weather,
            _("{kwh:,.0f} kWh used a year", kwh=result.invested.flows.demand[0].sum()),
            *([_("{share:.0%} of the hours estimated", share=estimated)] if estimated >= 0.01 else []),
            tariff_and_scheme(scenario),
            *_price_date(scenario),
        ]
    )


def _price_date(scenario: Scenario) -> list[str]:
    if not (date := price_list(scenario.tariff).valid_from):
        return []
    return [_("expired prices of {date}", date=date) if prices_expired(scenario) else _("prices of {date}", date=date)]


def scheme_name(scenario: Scenario, scheme: str) -> str:
    """Name a settlement scheme as it would be for this home: with its years and its successor, if it ends."""
    if not (ends := scheme_transition(scenario.updated({"billing.scheme": scheme}))):
        return _(SCHEMES[scheme])
    names = {"scheme": _(SCHEMES[scheme]), "later": _(ends[1].label).partition(",")[0].lower()}
    return _("{scheme} for {period}, then {later}", period=formats.whole_years(ends[0]), **names)


def tariff_and_scheme(scenario: Scenario) -> str:
    """Return the tariff and the scheme, each with what the offer changes it to, and any change of car charging."""
    keys = ["tariff.name", "billing.scheme", *(["car.charging"] if has_charging_switch(scenario) else [])]
    texts = (
        dict.fromkeys(formats.setting_value(each, key) for each in (scenario, after_switch(scenario))) for key in keys
    )
    return " · ".join(" → ".join(names) for names in texts)


def _drift(drift: float) -> str:
    if drift < 0:
        return _("power in sunny hours gets {drift:.1%} cheaper each year beside other hours (assumed)", drift=-drift)
    return _("power in sunny hours gets {drift:.1%} dearer each year beside other hours (assumed)", drift=drift)


def outlook_summary(scenario: Scenario) -> str:
    """Describe the financial assumptions in one line: price trends, discount rate, any carbon price, and the period."""
    finance = scenario.finance
    parts = [_("price growth {growth:.1%} a year", growth=finance.price_growth)]
    if finance.export_price_growth is not None:
        parts.append(_("export prices {growth:+.1%} a year", growth=finance.export_price_growth))
    elif finance.drift:  # the yearly change of sunny hours' market prices, relative to the others
        parts.append(_drift(finance.drift))
    parts.append(_("discount rate {rate:.1%}", rate=finance.discount_rate))
    if scenario.buys_heat and carbon_per_kwh(scenario):
        parts.append(
            _("carbon price on fuel (ETS2) of {price:g} EUR/t from 2028 (assumed)", price=finance.carbon_price)
        )
    period = _("{period} from {year}", period=formats.whole_years(finance.years), year=str(finance.start_year))
    return " · ".join([*parts, period])


def assumptions(result: Result) -> str:
    """Return the line under a chart of money over time: the home, its self-consumption and the outlook."""
    share = _("self-consumption {share:.0%}", share=result.self_consumption)
    asked = result.scenario.demand.self_consumption
    reached = result.household.habits.reached  # the nearest share that moving the home's use can give
    if asked is not None and result.invested.flows.production.any() and abs(asked - reached) > 0.005:
        share = _("{reached} ({asked:.0%} is out of reach)", reached=share, asked=asked)
    return f"{home_summary(result)} · {share} · {outlook_summary(result.scenario)}"
