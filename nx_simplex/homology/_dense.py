"""Finishes a rank by dense elimination, on every thread."""

from collections.abc import Callable

import numpy as np

from nx_simplex._runtime.instruction_sets import load
from nx_simplex.homology._resources import Resources
from nx_simplex.homology._sparse import Rank, Remainder

_STRIP_BYTES = 64


def finish_densely(
    remainder: Remainder, rank: Rank, resources: Resources, show: Callable[[float], None]
) -> None:
    """Narrow `rank` to its value, a panel of columns at a time."""
    kernels, memory, run = load("homology.dense"), resources.memory, resources.run
    matrix, triangle, inverses = remainder.matrix, remainder.triangle, resources.inverses
    height, width = len(triangle.other_rows), len(triangle.inactive)
    strip_width, panel_width, combination_bytes = kernels.layout(resources.prime)
    count = -(-width // strip_width)
    strips = memory.aligned_bytes(count * height * _STRIP_BYTES).reshape(count, height, -1)
    combinations = memory.aligned_bytes(height * combination_bytes)
    chosen = np.zeros(panel_width, np.int64)
    run(kernels.substitute, matrix, triangle, strips, inverses, memory, units=count)
    done = 0
    for column in range(0, width, panel_width):
        strip, panel = column // strip_width, column % strip_width // panel_width
        found = run(
            kernels.choose_pivots, strips[strip, done:], panel, inverses, combinations, chosen
        )
        rest = strips[(column + panel_width) // strip_width :]
        if found and column + panel_width < width:
            step = done, combinations, chosen[:found], resources.prime, memory
            run(kernels.subtract_pivots, rest, *step, units=len(rest))
        done += found
        rank.add(found, max(width - column - panel_width, 0))
        show(1 - (1 - column / width) ** 2 * (1 - done / height))
