"""Start pvcore from a checkout, in an environment of its own (.venv).

python3 run.py              open the dashboard
python3 run.py test [...]   run the tests; --slow runs the long cross-checks instead, and the rest goes to pytest
python3 run.py quick [...]  leave out the tests in a browser
python3 run.py lint         run ruff, mypy and import-linter, and Biome on the JavaScript
python3 run.py COMMAND ...  as `pvcore COMMAND ...`
"""

import os
import platform
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
LINTERS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
BIOME = ["--yes", "@biomejs/biome@2.6.11", "lint", "--error-on-warnings"]  # through npx
# Each file's tests share a process and its fixtures. A process may need a browser and a server, so four are enough.
PYTEST = ["-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
TESTS = {"test": [], "quick": ["--ignore=tests/browser"]}
SUPPORTED = "pvcore needs Python 3.11 to 3.14, or 3.11 to 3.13 on an Intel Mac."


def require_supported() -> None:
    """The pins have no wheels for newer Pythons (h5py; on Intel Macs, numba), and pip would try to compile them."""
    newest = (3, 13) if (sys.platform, platform.machine()) == ("darwin", "x86_64") else (3, 14)
    if not (3, 11) <= sys.version_info[:2] <= newest:
        sys.exit(
            f"{SUPPORTED} This is {platform.python_version()}. "
            f"Install 3.{newest[1]} from python.org, and start run.py with that."
        )


def install(name: str) -> None:
    """Install a requirements file, unless it is there already and has not changed."""
    stamp, wanted = ENVIRONMENT / f"installed-{name}", (ROOT / name).read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    fresh = not any(SCRIPTS.glob("pip*"))
    if fresh:  # an environment that is there already has its own Python
        require_supported()
    print(f"Installing {name} into {ENVIRONMENT.name}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    try:
        if fresh:
            venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([PYTHON, "-m", "pip", "install", "-q", "-r", str(ROOT / name)], check=True, stdout=sys.stderr)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            "The installation failed. Check the network and that Python's venv module is installed, then try again. "
            f"{SUPPORTED} If {ENVIRONMENT.name} was made with another, delete it first."
        )
    stamp.write_bytes(wanted)


def lint() -> int:
    failed = [subprocess.call([str(SCRIPTS / tool), *rest], cwd=ROOT) for tool, *rest in LINTERS]
    npx = shutil.which("npx")
    if npx is None:
        sys.exit("The JavaScript was not linted, as npx is not on PATH. Install Node.js.")
    failed.append(subprocess.call([npx, *BIOME], cwd=ROOT))
    return int(any(failed))


def main(arguments: list) -> int:
    install("requirements.txt")
    os.environ["PYTHONPATH"] = str(ROOT)
    if arguments[:1] in (["test"], ["quick"], ["lint"]):
        install("requirements-dev.txt")
        if arguments[0] in TESTS:
            return subprocess.call([PYTHON, *PYTEST, *TESTS[arguments[0]], *arguments[1:]], cwd=ROOT)
        return lint()
    if not arguments or (arguments[0].startswith("--") and arguments[0] != "--help"):
        arguments = ["serve", *arguments]
    command = [PYTHON, "-m", "pvdash", *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)  # so that stopping this process stops the server
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
