"""Encodings, and large text."""

from unittest import mock

import numpy as np
import pytest
from files_support import edges_of

import nx_simplex as nxs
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
    ],
)
def test_regular_text_is_parsed_by_pyarrow(read, text):
    with mock.patch.object(Grid, "_columns", side_effect=AssertionError):
        assert edges_of(read(text)) == {(1, 2)}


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
