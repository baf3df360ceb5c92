import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.core.schedule import Worker

class Swaps:
    reverses_cycles: bool
    def __init__(
        self, indptr: NDArray[np.int64], indices: NDArray[np.int32], seed: int, worker: Worker
    ) -> None: ...
    @property
    def moved(self) -> int: ...
    def rows(self) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
    def run(self, passes: int) -> None: ...
