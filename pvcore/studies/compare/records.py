"""What a comparison and a check are, and the published figures in data/studies/published/."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pvcore import datasets
from pvcore.messages import Message

MATCH = Message("Equal to the printed digits.")
DIFFERS = Message("Differs from the printed figure.")


@dataclass(frozen=True)
class Comparison:
    """None stands for never, for no such value, or for a figure that the paper does not print."""

    study: str
    item: str
    published: float | None
    computed: float | None
    note: Message


@dataclass(frozen=True)
class Check:
    """`met` is None where a figure is only reported."""

    study: str
    what: str
    target: str
    result: str
    met: bool | None


def published(study: str) -> dict[str, Any]:
    return datasets.document(f"studies/published/{study}")


def number(value: Any) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None


class Ledger(dict[str, Comparison]):
    """One paper's comparisons by item. `printed` holds its published figures by item."""

    def __init__(self, study: str, printed: Mapping[str, Any]) -> None:
        super().__init__()
        self.study, self.printed = study, printed

    def add(self, item: str, computed: Any, note: Message, digits: int | None = None) -> None:
        """With `digits`, the note gives way to MATCH where the two agree to that many decimals."""
        theirs, ours = number(self.printed.get(item)), number(computed)
        if digits is not None and theirs == (None if ours is None else round(ours, digits)):
            note = MATCH
        self[item] = Comparison(self.study, item, theirs, ours, note)

    def pair(self, item: str) -> tuple[float, float]:
        """Published and computed, with NaN for None."""
        row = self[item]
        return (
            math.nan if row.published is None else row.published,
            math.nan if row.computed is None else row.computed,
        )

    def error(self, item: str) -> float:
        theirs, ours = self.pair(item)
        return abs(ours - theirs)

    def reasons(self) -> list[Message]:
        """Each reason for a difference, once."""
        return list(dict.fromkeys(row.note for row in self.values() if row.note not in (MATCH, DIFFERS)))

    def exact(self, what: str, items: Iterable[str]) -> Check:
        equal = [self[item].note == MATCH for item in items]
        return Check(self.study, what, "the printed digits", f"{sum(equal)} of {len(equal)} equal", all(equal))

    def span(self, what: str, low: str, high: str, spec: str, unit: str, slack: float) -> Check:
        """A published range beside ours. It is met where each end is within `slack`, as a share of the paper's."""
        (their_low, our_low), (their_high, our_high) = self.pair(low), self.pair(high)
        return Check(
            self.study,
            what,
            f"{their_low:{spec}} to {their_high:{spec}}{unit}, each end within {slack:.0%}",
            f"{our_low:{spec}} to {our_high:{spec}}{unit}",
            self.error(low) <= slack * their_low and self.error(high) <= slack * their_high,
        )
