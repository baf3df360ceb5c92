import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

_Starts = NDArray[np.int64]
_Indices = NDArray[np.int32]

def transposed(
    indptr: _Starts, indices: _Indices, worker: Worker, only_downward: bool = ...
) -> tuple[_Starts, _Indices]: ...
def shared_arcs(
    indptr: _Starts,
    indices: _Indices,
    other_indptr: _Starts,
    other_indices: _Indices,
    worker: Worker,
) -> int: ...
def degree_measures(indptr: _Starts, indices: _Indices, worker: Worker) -> tuple[int, float]: ...
