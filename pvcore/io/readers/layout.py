"""Finding the table in a grid: its header, its time columns and its series, whether long, wide or transposed."""

import math
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pvcore.io.readers.dates import DAY, HOUR, Stamps, hour_of, is_date, stamps_of
from pvcore.io.readers.grids import Grid
from pvcore.io.readers.numbers import is_number, number
from pvcore.io.readers.options import MOST_ROWS, MOST_SERIES, Options, Unclear, too_large
from pvcore.io.readers.text import Cells, plain
from pvcore.io.readers.vocabulary import Source, role_of, says, source_of, unit_of
from pvcore.messages import InputError, Message, quoted

_HEAD = 120  # rows in which the table must begin


class NoTable(InputError):
    def __init__(self) -> None:
        super().__init__(
            Message("No rows with a date and a number were found. Export readings as CSV or Excel, with their dates.")
        )


@dataclass(frozen=True, eq=False)
class Sheet:
    """The rows under a header."""

    names: list[str]
    cells: Cells
    lines: np.ndarray  # each row's number in the file
    dated: list[int]  # the columns that hold dates
    source: Source
    unit: str | None  # named above the header

    def sample(self, column: int) -> list[str | float]:
        """Some of a column's filled cells, from its whole length."""
        cells = self.cells[:, column]
        filled = cells[cells != ""]
        return list(filled[:: len(filled) // 60 + 1 | 1])


@dataclass(frozen=True, eq=False)
class Series:
    name: str
    rows: np.ndarray
    cells: Cells
    unit: str | None


@dataclass(frozen=True, eq=False)
class Table:
    """One time for each row. Rows of one `group` belong together, and each time comes once among them."""

    source: Source
    time_name: str
    stamps: Stamps
    lines: np.ndarray
    group: np.ndarray
    series: list[Series]
    last_day: float | None  # where a column gives the end of each period


def _text(cell: str | float) -> str:
    return " ".join(cell[:300].split()) if isinstance(cell, str) else f"{cell:g}"


def sheet_of(grid: Grid) -> Sheet:
    cells, headings = _upright(grid.cells)
    lines = np.flatnonzero((cells != "").any(axis=1))
    if cells.shape[1] > MOST_SERIES:
        cells = cells[:, (cells != "").any(axis=0)]
    if cells.shape[1] > MOST_SERIES or not lines.size:
        raise NoTable
    cells = _with_whole_dates(cells[lines])
    head = cells[:_HEAD]
    named = [any(isinstance(c, str) and not is_number(c) and says("time", c) for c in col[:40]) for col in head.T]
    dates = np.array([[is_date(cell, numeric) for cell, numeric in zip(row, named, strict=True)] for row in head])
    first = _first_data_row(head, dates)
    top, names = _header(head[:first])
    if grid.separator == "," and first:
        last = max(i for i in range(len(names)) if i == 0 or names[i])
        if any(is_number(cell) for cell in cells[first:, last + 1 :].ravel()[:5000] if cell != ""):
            raise InputError(
                Message(
                    "Rows have more fields than the header, as if commas were also decimal marks. Save with semicolons."
                )
            )
    above = [_text(cell) for cell in head[:top].ravel() if cell != ""]
    units = {unit for text in above if (unit := unit_of(text))}
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        names[index] = f"#{index + 1}" if not name else name if seen[name] == 1 else f"{name} ({seen[name]})"
    share = dates[first:].sum(axis=0)
    return Sheet(
        names, cells[first:], lines[first:] + 1, np.flatnonzero(share >= share.max() / 2).tolist(),
        source_of([*headings, *above, *map(_text, head[top:first].ravel())]), units.pop() if len(units) == 1 else None,
    )  # fmt: skip


def _upright(cells: Cells) -> tuple[Cells, list[str]]:
    """A table with its dates across the top is turned. Also returns the headings that are lost in turning."""
    corner = np.array([[is_date(cell) for cell in row] for row in cells[:12, :12]], dtype=bool, ndmin=2)
    if not corner.any():
        return cells, []
    top = int(corner.sum(axis=1).argmax())
    labels = [plain(cell) for cell in cells[top, : corner[top].argmax()]]
    if corner[top + 1 :].any() or not (corner[top].sum() >= 3 or "entity id" in labels):
        return cells, []
    kept = [labels.index(name) for name in ("type", "unit") if name in labels and "type" in labels]
    names = [" ".join(_text(row[i]) for i in kept or range(len(labels))) for row in cells[top + 1 :]]
    return np.vstack([np.array(["", *names], dtype=object), cells[top:, len(labels) :].T]), labels


def _with_whole_dates(cells: Cells) -> Cells:
    """Columns of year, month and day become one."""
    for top, row in enumerate(cells[:20]):
        found = [[i for i, cell in enumerate(row) if says(word, cell)] for word in ("year", "month", "day")]
        if found[0] and found[1]:
            columns = [places[0] for places in found if places]
            joined = ["-".join(map(_text, parts)) for parts in cells[top + 1 :, columns]]
            dates = np.array([*[""] * top, "Date", *joined], dtype=object)
            return np.column_stack([dates, np.delete(cells, columns, axis=1)])
    return cells


def _first_data_row(head: Cells, dates: np.ndarray) -> int:
    """Where the first long run of dates begins. Dates above the header, such as the period's, come in short ones."""
    if not dates.any():
        raise NoTable
    dated = dates[:, dates.sum(axis=0).argmax()]
    valued = np.array([any(is_number(c) for c in row[~marks]) for row, marks in zip(head, dates, strict=True)])
    edges = np.flatnonzero(np.diff(dated, prepend=False, append=False)).reshape(-1, 2)
    # A run goes on through a row or two that have numbers but no readable date.
    runs: list[list[int]] = []
    for start, stop in edges.tolist():
        between = range(runs[-1][1], start) if runs else range(_HEAD)
        if len(between) < 3 and all(valued[row] and not _is_header(head[row]) for row in between):
            runs[-1][1] = stop
        else:
            runs.append([start, stop])
    lengths = [stop - start + 4 * bool(valued[start:stop].any()) for start, stop in runs]
    first = next(start for (start, _stop), n in zip(runs, lengths, strict=True) if n >= min(7, max(lengths)))
    # A reading whose date is damaged still belongs to the table, so that it is reported.
    while first > 1 and valued[first - 1] and not _is_header(head[first - 1]) and _is_header(head[first - 2]):
        first -= 1
    return first


def _hour_columns(names: list[str]) -> list[int]:
    columns = [i for i, name in enumerate(names) if not math.isnan(hour_of(_without_unit(name)).seconds)]
    return columns if len({names[i] for i in columns}) >= 23 else []


def _without_unit(name: str) -> str:
    return re.sub(r"(?i) ?[\[(]?[km]?wh?[\])]?$", "", name)


def _known_names(row: Cells) -> int:
    texts = [cell for cell in row if isinstance(cell, str) and cell]
    known = sum(
        role_of(text) not in (None, "ignored") or any(says(w, text) for w in ("time", "hour", "series", "value"))
        for text in texts
    )
    return known + 2 * sum(says("channel", text) for text in texts) + len(_hour_columns([*map(_text, row)]))


def _is_header(row: Cells) -> bool:
    filled = [cell for cell in row if cell != ""]
    return _known_names(row) > 20 or (len(filled) > 1 and not any(is_number(c) or is_date(c) for c in filled))


def _header(above: Cells) -> tuple[int, list[str]]:
    """The row with most known names, and those names with what stands under them, such as units."""
    if not len(above):
        return 0, [""] * above.shape[1]

    def merit(index: int) -> tuple[bool, int, int]:
        filled = [cell for cell in above[index] if cell != ""]
        nearest = index == len(above) - 1
        only_units = all(len(plain(cell)) < 4 or "yyyy" in plain(cell) for cell in filled)
        known = _known_names(above[index])
        return len(filled) > 1 or nearest or known > 0, known + (nearest and not only_units and len(filled) > 1), index

    top = max(range(max(len(above) - 6, 0), len(above)), key=merit)
    return top, [" ".join(filter(None, map(_text, column))) for column in above[top:].T]


def _time_columns(sheet: Sheet, options: Options) -> tuple[int, int | None]:
    """The column of dates, and that of times if they stand apart."""
    names = sheet.names
    chosen = [i for i, name in enumerate(names) if plain(name) == plain(options.time_column or "")]
    if options.time_column and not chosen:
        raise no_such_column(options.time_column, names, "time_column")

    def merit(i: int) -> tuple[bool, ...]:
        times = any(":" in str(cell) or not float(np.nan_to_num(number(cell))).is_integer() for cell in sheet.sample(i))
        name = names[i]
        return not says("other_time", name), says("time", name), times, "utc" in plain(name), not says("end", name)

    date = chosen[0] if chosen else max(sheet.dated, key=merit)
    if len(set(stamps_of(sheet.cells[:200, date], "day-first", []).seconds.astype(str))) > 2:
        return date, None

    def holds_times(i: int) -> bool:
        cells = sheet.sample(i)
        times = [cell for cell in cells if not math.isnan(hour_of(cell).seconds)]
        named = says("hour", names[i]) and not (role_of(names[i]) or unit_of(names[i]))
        return len(times) > 0.6 * len(cells) and (named or all(":" in str(cell) for cell in times))

    hours = [i for i in range(len(names)) if i != date and holds_times(i)]
    return date, min(hours, key=lambda i: says("end", names[i]) and not says("start", names[i]), default=None)


def no_such_column(name: str, names: list[str], option: str) -> Unclear:
    return Unclear(
        option, Message("There is no column {name}. Choose from: {options}.", name=quoted(name), options=listing(names))
    )


def listing(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:8])) + (", …" if len(names) > 8 else "")


