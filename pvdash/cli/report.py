"""`pvcore report`."""

import argparse
from pathlib import Path

from pvcore import InputError, simulate
from pvcore.io.scenario_file import read_file
from pvcore.messages import Message, quoted
from pvdash.cli.common import Commands, add_scenario_arguments, command, options_from, scenario_from, write
from pvdash.i18n import LANGUAGES, speaking


def register(commands: Commands) -> None:
    parser = add_scenario_arguments(command(commands, "report", report, with_json=False))
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.pdf|OUT.xlsx")
    parser.add_argument("--company", default="", metavar="NAME")
    parser.add_argument("--client", default="", metavar="NAME")
    parser.add_argument("--logo", type=Path, metavar="IMAGE")
    parser.add_argument("--language", choices=LANGUAGES, default="en")


def report(options: argparse.Namespace) -> None:
    """Write the client report or the workbook. A saved comparison's options are included."""
    from pvdash.report import letterhead, pdf, workbook  # their libraries would slow every other command

    build = {".pdf": pdf.build, ".xlsx": workbook.build}.get(options.output.suffix.lower())
    if build is None:
        raise InputError(Message("The name {name} must end in .pdf or .xlsx.", name=quoted(options.output.name)))
    logo = options.logo and letterhead.logo_png(read_file(options.logo), options.logo.name)
    head = letterhead.Letterhead(options.company, options.client, logo)
    result = simulate(scenario_from(options))
    pinned = options_from(options, result.scenario)
    with speaking(options.language):
        write(options.output, build(result, {name: simulate(option) for name, option in pinned.items()}, head))
