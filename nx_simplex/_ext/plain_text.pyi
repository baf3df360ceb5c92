from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

def split_columns(
    data: bytes, after: int, delimiter: int, width: int, wanted: Sequence[int], numeric: int
) -> list[tuple[NDArray[Any] | list[str], NDArray[np.int32] | None]] | None: ...
