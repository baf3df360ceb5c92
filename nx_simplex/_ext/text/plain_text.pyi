from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.core.schedule import Worker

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
        groups: list[list[int]],
        first_row: int,
    ) -> bool: ...
    def recode(self, worker: Worker) -> None: ...

def merge(pieces: list[Piece], group: int) -> NDArray[np.int64] | list[str]: ...
def close_gaps(pieces: list[Piece], cells: NDArray[Any]) -> NDArray[Any]: ...
