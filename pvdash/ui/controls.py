"""A control for any setting, built from its declaration. The scenario is the truth; widgets only mirror it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from pvcore.scenario import UNSET, settings
from pvdash import formats
from pvdash.i18n import _
from pvdash.relevance import choices
from pvdash.ui import state
from pvdash.ui.mirror import begin_page as begin_page
from pvdash.ui.mirror import mirror as mirror
from pvdash.ui.number_box import Limits, number_box


def select(
    name: str, label: str, options: Mapping[Any, str], value: Any, apply: Callable[[Any], object], **look: Any
) -> None:
    """A drop-down list. `options` maps each value to its label."""
    labels = {UNSET if each is None else each: text for each, text in options.items()}  # None would mean "empty"
    values, shown = list(labels), UNSET if value is None else value
    edit = mirror(name, shown, lambda chosen: apply(None if chosen == UNSET else chosen))
    st.selectbox(label, values, values.index(shown), labels.__getitem__, **edit, **look)


def buttons(
    name: str, label: str, options: Mapping[Any, str], value: Any, apply: Callable[[Any], object],
    hide_label: bool = False,
) -> None:  # fmt: skip
    """A few options, each one tap away. None is lit if `value` is not among them."""
    value = value if value in options else None
    st.segmented_control(
        label, list(options), default=value, format_func=options.__getitem__, required=True, wrap=True,
        label_visibility="collapsed" if hide_label else "visible", **mirror(name, value, apply),
    )  # fmt: skip


def pick(name: str, label: str, options: Mapping[Any, str], hide_label: bool = False, first: Any = None) -> Any:
    """Buttons for a way of viewing a page. They start on `first`, or the first option, and survive page changes."""
    chosen = st.session_state.get(f"view.{name}", first)
    chosen = chosen if chosen in options else next(iter(options))
    buttons(name, label, options, chosen, lambda value: st.session_state.update({f"view.{name}": value}), hide_label)
    return chosen


def toggle(name: str, label: str) -> bool:
    """A switch for a way of viewing a page. It starts off, and survives page changes."""
    is_on = bool(st.session_state.get(f"view.{name}"))
    st.toggle(label, is_on, **mirror(name, is_on, lambda value: st.session_state.update({f"view.{name}": value})))
    return is_on


def pick_discounted(name: str = "discounted", first: bool = False) -> bool:
    return bool(pick(name, _("Amounts"), {False: _("As paid"), True: _("In today's money (discounted)")}, True, first))


def label_of(key: str) -> str:
    unit = formats.unit(key, state.scenario().finance.currency)
    return f"{_(settings()[key].label)} ({unit})" if unit else _(settings()[key].label)


def number_input(
    key: str,
    name: str,
    value: float | None,
    apply: Callable[[Any], object],
    label: str = "",
    help: str = "",
    unset: str = "",
) -> None:
    """A number box in the units of setting `key`, with shares as percentages."""
    setting = settings()[key]
    scale = 100 if setting.unit.startswith("%") else 1
    whole, large = setting.kind == "whole", setting.step >= 50
    limits = Limits(round(setting.low * scale, 9), round(setting.high * scale, 9), setting.unit, whole, large)

    def entered(typed: float | None) -> None:
        apply(typed if typed is None or whole else round(typed / scale, 10))

    shown, help = None if value is None else value * scale, help or _(setting.help)
    number_box(name, label or label_of(key), shown, entered, limits, unset or _(setting.unset), help=help or None)


def control(key: str, apply: Callable[[Any], object] | None = None) -> None:
    """`apply` replaces the plain change of this one setting."""
    scenario = state.scenario()
    setting, value = settings()[key], scenario.value(key)
    label, help = label_of(key), _(setting.help) or None
    apply = apply or (lambda new: state.change({key: new}))
    if labels := choices(scenario, key):
        select(key, label, labels, value, apply, help=help)
    elif setting.kind in ("number", "whole"):
        number_input(key, key, value, apply)
    elif setting.kind == "switch":
        st.checkbox(label, value, help=help, **mirror(key, value, apply))
    else:
        edit = mirror(key, value or "", lambda text: apply(text.strip() or None))
        st.text_input(
            label, value or "", help=help, placeholder=_(setting.unset) or None, max_chars=int(setting.high), **edit
        )


def controls(keys: Iterable[str]) -> None:
    for key in keys:
        control(key)


def controls_in_rows(name: str, keys: Iterable[str]) -> None:
    """For the page itself, which has room for several side by side."""
    with st.container(key=f"controls-{name}"):
        controls(keys)


def group(name: str, label: str, content: Callable[[], object], **look: Any) -> None:
    """An expander whose content is built only while it is open, which keeps slider moves quick."""
    kept = f"open.{name}"
    is_open = st.session_state.get(kept, False)
    edit = mirror(f"group.{name}", is_open, lambda now: st.session_state.update({kept: now}))
    expander = st.expander(label, is_open, **edit, **look)
    if expander.open:
        with expander:
            content()
