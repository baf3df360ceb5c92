import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]
_Numbers = NDArray[np.int32]

def bins_between(
    positions: _Floats, thresholds: _Floats, tails: _Numbers, heads: _Numbers
) -> NDArray[np.int64]: ...
def squared_distances(positions: _Floats, tails: _Numbers, heads: _Numbers) -> _Floats: ...

class PairTree:
    def __init__(
        self, positions: _Floats, thresholds: _Floats, starts: _Counts, worker: Worker
    ) -> None: ...
    def count(self, between: _Numbers) -> _Counts: ...
    def draw(self, between: _Numbers, pairs: _Counts, wanted: _Counts, seed: int) -> _Numbers: ...
    def scan(
        self,
        groups: _Numbers,
        rows: _Numbers,
        quotas: _Counts,
        ends: _Numbers | None = None,
        seed: int = 0,
    ) -> None: ...
