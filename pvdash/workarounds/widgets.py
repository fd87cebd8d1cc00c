"""Boxes, lists, switches and buttons. Each shows a value that is kept elsewhere, and hands each edit to `apply`.

widgets.js draws them. Their text is shown literally, but for a button's label, which is Markdown.
"""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from pvdash.workarounds import edits
from pvdash.workarounds.components import mount
from pvdash.workarounds.edits import Handler

_DRAWN = "widgets.drawn"


def begin_page() -> None:
    """A control may be on a page more than once, so each run counts them anew."""
    st.session_state.pop(_DRAWN, None)


def drawn(name: str) -> bool:
    """Whether this run has drawn such a widget. While edits are applied, whether the last run did."""
    return _slug(name) in st.session_state.get(_DRAWN, ())


def _slug(name: str) -> str:
    """The name as it stands in the class that Streamlit gives to a key."""
    return re.sub(r"[^a-zA-Z0-9_-]", "-", name)


def unique(name: str) -> str:
    """A key for one more element of this name."""
    counts, slug = st.session_state.setdefault(_DRAWN, Counter()), _slug(name)
    counts[slug] += 1
    return slug if counts[slug] == 1 else f"{slug}--{counts[slug]}"


def widget(
    kind: str, name: str, label: str, value: Any, handler: Handler, help: str = "", width: Any = "stretch", **more: Any
) -> None:
    """`handler` is given whatever the browser sent. `more` is for that kind in widgets.js."""
    key = unique(name)
    edits.handle(name, handler)
    data = {"kind": kind, "key": key, "name": name, "label": label, "value": value, "help": help, "done": edits.done()}
    mount("widget", f"widget-{key}", data | more, width=width)


def text_box(
    name: str,
    label: str,
    text: str,
    apply: Callable[[str], object],
    longest: int,
    placeholder: str = "",
    problem: str = "",
    choices: Mapping[str, Callable[[], object]] | None = None,
    kind: str = "text",
    keys: str = "text",
    **look: Any,
) -> None:
    """`problem` stands under the box, above a button for each of `choices`. `keys` is a phone's keyboard."""
    offered = dict(choices or {})

    def entered(sent: Any) -> None:
        if isinstance(sent, str):
            apply(sent[:longest].encode(errors="replace").decode())  # a browser may cut an emoji in half
        else:
            _option(offered, sent)()

    look |= {"longest": longest, "placeholder": placeholder, "problem": problem, "choices": list(offered), "keys": keys}
    widget(kind, name, label, text, entered, **look)


def _option(options: Mapping[str, Any], sent: Any) -> Any:
    """What the browser's choice stands for. It may have chosen from an earlier list."""
    choice = sent.get("choice") if isinstance(sent, dict) else sent
    if not isinstance(choice, str) or choice not in options:
        raise edits.out_of_date()
    return options[choice]


def _listed(options: Mapping[Any, str]) -> tuple[dict[str, Any], list[tuple[str, str]]]:
    """The options by the text that stands for each in the browser, and that text with each label."""
    return {str(each): each for each in options}, [(str(each), label) for each, label in options.items()]


def select(
    name: str, label: str, options: Mapping[Any, str], value: Any, apply: Handler, kind: str = "select", **look: Any
) -> None:
    """A drop-down list. `options` maps each value to its label. The kind "search" is narrowed by typing."""
    values, labels = _listed(options)
    shown = next((text for text, each in values.items() if each == value), None)
    widget(kind, name, label, shown, lambda sent: apply(_option(values, sent)), options=labels, **look)


def buttons(
    name: str, label: str, options: Mapping[Any, str], value: Any, apply: Handler, hide_label: bool = False
) -> None:
    """A few options, each one tap away. None is lit if `value` is not among them."""
    select(name, label, options, value, apply, "buttons", hide_label=hide_label, width="content")


def ticks(name: str, label: str, options: Mapping[Any, str], chosen: Sequence[Any], apply: Handler) -> None:
    """Options of which several can be lit. `apply` is given their list."""
    values, labels = _listed(options)

    def ticked(sent: Any) -> None:
        apply([_option(values, each) for each in (sent if isinstance(sent, list) else [sent])])

    widget("ticks", name, label, [str(each) for each in chosen], ticked, options=labels, hide_label=False)


def checkbox(name: str, label: str, value: bool, apply: Callable[[bool], object], **look: Any) -> None:
    widget("checkbox", name, label, value, lambda sent: apply(sent is True), **look)


def button(name: str, label: str, action: Callable[..., object], *arguments: Any, **look: Any) -> None:
    """Streamlit's button, whose press edits.js turns into an edit."""
    key = unique(f"do-{name}")
    edits.handle(key, lambda _sent: action(*arguments))
    st.button(label, key, **look)


def group(name: str, label: str, content: Callable[[], object]) -> None:
    """A heading that opens. Its content is built only while it is open, which keeps page runs quick."""
    kept = f"open.{name}"
    is_open = bool(st.session_state.get(kept))
    with st.container(key=unique(f"group-{name}"), gap="xsmall"):
        widget("group", kept, label, is_open, partial(_keep, kept))
        if is_open:
            content()


def _keep(key: str, sent: Any) -> None:
    st.session_state[key] = sent is True
