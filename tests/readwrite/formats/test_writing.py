import csv
import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from files_support import BIG, edges_of

import nx_simplex as nxs
from nx_simplex.readwrite import _write

AWKWARD = [
    "=1+1", "-x", "@a", "+1", "#tag", "%", "'=b", "'c", "a,b", 'say "hi"', "x;=2", "two\nlines",
    "NA", "007", "6.48E+17", "1.0", "é", "<&>", "#N/A", "source", "target", "Total", "(a)", "a b",
]  # fmt: skip


def with_lone_node(labels, kind=nx.DiGraph):
    G = nx.cycle_graph(labels[:-1], create_using=kind)
    G.add_node(labels[-1])
    return G


GRAPHS = {
    "numbered": with_lone_node([0, 1, 2, 3]),
    "long ids": with_lone_node([BIG + 1, -4, BIG, 2**70]),
    "awkward": with_lone_node(AWKWARD),
    "undirected": with_lone_node(list("dcba"), nx.Graph),
    "like the header": nx.DiGraph([("source", "target"), ("target", "source")]),
    "like a matrix": nx.DiGraph([("target", "1")]),
    "bracketed": nx.DiGraph([("(a)", "(b)"), ("c", "(a)")]),
    "two rows": nx.DiGraph([(0, 1), (1, 0)]),
    "no edges": nx.empty_graph(3, nx.DiGraph),
    "undirected without edges": nx.empty_graph(["a"]),
    "empty": nx.DiGraph(),
}


@pytest.mark.parametrize("suffix", [".csv", ".TSV", ".npz", ".graphml", ".csv.gz", ".graphml.xz"])
@pytest.mark.parametrize("name", GRAPHS)
def test_a_graph_reads_back_whole(tmp_path, name, suffix):
    G = GRAPHS[name]
    nxs.write_graph(G, tmp_path / f"g{suffix}")
    H = nxs.read_graph(tmp_path / f"g{suffix}")
    assert H.is_directed() == G.is_directed()
    assert nx.utils.graphs_equal(H.to_networkx(), G)


@pytest.mark.parametrize("suffix", [".npz", ".graphml"])
@pytest.mark.parametrize("labels", [["2", "1", "3"], [(1, ("a", 2)), " x\0", 1.5], [1, "1", "\r"]])
def test_labels_of_any_kind_their_order_and_attributes(tmp_path, suffix, labels):
    G = with_lone_node(labels)
    G.nodes[labels[0]].update(a=1, b=" <é>\r\n", c=(1, [2.5, None]), d=True, e={1: 2}, f="")
    G.nodes[labels[2]].update(a="one", b=np.float32(0.5), c=2**70, d=float("inf"))
    nxs.write_graph(G, tmp_path / f"g{suffix}")
    H = nxs.read_graph(tmp_path / f"g{suffix}").to_networkx()
    assert list(H.nodes(data=True)) == list(G.nodes(data=True))
    assert set(H.edges) == set(G.edges)


def test_other_libraries_read_what_is_written(tmp_path, celegans):
    for suffix in ("npz", "graphml", "flag"):
        nxs.write_graph(celegans, tmp_path / f"g.{suffix}")
    expected = nx.to_scipy_sparse_array(celegans, weight=None, dtype=bool)
    assert not (sp.load_npz(tmp_path / "g.npz") != expected).nnz
    assert set(nx.read_graphml(tmp_path / "g.graphml").edges) == set(celegans.edges)
    assert not (nxs.read_graph(tmp_path / "g.flag").to_scipy() != expected).nnz


def test_pyflagser_reads_what_is_written(tmp_path):
    pyflagser = pytest.importorskip("pyflagser")
    nxs.write_graph(GRAPHS["numbered"], tmp_path / "g.flag")
    expected = nx.to_numpy_array(GRAPHS["numbered"])
    for load in (pyflagser.load_unweighted_flag, pyflagser.load_weighted_flag):
        assert (load(tmp_path / "g.flag").toarray() == expected).all()


def test_flag_holds_an_undirected_edge_both_ways(tmp_path):
    for G, edges in [(nx.path_graph(2), {(0, 1), (1, 0)}), (nx.Graph(), set())]:
        nxs.write_graph(G, tmp_path / "g.flag")
        assert edges_of(nxs.read_graph(tmp_path / "g.flag")) == edges


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    nxs.write_graph(GRAPHS["awkward"], tmp_path / "g.csv")
    with open(tmp_path / "g.csv", newline="", encoding="utf-8") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {"'=1+1", "'-x", "'@a", "'+1", "'6.48E+17", "'007"} <= cells
    assert not any(cell.startswith(("=", "+", "-", "@")) for cell in cells)


