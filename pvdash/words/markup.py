"""Answers and figures as HTML, for a page and for its live frames. Text given here is shown literally."""

from collections.abc import Iterable, Sequence
from html import escape

from pvdash.words.findings import Finding
from pvdash.words.i18n import ngettext
from pvdash.words.wording import Figure

TONES = {True: "good", False: "bad", None: ""}
_IN_VIEW = 3


def part(name: str, content: str, classes: str = "") -> str:
    """A place whose content a live frame may replace. It fades while a frame has none for it."""
    return f'<div data-live="{escape(name)}" class="{classes}">{content}</div>'


def headline(sentence: str, good: bool | None, detail: str) -> str:
    return f'<h1 class="{TONES[good]}">{escape(sentence)}</h1><p>{escape(detail)}</p>'


def findings(items: Iterable[Finding]) -> str:
    listed = "".join(f'<li class="{TONES[each.good]}">{escape(each.text)}</li>' for each in items)
    return f"<ul>{listed}</ul>"


def beside(odds: str, items: Sequence[Finding]) -> str:
    """Return the odds and the three weightiest findings. The rest are counted, and open in place."""
    shown = (f'<p class="odds">{escape(odds)}</p>' if odds else "") + findings(items[:_IN_VIEW])
    if rest := items[_IN_VIEW:]:
        label = ngettext("{n} more thing to check", "{n} more things to check", len(rest))
        shown += f"<details><summary>{escape(label)}</summary>{findings(rest)}</details>"
    return shown


def note(text: str) -> str:
    return f'<p class="chart-note">{escape(text)}</p>'


def figures(items: Iterable[Figure]) -> str:
    return "".join(map(_figure, items))


def _figure(item: Figure) -> str:
    shown = f"<dt>{escape(item.label)}</dt><dd>{escape(item.value)}</dd>"
    if not item.help:
        return f'<dl class="figure">{shown}</dl>'
    return f'<dl class="figure explained" tabindex="0">{shown}<dd class="help">{escape(item.help)}</dd></dl>'


def card_head(name: str, badge: str, contents: str) -> str:
    return f'<p class="badge">{escape(badge)}</p><h3>{escape(name)}</h3>{note(contents)}'
