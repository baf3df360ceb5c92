# The build for AVX2 has the same interface.
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

def layout(prime: int) -> tuple[int, int, int]: ...
def substitute(
    matrix: Any,
    triangle: Any,
    strips: NDArray[np.uint8],
    inverses: NDArray[np.uint16],
    memory: Any,
    worker: Worker,
) -> None: ...
def choose_pivots(
    strip: NDArray[np.uint8],
    panel: int,
    inverses: NDArray[np.uint16],
    combinations: NDArray[np.uint8],
    chosen: NDArray[np.int64],
    worker: Worker,
) -> int: ...
def subtract_pivots(
    strips: NDArray[np.uint8],
    first_row: int,
    combinations: NDArray[np.uint8],
    chosen: NDArray[np.int64],
    prime: int,
    memory: Any,
    worker: Worker,
) -> None: ...
