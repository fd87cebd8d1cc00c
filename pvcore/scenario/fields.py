"""How a setting is declared. One declaration feeds validation, the controls and the reference page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

MONEY = "money"  # in a unit, stands for the scenario's currency
SHARE = "%"  # stored as a fraction, shown as a percentage
MOST_MONEY = 1e9
HIGHEST_PRICE = 10_000.0  # per kWh, in any currency


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Setting:
    """What people are told about a setting. `unset` says what no value means, where that is allowed."""

    kind: Literal["number", "whole", "choice", "switch", "text", "planes", "series", "file"]
    label: str
    help: str = ""
    unit: str = ""
    low: float = 0
    high: float = 0
    step: float = 1
    unset: str = ""
    options: Callable[[], Mapping[str, str]] = dict


def declare(setting: Setting, **constraints: Any) -> Any:
    field = Field(**constraints)
    field.metadata.append(setting)
    return field


def number(label: str, unit: str, low: float, high: float, step: float, help: str = "", unset: str = "") -> Any:
    return declare(Setting("number", label, help, unit, low, high, step, unset), ge=low, le=high)


def whole(label: str, unit: str, low: int, high: int, help: str = "") -> Any:
    return declare(Setting("whole", label, help, unit, low, high), ge=low, le=high)


def share(label: str, help: str = "", low: float = 0, high: float = 1, unset: str = "") -> Any:
    return number(label, SHARE, low, high, 0.01, help, unset)


def rate(label: str, low: float, high: float, help: str = "", unset: str = "") -> Any:
    return number(label, "%/year", low, high, 0.001, help, unset)


def money(label: str, per: str = "", help: str = "", unset: str = "") -> Any:
    return number(label, f"{MONEY}/{per}" if per else MONEY, 0, MOST_MONEY, 50, help, unset)


def price(label: str, help: str = "", unset: str = "") -> Any:
    return number(label, f"{MONEY}/kWh", 0, HIGHEST_PRICE, 0.01, help, unset)


def switch(label: str, help: str = "") -> Any:
    return declare(Setting("switch", label, help))


def choice(label: str, options: Mapping[str, str] | Callable[[], Mapping[str, str]], help: str = "") -> Any:
    """One of a few names. `options` maps each name to its label."""
    return declare(Setting("choice", label, help, options=options if callable(options) else lambda: options))


def text(label: str, pattern: str, help: str, unset: str = "") -> Any:
    return declare(Setting("text", label, help, unset=unset), pattern=pattern, max_length=100)


def file(label: str, help: str) -> Any:
    return declare(Setting("file", label, help, unset="none"))


def series(label: str, unit: str, low: float, high: float) -> Any:
    """A packed hourly year (see `pvcore.series`) whose values lie between `low` and `high`."""
    return declare(Setting("series", label, unit=unit, low=low, high=high, unset="none"), repr=False)
