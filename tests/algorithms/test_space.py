"""`connection_probability`, and the ways to give groups and positions."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from support import random_matrix

import nx_simplex as nxs
from nx_simplex.graph import group_numbers


def by_brute_force(G, points, boundaries):
    distances, matrix = cdist(points, points), G.to_scipy().toarray()
    is_pair = ~np.eye(len(G), dtype=bool) if G.is_directed() else np.tri(len(G), k=-1, dtype=bool)
    bins = np.searchsorted(boundaries, distances, side="right") - 1
    return [
        np.bincount(bins[mask], minlength=len(boundaries)).tolist()
        for mask in (is_pair, is_pair & matrix)
    ]


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("bins", [1, 7, [0, 1, 2**0.5, 3, 5], [2.5, np.inf]], ids=str)
@pytest.mark.parametrize(("axes", "grid"), [(1, False), (3, False), (2, True), (5, True)])
def test_pairs_and_edges_equal_brute_force(axes, grid, bins, directed):
    """On a grid many nodes coincide, and many distances lie on a boundary."""
    points = 8 * np.random.default_rng(axes).random((300, axes))
    points = np.floor(points) if grid else points
    G = nxs.SimplexGraph(random_matrix(300, 0.05, 0.3, seed=1), directed)
    table = nxs.connection_probability(G, points, bins)
    assert [table.pairs.tolist(), table.edges.tolist()] == by_brute_force(G, points, table.low)
    assert [*table.low, np.inf] == [0, *table.high]
    assert np.allclose(table.probability, table.edges / table.pairs, equal_nan=True)
    if bins == 7 and not grid:
        assert len(table) == 7
        assert np.ptp(table.edges) <= 3


def placed():
    G = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")])
    for node, (x, y) in zip(G, [(0, 0), (3, 4), (3, 0), (9, 9)], strict=True):
        G.nodes[node].update(x=x, y=y, pos=np.array([x, y]), layer=x % 2, kind="EI"[y > 0])
    return G


def test_every_form_of_positions_gives_the_same_table():
    G = placed()
    pos = dict(G.nodes(data="pos"))
    frame = pd.DataFrame(pos).T.iloc[::-1]
    forms = [("x", "y"), "pos", pos, pd.Series(pos), frame, np.array([*pos.values()])]
    for positions in [*forms, [tuple(p) for p in pos.values()]]:
        table = nxs.connection_probability(G, positions, [4, 5])
        assert (table.pairs.tolist(), table.edges.tolist()) == ([2, 2, 8], [1, 1, 2])


@pytest.mark.parametrize("n", [0, 1, 40])
def test_nodes_at_one_point_share_one_bin(n):
    table = nxs.connection_probability(nx.path_graph(n), np.ones((n, 3)))
    assert table.iloc[:, :4].to_numpy().tolist() == [[0, np.inf, n * (n - 1) / 2, max(n - 1, 0)]]


@pytest.mark.parametrize(
    ("change", "positions", "message"),
    [
        ({"pos": None}, "pos", "node 'c' has no position. Give it one, or leave it out"),
        ({"y": np.nan}, ["x", "y"], "node 'c' has no value for 'y'. Give it a position"),
        ({"pos": [1, np.nan]}, "pos", r"node 'c' has the position \[1.0, nan\]. Give it finite"),
        ({"x": np.inf}, ["x", "y"], "node 'c' .* Give it finite"),
        ({"pos": [1, 2, 3]}, "pos", "node 'c' has 3 coordinates, and node 'a' has 2"),
        ({"pos": "left"}, "pos", "node 'c' has the position 'left'. Give it a list of numbers"),
        ({}, ["x", "z"], "no node has a value for the attribute 'z'; the nodes have 'kind'"),
        ({}, {"a": 1, "b": 2}, r"node 'c' has no position \(and so have 1 more\)"),
        ({}, np.zeros((3, 2)), "positions has 3 entries, and the graph has 4 nodes"),
    ],
)
def test_a_bad_position_is_named_with_its_node(change, positions, message):
    G = placed()
    G.nodes["c"].update(change)
    with pytest.raises(ValueError, match=message):
        nxs.connection_probability(G, positions)


@pytest.mark.parametrize(
    "bins", [0, 10**9, [], [2, 1], [1, 1], [-1, 2], [1, np.nan], "12", [[1, 2]]]
)
def test_bad_bins_are_refused(bins):
    with pytest.raises(ValueError, match="bins must be"):
        nxs.connection_probability(placed(), "pos", bins)


def test_groups_come_from_names_a_mapping_or_an_array():
    G = nxs.SimplexGraph(placed())
    for groups in "kind", ["kind"], dict(G.nodes(data="kind")), np.array(list("EIEI")):
        numbers, values = group_numbers(G, groups)
        assert (numbers.tolist(), values) == ([0, 1, 0, 1], ["E", "I"])
    numbers, values = group_numbers(G, ["layer", "kind"])
    assert (numbers.tolist(), values) == ([0, 2, 1, 2], [(0, "E"), (1, "E"), (1, "I")])
    with pytest.raises(ValueError, match=r"node 'b' has no group .* such as .unknown"):
        group_numbers(G, {"a": 1, "b": np.nan})


def test_the_plot_shows_the_table():
    from matplotlib.figure import Figure

    table, ax = nxs.connection_probability(placed(), "pos", [4, 5]), Figure().subplots()
    nxs.plot_connection_probability(table, ax=ax, label="$a")
    nxs.plot_connection_probability(placed(), "pos", [4, 5], ax=ax)
    for line in ax.lines:
        assert line.get_xydata()[:3].tolist() == [[0, 0.5], [4, 0.5], [5, 0.25]]
    assert ax.lines[0].get_color() != ax.lines[1].get_color()
