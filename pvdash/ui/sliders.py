"""The four sliders that stay in view on every page."""

from collections.abc import Callable

import streamlit as st

from pvcore import Result
from pvcore.analysis.suggest import resized
from pvcore.scenario import settings
from pvdash.i18n import _
from pvdash.ui import state
from pvdash.ui.controls import mirror

_RANGES = {
    "demand.self_consumption": (0, 100, 1),
    "battery.capacity_kwh": (0, 30, 0.5),
    "finance.price_growth": (-2, 10, 0.5),
    "finance.discount_rate": (0, 15, 0.5),
}


def slider(key: str, value: float, apply: Callable[[float], object], name: str = "slider") -> None:
    """The slider for setting `key`. Its range stretches to take in a value from a file or link."""
    setting, (low, high, step) = settings()[key], _RANGES[key]
    scale = 100 if setting.unit.startswith("%") else 1
    shown = float(round(value * scale, 0 if step == 1 else 2))
    st.slider(
        _(setting.label), min(float(low), shown), max(float(high), shown), step=float(step),
        format="%g%%" if scale == 100 else "%g kWh", help=_(setting.help),
        **mirror(f"{name}.{key}", shown, lambda new: apply(round(new / scale, 6))),
    )  # fmt: skip


def strip() -> st.delta_generator.DeltaGenerator:
    """The place for sliders, at the foot of the window."""
    return st.bottom.container(key="sliders")


def sliders(result: Result) -> None:
    scenario = result.scenario
    share = scenario.demand.self_consumption
    with strip():
        slider(
            "demand.self_consumption",
            result.self_consumption,
            lambda new: state.change({"demand.self_consumption": new}),
        )
        slider(
            "battery.capacity_kwh", scenario.battery.capacity_kwh,
            lambda kwh: state.adopt(resized(state.scenario(), state.scenario().pv.total_kwp, kwh)),
        )  # fmt: skip
        slider(
            "finance.price_growth",
            scenario.finance.price_growth,
            lambda new: state.change({"finance.price_growth": new}),
        )
        slider(
            "finance.discount_rate",
            scenario.finance.discount_rate,
            lambda new: state.change({"finance.discount_rate": new}),
        )
        if share is not None:
            shift = result.household.shift
            with st.container(key="shifted", horizontal=True, vertical_alignment="center"):
                if abs(shift.reached - share) > 0.001:
                    st.caption(_(result.warnings[0]), width="content")  # why it stopped short
                st.button(
                    _("Back to the simulated {share:.0%}", share=shift.simulated), "unshift", type="tertiary",
                    icon=":material/undo:", on_click=state.change, args=({"demand.self_consumption": None},),
                )  # fmt: skip
