"""Record what a release saves and answers, by running that release: `python -m tools.release_fixtures COMMIT`.

It saves the cases of tests/fixtures/cases.toml, and writes tests/fixtures/COMMIT/ once:

- saved.jsonl has a case on each line: its file and link, and the values and results that the release read from them.
- values.json has the Polish preset's values. The other two files list only the values that differ from these.
- company.json has a company file and what the release read from it, if the release had such files.
- names.txt has a line for each module of pvcore: its public names, and each function's parameters.

The release runs this same file in a process of its own, so use nothing of pvcore here that a release lacks.
"""

import argparse
import ast
import importlib
import inspect
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

import pvcore
from pvcore import Scenario, simulate
from pvcore.io import comparison, links
from pvcore.io.scenario_file import stored_values
from pvcore.series import pack

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
FIGURES = ("price", "investment", "npv", "payback_years", "discounted_payback_years", "instalment")
NEVER = "never"  # a payback that is not reached; TOML has no null
READERS = "pvcore.io.readers"

Record = dict[str, Any]


def headline(scenario: Scenario) -> dict[str, float | str]:
    """Simulate a scenario, and return those of its main figures that the running version has, to two decimals."""
    result = simulate(scenario)
    figures = {name: getattr(result, name) for name in FIGURES if hasattr(type(result), name)}
    first_year = result.years[0]
    figures["first_year_saving"] = first_year["bill_without"] - first_year["bill_with"]
    return {name: NEVER if value is None else round(float(value), 2) for name, value in figures.items()}


def _record(scenario: Scenario) -> Record:
    """Return the values in which a scenario differs from the Polish preset, and its results."""
    usual = stored_values(Scenario.preset("poland-2026"))
    values = {key: value for key, value in stored_values(scenario).items() if value != usual[key]}
    return {"values": values, "results": headline(scenario)}


def _records(scenario: Scenario, options: Mapping[str, Scenario]) -> Record:
    return {"scenario": _record(scenario), "options": {name: _record(option) for name, option in options.items()}}


def _built(case: Record) -> tuple[Scenario, dict[str, Scenario]]:
    """Build a case's scenario and its options. A measured series is given as one day, which repeats."""
    series = {f"measured.{name}": pack(np.tile(day, 365)) for name, day in case.get("every_day", {}).items()}
    scenario = Scenario.preset(case.get("preset", "poland-2026")).updated(case.get("set", {}) | series)
    options = {name: scenario.updated(changes) for name, changes in case.get("options", {}).items()}
    return scenario, options


def _saved(name: str, case: Record) -> Iterator[Record]:
    """Save a case and open it again. A link that opens to something else than the file gets a record of its own."""
    if "link" in case:
        linked, linked_options, had_data = links.decode(case["link"])
        yield {"name": name, **_records(linked, linked_options), "link": case["link"], "had_data": had_data}
        return
    if "file" in case:
        scenario, options = comparison.loads((FIXTURES / case["file"]).read_bytes(), name)
    else:
        scenario, options = _built(case)
    text = comparison.dumps(scenario, options)
    link = links.encode(scenario, options)
    from_file = _records(*comparison.loads(text.encode(), name))
    linked, linked_options, had_data = links.decode(link)
    from_link = _records(linked, linked_options)
    if from_link == from_file:
        yield {"name": name, **from_file, "link": link, "had_data": had_data, "file": text}
    else:
        yield {"name": name, **from_file, "file": text}
        yield {"name": f"{name}, as a link", **from_link, "link": link, "had_data": had_data}


def _company(case: Record) -> Record:
    """Save a company file and open it again, with each offer put on its country's preset."""
    from pvdash import company  # the first release has none

    logo = io.BytesIO()
    Image.new("RGB", (8, 4), "orange").save(logo, "PNG")
    details = company.Company(**case["details"], logo=company.encoded_logo(logo.getvalue(), "logo.png"))
    offers = {name: _built(offer)[0] for name, offer in case["offers"].items()}
    text = company.dumps(details.with_offers(offers))
    opened = company.loads(text.encode(), "company.toml")
    on_presets = {}
    for name, offer in case["offers"].items():
        home = Scenario.preset(offer["preset"])
        on_presets[name] = {"preset": offer["preset"], **_record(opened.offers_for(home)[name])}
    return {"file": text, "values": opened.model_dump(), "offers": on_presets}


