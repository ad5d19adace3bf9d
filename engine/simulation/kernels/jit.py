"""How the kernels are compiled and cached."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from engine.simulation.kernels.bundles import CHECKS_BOUNDS
from engine.simulation.kernels.helper_code import EntryCompiler, HelperCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# The kernels allocate nothing. Without numba's runtime they count no references either, which
# would otherwise take most of an event's time.
_OPTIONS: Any = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_HELPER_OPTIONS: Any = {"no_cpython_wrapper": True, "pipeline_class": HelperCompiler, **_OPTIONS}
_ENTRY_OPTIONS: Any = {"nogil": True, "pipeline_class": EntryCompiler, **_OPTIONS}

# Records hold narrow integers. Widening an argument keeps its callee from being compiled twice.
wide: Any = np.int64


def compiled(function: Function) -> Function:
    """For a function that only other compiled functions call."""
    # Left unsaid, it would be inlined whenever its first caller is.
    return cast(Function, numba.njit(forceinline=False, **_HELPER_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """As `compiled`, where a call would cost as much as the work."""
    return cast(Function, numba.njit(forceinline=True, **_HELPER_OPTIONS)(function))


def entry(function: Callable[..., Any], *, cache: bool = True) -> Any:
    """For a function that Python calls. Cached on disk if there is a folder to write to."""
    try:
        return numba.njit(cache=cache, **_ENTRY_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_ENTRY_OPTIONS)(function)


def source_digest(folder: Path = Path(__file__).parent) -> str:
    """Changes with anything that the compiled code is made from."""
    digest = hashlib.sha256(f"{numba.__version__} {sys.version} {CHECKS_BOUNDS}".encode())
    for path in (*sorted(folder.rglob("*.py")), folder.parents[1] / "model" / "laws.py"):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
