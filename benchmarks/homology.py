"""Betti numbers against pyflagser, and the triad census against igraph, with answers compared.

All start from the same matrix, except that igraph gets its own graph ready made. pyflagser takes
about a quarter of an hour on bbp_r0c10, so that is the part "circuit-peer", which has to be named.
"""

from functools import partial
from statistics import geometric_mean
from typing import Any

import networkx as nx
from harness import (
    Data,
    best_time,
    describe_machine,
    duration,
    in_new_process,
    parser,
    peak_megabytes,
    require,
    table_head,
    table_row,
)
from peers import time_unit

from nx_simplex.graph import SimplexGraph
from nx_simplex.homology.betti import betti_numbers

SMALL = ["celegans_cook2019", "flagser_medium", "sonata_allen_l4", "er128", "bbp_l5_ttpc"]
LARGE = ["bbp_r0c10", "cortex5k"]
TRIADS = ["celegans_cook2019", "wiki_vote", "bbp_l5_ttpc"]  # igraph takes minutes on bbp_r0c10.


def against_pyflagser(data: Data, names: list[str]) -> None:
    from pyflagser import flagser_unweighted

    table_head("graph", "nx-simplex", "on one thread", "coeff=3", "pyflagser", "speed-up")
    ratios = []
    for name in names:
        matrix = data.matrix(name)
        seconds, ours = best_time(partial(betti_numbers, matrix))
        one_thread = best_time(partial(betti_numbers, matrix, n_jobs=1))[0]
        odd_prime = best_time(partial(betti_numbers, matrix, coeff=3))[0]
        peer_seconds, theirs = best_time(partial(flagser_unweighted, matrix))
        data.check(name, "betti", ours)
        require(list(ours.values()) == theirs["betti"], f"pyflagser differs on {name}")
        ratios.append(peer_seconds / seconds)
        times = map(duration, (seconds, one_thread, odd_prime, peer_seconds))
        table_row([name, *times, f"{ratios[-1]:.0f}x"])
    table_row(["geometric mean", *[""] * 4, f"{geometric_mean(ratios):.0f}x"])


def measured(data: Data, name: str) -> tuple[float, dict[int, int], float]:
    return *best_time(partial(betti_numbers, data.matrix(name))), peak_megabytes()


def large_graphs(data: Data) -> None:
    unit = time_unit(data)
    table_head("graph", "time", f"units of {duration(unit)}", "peak memory", "Betti numbers")
    for name in LARGE:
        seconds, betti, megabytes = in_new_process(measured, data, name)
        if name == "cortex5k":
            # It has no known answer. Its reverse has the same homology, reached by other pivots.
            require(betti == betti_numbers(data.matrix(name).T), f"{name} differs from its reverse")
        else:
            data.check(name, "betti", betti)
        cells = duration(seconds), f"{seconds / unit:.2f}", f"{megabytes:.0f} MB"
        table_row([name, *cells, ", ".join(map(str, betti.values()))])


def triads(data: Data) -> None:
    import igraph

    def census(matrix: Any) -> dict[str, int]:
        graph: Any = SimplexGraph(matrix)
        return dict(nx.triadic_census(graph))

    table_head("triad census of", "nx-simplex", "igraph", "speed-up")
    for name in TRIADS:
        matrix = data.matrix(name)
        edges = list(zip(*matrix.nonzero(), strict=True))
        peer_seconds, theirs = best_time(igraph.Graph(matrix.shape[0], edges, True).triad_census)
        seconds, ours = best_time(partial(census, matrix))
        require(ours == {kind: theirs[kind] for kind in ours}, f"igraph differs on {name}")
        table_row([name, *map(duration, (seconds, peer_seconds)), f"{peer_seconds / seconds:.0f}x"])


def main() -> None:
    options = parser(__doc__)
    usual = ["peer", "large", "triads"]
    options.add_argument("--only", nargs="+", choices=[*usual, "circuit-peer"], default=usual)
    arguments = options.parse_args()
    data, parts = Data(arguments.data), arguments.only
    describe_machine()
    if names := SMALL * ("peer" in parts) + LARGE[:1] * ("circuit-peer" in parts):
        against_pyflagser(data, names)
    if "large" in parts:
        large_graphs(data)
    if "triads" in parts:
        triads(data)


if __name__ == "__main__":
    main()
