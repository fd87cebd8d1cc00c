"""A control for any setting, built from its declaration. The scenario is the truth; widgets only mirror it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from pvcore.scenario import settings
from pvdash import formats
from pvdash.i18n import _, language
from pvdash.ui import state


def mirror(name: str, value: Any, apply: Callable[[Any], object]) -> dict[str, Any]:
    """The `key` and `on_change` of a widget that shows `value` and hands each edit to `apply`."""
    key = f"{name}:{language.get()}"  # the browser remembers choices by their label
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {"key": key, "on_change": lambda: apply(st.session_state[key])}


def pick(name: str, label: str, options: Mapping[Any, str], hide_label: bool = False, first: Any = None) -> Any:
    """Buttons for a way of viewing a page. They start on `first`, or the first option, and survive page changes."""
    chosen = st.session_state.get(f"view.{name}", first)
    chosen = chosen if chosen in options else next(iter(options))
    st.segmented_control(
        label, list(options), format_func=options.__getitem__, required=True,
        label_visibility="collapsed" if hide_label else "visible",
        **mirror(name, chosen, lambda value: st.session_state.update({f"view.{name}": value})),
    )  # fmt: skip
    return chosen


def pick_discounted() -> bool:
    return bool(pick("discounted", _("Money"), {False: _("As paid"), True: _("In today's money (discounted)")}, True))


def label_of(key: str) -> str:
    unit = formats.unit(key, state.scenario().finance.currency)
    return f"{_(settings()[key].label)} ({unit})" if unit else _(settings()[key].label)


def number_input(key: str, name: str, value: float | None, apply: Callable[[Any], object]) -> None:
    """A number box in the units of setting `key`, with shares as percentages."""
    setting = settings()[key]
    scale = 100 if setting.unit.startswith("%") else 1
    kind: Any = int if setting.kind == "whole" else float

    def entered(shown: float | None) -> None:
        if shown is not None or setting.unset:
            apply(None if shown is None else kind(round(shown / scale, 10)))

    st.number_input(
        label_of(key), kind(setting.low * scale), kind(setting.high * scale), None if setting.unset else "min",
        kind(setting.step * scale), "%d" if kind is int else "%.10g", help=_(setting.help) or None,
        placeholder=_(setting.unset) or None,
        **mirror(name, None if value is None else kind(round(value * scale, 6)), entered),
    )  # fmt: skip


def control(key: str, only: Iterable[str] | None = None, apply: Callable[[Any], object] | None = None) -> None:
    """`only` narrows a choice. `apply` replaces the plain change of this one setting."""
    setting, value = settings()[key], state.scenario().value(key)
    label, help = label_of(key), _(setting.help) or None
    apply = apply or (lambda new: state.change({key: new}))
    if setting.kind in ("number", "whole"):
        number_input(key, key, value, apply)
    elif setting.kind == "switch":
        st.checkbox(label, help=help, **mirror(key, value, apply))
    elif setting.kind == "choice":
        allowed = setting.options() if only is None else {*only, value}
        labels = {name: _(text) for name, text in setting.options().items() if name in allowed}
        st.selectbox(label, list(labels), format_func=labels.__getitem__, help=help, **mirror(key, value, apply))
    else:
        edit = mirror(key, value or "", lambda text: apply(text.strip() or None))
        st.text_input(label, help=help, placeholder=_(setting.unset) or None, max_chars=100, **edit)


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
    edit = mirror(f"group.{name}", st.session_state.get(kept, False), lambda now: st.session_state.update({kept: now}))
    expander = st.expander(label, **edit, **look)
    if expander.open:
        with expander:
            content()
