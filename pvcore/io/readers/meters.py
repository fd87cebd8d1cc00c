"""A household's readings, put together from any number of tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pvcore.clock import DAYS_IN_MONTH, YEAR
from pvcore.io.readers.checks import contradictions, measured_only
from pvcore.io.readers.dates import DAY, HOUR
from pvcore.io.readers.instants import moment, to_utc, to_wall
from pvcore.io.readers.intervals import MONTH, Intervals, added, joined
from pvcore.io.readers.layout import listing
from pvcore.io.readers.options import MOST_YEARS, Options, Unclear
from pvcore.io.readers.tables import Part
from pvcore.io.readers.vocabulary import says, without_part
from pvcore.messages import InputError, Message, quoted
from pvcore.series import Array

FLOWS = ("import", "export", "demand", "production")


@dataclass(frozen=True, eq=False)
class Readings:
    """Series by role: kWh for a meter, or the single series "price", per kWh."""

    source: str  # empty for a layout that is not known by name
    timezone: str
    step: float
    period: tuple[float, float]
    series: dict[str, Intervals]
    columns: dict[str, str]
    currency: str | None
    notes: tuple[Message, ...]

    @property
    def start(self) -> pd.Timestamp:
        return moment(self.period[0], self.timezone)

    @property
    def end(self) -> pd.Timestamp:
        return moment(self.period[1], self.timezone)

    @property
    def totals(self) -> dict[str, float]:
        return {role: self.series[role].total for role in FLOWS if role in self.series}

    @property
    def missing_intervals(self) -> int:
        """In the series that lacks most. A counter's long silence is missing too, though its total is known."""
        first, last = self.period
        lacking = []
        for role in self.series.keys() - {"charge", "discharge"}:
            each = self.series[role]
            known = each[~self.is_vague(each)] if self.step < DAY else each
            gaps = np.r_[known.start, last] - np.r_[first, known.end]
            if role == "production" and self.step < DAY:
                begins = to_wall(np.r_[first, known.end], self.timezone) % DAY
                gaps = np.where((gaps < 19 * HOUR) & ((begins >= 14 * HOUR) | (begins == 0)), 0, gaps)  # nights
            lacking.append(round(gaps.sum() / (30.44 * DAY if self.step == MONTH else self.step)))
        return max(lacking)

    def is_vague(self, intervals: Intervals) -> np.ndarray:
        """Intervals too long to say in which hours their energy flowed."""
        if self.step > HOUR:
            return intervals.length > HOUR
        return (intervals.length > 3 * HOUR) & (intervals.amount > 1)

    def day_edges(self) -> Array:
        """Every local midnight from the first day's to the one after the last."""
        first, last = to_wall(np.array(self.period) - [0, 1], self.timezone) // DAY
        return to_utc(np.arange(first, last + 2) * DAY, self.timezone)

    @property
    def remarks(self) -> list[Message]:
        """What was assumed, and what looks wrong."""
        return [*self.notes, *(() if "price" in self.series else _doubts(self))]

    @property
    def warnings(self) -> list[Message]:
        missing = self.missing_intervals
        gaps = [Message("Missing intervals, which will be estimated: {count:,}.", count=missing)] if missing else []
        return self.remarks + gaps


def combined(parts: Sequence[Part], notes: Sequence[Message] = (), options: Options | None = None) -> Readings:
    """What cannot be true is asked about, unless a known portal or the user has said what the columns are."""
    parts, options = sorted(parts, key=lambda part: part.step), options or Options()
    period = min(part.period[0] for part in parts), max(part.period[1] for part in parts)
    if period[1] - period[0] > MOST_YEARS * 366 * DAY:
        raise InputError(
            Message("The dates span more than {years} years. Correct the one that is wrong.", years=MOST_YEARS)
        )
    found = [*notes, *(note for part in parts for note in part.notes)]
    roles = dict.fromkeys(role for part in parts for role in part.series)
    series = {role: _whole(role, [p for p in parts if role in p.series], options.overlap, found) for role in roles}
    if "price" not in series:
        series = measured_only(series, found)
    columns = {
        name: role for part in parts for name, role in part.columns.items() if role in series or role not in roles
    }
    if series.keys() == {"demand", "export"}:
        series["import"] = series.pop("demand")
        found.append(Message("Beside export, a meter's consumption is what came from the grid. It is read as import."))
        columns = {name: "import" if role == "demand" else role for name, role in columns.items()}
    guessed = [name for part in parts if part.guessed for name in part.columns]
    if guessed and not all(part.guessed for part in parts):  # beside other files, it may as well be use
        message = Message("It is not clear whether {names} is import or use. Say which.", names=listing(guessed[:1]))
        raise Unclear("columns", message, tuple(columns.items()))
    for doubt in () if "price" in series else contradictions(series, parts[0].timezone):
        if not (options.columns or all(part.source for part in parts)):
            question = Message("{problem} Check what each column holds.", problem=doubt)
            raise Unclear("columns", question, tuple(columns.items()))
        found.append(doubt)
    # Of 365 daily files, one example of each remark is enough.
    kinds = {(note.template, note.values.get("name")): note for note in reversed(found)}
    return Readings(
        ", ".join(dict.fromkeys(part.source for part in parts if part.source)), parts[0].timezone, parts[0].step,
        period, series, columns, parts[0].currency, tuple(reversed(kinds.values())),
    )  # fmt: skip


