"""The public names of pvcore, with their parameters."""

import ast
import importlib
import inspect
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Any

import pvcore

_READERS = "pvcore.io.readers"  # of these, only the package's own exports are offered


def public_names() -> Iterator[str]:
    """Yield a line for each module: its name, and then each of its names and of their classes' members."""
    package = Path(pvcore.__file__).parent
    for path in sorted(package.rglob("*.py")):
        dotted = ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        names = _defined_names(path)
        if names and not dotted.startswith(f"{_READERS}."):
            module = importlib.import_module(dotted)
            entries = [entry for name in names for entry in _entries(name, getattr(module, name))]
            yield " ".join([dotted, *entries])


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


def _entries(name: str, value: Any) -> Iterator[str]:
    yield _with_parameters(name, value)
    if not inspect.isclass(value):
        return
    members = [member for base in value.__mro__ if _is_ours(base) for member in vars(base)]
    for member in dict.fromkeys(members):
        # A field whose default is None is among the class's parameters, and `model_` is pydantic's prefix.
        if not member.startswith(("_", "model_")) and getattr(value, member, None) is not None:
            yield _with_parameters(f"{name}.{member}", getattr(value, member))


def _is_ours(value: Any) -> bool:
    return str(getattr(value, "__module__", "")).startswith("pvcore")


def _with_parameters(name: str, value: Any) -> str:
    """Write a function or a class as `name(a,b=,*,c=)`, where `=` marks a default. Anything else is its name alone."""
    is_class = inspect.isclass(value) and _is_ours(value) and not issubclass(value, Enum)
    is_function = callable(value) and _is_ours(value) and inspect.isroutine(inspect.unwrap(value))
    if not (is_class or is_function):
        return name
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # an exception that takes whatever its base does
        return name
    if any(parameter.name.startswith("_") for parameter in parameters):  # only pvcore itself can make one
        return name
    written = []
    for parameter in parameters:
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in written:
            written.append("*")
        written.append(parameter.name if parameter.default is parameter.empty else f"{parameter.name}=")
        if parameter.kind is parameter.POSITIONAL_ONLY:
            written = [each for each in written if each != "/"] + ["/"]
    return f"{name}({','.join(written)})"
