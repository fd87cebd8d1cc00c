"""What every paper's part of the page has: its source, its household, and published beside computed."""

import textwrap
from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from pvcore import Scenario
from pvcore.studies.compare.records import Ledger
from pvcore.studies.paper import citation, inputs
from pvdash.charts.base import COLOURS, Chart, axis, bars, plain, value_axis
from pvdash.session import state
from pvdash.views import show
from pvdash.words import formats
from pvdash.words.i18n import _, currency_sign


def source(study: str, household: Scenario) -> None:
    """The button that opens the paper's household on Payback, and the citation."""
    with st.container(horizontal=True, vertical_alignment="center"):
        explained = _("Shows the paper's household under today's rules and prices. You can go back to yours.")
        if st.button(_("Open this household"), "study-household", explained, icon=":material/home:"):
            state.borrow(household)
            st.switch_page("app.py", query_params=st.query_params.to_dict())
        paper = inputs(study)
        name = formats.literal(f"{paper['authors']} ({paper['year']})")
        link = f"[{name}](https://doi.org/{paper['doi']})"
        st.caption(_("Source: {paper}. Your own settings do not change this page.", paper=link))


def footnote(study: str, text: str) -> str:
    return f"{text} {citation(study)}."


def reasons(rows: Ledger) -> None:
    show.heading(_("Why figures differ"))
    show.notes(map(_, rows.reasons()))


def units(currency: str) -> None:
    st.caption(_("Money in {currency}, paybacks in years. A dash means never.", currency=currency_sign(currency)))


def beside(rows: Ledger, lines: Mapping[str, tuple[str, int]]) -> pd.DataFrame:
    """A table of published beside computed. `lines` maps each item to its label and its decimals."""

    def text(value: float | None, digits: int) -> str:
        return formats.NO_VALUE if value is None else formats.number(value, digits)

    return pd.DataFrame(
        [
            (label, text(rows[item].published, digits), text(rows[item].computed, digits))
            for item, (label, digits) in lines.items()
        ],
        columns=[_("Figure"), _("Published"), _("Computed")],
    )


def grouped_bars(
    name: str, title: str, note: str, table: pd.DataFrame, colours: list[str], value_title: str, digits: int = 0
) -> Chart:
    """A group of lying bars for each row, and a colour for each column. The index's name heads the CSV."""
    places, traces = list(range(len(table))), []
    for (column, values), colour in zip(table.items(), colours, strict=True):
        texts = [formats.number(value, digits) for value in values]
        look: dict[str, Any] = {"text": texts, "textposition": "outside", "cliponaxis": False, "constraintext": "none"}
        traces.append(bars(str(column), values, places, colour, orientation="h", hoverinfo="name+text", **look))
    low, high = min(table.min().min(), 0), max(table.max().max(), 0)
    room = 0.3 * (high - low)  # for the numbers beside the bars
    layout = {
        "xaxis": value_axis(value_title, tickangle=0, nticks=4, range=[low - room * (low < 0), high + room]),
        "yaxis": axis(
            tickvals=places,
            ticktext=[wrapped(label) for label in table.index],
            range=[len(table) - 0.5, -0.5],
            showgrid=False,
            zeroline=False,
        ),
        "bargap": 0.25,
    }
    return Chart(name, title, note, traces, layout, table.reset_index, 110 + len(table) * (17 * len(colours) + 12))


def published_bars(name: str, title: str, note: str, pairs: pd.DataFrame, value_title: str, digits: int = 0) -> Chart:
    """`pairs` has two columns: published, then computed."""
    table = pairs.set_axis([_("Published"), _("Computed")], axis=1)
    return grouped_bars(name, title, note, table, [COLOURS["published"], COLOURS["computed"]], value_title, digits)


def wrapped(label: str) -> str:
    """An axis label that leaves a phone room for the bars."""
    return "<br>".join(map(plain, textwrap.wrap(label, 20)))
