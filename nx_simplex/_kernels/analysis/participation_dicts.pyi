from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.graph.ranked import RankedGraph

_Tables: TypeAlias = dict[int, NDArray[np.uint64]]

def by_node(
    graph: RankedGraph, tables: _Tables, labels: list[Any], degrees: NDArray[np.int64]
) -> dict[Any, dict[int, int]]: ...
def by_edge(
    graph: RankedGraph,
    tables: _Tables,
    labels: list[Any],
    max_dim: int,
    indptr: NDArray[np.int64],
    indices: NDArray[np.int32],
) -> dict[tuple[Any, Any], dict[int, int]]: ...
def edge_items(
    graph: RankedGraph, sources: NDArray[np.int32], targets: NDArray[np.int32]
) -> NDArray[np.int64]: ...
