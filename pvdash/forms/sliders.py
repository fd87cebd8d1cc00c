"""Draws the four sliders at the foot of a page: self-consumption, battery size, price growth and discount rate.

project/sliders.py applies their values to the project.
"""

from collections.abc import Callable
from functools import partial
from math import ceil, floor
from typing import Any, NamedTuple

import streamlit as st

from pvadvice.notes.habits import habits_limits, reachable_self_consumption
from pvcore import Result
from pvcore.scenario import settings
from pvdash.forms.quote import estimated_price_row
from pvdash.project.sliders import BATTERY_KWH, SELF_CONSUMPTION, dragged, position_in, positions, with_slider_reset
from pvdash.session import state
from pvdash.views import show
from pvdash.words.i18n import _
from pvdash.workarounds import edits
from pvdash.workarounds.widgets import widget

# Each slider's lowest value, highest value and step. The battery's are in kWh, and the others are fractions.
_RANGES = {
    SELF_CONSUMPTION: (0.0, 1.0, 0.01),
    BATTERY_KWH: (0.0, 30.0, 0.5),
    "finance.price_growth": (-0.02, 0.1, 0.005),
    "finance.discount_rate": (0.0, 0.15, 0.005),
}


def _rounded(key: str, value: float) -> float:
    return float(round(value, 2 if _RANGES[key][2] == 0.01 else 4))


class Band(NamedTuple):
    """A highlighted range of a slider with its caption. `start` and `end` are fractions of the slider's length."""

    start: float = 0
    end: float = 0
    text: str = ""


_NO_BAND = Band()


def slider(
    key: str,
    value: float,
    apply: Callable[[float], object],
    live: bool = False,
    band: Band = _NO_BAND,
    back: float | None = None,
) -> None:
    """Draw the slider for setting `key`. Its range widens to include a value from a file or link.

    If it is `live`, the page updates while it is dragged. `back` is an earlier value that one tap restores.
    """
    setting, (low, high, step) = settings()[key], _RANGES[key]
    is_share, shown = setting.unit.startswith("%"), _rounded(key, value)
    low, high = min(low, round(floor(shown / step) * step, 6)), max(high, round(ceil(shown / step) * step, 6))

    def moved(sent: Any) -> None:
        if type(sent) not in (int, float) or not setting.low <= sent <= setting.high:
            raise edits.out_of_date()
        apply(round(float(sent), 6))

    name, label = f"{'slider' if live else 'study'}.{key}", _(setting.label)
    scale = {"low": low, "high": high, "step": step, "unit": "%" if is_share else setting.unit}
    more = {"setting": live and key, "band": band._asdict(), "back": back, "back_to": _("Back to {value}", value="{}")}
    widget("slider", name, label, shown, moved, _(setting.help), **more | scale)


def _habits_band(result: Result) -> Band:
    """Return the band from the simulated self-consumption to the most that shifting use can reach."""
    start, end = result.household.habits.simulated, min(reachable_self_consumption(result), 1)
    return Band(start, end, _("habits: up to {share:.0%}", share=end)) if end > start else _NO_BAND


def _offer_caption() -> Band:
    """Return a caption that names the offer that the battery slider changes, as its card may be out of view."""
    project = state.project()
    return Band(text=_("of “{name}”", name=project.offer().name)) if len(project.offers) > 1 else _NO_BAND


def slider_bar() -> st.delta_generator.DeltaGenerator:
    """Return the container for sliders, at the foot of the window."""
    return st.bottom.container(key="sliders")


def _move(key: str, planned: Result | None, value: float) -> None:
    """Apply a slider's value. On the Plan page, self-consumption refers to the displayed plan, `planned`."""
    shown = planned if planned and key == SELF_CONSUMPTION else state.result()
    origins, prices = state.work().origins, state.catalogue_of_other_offers()
    state.update(lambda project: dragged(project, origins, key, value, shown, prices), slider=key)


def sliders(result: Result, choose_storage: Callable[[float], object] | None = None) -> None:
    """Draw the four sliders.

    On the Plan page, `result` is that of the advised purchase, and `choose_storage` sets its battery size.
    """
    work = state.work()
    bands = {SELF_CONSUMPTION: _habits_band(result), BATTERY_KWH: _offer_caption()}
    with slider_bar():
        for key, value in positions(result).items():
            if choose_storage and key == BATTERY_KWH:
                slider(key, value, choose_storage, True)
                continue
            back = with_slider_reset(work.project, work.origins, key)
            move = partial(_move, key, result if choose_storage else None)
            band = bands.get(key, _NO_BAND)
            slider(key, value, move, True, band, position_in(back, key, result) if back else None)
        if not choose_storage:
            estimated_price_row(result)
        # Say if the chosen self-consumption is out of reach.
        for why in habits_limits(result):
            with st.container(key="shifted"):
                show.note(_(why.text))
