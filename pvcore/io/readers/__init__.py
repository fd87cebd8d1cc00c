"""Meter, inverter, price and weather files, as portals export them. docs/my-data.md describes the steps."""

from pvcore.io.readers.files import Contents, load, read_files
from pvcore.io.readers.meters import Readings, from_bills
from pvcore.io.readers.options import Options, Unclear, Upload
from pvcore.io.readers.overview import ColumnUse, Overview
from pvcore.io.readers.weather import WeatherYear

__all__ = [
    "ColumnUse",
    "Contents",
    "Options",
    "Overview",
    "Readings",
    "Unclear",
    "Upload",
    "WeatherYear",
    "from_bills",
    "load",
    "read_files",
]
