from typing import Any

from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

def transpose(matrix: Any, memory: Any, worker: Worker) -> tuple[NDArray[Any], ...]: ...
def triangulate(
    matrix: Any, transposed: Any, memory: Any, worker: Worker
) -> tuple[NDArray[Any], ...]: ...
