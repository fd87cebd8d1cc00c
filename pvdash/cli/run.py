"""`pvcore run`."""

import argparse
from pathlib import Path

from pvcore import simulate
from pvcore.analysis.parts import npv_by_part
from pvcore.caveats import decisive
from pvcore.doubts import doubts
from pvdash.cli.common import (
    Commands,
    add_scenario_arguments,
    command,
    print_json,
    print_notes,
    print_rows,
    save,
    scenario_from,
    write,
)
from pvdash.words import wording
from pvdash.words.findings import answer


def register(commands: Commands) -> None:
    parser = add_scenario_arguments(command(commands, "run", run))
    parser.add_argument("--hourly", type=Path, metavar="OUT.csv", help="write the first year's hours")
    parser.add_argument("--save", type=Path, metavar="OUT.toml", help="write the scenario with every value")


def run(options: argparse.Namespace) -> None:
    """Say whether one scenario pays."""
    result = simulate(scenario_from(options))
    if options.hourly:
        hourly = result.hourly
        hourly.index = hourly.index.map(lambda time: time.isoformat())
        write(options.hourly, hourly.round(10).to_csv(lineterminator="\n").encode())
    if options.save:
        save(options, result.scenario)
    if options.json:
        print_json(result.to_dict())
        return
    added = npv_by_part(result.scenario)
    said = answer(result)
    print(said.sentence, *(each.text for each in said.beside), sep="\n")
    print(wording.assumptions(result), wording.outlay(result), "", sep="\n")
    print_rows(figure[:2] for figure in (*wording.key_figures(result), *wording.more_figures(result)))
    if len(added) > 1:
        print(f"\n{wording.split_note(result)}")
        print_rows(figure[:2] for figure in wording.part_figures(added, result.currency))
    print_notes(warning for warning in result.warnings if warning not in (*decisive(result), *doubts(result)))
