import importlib.util
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize(
    ("system", "machine", "minor", "advised"),
    [
        ("linux", "x86_64", 10, "3.14"),
        ("linux", "x86_64", 11, None),
        ("win32", "AMD64", 14, None),
        ("win32", "AMD64", 15, "3.14"),
        ("darwin", "arm64", 14, None),
        ("darwin", "x86_64", 13, None),
        ("darwin", "x86_64", 14, "3.13"),
    ],
)
def test_a_python_without_wheels_is_refused_before_anything_is_installed(tmp_path, system, machine, minor, advised):
    spec = importlib.util.spec_from_file_location("run", ROOT / "run.py")
    run, made = importlib.util.module_from_spec(spec), []
    spec.loader.exec_module(run)
    run.ENVIRONMENT = run.SCRIPTS = tmp_path
    run.sys = SimpleNamespace(platform=system, version_info=(3, minor, 0), exit=run.sys.exit, stderr=run.sys.stderr)
    run.platform = SimpleNamespace(machine=lambda: machine, python_version=lambda: f"3.{minor}.0")
    run.venv = SimpleNamespace(create=lambda folder, with_pip: made.append(folder))
    run.subprocess = SimpleNamespace(run=lambda *command, **options: None)
    if advised:
        with pytest.raises(SystemExit, match=f"This is 3.{minor}.0. Install {advised} "):
            run.install("requirements.txt")
    else:
        run.install("requirements.txt")
    assert made == ([] if advised else [tmp_path])


@pytest.mark.parametrize("name", ["requirements.txt", "requirements-dev.txt"])
@pytest.mark.parametrize("computer", [("darwin", "x86_64"), ("darwin", "arm64"), ("linux", "x86_64")])
def test_only_intel_macs_get_the_old_numba(name, computer):
    pins = [Requirement(line) for line in (ROOT / name).read_text().splitlines() if line.startswith("numba==")]
    (pin,) = (p for p in pins if p.marker.evaluate({"sys_platform": computer[0], "platform_machine": computer[1]}))
    assert ("0.62.1" in pin.specifier) == (computer == ("darwin", "x86_64"))  # the last with wheels for them
