"""A box that takes a number as people type it, shows it in the local form, and asks about what is ambiguous."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import streamlit as st

from pvcore.messages import Message, quoted
from pvcore.scenario.fields import MONEY
from pvdash import formats, typed
from pvdash.i18n import _, local_number
from pvdash.ui import show, state
from pvdash.ui.mirror import drawn, mirror
from pvdash.wording import with_labels

_UNSETTLED = "number_box.unsettled"
_Number = TypeVar("_Number", float, None)


class Limits(NamedTuple):
    low: float
    high: float
    unit: str = ""
    whole: bool = False
    large: bool = False  # never has three decimals


class _Unsettled(NamedTuple):
    """Text that stays in its box, with the reason, until it is settled or `basis` has changed."""

    text: str
    basis: object
    message: Message
    choices: tuple[float, ...] = ()


def unsettled() -> bool:
    """Whether a box on the page holds text that could not be used."""
    return any(map(drawn, st.session_state.get(_UNSETTLED, {})))


def _text(value: float | None, limits: Limits) -> str:
    if value is None:
        return ""
    if limits.whole and not limits.unit:  # a year
        return local_number(value, ".0f")
    in_cents = limits.unit == MONEY and value % 1 and round(value, 2) == value
    return local_number(round(value, 6), ",.2f" if in_cents else ",.12g")


def number_box(
    name: str, label: str, value: float | None, apply: Callable[[Any], object], limits: Limits,
    unset: str = "", **look: Any,
) -> None:  # fmt: skip
    """`unset` says what an empty box means. Without it, an emptied box goes back to its value."""
    waiting: dict[str, _Unsettled] = st.session_state.setdefault(_UNSETTLED, {})
    if name in waiting and waiting[name].basis not in (value, state.scenario()):
        del waiting[name]

    decimal_mark, remedy = local_number(0.5, ".1f")[1], _remedy(limits)  # a callback does not know the language

    def use(number: float | None, text: str) -> None:
        waiting.pop(name, None)
        apply(int(number) if number is not None and limits.whole else number)
        if refusal := st.session_state.pop("problem", None):
            waiting[name] = _Unsettled(text, state.scenario(), refusal[0])

    def entered(text: str) -> None:
        waiting.pop(name, None)
        found = typed.readings(text, decimal_mark, limits.unit, limits.large)
        allowed = [each for each in found if limits.low <= each <= limits.high and not (limits.whole and each % 1)]
        if len(allowed) == 1 or (unset and not text.strip()):
            use(allowed[0] if allowed else None, text)
        elif allowed:
            question = Message("{text} can be read in two ways. Which do you mean?", text=quoted(text))
            waiting[name] = _Unsettled(text, value, question, tuple(allowed))
        elif text.strip():
            refusal = Message("{text} cannot be used here. {remedy}", text=quoted(text), remedy=remedy)
            waiting[name] = _Unsettled(text, value, refusal)

    problem = waiting.get(name)
    shown = problem.text if problem else _text(value, limits)
    with st.container(gap="xxsmall", width=look.pop("width", "stretch")):
        edit = mirror(name, shown, entered)
        # assets/page.js gives a phone's number keys to a box with this hint, unless a minus sign may be needed.
        hint = "off" if limits.low < 0 else "transaction-amount"
        st.text_input(label, shown, 40, autocomplete=hint, placeholder=unset.strip() or None, **edit, **look)
        if problem:
            show.problem(with_labels(_(problem.message)))
            for number in problem.choices:
                choice = formats.literal(local_number(number, ".12g"))
                st.button(choice, f"{edit['key']}.{number}", on_click=use, args=(number, problem.text))


def free_number(name: str, label: str, first: _Number, limits: Limits, **look: Any) -> float | _Number:
    """A box for a number that is no setting. It shows `first` until another is typed, and survives page changes."""
    kept = f"number.{name}"
    typed_over, value = st.session_state.get(kept, (first, first))
    value = value if typed_over == first else first
    unset = " " if first is None else ""
    number_box(name, label, value, lambda new: st.session_state.update({kept: (first, new)}), limits, unset, **look)
    return cast(float, value)


def _remedy(limits: Limits) -> Message:
    span = {"low": _text(limits.low, limits), "high": _text(limits.high, limits)}
    if limits.unit == MONEY:
        return Message("Type just the amount, with VAT included.")
    if limits.whole:
        return Message("Give a whole number from {low} to {high}.", **span)
    return Message("Give a number from {low} to {high}.", **span)
