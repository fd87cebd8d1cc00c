"""The answers to a reader's question with which the files can indeed be read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pvcore.io.readers.files import read_files
from pvcore.io.readers.options import CHOICES, Options, Unclear, Upload
from pvcore.messages import InputError

_LIKELY_ZONES = ("UTC", "Europe/Warsaw", "Europe/Lisbon")


def working_answers(uploads: Sequence[Upload], options: Options, question: Unclear, depth: int = 2) -> Iterator[Any]:
    """Each is tried. One that leads to a further question counts if that can be answered, up to `depth` of them."""
    likely: dict[str, tuple[Any, ...]] = {"timezone": _LIKELY_ZONES, **CHOICES}
    if question.understood:
        likely["columns"] = (tuple(dict(options.columns + question.understood).items()),)
    for answer in likely.get(question.option, ()):
        answered = replace(options, **{question.option: answer})
        try:
            read_files(uploads, answered)
        except Unclear as further:
            if further.option == question.option or not depth:
                continue
            if further.option != "columns" and not any(working_answers(uploads, answered, further, depth - 1)):
                continue
        except InputError:
            continue
        yield answer
