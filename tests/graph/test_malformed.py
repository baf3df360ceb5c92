"""Sparse matrices and pickles whose arrays are in any state are read rightly, or refused."""

import copy
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import nx_simplex as nxs
from nx_simplex.graph import Edges, NodeTable, from_parts

DENSE = np.array([[-1, 2, 0, 3], [0, 0, -4, 0], [5, 0, 0, 0], [0, 6, 7, 0]])
EDGES = (DENSE != 0) & ~np.eye(4, dtype=bool)
ARRAYS = {
    "csr": ["indptr", "indices", "data"],
    "csc": ["indptr", "indices", "data"],
    "bsr": ["indptr", "indices", "data"],
    "coo": ["row", "col", "data"],
    "dia": ["offsets", "data"],
}
INDEXED = [
    ("csr", "indices"),
    ("csc", "indices"),
    ("bsr", "indices"),
    ("coo", "row"),
    ("coo", "col"),
]


def changed(form, **changes):
    """DENSE in this format, with each named array passed through a function."""
    matrix = sp.bsr_array(DENSE, blocksize=(2, 2)) if form == "bsr" else sp.coo_array(DENSE)
    matrix = matrix.asformat(form, copy=True)
    for name, change in changes.items():
        array = change(getattr(matrix, name))
        if name in ("row", "col") and hasattr(matrix, "coords"):  # their setters cast
            matrix.coords = (array, matrix.col) if name == "row" else (matrix.row, array)
        else:
            setattr(matrix, name, array)
    return matrix


def put(at, value):
    def change(array):
        array = array.astype(np.int64)
        array[at] = value
        return array

    return change


def adjacency(matrix):
    return nxs.SimplexGraph(matrix).to_scipy().toarray().tolist()


def read_only(array):
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


STORAGE = {
    "64-bit": lambda array: array.astype(np.int64),
    "8-bit": lambda array: array.astype(np.int8),
    "big-endian": lambda array: array.astype(">i4"),
    "read-only": read_only,
    "unaligned": unaligned,
    "strided": lambda array: array.repeat(2, axis=0)[::2],
}


@pytest.mark.parametrize("storage", STORAGE)
@pytest.mark.parametrize("form", ARRAYS)
def test_arrays_may_be_stored_in_any_way(form, storage):
    for names in [ARRAYS[form], *([name] for name in ARRAYS[form])]:
        assert adjacency(changed(form, **dict.fromkeys(names, STORAGE[storage]))) == EDGES.tolist()


@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_array, sp.bsr_array])
def test_unsorted_and_repeated_indices_whatever_the_flags_say(kind):
    values = np.array([1, 1, -1, 1, 1, 1])
    values = values.reshape(-1, 1, 1) if kind is sp.bsr_array else values
    matrix = kind((values, [2, 1, 2, 1, 0, 0], [0, 4, 6, 6]), shape=(3, 3))
    matrix.has_sorted_indices = matrix.has_canonical_format = True
    assert adjacency(matrix) == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert matrix.indices.tolist() == [2, 1, 2, 1, 0, 0]


@pytest.mark.parametrize("index", [-1, 4, 2**31 - 1, 2**32 + 1, -(2**63), 2**63 - 1])
@pytest.mark.parametrize(("form", "name"), INDEXED)
def test_an_index_out_of_range(form, name, index):
    with pytest.raises(ValueError, match="malformed"):
        nxs.SimplexGraph(changed(form, **{name: put(1, index)}))


@pytest.mark.parametrize(("form", "name"), INDEXED)
def test_the_index_of_a_stored_zero_is_never_used(form, name):
    expected = adjacency(changed(form, data=put(-1, 0)))
    assert adjacency(changed(form, data=put(-1, 0), **{name: put(-1, 2**30)})) == expected


@pytest.mark.parametrize(("at", "value"), [(0, 1), (0, -1), (1, -5), (1, 2**40), (-1, 99), (-1, 0)])
@pytest.mark.parametrize("form", ["csr", "csc", "bsr"])
def test_a_bad_indptr(form, at, value):
    with pytest.raises(ValueError, match="malformed"):
        nxs.SimplexGraph(changed(form, indptr=put(at, value)))


