from typing import Any

import numpy as np
from numpy.typing import NDArray

def encode(column: Any, codes: NDArray[np.int32], bits: int = 20) -> tuple[bytes, bytes]: ...