def _labels(cells: Cells) -> tuple[np.ndarray, list[str]]:
    """A code for each cell, and the text of each code. Spelling does not count."""
    codes, distinct = pd.factorize(cells)
    if len(distinct) > MOST_SERIES:
        raise too_large()
    same, _names = pd.factorize(np.array([plain(cell) for cell in distinct], dtype=object))
    return same[codes], [_text(distinct[index]) for index in np.unique(same, return_index=True)[1]]


def table_of(sheet: Sheet, options: Options, notes: list[Message]) -> Table:
    names = sheet.names
    across = _hour_columns(names)
    date, hour = _time_columns(sheet, options)
    hour = None if across else hour
    stamps = _stamps(sheet, date, hour, options, notes)
    kept = ~np.isnan(stamps.date)
    if not kept.any():
        raise NoTable
    _note_skipped(sheet, np.flatnonzero(~kept), date, notes)
    sheet, stamps = replace(sheet, cells=sheet.cells[kept], lines=sheet.lines[kept]), stamps[kept]

    others = [i for i in range(len(names)) if i not in (date, hour, *across)]
    valued = [i for i in others if _holds_values(sheet, i)]
    texts = [i for i in others if i not in valued and i not in sheet.dated]
    _note_estimates(sheet, texts, notes)
    label = max(texts, key=lambda i: _tells_series(sheet, i), default=None)
    label = label if label is not None and any(_tells_series(sheet, label)) else None
    codes, labels = (np.zeros(len(sheet.cells), int), [""]) if label is None else _labels(sheet.cells[:, label])
    zone = next((i for i in others if says("zone", names[i]) and not unit_of(names[i])), None)
    group = codes if zone is None else codes * (MOST_SERIES + 1) + _labels(sheet.cells[:, zone])[0]
    units = next((sheet.cells[:, i] for i in texts if says("unit", names[i])), None)

    lines, time_name = sheet.lines, " ".join(names[i] for i in (date, hour) if i is not None)
    columns = {names[i]: sheet.cells[:, i] for i in valued if i != zone}
    if across:
        rows, hours, cells = _hours_down(sheet, across)
        stamps, lines, codes, group = _numbered(stamps[rows].at(hours), hours), lines[rows], codes[rows], group[rows]
        columns = {names[across[0]] + " … " + names[across[-1]]: cells}
        units = None if units is None else units[rows]
    if len(labels) * len(columns) > MOST_SERIES:
        raise too_large()

    series = []
    for code, text in enumerate(labels):
        rows = np.flatnonzero(codes == code)
        for heading, cells in columns.items():
            name = " · ".join(filter(None, (text, "" if text and plain(heading) == "state" else heading))) or "#"
            cell = next((c for c in cells[rows[:50]] if is_number(c)), "")
            named = (unit_of(each) for each in (heading, text, "" if units is None else units[rows[0]], cell))
            series.append(Series(name, rows, cells[rows], next(filter(None, named), sheet.unit)))
    if not series:
        raise NoTable
    return Table(sheet.source, time_name, stamps, lines, group, series, _last_day(sheet, date, options))


