# The builds for AVX2 and AVX-512 have the same interface.
import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.ranked import RankedGraph
from nx_simplex._ext.schedule import Worker

def count(
    graph: RankedGraph, roots: NDArray[np.int32] | None, max_dim: int, almost: bool, worker: Worker
) -> tuple[dict[int, int], dict[int, int]]: ...
