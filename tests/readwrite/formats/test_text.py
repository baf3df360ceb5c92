"""Encodings, and large text."""

from itertools import product
from random import Random
from unittest import mock

import numpy as np
import pyarrow as pa
import pytest
from files_support import edges_of

import nx_simplex as nxs
from nx_simplex._kernels.graph.distinct import Numbering
from nx_simplex._tables.grid import Grid
from nx_simplex.graph import _weights
from nx_simplex.graph._edges import sort_pairs
from nx_simplex.readwrite._formats.text import Text

WESTERN = [("Râ", "Rä"), ("é", "è"), ("µ1", "°C"), ("€", "a\u2013b"), ("ÀÉÎ", "ÕÜ"), ("Ã", "x")]
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-32"]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [(names, encoding) for names in WESTERN for encoding in [*UNICODE, "cp1252"]]
    + [(("神经", "\u03b1"), encoding) for encoding in UNICODE],
)
def test_names_in_each_encoding(read, names, encoding):
    row = ",".join(names) + "\n"
    for text in row, f"from,to\n{row}", row * 40, "from,to\n" + "a,b\n" * 3000 + row:
        assert edges_of(read(text.encode(encoding))) - {("a", "b")} == {names}


def test_bytes_that_windows_1252_lacks_are_refused(read):
    with pytest.raises(nxs.GraphFileError, match="save it as UTF-8"):
        read(b"from,to\na\x81,a\x8d\n")


@pytest.mark.parametrize(
    "text",
    [
        "pre,post\r\n1,2\r\n",
        '"pre","post"\n"1","2"\n\n',
        "# graph\n1\t2\n",
        "1 2\n",
        "pre,post\n# 3,4\n1,2\n% end\n",
        "pre;post\n1;2",
        "# Directed graph\n# Nodes: 2 Edges: 1\n# FromNodeId\tToNodeId\n1\t2\n",
        "# pre post\n1.000000000000000000e+00 2.000000000000000000e+00\n",
        "  pre   post \n    1 \t   2  \n   \n",
        "pre post\n1 2 # a note\n1 2 #\n",
        '"pre","post"\n"1","2"\n# a "note\n"1","2"\n',
        "pre,post,note\n1,2\n1,2,x\n1,2,x,,\n",
        'pre,post,note\n1,2,"x,y"\n"1",2\n',
    ],
)
def test_regular_text_is_parsed_by_pyarrow(read, text):
    with mock.patch.object(Grid, "_columns", side_effect=AssertionError):
        assert edges_of(read(text, weight=False)) == {(1, 2)}


def test_a_line_within_quotes_is_no_comment(read):
    assert edges_of(read('pre,post\nx,y\nx,"a\n# b\nc"\n')) == {("x", "y"), ("x", "a\n# b\nc")}


@pytest.mark.parametrize(("name", "cut"), [("é", 1), ("神", 1), ("神", 2), ("\U0001f9e0", 1)])
def test_utf8_cut_inside_a_character(read, name, cut):
    with pytest.raises(nxs.GraphFileError, match="truncated inside a character"):
        read(f"from,to\nü,b\nb,c{name}".encode()[:-cut])


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_byte_order_mark(read, encoding):
    assert edges_of(read("from,to\na,é\né,神\n".encode(encoding))) == {("a", "é"), ("é", "神")}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("first", ["BMa", "MZ1", "ID3"])
def test_a_late_accent_in_text_that_begins_like_a_binary_format(read, first, encoding):
    rows = f"{first},b\n" * 100_000 + "b,é\n"
    assert edges_of(read(rows.encode(encoding))) == {(first, "b"), ("b", "é")}


def test_short_rows_need_not_reach_the_unused_columns(read):
    assert edges_of(read("pre,post,note\n1,2\n2,3,x\n")) == {(1, 2), (2, 3)}


def test_windows_1252_may_end_with_an_accent(read):
    assert set(read("from,to\nü,b\nb,é".encode("cp1252"))) == {"ü", "b", "é"}


