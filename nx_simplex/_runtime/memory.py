"""The memory limit of a call. Its large arrays all come from one `Memory`, which counts them."""

import threading
import weakref
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from nx_simplex._runtime.arguments import real_number
from nx_simplex.exceptions import MemoryLimitError

_CACHE_LINE = 64
_WORTH_COUNTING = 1 << 14  # Bytes. Few arrays exist at a time.
_FOR_BETTI_NUMBERS = "Use {lower}, a larger memory_limit, or betti_bounds"


class Memory:
    """Up to `memory_limit` bytes; None is half of what there is. `work` names it in errors.

    In their `advice`, {lower} stands for a `max_dim` that would fit.
    """

    def __init__(
        self, memory_limit: float | None, work: str, advice: str = _FOR_BETTI_NUMBERS
    ) -> None:
        if memory_limit is None:
            memory_limit = usable_bytes() / 2
        self.limit = real_number("memory_limit", memory_limit)
        self.work, self._advice = work, advice
        self.held = 0
        self._lock = threading.RLock()  # An array can be collected while this thread holds it.

    def zeros(self, shape: int | tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
        """As NumPy's. The array counts against the limit until it is dropped."""
        size = np.dtype(dtype).itemsize
        for length in shape if isinstance(shape, tuple) else (shape,):
            size *= int(length)
        if size < _WORTH_COUNTING:
            return np.zeros(shape, dtype)
        with self._lock:
            self.require(size)
            array = np.zeros(shape, dtype)
            self.held += size
        weakref.finalize(array, self._release, size)
        return array

    def aligned_bytes(self, size: int) -> NDArray[np.uint8]:
        """Zeros that start a cache line."""
        array = self.zeros(size + _CACHE_LINE, np.uint8)
        return array[-array.ctypes.data % _CACHE_LINE :][:size]

    def require(self, size: float, max_dim: int | None = None) -> None:
        """Raise `MemoryLimitError` unless `size` more bytes fit. `max_dim` is one that would."""
        if self.held + size > self.limit:
            lower = "a lower max_dim" if max_dim is None else f"max_dim={max_dim}"
            raise MemoryLimitError(
                f"{self.work} needs {_amount(self.held + size)} or more, past the memory limit "
                f"of {_amount(self.limit)}",
                max_dim,
                advice=self._advice.format(lower=lower),
            )

    def _release(self, size: int) -> None:
        with self._lock:
            self.held -= size


def usable_bytes(root: Path = Path("/")) -> int:
    """The machine's memory, or the limit of a container or cluster job if that is lower."""
    import psutil  # here, since counting never asks

    limits = [psutil.virtual_memory().total]
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controller, group = line.split(":", 2)
            if controller in ("", "memory"):  # Versions 2 and 1 of Linux's control groups.
                name = "memory.limit_in_bytes" if controller else "memory.max"
                path = PurePosixPath(group.lstrip("/"))
                for folder in path, *path.parents:
                    with suppress(OSError, ValueError):  # No limit reads "max".
                        file = root / "sys/fs/cgroup" / controller / folder / name
                        limits.append(int(file.read_text()))
    return min(limits)


def _amount(size: float) -> str:
    return f"{size / 1e9:.3g} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"