def _whole(role: str, parts: list[Part], overlap: str | None, notes: list[Message]) -> Intervals:
    """One flow from all its tables. Zones and phases are added; of periods that overlap, the shorter step counts."""
    by_names: dict[tuple[str, ...], list[Intervals]] = {}
    for part in parts:
        by_names.setdefault(tuple(n for n in part.columns if part.columns[n] == role), []).append(part.series[role])
    names = [name for each in by_names for name in each]
    if len(names) == 1 and role != "production" and says("part", names[0]):
        notes.append(Message("{name} may be only one tariff zone or phase. If so, export all.", name=quoted(names[0])))
    pieces = len(set(names)) == len(names) and len(set(map(without_part, names))) == 1 and role != "price"
    if len(names) > 1 and (pieces or len(by_names) == 1):
        notes.append(Message("These are added together: {names}.", names=listing(names)))
    groups = list(by_names.values()) if pieces else [[part.series[role] for part in parts]]
    return added([_once(group, "first" if role == "price" else overlap, notes) for group in groups])


def _once(periods: list[Intervals], overlap: str | None, notes: list[Message]) -> Intervals:
    whole, overlapped = joined(periods)
    if not overlapped:
        return whole
    if overlap == "add":
        return added(periods)
    for each in () if overlap else periods[1:]:
        kept = float((whole.until(each.end) - whole.until(each.start)).sum())
        if abs(kept - each.total) > 0.1 * each.total + 0.1:
            message = Message("Two files give different readings for the same time. Add them, or keep the first.")
            raise Unclear("overlap", message)
    notes.append(Message("Rows or files overlap. Each time is counted once."))
    return whole


def from_bills(monthly: Mapping[str, Sequence[float | None]], timezone: str) -> Readings:
    """Twelve figures in kWh for each role, from January. None is a month that is not known."""
    edges = to_utc(pd.Timestamp(YEAR, 1, 1).timestamp() + np.r_[0, DAYS_IN_MONTH.cumsum()] * float(DAY), timezone)
    given = {role: np.array(figures, dtype=float) for role, figures in monthly.items()}
    known = {role: kwh for role, kwh in given.items() if not np.isnan(kwh).all()}
    if not known or any(kwh.shape != (12,) or (kwh < 0).any() or np.isinf(kwh).any() for kwh in given.values()):
        raise InputError(Message("Give one figure of zero or more for each month that you know."))
    series = {role: Intervals(edges[:-1], edges[1:], kwh)[~np.isnan(kwh)] for role, kwh in known.items()}
    return Readings("", timezone, MONTH, (edges[0], edges[-1]), series, {}, None, ())


def _doubts(readings: Readings) -> Iterator[Message]:
    series = readings.series
    if readings.step > HOUR:
        yield Message("The data has no single hours. It scales a standard daily shape, so the answer is less sure.")
    if "charge" in series and series["charge"].total > 0:
        yield Message("The file shows a battery. Your home is modelled without it, unless you set one.")
    if series.keys() in ({"import"}, {"demand"}) and readings.step <= HOUR and _dips_at_noon(readings):
        yield Message("Little is drawn on summer middays, as in a home with panels. If you have them, add the export.")


def _dips_at_noon(readings: Readings) -> bool:
    """Whether half the midday hours from April to September draw under a fifth of the mean (an assumption)."""
    edges = np.arange(readings.period[0] // HOUR * HOUR, readings.period[1] + HOUR, HOUR)
    (only,) = readings.series.values()
    kwh, times = only.between(edges), pd.to_datetime(to_wall(edges[:-1], readings.timezone), unit="s")
    summer = (only.covered(edges) > 0.5) & (times.month >= 4) & (times.month <= 9)
    noon = summer & (times.hour >= 11) & (times.hour < 15)
    return bool(noon.sum() >= 28 and np.median(kwh[noon]) < kwh[summer].mean() / 5)
