"""What names mean, from data/meters.toml."""

import re
from dataclasses import dataclass, field
from functools import cache
from zoneinfo import available_timezones

from pvcore import datasets
from pvcore.io.readers.options import UNITS
from pvcore.io.readers.text import plain

_UNIT_NAMES = {unit.lower(): unit for unit in UNITS}


@dataclass(frozen=True, eq=False)
class Source:
    """A portal's habits. The fields are explained in the data file."""

    name: str = ""
    signs: list[str] = field(default_factory=list)
    unit: str | None = None
    stamps: str | None = None
    values: str | None = None
    timezone: str | None = None
    currency: str | None = None
    roles: dict[str, str] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    only: bool = False
    states: bool = False


@cache
def sources() -> list[Source]:
    return [Source(**description) for description in datasets.document("meters")["source"]]


def source_of(headings: list[str]) -> Source:
    names = {plain(heading) for heading in headings}
    known = (s for s in sources() if all(any(re.search(sign, name) for name in names) for sign in s.signs))
    return next(known, Source())


def says(word: str, name: object, source: Source | None = None) -> bool:
    pattern = (source.words if source else {}).get(word) or datasets.document("meters")["words"][word]
    return bool(re.search(pattern, plain(name)))


def without_part(name: str) -> str:
    """The name less its tariff zone, phase or inverter number. A phase leaves a mark of its own."""
    words = datasets.document("meters")["words"]
    return re.sub(words["part"], lambda part: "~" if re.match(words["phase"], part[0]) else "#", plain(name))


def role_of(name: str, source: Source | None = None) -> str | None:
    """One of ROLES, "ignored", or None for a name that tells nothing."""
    words, text = datasets.document("meters"), plain(name)
    for role, pattern in (source.roles if source else {}).items():
        if re.search(pattern, text) and not re.search("kvar", text):
            return role
    if source and source.only:
        return "ignored"
    if re.search(words["prices"]["price"], text):
        return "price"
    # Tauron's "Wartość [kWh/kvar]" heads active and reactive energy alike.
    if says("ignored", text.replace("kwh kvar", "kwh")):
        return "ignored"
    return None if says("partial", text) else flow_in(text)


def flow_in(name: str) -> str | None:
    """The flow that a name mentions, whatever else it says."""
    patterns = datasets.document("meters")["roles"]
    return next((role for role, pattern in patterns.items() if re.search(pattern, plain(name))), None)


def unit_of(name: object) -> str | None:
    """The unit in a name. A lone W counts only in brackets or at the end, as "w" is also a Polish word."""
    text = re.sub(r"\b(?:(k)ilo|(m)ega)? ?watts?(?: ?(h)ours?)?\b", r" \1\2w\3", plain(name))
    found = re.findall(r"(?<![a-z])([km]?wh|kw|w(?= ?\d*$))(?![a-z])", text)
    found += re.findall(r"[\[(](w)[\])]", str(name).lower())
    return _UNIT_NAMES[found[0]] if len(set(found)) == 1 else None


def timezone_of(name: str) -> str | None:
    if (place := re.search(r"Europe/\w+|Atlantic/\w+", name)) and place[0] in available_timezones():
        return place[0]
    patterns = datasets.document("meters")["timezones"]
    return next((zone for zone, pattern in patterns.items() if re.search(pattern, plain(name))), None)


def currency_of(name: str) -> str | None:
    patterns = datasets.document("meters")["prices"]["currency"]
    return next((currency for currency, pattern in patterns.items() if re.search(pattern, plain(name))), None)


def in_hundredths(name: str) -> bool:
    return bool(re.search(datasets.document("meters")["prices"]["hundredths"], plain(name)))
