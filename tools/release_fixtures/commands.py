"""What the `pvcore` command offers: its flags, the fields of its JSON, its pictures, and the pages that it serves."""

import io
import json
import re
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from pathlib import Path
from typing import Any

import pvcore
from pvdash.cli import main
from tools.release_fixtures import ROOT, Record
from tools.release_fixtures.scenarios import picture_record

_SWEEP = ["sweep", "--x", "finance.price_growth=0:0.1:3", "--by", "battery.capacity_kwh=0,10"]
_RICH_HOME = ["battery.capacity_kwh=10", "heating.system=heat-pump", "finance.loan_share=0.5", "quote.price=40000"]
_SET = [word for change in _RICH_HOME for word in ("--set", change)]
_JSON_CALLS = (
    ["run", *_SET],
    ["plan"],
    ["size"],
    ["risk", "--draws", "20", *_SET],
    ["regions"],
    _SWEEP,
    ["read", "tests/readers/kinds/09-today-and-total.csv"],
    ["read", "tests/readers/kinds/05a-rce.csv"],
    ["studies"],
)


def printed(*arguments: str) -> str:
    output = io.StringIO()
    with redirect_stdout(output), suppress(SystemExit):  # as --help ends
        main(arguments)
    return output.getvalue()


def flags_of(command: str) -> list[str]:
    """List the flags in the usage line of a command's help."""
    usage = printed(command, "--help").partition("\n\n")[0]
    return sorted(set(re.findall(r"(?<=[\[ ])--?[a-z][a-z-]*", usage)))


def fields_of(arguments: list[str]) -> list[str]:
    """List the dotted path of every field that a command prints with --json."""
    return sorted(set(_paths(json.loads(printed(*arguments, "--json")))))


def _paths(value: Any, start: str = "") -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _paths(item, start)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{start}{key}"
            if key != "settings":  # which keys these hold is the advice, not the format
                yield from _paths(item, f"{start}{key}.")


def interface() -> Record:
    commands = re.findall(r"^    (\w+)  ", printed("--help"), re.MULTILINE)
    return {
        "version": pvcore.__version__,
        "flags": {command: flags_of(command) for command in commands},
        "json": [{"arguments": arguments, "fields": fields_of(arguments)} for arguments in _JSON_CALLS],
        "pages": sorted(path.stem for path in (ROOT / "pages").glob("*.py")),
    }


def saved_pictures(folder: Path) -> list[Record]:
    paths = [folder / f"command-sweep.{kind}" for kind in ("png", "svg")]
    for path in paths:
        printed(*_SWEEP, "--set", "site.town=Łódź", "--y", "payback_years", "-o", str(path))
    return [picture_record(path) for path in paths]
