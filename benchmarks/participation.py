"""Node and edge participation against pyflagsercount's containment counts.

Both start from the same matrix, use all cores, and end with their result in Python containers.
The column "as a table" is `participation_table`, which ends with a DataFrame.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from harness import (
    Data,
    best_time,
    describe_machine,
    duration,
    parser,
    require,
    table_head,
    table_row,
)
from peers import silenced

from nx_simplex._runtime.arguments import thread_count
from nx_simplex.algorithms.counts import simplex_closing_probabilities
from nx_simplex.algorithms.participation import (
    edge_participation,
    node_closing_probabilities,
    node_participation,
    participation_table,
)

GRAPHS = ["celegans_cook2019", "bbp_l5_ttpc", "bbp_r0c10"]
# Our call, and pyflagsercount's option and result key.
KINDS: dict[str, tuple[Callable[..., Mapping[Any, dict[int, int]]], str, str]] = {
    "nodes": (node_participation, "containment", "contain_counts"),
    "edges": (edge_participation, "edge_containment", "edge_contain_counts"),
}


def compare(name: str, matrix: Any, kind: str) -> None:
    from pyflagsercount import flagser_count

    participation, option, key = KINDS[kind]
    seconds, ours = best_time(partial(participation, matrix))
    one_thread = best_time(partial(participation, matrix, n_jobs=1))[0]
    peer = partial(flagser_count, matrix, threads=thread_count(None), **{option: True})
    with silenced():
        peer_seconds, result = best_time(peer)
    rows = result[key].items() if kind == "edges" else enumerate(result[key])
    theirs = {item: {d: count for d, count in enumerate(row) if count} for item, row in rows}
    require(ours == theirs, f"the participation of the {kind} of {name} differs")
    table_seconds, table = best_time(partial(participation_table, matrix, kind))
    dimensions: list[Any] = list(table.columns)
    listed = [[counts.get(d, 0) for d in dimensions] for counts in ours.values()]
    require(table.to_numpy().tolist() == listed, f"the table of the {kind} of {name} differs")
    times = map(duration, (seconds, one_thread, table_seconds, peer_seconds))
    table_row([name, kind, *times, f"{peer_seconds / seconds:.1f}x"])


def closing(name: str, matrix: Any) -> None:
    plain = best_time(partial(participation_table, matrix))[0]
    almost = participation_table(matrix, almost=True)
    seconds, shares = best_time(partial(node_closing_probabilities, matrix))
    pooled = ((shares * almost).sum() / almost.sum()).tolist()
    expected = list(simplex_closing_probabilities(matrix).values())
    require(np.allclose(pooled, expected), f"the closing probabilities of {name} differ")
    table_row([name, duration(plain), duration(seconds), f"{seconds / plain:.1f}"])


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--graphs", nargs="+", default=GRAPHS, metavar="NAME")
    arguments = options.parse_args()
    data = Data(arguments.data)
    describe_machine()
    table_head(
        "graph", "of", "nx-simplex", "on one thread", "as a table", "pyflagsercount", "speed-up"
    )
    for name in arguments.graphs:
        for kind in KINDS:
            compare(name, data.matrix(name), kind)
    table_head("graph", "`participation_table`", "`node_closing_probabilities`", "ratio")
    for name in arguments.graphs:
        closing(name, data.matrix(name))


if __name__ == "__main__":
    main()
