"""Export a release, install its own pinned libraries, and have it write its fixtures."""

import argparse
import os
import shutil
import subprocess
import tempfile
import venv
from pathlib import Path

from tools.release_fixtures import FIXTURES, ROOT

_PACKAGE = Path("tools", "release_fixtures")


def _git(*arguments: str) -> str:
    done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"git {' '.join(arguments)} failed: {done.stderr.strip()}")
    return done.stdout.strip()


def _environment_for(tree: Path) -> Path:
    """Install the release's pinned libraries, and return the Python that has them."""
    venv.create(tree / ".venv", with_pip=True)
    python = tree / ".venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    subprocess.run([python, "-m", "pip", "install", "-q", "-r", tree / "requirements-dev.txt"], check=True)
    return python


def write_fixtures(commit: str) -> Path:
    """Return the folder of the new fixtures. Existing ones are never replaced."""
    target = FIXTURES / commit
    if target.exists():
        raise SystemExit(f"{commit} has its fixtures, which are never written again. List changes in corrections.toml.")
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary).resolve()
        archive, tree, folder = scratch / "release.zip", scratch / "release", scratch / "fixtures"
        _git("archive", f"--output={archive}", commit)
        shutil.unpack_archive(archive, tree)
        shutil.copytree(ROOT / _PACKAGE, tree / _PACKAGE, dirs_exist_ok=True)
        folder.mkdir()
        command = [_environment_for(tree), "-m", "tools.release_fixtures.record", FIXTURES / "cases.toml", folder]
        environment = os.environ | {"PYTHONPATH": str(tree), "NUMBA_CACHE_DIR": str(scratch / "numba")}
        if subprocess.run([str(part) for part in command], cwd=tree, env=environment).returncode:
            raise SystemExit(f"{commit} could not save every case, so nothing was written. Its error is above.")
        shutil.copytree(folder, target)
    return target


def main() -> None:
    parser = argparse.ArgumentParser(description="Record what a release saves and offers, by running that release.")
    parser.add_argument("commit", help="the release's commit or tag")
    commit = _git("rev-parse", "--verify", f"{parser.parse_args().commit}^{{commit}}")[:7]
    print(write_fixtures(commit))


if __name__ == "__main__":
    main()
