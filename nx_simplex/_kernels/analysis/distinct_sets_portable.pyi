# The build for AVX2 has the same interface.
from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

def count(graph: RankedGraph, max_dim: int, worker: Worker) -> list[int]: ...
