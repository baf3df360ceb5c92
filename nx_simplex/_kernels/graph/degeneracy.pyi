import numpy as np
from numpy.typing import NDArray

def degeneracy_order(
    indptr: NDArray[np.int64], indices: NDArray[np.int32]
) -> tuple[NDArray[np.int32], int]: ...
