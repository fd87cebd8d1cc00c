"""The four sliders that stay in view on every page."""

from collections.abc import Callable
from functools import partial
from math import ceil, floor
from typing import Any, NamedTuple

import streamlit as st

from pvcore import Result
from pvcore.caveats import habits_reach, notes_on
from pvcore.scenario import settings
from pvdash.forms.controls import label_of
from pvdash.forms.quote import way_back
from pvdash.session import state
from pvdash.words.i18n import _
from pvdash.workarounds import edits
from pvdash.workarounds.widgets import button, widget

_SHARE = "demand.self_consumption"
_RANGES = {
    _SHARE: (0.0, 1.0, 0.01),
    "battery.capacity_kwh": (0.0, 30.0, 0.5),
    "finance.price_growth": (-0.02, 0.1, 0.005),
    "finance.discount_rate": (0.0, 0.15, 0.005),
}


def _rounded(key: str, value: float) -> float:
    return float(round(value, 2 if _RANGES[key][2] == 0.01 else 4))


def positions(result: Result) -> dict[str, float]:
    """Where each slider stands. Self-consumption shows the share that was reached."""
    values = {key: result.scenario.value(key) for key in _RANGES}
    values[_SHARE] = result.household.habits.reached
    return {key: _rounded(key, value) for key, value in values.items()}


class Band(NamedTuple):
    """A marked stretch of a slider, in shares of its length."""

    start: float = 0
    end: float = 0
    text: str = ""


_NO_BAND = Band()


def slider(key: str, value: float, apply: Callable[[float], object], live: bool = False, band: Band = _NO_BAND) -> None:
    """The slider for setting `key`. Its range stretches to take in a value from a file or link.

    The page's live parts follow a `live` one while it is dragged.
    """
    setting, (low, high, step) = settings()[key], _RANGES[key]
    is_share, shown = setting.unit.startswith("%"), _rounded(key, value)
    low, high = min(low, round(floor(shown / step) * step, 6)), max(high, round(ceil(shown / step) * step, 6))

    def moved(sent: Any) -> None:
        if type(sent) not in (int, float) or not setting.low <= sent <= setting.high:
            raise edits.out_of_date()
        apply(round(float(sent), 6))

    name, label = f"{'slider' if live else 'study'}.{key}", _(setting.label) if is_share else label_of(key)
    scale = {"low": low, "high": high, "step": step, "style": "percent" if is_share else "decimal"}
    widget("slider", name, label, shown, moved, _(setting.help), setting=live and key, band=band._asdict(), **scale)


def _habits(result: Result) -> Band:
    """From the simulated self-consumption to where changed habits can take it."""
    start, end = result.household.habits.simulated, min(habits_reach(result), 1)
    return Band(start, end, _("habits: up to {share:.0%}", share=end)) if end > start else _NO_BAND


def strip() -> st.delta_generator.DeltaGenerator:
    """The place for sliders, at the foot of the window."""
    return st.bottom.container(key="sliders")


def _set(key: str, value: float) -> None:
    state.change({key: value}, trying=True)


def sliders(result: Result, choose_storage: Callable[[float], object] | None = None) -> None:
    """Draw the four sliders. With `choose_storage`, `result` is a plan's, and its battery is chosen by that."""
    share = state.scenario().demand.self_consumption
    with strip():
        for key, value in positions(result).items():
            apply = choose_storage if choose_storage and key == "battery.capacity_kwh" else partial(_set, key)
            shown = share if choose_storage and key == _SHARE and share is not None else value
            slider(key, shown, apply, True, _habits(result) if key == _SHARE else _NO_BAND)
        if not choose_storage:
            way_back(result)
        if share is not None:
            shift = result.household.habits
            with st.container(key="shifted", horizontal=True, vertical_alignment="center"):
                if abs(shift.reached - share) > 0.001:
                    for why in (note for note in notes_on(result) if note.code == "self-consumption-limit"):
                        st.caption(_(why.text), width="content")
                label = _("Back to the simulated {share:.0%}", share=shift.simulated)
                button("unshift", label, state.change, {_SHARE: None}, type="tertiary", icon=":material/undo:")
