from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.schedule import Worker

class Piece:
    def __init__(self, data: bytes, start: int, stop: int) -> None: ...
    @property
    def most_rows(self) -> int: ...
    def measure(self, worker: Worker) -> None: ...
    def scan(
        self,
        worker: Worker,
        delimiter: int,
        width: int,
        cells: dict[int, NDArray[Any]],
        first_row: int,
    ) -> bool: ...

def joined_column(
    pieces: list[Piece], place: int, cells: NDArray[Any]
) -> tuple[NDArray[Any] | list[str], NDArray[np.int32] | None]: ...
