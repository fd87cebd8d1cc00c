"""Supplies a chart's CSV, or the citation and the embedded scenario for its PNG or SVG, and reopens a saved chart.

The scenario is the model's full input, so a saved image can be opened like a saved file. The browser renders the image.
It first requests this metadata through the queue of the user's edits, so the metadata is computed only on demand, and
includes every earlier edit.
"""

import datetime as dt
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st
import tomli_w

from pvcore.basics.clock import YEAR
from pvdash.charts import citation
from pvdash.charts.base import Chart, ChartInputs
from pvdash.project import saving
from pvdash.project.offers import selected_alone
from pvdash.session import address, route, state
from pvdash.words import formats
from pvdash.workarounds import edits
from pvfiles import stamps
from pvfiles.pictures import ChartView

_QUERY = ("x", "by", "y", "chart")  # the URL parameters that select what a page draws
DAY = "day"  # the session key for the date on the Energy page


def subject_of(chart: Chart) -> ChartInputs:
    """Return the scenarios that a chart shows, and their source. The default is the visitor's current scenario."""
    return chart.subject or ChartInputs({"": state.scenario()})


def requested_files(chart: Chart) -> dict[str, dict[str, Any] | None]:
    """Return what the browser has asked for to save this chart: a "picture" or a "table". Each is None until then."""
    return {
        "picture": _on_request(f"picture.{chart.name}", partial(_image_metadata, chart)),
        "table": _on_request(f"table.{chart.name}", partial(_table, chart)),
    }


def _on_request(key: str, build: Callable[[], dict[str, Any]]) -> dict[str, Any] | None:
    """Register the handler for a request. Return its answer from when it is made until the browser has received it."""
    edits.handle(key, lambda _sent: st.session_state.update({key: {"edit": edits.last_applied()}}))
    asked: dict[str, Any] | None = st.session_state.get(key)
    if asked and "file" not in asked:
        asked |= build()
    elif asked and edits.last_acknowledged() > asked["edit"]:
        del st.session_state[key]
    return asked


def _table(chart: Chart) -> dict[str, Any]:
    return {"file": citation.file_stem(chart, subject_of(chart)), "csv": formats.to_csv(chart.data()).decode()}


def _image_metadata(chart: Chart) -> dict[str, Any]:
    """Return an image's metadata: `file` (its name's stem), `citation`, `scenario` and `beside`.

    `scenario` is TOML text. It is embedded in the image, unless it holds uploads: `beside` then names a file for it.
    """
    subject = subject_of(chart)
    stem, answer = citation.file_stem(chart, subject), {"scenario": "", "beside": ""}
    if subject.source == "upload":
        return answer | {"file": stem, "citation": citation.citation(subject, "")}
    text = tomli_w.dumps({stamps.KEY: stamps.version_stamp().stored()})
    if subject.source == "visitor":
        project = state.project() if route.script() == route.COMPARE else selected_alone(state.project())
        text = saving.to_file(project, saving.stamp_of(project, state.runner()))
        answer["beside"] = f"{stem}.toml" if citation.has_own_data(project.scenarios()) else ""
    answer["scenario"] = _page_and_view(chart).added_to(text)
    return answer | {"file": stem, "citation": citation.citation(subject, citation.scenario_location(answer["beside"]))}


def _page_name(script: str) -> str:
    return "" if script == route.HOME else PurePath(script).stem


def _page_and_view(chart: Chart) -> ChartView:
    """Return the page and the view options that `go_to` needs to show this chart again."""
    query = chart.query or {name: value for name, value in st.query_params.items() if name in _QUERY}
    day = {DAY: st.session_state[DAY].isoformat()} if st.session_state.get(DAY) else {}
    return ChartView(page=_page_name(route.script()), query=query, choices=edits.view_options() | day)


def go_to(drawn: ChartView, scripts: Collection[str]) -> None:
    """Go to the page and view in which a chart was saved. Each control validates its own restored value."""
    for name in _QUERY:
        st.query_params.pop(name, None)
    st.query_params.update({name: value for name, value in drawn.query.items() if name in _QUERY})
    address.take_older_parameters(drawn.query)
    edits.restore_view_options(drawn.choices)
    with suppress(ValueError):
        st.session_state[DAY] = dt.date.fromisoformat(str(drawn.choices.get(DAY))).replace(year=YEAR)
    route.go(next((script for script in scripts if _page_name(script) == drawn.page), route.HOME))
