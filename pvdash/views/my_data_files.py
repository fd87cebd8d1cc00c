"""The My data page's Upload view: takes meter, weather and price files, reads them, and asks what is ambiguous.

Files are kept only in the visitor's session. They wait there until the visitor accepts the data in my_data_review.py,
or removes them.
"""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from pvcore.basics.messages import InputError, Message, in_quotes
from pvdash.session import state
from pvdash.views import show
from pvdash.views.my_data_answers import Answers
from pvdash.views.my_data_columns import table
from pvdash.views.my_data_review import PANEL_SIZE, review
from pvdash.words import formats
from pvdash.words.i18n import _
from pvdash.workarounds import edits
from pvdash.workarounds.widgets import button, group, select, text_box
from pvfiles.named_files import options_for
from pvfiles.readers import ColumnUse, Contents, Options, Overview, Unclear, Upload, read_files
from pvfiles.readers.files import preview
from pvfiles.readers.limits import LARGEST_BYTES, MOST_FILES, too_large
from pvfiles.readers.options import AUTO, UNITS
from pvfiles.readers.questions import working_answers
from pvfiles.readers.sheets import distinct_names

_ANSWERS, _WAITING, _UPLOADER_NUMBER = "my_data.answers", "my_data.waiting", "my_data.round"  # session keys
_MOST_LISTED = 24  # files
# The label and the possible answers for each reader option that a file may leave ambiguous.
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


def _formats() -> None:
    show.notes(
        [
            _("Meter: a year of hourly readings from your grid operator's or inverter's portal, as CSV or Excel."),
            _("Weather: a year from PVGIS, Open-Meteo or the Polish ministry, or an EPW or TMY3 file."),
            _("Prices: downloads from PSE, OMIE or ENTSO-E, or a table of times and prices."),
        ]
    )


def files() -> None:
    """Draw the uploader and, for the waiting files, any question, the table of columns and the review."""
    key = f"my_data.files.{st.session_state.get(_UPLOADER_NUMBER, 0)}"
    st.file_uploader(
        _("Meter, inverter, weather or price files, just as you downloaded them"),
        accept_multiple_files=True,
        key=key,
        on_change=edits.queued(partial(_add_uploads, key)),
        max_upload_size=LARGEST_BYTES // 10**6,
    )
    if not (waiting := _waiting()):
        kept = _("Only you see your files. A saved scenario keeps their hourly numbers, never names or meter numbers.")
        show.note(kept)
        group("formats", _("Which files work?"), _formats)
        return
    _list(waiting)
    batch_id, uploads = str(hash(tuple(waiting))), list(waiting.values())
    options = options_for(state.scenario(), _answers().options())
    found = state.computed("my_data.read", (batch_id, options), lambda _progress: _read(uploads, options))
    question = found if isinstance(found, Unclear) else None  # an error that the visitor's answer can resolve
    overview = found.overview if isinstance(found, Contents | Unclear) else None
    with st.container():  # always there, so that the table keeps its place among the page's elements
        if question:
            _ask(batch_id, question, uploads, options)
        elif isinstance(found, InputError):
            show.problem(found.message)
    if overview and overview.columns:
        table(overview, partial(_set_role, overview), _set_unit)
    if question and overview and question.option == "columns" and AUTO not in dict(overview.roles).values():
        confirm = partial(Answers.with_roles_shown, overview=overview)
        if overview.is_suggestion:
            button("my_data.confirm", _("Use these roles"), _change, confirm, type="primary")
        elif overview.balance:
            button("my_data.confirm", _("Read them as shown anyway"), _change, confirm)
    if isinstance(found, Contents):
        review(f"{batch_id}.{hash(options)}", found, partial(_set_waiting, {}))
    if isinstance(found, InputError) or found.overview.columns:
        blamed = found.message.values.get("name") if isinstance(found, InputError) else None
        upload = next((each for each in uploads if in_quotes(each.name) == blamed), uploads[0])
        group(
            "my_data.more",
            _("Dates, clock and the file's first rows"),
            partial(_reader_options, batch_id, upload, options),
        )
    if _answers() != Answers():
        button("my_data.undo", _("Undo my changes"), _change, lambda _answers: Answers(), type="tertiary")


def _read(uploads: list[Upload], options: Options) -> Contents | InputError:
    try:
        return read_files(uploads, options)
    except InputError as error:
        return error.with_traceback(None)


def _waiting() -> dict[str, Upload]:
    """Return the uploaded files that are not yet in use, by id.

    They are kept in the session, because Streamlit's uploader would lose them on a change of page.
    """
    return dict(st.session_state.get(_WAITING, {}))


