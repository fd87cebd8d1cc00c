"""SVG elements, and the room that their text takes."""

import re
import textwrap
import unicodedata
import xml.etree.ElementTree as ET
from collections.abc import Iterable

from pvdash.charts.base import INK

FONT_SIZE = 12  # pixels, as on a page
_FONTS = "'Source Sans Pro', Arial, Helvetica, sans-serif"  # typst is given the first
_FORBIDDEN_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def element(kind: str, children: Iterable[ET.Element] = (), /, **attributes: object) -> ET.Element:
    """Return an element. Underscores in the names of attributes become hyphens."""
    made = ET.Element(kind)
    for name, value in attributes.items():
        made.set(name.replace("_", "-"), f"{value:.6g}" if isinstance(value, float) else str(value))
    made.extend(children)
    return made


def document(width: float, height: float, children: Iterable[ET.Element]) -> str:
    root = element("svg", children, width=width, height=height, font_family=_FONTS, fill=INK)
    root.attrib |= {"xmlns": "http://www.w3.org/2000/svg", "viewBox": f"0 0 {width:g} {height:g}"}
    return ET.tostring(root, encoding="unicode")


def box(x: float, y: float, width: float, height: float, colour: str, **style: object) -> ET.Element:
    return element("rect", x=x, y=y, width=width, height=height, fill=colour, **style)


def text(words: str, x: float, y: float, anchor: str = "start", size: float = FONT_SIZE, **style: object) -> ET.Element:
    """Return one line of literal text, centred vertically on `y`."""
    made = element("text", x=x, y=y + 0.35 * size, text_anchor=anchor, font_size=size, **style)
    made.text = _FORBIDDEN_IN_XML.sub(" ", words)
    return made


def text_width(words: str, size: float = FONT_SIZE) -> float:
    """Estimate a text's width. It cannot be measured, because the viewer chooses the font."""
    return size * sum(map(_letter_width, words))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw":
        return 0.95
    if letter in " \xa0.,:;'()fijlłrt":
        return 0.3
    return 0.7 if letter.isupper() else 0.56


def wrapped(words: str, width: float, size: float = FONT_SIZE) -> list[str]:
    """Break a text into lines that fit `width`."""
    columns = int(2.4 * width / size)
    while columns > 1 and any(text_width(line, size) > width for line in textwrap.wrap(words, columns)):
        columns = int(0.95 * columns)
    return textwrap.wrap(words, max(columns, 1))
