"""Node tables, and the node attributes of HDF5 files."""

import pickle

import numpy as np
import pytest
from files_support import BIG, EDGES, MATRIX, blue_brain, edges_of, hdf5, npy, sonata

import nx_simplex as nxs


def attributes(G):
    return {label: dict(values) for label, values in G.nodes(data=True)}


def test_a_table_adds_attributes_isolated_nodes_and_its_order(read, save):
    table = f"Cells\n;class;root_id;depth\n0;NA;{BIG + 2};\n1; EXC;{BIG + 1};1,5\n"
    G = read(f"pre,post\n{BIG},{BIG + 1}\n", nodes=save(table, "nodes.csv"))
    assert list(attributes(G).items()) == [
        (BIG + 2, {"class": "NA"}),
        (BIG + 1, {"class": "EXC", "depth": 1.5}),
        (BIG, {}),
    ]
    assert edges_of(G) == {(BIG, BIG + 1)}
    assert "nodes that it lacks, kept: 1" in str(G.report)


@pytest.mark.parametrize(
    "table",
    [
        "E\nI\nE\nE\n",
        "label\nE\nI\nE\nE\n",
        "id,label\n3,E\n1,I\n0,E\n2,E\n",
        "id,label\n4,E\n2,I\n3,E\n1,E\n",
        "gid,label\n70,E\n60,I\n50,E\n40,E\n",
        "1,I\n0,E\n2,E\n3,E\n",
        npy(np.array(list("EIEE"))),
    ],
    ids=range(7),
)
def test_tables_for_a_matrix_without_labels(read, save, table):
    G = read(npy(MATRIX), "a.npy", nodes=save(table, "nodes"))
    assert dict(G.nodes(data="label")) == dict(enumerate("EIEE"))
    assert edges_of(G) == EDGES


def test_node_id_labels_a_matrix_and_where_selects_nodes(read, save):
    nodes = save("cell,class\nw,E\nx,I\ny,E\nz,E\n", "nodes.csv")
    G = read(npy(MATRIX), "a.npy", nodes=nodes, node_id="cell", where={"class": "E"})
    assert (list(G), edges_of(G), G.report.filtered) == (list("wyz"), {("w", "z"), ("y", "w")}, 3)


def test_an_unusual_or_missing_header(read, save):
    for table in ["group,who\nE,a\nI,b\n", "a E\nb I\n"]:
        G = read("pre,post\na,b\n", nodes=save(table, "nodes.csv"))
        assert [list(values.values()) for values in attributes(G).values()] == [["E"], ["I"]]


@pytest.mark.parametrize(
    ("graph", "table", "cause"),
    [
        ("pre,post\na,b\n", "id,class\nx,E\ny,I\n", "node_id="),
        ("pre,post\na,b\n", "id,class\na,E\na,I\n", "'a' has two rows"),
        (f"pre,post\n{BIG},5\n", "id,class\n7.2E+17,E\n", "rounded"),
        (npy(MATRIX), "id,class\n7,E\n8,I\n", "2 rows, but the graph has 4"),
    ],
    ids=range(4),
)
def test_tables_that_do_not_fit(read, save, graph, table, cause):
    with pytest.raises(nxs.GraphFileError, match=f"nodes.csv: .*{cause}"):
        read(graph, nodes=save(table, "nodes.csv"))


def population(name, size):
    return {
        f"nodes/{name}/node_type_id": [7] * size,
        f"nodes/{name}/0/synapse_class": [1] + [0] * (size - 1),
        f"nodes/{name}/0/@library/synapse_class": [b"EXC", b"INH"],
    }


def test_sonata_nodes_and_their_types(read, save):
    nodes = save(hdf5(population("v1", 5) | population("other", 9)), "nodes.h5")
    types = save("node_type_id ei model\n7 e NULL\n8 i point\n", "types.csv")
    G = read(sonata(), "e.h5", nodes=[nodes, types], where={"edge_type_id": 100})
    assert (list(G), edges_of(G)) == ([0, 1, 2, 3, 4], {(0, 1), (0, 3)})
    assert (G.nodes[0]["synapse_class"], G.nodes[4]["synapse_class"]) == ("INH", "EXC")
    assert G.nodes[4]["ei"] == "e"


