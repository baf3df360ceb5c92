"""Picks the build of a kernel that suits the processor."""

import os
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from nx_simplex._kernels.core.processor import instruction_sets

VARIABLE = "NX_SIMPLEX_ISA"
SUPPORTED = instruction_sets()


def chosen() -> str:
    """The best instruction set of this processor, or the one that the environment forces."""
    name = os.environ.get(VARIABLE) or SUPPORTED[-1]
    if name not in SUPPORTED:
        raise ValueError(f"{VARIABLE} is {name!r}, but this processor runs {', '.join(SUPPORTED)}")
    return name


def load(kernel: str) -> Any:
    """The module for `kernel`, such as ``"count.enumeration"``, in the best build allowed."""
    return _load(kernel, chosen())


@cache
def _load(kernel: str, best: str) -> Any:
    builds = [
        f"nx_simplex._kernels.{kernel}_{name}" for name in SUPPORTED[: SUPPORTED.index(best) + 1]
    ]
    return import_module(next(build for build in reversed(builds) if find_spec(build)))
