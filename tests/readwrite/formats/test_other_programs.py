"""Files as other programs write them. `saved/README.md` says how those there were made."""

import gzip
import math
import zipfile
from pathlib import Path
from types import SimpleNamespace
from warnings import warn

import networkx as nx
import numpy as np
import pyarrow
import pyarrow.parquet
import pytest
import scipy.io
from files_support import EDGES, MATRIX, POST, PRE, WEIGHT, edges_of, hdf5, npy, write_json, written

import nx_simplex as nxs

SAVED = Path(__file__).parents[1] / "saved"


def weights_of(G):
    return {(u, v): weight for u, v, weight in G.edges(data="weight")}


@pytest.fixture
def bmtk(tmp_path, monkeypatch):
    pytest.importorskip("h5py")
    with zipfile.ZipFile(SAVED / "bmtk.zip") as archive:
        archive.extractall(tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("bmtk")
def test_sonata_groups_and_edge_types():
    counts = {(0, 1): 3, (1, 2): 3, (3, 0): 2, (4, 0): 2}
    assert weights_of(nxs.read_graph("v1_v1_edges.h5")) == counts
    G = nxs.read_graph("v1_v1_edges.h5", weight="syn_weight")
    assert weights_of(G) == dict.fromkeys(counts, 0.5)
    Path("v1_v1_edge_types.csv").rename("types.csv")
    assert weights_of(nxs.read_graph("v1_v1_edges.h5")) == counts
    G = nxs.read_graph("v1_v1_edges.h5", where={"model_template": "gaba"}, edge_types="types.csv")
    assert edges_of(G) == {(3, 0), (4, 0)}
    with pytest.raises(nxs.GraphFileError, match="edge_types="):
        nxs.read_graph("v1_v1_edges.h5", weight="syn_weight")


@pytest.mark.usefixtures("bmtk")
def test_sonata_node_types_are_scoped_by_population():
    def names(*nodes, edges="lgn_v1_edges.h5"):
        G = nxs.read_graph(edges, nodes=list(nodes))
        return [G.nodes[node]["name"] for node in sorted(G)]

    lgn, v1 = (("lgn_nodes.h5", "lgn_node_types.csv"), ("v1_nodes.h5", "v1_node_types.csv"))
    Path("both.csv").write_text(
        "node_type_id population name\n100 v1 Pyr\n101 v1 Basket\n100 lgn Relay\n"
    )
    expected = ["Relay"] * 2 + ["Pyr"] * 3 + ["Basket"] * 2
    assert names(*lgn, *v1) == names(v1[0], lgn[0], v1[1], lgn[1]) == expected
    assert names("both.csv", lgn[0], v1[0]) == expected
    assert names(v1[0], "both.csv", edges="v1_v1_edges.h5") == expected[2:]
    with pytest.raises(nxs.GraphFileError, match="one types file for each"):
        names(lgn[0], *v1)
    with pytest.raises(nxs.GraphFileError, match="node file too"):
        names(v1[1])


@pytest.mark.parametrize(
    ("name", "edge"),
    [
        ("v1__chemical", (0, 1)),
        ("my__net_to_my__net", (0, 1)),
        ("my__net__my__net__chemical_synapse", (0, 1)),
        ("a__b__chemical", ("a:0", "b:1")),
        ("a__x_to_b", ("a__x:0", "b:1")),
        ("v1__recurrent", None),
    ],
)
def test_sonata_populations_from_a_name(read, name, edge):
    content = hdf5({f"edges/{name}/source_node_id": [0], f"edges/{name}/target_node_id": [1]})
    if edge is None:
        with pytest.raises(nxs.GraphFileError, match="source= and target="):
            read(content, "e.h5")
        assert edges_of(read(content, "e.h5", source="v1", target="v1")) == {(0, 1)}
    else:
        assert edges_of(read(content, "e.h5")) == {edge}


def test_connectome_utilities():
    pytest.importorskip("h5py")
    G = nxs.read_graph(SAVED / "conntility.h5.xz")
    assert (list(G), weights_of(G)) == (
        [10, 11, 12, 13, 14],
        {(10, 11): 2, (10, 12): 5, (11, 12): 1},
    )
    assert G.nodes[14].items() >= {"layer": 4, "mtype": "c", "x": 4}.items()
    G = nxs.read_graph(SAVED / "conntility.h5.xz", weight="delay", min_weight=2)
    assert weights_of(G) == {(11, 12): 2.5}


A, B, C = "A", 'B & "b"', "Cé"


def test_igraph():
    G = nxs.read_graph(SAVED / "igraph.gml")
    assert weights_of(G) == {(A, B): 1e-5, (B, C): 0.9, (A, C): math.inf, (C, A): 2e20}
    assert (len(G), G.nodes[C]["size"]) == (4, -math.inf)
    G = nxs.read_graph(SAVED / "igraph.net")
    assert (len(G), weights_of(G)) == (4, {(A, B): 1e-5, (B, C): 0.9, (A, C): 3, (C, A): 1})


@pytest.mark.parametrize("name", ["igraph.gml", "igraph.graphml"])
@pytest.mark.parametrize(
    "table", ["id,name,class\n0,Cé,m\n1,lone,x\n2,A,s\n", "Cé,m\nA,s\nlone,x\n"]
)
def test_a_node_table_is_joined_by_name(save, name, table):
    G = nxs.read_graph(SAVED / name, nodes=save(table))
    last = {values["name"]: list(values.values())[-1] for _, values in G.nodes(data=True)}
    assert (len(G), last[A], last[C], last["lone"]) == (4, "s", "m", "x")


def test_a_second_table_for_a_matrix_is_joined_by_name(read, save):
    tables = [save("cell\nw\nx\ny\nz\n", "a.csv"), save("who,k\nz,3\ny,2\nx,1\nw,0\n", "b.csv")]
    assert dict(read(npy(MATRIX), "a.npy", nodes=tables).nodes(data="k")) == {
        0: 0,
        1: 1,
        2: 2,
        3: 3,
    }


MIXED = {
    "gephi.gml": 'graph\n[\n Creator "Gephi"\n node [ id "0" label "a" graphics [ x 1.5 ] ]\n'
    'node [ id "1" label "b" _pos "1, 2" ] # a note\n node [ id "2" label "c" ]\n'
    'edge [ source "1" target "0" value 7.0 directed 1 ] edge [ source "1" target "2" value 2 '
    "directed 0 ]\n]",
    "a.graphml": '<graphml><key id="weight" attr.type="int"/><graph edgedefault="undirected">'
    '<node id="a"/><node id="b"/><node id="c"/><edge source="b" target="a" directed="true">'
    '<data key="weight">7</data></edge><edge source="b" target="c"><data key="weight">2</data>'
    "</edge></graph></graphml>",
    "a.gexf": '<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes>'
    '<node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/></nodes><edges>'
    '<edge source="1" target="0" type="directed" weight="7"/>'
    '<edge source="1" target="2" weight="2"/></edges></graph></gexf>',
    "a.net": '% a note\n*Network n\n*Vertices 3\n1 "a"\n2 b 0.1 0.2 0.5\n3 c\n*Arcs\n2 1 6\n'
    "*Edges\n2 3 2 c Blue\n*Arcslist\n2 1\n*Partition p\n*Vertices 3\n1\n1\n2\n",
}


@pytest.mark.parametrize("name", MIXED)
def test_directed_and_undirected_edges_in_one_file(read, name):
    assert weights_of(read(MIXED[name], "a")) == {("b", "a"): 7, ("b", "c"): 2, ("c", "b"): 2}
    assert weights_of(read(MIXED[name], name, directed=False)) == {("a", "b"): 7, ("b", "c"): 2}


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_pajek, nx.write_gml, write_json])
def test_what_networkx_writes(read, write, kind):
    G = kind([("b b", "a", {"weight": 2}), ("b b", "a", {"weight": 0.5}), ("a", "é", {})])
    G.add_node("lone", group="E")
    H = read(written(lambda file: write(G, file)), "a")
    assert (list(H), H.is_directed(), H.nodes["lone"]["group"]) == (list(G), G.is_directed(), "E")
    assert weights_of(H) == {("b b", "a"): 2.5, ("a", "é"): 1}


