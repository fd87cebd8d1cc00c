"""`pvcore studies`."""

import argparse
from dataclasses import asdict
from itertools import groupby

from pvdash.cli.common import Commands, command, print_json

_VERDICTS = {True: "met", False: "missed", None: ""}


def register(commands: Commands) -> None:
    command(commands, "studies", studies)


def studies(options: argparse.Namespace) -> None:
    """Recompute five published papers and compare the results."""
    from pvcore.studies import all_comparisons, summary  # here, so that other commands start no slower
    from pvcore.studies.paper import citation

    if options.json:
        print_json([asdict(row) for row in all_comparisons()])
        return
    for study, checks in groupby(summary(), lambda check: check.study):
        print(citation(study))
        for check in checks:
            target = "" if check.target == "reported" else f" [target: {check.target}]"
            print(f"  {_VERDICTS[check.met]:6}  {check.what}: {check.result}{target}")
        print()
    print("Add --json for every figure, with the reason for each difference.")
