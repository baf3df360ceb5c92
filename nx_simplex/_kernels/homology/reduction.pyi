import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.memory import Memory

def pivots(
    faces: NDArray[np.uint32],
    rows: NDArray[np.uint32],
    index_of: NDArray[np.int32],
    size: int,
    exhaustive: bool,
    inverses: NDArray[np.uint16],
    memory: Memory,
    done: NDArray[np.int64],
    worker: Worker,
) -> NDArray[np.int32]: ...
def cycles(
    faces: NDArray[np.uint32],
    rows: NDArray[np.uint32],
    index_of: NDArray[np.int32],
    size: int,
    most: int,
    memory: Memory,
    worker: Worker,
) -> list[NDArray[np.uint32]]: ...
