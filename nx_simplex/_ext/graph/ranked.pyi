import numpy as np
from numpy.typing import NDArray

class RankedGraph:
    order: NDArray[np.int32]
    rank: NDArray[np.int32]
    def __init__(
        self,
        indptr: NDArray[np.int64],
        indices: NDArray[np.int32],
        directed: bool,
        order: NDArray[np.int32] | None = None,
    ) -> None: ...
    def __len__(self) -> int: ...
