"""Record what a release saves and offers, by running that release: `python -m tools.release_fixtures COMMIT`.

It writes tests/fixtures/COMMIT/ once:

- saved.jsonl has a line for each file, link, picture, remembered home and client: what was saved, and the values and
  results that the release read back from it.
- values.json has the Polish preset's values. The other files list only the values that differ from these.
- company.json has a company file, and what the release read from it.
- browser.json has the whole of a browser's storage after a visit, and clients.json the file of an installer's clients.
- names.txt has a line for each module of pvcore: its public names, with their parameters.
- commands.json has the version, each command's flags and JSON fields, and the pages' addresses.

This package is copied into the release's tree and runs there, so it must use nothing that the release lacks.
"""

import json
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
FIXTURES = ROOT / "tests" / "fixtures"

Record = dict[str, Any]


def write_lines(path: Path, lines: list[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")


def write_records(path: Path, *records: Record) -> None:
    write_lines(path, [json.dumps(record, ensure_ascii=False, separators=(",", ":")) for record in records])
