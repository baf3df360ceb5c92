"""Each binary and graph format, from files that the format's own library wrote."""

import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import networkx as nx
import numpy as np
import pyarrow
import pyarrow.feather
import pytest
import scipy.io
import scipy.sparse as sp
from files_support import (
    BIG,
    EDGES,
    MATRIX,
    POST,
    PRE,
    SAMPLES,
    STRONG,
    WEIGHT,
    edges_of,
    gt_file,
    npy,
    written,
)

import nx_simplex as nxs

CSV = SAMPLES["edges.csv"]()


def zipped(members):
    def write(file):
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in members.items():
                archive.writestr(name, content)

    return written(write)


def tarred(content):
    def write(file):
        with tarfile.open(fileobj=file, mode="w:gz") as archive:
            member = tarfile.TarInfo("data/edges.csv")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))

    return written(write)


def cases(names):
    """SciPy reads each MATLAB file in a new process."""
    slow = ("a.mat", "nested.mat", "deflated.mat")
    return [pytest.param(name, marks=[pytest.mark.slow] * (name in slow)) for name in names]


@pytest.mark.parametrize("name", cases(SAMPLES))
def test_every_format_plain_and_packed(read, name):
    content = SAMPLES[name]()
    for packed, suffix in [
        (content, ""),
        (gzip.compress(content), ".gz"),
        (zipped({f"a/{name}": content, "__MACOSX/a/._x": "", "README.txt": ""}), ".zip"),
    ]:
        G = read(packed, name + suffix)
        assert (len(G), edges_of(G)) == (4, EDGES)
    assert edges_of(read(content, "no suffix", min_weight=2)) == STRONG


@pytest.mark.parametrize("name", cases(n for n in SAMPLES if n not in ("edges.csv", "a.flag")))
def test_a_truncated_file_is_an_error(read, name):
    content = SAMPLES[name]()
    for length in np.linspace(0, len(content) - 3, 4 if name.endswith(".mat") else 12).astype(int):
        with pytest.raises(nxs.GraphFileError):
            read(content[:length], name)


def zstd(content):
    return pyarrow.compress(content, "zstd", asbytes=True)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zstd, tarred])
def test_compression(read, pack):
    assert edges_of(read(pack(CSV))) == EDGES
    with pytest.raises(nxs.GraphFileError, match="truncated"):
        read(pack(CSV)[:-6])


def test_parts_of_an_archive(read):
    arrays = written(lambda file: np.savez(file, A=MATRIX, B=MATRIX.T))
    archive = zipped({"d/one.csv": CSV, "d/two.npz": arrays})
    assert edges_of(read(archive, "x.zip", part="one.csv")) == EDGES
    assert edges_of(read(archive, "x.zip", part="d/two.npz/A")) == EDGES
    for part, cause in [(None, "part= among.*one"), ("e", "no file 'e'"), ("two.npz", "'A', 'B'")]:
        with pytest.raises(nxs.GraphFileError, match=cause):
            read(archive, "x.zip", part=part)


@pytest.mark.parametrize("kind", ["csc", "coo", "bsr", "dia"])
def test_sparse_formats(read, kind):
    content = written(lambda file: sp.save_npz(file, sp.csr_array(MATRIX).asformat(kind)))
    assert edges_of(read(content, "a.npz")) == EDGES


def test_compressed_rows_saved_with_savez(read):
    matrix = sp.csr_array(MATRIX)
    arrays = {name: getattr(matrix, name) for name in ("data", "indices", "indptr", "shape")}
    assert edges_of(read(written(lambda file: np.savez(file, **arrays)), "a.npz")) == EDGES


def test_nan_on_the_diagonal_is_ignored(read):
    assert edges_of(read(npy(MATRIX + np.diag([np.nan] * 4)), "a.npy")) == EDGES


def test_feather_that_declares_a_huge_buffer(read):
    content = SAMPLES["a.feather"]()
    at = content.index(b"\x04\x22\x4d\x18") - 8  # the length before the first LZ4 frame
    with pytest.raises(nxs.GraphFileError, match="damaged"):
        read(content[:at] + (2**60).to_bytes(8, "little") + content[at + 8 :], "a.feather")


@pytest.mark.filterwarnings("ignore:Feather V1")
def test_feather_version_1(read):
    table = pyarrow.table({"weight": WEIGHT, "post": POST, "pre": PRE})
    content = written(lambda file: pyarrow.feather.write_feather(table, file, version=1))
    assert content.startswith(b"FEA1")
    assert edges_of(read(content, "a", min_weight=2)) == STRONG