def _defined_names(path: Path) -> list[str]:
    """List the names that a module defines or exports, apart from those that begin with an underscore."""
    names = []
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            assigned = [part.id for target in targets for part in ast.walk(target) if isinstance(part, ast.Name)]
            names += ast.literal_eval(node.value) if assigned == ["__all__"] and node.value else assigned
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def _with_parameters(name: str, value: Any) -> str:
    """Write a function as `name(a,b=,*,c=)`, where `=` marks a default. Anything else is its name alone."""
    if not callable(value) or not inspect.isfunction(inspect.unwrap(value)):
        return name
    written = []
    for parameter in inspect.signature(value).parameters.values():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in written:
            written.append("*")
        written.append(parameter.name if parameter.default is parameter.empty else f"{parameter.name}=")
    return f"{name}({','.join(written)})"


def _public_names() -> Iterator[str]:
    package = Path(pvcore.__file__).parent
    for path in sorted(package.rglob("*.py")):
        dotted = ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        names = _defined_names(path)
        if names and not dotted.startswith(f"{READERS}."):
            module = importlib.import_module(dotted)
            yield " ".join([dotted, *(_with_parameters(name, getattr(module, name)) for name in names)])


def _write(path: Path, lines: list[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")


def _json(record: Record) -> str:
    return json.dumps(record, ensure_ascii=False, separators=(",", ":"))


def _as_the_release(tree: Path, folder: Path) -> None:
    """Write the fixtures of the cases on standard input. This runs with the release's tree on the path."""
    if not Path(pvcore.__file__).is_relative_to(tree):
        raise SystemExit(f"pvcore came from {pvcore.__file__}, not from the release. Remove that copy from the path.")
    wanted = json.load(sys.stdin)
    saved = [record for name, case in wanted["case"].items() for record in _saved(name, case)]
    _write(folder / "saved.jsonl", [_json(record) for record in saved])
    _write(folder / "values.json", [_json(stored_values(Scenario.preset("poland-2026")))])
    _write(folder / "names.txt", list(_public_names()))
    if wanted["company"]:
        _write(folder / "company.json", [_json(_company(wanted["company"]))])


def _git(*arguments: str) -> str:
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"git {' '.join(arguments)} failed: {done.stderr.strip()}")
    return done.stdout.strip()


def _is_for(case: Record, commit: str) -> bool:
    """Say whether a release saves a case: `only` names the one release that does, and `since` the first."""
    if "only" in case:
        return bool(case["only"] == commit)
    return "since" not in case or not _git("rev-list", "-1", f"{commit}..{case['since']}")


def write_fixtures(commit: str) -> Path:
    """Export a release, have it write its fixtures, and return their folder. Existing fixtures are never replaced."""
    target = FIXTURES / commit
    if target.exists():
        raise SystemExit(f"{commit} has its fixtures, which are never written again. List changes in corrections.toml.")
    listed = tomllib.loads((FIXTURES / "cases.toml").read_text(encoding="utf-8"))
    wanted = {
        "case": {name: case for name, case in listed["case"].items() if _is_for(case, commit)},
        "company": listed["company"] if _is_for(listed["company"], commit) else None,
    }
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary).resolve()
        archive, tree, folder = scratch / "release.zip", scratch / "release", scratch / "fixtures"
        _git("archive", f"--output={archive}", commit)
        shutil.unpack_archive(archive, tree)
        folder.mkdir()
        command = [sys.executable, "-P", __file__, commit, "--as-the-release", str(tree), str(folder)]
        environment = os.environ | {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": str(scratch / "numba")}
        if subprocess.run(command, input=json.dumps(wanted), text=True, env=environment).returncode:
            raise SystemExit(f"{commit} could not save every case, so nothing was written. Its error is above.")
        shutil.copytree(folder, target)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description="Record what a release saves and answers, by running that release.")
    parser.add_argument("commit", help="the release's commit or tag")
    parser.add_argument("--as-the-release", nargs=2, type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.as_the_release:
        _as_the_release(*arguments.as_the_release)
    else:
        commit = _git("rev-parse", "--verify", f"{arguments.commit}^{{commit}}")[:7]
        print(write_fixtures(commit))


if __name__ == "__main__":
    main()
