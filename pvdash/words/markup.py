"""Answers and figures as HTML, for a page and for its live frames. Text given here is shown literally."""

import re
from collections.abc import Iterable, Sequence
from html import escape

from pvdash.words.findings import Finding
from pvdash.words.i18n import _, ngettext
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


def beside(odds: str, items: Sequence[Finding], chance: str = "") -> str:
    """Return the odds and the findings, as a wide screen shows them and as a phone does."""
    return f'<div class="wide">{_in_full(odds, items)}</div><div class="narrow">{_in_brief(odds, items, chance)}</div>'


def _odds(text: str) -> str:
    return f'<p class="odds">{escape(text)}</p>' if text else ""


def _in_full(odds: str, items: Sequence[Finding]) -> str:
    """Return the odds and the three weightiest findings. The rest are counted, and open in place."""
    shown = _odds(odds) + findings(items[:_IN_VIEW])
    if rest := items[_IN_VIEW:]:
        label = ngettext("{n} more thing to check", "{n} more things to check", len(rest))
        shown += f"<details><summary>{escape(label)}</summary>{findings(rest)}</details>"
    return shown


def _in_brief(odds: str, items: Sequence[Finding], chance: str) -> str:
    """Return the chance and the gist of the weightiest warning. A tap opens all the rest."""
    if not items and not chance:
        return _odds(odds)
    gist = findings([each._replace(text=_first_sentence(each.text)) for each in items if each.urgent][:1])
    label = ngettext("{n} note", "{n} notes", len(items)) if items else _("More")
    summary = f'<summary><span class="chance">{escape(chance or odds)}</span> <u>{escape(label)}</u></summary>'
    return f"<details>{summary}{_odds(odds)}{findings(items)}</details>{gist}"


def gist(items: Iterable[Finding]) -> Finding:
    """Return the first sentence of each finding, all as one."""
    return Finding(" ".join(_first_sentence(each.text) for each in items))


def _first_sentence(text: str) -> str:
    ends = (stop.end() for stop in re.finditer(r"[.?] ", text) if text[stop.end() : stop.end() + 1].isupper())
    return text[: next(ends, None)].strip()


def note(text: str) -> str:
    return f'<p class="chart-note">{escape(text)}</p>'


def figures(items: Iterable[Figure]) -> str:
    return "".join(map(_figure, items))


def _figure(item: Figure) -> str:
    shown = f"<dt>{escape(item.label)}</dt><dd>{escape(item.value)}</dd>"
    if not item.help:
        return f'<dl class="figure">{shown}</dl>'
    return f'<dl class="figure explained" tabindex="0">{shown}<dd class="help">{escape(item.help)}</dd></dl>'


def line_cards(lines: Iterable[tuple[str, Sequence[Figure]]]) -> str:
    return "".join(f'<div class="card"><h3>{escape(title)}</h3>{figures(items)}</div>' for title, items in lines)


def card_head(name: str, badge: str, contents: str) -> str:
    return f'<p class="badge">{escape(badge)}</p><h3>{escape(name)}</h3>{note(contents)}'
