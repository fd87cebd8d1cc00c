"""Compile the hour-by-hour loops once, and keep them in the user's cache folder."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import platformdirs

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function, **more: Any) -> _Function:
    """A numba function that releases the GIL and is never given NaN. It may add in any order.

    numba notices edits to the kernel's own file only, so a kernel calls no kernel from another file.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"nnan", "nsz", "reassoc"}}
    options |= more
    config: Any = numba.config
    chosen = config.CACHE_DIR
    config.CACHE_DIR = chosen or platformdirs.user_cache_dir("pvcore")
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can be written to: compile at every start
        compiled = numba.njit(**options)(function)
    finally:
        config.CACHE_DIR = chosen
    return cast(_Function, compiled)


def lean_kernel(function: _Function) -> _Function:
    """A kernel that makes and keeps no array. It need not count references to them, which is slow in short calls."""
    return kernel(function, _nrt=False)
