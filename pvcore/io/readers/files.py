"""Any mix of meter, weather and price files, each known by its content."""

import zoneinfo
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from pvcore.io.readers.columns import answers_to
from pvcore.io.readers.grids import grids_of
from pvcore.io.readers.layout import no_such_column, table_of
from pvcore.io.readers.meters import Readings, combined
from pvcore.io.readers.omie import as_plain_table
from pvcore.io.readers.options import LARGEST_BYTES, MOST_FILES, Options, Unclear, Upload, too_large
from pvcore.io.readers.sheets import NoTable, NoValues, sheet_of
from pvcore.io.readers.tables import Part, read_sheet
from pvcore.io.readers.weather import WeatherYear, read_weather, weather_format
from pvcore.messages import InputError, Message, quoted

_PREVIEW_ROWS = 5


@dataclass(frozen=True, eq=False)
class Contents:
    meter: Readings | None = None
    prices: Readings | None = None
    weather: WeatherYear | None = None


@dataclass(frozen=True)
class Preview:
    """A file's first rows, and the names by which Options can call its columns and series."""

    columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    series: list[str] = field(default_factory=list)


def preview(upload: Upload, options: Options) -> Preview:
    """As much as can be made out, also of a file that cannot be read."""
    found = Preview()
    with suppress(InputError):
        for grid in map(as_plain_table, grids_of(upload.content)):
            try:
                sheet = sheet_of(grid)
            except InputError:
                top = grid.cells[:_PREVIEW_ROWS, :12]
                found = Preview([f"#{n + 1}" for n in range(top.shape[1])], _texts(top.tolist()))
                continue
            found = Preview(sheet.names, _texts(sheet.cells[:_PREVIEW_ROWS].tolist()))
            table = table_of(sheet, replace(options, dates=options.dates or "day-first"), [])
            return replace(found, series=[each.name for each in table.series])
    return found


def _texts(rows: list[list[object]]) -> list[list[str]]:
    return [[str(cell)[:60] for cell in row] for row in rows]


def load(paths: Sequence[Path]) -> list[Upload]:
    if len(paths) > MOST_FILES:
        raise too_large()
    uploads, room = [], LARGEST_BYTES
    for path in paths:
        try:
            with path.open("rb") as file, naming(path.name):
                if path.stat().st_size > room or len(content := file.read(room + 1)) > room:
                    raise too_large()
        except InputError:
            raise
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            raise InputError(
                Message("Cannot read {name}: {reason}. Check the path.", name=quoted(path, 200), reason=reason)
            ) from None
        uploads.append(Upload(path.name, content))
        room -= len(content)
    return uploads


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Puts the file's name before any refusal."""
    try:
        yield
    except InputError as error:
        message = Message("{name}: {problem}", name=quoted(name), problem=error.message)
        if isinstance(error, Unclear):
            raise Unclear(error.option, message, error.understood) from None
        raise InputError(message) from None


def read_files(uploads: Sequence[Upload], options: Options | None = None) -> Contents:
    """Raises InputError, or Unclear where one of the options would settle the matter."""
    options = options or Options()
    if len(uploads) > MOST_FILES or sum(len(upload.content) for upload in uploads) > LARGEST_BYTES:
        raise too_large()
    if options.timezone and options.timezone not in zoneinfo.available_timezones():
        raise Unclear(
            "timezone",
            Message("There is no time zone {name}. Give a name such as Europe/Warsaw.", name=quoted(options.timezone)),
        )
    parts: list[Part] = []
    notes: list[Message] = []
    weather = None
    for name, content in uploads:
        with naming(name):
            if not weather_format(content):
                found = _parts(content, options, notes, may_be_empty=len(uploads) > 1)
                notes += [] if found else [Message("{name} holds no readings, and is left out.", name=quoted(name))]
                parts += found
            elif weather is None:
                weather = read_weather(content, options.home_place)
            else:
                raise InputError(Message("Only one weather file can be used. Remove the others."))
    if notes and not parts:
        raise NoTable
    used = [name for part in parts for name in part.columns]
    for given, _role in options.columns:
        if not any(answers_to(name, given) for name in used):
            raise no_such_column(given, preview(uploads[0], options).series, "columns")
    prices = [part for part in parts if "price" in part.series]
    meters = [part for part in parts if "price" not in part.series]
    if len({part.currency for part in prices} - {None}) > 1:
        raise InputError(Message("The price files are in different currencies. Keep those of one."))
    return Contents(
        combined(meters, notes, options) if meters else None, combined(prices, notes) if prices else None, weather
    )


def _parts(content: bytes, options: Options, notes: list[Message], may_be_empty: bool) -> list[Part]:
    """Every sheet that holds readings. One that is unclear is left out only once the columns have been named."""
    parts: list[Part] = []
    problems: list[InputError] = []
    for grid in map(as_plain_table, grids_of(content)):
        try:
            parts.append(read_sheet(sheet_of(grid), options))
        except InputError as error:
            problems.append(error.with_traceback(None))
    serious = [problem for problem in problems if not isinstance(problem, NoTable)]
    if not parts and (serious or not (may_be_empty and any(isinstance(each, NoValues) for each in problems))):
        raise serious[0] if serious else NoTable
    for problem in serious:
        if isinstance(problem, Unclear) and not options.columns:
            problem.understood += tuple(each for part in parts for each in part.columns.items())
            raise problem
        notes.append(Message("A sheet is left out. {problem}", problem=problem.message))
    return parts
