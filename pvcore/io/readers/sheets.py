"""Finding the rows of data in a grid, upright or transposed, and the header above them."""

import math
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pvcore.io.readers.dates import hour_of, is_date
from pvcore.io.readers.grids import Grid
from pvcore.io.readers.numbers import is_number
from pvcore.io.readers.options import MOST_SERIES, too_large
from pvcore.io.readers.text import Cells, plain
from pvcore.io.readers.vocabulary import Source, role_of, says, source_of, timezone_of, unit_of
from pvcore.messages import InputError, Message

HEAD_ROWS = 120  # rows in which the table must begin


class NoTable(InputError):
    def __init__(self) -> None:
        super().__init__(
            Message("No rows with a date and a number were found. Export readings as CSV or Excel, with their dates.")
        )


class NoValues(NoTable):
    """The dates are there, and nothing beside them."""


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


def cell_text(cell: str | float) -> str:
    return " ".join(cell[:300].split()) if isinstance(cell, str) else f"{cell:g}"


def sheet_of(grid: Grid) -> Sheet:
    cells, headings = _upright(grid.cells)
    lines = np.flatnonzero((cells != "").any(axis=1))
    if cells.shape[1] > MOST_SERIES:
        cells = cells[:, (cells != "").any(axis=0)]
    if cells.shape[1] > MOST_SERIES + 10:  # room for times and labels
        raise too_large()
    if not lines.size:
        raise NoTable
    cells = _with_whole_dates(cells[lines])
    head = cells[:HEAD_ROWS]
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
    above = [cell_text(cell) for cell in head[:top].ravel() if cell != ""]
    units = {unit for text in above if (unit := unit_of(text))}
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[name] += 1
        names[index] = f"#{index + 1}" if not name else name if seen[name] == 1 else f"{name} ({seen[name]})"
    share = dates[first:].sum(axis=0)
    source = source_of([*headings, *above, *map(cell_text, head[top:first].ravel())])
    stated = re.search(r"(?i)(time ?zone|strefa czasowa|fuso hor).{1,40}", " ".join(above))
    return Sheet(
        names, cells[first:], lines[first:] + 1, np.flatnonzero(share >= share.max() / 2).tolist(),
        replace(source, timezone=timezone_of(stated[0]) or source.timezone) if stated else source,
        units.pop() if len(units) == 1 else None,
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
    names = [" ".join(cell_text(row[i]) for i in kept or range(len(labels))) for row in cells[top + 1 :]]
    return np.vstack([np.array(["", *names], dtype=object), cells[top:, len(labels) :].T]), labels


def _with_whole_dates(cells: Cells) -> Cells:
    """Columns of year, month and day become one."""
    for top, row in enumerate(cells[:20]):
        found = [[i for i, cell in enumerate(row) if says(word, cell)] for word in ("year", "month", "day")]
        if found[0] and found[1]:
            columns = [places[0] for places in found if places]
            joined = ["-".join(map(cell_text, parts)) for parts in cells[top + 1 :, columns]]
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
        between = range(runs[-1][1], start) if runs else range(HEAD_ROWS)
        if len(between) < 3 and all(valued[row] and not is_header(head[row]) for row in between):
            runs[-1][1] = stop
        else:
            runs.append([start, stop])
    lengths = [stop - start + 4 * bool(valued[start:stop].any()) for start, stop in runs]
    first = next(start for (start, _stop), n in zip(runs, lengths, strict=True) if n >= min(7, max(lengths)))
    # A reading whose date is damaged still belongs to the table, so that it is reported.
    while first > 1 and valued[first - 1] and not is_header(head[first - 1]) and is_header(head[first - 2]):
        first -= 1
    return first


def hour_columns(names: list[str]) -> list[int]:
    columns = [i for i, name in enumerate(names) if not math.isnan(hour_of(without_unit(name)).seconds)]
    return columns if len({names[i] for i in columns}) >= 23 else []


def without_unit(name: str) -> str:
    return re.sub(r"(?i) ?[\[(]?[km]?wh?[\])]?$", "", name)


def _known_names(row: Cells) -> int:
    texts = [cell for cell in row if isinstance(cell, str) and cell]
    known = sum(
        role_of(text) not in (None, "ignored") or any(says(w, text) for w in ("time", "hour", "series", "value"))
        for text in texts
    )
    return known + 2 * sum(says("channel", text) for text in texts) + len(hour_columns([*map(cell_text, row)]))


def is_header(row: Cells) -> bool:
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
    return top, [" ".join(filter(None, map(cell_text, column))) for column in above[top:].T]
