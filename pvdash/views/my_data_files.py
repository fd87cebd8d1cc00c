"""Uploading files, and settling what they leave open. Files live in the visitor's session and nowhere else."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from pvcore.io.attach import options_for
from pvcore.io.readers import Contents, Options, Unclear, Upload, read_files
from pvcore.io.readers.files import Preview, preview
from pvcore.io.readers.options import LARGEST_BYTES, UNITS
from pvcore.io.readers.questions import working_answers
from pvcore.messages import InputError, Message, quoted
from pvdash.charts.my_data import FLOW_NAMES
from pvdash.forms.widgets import button, group, select, text_box
from pvdash.session import state
from pvdash.views import show
from pvdash.views.my_data_review import review
from pvdash.words import formats
from pvdash.words.i18n import _

_OPTIONS, _ROUND = "my_data.options", "my_data.round"
_MOST_MAPPED = 48
_QUESTIONS: dict[str, tuple[Message, dict[str, str]]] = {
    "unit": (Message("Unit"), {unit: unit for unit in UNITS}),
    "values": (
        Message("Each value is"),
        {"interval": Message("The amount in its interval"), "counter": Message("A running total")},
    ),
    "stamps": (
        Message("Each time marks"),
        {"start": Message("The interval's start"), "end": Message("The interval's end")},
    ),
    "dates": (Message("01/02 means"), {"day-first": Message("1 February"), "month-first": Message("January 2")}),
    "decimal": (Message("Decimal mark"), {"point": "1.5", "comma": "1,5"}),
    "overlap": (
        Message("Files that overlap"),
        {"add": Message("Add them: they are parts"), "first": Message("Keep the first")},
    ),
}
_ROLES = FLOW_NAMES | {
    "net": Message("Import less export"),
    "charge": Message("Into the battery"),
    "discharge": Message("From the battery"),
    "battery": Message("Battery, in and out"),
    "price": Message("Market price"),
}


def files() -> None:
    chosen = st.file_uploader(
        _("Meter, inverter, weather or price files, just as you downloaded them"), accept_multiple_files=True,
        key=f"my_data.files.{st.session_state.get(_ROUND, 0)}", max_upload_size=LARGEST_BYTES // 10**6,
    )  # fmt: skip
    if not chosen:
        _forget_files()
        show.notes(
            [
                _("Meter: a year of hourly readings from your grid operator's or inverter's portal, as CSV or Excel."),
                _("Weather: a year from PVGIS, Open-Meteo or the Polish ministry, or an EPW or TMY3 file."),
                _("Prices: downloads from PSE, OMIE or ENTSO-E, or a table of times and prices."),
                _(
                    "Only you see your files. A saved scenario keeps their hourly numbers, never names or meter "
                    "numbers."
                ),
            ]
        )
        return
    lot = str(hash(tuple(file.file_id for file in chosen)))
    if st.session_state.get(_OPTIONS, ("",))[0] != lot:  # answers about one file must not pass to the next
        st.session_state[_OPTIONS] = (lot, Options())
    uploads = [Upload(file.name, file.getvalue()) for file in chosen]
    options = options_for(state.scenario(), st.session_state[_OPTIONS][1])
    found = state.computed("my_data.read", (lot, options), lambda _progress: _read(uploads, options))
    if isinstance(found, Contents):
        review(f"{lot}.{hash(options)}", found, _clear)
        if readings := found.meter or found.prices:
            content = partial(_mapping, lot, uploads[0], options, readings.columns)
            group("my_data.mapping", _("Not read correctly? Set columns and units"), content)
        return
    blamed = next((each for each in uploads if quoted(each.name) == found.message.values.get("name")), uploads[0])
    if not isinstance(found, Unclear):
        show.problem(found.message)
        _mapping(lot, blamed, options, {})
        return
    st.warning(formats.literal(_(found.message)), icon=":material/help:")
    answers = state.computed(
        "my_data.answers", (lot, options), lambda _p: list(working_answers(uploads, options, found))
    )
    _mapping(lot, blamed, options, dict(found.understood), found.option, answers)
    if found.option == "columns" and answers:
        button("my_data.confirm", _("Read the columns as shown"), _answer, "columns", answers[0])


def _read(uploads: list[Upload], options: Options) -> Contents | InputError:
    try:
        return read_files(uploads, options)
    except InputError as error:
        return error.with_traceback(None)


def _forget_files() -> None:
    for key in (_OPTIONS, "computed.my_data.read", "computed.my_data.preview", "computed.my_data.answers"):
        st.session_state.pop(key, None)


def _clear() -> None:
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1
    _forget_files()


def _answer(name: str, value: Any) -> None:
    lot, options = st.session_state[_OPTIONS]
    st.session_state[_OPTIONS] = (
        lot,
        replace(options, **{name: value or None} if name != "columns" else {name: value}),
    )


def _answer_zone(text: str) -> None:
    _answer("timezone", text.strip())


def _select(name: str, label: str, labels: dict[str, str], value: str | None, apply: Any) -> None:
    shown = value if value in labels else ""
    select(f"my_data.{name}", label, labels, shown, apply, width=220)


def _mapping(
    lot: str, upload: Upload, options: Options, understood: dict[str, str], asked: str = "", working: Sequence[Any] = ()
) -> None:
    """The file's first rows, with a control for each thing that can be said of it.

    The one `asked` for comes first, and offers the answers that are `working`.
    """
    inputs = (lot, upload.name, options.time_column)
    seen: Preview = state.computed("my_data.preview", inputs, lambda _progress: preview(upload, options))
    automatic = {"": _("Automatic")}

    def question(name: str) -> None:
        label, choices = _QUESTIONS[name]
        labels = automatic | {
            choice: _(text) for choice, text in choices.items() if name != asked or choice in (working or choices)
        }
        _select(name, _(label), labels, getattr(options, name), partial(_answer, name))

    if asked in _QUESTIONS:
        question(asked)
    if seen.rows:
        show.table("preview", pd.DataFrame(seen.rows, columns=seen.columns))
    if not seen.series and not options.time_column:
        return
    roles = understood | dict(options.columns) if asked == "columns" else dict(options.columns or understood)

    def assign(name: str, role: str) -> None:
        roles[name] = role  # for the next edit too, which may come before the page is drawn again
        _answer("columns", tuple((each, kind) for each, kind in roles.items() if kind))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = {"": _("Not used") if roles else _("Automatic")} | {role: _(text) for role, text in _ROLES.items()}
        names = list(dict.fromkeys([*seen.series, *understood]))  # those of the other files too
        for index, name in enumerate(names[:_MOST_MAPPED]):
            _select(f"role.{index}", name[:150], labels, roles.get(name), partial(assign, name))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in _QUESTIONS:
            if name != asked:
                question(name)
        columns = automatic | {name: name for name in seen.columns}
        _select("time", _("Column of dates"), columns, options.time_column, partial(_answer, "time_column"))
        zone, label = options.timezone or "", _("Time zone")
        text_box("my_data.timezone", label, zone, _answer_zone, 100, _("Automatic"), width=220)
