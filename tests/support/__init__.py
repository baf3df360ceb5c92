"""Graphs and independent right answers for the tests."""

import json
import os
from collections import Counter
from itertools import combinations, permutations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

# Real graphs are not in the repository. Without this folder their tests skip.
DATA = Path(os.environ.get("NX_SIMPLEX_DATA", Path(__file__).parents[3] / "shared" / "data"))
NO_DATA = "there is no folder of real graphs; set NX_SIMPLEX_DATA"


def data_path(relative):
    if not DATA.is_dir():
        pytest.skip(NO_DATA)
    if not (DATA / relative).exists():
        pytest.skip(f"{relative} is not in the folder of real graphs")
    return DATA / relative


def real_graph(name):
    return sp.load_npz(data_path(f"graphs/{name}.npz"))


def expected_counts(name):
    """The known ({d: N_d}, {d: A_d}) of a real graph."""
    row = json.loads(data_path("expected.json").read_text("utf-8"))[name]
    return tuple({int(d): v for d, v in row[f].items()} for f in ("simplices", "almost_simplices"))


def counts_of(signature):
    return signature.simplices, signature.almost_simplices


def padded(matrix, n):
    """With isolated nodes added, up to n."""
    result = sp.coo_array(matrix)
    result.resize((n, n))
    return result


def random_matrix(n, density, reciprocal, seed):
    """Each pair is joined with chance `density`, and then both ways with chance `reciprocal`."""
    rng = np.random.default_rng(seed)
    joined = np.triu(rng.random((n, n)) < density, 1)
    both, forward = rng.random((n, n)) < reciprocal, rng.random((n, n)) < 0.5
    return (joined & (both | forward)) | (joined & (both | ~forward)).T


def random_digraph(n, density, reciprocal, seed):
    matrix = random_matrix(n, density, reciprocal, seed)
    return nx.from_numpy_array(matrix, create_using=nx.DiGraph)


def brute_simplices(G, d):
    return [
        nodes
        for nodes in permutations(G, d + 1)
        if all(G.has_edge(u, v) for u, v in combinations(nodes, 2))
    ]


def brute_almost_simplices(G, d):
    """Definition 6, word for word, as a set of ({sigma, sigma'}, e)."""
    found = set()
    for sigma, other in permutations(brute_simplices(G, d - 1), 2):
        for i in range(d):
            for j in range(d):
                share_a_face = sigma[:i] + sigma[i + 1 :] == other[:j] + other[j + 1 :]
                if share_a_face and sigma[i] != other[j] and i <= j:
                    found.add((frozenset({sigma, other}), (sigma[i], other[j])))
    return found


def brute_counts(G):
    simplices, almost = Counter(), Counter()
    for d in range(len(G)):
        simplices[d] = len(brute_simplices(G, d))
        almost[d + 1] = len(brute_almost_simplices(G, d + 1))
    return dict(+simplices), dict(+almost)


def edge_lists(models):
    return [list(model.edges) for model in models]


def assert_close(got, wanted, rtol=0.01):
    assert {d: got.get(d) for d in wanted} == pytest.approx(wanted, rel=rtol, abs=0)
