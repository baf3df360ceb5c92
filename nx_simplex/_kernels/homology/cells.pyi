from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._kernels.graph.ranked import RankedGraph

def list_edges(
    graph: RankedGraph,
    start: NDArray[np.uint32],
    last: NDArray[np.uint32],
    faces: NDArray[np.uint32],
) -> None: ...
def list_children(
    siblings: NDArray[np.uint32],
    last: NDArray[np.uint32],
    faces: NDArray[np.uint32],
    start: NDArray[np.uint32],
    child_last: NDArray[np.uint32] | None,
    child_faces: NDArray[np.uint32] | None,
    n: int,
    memory: Any,
    worker: Worker,
) -> None: ...
