"""What the tests of files and the fuzzer share: one small graph in every format."""

import io
import json
import struct

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

BIG = 720575940621039145
ROWS = [(0, 1, 3.0), (0, 3, 4.0), (1, 2, 1.5), (1, 3, 1.0), (2, 0, 2.0)]
EDGES = {(u, v) for u, v, _ in ROWS}
STRONG = {(u, v) for u, v, weight in ROWS if weight >= 2}
PRE, POST, WEIGHT = map(np.array, zip(*ROWS, strict=True))
MATRIX = sp.coo_array((WEIGHT, (PRE, POST)), shape=(4, 4)).toarray()


def edges_of(G):
    return set(G.to_networkx().edges)


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def npy(array):
    return written(lambda file: np.save(file, array))


def hdf5(datasets, attributes=()):
    def write(stream):
        with pytest.importorskip("h5py").File(stream, "w") as file:
            file.update(datasets)
            for name, values in dict(attributes).items():
                file[name].attrs.update(values)

    return written(write)


def sonata(pre="v1", post="v1", more=()):
    datasets = {
        "source_node_id": PRE.astype("u8"),
        "target_node_id": POST.astype("u8"),
        "edge_type_id": [100, 100, 101, 101, 101],
        "edge_group_id": [1, 0, 0, 1, 0],
        "edge_group_index": [0, 0, 1, 1, 2],
        "0/weight": WEIGHT[[1, 2, 4]],
        "1/weight": WEIGHT[[0, 3]],
    }
    ends = {"source_node_id": pre, "target_node_id": post}
    return hdf5(
        {f"edges/e/{name}": values for name, values in datasets.items()} | dict(more),
        {f"edges/e/{end}": {"node_population": name} for end, name in ends.items()},
    )


def blue_brain():
    cells = {"L1_DAC": slice(0, 1), "L5_TTPC": slice(1, 4)}
    return hdf5(
        {f"connectivity/{a}/{b}/cMat": MATRIX[cells[a], cells[b]] for a in cells for b in cells}
    )


def gt_file(n, order="<", pickled=b"N."):
    def count(number):
        return struct.pack(f"{order}Q", number)

    def string(content):
        return count(len(content)) + content

    index = order + ("u1" if n < 2**8 else "u2" if n < 2**16 else "u4")
    rows = [POST[u == PRE].astype(index) for u in range(4)]
    return b"".join([
        "\u26fe gt".encode(), bytes([1, order == ">"]), string(b""), b"\1", count(n),
        *(count(len(row)) + row.tobytes() for row in rows), count(0) * (n - 4), count(3),
        b"\1", string(b"name"), b"\6", *(string(b"v%d" % v) for v in range(n)),
        b"\2", string(b"object"), b"\x0e", string(pickled) * len(ROWS),
        b"\2", string(b"weight"), b"\4", WEIGHT.astype(f"{order}f8").tobytes(),
    ])  # fmt: skip


def nested_mat(**options):
    names = np.array(list("wxyz"), object)
    variables = {"net": {"A": MATRIX, "title": "a net", "z": 1j}, "names": names}
    return written(lambda file: scipy.io.savemat(file, variables, **options))


def sparse_v73():
    matrix = sp.csc_array(MATRIX)
    indices = {"A/ir": matrix.indices.astype("u8"), "A/jc": matrix.indptr.astype("u8")}
    attributes = {"MATLAB_class": b"double", "MATLAB_sparse": np.uint64(4)}
    return hdf5({"A/data": matrix.data} | indices, {"A": attributes})


def frame(method, **options):
    table = pytest.importorskip("pandas").DataFrame({"weight": WEIGHT, "pre": PRE, "post": POST})
    return written(lambda file: getattr(table, method)(file, **options))


def lines(head, row):
    return (head + "".join(row.format(*cells) + "\n" for cells in ROWS)).encode()


def networkx(write):
    return written(lambda file: write(nx.from_numpy_array(MATRIX, create_using=nx.DiGraph), file))


def write_json(G, file):
    file.write(json.dumps(nx.node_link_data(G, edges="links")).encode())


SAMPLES = {
    "edges.csv": lambda: lines("pre,post,weight\n", "{},{},{}"),
    "a.flag": lambda: lines("dim 0:\n0 0 0 0\ndim 1:\n", "{} {} {}"),
    "a.npy": lambda: npy(MATRIX),
    "a.npz": lambda: written(lambda file: sp.save_npz(file, sp.csr_array(MATRIX))),
    "a.mtx": lambda: written(lambda file: scipy.io.mmwrite(file, sp.coo_array(MATRIX))),
    "a.mat": lambda: written(lambda file: scipy.io.savemat(file, {"A": sp.csc_array(MATRIX)})),
    "nested.mat": nested_mat,
    "deflated.mat": lambda: nested_mat(do_compression=True),
    "a.graphml": lambda: networkx(nx.write_graphml),
    "a.gml": lambda: networkx(nx.write_gml),
    "a.gexf": lambda: networkx(nx.write_gexf),
    "a.json": lambda: networkx(write_json),
    "a.gt": lambda: gt_file(4),
    "a.xlsx": lambda: frame("to_excel"),
    "a.parquet": lambda: frame("to_parquet"),
    "a.feather": lambda: frame("to_feather"),
    "sonata.h5": sonata,
    "blue_brain.h5": blue_brain,
    "sparse_v73.mat": sparse_v73,
    "v73.mat": lambda: hdf5({"A": MATRIX.T}, {"A": {"MATLAB_class": b"double"}}),
}