def _last_day(sheet: Sheet, date: int, options: Options) -> float | None:
    ends = [i for i in sheet.dated if i != date and says("end", sheet.names[i])]
    with suppress(Unclear):
        if ends and len(sheet.cells) < _HEAD:
            return float(np.nan_to_num(stamps_of(sheet.cells[:, ends[0]], options.dates, []).date).max())
    return None


def _hours_down(sheet: Sheet, columns: list[int]) -> tuple[np.ndarray, Cells, Cells]:
    """A column for each hour as a row for each: the row that it came from, its hour and its cell."""
    if len(sheet.cells) * len(columns) > MOST_ROWS:
        raise too_large()
    headings = {i: _without_unit(sheet.names[i]) for i in columns}
    columns = sorted(columns, key=lambda i: (hour_of(headings[i]).seconds, len(headings[i])))
    rows = np.arange(len(sheet.cells)).repeat(len(columns))
    hours = np.tile(np.array([headings[i] for i in columns], dtype=object), len(sheet.cells))
    cells = sheet.cells[:, columns].ravel()
    spare = np.tile(
        [hour_of(headings[i]).seconds > DAY or hour_of(headings[i]).fold == 1 for i in columns], len(sheet.cells)
    )
    kept = ~spare | (cells != "")  # the autumn's extra hour is empty on other days
    return rows[kept], hours[kept], cells[kept]


