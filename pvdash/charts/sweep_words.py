"""The texts of a parameter sweep's chart: axis and line labels, a title that states the finding, and the notes.

A sweep varies one setting, `x`, and optionally a second, `by`. `figure` names the plotted output, such as
"npv", and is a key of `QUANTITIES`. `sweep.py` draws the chart.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pvadvice.notes.habits import reachable_self_consumption
from pvadvice.sweeps.axis import Axis, Value
from pvadvice.sweeps.flat_lines import FlatLine
from pvadvice.sweeps.part_prices import repriced_parts
from pvadvice.sweeps.sweep import (
    GAINS,
    PART_GAINS,
    SELF_CONSUMPTION_KEY,
    Point,
    Sweep,
    break_even_points,
    zero_crossings,
)
from pvcore import Result, Scenario, simulate
from pvcore.basics.messages import Message
from pvcore.billing.settlement import scheme_transition
from pvcore.finance import quotes
from pvcore.finance.costs import estimated_parts
from pvcore.scenario import settings
from pvcore.scenario.fields import MONEY, Ingredient
from pvcore.scenario.offer import after_switch
from pvcore.scenario.parts import EQUIPMENT
from pvdash.words import formats, wording
from pvdash.words.i18n import _, currency_sign


class Quantity(NamedTuple):
    """How one figure of a result is labelled and formatted."""

    label: Message
    unit: str
    digits: int = 0  # decimal places
    lower_is_better: bool = False

    def displayed(self, value: float) -> float:
        """Convert a value for display: a share becomes a percentage."""
        return 100 * value if self.unit == "%" else value

    def units(self, currency: str) -> str:
        return _("years") if self.unit == "years" else self.unit.replace(MONEY, currency_sign(currency))

    def title(self, currency: str) -> str:
        return ", ".join(filter(None, (_(self.label), self.units(currency))))

    def text(self, value: float | None, currency: str) -> str:
        if value is None:
            return _("never") if self.unit == "years" else formats.NO_VALUE
        if self.unit == "years":
            return formats.years(value)
        gap = "\N{NO-BREAK SPACE}" if self.unit not in ("%", "") else ""
        return f"{formats.number(self.displayed(value), self.digits)}{gap}{self.units(currency)}"


QUANTITIES = {
    "npv": Quantity(Message("Gain (NPV)"), MONEY),
    "pv_gain": Quantity(Message("Gain from the panels"), MONEY),
    "battery_gain": Quantity(Message("Gain from the battery"), MONEY),
    "heat_pump_gain": Quantity(Message("Gain from the heat pump"), MONEY),
    "solar_heat_gain": Quantity(Message("Gain from the collectors"), MONEY),
    "wind_gain": Quantity(Message("Gain from the turbine"), MONEY),
    "payback_years": Quantity(Message("Payback"), "years", 1, True),
    "discounted_payback_years": Quantity(Message("Discounted payback"), "years", 1, True),
    "irr": Quantity(Message("Return (IRR)"), "%", 1),
    "profitability_index": Quantity(Message("Profitability index"), "", 2),
    "lcoe": Quantity(Message("Cost of own electricity (LCOE)"), f"{MONEY}/kWh", 2, True),
    "total_cost": Quantity(Message("Total cost of bills and investment"), MONEY, 0, True),
    "price": Quantity(Message("Price"), MONEY, 0, True),
    "investment": Quantity(Message("Net investment"), MONEY, 0, True),
    "self_consumption": Quantity(Message("Self-consumption"), "%"),
    "self_consumption_with_battery": Quantity(Message("Self-consumption with the battery"), "%"),
    "self_sufficiency": Quantity(Message("Self-sufficiency"), "%"),
    "co2_avoided_kg": Quantity(Message("CO₂ avoided"), "kg"),
    "social_npv": Quantity(Message("Gain for society"), MONEY),
    "social_payback_years": Quantity(Message("Payback for society"), "years", 1, True),
}
# Names for the settings whose usual label addresses the visitor, or would be unclear on a slide.
_SETTING_NAMES = {
    "tariff.name": Message("Present tariff"),
    "billing.scheme": Message("Present settlement"),
    "tariff.seller_energy_price": Message("Seller's electricity price"),
    "tariff.seller_offpeak_price": Message("Seller's off-peak price"),
    "tariff.seller_monthly_fee": Message("Seller's monthly fee"),
    "wind.mean_speed_ms": Message("Mean wind speed"),
    "pv.existing": Message("Panels already installed"),
    "battery.existing_kwh": Message("Battery already installed"),
}
# These settings change how many years of net-metering are left, so a line's name cannot state that number.
_NET_METERING_PERIOD_KEYS = (
    "billing.net_metering_years_left",
    "pv.installed_year",
    "finance.start_year",
    "finance.years",
)
# The labels of these settings and sections are clear without the section's name before them.
_KEYS_WITHOUT_PREFIX = ("battery.capacity_kwh", *(kind.price_key for kind in EQUIPMENT.values()))
_SECTIONS_WITHOUT_PREFIX = ("site", "demand", "finance", "billing", "switch", "quote")


class SweepLine(NamedTuple):
    """One line of a sweep's chart, for one `value` of the second setting.

    `points` holds each x with its point, or with None where the line has a gap.
    """

    name: str
    value: Value
    points: list[tuple[float, Point | None]]

    def values_by_x(self, figure: str) -> dict[float, float]:
        """Return the figure by x, at the points where it has a value."""
        return {x: y for x, point in self.points if point and (y := point.figures[figure]) is not None}


def setting_name(key: str) -> str:
    if key in _SETTING_NAMES:
        return _(_SETTING_NAMES[key])
    alone = key.partition(".")[0] in _SECTIONS_WITHOUT_PREFIX or key in _KEYS_WITHOUT_PREFIX
    return _(settings()[key].label) if alone else wording.setting_name(key)


def setting_title(key: str, currency: str) -> str:
    return ", ".join(filter(None, (setting_name(key), formats.unit(key, currency))))


def scheme_name(sweep: Sweep, scheme: str) -> str:
    """Name a settlement scheme for the legend and the table, and say if it ends within the period."""
    if sweep.x.key not in _NET_METERING_PERIOD_KEYS:
        return wording.scheme_name(sweep.scenario, scheme)
    name = formats.value_text("billing.scheme", scheme, "")
    extremes = (min(sweep.x.values), max(sweep.x.values))
    ends = any(scheme_transition(sweep.scenario.updated({sweep.x.key: x, "billing.scheme": scheme})) for x in extremes)
    return _("{scheme}, until it ends", scheme=name) if ends else name


def line_name(sweep: Sweep, key: str, value: Value) -> str:
    """Return the legend's label for the line on which setting `key` has this value."""
    currency = sweep.scenario.finance.currency
    if key.endswith(".scheme") and isinstance(value, str):
        return scheme_name(sweep, value)
    if key == "battery.capacity_kwh":
        return _("{kwh:g} kWh battery", kwh=value) if value else _("No new battery")
    text = formats.value_text(key, value, currency)
    speaks_for_itself = key in ("tariff.name", "billing.scheme", "site.location")
    return text if speaks_for_itself else f"{setting_name(key)}: {text}"


