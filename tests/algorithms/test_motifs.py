from math import isnan

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import random_matrix

import nx_simplex as nxs

MOTIFS = ("divergent", "chain", "convergent")


@pytest.mark.parametrize(
    ("strict", "expected"),
    [
        (False, (3616 / 14293, 5050 / 24381, 3449 / 15420)),
        (True, (1838 / 8956, 1828 / 14107, 2005 / 10483)),
    ],
)
def test_ratios_of_celegans(celegans, strict, expected, backend):
    p = 2194 / (279 * 278)
    assert nxs.motif_closing_ratios(celegans, strict, backend=backend) == {
        **dict(zip(MOTIFS, expected, strict=True)),
        "chance": pytest.approx(2 * p - p * p),
    }


@pytest.mark.parametrize("n", [5, 64, 65, 66, 200])
@pytest.mark.parametrize("strict", [False, True])
def test_ratios_agree_with_matrix_products(n, strict, instruction_set):
    A = random_matrix(n, 0.9 if n in (5, 200) else 1, 0.3, n)
    A[:3, :3] = [[0, 1, 1], [0, 0, 1], [0, 0, 0]]
    B = (A & ~A.T if strict else A).astype(float)
    ratios = nxs.motif_closing_ratios(A, strict, n_jobs=3)
    for motif, paths in zip(MOTIFS, (B.T @ B, B @ B, B @ B.T), strict=True):
        assert ratios[motif] == paths[A | A.T].sum() / (paths.sum() - paths.trace())


def test_undirected_ratios_are_the_transitivity(backend):
    G = nx.karate_club_graph()
    expected = dict.fromkeys(MOTIFS, nx.transitivity(G)) | {"chance": nx.density(G)}
    assert nxs.motif_closing_ratios(G, backend=backend) == pytest.approx(expected)
    assert isnan(nxs.motif_closing_ratios(G, strict=True, backend=backend)["chain"])


@pytest.mark.parametrize("G", [nx.DiGraph(), nx.DiGraph([(0, 0)])])
def test_without_a_pair_of_nodes_every_ratio_is_nan(G, backend):
    ratios = nxs.motif_closing_ratios(G, backend=backend)
    assert [motif for motif, ratio in ratios.items() if isnan(ratio)] == [*MOTIFS, "chance"]


def test_a_hub_with_more_wedges_than_could_be_visited():
    n = 300_000
    edges = np.r_[np.zeros(n, int), 1], np.r_[np.arange(1, n + 1), 2]
    star = sp.coo_array((np.ones(n + 1), edges), shape=(n + 1, n + 1))
    assert nxs.motif_closing_ratios(star)["divergent"] == 2 / (n * (n - 1))


def test_strict_is_a_truth_value():
    with pytest.raises(TypeError, match="strict must be"):
        nxs.motif_closing_ratios(nx.DiGraph(), "no")
