from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

def spanning_forest(
    faces: NDArray[np.uint32], paired_edges: NDArray[np.uint8], n: int, memory: Any, worker: Worker
) -> int: ...
def peel_rows(
    faces: NDArray[np.uint32],
    paired_rows: NDArray[np.uint8],
    paired_columns: NDArray[np.uint8],
    memory: Any,
    worker: Worker,
) -> tuple[int, NDArray[np.uint32]]: ...
def peel_columns(
    faces: NDArray[np.uint32],
    rows: NDArray[np.uint32],
    paired_rows: NDArray[np.uint8],
    paired_columns: NDArray[np.uint8],
    prime: int,
    memory: Any,
    worker: Worker,
) -> tuple[int, tuple[NDArray[Any], ...]]: ...