def _figure_text(sweep: Sweep, figure: str, value: float | None) -> str:
    """Format a figure for a title. A gain is rounded as on Payback."""
    currency = sweep.scenario.finance.currency
    if figure in GAINS and value is not None:
        return formats.rounded_money(value, currency)
    return QUANTITIES[figure].text(value, currency)


def neutral_title(x: Axis, by: Axis | None, figure: str) -> str:
    """Return a neutral title that names the figure and the axes, and states no finding."""
    names = {"figure": _(QUANTITIES[figure].label), "first": setting_name(x.key)}
    if by:
        return _("{figure} against “{first}” and “{second}”", second=setting_name(by.key), **names)
    return _("{figure} against “{first}”", **names)


def _rough_x(sweep: Sweep, x: float) -> float:
    """Round an x value that was interpolated, as it is only approximate."""
    if x in sweep.x.values:
        return x
    return round(x) if settings()[sweep.x.key].kind == "whole" else formats.rounded(x)


def _x_text(sweep: Sweep, x: float) -> str:
    return formats.value_text(sweep.x.key, _rough_x(sweep, x), sweep.scenario.finance.currency)


def crossing_label(sweep: Sweep, x: float) -> str:
    """Label a break-even with its x value. The axis names the unit, so only a percent sign is repeated."""
    setting, value = settings()[sweep.x.key], _rough_x(sweep, x)
    if setting.unit.startswith("%"):
        return f"{formats.short_number(100 * value)}%"
    return formats.short_number(value) if setting.unit else f"{value:g}"  # a calendar year has no thousands separator


