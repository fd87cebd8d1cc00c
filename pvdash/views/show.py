"""Helpers that draw headlines, notes, labelled numbers, charts, tables and download buttons on a Streamlit page.

Text is escaped, so it is never interpreted as HTML or Markdown. Download labels are the exception.
"""

import html
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import starmap
from typing import Any

import pandas as pd
import streamlit as st

from pvcore import InputError
from pvdash.charts.base import Chart
from pvdash.views.plot import plot
from pvdash.words import formats, markup
from pvdash.words.findings import PageAnswer
from pvdash.words.i18n import _, language, using_language
from pvdash.words.wording import Figure, with_labels


def answer(said: PageAnswer | str, detail: str = "") -> None:
    """Draw the page's headline answer. A plain one needs only its sentence, and perhaps a line of `detail`."""
    if isinstance(said, str):
        said = PageAnswer(said, detail=detail)
    parts = "".join(starmap(markup.live_element, markup.answer(said).items()))
    st.html(f'<div class="answer" aria-live="polite">{parts}</div>')


def heading(text: str) -> None:
    st.html(f'<h2 class="heading">{html.escape(text)}</h2>')


def note(text: str, name: str = "") -> None:
    st.html(markup.live_element(name, markup.note(text)))


def notes(lines: Iterable[str]) -> None:
    st.html(f'<ul class="notes">{"".join(f"<li>{html.escape(line)}</li>" for line in lines)}</ul>')


def status(text: str) -> None:
    st.html(f'<p class="status" role="status">{html.escape(text)}</p>')


def problem(message: str) -> None:
    st.error(formats.escape_markdown(_(message)), icon=":material/error:")


@contextmanager
def stopping_on_errors() -> Iterator[None]:
    """Catch an InputError, show its message as the page's answer, and stop the page run."""
    try:
        yield
    except InputError as error:
        answer(with_labels(_(error.message)))
        st.stop()


def figures(name: str, items: Sequence[Figure]) -> None:
    st.html(markup.live_element(f"figures-{name}", markup.figures(items), "figures"))


def download(label: str, file_name: str, build: Callable[[], bytes | str], name: str = "", **look: Any) -> None:
    """Draw a button that builds its file on click, in another thread: `build` must not touch the session.

    Give it a `name` if the file's name can change, so that the button keeps its key.
    """
    code = language.get()

    def in_language() -> bytes | str:
        with using_language(code):
            return build()

    look.setdefault("icon", ":material/download:")
    st.download_button(label, in_language, file_name, key=f"download-{name or file_name}", on_click="ignore", **look)


def chart(item: Chart, foot: Callable[[], object] | None = None) -> None:
    """Draw a chart on a card of its own. `foot` draws anything that belongs under it."""
    with st.container(key=f"chart-{item.name}", gap="xxsmall"):
        plot(item)
        if foot:
            foot()


def table(
    name: str,
    data: pd.DataFrame,
    digits: Mapping[str, int] | None = None,
    highlight: int | None = None,
    right: bool = False,
    exact: pd.DataFrame | None = None,
) -> None:
    """Draw a table and its CSV button. Numbers are localised, with the decimals in `digits` or else none.

    `highlight` is the index of a row to mark. `right` right-aligns all columns but the first, for numbers that are
    already formatted as text. The CSV holds `exact` in place of `data`, if that is given.
    """
    numeric = [pd.api.types.is_numeric_dtype(kind) for kind in data.dtypes]

    def row(cells: Iterable[Any], tag: str, marked: bool = False) -> str:
        texts: list[str] = []
        for column, is_number, cell in zip(data.columns, numeric, cells, strict=True):
            if tag == "td" and pd.isna(cell):
                cell = formats.NO_VALUE
            elif tag == "td" and is_number:
                cell = formats.number(cell, (digits or {}).get(column, 0))
            texts.append(
                f'<{tag} class="{"number" if is_number or (right and texts) else ""}">{html.escape(str(cell))}</{tag}>'
            )
        return f'<tr class="{"marked" if marked else ""}">{"".join(texts)}</tr>'

    body = "".join(row(cells, "td", i == highlight) for i, cells in enumerate(data.itertuples(index=False)))
    with st.container(key=f"table-{name}", gap="xxsmall"):
        head = row(data.columns, "th")
        st.html(
            markup.live_element(f"table-{name}", f"<table><thead>{head}</thead><tbody>{body}</tbody></table>", "table")
        )
        build = partial(formats.to_csv, data if exact is None else exact)
        download("CSV", f"{name}-table.csv", build, type="tertiary", icon=None)