def test_sonata_populations_keep_their_ids_apart(read, save):
    G = read(sonata("lgn", "v1"), "e.h5")
    assert edges_of(G) == {(f"lgn:{u}", f"v1:{v}") for u, v in EDGES}
    files = [save(hdf5(population(name, 6)), f"{name}.h5") for name in ("lgn", "v1")]
    for H in (
        read(sonata("lgn", "v1"), "e.h5", nodes=files),
        read(sonata("lgn", "v1", population("lgn", 6) | population("v1", 6)), "e.h5"),
    ):
        assert (len(H), edges_of(H), H.nodes["v1:5"]["population"]) == (12, edges_of(G), "v1")
    with pytest.raises(nxs.GraphFileError, match="matching node file"):
        read(sonata(), "e.h5", nodes=files[0])


def test_several_edge_populations(read):
    content = sonata(more={"edges/a_to_b/source_node_id": [0], "edges/a_to_b/target_node_id": [0]})
    assert edges_of(read(content, "e.h5", part="a_to_b")) == {("a:0", "b:0")}
    with pytest.raises(nxs.GraphFileError, match="part= among 'a_to_b', 'e'"):
        read(content, "e.h5")


def test_blue_brain_types(read):
    assert read(blue_brain(), "a.h5").nodes[1]["mtype"] == "L5_TTPC"
    assert edges_of(read(blue_brain(), "a.h5", where={"mtype": "L5_TTPC"})) == {(1, 2), (1, 3)}


@pytest.mark.parametrize("name", ["connectivity/a/a/cMat", "A"])
@pytest.mark.parametrize(("side", "cause"), [(10**9, "limit"), (10**6, "lacks the data")])
def test_hdf5_that_only_declares_a_size(tmp_path, name, side, cause):
    with pytest.importorskip("h5py").File(tmp_path / "a.h5", "w") as file:
        file.create_dataset(name, (side, side), "u1", chunks=(8, 8))
    with pytest.raises(nxs.GraphFileError, match=cause):
        nxs.read_graph(tmp_path / "a.h5")


def test_a_pandas_table_is_read_without_unpickling(read, save):
    def table(names):
        def spelled(value):
            return np.bytes_(pickle.dumps(value, protocol=0))

        records = np.array(
            [(0, [1.5, 2], [1]), (1, [0, np.nan], [-1])],
            [("index", "i8"), ("b0", "f8", 2), ("b1", "i1", 1)],
        )
        classes = np.array([(0, b"EXC"), (1, b"INH")], [("index", "i8"), ("values", "S3")])
        group = {"pandas_type": "frame_table", "info": spelled({}), "non_index_axes": spelled([])}
        fields = {"b0_kind": spelled(names), "b1_kind": spelled(["class"]), "b1_meta": "category"}
        datasets = {"d/table": records, "d/meta/b1/meta/table": classes}
        return save(hdf5(datasets, {"d": group, "d/table": fields}), "nodes.h5")

    G = read(npy(np.eye(2)), "a.npy", nodes=table(["x", "y"]))
    assert attributes(G) == {0: {"x": 1.5, "y": 2, "class": "INH"}, 1: {"x": 0}}
    with pytest.raises(nxs.GraphFileError, match="never loaded"):
        read(npy(np.eye(2)), "a.npy", nodes=table([print, "y"]))


NODES = "id,class,depth\na,E,1.5\nb,I,1300.25\nz,E,\n"
SAVED = {
    "total": NODES + "Total,,1301.75\n",
    "units": NODES.replace("depth\n", "depth\n(name),-,[um]\n"),
    "groups of columns": "Details,,Values\n" + NODES,
    "thousands": NODES.replace("1300.25", '"1,300.25"'),
    "points for thousands": "id;class;depth\na;E;1,5\nb;I;1.300,25\nz;E;\n",
    "spaces for thousands": "id;class;depth\na;E;1,5\nb;I;1\u202f300,25\nz;E;\n",
    "wide digits": NODES.replace("1.5", "\uff11\uff0e\uff15"),
    "error": NODES.replace("E,\n", "E,#DIV/0!\n"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_a_node_table_gives_the_same_nodes(read, save, way):
    G = read("pre,post\na,b\n", nodes=save(SAVED[way], "nodes.csv"))
    assert dict(G.nodes(data="depth")) == {"a": 1.5, "b": 1300.25, "z": None}


def test_nodes_may_be_called_like_a_margin(read, save):
    G = read("pre,post\nb,(a)\nb,Sum\n", nodes=save("id,x\n(a),-\nb,1\nSum,2\n", "nodes.csv"))
    assert dict(G.nodes(data="x")) == {"(a)": "-", "b": "1", "Sum": "2"}
