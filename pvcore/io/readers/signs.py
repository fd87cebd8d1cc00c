"""A series that runs both ways, as two that do not."""

from itertools import product

import numpy as np

from pvcore.io.readers.checks import Flows, night_share
from pvcore.io.readers.intervals import Intervals, added
from pvcore.io.readers.options import Unclear
from pvcore.messages import Message

_WAYS = {"net": ("import", "export"), "battery": ("discharge", "charge")}  # into the home, and out of it


def unsigned(flows: Flows, zone: str, told: bool, notes: list[Message]) -> Flows:
    """A series written as negative is turned round. A signed one that is `told` its role has that as positive."""
    flows, signs = dict(flows), {}
    grid = [role for role in flows if role in ("import", "export", "net") and flows[role].amount.any()] or list(flows)
    if grid in (["import"], ["export"], ["demand"]):
        amount = flows[grid[0]].amount
        if amount.max() > 0 and (amount < 0).sum() > max(0.01 * len(amount), 1):
            flows["net"], signs = flows.pop(grid[0]), {"net": -1 if grid == ["export"] else 1}
    for role in flows.keys() - _WAYS.keys():
        flows[role] = _positive(flows[role], notes)
    signed = [role for role in _WAYS if role in flows]
    flows = {role: each for role, each in flows.items() if not any(role in _WAYS[both] for both in signed)}
    balanced = _by_balance(flows, signed)
    for role in signed:
        both = flows.pop(role)
        named = signs.get(role)
        sign = (told and named) or balanced.get(role) or _by_night(both, zone) or named or _usual(role, both, told)
        inward, outward = _WAYS[role]
        flows[inward] = both.holding(np.maximum(sign * both.amount, 0))
        flows[outward] = both.holding(np.maximum(-sign * both.amount, 0))
    if "net" in signed:
        notes.append(Message("One signed series is split into import and export."))
    return flows


def _positive(intervals: Intervals, notes: list[Message]) -> Intervals:
    negative = (intervals.amount < 0).sum() > 10 * (intervals.amount > 0).sum() and intervals.total < 0
    amount = -intervals.amount if negative else intervals.amount
    if count := int((amount < -1e-9).sum()):
        notes.append(Message("Negative values count as zero: {count:,}.", count=count))
    return intervals.holding(np.maximum(amount, 0))


def _by_balance(flows: Flows, signed: list[str]) -> dict[str, int]:
    """The signs with which what comes in best meets what is used. Empty without the rest of the balance."""
    if not signed or not flows.keys() >= {"demand", "production"}:
        return {}
    inward = {"production": 1, "import": 1, "discharge": 1, "demand": -1, "export": -1, "charge": -1}

    def misfit(signs: dict[str, int]) -> float:
        balance = added([each.holding((inward | signs)[role] * each.amount) for role, each in flows.items()])
        return float(np.abs(balance.amount).sum())

    return min((dict(zip(signed, each, strict=True)) for each in product((1, -1), repeat=len(signed))), key=misfit)


def _by_night(both: Intervals, zone: str) -> int | None:
    """What leaves the home is the part that keeps more to the day."""
    shares = [night_share(both.holding(np.maximum(sign * both.amount, 0)), zone) for sign in (1, -1)]
    positive, negative = (0.01 if share is None else share for share in shares)
    return int(np.sign(positive - negative)) or None


def _usual(role: str, both: Intervals, told: bool) -> int:
    if role == "net" and not told and both.amount.min() < 0:
        message = Message("Nothing shows which sign is import. Call the column what its positive values are.")
        raise Unclear("columns", message)
    return 1
