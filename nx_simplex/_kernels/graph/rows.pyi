from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Rows: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int32]]

def simplify(
    indptr: NDArray[np.int64], indices: NDArray[Any], keep: NDArray[np.uint8] | None
) -> _Rows: ...
def from_adjacency(labels: list[Any], adjacency: Mapping[Any, Mapping[Any, Any]]) -> _Rows: ...
def add_repeats(
    n: int, keys: NDArray[np.int64], tag_bits: int, weights: NDArray[Any] | None
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[Any]]: ...
