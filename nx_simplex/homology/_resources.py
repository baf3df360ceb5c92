"""What the steps of one homology computation share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from math import isqrt
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from nx_simplex._counting.options import Options
from nx_simplex._kernels.core.schedule import Schedule
from nx_simplex._runtime.arguments import whole_number
from nx_simplex._runtime.memory import Memory
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_threads
from nx_simplex.exceptions import ArgumentError

T = TypeVar("T")


@dataclass(frozen=True)
class Resources:
    """The field, the call's options and its memory."""

    prime: int
    options: Options
    memory: Memory

    @classmethod
    def checked(cls, coeff: Any, options: Options, memory_limit: float | None) -> Resources:
        """For a call that has no bounds to offer when memory runs out."""
        memory = Memory(
            memory_limit, options.deadline.work, "Use {lower}, or a larger memory_limit"
        )
        return cls(checked_prime(coeff), options, memory)

    @property
    def inverses(self) -> NDArray[np.uint16]:
        return _inverses(self.prime)

    def bar(self, label: str) -> ProgressBar:
        return ProgressBar(label, self.options.progress)

    def run(
        self,
        kernel: Callable[..., T],
        *arguments: Any,
        units: int = 1,
        show: Callable[[float], None] | None = None,
    ) -> T:
        """Call ``kernel(*arguments, worker)`` on threads. `show` gets the share that is done."""

        def watch(schedule: Schedule | None = None) -> None:
            self.options.deadline.check()
            if show and schedule:
                show(schedule.done / units)

        watch()  # A short kernel ends before it looks at the clock.
        return run_threads(partial(kernel, *arguments), units, self.options.threads, watch)[0]


def checked_prime(coeff: Any) -> int:
    prime = whole_number("coeff", coeff, least=2, most=2**15 - 1)
    if any(prime % divisor == 0 for divisor in range(2, isqrt(prime) + 1)):
        raise ArgumentError("coeff", f"must be a prime, not {prime}")
    return prime


@cache
def _inverses(prime: int) -> NDArray[np.uint16]:
    return np.array([0, *(pow(value, -1, prime) for value in range(1, prime))], np.uint16)
