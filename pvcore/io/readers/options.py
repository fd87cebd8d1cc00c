"""What a user may tell the readers, how they ask for it, and how much they take on."""

from dataclasses import dataclass
from typing import NamedTuple

from pvcore.messages import InputError, Message

LARGEST_BYTES = 30_000_000
LARGEST_UNPACKED_BYTES = 100_000_000
MOST_ROWS = 450_000
MOST_CELLS = 1_500_000
MOST_FILES = 400
MOST_SERIES = 200
MOST_YEARS = 30

UNITS = {"kWh": 1.0, "Wh": 1e-3, "MWh": 1e3, "kW": 1.0, "W": 1e-3}  # in kWh, or in kW for power
ROLES = ("import", "export", "demand", "production", "net", "charge", "discharge", "price", "battery")
CHOICES = {
    "unit": tuple(UNITS),
    "dates": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "stamps": ("start", "end"),
    "values": ("interval", "counter"),
    "overlap": ("add", "first"),
}
Roles = tuple[tuple[str, str], ...]  # names of series, each with one of ROLES


class Upload(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True)
class Options:
    """Answers to what a file leaves open. None leaves it to the reader."""

    timezone: str | None = None
    unit: str | None = None  # this and the next four take their CHOICES; for prices, the unit is what they are per
    dates: str | None = None
    decimal: str | None = None
    stamps: str | None = None
    values: str | None = None
    time_column: str | None = None
    columns: Roles = ()  # all others are then left out
    home_timezone: str = "Europe/Warsaw"  # for files that name no clock and come from no known operator
    overlap: str | None = None  # of files that give one flow differently: "add" them, or take the "first"
    home_place: tuple[float, float] = (52.2, 21.0)  # latitude and longitude, for weather that names none


class Unclear(InputError):
    """The file can be read in several ways. `option` is the field of Options that settles it.

    In a question about columns, `understood` is what the names say.
    """

    def __init__(self, option: str, message: Message, understood: Roles = ()) -> None:
        super().__init__(message)
        self.option, self.understood = option, understood


def too_large() -> InputError:
    return InputError(
        Message(
            "This is too much data. The limits are {megabytes} MB, {files} files, {rows:,} rows, {cells:,} cells, "
            "{series} series and {unpacked} MB in an unpacked workbook. Export a shorter period.",
            megabytes=LARGEST_BYTES // 10**6, files=MOST_FILES, rows=MOST_ROWS, cells=MOST_CELLS, series=MOST_SERIES,
            unpacked=LARGEST_UNPACKED_BYTES // 10**6,
        )
    )  # fmt: skip
