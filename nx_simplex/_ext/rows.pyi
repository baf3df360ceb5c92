from collections.abc import Mapping
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

_Rows: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int32]]

def simplify(
    indptr: NDArray[np.int64], indices: NDArray[Any], keep: NDArray[np.uint8] | None
) -> _Rows: ...
@overload
def from_pairs(n: int, sources: NDArray[Any], targets: NDArray[Any]) -> _Rows: ...
@overload
def from_pairs(
    n: int, sources: NDArray[Any], targets: NDArray[Any], weights: NDArray[np.float64]
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.float64]]: ...
def from_adjacency(labels: list[Any], adjacency: Mapping[Any, Mapping[Any, Any]]) -> _Rows: ...