def _stamps(sheet: Sheet, date: int, hour: int | None, options: Options, notes: list[Message]) -> Stamps:
    heading, cells = plain(sheet.names[date]), sheet.cells[:, date]
    declared = "day-first" if "dd mm y" in heading else "month-first" if "mm dd y" in heading else None
    if hour is not None:  # a date may be written once for all its hours
        cells = cells[np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))]
    stamps = stamps_of(cells, options.dates or declared, notes)
    if hour is not None:
        stamps = _numbered(stamps.at(sheet.cells[:, hour]), sheet.cells[:, hour])
        heading = f"{heading} {plain(sheet.names[hour])}"
    if re.search(r"\b(utc|gmt)\b(?! \d)", heading):
        stamps = replace(stamps, offset=np.nan_to_num(stamps.offset))
    return stamps


def _numbered(stamps: Stamps, hours: Cells) -> Stamps:
    """Hours numbered from 1 are named for their end, and those numbered from 0 for their start."""
    if any(":" in str(cell) for cell in hours[:50]) or (stamps.seconds % HOUR > 0).any():
        return stamps
    from_one = not (stamps.seconds == 0).any() or (stamps.seconds >= DAY).any()
    return replace(stamps, ends=np.full(len(hours), float(from_one)))


def _holds_values(sheet: Sheet, column: int) -> bool:
    name, cells = sheet.names[column], sheet.sample(column)
    meaningful = bool(unit_of(name) or role_of(name, sheet.source) or says("value", name, sheet.source))
    if (column in sheet.dated or says("identifier", name)) and not meaningful:
        return False
    numbers = sum(map(is_number, cells))
    return numbers > 0 and (meaningful or numbers > len(cells) / 2)


def _tells_series(sheet: Sheet, column: int) -> tuple[bool, bool]:
    """Whether a column's cells name flows of energy, and whether its heading says that they should."""
    name, cells = sheet.names[column], set(sheet.sample(column))
    roles = {role_of(str(cell)) for cell in cells} - {None, "ignored"}
    expected = says("series", name) and bool(cells)
    return bool(roles) and (expected or len(roles) > 1), expected and (len(cells) > 1 or sheet.source.states)


def _note_skipped(sheet: Sheet, rows: np.ndarray, date: int, notes: list[Message]) -> None:
    """Totals, footers and repeated headers are passed over in silence, but not readings that lack a time."""

    def is_reading(row: Cells) -> bool:
        return any(map(is_number, row)) and not any(says("total", cell) for cell in row) and not _is_header(row)

    if rows.size and rows[-1] == len(sheet.cells) - 1 and sheet.cells[-1, date] == "":  # a total without a label
        rows = rows[:-1]
    if example := next((row + 1 for row in rows[:200] if is_reading(sheet.cells[row])), None):
        notes.append(
            Message(
                "Rows without a readable time are left out: {count:,}, such as row {row} with {text}.",
                count=len(rows), row=int(sheet.lines[example - 1]), text=quoted(sheet.cells[example - 1, date]),
            )
        )  # fmt: skip


def _note_estimates(sheet: Sheet, columns: list[int], notes: list[Message]) -> None:
    marked = np.zeros(len(sheet.cells), bool)
    for column in columns:
        codes, distinct = pd.factorize(sheet.cells[:, column])
        if len(distinct) < 20:
            marked |= np.array([says("estimated", cell) for cell in distinct])[codes]
    if marked.any():
        notes.append(Message("Readings that the operator marks as estimated: {count:,}.", count=int(marked.sum())))
