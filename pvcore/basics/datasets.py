"""Loading and caching the built-in CSV and TOML files in data/. Their sources are in data/README.md."""

import os
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

_PACKAGE = Path(__file__).parents[1]
_BUILT_IN = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
DATA = Path(os.environ.get("PVCORE_DATA") or _BUILT_IN)


@cache
def table(name: str) -> pd.DataFrame:
    """Return a CSV file by its name. It is shared between callers: do not change it."""
    return pd.read_csv(DATA / f"{name}.csv", encoding="utf-8")


@cache
def document(name: str) -> dict[str, Any]:
    """Return a TOML file by its name. It is shared between callers: do not change it."""
    return tomllib.loads((DATA / f"{name}.toml").read_text(encoding="utf-8"))


def names_in(folder: str) -> list[str]:
    return sorted(path.stem for path in (DATA / folder).glob("*.toml"))


@dataclass(frozen=True)
class Location:
    name: str
    label: str
    city: str
    country: str
    timezone: str
    latitude: float
    longitude: float
    altitude_m: float
    operator: str  # the grid operator of most of the region
    tile_row: int  # its place on the tile map, from the north-west
    tile_column: int


@cache
def locations() -> dict[str, Location]:
    return {row["name"]: Location(**row) for row in table("locations").to_dict("records")}


@cache
def tariffs() -> dict[str, dict[str, Any]]:
    """Return every built-in tariff by name, merged with the common values of its file. `markets` validates them."""
    files = [document(f"tariffs/{name}") for name in names_in("tariffs")]
    return {name: file["common"] | tariff for file in files for name, tariff in file["tariff"].items()}


def tariffs_of(operator: str) -> list[str]:
    return [name for name, terms in tariffs().items() if terms["operator"] == operator]


def rows_where(name: str, column: str, value: str) -> pd.DataFrame:
    """Return a table's rows with this value. `DataFrame.query` would reset the warning filters of other threads."""
    rows = table(name)
    return rows[rows[column] == value]
