"""The topological measures as statistics of `null_test`."""

from functools import partial

import networkx as nx
import pytest
from support import random_digraph

import nx_simplex as nxs

G, *MODELS = (random_digraph(12, 0.3 + 0.15 * seed, 0.3, seed) for seed in (3, 0, 1, 2, 4))


def around(graph, node):
    return nx.ego_graph(graph, node, undirected=True)


@pytest.mark.parametrize(
    ("statistic", "key", "value"),
    [
        (nxs.betti_numbers, 3, lambda g: nxs.betti_numbers(g).get(3, 0)),
        (nxs.betti_bounds, (1, 1), lambda g: nxs.betti_numbers(g)[1]),
        (nxs.maximal_simplex_counts, 2, lambda g: len(list(nxs.simplices(g, 2, True)))),
        (partial(nxs.node_participation, role="sink"), (5, 1), lambda g: g.in_degree[5]),
        (partial(nxs.participation_table, role="source"), (5, 1), lambda g: g.out_degree[5]),
        (nxs.skeleton_edge_counts, (1, 1), lambda g: sum(e[::-1] in g.edges for e in g.edges)),
        (nxs.neighborhood_table, (5, "euler"), lambda g: nxs.euler_characteristic(around(g, 5))),
        (
            partial(nxs.neighborhood_table, nodes=[5], betti=True),
            (5, 3, "simplices"),
            lambda g: nxs.simplex_counts(around(g, 5)).get(3, 0),
        ),
        (nx.triadic_census, "030T", lambda g: nx.triadic_census(g)["030T"]),
        (lambda g: nxs.participation_table(g)[1], 5, lambda g: g.degree[5]),
    ],
)
def test_each_value_is_tested_under_its_key(statistic, key, value):
    result = nxs.null_test(G, statistic, models=MODELS, as_networkx=False)
    assert result.observed[key] == value(G)
    assert list(result.null_values[key]) == list(map(value, MODELS))
    assert len(result.to_pandas()) == len(str(result).splitlines()) - 2


def test_the_euler_characteristic_against_drawn_models(celegans):
    result = nxs.null_test(celegans, nxs.euler_characteristic, 19, preserve=["degrees"], seed=1)
    assert (result.observed, result.samples_used) == (-11, 19)
