import numpy as np
from numpy.typing import NDArray

from nx_simplex._kernels.core.schedule import Worker

_Rows = tuple[NDArray[np.int64], NDArray[np.int32]]

def count(
    first_step: _Rows, second_step: _Rows, edges: _Rows, most: int, worker: Worker
) -> NDArray[np.int64]: ...
