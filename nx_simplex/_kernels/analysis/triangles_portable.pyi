# The build for AVX2 has the same interface.
import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

def wedges(graph: RankedGraph, worker: Worker) -> tuple[list[list[int]], list[list[int]]]: ...
def at_vertices(
    graph: RankedGraph, closed: NDArray[np.uint64], possible: NDArray[np.uint64], worker: Worker
) -> None: ...
def triads(graph: RankedGraph, worker: Worker) -> tuple[list[list[int]], list[list[list[int]]]]: ...
