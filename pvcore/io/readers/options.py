"""What a user may tell the readers, how they ask for it, and how much they take on."""

from dataclasses import dataclass
from typing import NamedTuple

from pvcore.messages import InputError, Message

LARGEST_BYTES = 50_000_000
LARGEST_UNPACKED_BYTES = 200_000_000
MOST_ROWS = 2_000_000
MOST_CELLS = 20_000_000
MOST_FILES = 400
MOST_SERIES = 200
MOST_YEARS = 30

UNITS = {"kWh": 1.0, "Wh": 1e-3, "MWh": 1e3, "kW": 1.0, "W": 1e-3}  # in kWh, or in kW for power
ROLES = ("import", "export", "demand", "production", "net", "charge", "discharge", "price")


class Upload(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True)
class Options:
    """Answers to what a file leaves open. None leaves it to the reader."""

    timezone: str | None = None
    unit: str | None = None  # one of UNITS; for prices, what they are per
    dates: str | None = None  # "day-first" or "month-first"
    decimal: str | None = None  # "point" or "comma"
    stamps: str | None = None  # "start" or "end"
    values: str | None = None  # "interval" or "counter"
    time_column: str | None = None
    columns: tuple[tuple[str, str], ...] = ()  # a name and one of ROLES; all others are then left out
    home_timezone: str = "Europe/Warsaw"  # for files that name no clock and come from no known operator


class Unclear(InputError):
    """The file can be read in several ways. `option` is the field of Options that settles it."""

    def __init__(self, option: str, message: Message) -> None:
        super().__init__(message)
        self.option = option


def too_large() -> InputError:
    return InputError(
        Message(
            "This is too much data. The limits are {megabytes} MB, {files} files, {rows:,} rows, {cells:,} cells and "
            "{unpacked} MB in an unpacked workbook. Export a shorter period.",
            megabytes=LARGEST_BYTES // 10**6, files=MOST_FILES, rows=MOST_ROWS, cells=MOST_CELLS,
            unpacked=LARGEST_UNPACKED_BYTES // 10**6,
        )
    )  # fmt: skip
