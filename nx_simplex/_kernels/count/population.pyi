import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

class Sampler:
    def __init__(self, graph: RankedGraph, worker: Worker) -> None: ...
    def sample(
        self,
        size: int,
        max_dim: int,
        seed: int,
        worker: Worker,
        load: NDArray[np.float64] | None = None,
    ) -> tuple[list[float], list[float]]: ...