@pytest.mark.parametrize(
    "text",
    [
        "%%matrixmarket Matrix Coordinate Real General\n3 3 2\n1 2 0.5\n3 1 2 ",
        "%%MatrixMarket matrix coordinate integer general\n3 3 2\n1 2 0.5\n3 1 2\n",
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1.0 2.0 +1\n3 1.0 +1e+2\n",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n+1 2.00e+00\n 3.\t1",
        "%%MatrixMarket matrix array real general\n3 3\n0\n0\n+1\n+.5\n0\n0\n0\n0\n+0\n",
        "%%MatrixMarket matrix coordinate pattern general\r\n% é\r\n3 3 2\r\n1\t2\n% b\n\n 3 1\n",
    ],
)
def test_matrix_market_that_scipy_alone_would_misread(read, text):
    assert edges_of(read(text, "a.mtx")) == {(0, 1), (2, 0)}


def test_arrays_of_edges(read):
    pairs = np.array(sorted(EDGES))
    columns = written(lambda file: np.savez(file, post=pairs[:, 1], pre=pairs[:, 0]))
    for content in [npy(pairs), npy(pairs.T), npy(pairs.astype(float)), columns]:
        assert edges_of(read(content, "a.npy")) == EDGES
    with pytest.raises(nxs.GraphFileError, match="rounded"):
        read(npy(pairs + float(BIG)), "a.npy")


@pytest.mark.parametrize("dense", [True, False])
@pytest.mark.parametrize("matrix", [MATRIX + MATRIX.T, MATRIX - MATRIX.T, MATRIX * 1j])
def test_kinds_of_matrix_market(read, matrix, dense):
    content = written(lambda f: scipy.io.mmwrite(f, matrix if dense else sp.coo_array(matrix)))
    assert (read(content, "a.mtx").to_scipy().toarray() == (matrix != 0)).all()


def test_matlab_variables_and_names(read):
    names = np.array(list("wxyz"), object)
    variables = {"net": {"A": MATRIX}, "B": sp.csc_array(MATRIX.T), "names": names, "n": 4}
    content = written(lambda file: scipy.io.savemat(file, variables))
    G = read(content, "a.mat", part="A")
    assert (edges_of(G), G.nodes[1]["names"]) == (EDGES, "x")
    with pytest.raises(nxs.GraphFileError, match=r"part= among 'net/A', 'B'$"):
        read(content, "a.mat")


def test_sheets(read):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    sheets = {
        "list": [["Table S2"], [], [None, "pre", "post"], [None, str(BIG), str(BIG + 1)]],
        "matrix": [[None, "a", "b"], ["a", None, 2], ["b"]],
        "rounded": [["pre", "post"], [BIG, BIG + 1]],
        "formula": [[None, "a", "b"], ["a", None, "=1+1"], ["b"]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = written(book.save)
    assert edges_of(read(content, "a.xlsx", part="list")) == {(BIG, BIG + 1)}
    assert edges_of(read(content, "a.xlsx", part="Matrix")) == {("a", "b")}
    for part, cause in [(None, "among 'list'"), ("rounded", "was rounded"), ("formula", "C2")]:
        with pytest.raises(nxs.GraphFileError, match=cause):
            read(content, "a.xlsx", part=part)


@pytest.mark.parametrize("method", ["to_parquet", "to_feather"])
def test_frames_keep_ids_beside_nulls(read, method):
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame(
        {
            "post_root_id": pd.array([BIG + 1, None, BIG], "Int64"),
            "pre_root_id": [BIG, BIG + 2, BIG + 1],
            "area": pd.Categorical(["MB", "MB", None]),
        }
    )
    G = read(written(getattr(frame, method)), "a", where={"area": "MB"})
    assert (list(G), edges_of(G)) == ([BIG, BIG + 1, BIG + 2], {(BIG, BIG + 1)})


def test_a_labelled_matrix_in_parquet(read):
    frame = pytest.importorskip("pandas").DataFrame(MATRIX, list("wxyz"), list("wxyz"))
    assert (read(written(frame.to_parquet), "a").to_scipy().toarray() == (MATRIX != 0)).all()


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml])
def test_graph_formats_keep_direction_and_attributes(read, write):
    G = nx.MultiGraph()
    G.add_node("lone", kind="é", size=2)
    G.add_edges_from([("a", "b"), ("b", "a")], weight=1.5, kind="gap")
    G.add_edge("b", "c", weight=0.0, kind="chemical")
    content = written(lambda file: write(G, file))
    H = read(content, "a")
    assert (H.is_directed(), H.number_of_edges(), H.report.merged) == (False, 2, 1)
    assert dict(H.nodes["lone"]) == {"kind": "é", "size": 2}
    assert edges_of(read(content, "a", min_weight=3)) == {("a", "b")}
    assert edges_of(read(content, "a", where={"kind": "chemical"})) == {("b", "c")}


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("n", [4, 255, 256, 65536])
def test_gt_index_widths(read, n, order):
    G = read(gt_file(n, order), "a.gt")
    assert (len(G), edges_of(G), G.nodes[1]["name"]) == (n, EDGES, "v1")


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle was loaded",)


