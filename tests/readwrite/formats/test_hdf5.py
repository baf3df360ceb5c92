"""SONATA, Blue Brain, MATLAB 7.3 and pandas' tables."""

import pickle

import numpy as np
import pytest
from files_support import EDGES, POST, PRE, STRONG, WEIGHT, blue_brain, edges_of, hdf5, npy, sonata

import nx_simplex as nxs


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
    assert {node: dict(G.nodes[node]) for node in G} == {
        0: {"x": 1.5, "y": 2, "class": "INH"},
        1: {"x": 0},
    }
    with pytest.raises(nxs.GraphFileError, match="never loaded"):
        read(npy(np.eye(2)), "a.npy", nodes=table([print, "y"]))


def test_a_sparse_matlab_matrix_without_entries(read):
    G = read(hdf5({"A/jc": np.zeros(4, "u8")}, {"A": {"MATLAB_sparse": 3}}), "a.mat")
    assert (len(G), G.number_of_edges()) == (3, 0)


def test_the_fixed_format_of_pandas(tmp_path):
    """The layout that `DataFrame.to_hdf` writes by default."""
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        frame = file.create_group("d")
        frame.attrs.update(pandas_type=b"frame", nblocks=4)
        frame["axis0"], frame["axis1"] = [b"post", b"name", b"pre", b"weight", b"ok"], range(5)
        frame["axis1"].attrs["name"] = b"N."
        for block, names in enumerate([[b"post", b"pre"], [b"weight"], [b"name"], [b"ok"]]):
            frame[f"block{block}_items"] = names
        frame["block0_values"], frame["block1_values"] = np.c_[POST, PRE], np.c_[WEIGHT]
        frame.create_dataset("block2_values", (1,), h5py.vlen_dtype("u1"))
        space = h5py.h5s.create_simple((5, 1))
        h5py.h5d.create(frame.id, b"block3_values", h5py.h5t.STD_B8LE, space)
        frame["block3_values"][0] = 1
        for block in range(4):
            frame[f"block{block}_values"].attrs["transposed"] = 1
    G = nxs.read_graph(tmp_path / "a.h5")
    assert edges_of(G) == EDGES
    assert "skipped the columns 'name'" in str(G.report)
    assert edges_of(nxs.read_graph(tmp_path / "a.h5", min_weight=2)) == STRONG
    assert edges_of(nxs.read_graph(tmp_path / "a.h5", where={"ok": True})) == {(0, 1)}
