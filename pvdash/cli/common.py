"""Helpers that the `pvcore` subcommands share: declaring arguments, loading the scenario, printing and writing files.

A scenario holds every setting of a home and of an offer (what it would buy or change). Its file may hold other offers
for comparison, which `pvfiles` calls options.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from pvadvice.offers.editing import rebase_options
from pvcore import InputError, Scenario, simulate
from pvcore.basics.messages import Message, in_quotes
from pvcore.scenario import settings
from pvcore.upward import with_files_read
from pvdash.words import release_changes
from pvdash.words.wording import Figure
from pvfiles import comparison, saved_figures, stamps, toml_limits
from pvfiles.scenario_file import PROJECT_KEY, from_document, read_document
from pvfiles.writing import write

Commands: TypeAlias = "argparse._SubParsersAction[Any]"


def command(
    commands: Commands, name: str, act: Callable[[argparse.Namespace], int | None], with_json: bool = True
) -> argparse.ArgumentParser:
    """Add a subcommand that runs the function `act`, whose docstring becomes the help text."""
    parser: argparse.ArgumentParser = commands.add_parser(name, help=act.__doc__, description=act.__doc__)
    parser.set_defaults(act=act)
    if with_json:
        parser.add_argument("--json", action="store_true", help="print JSON")
    return parser


def add_scenario_arguments(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("scenario", nargs="?", type=Path, metavar="SCENARIO.toml")
    parser.add_argument("--preset", metavar="NAME", help="poland-2026 (the default) or portugal-2026")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change one setting")
    return parser


def scenario_from(arguments: argparse.Namespace) -> Scenario:
    """Build the scenario from the preset, then the scenario file, then each --set.

    It is simulated once, which checks it and reads the data files that it names.
    """
    path = arguments.scenario
    document = read_document(path) if path else {}
    opened = from_document(document, path and path.parent, arguments.preset)
    scenario = simulate(opened.updated(dict(map(assignment, arguments.set)))).scenario
    if path:
        _warn_of_changed_figures(document, opened, path.parent)
    return scenario


def _warn_of_changed_figures(document: dict[str, Any], scenario: Scenario, folder: Path) -> None:
    """Warn on stderr if the file, before any --set, no longer gives the results that it was saved with."""
    stamp = stamps.stamp_of_file(document)
    with suppress(InputError):  # the file may be valid only once --set is applied
        others = comparison.options_in(document, folder) if stamp and stamp.options else {}
        if lines := release_changes.notice(stamp, saved_figures.changes_since(stamp, scenario, others)):
            print(
                "pvcore:",
                "\n  ".join([*lines, f"The corrections are listed in {release_changes.PAGE}"]),
                file=sys.stderr,
            )


def save(arguments: argparse.Namespace, scenario: Scenario) -> None:
    """Write the scenario to the --save path, with the input file's other offers and the main figures of each."""
    others = other_offers_from(arguments, scenario)
    text = comparison.dumps(scenario, others, saved_figures.stamp_for(scenario, others), saved_project_table(arguments))
    write(arguments.save, text.encode())


def saved_project_table(arguments: argparse.Namespace) -> Any:
    """Return what the dashboard saved in the file besides its scenarios, or None."""
    return read_document(arguments.scenario).get(PROJECT_KEY) if arguments.scenario else None


def other_offers_from(arguments: argparse.Namespace, scenario: Scenario) -> dict[str, Scenario]:
    """Return the file's other offers by name, moved to the home of `scenario`, which --set may have changed."""
    if not (path := arguments.scenario):
        return {}
    document = read_document(path) | ({"preset": arguments.preset} if arguments.preset else {})
    others = {name: with_files_read(offer) for name, offer in comparison.options_in(document, path.parent).items()}
    return rebase_options(others, with_files_read(from_document(document, path.parent)), scenario) if others else {}


def assignment(text: str, flag: str = "--set") -> tuple[str, Any]:
    """Parse KEY=VALUE. The value is read as TOML if possible, and otherwise as a JSON list or plain text."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        example = "pv.kwp=6" if flag == "--set" else "pv=4.5"
        raise InputError(
            Message(
                "{flag} needs KEY=VALUE, as in {example}, not {text}.", flag=flag, example=example, text=in_quotes(text)
            )
        )
    try:
        parsed = toml_limits.loads(f"value = {value}")["value"]
    except ValueError:
        with suppress(ValueError, RecursionError):
            if value.startswith("["):  # roof planes, as `plan --json` gives them
                return key, json.loads(value)
        return key, {"True": True, "False": False}.get(value, value)
    # A file's name stays text, even if it reads as a number or a date.
    is_path = key in settings() and settings()[key].kind == "file"
    return key, value if is_path and not isinstance(parsed, str | list) else parsed


def progress_bar(share: float) -> None:
    """Show progress from 0 to 1 on stderr, if that is a terminal."""
    if sys.stderr.isatty():
        print(f"[{'#' * int(30 * share):30}]" if share < 1 else " " * 32, end="\r", file=sys.stderr, flush=True)


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))


def print_rows(rows: Iterable[Iterable[object]]) -> None:
    """Print rows as a table with aligned columns."""
    texts = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    for row in texts:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def print_figures(figures: Iterable[Figure]) -> None:
    """Print labelled numbers. The gain keeps the label by which programs have read it."""
    labels = {"Gain in today's money": "Gain (NPV)"}
    print_rows((labels.get(figure.label, figure.label), figure.value) for figure in figures)


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}")
