"""The Plan page's controls for constraining the plan, and the call that computes the plan under those wishes.

The plan is the advice on what to buy, and whether to change tariff or settlement scheme. A wish is for one lever (a
decision variable, such as the battery). It leaves the lever out (`LEFT_OUT`), lets the plan decide (`FREE`), or fixes
it at a value.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pvadvice.offers.catalogue import Catalogue
from pvadvice.planner.menu import default_equipment, menu_of
from pvcore import HomePlan, InputError, Scenario, plan
from pvcore.basics.messages import Message
from pvcore.scenario.parts import EQUIPMENT, PART_LABELS
from pvdash.forms.controls import controls_in_rows
from pvdash.project.wishes import FREE, LEFT_OUT, key_of, with_wish
from pvdash.session import state
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import button, select

_LEVER_NAMES = PART_LABELS | {
    "tariff": Message("Tariff"),
    "scheme": Message("Settlement"),
    "charging": Message("Car charging"),
    "control": Message("Battery control"),
}


def wishes() -> dict[str, Any]:
    return dict(state.project().wishes)


def wish(lever: str, value: Any) -> None:
    state.update(partial(with_wish, lever=lever, value=value))


def _forget() -> None:
    state.update(lambda project: replace(project, wishes={}), Message("Your choices of steps are dropped."))


def planned(scenario: Scenario) -> HomePlan:
    """Return the plan for this scenario and the visitor's wishes. Raises InputError."""
    fixed = {lever: None if value == LEFT_OUT else value for lever, value in wishes().items() if value != FREE}
    asked = [lever for lever, value in wishes().items() if value == FREE and lever in EQUIPMENT]
    return plan(scenario, fixed, asked, state.confirmed(), _catalogue(scenario))


def _catalogue(scenario: Scenario) -> Catalogue:
    """Return an installer's prices. A price that was typed for the selected offer takes precedence over them."""
    return state.catalogue() if state.catalogue().follows(scenario) else state.catalogue(scenario)


def current_plan() -> HomePlan:
    """Return the plan for the visitor's scenario. It is cached until one of its inputs changes."""
    return state.computed("plan", _plan_inputs(), lambda _progress: planned(state.scenario()))


def plan_so_far() -> HomePlan | None:
    """Return the same plan without drawing anything, or None while the answers so far allow none."""
    if state.bill_mismatch():
        return None
    try:
        return state.remembered("plan", _plan_inputs(), lambda: planned(state.scenario()))
    except InputError:
        return None


def _plan_inputs() -> object:
    return state.scenario(), wishes(), state.confirmed(), _catalogue(state.scenario())


def _value_name(scenario: Scenario, lever: str, value: Any) -> str:
    if value == LEFT_OUT:
        return _("left out") if lever in EQUIPMENT else _("as today")
    if lever == "heat_pump":
        return _("yes")
    return formats.value_in(scenario, key_of(lever), value)


def reminder() -> None:
    """List the levers that the visitor has left out or fixed, with a button that frees them all."""
    held = {lever: value for lever, value in wishes().items() if value != FREE}
    if not held:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="held"):
        listed = (f"{_(_LEVER_NAMES[lever])}: {_value_name(state.scenario(), lever, held[lever])}" for lever in held)
        st.caption(formats.escape_markdown(_("Your choices – {choices}.", choices="; ".join(listed))), width="content")
        button("plan.free", _("Let the plan decide all"), _forget, type="tertiary", icon=":material/undo:")


def limits() -> None:
    """Draw the plan's constraints, such as roof space and budget, and the inputs that it needs to weigh heating."""
    country = state.scenario().country
    grant = ["finance.battery_grant"] if country.battery_grant else []
    room = ["pv.max_kwp", *(["pv.max_panels"] if state.scenario().pv.max_panels else [])]
    phases = ["tariff.three_phase"] if country.one_phase_kw else []
    tax = ["finance.tax_rate"] if country.tax_rates and state.scenario().site.dwelling == "house" else []
    controls_in_rows("limits", [*room, "tariff.contracted_kva", *phases, "finance.budget", *tax, "pv.panel_w", *grant])
    st.caption(_("Give last year's fuel, and the plan weighs a heat pump and collectors too."))
    of_heat = ("fuel", "fuel_amount", "floor_area_m2", "boiler_years_left", "flow_temp_c", "grant")
    controls_in_rows("fuel", (f"heating.{name}" for name in of_heat))


def levers() -> None:
    """Draw a drop-down list for each lever that has more than one possible value for this home."""
    scenario = state.scenario()
    unasked = default_equipment(scenario)
    with st.container(key="controls-levers"):
        for lever, values in menu_of(scenario, {}, EQUIPMENT, _catalogue(scenario)).values.items():
            if len(values) < 2:
                continue
            wished = wishes().get(lever, LEFT_OUT if lever in EQUIPMENT and lever not in unasked else FREE)
            fixable = [value or LEFT_OUT for value in values] + ([] if wished == FREE else [wished])
            options = {FREE: _("let the plan decide")} | {each: _value_name(scenario, lever, each) for each in fixable}
            select(f"plan.{lever}", _(_LEVER_NAMES[lever]), options, wished, partial(wish, lever))
