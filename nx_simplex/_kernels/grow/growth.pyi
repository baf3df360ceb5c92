import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

class Growth:
    def __init__(self, n: int, directed: bool, d: int, seed: int, search_work: float) -> None: ...
    @property
    def added(self) -> int: ...
    def close(
        self,
        sources: NDArray[np.int32],
        targets: NDArray[np.int32],
        times: NDArray[np.int64],
        k: int,
        worker: Worker,
    ) -> list[tuple[int, int]]: ...
    def audit(self) -> list[tuple[int, float]]: ...
