"""Arrays of simplices, and nodes and values by position."""

from collections import defaultdict
from functools import partial
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import brute_simplices, random_digraph, random_matrix

import nx_simplex as nxs

pd = pytest.importorskip("pandas")


@pytest.mark.parametrize("seed", range(4))
def test_arrays_and_tables_against_brute_force(seed, backend):
    G = nx.relabel_nodes(random_digraph(7, 0.85, seed / 4, seed), lambda v: ("n", 6 - v))
    G.add_node("isolated")
    number = {node: place for place, node in enumerate(G)}.__getitem__
    for d in range(9):
        rows = sorted(list(map(number, simplex)) for simplex in brute_simplices(G, d))
        array = nxs.simplex_array(G, d, backend=backend)
        assert (array.shape, sorted(array.tolist())) == ((len(rows), d + 1), rows)
        faces = {f for s in brute_simplices(G, d + 1) for f in combinations(map(number, s), d + 1)}
        maximal = nxs.simplex_array(G, d, maximal=True, backend=backend).tolist()
        assert sorted(maximal) == [row for row in rows if tuple(row) not in faces]
        table = nxs.position_table(G, d, backend=backend)
        assert list(table.index) == list(G)
        assert table.to_numpy().T.tolist() == [
            np.bincount(c, minlength=8).tolist() for c in array.T
        ]


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("maximal", [True, False])
def test_the_order_is_the_same_for_any_threads(directed, maximal, instruction_set):
    G = nxs.SimplexGraph(random_matrix(140, 0.55, 0.05, 1), directed=directed)
    one, three = (nxs.simplex_array(G, 3, maximal, n_jobs=jobs) for jobs in (1, 3))
    counts = (nxs.maximal_simplex_counts if maximal else nxs.simplex_counts)(G, max_dim=3)
    assert np.array_equal(one, three)
    assert len(np.unique(one @ 140 ** np.arange(4))) == len(one) == counts[3]
    matrix = G.to_scipy().toarray()
    assert all(matrix[one[:, i], one[:, j]].all() for i, j in combinations(range(4), 2))
    assert directed or (np.diff(one) > 0).all()
    assert list(islice(nxs.simplices(G, 3, maximal), 3000)) == list(map(tuple, one[:3000].tolist()))


@pytest.mark.parametrize(("n", "d", "limit"), [(30, 2, 1e5), (60, 12, None)])
def test_an_array_that_would_not_fit_is_refused(n, d, limit):
    with pytest.raises(nxs.MemoryLimitError, match="simplex_profile"):
        nxs.simplex_array(np.ones((n, n)), d, memory_limit=limit)
    assert len(next(nxs.simplices(np.ones((n, n)), d))) == d + 1


def brute_profile(G, value_of, size, once):
    standing = defaultdict(list)
    for d in range(len(G)):
        for simplex in brute_simplices(G, d):
            for places in combinations(range(d + 1), size):
                standing[d, *places].append(tuple(simplex[place] for place in places))
    rows = []
    for key, items in sorted(standing.items()):
        values = np.array([value_of[item] for item in (set(items) if once else items)])
        known = values[~np.isnan(values)]
        rows.append(
            [*key, *((known.mean(), known.std()) if len(known) else [np.nan] * 2), len(known)]
        )
    return np.array(rows)


@pytest.mark.parametrize("per", ["simplex", "element"])
@pytest.mark.parametrize("seed", range(3))
def test_profiles_against_brute_force(per, seed, backend):
    G, rng = random_digraph(7, 0.9, 0.2 + seed / 5, seed), np.random.default_rng(seed)
    for kind, size in ("node_values", 1), ("edge_values", 2):
        values = 1e6 + rng.random((7,) * size)
        values[(3,) * size] = values.flat[1] = np.nan
        profile = nxs.simplex_profile(G, **{kind: values}, per=per, backend=backend)
        expected = brute_profile(G, values, size, per == "element")
        assert profile.to_numpy() == pytest.approx(expected, rel=1e-12, abs=1e-7, nan_ok=True)


