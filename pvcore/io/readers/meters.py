"""A household's readings, put together from any number of tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pvcore.clock import DAYS_IN_MONTH, YEAR
from pvcore.io.readers.dates import DAY, HOUR
from pvcore.io.readers.instants import moment, to_utc, to_wall
from pvcore.io.readers.intervals import MONTH, Intervals, joined
from pvcore.io.readers.options import MOST_YEARS
from pvcore.io.readers.tables import Part
from pvcore.messages import InputError, Message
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
        for role, each in self.series.items():
            if role in ("charge", "discharge"):
                continue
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


def combined(parts: Sequence[Part], notes: Sequence[Message] = ()) -> Readings:
    """Where tables overlap, the one with the shorter step counts."""
    parts = sorted(parts, key=lambda part: part.step)
    series, found = {}, [*notes, *(note for part in parts for note in part.notes)]
    for role in dict.fromkeys(role for part in parts for role in part.series):
        series[role], overlapped = joined([part.series[role] for part in parts if role in part.series])
        if overlapped:
            found.append(Message("Rows or files overlap. Each time is counted once."))
    if series.keys() == {"demand", "export"}:
        series["import"] = series.pop("demand")
        found.append(Message("Beside export, a meter's consumption is what came from the grid. It is read as import."))
    columns = {name: "import" if role == "demand" and role not in series else role
               for part in parts for name, role in part.columns.items()}  # fmt: skip
    # Of 365 daily files, one example of each remark is enough.
    kinds = {(note.template, note.values.get("name")): note for note in reversed(found)}
    readings = Readings(
        ", ".join(dict.fromkeys(part.source for part in parts if part.source)), parts[0].timezone, parts[0].step,
        (min(part.period[0] for part in parts), max(part.period[1] for part in parts)),
        series, columns, parts[0].currency, tuple(reversed(kinds.values())),
    )  # fmt: skip
    if (readings.end - readings.start).days > MOST_YEARS * 366:
        raise InputError(
            Message("The dates span more than {years} years. Correct the one that is wrong.", years=MOST_YEARS)
        )
    return readings


def from_bills(monthly: Mapping[str, Sequence[float | None]], timezone: str) -> Readings:
    """Twelve figures in kWh for each role, from January. None is a month that is not known."""
    edges = to_utc(pd.Timestamp(YEAR, 1, 1).timestamp() + np.r_[0, DAYS_IN_MONTH.cumsum()] * float(DAY), timezone)
    series = {}
    for role, figures in monthly.items():
        kwh = np.array(figures, dtype=float)
        if kwh.shape != (12,) or (kwh < 0).any() or np.isinf(kwh).any():
            raise InputError(Message("Give one figure of zero or more for each month that you know."))
        if not np.isnan(kwh).all():
            series[role] = Intervals(edges[:-1], edges[1:], kwh)[~np.isnan(kwh)]
    if not series:
        raise InputError(Message("Give one figure of zero or more for each month that you know."))
    return Readings("", timezone, MONTH, (edges[0], edges[-1]), series, {}, None, ())


def _doubts(readings: Readings) -> Iterator[Message]:
    series = readings.series
    if readings.step > HOUR:
        yield Message("The data has no single hours. It scales a standard daily shape, so the answer is less sure.")
    if series.keys() >= set(FLOWS):
        edges = readings.day_edges()
        whole = np.all([series[role].covered(edges) > 0.99 for role in FLOWS], axis=0)
        kwh = {role: float(each.between(edges)[whole].sum()) for role, each in series.items()}
        came = kwh["production"] + kwh["import"] + kwh.get("discharge", 0)
        went = kwh["demand"] + kwh["export"] + kwh.get("charge", 0)
        if abs(came - went) > 0.05 * max(came, went):
            yield Message(
                "The columns do not balance: {came:,.0f} kWh came in and {went:,.0f} kWh were used or went out. "
                "One of them is measured wrongly.",
                came=came, went=went,
            )  # fmt: skip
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