def lines_title(sweep: Sweep, lines: Sequence[SweepLine], figure: str) -> str:
    """Return a line chart's title. With several lines, it says which is best, and from which x onwards."""
    quantity, by_line = QUANTITIES[figure], {line.name: line.values_by_x(figure) for line in lines}
    if not any(by_line.values()):
        return _no_values_title([point for line in lines for _x, point in line.points if point], figure)
    if len(lines) == 1:
        return _single_line_title(sweep, lines[0], figure)

    def leader(x: float) -> str:
        """Return the name of the best line at `x`, or "" for a tie."""
        here = {name: round(values[x], 6) for name, values in by_line.items() if x in values}
        best = (min if quantity.lower_is_better else max)(here.values())
        first, *others = (name for name, y in here.items() if y == best)
        return "" if others else first

    x_values = [x for x in sorted(sweep.x.values) if any(x in values for values in by_line.values())]
    leaders = list(map(leader, x_values))
    # Savings are highest on the most expensive tariff, which would then seem the best.
    is_misleading = "tariff.name" in sweep.keys and figure != "total_cost"
    # Nobody can choose an assumption on the future, so none is called best.
    is_outlook = sweep.by and settings()[sweep.by.key].ingredient is Ingredient.OUTLOOK
    if is_misleading or is_outlook or not leaders or "" in leaders:
        return neutral_title(sweep.x, sweep.by, figure)
    names = {"figure": _(quantity.label), "setting": setting_name(sweep.x.key)}
    behind = [index for index, name in enumerate(leaders) if name != leaders[-1]]
    ahead = x_values[behind[-1] + 1 :] if behind else x_values
    names["leads"] = _leader_phrase(leaders[-1], [by_line[leaders[-1]][x] for x in ahead], figure)
    if not behind:
        return _("{figure} against “{setting}”: {leads} throughout", **names)
    before, after = x_values[behind[-1] : behind[-1] + 2]
    old, new = by_line[leaders[behind[-1]]], by_line[leaders[-1]]
    crossing = after
    if after in old and before in new:
        leads = [(x, old[x] - new[x]) for x in (before, after)]
        crossing = next(iter(zero_crossings(leads)), after)
    return _("{figure}: {leads} once “{setting}” passes about {place}", place=_x_text(sweep, crossing), **names)


def _leader_phrase(line: str, values: Sequence[float], figure: str) -> str:
    """Say that a line leads, given its values where it does. A loss is never called best."""
    if figure not in GAINS or min(values) >= 0:
        return _("“{line}” is best", line=line)
    if max(values) < 0:
        return _("“{line}” loses least", line=line)
    return _("“{line}” gains most or loses least", line=line)


def _no_values_title(drawn: Sequence[Point], figure: str) -> str:
    if QUANTITIES[figure].unit == "years" and any(point.has_offer for point in drawn):
        return _("It never pays back in this range")
    return _("{figure} has no value in this range", figure=_(QUANTITIES[figure].label))


def _single_line_title(sweep: Sweep, line: SweepLine, figure: str) -> str:
    """Describe a single line: it is flat, has an optimum, crosses zero once, or else goes from one value to another."""
    quantity, by_x = QUANTITIES[figure], line.values_by_x(figure)
    names = {"figure": _(quantity.label), "setting": setting_name(sweep.x.key)}
    plotted = [(x, point.figures[figure]) for x, point in line.points if point and (point.has_offer or x in by_x)]
    if len(by_x) == len(line.points) > 1 and max(by_x.values()) - min(by_x.values()) < 1e-9:
        return flat_title(sweep.x.key, figure)
    zeros = break_even_points(line.points, figure)
    best = (min if quantity.lower_is_better else max)(by_x, key=by_x.__getitem__)
    if min(by_x) < best < max(by_x) and by_x[best] not in (by_x[min(by_x)], by_x[max(by_x)]):
        names |= {"value": _figure_text(sweep, figure, by_x[best]), "place": _x_text(sweep, best)}
        if figure in GAINS and by_x[best] < 0:
            return _("{figure} is below zero throughout: at most {value}, where “{setting}” is {place}", **names)
        return _("{figure} is best, at {value}, where “{setting}” is {place}", **names)
    if len(zeros) == 1:
        return _("{figure} is zero where “{setting}” is about {place}", place=_x_text(sweep, zeros[0]), **names)
    (first, start), (last, end) = plotted[0], plotted[-1]
    return _(
        "{figure} goes from {start} to {end} as “{setting}” goes from {first} to {last}",
        start=_figure_text(sweep, figure, start),
        end=_figure_text(sweep, figure, end),
        first=_x_text(sweep, first),
        last=_x_text(sweep, last),
        **names,
    )


def map_title(sweep: Sweep, points: Sequence[Point], figure: str, gain: str) -> str:
    """Return a heat map's title: the figure's range, and how many cases gain.

    `points` are those drawn, and `gain` names the figure whose zero is the break-even line.
    """
    values = [value for point in points if (value := point.figures[figure]) is not None]
    if not values:
        return _no_values_title(points, figure)
    return _(
        "{figure} runs from {low} to {high}; {paying} of {count} cases pay",
        figure=_(QUANTITIES[figure].label),
        low=_figure_text(sweep, figure, min(values)),
        high=_figure_text(sweep, figure, max(values)),
        paying=sum((point.figures[gain] or 0) > 0 for point in points),
        count=len(points),
    )