def test_pajek_without_labels_and_as_a_matrix(read):
    assert edges_of(read("*Vertices 4\n*Arcslist\n1 2 3\n", "a")) == {(1, 2), (1, 3)}
    assert weights_of(read("*Vertices 2\n*Matrix\n0 0\n2.5 0\n", "a")) == {(2, 1): 2.5}
    assert edges_of(read("*Vertices 3 1\n*Matrix\n0 1\n", "a")) == {(1, 3)}


@pytest.mark.parametrize("name", ["edges.xls", "edges.ods"])
def test_other_workbooks(read, name):
    pytest.importorskip("python_calamine")
    content = (SAVED / name).read_bytes()
    assert weights_of(read(content, "a")) == {("a", "b"): 3, ("b", "c"): 1.5, ("7", "a"): 2}
    with pytest.raises(nxs.GraphFileError, match="truncated"):
        read(content[:1000], name)


@pytest.mark.parametrize("category", [DeprecationWarning, PendingDeprecationWarning, FutureWarning])
@pytest.mark.filterwarnings("error")
def test_a_library_s_deprecation_is_not_called_damage(read, category, monkeypatch):
    old = SimpleNamespace(from_filelike=lambda _: warn("old", category, stacklevel=1))
    monkeypatch.setattr(pytest.importorskip("python_calamine"), "CalamineWorkbook", old)
    with pytest.raises(category, match="old"):
        read((SAVED / "edges.ods").read_bytes(), "a.ods")


