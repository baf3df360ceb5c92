import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

def side_matrix(graph: RankedGraph) -> NDArray[np.uint8]: ...

class Counter:
    def __init__(self, graph: RankedGraph, d: int, matrix: NDArray[np.uint8] | None) -> None: ...
    @property
    def pair(self) -> int: ...
    def count_pairs(
        self,
        sources: NDArray[np.int32],
        targets: NDArray[np.int32],
        counts: NDArray[np.uint64],
        worker: Worker,
    ) -> None: ...
    def count_sources(
        self, sources: NDArray[np.int32], most: int, worker: Worker
    ) -> tuple[int, NDArray[np.uint64]]: ...
