"""Checks of the arguments that many calls share."""

import math
import operator
import os
import random
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from nx_simplex.exceptions import ArgumentError

_MOST_THREADS = 4096

Seed: TypeAlias = int | random.Random | np.random.Generator | np.random.RandomState | None


def whole_number(name: str, value: Any, least: int = 0, most: float = math.inf) -> int:
    """`value` as a Python int from `least` to `most`."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    number = operator.index(value)
    if number < least:
        raise ArgumentError(name, f"must be at least {least}, not {number}")
    if number > most:
        raise ArgumentError(name, f"must be at most {most:,}, not {number}")
    return number


def optional_whole_number(name: str, value: Any, least: int = 0) -> int | None:
    return None if value is None else whole_number(name, value, least)


def real_number(name: str, value: Any, *, allow_zero: bool = False) -> float:
    """`value` as a positive float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        raise ArgumentError(name, "is too large") from None
    if not (number > 0 or (allow_zero and number == 0)):
        raise ArgumentError(name, f"must be {'0 or ' if allow_zero else ''}positive, not {value}")
    return number


def finite_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a plain number, without a unit, not {value!r}")
    if not math.isfinite(value):
        raise ArgumentError(name, f"must be finite, not {value}")
    return float(value)


def optional_flag(name: str, value: Any) -> bool | None:
    if value is not None and not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True, False or None, not {value!r}")
    return None if value is None else bool(value)


def thread_count(n_jobs: int | None) -> int:
    """The threads that `n_jobs` asks for. As in joblib, -1 is every core and -2 all but one."""
    if n_jobs is not None:
        n_jobs = whole_number("n_jobs", n_jobs, least=-(2**31))
        if n_jobs == 0:
            raise ArgumentError("n_jobs", "must not be 0: give a number of threads, or -1 for all")
        if n_jobs > 0:
            return min(n_jobs, _MOST_THREADS)
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return cores if n_jobs is None else max(1, cores + 1 + n_jobs)


def seed_sequence(seed: Seed) -> np.random.SeedSequence:
    """The root of a call's random streams. A generator passed as `seed` is advanced.

    None stands for NumPy's global generator, as it does in NetworkX.
    """
    if seed is None:
        return np.random.SeedSequence(int.from_bytes(np.random.bytes(16), "little"))  # noqa: NPY002
    if isinstance(seed, random.Random):
        return np.random.SeedSequence(seed.getrandbits(128))
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return np.random.SeedSequence(int.from_bytes(seed.bytes(16), "little"))
    if not hasattr(seed, "__index__"):
        raise TypeError(
            f"seed must be an int, a random.Random, or a NumPy Generator or RandomState, "
            f"not {seed!r}"
        )
    return np.random.SeedSequence(whole_number("seed", seed))


def kernel_seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**64, dtype=np.uint64))
