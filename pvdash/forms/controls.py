"""Builds the input control for any scenario setting from its declared type, unit, range and label.

A scenario is the model's full input. The `pick` and `toggle` functions draw view options instead. These change what a
page shows, and not the scenario.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from pvcore.finance.quotes import QUOTE_TEXT_KEYS
from pvcore.scenario import settings
from pvdash.forms.choices import choices
from pvdash.forms.number_box import Limits, number_box
from pvdash.session import state
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.workarounds.widgets import buttons, checkbox, select, text_box

_ON_OR_OFF = {False: "", True: ""}


def _view_option(name: str, options: Mapping[Any, str], first: Any = None) -> tuple[Any, Callable[[Any], None]]:
    """Return a view option's current value, and the function that sets it. The value survives page changes."""
    chosen = st.session_state.get(f"view.{name}", first)
    if chosen not in options:
        chosen = next(iter(options))
    return chosen, partial(st.session_state.__setitem__, f"view.{name}")


def pick(name: str, label: str, options: Mapping[Any, str], hide_label: bool = False, first: Any = None) -> Any:
    """Draw a view option as buttons, and return its value. It starts on `first`, or else on the first option."""
    chosen, choose = _view_option(name, options, first)
    buttons(name, label, options, chosen, choose, hide_label)
    return chosen


def pick_from_list(name: str, label: str, options: Mapping[Any, str], width: int, first: Any = None) -> Any:
    chosen, choose = _view_option(name, options, first)
    select(name, label, options, chosen, choose, width=width)
    return chosen


def toggle(name: str, label: str) -> bool:
    """Draw a view option as a checkbox, which starts unticked, and return its value."""
    checkbox(name, label, is_on(name), _view_option(name, _ON_OR_OFF)[1], width="content")
    return is_on(name)


def is_on(name: str, first: bool = False) -> bool:
    """Return whether a `toggle` or `pick_discounted` is on, for a page that needs to know before it draws that."""
    return bool(_view_option(name, _ON_OR_OFF, first)[0])


def pick_discounted(name: str = "discounted", first: bool = False) -> bool:
    return bool(pick(name, _("Amounts"), {False: _("As paid"), True: _("In today's money")}, True, first))


def label_of(key: str) -> str:
    unit = formats.unit_in(state.scenario(), key)
    return f"{_(settings()[key].label)} ({unit})" if unit else _(settings()[key].label)


def number_input(
    key: str,
    name: str,
    value: float | None,
    apply: Callable[[Any], object],
    label: str = "",
    help: str = "",
    unset: str = "",
    on_panel_watts: Callable[[float], object] | None = None,
) -> None:
    """Draw a number box with the unit and range of setting `key`. Shares are shown as percentages."""
    setting = settings()[key]
    scale = 100 if setting.unit.startswith("%") else 1
    # A step of 50 or more marks a setting with large values, in which "1.200" cannot mean 1.2.
    whole, large = setting.kind == "whole", setting.step >= 50
    limits = Limits(round(setting.low * scale, 9), round(setting.high * scale, 9), setting.unit, whole, large)

    def entered(typed: float | None) -> None:
        apply(typed if typed is None or whole else round(typed / scale, 10))

    shown = None if value is None else value * scale
    help = help or _(setting.help)
    number_box(
        name, label or label_of(key), shown, entered, limits, unset or _(setting.unset), on_panel_watts, help=help
    )


def tidy(text: str) -> str | None:
    """Return typed text with its lines, but without stray spaces. None if it is empty."""
    return "\n".join(" ".join(line.split()) for line in text.splitlines() if line.strip()) or None


def control(key: str, apply: Callable[[Any], object] | None = None) -> None:
    """Draw the control for a setting. If `apply` is given, it handles a new value in place of `state.change`."""
    scenario = state.scenario()
    setting, value = settings()[key], scenario.value(key)
    label, help = label_of(key), _(setting.help)
    apply = apply or (lambda new: state.change({key: new}))
    if labels := choices(scenario, key):
        select(key, label, labels, value, apply, help=help)
    elif setting.kind in ("number", "whole"):
        number_input(key, key, value, apply)
    elif setting.kind == "switch":  # on or off
        checkbox(key, label, value, apply, help=help)
    else:
        longest, unset = int(setting.high), _(setting.unset)
        kind = "lines" if key in QUOTE_TEXT_KEYS else "text"
        text_box(key, label, value or "", lambda text: apply(tidy(text)), longest, unset, kind=kind, help=help)


def controls(keys: Iterable[str]) -> None:
    for key in keys:
        control(key)


def controls_in_rows(name: str, keys: Iterable[str]) -> None:
    """Draw controls side by side, for the main page, which is wider than the sidebar."""
    with st.container(key=f"controls-{name}"):
        controls(keys)
