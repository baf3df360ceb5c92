# The builds for other instruction sets have the same interface.
from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

MAX_COLUMNS: int

class RootCounter:
    def __init__(
        self, graph: RankedGraph, max_dim: int, almost: bool, table_bytes: int, worker: Worker
    ) -> None: ...
    def load(self, root: int) -> int: ...
    def count(self, columns: int) -> tuple[dict[int, int], dict[int, int], int]: ...