def note_and_basis(sweep: Sweep, figure: str) -> tuple[list[str], str]:
    """Return the sentences that a reader needs to read the chart rightly, and the assumptions behind it."""
    feasible = [point for point in sweep.points if not point.problem]
    # Three points stand for the whole sweep, as each needs another simulation.
    samples = [
        simulate(sweep.scenario_at(point.x, point.by))
        for point in (feasible[0], feasible[len(feasible) // 3], feasible[-1])
    ]
    basis = " ".join([*_method(sweep, samples), _shared_assumptions(samples)])
    return list(_cautions(sweep, figure, samples)), basis


def _shared_assumptions(samples: Sequence[Result]) -> str:
    """List the assumptions that are the same in all the sampled results."""

    def stated(result: Result) -> list[str]:
        size = f"{formats.short_number(result.scenario.pv.total_kwp)} kWp"
        return [size, *wording.assumptions(result).split(" · ")]

    first, *others = map(stated, samples)
    parts = [part for part in first if all(part in other for other in others)]
    return " · ".join(parts[1:] if parts[:2] == first[:2] else parts)  # the panels' description already gives the size


def _cautions(sweep: Sweep, figure: str, samples: Sequence[Result]) -> Iterator[str]:
    """Yield what a reader could otherwise get wrong."""
    if problems := [point.problem for point in sweep.points if point.problem]:
        yield _("{count} of {total} cases are impossible, and left out.", count=len(problems), total=len(sweep.points))
    if figure in PART_GAINS:
        yield _("The gain is what this part adds to the offer.")
    if any(point.reached is not None for point in sweep.points):  # set where the requested share is out of reach
        yield _("Self-consumption that this home cannot reach is not drawn.")
    if SELF_CONSUMPTION_KEY in sweep.keys:
        reaches = {round(reachable_self_consumption(result), 2) for result in samples}
        if len(reaches) == 1 and 0 < min(reaches) < 1:
            yield _("Changed habits alone are likely to reach {share:.0%} at most.", share=min(reaches))
    if not set(repriced_parts(sweep.scenario, sweep.keys)) <= estimated_parts(sweep.scenario):
        yield _("The price shown replaces the quote for that part only.")
    if {"tariff.name", "billing.scheme"} & set(sweep.keys) and figure != "total_cost":
        yield _("Each line is a home that is already on those terms: a higher gain is no reason to switch.")
    if {"switch.tariff", "switch.scheme"} & set(sweep.keys):  # a change of tariff or of settlement scheme
        yield _("The gain includes what the switch itself saves or costs.")
    terms = sweep.scenario.country.schemes
    schemes = sweep.by.values if sweep.by and sweep.by.key.endswith(".scheme") else ()
    if closed := [name for name in schemes if name in terms and terms[name].status == "closed"]:
        labels = "; ".join(formats.value_text("billing.scheme", name, "") for name in closed)
        yield _("Closed to new systems: {schemes}.", schemes=labels)


def _method(sweep: Sweep, samples: Sequence[Result]) -> Iterator[str]:
    """Yield the assumptions that come with varying these settings."""
    if SELF_CONSUMPTION_KEY in sweep.keys:
        yield _("Self-consumption is counted before the battery, and moving use costs nothing.")
    repriced = repriced_parts(sweep.scenario, sweep.keys)
    if any(_parts_off_quote(result.scenario).difference(repriced) for result in samples):
        yield _("Away from the quoted sizes, the price is the quote plus an estimate for the change.")
    if later := {ends[1].label for result in samples if (ends := scheme_transition(after_switch(result.scenario)))}:
        yield _("When net-metering ends, “{scheme}” is taken to follow.", scheme=_(min(later)))
    if "site.location" in sweep.keys:
        yield _("The tariff is the same in every place.")


def _parts_off_quote(scenario: Scenario) -> set[str]:
    """Return the parts whose size is not the one that the quote prices. Without a quote there are none."""
    if not quotes.differs_from_quote(scenario):
        return set()
    priced = quotes.priced_sizes(scenario)._asdict()
    return {part for part, size in quotes.offer_sizes(scenario)._asdict().items() if size != priced[part]}


def flat_title(key: str, figure: str) -> str:
    """Say that the figure does not depend on setting `key`."""
    names = {"figure": _(QUANTITIES[figure].label), "setting": setting_name(key)}
    return _("{figure} does not change with “{setting}” here", **names)


def flat_note(flat: FlatLine, figure: str) -> str:
    return f"{flat_title(flat.key, figure)}. {_(flat.reason)}" if flat.key else _(flat.reason)


def failure_reasons(sweep: Sweep) -> list[str]:
    """Return the distinct reasons why points could not run."""
    return list(dict.fromkeys(wording.with_labels(_(point.problem)) for point in sweep.points if point.problem))
