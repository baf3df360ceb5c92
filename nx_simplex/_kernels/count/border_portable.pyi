# The builds for other instruction sets have the same interface.
import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

def count(
    graph: RankedGraph, roots: NDArray[np.int32], max_size: int, core: int, worker: Worker
) -> tuple[dict[int, int], dict[int, int]]: ...
