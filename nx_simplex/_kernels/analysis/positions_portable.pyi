# The build for AVX2 has the same interface.
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

def count(
    graph: RankedGraph,
    dimensions: tuple[int, int],
    kind: int,
    values: NDArray[np.float64],
    units: int,
    tables: dict[Any, NDArray[Any]],
    worker: Worker,
) -> None: ...
