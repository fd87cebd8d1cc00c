"""Start pvcore from a checkout, in an environment of its own (.venv).

python3 run.py              open the dashboard
python3 run.py test [...]   run the tests; further arguments go to pytest
python3 run.py lint         run ruff, mypy and import-linter
python3 run.py COMMAND ...  as `pvcore COMMAND ...`
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
LINTERS = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])


def install(name: str) -> None:
    """Install a requirements file, unless it is there already and has not changed."""
    stamp, wanted = ENVIRONMENT / f"installed-{name}", (ROOT / name).read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing {name} into {ENVIRONMENT.name}. This takes a few minutes, once.", file=sys.stderr, flush=True)
    try:
        if not any(SCRIPTS.glob("pip*")):
            venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([PYTHON, "-m", "pip", "install", "-q", "-r", str(ROOT / name)], check=True, stdout=sys.stderr)
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            "The installation failed. Check the network and that Python's venv module is installed, then try again."
        )
    stamp.write_bytes(wanted)


def main(arguments: list) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script must start on any Python)
        sys.exit("pvcore needs Python 3.11 or newer. Install it from python.org and try again.")
    install("requirements.txt")
    os.environ["PYTHONPATH"] = str(ROOT)
    if arguments[:1] in (["test"], ["lint"]):
        install("requirements-dev.txt")
        if arguments[0] == "test":
            return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
        return max(subprocess.call([str(SCRIPTS / tool), *rest], cwd=ROOT) for tool, *rest in LINTERS)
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
