"""The exact Betti numbers of a graph."""

from nx_simplex.graph import SimplexGraph
from nx_simplex.homology._boundaries import list_faces
from nx_simplex.homology._ranks import Ranks
from nx_simplex.homology._resources import Resources


def exact_betti_numbers(G: SimplexGraph, min_dim: int, resources: Resources) -> dict[int, int]:
    top = resources.options.top_dimension(len(G))
    ranks = Ranks(len(G), list(list_faces(G, top + 1, resources)))
    if min_dim < len(ranks.counts):
        ranks.narrow(min_dim, resources, must_finish=True)
    rank = {d: proven.low for d, proven in ranks.proven.items()}
    return {
        d: count - rank.get(d, 0) - rank.get(d + 1, 0)
        for d, count in enumerate(ranks.counts)
        if count and min_dim <= d <= top
    }
