# The build for AVX2 has the same interface.
import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

class Search:
    def __init__(self, graph: RankedGraph, size: int, maximal: bool) -> None: ...
    @property
    def is_finished(self) -> bool: ...
    def take(self, rows: NDArray[np.int32]) -> int: ...

def count(
    graph: RankedGraph, size: int, maximal: bool, counts: NDArray[np.int64], worker: Worker
) -> None: ...
def fill(
    graph: RankedGraph,
    maximal: bool,
    starts: NDArray[np.int64],
    rows: NDArray[np.int32],
    worker: Worker,
) -> None: ...