def test_distinct_strings_are_numbered_as_arrow_does():
    texts = ["a" * size for size in range(50)] + ["\0" * size for size in range(50)]
    texts += ["a" * at + "é" + "a" * (size - at) for size in range(50) for at in range(size)]
    texts += ["".join(marks) for size in range(5) for marks in product("019/:é", repeat=size)]
    texts += [
        str(base**power + step) for base in (2, 10) for power in range(33) for step in (-1, 0)
    ]
    cells = pa.array(texts).take(np.random.default_rng(0).integers(len(texts), size=30_000))
    numbering, expected = Numbering(), cells.dictionary_encode()
    codes = np.concatenate([numbering.codes(part) for part in (cells[:7], cells[7:7], cells[7:])])
    assert codes.tolist() == expected.indices.to_pylist()
    assert numbering.buffers()[1].decode() == "".join(expected.dictionary.to_pylist())


@pytest.mark.parametrize("block", [1, 9, 1 << 20])
def test_any_cut_into_blocks_reads_as_the_csv_module_does(monkeypatch, block):
    monkeypatch.setattr("nx_simplex.readwrite._formats.text._BLOCK", block)
    cells, rng, by_pyarrow = ["a", "7", "07", "", '"b,c"', '"d\ne"', "#"], Random(0), 0

    def outcome(method, grid):
        try:
            return [list(map(str, column.cells())) for column in method(grid, 0, 4, [0, 1], None)]
        except nxs.GraphFileError as error:
            return str(error)

    for _ in range(150):
        rows = (rng.choices(cells, [9, 9, 3, 3, 2, 1, 1], k=rng.randint(2, 4)) for _ in range(4))
        lines = (",".join(row) + "," * rng.choice([0, 0, 1, 3]) + "\n" for row in rows)
        grid = Text("".join(lines).encode(), ",")
        expected = outcome(Grid._columns, grid)
        with mock.patch.object(Grid, "_columns", autospec=True, side_effect=Grid._columns) as slow:
            assert outcome(Text._columns, grid) == expected
        by_pyarrow += not slow.called
    assert by_pyarrow > 50


@pytest.mark.parametrize("fits", [True, False])
@pytest.mark.parametrize("dtype", [np.int16, np.int64, np.float32])
def test_weights_add_up_by_pair(fits, dtype):
    n = 5 if fits else 2**23 + 1
    sources, targets, weights = np.random.default_rng(0).integers(5, size=(3, 70_000))
    weights = ((weights - (not fits)) * 8000).astype(dtype)
    expected = np.zeros((5, 5))
    np.add.at(expected, (sources, targets), weights)
    edges, sums = _weights.summed(n, sources, targets, weights)
    assert sums.tolist() == expected[~np.eye(5, dtype=bool)].tolist()
    assert edges.indices.tolist() == [v for u in range(5) for v in range(5) if u != v]


def test_a_pair_and_a_tag_that_do_not_fit_in_one_integer():
    with pytest.raises(OverflowError):
        sort_pairs(2**20, np.array([1]), np.array([2]), np.array([2**21]))


def test_weights_that_cancel_in_a_large_file(read):
    rows = "pre,post,weight\na,b,1\n" + "b,c,1\n" * 300_000 + "a,b,-1\n"
    assert edges_of(read(rows, min_weight=0)) == {("a", "b"), ("b", "c")}
    assert edges_of(read(rows.replace("-1", "1"), min_weight=2)) == {("a", "b"), ("b", "c")}


def test_a_file_of_many_blocks(tmp_path):
    n = 400
    rows = (f"neuron_{u:03},neuron_{v:03},{(u + v) % 3}\n" for u in range(n) for v in range(n))
    path = tmp_path / "large.csv"
    path.write_text("pre,post,weight\n\n" + "".join(rows))
    assert path.stat().st_size > 1 << 21
    expected = np.add.outer(range(n), range(n)) % 3 == 2
    np.fill_diagonal(expected, False)
    assert np.array_equal(nxs.read_graph(path, min_weight=2).to_scipy().toarray(), expected)


@pytest.mark.parametrize("stem", ["", "9" * 14, "n", "é" * 11, "x" * 21, "y" * 40])
def test_many_ids_that_differ_only_at_their_ends(tmp_path, stem):
    kind = str if stem and not stem.isdigit() else int
    pairs = np.random.default_rng(0).integers(3000, size=(5000, 2)).tolist()
    edges = [(kind(f"{stem}{u}"), kind(f"{stem}{v}")) for u, v in pairs if u != v]
    lines = [f"{u},{v}\n" for u, v in edges]
    path = tmp_path / "edges.csv"
    path.write_text("pre,post\n" + "".join(lines), encoding="utf-8")
    G = nxs.read_graph(path)
    assert list(G) == sorted({node for edge in edges for node in edge})
    assert edges_of(G) == set(edges)
