"""Says what a slider did: where it stood before, and by how much each figure has changed since."""

from collections.abc import Callable
from typing import NamedTuple

from pvcore import Result
from pvdash.project.sliders import BATTERY_KWH, SELF_CONSUMPTION, positions
from pvdash.words import formats
from pvdash.words.i18n import _


class Before(NamedTuple):
    """The result with the slider that moved last back where it began, and everything else as it is now."""

    slider: str  # the key of its setting
    result: Result

    @property
    def label(self) -> str:
        return _("Before: {position}", position=self._position())

    @property
    def since(self) -> str:
        return _("Compared with: {position}", position=self._position())

    def _position(self) -> str:
        value = positions(self.result)[self.slider]
        if self.slider == BATTERY_KWH:
            return _("{kwh:g} kWh battery", kwh=value) if value else _("no battery")
        if self.slider == SELF_CONSUMPTION:
            return _("self-consumption {share:.0%}", share=value)
        if self.slider == "finance.price_growth":
            return _("price growth {growth:.1%}", growth=value)
        return _("discount rate {rate:.1%}", rate=value)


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
