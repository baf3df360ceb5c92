import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.memory import Memory

def shortened(
    cycles: list[NDArray[np.uint32]],
    faces: NDArray[np.uint32],
    start: NDArray[np.int64],
    cofaces: NDArray[np.uint32],
    memory: Memory,
    worker: Worker,
) -> list[NDArray[np.uint32]]: ...
