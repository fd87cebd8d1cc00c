"""The four sliders that stay in view on every page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pvcore import Result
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


def slider(key: str, value: float, apply: Callable[[float], object], name: str = "slider") -> None:
    """The slider for setting `key`. Its range stretches to take in a value from a file or link."""
    setting, (low, high, step) = settings()[key], _RANGES[key]
    is_share, shown = setting.unit.startswith("%"), float(round(value, 2 if step == 0.01 else 4))
    st.slider(
        _(setting.label) if is_share else label_of(key), min(low, shown), max(high, shown), shown, step,
        "percent" if is_share else "localized", help=_(setting.help),
        **mirror(f"{name}.{key}", shown, lambda new: apply(round(new, 6))),
    )  # fmt: skip


def strip() -> st.delta_generator.DeltaGenerator:
    """The place for sliders, at the foot of the window."""
    return st.bottom.container(key="sliders")


def _set(key: str, value: float) -> None:
    state.change({key: value})


def sliders(result: Result) -> None:
    scenario = result.scenario
    share = scenario.demand.self_consumption
    with strip():
        for key in _RANGES:
            value = result.household.habits.reached if key == "demand.self_consumption" else scenario.value(key)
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
