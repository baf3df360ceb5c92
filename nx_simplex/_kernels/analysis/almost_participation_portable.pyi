# The build for AVX2 has the same interface.
import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

def count(
    graph: RankedGraph, max_dim: int, tables: dict[int, NDArray[np.uint64]], worker: Worker
) -> float: ...
