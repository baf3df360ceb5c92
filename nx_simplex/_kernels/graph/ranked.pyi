from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

class RankedGraph:
    order: NDArray[np.int32]
    rank: NDArray[np.int32]
    def __init__(
        self,
        indptr: NDArray[np.int64],
        indices: NDArray[np.int32],
        directed: bool,
        order: NDArray[np.int32] | None,
        threads: int,
        run_threads: Callable[[Callable[[Worker], None], int, int], object],
    ) -> None: ...
    def __len__(self) -> int: ...