@pytest.mark.parametrize("per", ["simplex", "element"])
def test_profiles_of_wide_neighbourhoods(per, instruction_set):
    G, values = random_matrix(130, 0.7, 0.1, 1), np.random.default_rng(1).random((130, 130))
    one, three = (nxs.simplex_profile(G, None, values, per, max_dim=3, n_jobs=n) for n in (1, 3))
    assert one.equals(three)
    rows = nxs.simplex_array(G, 3)
    for _, i, j, mean, _, count in one.query("d == 3").itertuples(index=False):
        edges = 130 * rows[:, i] + rows[:, j]
        edges = np.unique(edges) if per == "element" else edges
        assert (mean, count) == (pytest.approx(values.flat[edges].mean()), len(edges))


def test_every_form_of_values(tmp_path):
    G = nx.DiGraph([("b", "c"), ("a", "b"), ("a", "c"), ("c", "a")])
    rates = {"a": 1, "b": 2}
    nx.set_node_attributes(G, rates, "rate")
    forms = (
        "rate",
        rates,
        pd.Series(rates),
        pd.Series(rates | {"c": None}, dtype="Int64"),
        [2, np.nan, 1],
    )
    assert len({nxs.simplex_profile(G, form).to_csv() for form in forms}) == 1
    matrix = np.arange(9.0).reshape(3, 3)
    for (u, v), value in zip(G.edges, matrix[nx.to_numpy_array(G) > 0], strict=True):
        G.add_edge(u, v, weight=value, size=value)
    np.save(tmp_path / "matrix.npy", matrix)
    frame = pd.DataFrame(matrix, list(G), list(G)).iloc[::-1]
    on_disk = np.load(tmp_path / "matrix.npy", mmap_mode="r")
    forms = "weight", "size", matrix, sp.coo_matrix(matrix), frame, on_disk
    profiles = [nxs.simplex_profile(G, edge_values=form) for form in forms]
    profiles.append(nxs.simplex_profile(nxs.SimplexGraph(G, weight=True), edge_values="weight"))
    assert len({profile.to_csv() for profile in profiles}) == 1
    assert nxs.simplex_profile(G, edge_values="reciprocal")["mean"].tolist() == [0.5, 0, 1, 0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "either"),
        ({"node_values": {0: 1, "x": 2}}, "graph lacks: 'x'"),
        ({"node_values": [1, 2]}, r"shape \(2,\), and the graph has 3"),
        ({"node_values": "rate"}, "names no attribute"),
        ({"node_values": ["a", "b", "c"]}, "must be numbers"),
        ({"node_values": [1, np.inf, 2]}, "infinite"),
        ({"edge_values": np.ones((2, 3))}, r"shape \(2, 3\)"),
        ({"edge_values": "size"}, "names no attribute"),
        ({"edge_values": "reciprocal", "per": "edge"}, "per must be"),
    ],
)
def test_values_that_do_not_fit(options, cause):
    with pytest.raises(ValueError, match=cause):
        nxs.simplex_profile(nx.path_graph(3, nx.DiGraph), **options)


def test_graphs_without_positions(backend):
    with pytest.raises(ValueError, match="directed"):
        nxs.position_table(nx.path_graph(3), 1)
    for n in 0, 2:
        G = nx.empty_graph(n, nx.DiGraph)
        assert len(nxs.simplex_profile(G, np.ones(n), backend=backend)) == bool(n)
        assert nxs.simplex_profile(G, edge_values="reciprocal", backend=backend).empty


@pytest.mark.full_speed
def test_a_profile_is_a_statistic(celegans):
    profile = partial(nxs.simplex_profile, edge_values="reciprocal", max_dim=3)
    result = nxs.null_test(celegans, profile, 19, preserve=["degrees"], seed=1)
    assert result.observed[1, 0, 1] == pytest.approx(nx.reciprocity(celegans))
    assert result.p_value[3, 2, 3] == 0.05
