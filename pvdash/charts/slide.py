"""Frames a chart as a 16:9 slide in SVG or PNG, for `pvcore sweep`. typst converts the SVG to PNG."""

from xml.etree.ElementTree import Element

import typst
from font_source_sans_pro import font_directory

from pvdash.charts.base import BACKGROUND, Chart
from pvdash.charts.painter import GRID, paint
from pvdash.charts.svg import box, document, element, text, wrapped

WIDTH, HEIGHT, EDGE = 1200, 675, 40  # pixels, as in assets/export.js; EDGE is the margin
_INNER_WIDTH = WIDTH - 2 * EDGE
_TYPST_PAGE = f"""#set page(width: {WIDTH}pt, height: {HEIGHT}pt, margin: 0pt)
#image(bytes(sys.inputs.svg), format: "svg", width: 100%)"""


def _paragraph(words: str, size: float, most: float, **style: object) -> tuple[list[Element], float]:
    """Return a text's lines and their height. The type shrinks from `size` until they are at most `most` high."""
    width = _INNER_WIDTH / (1.08 if "font_weight" in style else 1)  # bold letters are wider
    while 1.3 * size * len(lines := wrapped(words, width, size)) > most:
        size *= 0.95
    drawn = [text(line, EDGE, 1.3 * size * (row + 0.5), "start", size, **style) for row, line in enumerate(lines)]
    return drawn, 1.3 * size * len(lines)


def svg(chart: Chart, citation: str = "") -> bytes:
    """Return the slide: from the top, the title, the legend, the plot, the note and the source line (`citation`)."""
    title, title_height = _paragraph(chart.title, 32, 90, font_weight="bold")
    note, note_height = _paragraph(f"{chart.note} {chart.basis}".strip(), 16, 105, fill="#555555")
    source, source_height = _paragraph(citation, 14, 95, fill="#555555")
    plot_top, source_top = 40 + title_height, HEIGHT - 16 - source_height
    note_top = source_top - 10 - note_height
    parts = [
        box(0, 0, WIDTH, HEIGHT, BACKGROUND),
        element("g", title, transform="translate(0 28)"),
        paint(chart, _INNER_WIDTH, note_top - 10 - plot_top, 20, (EDGE, plot_top)),
        element("g", note, transform=f"translate(0 {note_top:g})"),
        box(EDGE, source_top - 5, _INNER_WIDTH, 1, GRID),
        element("g", source, transform=f"translate(0 {source_top:g})"),
    ]
    return document(WIDTH, HEIGHT, parts).encode()


def png(chart: Chart, citation: str = "") -> bytes:
    """Return the slide as a PNG of 2400 × 1350 pixels."""
    inputs = {"svg": svg(chart, citation).decode()}
    drawn = typst.compile(_TYPST_PAGE.encode(), font_paths=[font_directory], format="png", ppi=144, sys_inputs=inputs)
    return drawn[0] if isinstance(drawn, list) else drawn