def test_cells_that_are_errors_or_far_away(read):
    for cell, value, cause in [("B3", "#N/A", "#N/A"), ("XFD1000000", 1, "stray cell")]:
        book = pytest.importorskip("openpyxl").Workbook()
        for row in ["pre", "post"], [1, 2], [2, 3]:
            book.active.append(row)
        book.active[cell] = value
        with pytest.raises(nxs.GraphFileError, match=cause):
            read(written(book.save), "a.xlsx")


def test_text_in_a_matlab_file_is_no_graph():
    pytest.importorskip("h5py")
    assert edges_of(nxs.read_graph(SAVED / "v73.mat.xz")) == {(0, 1), (1, 2), (2, 3)}
    with pytest.raises(nxs.GraphFileError, match=r"can be 'A'$"):
        nxs.read_graph(SAVED / "v73.mat.xz", part="names")


def test_matlab_objects_beside_the_matrix(read):
    def element(kind, data):
        return np.array([kind, len(data)], "<u4").tobytes() + data + bytes(-len(data) % 8)

    def saved(**variables):
        return written(lambda file: scipy.io.savemat(file, variables))

    def opaque(name, kind):
        texts = b"".join(element(1, text) for text in (name, b"MCOS", kind))
        ids = saved(x=np.ones((6, 1), "u4"))[128:]
        return element(14, element(6, np.array([17, 0], "<u4").tobytes()) + texts + ids)

    content = saved(A=MATRIX) + opaque(b"names", b"string") + opaque(b"T", b"table")
    assert edges_of(read(content, "a.mat")) == EDGES


@pytest.mark.parametrize("rows", [[[1, 2, 5], [2, 3, 1], [1, 3, 2]], [[0, 1], [1, 2]]])
def test_a_small_square_of_edges_is_ambiguous(read, rows):
    with pytest.raises(nxs.GraphFileError, match='layout="edges"'):
        read(npy(np.array(rows, float)), "a.npy")
    assert edges_of(read(npy(rows), "a.npy", layout="edges")) == {(u, v) for u, v, *_ in rows}
    assert len(read(npy([[0, 5, 2], [3, 0, 1], [2, 2, 0]]), "a.npy").edges) == 6


TABLE = pyarrow.table({"pre": PRE, "post": POST, "weight": WEIGHT, "area": list("ababa")})


def test_an_arrow_stream(read):
    def write(file):
        with pyarrow.ipc.new_stream(file, TABLE.schema) as stream:
            stream.write_table(TABLE, max_chunksize=2)

    assert edges_of(read(written(write), "a")) == EDGES
    with pytest.raises(nxs.GraphFileError, match="truncated"):
        read(written(write)[:-8], "a")


def test_a_parquet_folder(tmp_path):
    pyarrow.parquet.write_to_dataset(TABLE, tmp_path, partition_cols=["area"])
    (tmp_path / "_SUCCESS").touch()
    assert edges_of(nxs.read_graph(tmp_path)) == EDGES
    assert weights_of(nxs.read_graph(tmp_path, where={"area": "b"})) == {(0, 3): 4, (1, 3): 1}
    pyarrow.parquet.write_table(pyarrow.table({"id": [1]}), tmp_path / "nodes.parquet")
    with pytest.raises(nxs.GraphFileError, match="different columns"):
        nxs.read_graph(tmp_path)


def test_a_compressed_file_cut_anywhere_is_called_truncated(read):
    content = gzip.compress(b"a,b\n")
    for length in range(1, len(content)):
        with pytest.raises(nxs.GraphFileError, match="truncated"):
            read(content[:length], "a.csv.gz")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "a.h5"),
        ("pre,post\na,b\n", "a.parquet"),
        ('{"elements": {"nodes": []}}', "a.json"),
        ('{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": 0}]}', "a.json"),
        ("graph [ node [ id 0 ] node [ id 0 ] ]", "a.gml"),
        (
            "<gexf><graph><nodes><node id='a'/></nodes><edges><edge source='a' target='b'/></edges>"
            "</graph></gexf>",
            "a.gexf",
        ),
    ],
    ids=range(6),
)
def test_a_whole_file_is_not_called_damaged(read, content, name):
    with pytest.raises(nxs.GraphFileError) as caught:
        read(content, name)
    assert "truncated" not in str(caught.value)