def _add_uploads(key: str) -> None:
    """Add the uploader's files to the waiting ones, and empty the uploader by giving it a new key."""
    chosen = {file.file_id: Upload(file.name, file.getvalue()) for file in st.session_state.get(key) or ()}
    st.session_state[_UPLOADER_NUMBER] = st.session_state.get(_UPLOADER_NUMBER, 0) + 1
    files = _waiting() | chosen
    if len(files) > MOST_FILES or sum(len(each.content) for each in files.values()) > LARGEST_BYTES:
        raise too_large()
    _set_waiting(files)


def _set_waiting(files: dict[str, Upload]) -> None:
    """Make these the waiting files. Answers on the files that remain are kept."""
    before, after = (set(zip(each, _names(each), strict=True)) for each in (_waiting(), files))
    _change(lambda answers: answers.only_about(sorted(name for _id, name in before & after)))
    st.session_state[_WAITING] = files
    if not files:
        for key in (PANEL_SIZE, *(f"computed.my_data.{name}" for name in ("read", "preview", "answers"))):
            st.session_state.pop(key, None)


def _names(files: dict[str, Upload]) -> list[str]:
    return list(distinct_names([each.name for each in files.values()]))


def _drop(id: str) -> None:
    _set_waiting({other: each for other, each in _waiting().items() if other != id})


def _list(files: dict[str, Upload]) -> None:
    with st.container(key="waiting-files", horizontal=True, gap="xsmall", vertical_alignment="center"):
        for id, name in list(zip(files, _names(files), strict=True))[:_MOST_LISTED]:
            label = formats.escape_markdown(name)
            button(f"my_data.drop.{id}", label, _drop, id, icon=":material/close:", help=_("Take this file out"))
        if len(files) > 1:
            button("my_data.drop", _("Take all {count} out", count=len(files)), _set_waiting, {}, type="tertiary")


def _answers() -> Answers:
    answers: Answers = st.session_state.get(_ANSWERS, Answers())
    return answers


def _change(change: Callable[[Answers], Answers]) -> None:
    st.session_state[_ANSWERS] = change(_answers())


def _answer(option: str, value: str) -> None:
    _change(lambda answers: answers.for_all_files(option, value))


def _set_role(overview: Overview, column: ColumnUse, role: str) -> None:
    """Set a column's role (what it measures), and pin the others' displayed roles so that they stay as shown."""
    _change(lambda answers: answers.with_roles_shown(overview).about_column(column, role=role))


def _set_unit(column: ColumnUse, choice: str) -> None:
    unit, _space, counter = choice.partition(" ")
    if unit:
        _change(lambda answers: answers.about_column(column, unit=unit, values=counter or "interval"))


def _ask(batch_id: str, question: Unclear, uploads: list[Upload], options: Options) -> None:
    """Show the reader's question. Unless the table of columns can answer it, add a list of the answers that work."""
    text = _(question.message)
    if question.overview and question.overview.is_suggestion:
        text += " " + _("The table shows the roles that fit.")
    st.warning(formats.escape_markdown(text), icon=":material/help:")
    if question.option in _QUESTIONS:
        label, choices = _QUESTIONS[question.option]
        tried = state.computed(
            "my_data.answers", (batch_id, options), lambda _p: [*working_answers(uploads, options, question)]
        )
        labels = {"": _("Choose…")} | {choice: _(choices[choice]) for choice in tried or choices}

        def answer(choice: str) -> None:
            _change(lambda before: before.answering(question, choice) if choice else before)

        select("my_data.answer", _(label), labels, "", answer, width=260)


def _reader_options(batch_id: str, upload: Upload, options: Options) -> None:
    """Draw a file's first rows, and the controls for the reader options that apply to all files."""
    rows = state.computed("my_data.preview", (batch_id, upload.name), lambda _progress: preview(upload))
    automatic = {"": _("Automatic")}
    if rows[1:]:
        show.table("preview", pd.DataFrame(rows[1:], columns=rows[0]))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("dates", "decimal", "stamps", "overlap"):
            label, choices = _QUESTIONS[name]
            labels = automatic | {choice: _(text) for choice, text in choices.items()}
            select(f"my_data.{name}", _(label), labels, getattr(options, name) or "", partial(_answer, name), width=220)
        columns = automatic | {name: name for row in rows[:1] for name in row}
        chosen = partial(_answer, "time_column")
        select("my_data.time", _("Column of dates"), columns, options.time_column or "", chosen, width=220)
        zone = options.timezone or ""
        text_box(
            "my_data.timezone",
            _("Time zone"),
            zone,
            lambda text: _answer("timezone", text.strip()),
            100,
            automatic[""],
            width=220,
        )
