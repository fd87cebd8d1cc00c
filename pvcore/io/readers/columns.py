"""Which series of a table to use for what, and their numbers."""

from collections import defaultdict

import numpy as np
import pandas as pd

from pvcore.io.readers.layout import Series, Table, listing
from pvcore.io.readers.numbers import Numbers, number
from pvcore.io.readers.options import UNITS, Options, Roles, Unclear
from pvcore.io.readers.text import plain
from pvcore.io.readers.vocabulary import flow_in, role_of, says, unit_of, without_part
from pvcore.messages import InputError, Message, quoted
from pvcore.series import Array

UNNAMED = "unnamed"  # the role of a lone series whose name tells nothing
Chosen = dict[str, list[Series]]  # by role


def choose(table: Table, options: Options, notes: list[Message]) -> Chosen:
    """Each series is used, known to be irrelevant, or asked about. Several may be left to one role."""
    found: Chosen = defaultdict(list)
    for series in table.series:
        found[role_of(series.name, table.source) or UNNAMED].append(series)
    ignored = found.pop("ignored", [])
    if told := _as_told(table, options):  # of several files, those without the names are read as usual
        used = [each for series in told.values() for each in series]
        if left := [each.name for role in found.keys() - told.keys() for each in found[role] if each not in used]:
            notes.append(Message("Left out, as they were given no meaning: {names}.", names=listing(sorted(left))))
        return told
    if not found:
        raise InputError(
            Message(
                "This is not electricity or its market price, but gas, money or the like: {names}. Export the "
                "electricity readings.",
                names=listing([each.name for each in table.series]),
            )
        )
    unknown = found.pop(UNNAMED, [])
    if not (table.source.name or "net" in found):  # one word of a name must not cost a file its only export
        unknown += [each for each in ignored if each.unit and flow_in(each.name) in {"import", "export"} - found.keys()]
    if ("charge" in found) != ("discharge" in found):  # a battery does both
        unknown += found.pop("charge", []) + found.pop("discharge", [])
    if found.keys() - {"price", "charge", "discharge", "battery"}:
        found.pop("price", None)
    elif "price" not in found or any(each.unit not in (None, "MWh") for each in unknown):
        lone = [each for each in unknown if _may_matter(each, table)] or unknown
        if len({without_part(each.name) for each in lone}) != 1:
            raise unclear_columns(lone or table.series)
        return {UNNAMED: lone}
    else:
        unknown = [each for each in unknown if not (each.unit or says("traded", each.name))]
    chosen = _best(found, table)
    unknown = [each for each in unknown if _may_matter(each, table)]
    if unknown and not (chosen.keys() >= {"demand", "production"} and chosen.keys() & {"import", "net"}):
        raise unclear_columns(unknown, roles_in(chosen))
    if unknown:  # the balance will show whether anything is lacking
        notes.append(Message("Not recognised, and left out: {names}.", names=listing([s.name for s in unknown])))
    return chosen


def roles_in(chosen: Chosen) -> Roles:
    return tuple((each.name, role) for role, series in chosen.items() for each in series if role != UNNAMED)


def is_empty(series: Series) -> bool:
    return not any(abs(number(cell)) > 0 for cell in pd.unique(series.cells))


def _may_matter(series: Series, table: Table) -> bool:
    """Whether a series of unknown name could be a flow, and not a placeholder, a code or the row's number."""
    source = table.source
    if is_empty(series) or says("second_choice", series.name, source):
        return False
    if source.name and not (source.unit or source.states):  # such a portal gives its flows as energy, and says so
        return series.unit in ("kWh", "Wh", "MWh")
    values = np.array([number(cell) for cell in pd.unique(series.cells)[:50] if cell != ""])
    code = not (values % 1).any() and (len(values) <= 3 or (np.diff(values) == 1).all())
    return bool(series.unit or len(series.cells) < 12 or not code)


def unclear_columns(series: list[Series], understood: Roles = ()) -> Unclear:
    message = Message(
        "It is not clear what these columns hold: {names}. Say which is import, export, use, production or price.",
        names=listing([each.name for each in series]),
    )
    return Unclear("columns", message, understood)


def answers_to(name: str, given: str) -> bool:
    """A series of a long table is called "label · column", and its label is enough."""
    return plain(given) in (plain(name), plain(name.split(" · ")[0]))


def _as_told(table: Table, options: Options) -> Chosen:
    chosen: Chosen = defaultdict(list)
    for name, role in options.columns:
        exact = [each for each in table.series if each.name == name]
        chosen[role] += (exact or [each for each in table.series if answers_to(each.name, name)])[:1]
    return {role: series for role, series in chosen.items() if series}


def _best(found: Chosen, table: Table) -> Chosen:
    """Of several forms of one flow, the most exact that is not a mere placeholder."""
    for role, rivals in found.items():
        filled = {without_part(each.name) for each in rivals if not is_empty(each)}
        found[role] = [each for each in rivals if without_part(each.name) in filled] or rivals
    pair = [found[role] for role in ("import", "export") if role in found]
    if len(pair) == 2 and not ("net" in found and all(map(is_empty, pair[0] + pair[1]))):
        found.pop("net", None)
    # Hourly-netted figures are taken only as a pair.
    netted = any(all(says("netted", each.name) for each in rivals) and not is_empty(rivals[0]) for rivals in pair)

    def drawbacks(series: Series) -> tuple[bool, ...]:
        name = series.name
        return (
            says("netted", name) != netted, says("second_choice", name, table.source), series.unit is None,
            says("counter", name), series.unit in ("kW", "W"),
        )  # fmt: skip

    least = {role: min(map(drawbacks, rivals)) for role, rivals in found.items()}
    return {role: [each for each in found[role] if drawbacks(each) == least[role]] for role in found}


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
        if series.unit and unit_of(series.cells[0]) and not options.unit:  # each cell may have its own
            values[series] *= [UNITS[unit_of(cell) or series.unit] / UNITS[series.unit] for cell in series.cells]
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
