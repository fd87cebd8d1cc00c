"""The `pvcore run` command: it simulates one scenario (a home and a purchase), and prints whether it pays.

The verdict and the main numbers come as text or JSON. It can also write the first year's hourly flows as CSV, and save
the scenario.
"""

import argparse
from pathlib import Path

from pvadvice.notes.table import DECISIVE_WEIGHT
from pvcore import judge, simulate
from pvdash.cli.common import (
    Commands,
    add_scenario_arguments,
    command,
    other_offers_from,
    print_figures,
    print_json,
    print_notes,
    save,
    scenario_from,
)
from pvdash.words import findings, verdicts, wording
from pvfiles.writing import write


def register(commands: Commands) -> None:
    parser = add_scenario_arguments(command(commands, "run", run))
    parser.add_argument("--hourly", type=Path, metavar="OUT.csv", help="write the first year's hours")
    parser.add_argument("--save", type=Path, metavar="OUT.toml", help="write the scenario with every value")


def run(arguments: argparse.Namespace) -> None:
    """Say whether one scenario pays."""
    result = simulate(scenario_from(arguments))
    if arguments.hourly:
        hourly = result.hourly
        hourly.index = hourly.index.map(lambda time: time.isoformat())
        write(arguments.hourly, hourly.round(10).to_csv(lineterminator="\n").encode())
    if arguments.save:
        save(arguments, result.scenario)
    judgement = judge(result, others=other_offers_from(arguments, result.scenario))
    if arguments.json:
        print_json(result.to_dict() | judgement.to_dict())
        return
    beside = [note.text for note in findings.side_notes(judgement)]
    print(*filter(None, [verdicts.sentence(judgement), verdicts.odds(judgement), *beside]), sep="\n")
    print(wording.assumptions(result), wording.outlay(result), "", sep="\n")
    likely = [verdicts.gain_range(judgement)] if judgement.verdict else []
    print_figures((*wording.key_figures(result), *likely, *wording.more_figures(result)))
    if len(judgement.parts) > 1:
        print(f"\nWhat you would lose without each part. {wording.parts_note()}")
        print_figures(wording.part_figures(judgement.parts, result.currency))
    print_notes(note.text for note in judgement.notes if note.weight < DECISIVE_WEIGHT)  # the minor notes
