from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.core.schedule import Worker

_Rows: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int32]]

def simplify(
    indptr: NDArray[np.int64], indices: NDArray[Any], keep: NDArray[np.uint8] | None
) -> _Rows: ...
def from_adjacency(labels: list[Any], adjacency: Mapping[Any, Mapping[Any, Any]]) -> _Rows: ...

class Pairs:
    def __init__(self, n: int, m: int, parts: int, weighted: bool) -> None: ...
    @property
    def buckets(self) -> int: ...
    def count(
        self, sources: NDArray[Any], targets: NDArray[Any], part: int, worker: Worker
    ) -> None: ...
    def finish_counting(self) -> None: ...
    def deal(
        self,
        sources: NDArray[Any],
        targets: NDArray[Any],
        weights: NDArray[np.float64] | None,
        part: int,
        worker: Worker,
    ) -> None: ...
    def merge(self, least: float, worker: Worker) -> int: ...
    def rows(self) -> _Rows: ...