@pytest.mark.parametrize(
    ("G", "name", "cause"),
    [
        (nx.path_graph(2), "g.xyz", r"\.csv, \.tsv"),
        (nx.Graph([(1, "1")]), "g.csv", "same name"),
        (nx.Graph([("a ", "b")]), "g.csv", "padding"),
        (nx.Graph(), "g.csv", "undirected"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, G, name, cause):
    (tmp_path / name).write_text("old")
    with pytest.raises(nxs.GraphFileError, match=cause):
        nxs.write_graph(G, tmp_path / name)
    assert (os.listdir(tmp_path), (tmp_path / name).read_text("utf-8")) == ([name], "old")


def test_the_basic_formats_need_no_extra(tmp_path):
    script = f"""
import sys
class Missing:
    def find_spec(name, *_):
        if name in ("pandas", "python_calamine", "h5py"):
            raise ModuleNotFoundError(name, name=name)
sys.meta_path.insert(0, Missing)
import nx_simplex as nxs
for suffix in {list(_write.WRITERS)}:
    nxs.write_graph(nxs.datasets.celegans(), "g" + suffix)
    assert nxs.read_graph("g" + suffix).number_of_edges() == 2194
open("g.h5", "wb").write(b"\\x89HDF\\r\\n\\x1a\\n")
nxs.read_graph("g.h5")
"""
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert "MissingExtraError: reading HDF5 needs h5py" in run.stderr


def test_counting_does_not_import_pyarrow():
    script = """
import sys, networkx, nx_simplex, nx_simplex.cli
nx_simplex.simplex_signature(networkx.complete_graph(4))
nx_simplex.cli.main(["signature", "--max-dim", "2"])
sys.exit("pyarrow" in sys.modules)
"""
    subprocess.run([sys.executable, "-P", "-c", script], check=True, capture_output=True)


@pytest.mark.parametrize("suffix", [".csv", ".npz", ".graphml", ".flag"])
@pytest.mark.parametrize("weights", [(3, -2, 2**40), (0.1, 1e-30, np.inf), (1.25, 1.125, 3), None])
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_weights_read_back(tmp_path, suffix, weights, kind):
    G = with_lone_node([0, 1, 2, 3], kind)
    nx.set_edge_attributes(G, dict(zip(G.edges, weights or (), strict=False)), "n")
    graph = nxs.SimplexGraph(G, weight=weights and "n")
    nxs.write_graph(graph, tmp_path / f"g{suffix}")
    H = nxs.read_graph(tmp_path / f"g{suffix}")
    graph = nxs.SimplexGraph(graph, directed=suffix == ".flag" or None)
    assert (len(H), list(H.edges(data=True))) == (4, list(graph.edges(data=True)))
    nxs.write_graph(graph, tmp_path / f"g{suffix}", weight=False)
    assert nxs.read_graph(tmp_path / f"g{suffix}").weights is None


def test_an_edge_of_weight_zero_is_kept_or_refused(tmp_path):
    G = nx.DiGraph([(0, 1, {"weight": 0}), (1, 2, {"weight": 2})])
    for name in "g.npz", "g.graphml", "g.flag":
        nxs.write_graph(G, tmp_path / name, weight=True)
        assert nxs.read_graph(tmp_path / name).weights.tolist() == [0, 2]
    with pytest.raises(nxs.GraphFileError, match="weight=False"):
        nxs.write_graph(G, tmp_path / "g.csv", weight=True)


@pytest.mark.parametrize("label", ["x" * 200_000, "a\ud800", "a\x1a"], ids=range(3))
def test_labels_that_text_cannot_hold(tmp_path, label):
    G = nx.DiGraph([("a", label)])
    G.nodes["a"][label[:9]] = label
    with pytest.raises(nxs.GraphFileError, match=r"write \.npz"):
        nxs.write_graph(G, tmp_path / "g.csv")
    for name in "g.npz", "g.graphml":
        nxs.write_graph(G, tmp_path / name)
        assert edges_of(nxs.read_graph(tmp_path / name)) == {("a", label)}