def test_nothing_is_unpickled(read):
    objects = np.array([[Trap()] * 2] * 2, object)
    for name, content in [
        ("a.npy", npy(objects)),
        ("a.npz", written(lambda file: np.savez(file, A=objects))),
        ("a.dat", pickle.dumps(Trap())),
    ]:
        with pytest.raises(nxs.GraphFileError, match="pickle"):
            read(content, name)
    assert "skipped Python objects" in str(
        read(gt_file(4, pickled=pickle.dumps(Trap())), "a").report
    )


def sparse_npz(**changes):
    arrays = {"format": b"csr", "shape": (2, 2), "data": [1], "indices": [1], "indptr": [0, 1, 1]}
    return written(lambda file: np.savez(file, **arrays | changes))


HUGE = 10**12
MTX = "%%MatrixMarket matrix coordinate pattern general\n"
DENSE_MTX = "%%MatrixMarket matrix array real"
REFUSED = {
    "huge.mtx": (f"{MTX}{HUGE} {HUGE} 1\n1 2\n", "limit"),
    "many.mtx": (f"{MTX}3 3 {10**9}\n1 2\n", "truncated"),
    "outside.mtx": (f"{MTX}3 3 1\n1 4\n", "Line 3"),
    "zero byte.mtx": (f"{MTX}3 3 1\n1 2\0\n", "damaged"),
    "split.mtx": (f"{MTX}30 30 1\n1 2 3\n", "damaged"),
    "half.mtx": (f"{MTX}3 3 1\n1 2.5\n", "not whole"),
    "no index.mtx": (f"{MTX}3 3 1\n1 e\n", "damaged"),
    "comma.mtx": (MTX.replace("pattern", "real") + "3 3 1\n1 2 0,5\n", "','"),
    "no rows.mtx": (f"{DENSE_MTX} general\n0 0\n", "damaged"),
    "short triangle.mtx": (f"{DENSE_MTX} symmetric\n2 2\n1\n", "3 entries"),
    "long triangle.mtx": (f"{DENSE_MTX} skew-symmetric\n1 1\n1\n2\n", "damaged"),
    "ends at 0.npz": (sparse_npz(indptr=[0, 9, 0]), "damaged"),
    "huge.npz": (sparse_npz(format=b"coo", shape=(HUGE, HUGE), row=[0], col=[1]), "limit"),
    "outside.npz": (sparse_npz(indices=[7]), "damaged"),
    "falling.npz": (sparse_npz(indptr=[0, 9, 1]), "damaged"),
    "nan.npz": (sparse_npz(data=[np.nan]), "NaN"),
    "huge.npy": (npy(MATRIX).replace(b"(4, 4), }" + b" " * 10, b"(999999, 999999), }"), "cannot"),
    "oblong.npy": (npy(np.ones((5, 4))), "square"),
    "huge.gt": (gt_file(4)[:17] + HUGE.to_bytes(8, "little"), "limit"),
    "outside.flag": ("dim 0\n0 0\ndim 1\n0 2\n", "line 4"),
    "cut.flag": ("dim 0\n0 0 0\ndim 1\n0 2 1\n1", "truncated"),
    "early.flag": ("dim 0\n0 0 0", "truncated"),
    "dangling.graphml": ('<graphml><graph><edge source="a" target="b"/></graph></graphml>', "'a'"),
    "old.xls": (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged"),
    "graph.json": ('{"nodes": []}', "convert it"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(read, name):
    content, cause = REFUSED[name]
    with pytest.raises(nxs.GraphFileError, match=cause):
        read(content, name)
