import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.core.schedule import Worker

class Swaps:
    def __init__(
        self,
        n: int,
        sources: NDArray[np.int32],
        targets: NDArray[np.int32],
        directed: bool,
        cycle_share: float,
        seed: int,
        worker: Worker,
    ) -> None: ...
    @property
    def accepted(self) -> int: ...
    def run(self, steps: int) -> None: ...
    def edges(self) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
    def count_among(self, sources: NDArray[np.int32], targets: NDArray[np.int32]) -> int: ...
