"""What an engineer would ask of readings before trusting them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from pvcore.io.readers.dates import DAY, HOUR
from pvcore.io.readers.instants import to_wall
from pvcore.io.readers.intervals import Intervals, added
from pvcore.io.readers.vocabulary import without_part
from pvcore.messages import InputError, Message
from pvcore.series import Array

Flows = dict[str, Intervals]  # by role
_SLACK = 1.05  # meters of one home disagree by this much, and an inverter loses some (an assumption)


def alike(one: Intervals, other: Intervals) -> bool:
    difference = added([one, other.holding(-other.amount)])
    return bool(np.abs(difference.amount).sum() <= 0.01 * np.abs(one.amount).sum())


def night_share(intervals: Intervals, zone: str) -> float | None:
    """How much flows from 22:00 to 03:00, when panels make nothing. None if the series cannot tell."""
    hour = to_wall(intervals.start, zone) % DAY / HOUR
    night, kwh = ((hour >= 22) | (hour < 3)) & (intervals.length <= HOUR), np.abs(intervals.amount)
    return float(kwh[night].sum() / kwh.sum()) if night.sum() >= 3 and kwh.any() else None


def without_total(values: Array) -> Array:
    """A first or last row that is the sum of all the others is no reading, though it may carry a date."""
    filled = np.flatnonzero(np.abs(values) > 0)
    for row in filled[[0, -1]] if len(filled) > 5 else ():
        if np.isclose(2 * values[row], np.nansum(values), rtol=1e-3):
            return np.where(np.arange(len(values)) == row, np.nan, values)
    return values


def whole_among(rivals: Flows) -> list[str] | None:
    """The names to add up for one flow: its zones, its phases or a single name, whichever is the sum of the rest."""
    kinds: dict[str, list[str]] = defaultdict(list)
    for name in rivals:
        kinds[without_part(name)].append(name)
    for names in sorted(kinds.values(), key=len):
        rest = [each for name, each in rivals.items() if name not in names]
        if not rest or alike(added([rivals[name] for name in names]), added(rest)):
            return names
    return None


def _days(flows: Flows) -> Array:
    first, last = min(each.start[0] for each in flows.values()), max(each.end[-1] for each in flows.values())
    return np.arange(first, last + DAY, DAY)


def measured_only(flows: Flows, notes: list[Message]) -> Flows:
    """An inverter without a meter writes zero for the grid, and its production as the home's use or export."""
    made = flows.get("production")
    idle = {role for role, each in flows.items() if not each.amount.any() or (made and alike(made, each))}
    grid = flows.keys() & {"import", "export"}
    unmeasured = (idle & {"demand"}) | (grid if grid <= idle else set())
    kept = {role: each for role, each in flows.items() if role not in unmeasured}
    if made and kept.keys() >= {"import", "export"} and not ("charge" in kept and kept["charge"].amount.any()):
        days = _days(flows)  # the meter may have come later, or have failed for a time
        dead = (made.between(days) > 1) & (kept["import"].between(days) + kept["export"].between(days) == 0)
        for role in kept.keys() & {"import", "export", "demand"}:
            kept[role] = kept[role][~dead[np.searchsorted(days, kept[role].start, "right") - 1]]
    if not any(each.amount.any() for role, each in kept.items() if "charge" not in role):
        raise InputError(Message("Every reading is zero. Export a period in which the meter was running."))
    if unmeasured:
        notes.append(
            Message("Columns that are always zero or only repeat production were not measured, and are left out.")
        )
    return {role: each for role, each in kept.items() if len(each)}


def contradictions(flows: Flows, zone: str) -> Iterator[Message]:
    """What cannot be true of one home."""
    for sunny, other in (("export", "import"), ("production", "demand")):
        shares = [night_share(flows[role], zone) if role in flows else None for role in (sunny, other)]
        matters = sunny in flows and other in flows and flows[sunny].total > 0.02 * flows[other].total
        if matters and shares[1] is not None and (shares[0] or 0) > max(0.05, 2 * shares[1]):
            yield Message("Export or production runs at night more than use does, as if columns were swapped.")
    if flows.keys() >= {"demand", "production"}:
        made, idle = flows["production"], flows["demand"][flows["demand"].amount == 0]
        if (made.until(idle.end) - made.until(idle.start)).sum() > 0.5 * made.total:
            yield Message("Nothing is used while the panels produce, as if these were import and export.")
    days = _days(flows)
    covered = np.array([each.covered(days) for role, each in flows.items() if "charge" not in role])
    shared = covered.min(axis=0) > 0.99 * covered.max(axis=0)
    kwh = {role: float(each.between(days)[shared].sum()) for role, each in flows.items()}
    came = sum(kwh.get(role, 0) for role in ("production", "import", "discharge"))
    went = sum(kwh.get(role, 0) for role in ("demand", "export", "charge"))
    # Where a flow on one side is not in the files, that side may fall short.
    lost = came > _SLACK * went and kwh.keys() >= {"demand", "export"}
    conjured = went > _SLACK * came and kwh.keys() >= {"production", "import"}
    beyond = any(
        kwh.get(part, 0) > _SLACK * (kwh.get(whole, np.inf) + kwh.get(stored, 0))
        for part, whole, stored in (("import", "demand", "charge"), ("export", "production", "discharge"))
    )
    if lost or conjured or beyond:
        yield Message(
            "The columns do not balance: {came:,.0f} kWh came in and {went:,.0f} kWh were used or went out. "
            "One of them is measured wrongly.",
            came=came, went=went,
        )  # fmt: skip
