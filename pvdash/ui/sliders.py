"""The four sliders that stay in view on every page."""

import json
from collections.abc import Callable
from functools import partial

import streamlit as st

from pvcore import Result
from pvcore.caveats import habits_reach
from pvcore.scenario import settings
from pvdash.i18n import _
from pvdash.ui import state
from pvdash.ui.controls import label_of, mirror
from pvdash.ui.quote import way_back

_RANGES = {
    "demand.self_consumption": (0.0, 1.0, 0.01),
    "battery.capacity_kwh": (0.0, 30.0, 0.5),
    "finance.price_growth": (-0.02, 0.1, 0.005),
    "finance.discount_rate": (0.0, 0.15, 0.005),
}


def _rounded(key: str, value: float) -> float:
    return float(round(value, 2 if _RANGES[key][2] == 0.01 else 4))


def positions(result: Result) -> dict[str, float]:
    """Where each slider stands. Self-consumption shows the share that was reached."""
    values = {key: result.scenario.value(key) for key in _RANGES}
    values["demand.self_consumption"] = result.household.habits.reached
    return {key: _rounded(key, value) for key, value in values.items()}


def slider(key: str, value: float, apply: Callable[[float], object], name: str = "slider") -> None:
    """The slider for setting `key`. Its range stretches to take in a value from a file or link."""
    setting, (low, high, step) = settings()[key], _RANGES[key]
    is_share, shown = setting.unit.startswith("%"), _rounded(key, value)
    st.slider(
        _(setting.label) if is_share else label_of(key), min(low, shown), max(high, shown), shown, step,
        "percent" if is_share else "localized", help=_(setting.help),
        **mirror(f"{name}.{key}", shown, lambda new: apply(round(new, 6))),
    )  # fmt: skip


def _mark_habits(result: Result) -> None:
    """A band on the self-consumption slider, from the simulated share to where changed habits can take it."""
    start, end = result.household.habits.simulated, min(habits_reach(result), 1)
    label = json.dumps(_("habits: up to {share:.0%}", share=end) if end > start else "", ensure_ascii=False)
    st.html(f"<style>.st-key-sliders{{--from:{start:.2%};--to:{end:.2%};--habits:{label}}}</style>")


def strip() -> st.delta_generator.DeltaGenerator:
    """The place for sliders, at the foot of the window."""
    return st.bottom.container(key="sliders")


def _set(key: str, value: float) -> None:
    state.change({key: value})


def sliders(result: Result) -> None:
    scenario = result.scenario
    share = scenario.demand.self_consumption
    _mark_habits(result)
    with strip():
        for key, value in positions(result).items():
            slider(key, value, partial(_set, key))
        way_back(result)
        if share is not None:
            shift = result.household.habits
            with st.container(key="shifted", horizontal=True, vertical_alignment="center"):
                if abs(shift.reached - share) > 0.001:
                    st.caption(_(result.warnings[0]), width="content")  # why it stopped short
                st.button(
                    _("Back to the simulated {share:.0%}", share=shift.simulated), "unshift", type="tertiary",
                    icon=":material/undo:", on_click=state.change, args=({"demand.self_consumption": None},),
                )  # fmt: skip
