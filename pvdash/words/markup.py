"""Builds the HTML of a page's answer, findings (notes on a purchase), figures (labelled numbers) and cards.

The same HTML serves a full page run and the live frames (partial updates) that refresh the page while a slider is
dragged. Plain text is escaped here. Only the `content` and `classes` of `live_element` are not.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from pvdash.words import formats
from pvdash.words.findings import Finding, PageAnswer
from pvdash.words.i18n import _
from pvdash.words.wording import Figure

TONES = {True: "good", False: "bad", None: ""}  # CSS classes for good, bad and neutral news
_UNIT = re.compile(r"(?<=\d)\s[^\d\s]+$")  # the word after a figure's last number


def live_element(name: str, content: str, classes: str = "") -> str:
    """Wrap HTML in an element that a live frame may refill. It fades while a frame has nothing for `name`."""
    return f'<div data-live="{escape(name)}" class="{classes}">{content}</div>'


def headline(said: PageAnswer) -> str:
    badge = f'<span class="verdict {TONES[said.good]}">{escape(said.badge)}</span> ' if said.badge else ""
    detail = f"<p>{escape(said.detail)}</p>" if said.detail else ""
    return f"<h1>{badge}{escape(said.sentence)}</h1>{detail}"


def answer(said: PageAnswer) -> dict[str, str]:
    """Return the HTML of an answer's two live elements, by name.

    Each warning is in view with its first sentence. All findings in full, and the reasons, are one tap away.
    """
    warnings = [each._replace(text=_first_sentence(each.text)) for each in said.beside if each.urgent]
    reasons = findings(said.beside) + "".join(f"<p>{escape(line)}</p>" for line in said.reasons if line)
    why = f"<details><summary>{escape(_('Why?'))}</summary><div>{reasons}</div></details>" if reasons else ""
    return {"headline": headline(said), "findings": findings(warnings) + why}


def findings(items: Iterable[Finding]) -> str:
    listed = "".join(f'<li class="{TONES[each.good]}">{escape(each.text)}</li>' for each in items)
    return f"<ul>{listed}</ul>" if listed else ""


def first_sentences(items: Iterable[Finding]) -> Finding:
    """Join the first sentences of several findings into one finding."""
    return Finding(" ".join(_first_sentence(each.text) for each in items))


def _first_sentence(text: str) -> str:
    ends = (stop.end() for stop in re.finditer(r"[.?] ", text) if text[stop.end() : stop.end() + 1].isupper())
    return text[: next(ends, None)].strip()


def note(text: str) -> str:
    return f'<p class="chart-note">{escape(text)}</p>'


def figures(items: Iterable[Figure]) -> str:
    return "".join(map(_figure, items))


def _figure(item: Figure) -> str:
    value = _UNIT.sub(r"<small>\g<0></small>", escape(item.value))
    change = f'<b class="change {TONES[item.change.good]}">{escape(item.change.text)}</b> ' if item.change else ""
    shown = f"<dt>{escape(item.label)}</dt><dd>{value}</dd>"
    if change or item.caption:
        shown += f'<dd class="under">{change}<span>{escape(item.caption)}</span></dd>'
    if not item.help:
        return f'<dl class="figure">{shown}</dl>'
    return f'<dl class="figure explained" tabindex="0">{shown}<dd class="help">{escape(item.help)}</dd></dl>'


def shares(title: str, parts: Mapping[str, tuple[float, str]]) -> str:
    """Return one bar that is split into shares. `parts` has each share and its colour, by its name."""
    bar = "".join(f'<i style="flex:{share:.3f};background:{colour}"></i>' for share, colour in parts.values())
    names = "".join(
        f'<span style="flex:{share:.3f}">{escape(name)} <b>{formats.percent(share)}</b></span>'
        for name, (share, _colour) in parts.items()
    )
    return f'<p>{escape(title)}</p><div class="bar">{bar}</div><div class="names">{names}</div>'


def line_cards(lines: Iterable[tuple[str, Sequence[Figure]]]) -> str:
    return "".join(f'<div class="card"><h3>{escape(title)}</h3>{figures(items)}</div>' for title, items in lines)


def colour_key(colour: str) -> str:
    """Return the stripe that ties a card to its line in a chart."""
    return f'<i class="colour-key" style="background:{colour}"></i>'


def card_head(name: str, badge: str, contents: str) -> str:
    return f'<p class="badge">{escape(badge)}</p><h3>{escape(name)}</h3>{note(contents)}'


def rung(name: str, contents: str, bars: Sequence[tuple[str, str, float]]) -> str:
    """Return one rung of the plan's ladder. Each bar has a CSS class, a text and a length from 0 to 1."""
    drawn = "".join(
        f'<p class="{kind}"><i style="--share:{share:.3f}"></i><span>{escape(text)}</span></p>'
        for kind, text, share in bars
    )
    return f'<div><b>{escape(name)}</b>{note(contents)}</div><div class="bars">{drawn}</div>'
