"""Tables in memory, through `from_table` and as a graph."""

import numpy as np
import pyarrow
import pytest
from files_support import BIG, edges_of

import nx_simplex as nxs

pd = pytest.importorskip("pandas")

SYNAPSES = {
    "id": [1, 2, 3, 4, 5],
    "post_pt_root_id": [BIG + 1, BIG + 1, BIG + 2, BIG, None],
    "pre_pt_root_id": [BIG, BIG, BIG + 1, BIG + 2, BIG + 3],
    "syn_count": [3, 4, 2, 0, None],
    "area": ["MB", "AL", "MB", "MB", "MB"],
    "position": [[0, 0, 1]] * 5,
}


class LikePolars:
    """It gives Arrow a stream, in which categories are dictionaries of string views."""

    columns = ()

    def __init__(self, columns):
        self.arrays = {name: pyarrow.array(cells) for name, cells in columns.items()}
        for name, array in self.arrays.items():
            if array.type == pyarrow.string():
                encoded = array.dictionary_encode()
                views = pyarrow.array(encoded.dictionary.to_pylist(), pyarrow.string_view())
                self.arrays[name] = pyarrow.DictionaryArray.from_arrays(encoded.indices, views)

    def __arrow_c_stream__(self, requested_schema=None):
        return pyarrow.table(self.arrays).__arrow_c_stream__(requested_schema)


KINDS = {
    "objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "nullable": lambda columns: pyarrow.table(columns).to_pandas(
        types_mapper={pyarrow.int64(): pd.Int64Dtype()}.get
    ),
    "backed by arrow": lambda columns: pyarrow.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "arrow": pyarrow.table,
    "batch": pyarrow.record_batch,
    "like polars": LikePolars,
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_table_reads_as_its_file_does(read, kind):
    table = KINDS[kind](SYNAPSES)
    text = pd.DataFrame(SYNAPSES, dtype=object).to_csv(index=False)
    for options in {}, {"min_weight": 3}, {"where": {"area": "MB"}}, {"directed": False}:
        G, H = nxs.from_table(table, **options), read(text, **options)
        assert (list(G), list(G.edges(data=True))) == (list(H), list(H.edges(data=True)))
        assert str(G.report).partition("):")[2] == str(H.report).partition("):")[2]
    expected = [(BIG, BIG + 1, 7), (BIG + 1, BIG + 2, 2)]
    assert list(nxs.SimplexGraph(table).edges(data="weight")) == expected
    assert nxs.simplex_counts(table) == {0: 4, 1: 2}
    nodes = KINDS[kind]({"root_id": [BIG + 9, BIG], "class": ["E", "I"]})
    for G in nxs.from_table(table, nodes=nodes), read(text, nodes=nodes):
        assert (len(G), G.nodes[BIG + 9]["class"]) == (5, "E")


def test_a_row_for_each_synapse_and_the_unassigned_id():
    table = pd.DataFrame({"pre_pt_root_id": [BIG, BIG, 0], "post_pt_root_id": [BIG + 1] * 3})
    G = nxs.from_table(table)
    assert G.weights.tolist() == [2]
    assert "which is no neuron, dropped: 1" in str(G.report)
    assert nxs.from_table(table[1:]).weights is None
    assert set(nxs.from_table(pd.DataFrame({"pre": [0], "post": [1]}))) == {0, 1}


def test_ids_that_pandas_made_floats_are_refused():
    with pytest.raises(nxs.GraphFileError, match="rounded"):
        nxs.from_table(pd.DataFrame(SYNAPSES))


def test_ends_and_ids_in_the_index():
    table = pd.DataFrame({"pre": list("aab"), "post": list("bbc"), "weight": [1, 2, 4]})
    nodes = pd.DataFrame({"size": [7, 8, 9]}, list("cba"))
    G = nxs.from_table(table.groupby(["pre", "post"]).sum(), nodes=nodes)
    assert (G.edges["a", "b"]["weight"], G.nodes["a"]["size"]) == (3, 9)
    assert edges_of(nxs.from_table(table[1:], source=1, target=0)) == {("b", "a"), ("c", "b")}
    unusual = pd.DataFrame({"giver": [5, 6, 7], "taker": [6, 7, 8]})[1:]
    assert edges_of(nxs.from_table(unusual)) == {(6, 7), (7, 8)}


@pytest.mark.parametrize("labels", [list("cab"), [2, 0, 1], ["source", "target", (1, 2)]])
def test_a_matrix_in_any_order(labels):
    frame = pd.DataFrame(np.diag([2, 5], 1), labels, labels).iloc[:, ::-1]
    a, b, c = labels
    for G in nxs.SimplexGraph(frame), nxs.from_table(frame.convert_dtypes()):
        assert (list(G), list(G.edges(data="weight"))) == (labels, [(a, b, 2), (b, c, 5)])
    turned = frame.rename_axis(index="post", columns="pre")
    for G in nxs.SimplexGraph(turned), nxs.from_table(frame, rows="targets"):
        assert edges_of(G) == {(b, a), (c, b)}


def test_a_rectangular_matrix():
    table = pd.DataFrame({"pre": list("aab"), "post": list("bcd")})
    G = nxs.from_table(pd.crosstab(table.pre, table.post), layout="matrix")
    assert edges_of(G) == set(zip(table.pre, table.post, strict=True))


@pytest.mark.parametrize(
    ("columns", "error"),
    [
        ({"x": [1, 2, 3], "y": [2, 3, 4]}, TypeError),
        ({"pre": [1], "post": [2], "from": [3], "to": [4]}, nxs.GraphFileError),
        ({0: [0, np.nan], 1: [1, 0]}, nxs.GraphFileError),
    ],
)
def test_any_other_frame_points_to_from_table(columns, error):
    with pytest.raises(error, match="from_table"):
        nxs.simplex_counts(pd.DataFrame(columns))
