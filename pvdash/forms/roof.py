"""The roof's direction, tilt and planes."""

from functools import partial
from typing import Any

import streamlit as st

from pvcore.scenario.equipment import PV
from pvdash.forms.controls import control, number_input
from pvdash.forms.widgets import button, buttons, group, select
from pvdash.session import state
from pvdash.words import formats, wording
from pvdash.words.i18n import _

_MOST_PLANES = 5


def direction(pv: PV, as_buttons: bool = False) -> None:
    """By the compass. Degrees are one level down."""
    sides = range(2, 7) if as_buttons else range(8)
    options: dict[Any, str] = {45 * index: _(wording.COMPASS[index]) for index in sides}
    options["both"] = _("east and west, half each")
    options.setdefault(pv.azimuth, f"{formats.short_number(pv.azimuth)}°")
    widget = buttons if as_buttons else select
    widget("direction", _("The roof faces"), options, "both" if _in_halves(pv) else pv.azimuth, _face)


def _in_halves(pv: PV) -> bool:
    return [(plane.azimuth, plane.kwp) for plane in pv.planes] == [(90, pv.kwp), (270, pv.kwp)]


def _face(choice: Any) -> None:
    pv = state.scenario().pv
    if choice == "both":
        west = {"kwp": pv.total_kwp / 2, "tilt": pv.tilt, "azimuth": 270}
        state.change({"pv.kwp": west["kwp"], "pv.azimuth": 90, "pv.more_planes": [west]})
    elif _in_halves(pv):
        state.change({"pv.azimuth": choice, "pv.kwp": pv.total_kwp, "pv.more_planes": ()})
    else:
        state.change({"pv.azimuth": choice})


def _slope(degrees: float) -> None:
    """Planes that share the first one's tilt follow it."""
    pv = state.scenario().pv
    planes = [vars(plane) | ({"tilt": degrees} if plane.tilt == pv.tilt else {}) for plane in pv.more_planes]
    state.change({"pv.tilt": degrees, "pv.more_planes": planes})


def tilt(pv: PV, as_buttons: bool = False) -> None:
    if not as_buttons:
        control("pv.tilt", _slope)
        return
    slopes: dict[float, str] = {15: _("nearly flat"), 35: _("usual"), 50: _("steep")}
    slopes.setdefault(pv.tilt, f"{formats.short_number(pv.tilt)}°")
    buttons("slope", _("Its slope"), slopes, pv.tilt, _slope)


def roof() -> None:
    pv = state.scenario().pv
    direction(pv)
    tilt(pv)
    group("planes", _("Roof planes"), partial(_planes, pv))


def _planes(pv: PV) -> None:
    planes, label = [vars(plane) for plane in pv.more_planes], _("Panels on this plane (kWp)")
    if planes:
        number_input("pv.kwp", "plane.first", pv.kwp, lambda kwp: state.change({"pv.kwp": kwp}), label)

    def store(index: int, replacement: list[dict[str, Any]]) -> None:
        now = [vars(plane) for plane in state.scenario().pv.more_planes]
        state.change({"pv.more_planes": now[:index] + replacement + now[index + 1 :]})

    def edit(index: int, name: str, value: float) -> None:
        store(index, [vars(each) | {name: value} for each in state.scenario().pv.more_planes[index : index + 1]])

    for index, plane in enumerate(planes):
        with st.container(border=True):
            st.caption(_("Roof plane {number}", number=index + 2))
            for name in ("kwp", "azimuth", "tilt"):
                key, apply = f"plane.{index}.{name}", partial(edit, index, name)
                number_input(f"pv.{name}", key, plane[name], apply, label if name == "kwp" else "")
            button(f"plane.{index}.remove", _("Remove"), store, index, [])
    if len(planes) < _MOST_PLANES:
        added = {"kwp": 2.0, "tilt": pv.tilt, "azimuth": 270.0}
        button("plane.add", _("Add a roof plane"), store, _MOST_PLANES, [added], icon=":material/add:")
