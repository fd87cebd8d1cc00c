"""The last release's code, to measure beside today's in one run."""

import io
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tools.driver import ROOT

RELEASE = "8068fd3"
NO_SLOWER = 1.2  # the largest ratio of two times that a noisy machine explains


@contextmanager
def released_tree() -> Iterator[Path]:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tree:
        tree.extractall(folder, filter="data")
        yield Path(folder)


def worker(tree: Path, code: str) -> "subprocess.Popen[str]":
    """Start a program in one tree. It must answer each line of its input with a line of seconds."""
    command = [sys.executable, "-c", code]
    return subprocess.Popen(command, cwd=tree, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def seconds(started: "subprocess.Popen[str]", case: object) -> list[float]:
    assert started.stdin and started.stdout
    print(case, file=started.stdin, flush=True)
    return [float(word) for word in started.stdout.readline().split()]
