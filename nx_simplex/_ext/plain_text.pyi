from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.schedule import Worker

class Piece:
    def __init__(self, data: bytes, start: int, stop: int) -> None: ...
    def scan(
        self, worker: Worker, delimiter: int, width: int, wanted: Sequence[int], numeric: int
    ) -> bool: ...

def joined_column(
    pieces: list[Piece], place: int
) -> tuple[NDArray[Any] | list[str], NDArray[np.int32] | None]: ...
