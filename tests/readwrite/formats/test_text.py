"""Encodings, and large text."""

from unittest import mock

import numpy as np
import pyarrow as pa
import pytest
from files_support import edges_of

import nx_simplex as nxs
from nx_simplex._ext.graph import distinct
from nx_simplex.readwrite._grid import Grid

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


def test_bytes_that_windows_1252_lacks_stay_distinct(read):
    assert len(read(b"from,to\na\x81,a\x8d\n")) == 2


@pytest.mark.parametrize(
    "text",
    [
        "pre,post\r\n1,2\r\n",
        '"pre","post"\n"1","2"\n\n',
        "# graph\n1\t2\n",
        "1 2\n",
        "pre,post\n#3,4\n1,2\n% end\n",
        "pre;post\n1;2",
        "# Directed graph\n# Nodes: 2 Edges: 1\n# FromNodeId\tToNodeId\n1\t2\n",
        "# pre post\n1.000000000000000000e+00 2.000000000000000000e+00\n",
        "  pre   post \n    1 \t   2  \n   \n",
        "pre post\n1 2 # a note\n1 2 #\n",
        '"pre","post"\n"1","2"\n# a "note\n"1","2"\n',
    ],
)
def test_regular_text_is_parsed_by_pyarrow(read, text):
    with mock.patch.object(Grid, "_columns", side_effect=AssertionError):
        assert edges_of(read(text)) == {(1, 2)}


def test_a_line_within_quotes_is_no_comment(read):
    assert edges_of(read('pre,post\nx,y\nx,"a\n# b\nc"\n')) == {("x", "y"), ("x", "a\n# b\nc")}


@pytest.mark.parametrize(("name", "cut"), [("é", 1), ("神", 1), ("神", 2), ("\U0001f9e0", 1)])
@pytest.mark.parametrize("first", ["a", "ü"])
def test_utf8_cut_inside_a_character(read, first, name, cut):
    with pytest.raises(nxs.GraphFileError, match=r"truncated or damaged: a broken character"):
        read(f"from,to\n{first},b\nb,c{name}".encode()[:-cut])


def test_windows_1252_may_end_with_an_accent(read):
    assert set(read("from,to\nü,b\nb,é".encode("cp1252"))) == {"ü", "b", "é"}


@pytest.mark.parametrize("bits", [2, 20])
def test_distinct_strings_are_numbered_as_arrow_does(bits):
    texts = ["a" * size for size in range(50)] + ["\0" * size for size in range(50)]
    texts += ["a" * at + "é" + "a" * (size - at) for size in range(50) for at in range(size)]
    cells = pa.array(texts).take(np.random.default_rng(0).integers(len(texts), size=9000))
    codes = np.empty(len(cells), np.int32)
    _, text = distinct.encode(pa.chunked_array([cells[:7], cells[7:7], cells[7:]]), codes, bits)
    expected = cells.dictionary_encode()
    assert codes.tolist() == expected.indices.to_pylist()
    assert text.decode() == "".join(expected.dictionary.to_pylist())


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
