from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from nx_simplex._ext.core.schedule import Worker

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

class Chain:
    hastings: bool
    longest_excursion: int
    most_moves_outside: int
    def __init__(
        self,
        indptr: NDArray[np.int64],
        indices: NDArray[np.int32],
        directed: bool,
        fixed_degrees: bool,
        top: int,
        counts: Sequence[int] | None,
        seed: int,
        worker: Worker,
    ) -> None: ...
    @property
    def inside(self) -> bool: ...
    @property
    def can_return(self) -> bool: ...
    @property
    def steps(self) -> int: ...
    @property
    def steps_inside(self) -> int: ...
    @property
    def counts(self) -> tuple[int, ...]: ...
    def keep_classes(self, tables: object) -> None: ...
    def keep_skeleton(
        self, ends: NDArray[np.int32], class_starts: _Integers, class_stops: _Integers
    ) -> None: ...
    def bin_surplus(self) -> _Floats: ...
    def set_constraints(self, constraints: Sequence[Mapping[str, float]]) -> None: ...
    def set_walls(
        self, tilt: _Floats, precision: _Floats, nearness: _Floats, focus: float, centring: _Floats
    ) -> None: ...
    def set_moves(
        self,
        shares: Sequence[float],
        mirrored: float,
        screen: Sequence[float] = ...,
        heavy: float = ...,
        leniency: float = ...,
    ) -> None: ...
    def sums(self) -> tuple[NDArray[np.int64], _Floats, _Floats, _Floats, _Floats]: ...
    def rows(self) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
    def search(self, steps: int, weights: _Floats) -> bool: ...
    def run(self, steps: int, steps_inside: int = ...) -> None: ...
    def return_inside(self) -> None: ...
