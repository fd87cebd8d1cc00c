"""Which series of a table to use for what, and their numbers."""

from collections import defaultdict

import numpy as np
import pandas as pd

from pvcore.io.readers.layout import Series, Table, listing
from pvcore.io.readers.numbers import Numbers
from pvcore.io.readers.options import Options, Unclear
from pvcore.io.readers.text import plain
from pvcore.io.readers.vocabulary import role_of, says, without_part
from pvcore.messages import Message, quoted
from pvcore.series import Array

UNNAMED = "unnamed"  # the role of a lone series whose name tells nothing
Chosen = dict[str, list[Series]]  # by role; those of one role are added


def choose(table: Table, options: Options, notes: list[Message]) -> Chosen:
    if told := _as_told(table, options):  # of several files, those without the names are read as usual
        return told
    found: dict[str | None, list[Series]] = defaultdict(list)
    for series in table.series:
        found[role_of(series.name, table.source)].append(series)
    found.pop("ignored", None)
    unknown = found.pop(None, [])
    likely = [each for each in unknown if each.unit or says("value", each.name.split(" · ")[-1], table.source)]
    likely = unknown if table.source.states else likely
    if found.keys() - {"price", "charge", "discharge"}:
        found.pop("price", None)
        if likely and not (table.source.name and len(found) > 2):
            notes.append(Message("Not recognised, and left out: {names}.", names=listing([s.name for s in likely])))
    elif "price" not in found or any(each.unit for each in likely):
        lone = likely or unknown
        if not lone or len({without_part(each.name) for each in lone}) > 1:
            raise unclear_columns(lone or table.series)
        return {UNNAMED: lone}
    if len(found.get("price", ())) > 1:
        raise unclear_columns(found["price"])
    if found.keys() >= {"import", "export"}:
        found.pop("net", None)
        # Hourly-netted figures are taken only as a pair.
        if not all(any(not says("netted", s.name) for s in found[role]) for role in ("import", "export")):
            for role in ("import", "export"):
                found[role] = [s for s in found[role] if says("netted", s.name)] or found[role]
    return {str(role): _best(rivals, table, notes) for role, rivals in found.items()}


def unclear_columns(series: list[Series]) -> Unclear:
    return Unclear(
        "columns",
        Message(
            "It is not clear what these columns hold: {names}. Say which is import, export, use, production or price.",
            names=listing([each.name for each in series]),
        ),
    )


def answers_to(name: str, given: str) -> bool:
    """A series of a long table is called "label · column", and its label is enough."""
    return plain(given) in (plain(name), plain(name.split(" · ")[0]))


def _as_told(table: Table, options: Options) -> Chosen:
    chosen: Chosen = defaultdict(list)
    for name, role in options.columns:
        exact = [each for each in table.series if each.name == name]
        chosen[role] += (exact or [each for each in table.series if answers_to(each.name, name)])[:1]
    return {role: series for role, series in chosen.items() if series}


def _best(rivals: list[Series], table: Table, notes: list[Message]) -> list[Series]:
    if table.source.only:
        return rivals

    def drawbacks(series: Series) -> tuple[bool, ...]:
        name = series.name
        return (
            says("netted", name), says("second_choice", name), series.unit is None, says("counter", name),
            series.unit in ("kW", "W"), says("part", name),
        )  # fmt: skip

    least = min(map(drawbacks, rivals))
    best = [each for each in rivals if drawbacks(each) == least]
    parts = [each for each in best if least[-1] and without_part(each.name) == without_part(best[0].name)] or best[:1]
    if len(parts) > 1:
        notes.append(Message("These are added together: {names}.", names=listing([each.name for each in parts])))
    elif least[-1] and role_of(parts[0].name, table.source) != "production":
        notes.append(
            Message("{name} may be only one tariff zone or phase. If so, export all.", name=quoted(parts[0].name))
        )
    if rest := [each.name for each in best if each not in parts]:
        notes.append(
            Message("{name} is used, and not {names}. Check that.", name=quoted(parts[0].name), names=listing(rest))
        )
    return parts


def values_of(used: list[Series], table: Table, options: Options, notes: list[Message]) -> dict[Series, Array]:
    """NaN where a cell holds no number. A column that leaves its decimal mark open follows the others."""
    columns = {series: Numbers.of(series.cells) for series in used}
    overall = sum(numbers.lead_of_point for numbers in columns.values())
    values = {}
    for series, numbers in columns.items():
        lead = numbers.lead_of_point or overall
        mark = options.decimal or ("point" if lead > 0 else "comma" if lead < 0 else None)
        if mark is None and numbers.open.any():
            unit = options.unit or series.unit or table.source.unit
            mark = _likely_mark(series, numbers, unit, [] if table.source.unit else notes)
        values[series] = numbers.read(mark or "point")
        unread = np.isnan(values[series])
        if odd := next((cell for cell in pd.unique(series.cells[unread])[:200] if not says("blank", cell)), None):
            row = series.rows[np.flatnonzero(series.cells == odd)[0]]
            notes.append(
                Message(
                    "Cells that are not numbers count as gaps, such as {text} in row {row}.",
                    text=quoted(odd), row=int(table.lines[row]),
                )
            )  # fmt: skip
    return values


def _likely_mark(series: Series, numbers: Numbers, unit: str | None, notes: list[Message]) -> str:
    """For 1,234: whole watt-hours beside it make it thousands, and kWh that all have three decimals do not."""
    first = int(numbers.open.argmax())
    text, as_fraction = str(series.cells[first]), "point" if numbers.point[first] < numbers.comma[first] else "comma"
    whole_beside = (np.abs(numbers.point[~numbers.open]) > 0).any()
    if whole_beside and unit in ("Wh", "W"):
        mark = "comma" if as_fraction == "point" else "point"
    elif not whole_beside and unit in ("kWh", "kW"):
        mark = as_fraction
    else:
        raise Unclear(
            "decimal",
            Message(
                "In {text}, the mark may set off decimals or thousands. Say which is the decimal mark.",
                text=quoted(text),
            ),
        )
    notes.append(Message("{text} is read as {value:.10g}.", text=quoted(text), value=float(numbers.read(mark)[first])))
    return mark
