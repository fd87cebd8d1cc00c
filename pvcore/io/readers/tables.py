"""The general reader: one table's series as intervals of kWh, or of prices per kWh."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pvcore.io.readers import counters
from pvcore.io.readers.checks import Flows, night_share, whole_among, without_total
from pvcore.io.readers.columns import (
    UNNAMED,
    Chosen,
    answers_to,
    choose,
    is_empty,
    roles_in,
    unclear_columns,
    values_of,
)
from pvcore.io.readers.dates import DAY, HOUR
from pvcore.io.readers.instants import Instants, instants_of, to_utc, to_wall, usual_step
from pvcore.io.readers.intervals import Intervals, added, spans, step_of
from pvcore.io.readers.layout import Series, Table, listing, table_of
from pvcore.io.readers.options import UNITS, Options, Unclear
from pvcore.io.readers.sheets import NoValues, Sheet
from pvcore.io.readers.signs import unsigned
from pvcore.io.readers.vocabulary import currency_of, in_hundredths, role_of, says, timezone_of, without_part
from pvcore.messages import Message, quoted
from pvcore.series import Array

_MOST_KW = 500  # no home draws or makes more; ten times the limit of a micro-installation
_MOST_MEAN_KW = 50
_HIGHEST_USUAL_PRICE = 100  # per kWh


@dataclass(frozen=True, eq=False)
class Part:
    """What one table held."""

    source: str
    timezone: str
    step: float  # in seconds
    period: tuple[float, float]  # of its rows, those without a value too
    series: dict[str, Intervals]
    columns: dict[str, str]  # the role of each name that was used
    currency: str | None = None
    notes: list[Message] = field(default_factory=list)
    guessed: bool = False  # whether its one series is import only because it runs at night


@dataclass(frozen=True, eq=False)
class _Context:
    table: Table
    instants: Instants
    zone: str
    options: Options
    notes: list[Message]
    has_counter: bool


class _Read(NamedTuple):
    intervals: Intervals
    step: float
    counter: bool


def read_sheet(sheet: Sheet, options: Options) -> Part:
    notes: list[Message] = []
    table = table_of(sheet, options, notes)
    chosen = choose(table, options, notes)
    values = values_of([each for parts in chosen.values() for each in parts], table, options, notes)
    filled = np.zeros(len(table.lines), bool)
    for each, numbers in values.items():
        filled[each.rows] |= np.abs(numbers) > 0
    zone = options.timezone or timezone_of(table.time_name) or table.source.timezone or options.home_timezone
    has_counter = any(counters.looks_cumulative(numbers[~np.isnan(numbers)]) for numbers in values.values())
    context = _Context(table, instants_of(table, filled, zone, options, notes), zone, options, notes, has_counter)
    series: dict[str, Intervals] = {}
    columns: dict[str, str] = {}
    used: list[_Read] = []
    told = any(answers_to(name, given) for name, _role in roles_in(chosen) for given, _as in options.columns)
    for role, parts in chosen.items():
        read = {each.name: found for each in parts if (found := _read(each, values[each], role, context))}
        if not read:
            continue
        rivals = {name: each.intervals for name, each in read.items()}
        names = list(rivals) if told or table.source.only else whole_among(rivals)
        if names is None or (role == "price" and len(names) > 1):
            raise _rivalry(list(rivals), chosen)
        whole = added([rivals[name] for name in names])
        used += [read[name] for name in names]
        role = role if told else _checked_role(role, parts, whole, chosen.keys() - {role}, context)
        series[role] = added([series[role], whole]) if role in series else whole
        columns |= dict.fromkeys(names, role)
    if not series.keys() - {"charge", "discharge", "battery"}:
        raise NoValues
    step = min(each.step for each in used)
    period = _period(used, context.instants, step)
    if "price" in series:
        currency = table.source.currency or currency_of(chosen["price"][0].name)
        return Part(table.source.name, zone, step, period, {"price": series["price"]}, columns, currency, notes)
    if not told:
        _compare_unused(series, chosen, context)
    series = unsigned(series, zone, told, notes)
    return Part(table.source.name, zone, step, period, series, columns, None, notes, UNNAMED in chosen)


def _rivalry(names: list[str], chosen: Chosen) -> Unclear:
    message = Message("These seem to hold the same thing, but differ: {names}. Say which to use.", names=listing(names))
    return Unclear("columns", message, tuple(each for each in roles_in(chosen) if each[0] not in names[1:]))


def _compare_unused(flows: Flows, chosen: Chosen, context: _Context) -> None:
    """A series that was passed over as another form of a flow must agree with the one in use."""
    table, quiet = context.table, replace(context, notes=[])
    totals: dict[tuple[str, str], float] = defaultdict(float)
    names = {}
    for each in table.series:
        role = role_of(each.name, table.source)
        vouched = not says("netted", each.name) and (table.source.name or says("second_choice", each.name))
        if role not in flows or role not in chosen or each in chosen[role] or vouched or is_empty(each):
            continue
        found = None
        with suppress(Unclear):
            found = _read(each, values_of([each], table, context.options, [])[each], role, quiet)
        totals[role, without_part(each.name)] += abs(found.intervals.total) if found else np.nan
        names[role, without_part(each.name)] = each.name
    for (role, stem), total in totals.items():
        most = least = abs(flows[role].total)
        if says("netted", names[role, stem]):  # netting takes away at most what went the other way
            least -= sum(abs(flows[other].total) for other in flows.keys() & {"import", "export"} - {role})
        if not 0.9 * least - 0.01 <= total <= 1.1 * most + 0.01:
            raise _rivalry([chosen[role][0].name, names[role, stem]], chosen)


def _period(used: list[_Read], instants: Instants, step: float) -> tuple[float, float]:
    """From the first row to the last, so that empty cells at either end count as missing."""
    first, last = min(each.intervals.start[0] for each in used), max(each.intervals.end[-1] for each in used)
    if step > HOUR or any(each.counter for each in used):
        return first, last
    starts = instants.seconds - step * instants.ends
    before, after = first - np.nanmin(starts), np.nanmax(starts) + step - last
    return first - max(before, 0) // step * step, last + max(after, 0) // step * step


def _read(series: Series, values: Array, role: str, context: _Context) -> _Read | None:
    times, values = context.instants.seconds[series.rows], without_total(values)
    if role == "production":
        values = _dark_as_zero(times, values, context.zone)
    labelled = np.unique(times[~np.isnan(times)])
    times, values = _once_each(series, times, values, context)
    if not len(times):
        return None
    unit = context.options.unit or series.unit or context.table.source.unit
    step = step_of(times)[0]
    if len(times) == 1 and np.isnan(context.table.stamps.seconds).all():
        step = DAY
    counter = role != "price" and unit not in ("kW", "W") and _is_counter(series, values, step, context)
    if counter:
        step = min(step, step_of(labelled)[0])  # a reading that is unavailable loses nothing
        intervals = _from_counter(series, times, values, unit, context)
    else:
        start, end = spans(times, context.instants.ends, context.zone, whole_days=step >= DAY)
        if step > DAY and (last_day := context.table.last_day) and last_day > start[-1]:
            end[-1] = to_utc(np.array([last_day + DAY]), context.zone)[0]
        if role == "price":
            return _Read(Intervals(start, end, _per_kwh(series, values, unit, context))[end > start], step, False)
        if unit is None:
            raise _no_unit(series)
        if not context.instants.sure and not context.table.source.states:
            context.notes.append(Message("Each time is taken as the start of its interval. The file does not say."))
        hours = (end - start) / HOUR if unit in ("kW", "W") else 1
        intervals = Intervals(start, end, values * UNITS[unit] * hours)[end > start]
    intervals = _plausible(series, intervals, context.notes)
    return _Read(intervals, step, counter) if len(intervals) else None


def _no_unit(series: Series) -> Unclear:
    return Unclear(
        "unit",
        Message(
            "{name} has no unit, and kWh, Wh and kW give different totals. Say which, or add it to the header.",
            name=quoted(series.name),
        ),
    )


def _dark_as_zero(times: Array, values: Array, zone: str) -> Array:
    """Inverters write nothing before sunrise and after sunset."""
    known = ~np.isnan(values) & ~np.isnan(times)
    if known.all() or known.sum() < 2:
        return values
    day = to_wall(np.nan_to_num(times), zone) // DAY
    lit = pd.Series(np.where(known, times, np.nan)).groupby(day)
    dark = (times < lit.transform("min").to_numpy()) | (times > lit.transform("max").to_numpy())
    on_step = (times - times[known][0]) % step_of(np.unique(times[known]))[0] == 0
    return values if counters.looks_cumulative(values[known]) else np.where(dark & on_step, 0, values)


def _once_each(series: Series, times: Array, values: Array, context: _Context) -> tuple[Array, Array]:
    """In order of time. Tariff zones are added, repeats count once, and contradictions are refused."""
    table, known = context.table, ~np.isnan(times + values)
    if (np.diff(times[known]) > 0).all():
        return times[known], values[known]
    rows = pd.DataFrame({"time": times, "group": table.group[series.rows], "value": values}, series.rows).dropna()
    if table.source.states or (usual_step(times[known]) <= 60 and rows.duplicated("time").mean() < 0.1):  # samples
        rows = rows.drop_duplicates("time", keep="last")
    repeated = rows.duplicated()
    if repeated.any():
        context.notes.append(Message("Rows or files overlap. Each time is counted once."))
    rows = rows[~repeated]
    shared = rows.duplicated(["time", "group"], keep=False)
    if shared.mean() < 0.15 and usual_step(times[known]) <= HOUR:  # an unused 25th hour may be written as zero
        rows = rows[(rows["value"] != 0) | ~shared]
    clash = rows.duplicated(["time", "group"])
    if clash.any():
        raise Unclear(
            "timezone",
            Message(
                "Row {row} repeats an earlier time with another value. Check the time zone ({zone}), and keep one "
                "meter in each file.",
                row=int(table.lines[clash.idxmax()]), zone=context.zone,
            ),
        )  # fmt: skip
    summed = rows.groupby("time")["value"].sum()
    for _zone, own in rows.groupby("group") if rows["group"].nunique() > 2 else ():
        if len(own) == len(summed) and np.allclose(2 * own.sort_values("time")["value"], summed, atol=0.002):
            summed = own.groupby("time")["value"].sum()  # this zone is the sum of the others
            break
    return summed.index.to_numpy(), summed.to_numpy()


def _is_counter(series: Series, values: Array, step: float, context: _Context) -> bool:
    source = context.table.source
    if told := context.options.values or source.values:
        return told == "counter"
    if context.has_counter and not np.ptp(values):  # a counter that stands still, beside one that runs
        return True
    named = says("counter", series.name) or (step < DAY and says("daily_counter", series.name))
    if (named or source.states) and counters.only_rises(values):
        return True
    looks = counters.looks_cumulative(values, fewest_rises=12 if step < DAY else 5)
    if looks is None or (source.states and not looks and (series.unit or context.options.unit)):
        raise Unclear(
            "values",
            Message(
                "{name} may be a running total or the amount in each interval. Say which.", name=quoted(series.name)
            ),
        )
    if looks:
        context.notes.append(
            Message("{name} keeps rising, so it is read as a running total.", name=quoted(series.name))
        )
    return looks


def _from_counter(series: Series, times: Array, values: Array, unit: str | None, context: _Context) -> Intervals:
    of_power = "power" in series.name.lower() and "energy" not in series.name.lower()
    if unit is None and (of_power or not context.table.source.states):
        raise _no_unit(series)
    if context.table.source.states:
        # Home Assistant's hourly statistics carry the hour's start and the reading at its end.
        whole = times % HOUR == 0
        later = times + HOUR * (whole & (np.r_[whole[1:], False] | np.r_[False, whole[:-1]]))
        before_next = later < np.r_[np.minimum.accumulate(later[::-1])[::-1][1:], np.inf]
        times, values = later[before_next], values[before_next]
    intervals, falls = counters.increments(times, values * UNITS[unit or "kWh"])
    if unit is None:
        if intervals.total > 10 * max(intervals.length.sum() / HOUR, 1):  # above 10 kW on average, Wh is as likely
            raise _no_unit(series)
        context.notes.append(Message("{name} has no unit and is read as a counter of kWh.", name=quoted(series.name)))
    if falls and not says("daily_counter", series.name):
        context.notes.append(
            Message("Resets and backward steps of the counter, none counted as energy: {count:,}.", count=falls)
        )
    return intervals


def _plausible(series: Series, intervals: Intervals, notes: list[Message]) -> Intervals:
    kw = np.abs(intervals.amount) / np.maximum(intervals.length / HOUR, 0.25)
    wild = kw > _MOST_KW
    if len(kw) and (wild.mean() > 0.2 or np.median(kw) > _MOST_MEAN_KW):
        raise Unclear(
            "unit",
            Message(
                "{name} would mean {kw:,.0f} kW on average, too much for a home. Check its unit, and whether it is a "
                "running total.",
                name=quoted(series.name), kw=float(kw.mean()),
            ),
        )  # fmt: skip
    if wild.any():
        notes.append(Message("Impossible values count as gaps: {count:,}.", count=int(wild.sum())))
    return intervals[~wild]


def _per_kwh(series: Series, values: Array, unit: str | None, context: _Context) -> Array:
    prices = values / UNITS[unit] / (100 if in_hundredths(series.name) else 1) if unit in ("kWh", "MWh") else None
    if prices is None or np.median(prices) > _HIGHEST_USUAL_PRICE or np.abs(prices).max() > 10_000:
        raise Unclear(
            "unit",
            Message("{name} may be per MWh or per kWh. Say which, or put it in the header.", name=quoted(series.name)),
        )
    if 0 < np.abs(prices).max() < 0.005:
        context.notes.append(Message("These prices are close to zero. Check whether they are per MWh or per kWh."))
    return prices


def _checked_role(role: str, parts: list[Series], whole: Intervals, others: set[str], context: _Context) -> str:
    """Where a name tells nothing or cannot be trusted, the night decides: panels make nothing then."""
    source = context.table.source
    if role != UNNAMED and not source.states:
        return role
    share, name = night_share(whole, context.zone), quoted(parts[0].name)
    nameless = source.states or any(says(word, parts[0].name, source) for word in ("value", "nameless"))
    if role == UNNAMED and (not nameless if share is None else share < 0.03):
        raise unclear_columns(parts)
    if role == UNNAMED:
        context.notes.append(Message("{name} is taken as electricity from the grid. Check that.", name=name))
        return "import"
    if role in ("export", "production") and share is not None and share > 0.03 and "import" not in others:
        context.notes.append(
            Message("{name} also runs at night, so it is taken as electricity from the grid. Check that.", name=name)
        )
        return "import"
    context.notes.append(Message("A sensor's name may mislead. Check that import and export are the right way round."))
    return role
