from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

def eliminate(
    matrix: Any,
    paired_rows: NDArray[np.uint8],
    paired_columns: NDArray[np.uint8],
    inverses: NDArray[np.uint16],
    memory: Any,
    worker: Worker,
) -> tuple[int, tuple[NDArray[Any], ...]]: ...