@pytest.mark.parametrize(("form", "name"), [(f, name) for f in ARRAYS for name in ARRAYS[f]])
def test_an_array_of_another_shape_or_type(form, name):
    changes = [lambda a: a[:-1], lambda a: a[:0], lambda a: a.repeat(2, 0), lambda a: a[..., None]]
    for change in changes + [lambda a: a + 0.5] * (name != "data"):
        with pytest.raises(ValueError, match="sparse matrix"):
            nxs.SimplexGraph(changed(form, **{name: change}))


@pytest.mark.parametrize("offset", [-4, 4, 2**32, -(2**63), 2**63 - 1])
def test_a_diagonal_outside_the_matrix_is_empty(offset):
    expected = adjacency(changed("dia", data=put(0, 0)))
    assert adjacency(changed("dia", offsets=put(0, offset))) == expected != EDGES.tolist()


@pytest.mark.parametrize(
    ("columns", "values"),
    [([4], [1]), ([-1], [1]), ([2**70], [1]), ([0], [1] * 9999), ([0] * 9999, [1])],
)
def test_bad_lists_of_rows(columns, values):
    matrix = sp.lil_array(DENSE)
    matrix.rows[1], matrix.data[1] = columns, values
    with pytest.raises(ValueError, match="sparse matrix"):
        nxs.SimplexGraph(matrix)


@pytest.mark.parametrize("key", [(4, 0), (0, -1), (2**32, 1)])
def test_bad_keys(key):
    matrix = sp.dok_array(DENSE)
    matrix._dict[key] = 1
    with pytest.raises(ValueError, match="sparse matrix"):
        nxs.SimplexGraph(matrix)


@pytest.mark.parametrize("form", [*ARRAYS, "lil", "dok"])
def test_no_entries(form):
    assert adjacency(sp.coo_array((2, 2)).asformat(form)) == [[0, 0], [0, 0]]


def pickled(indptr, indices, nodes=range(3), attributes=None, directed=True):
    edges = Edges(np.array(indptr), np.array(indices))
    return pickle.dumps(from_parts(NodeTable(nodes, attributes), edges, directed))


TAMPERED = {
    "index too large": pickled([0, 1, 1, 1], [3]),
    "negative index": pickled([0, 1, 1, 1], [-1]),
    "fractional index": pickled([0, 1, 1, 1], [1.5]),
    "rows past the end": pickled([0, 1, 1, 9], [1]),
    "falling rows": pickled([0, 2, 1, 2], [1, 2]),
    "entries after the rows": pickled([0, 1, 1, 1], [1, 2**30]),
    "no rows": pickled([], []),
    "unsorted": pickled([0, 2, 2, 2], [2, 1]),
    "repeated": pickled([0, 2, 2, 2], [1, 1]),
    "loop": pickled([0, 1, 1, 1], [0]),
    "one way though undirected": pickled([0, 1, 1, 1], [1], directed=False),
    "more nodes": pickled([0, 1, 1, 1], [1], nodes=range(9)),
    "fewer attributes": pickled([0, 1, 1, 1], [1], attributes=[{}]),
}


@pytest.mark.parametrize("how", TAMPERED)
def test_a_tampered_pickle_is_refused(how):
    with pytest.raises(ValueError, match="pickled SimplexGraph is damaged"):
        pickle.loads(TAMPERED[how])


@pytest.mark.parametrize("G", [DENSE, nx.complete_graph(4), nx.DiGraph()])
def test_a_sound_pickle_is_independent_of_its_buffers(G):
    graph, buffers = nxs.SimplexGraph(G), []
    data = pickle.dumps(graph, protocol=5, buffer_callback=buffers.append)
    buffers = list(map(bytearray, buffers))
    loaded = pickle.loads(data, buffers=buffers)
    for buffer in buffers:
        buffer[:] = b"\x7f" * len(buffer)
    for other in loaded, copy.deepcopy(graph):
        assert nxs.simplex_signature(other) == nxs.simplex_signature(graph)
