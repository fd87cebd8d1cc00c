"""Says what a slider did: where it stood before, and by how much each figure has changed since."""

from collections.abc import Callable
from typing import NamedTuple

from pvcore import Result
from pvcore.scenario import settings
from pvdash.project.sliders import BATTERY_KWH, positions
from pvdash.words import formats
from pvdash.words.i18n import _


class Before(NamedTuple):
    """The result with the slider that moved last back where it began, and everything else as it is now."""

    slider: str  # the key of its setting
    result: Result

    @property
    def value(self) -> str:
        """Where the slider stood."""
        value = positions(self.result)[self.slider]
        if self.slider != BATTERY_KWH:
            return f"{formats.short_number(100 * value)}%"
        return f"{formats.short_number(value)}\N{NO-BREAK SPACE}kWh" if value else _("no battery")

    @property
    def label(self) -> str:
        """The name of its line in a chart."""
        name = "" if self.slider == BATTERY_KWH else f"{_(settings()[self.slider].label).lower()} "
        return _("Before: {position}", position=name + self.value)

    @property
    def short_label(self) -> str:
        """The name at that line's end."""
        is_zero = self.slider == BATTERY_KWH and not self.result.scenario.battery.capacity_kwh
        return _("No battery") if is_zero else _("At {position}", position=self.value)

    @property
    def caption(self) -> str:
        """What stands beside a figure's change."""
        if self.slider == BATTERY_KWH:
            return _("vs {position}", position=self.value)
        return _("vs slider at {position}", position=self.value)


class Change(NamedTuple):
    text: str
    good: bool | None = None  # whether it is for the better; None if it is neither


def change(difference: float, text: Callable[[float], str], more_is_better: bool | None = True) -> Change:
    """Describe a difference, of which `text` formats the size. One that rounds to zero is no change."""
    if text(abs(difference)) == text(0):
        return Change(_("same"))
    good = None if more_is_better is None else (difference > 0) == more_is_better
    return Change(f"{'+' if difference > 0 else '−'}{text(abs(difference))}", good)


def payback_change(now: float | None, before: float | None) -> Change:
    """Describe a change of the payback time, in which None means never."""
    if now is not None and before is not None:
        return change(now - before, lambda years: _("{years:.1f} years", years=years), more_is_better=False)
    return Change(_("same")) if now == before else Change(_("was {years}", years=formats.years(before)), before is None)
