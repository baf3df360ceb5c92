"""Graphs with the size and heavy tails of a whole fly's brain: counts and estimates.

Each row is a new process, timed from the matrix to the result. One unit is the time that pynads
takes on bbp_r0c10.
"""

from functools import partial
from math import comb

from harness import (
    Data,
    best_time,
    describe_machine,
    duration,
    in_new_process,
    in_turns,
    parser,
    peak_megabytes,
    require,
    table_head,
    table_row,
)
from peers import time_unit

import nx_simplex as nxs

MAX_DIMS = {"brain3m": None, "brain15m": 3}
SHOWN_DIMENSIONS = 10
SHORT_LIMIT = 10.0
HALF_WIDTHS = 2.5  # How far an estimate may be from a known value: about five standard errors.


def count(data: Data, name: str, max_dim: int | None) -> tuple[float, float]:
    seconds, signature = best_time(
        partial(nxs.simplex_signature, data.matrix(name), max_dim=max_dim), 5
    )
    data.check_signature(name, signature)
    return seconds, peak_megabytes()


def estimate(data: Data, name: str, limit: float) -> tuple[float, float, nxs.Signature]:
    seconds, signature = best_time(
        partial(nxs.estimate_signature, data.matrix(name), rtol=0, time_limit=limit, seed=0), 0
    )
    simplices, almost = data.expected(name, "simplices"), data.expected(name, "almost_simplices")
    for d, pairs in almost.items():
        require(d in signature.probabilities, f"dimension {d} of {name} was not reached")
        low, high = signature.intervals["probabilities"][d]
        error = abs(signature.probabilities[d] - comb(d + 1, 2) * simplices[d] / pairs)
        require(error <= HALF_WIDTHS * (high - low) / 2 + 1e-12, f"wrong p_{d} of {name}")
    return seconds, peak_megabytes(), signature


def widest(signature: nxs.Signature, field: str) -> str:
    values = getattr(signature, field)
    widths = [
        high / values[d] - 1
        for d, (_, high) in signature.intervals[field].items()
        if d <= SHOWN_DIMENSIONS
    ]
    return f"±{100 * max(widths):.2g}%"


def main() -> None:
    data = Data(parser(__doc__).parse_args().data)
    describe_machine()
    peaks: dict[str, float] = {}

    def time_count(name: str) -> float:
        seconds, peaks[name] = in_new_process(count, data, name, MAX_DIMS[name])
        return seconds

    counts = {name: partial(time_count, name) for name in MAX_DIMS}
    times = in_turns({"unit": partial(time_unit, data), **counts}, enough=60)
    unit = times["unit"]
    print(f"\nOne unit is {duration(unit)}.")

    table_head("graph", "max_dim", "time", "units", "peak memory")
    for name, max_dim in MAX_DIMS.items():
        cells = [name, max_dim or "none", duration(times[name]), f"{times[name] / unit:.2g}"]
        table_row([*cells, f"{peaks[name]:.0f} MB"])

    widths = [f"{symbol}, d ≤ {SHOWN_DIMENSIONS}" for symbol in ("p_d", "N_d")]
    table_head("graph", "time_limit", "took", "reached d", *widths, "peak memory")
    for label, limit in ("1 unit", unit), (duration(SHORT_LIMIT), SHORT_LIMIT):
        seconds, peak, signature = in_new_process(estimate, data, "brain15m", limit)
        cells = ["brain15m", label, duration(seconds), max(signature.probabilities)]
        cells += [widest(signature, field) for field in ("probabilities", "simplices")]
        table_row([*cells, f"{peak:.0f} MB"])


if __name__ == "__main__":
    main()
