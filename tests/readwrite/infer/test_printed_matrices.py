"""Matrices as journals print them, and first rows that are no edge."""

import pytest
from files_support import edges_of, written

import nx_simplex as nxs

EDGES = {("A", "B"): 4, ("A", "C"): 2, ("B", "C"): 1, ("B", "m"): 6, ("C", "m"): 3}
PRINTED = {
    "bands": ",,,HEAD,,TAIL,,\n,,,,,,,\n,,,A,B,C,m,\nHEAD,,A,,4,2,,A\n,,B,,,1,6,B\n"
    "TAIL,,C,,,,3,C\n,,,A,B,C,m,\n,,,HEAD,,TAIL,,\n",
    "sources in columns": ",,,Pre,,\n,,,Sensory,,Motor\n,,,A,B,C\n,,,,,\nPost,Sensory,A,0,0,0\n"
    ",,B,4,0,0\n,Motor,C,2,1,0\n,Muscle,m,0,6,3\n",
    "numbered": ",,A,B,C,m\n,,1,2,3,4\nA,1,0,4,2,0\nB,2,0,0,1,6\nC,3,0,0,0,3\nm,4,0,0,0,0\n",
    "spaced": ",A,B,,C,m\nA,,4,,2,\nB,,,,1,6\n,,,,,\nC,,,,,3\nm,,,,,\n",
    "a cell that only receives": ",A,m,B,C\nA,0,0,4,2\nB,0,6,0,1\nC,0,3,0,0\n",
    "corner": "post\\pre,A,B,C,m\nA,0,0,0,0\nB,4,0,0,0\nC,2,1,0,0\nm,0,6,3,0\n",
    "caption above": ",Presynaptic neuron,,,\n,A,B,C,m\nA,,,,\nB,4,,,\nC,2,1,,\nm,,6,3,\n",
}


def sheet(text):
    book = pytest.importorskip("openpyxl").Workbook()
    for line in text.splitlines():
        book.active.append([int(c) if c.isdigit() else c or None for c in line.split(",")])
    return written(book.save)


@pytest.mark.parametrize("saved", [str, sheet])
@pytest.mark.parametrize("way", PRINTED)
def test_every_way_of_printing_gives_the_same_graph(read, way, saved):
    G = read(saved(PRINTED[way]), "a")
    assert (set(G), {(u, v): w for u, v, w in G.edges(data="weight")}) == (set("ABCm"), EDGES)


def test_rows_overrides_the_captions(read):
    reverse = {(v, u) for u, v in EDGES}
    assert edges_of(read(PRINTED["corner"], rows="sources")) == reverse
    assert edges_of(read(PRINTED["bands"], rows="targets")) == reverse
    with pytest.raises(nxs.GraphFileError, match='rows="sources" or'):
        read(PRINTED["sources in columns"].replace("Post", "Pre"))
    with pytest.raises(nxs.GraphFileError, match="rows= does not apply"):
        read("pre,post\na,b\n", rows="targets")


def test_only_text_can_have_lost_its_last_rows(read):
    text = ",A,B,C,m\nA,0,4,2,0\nB,0,0,1,6\nC,0,0,0,3\n"
    assert edges_of(read(sheet(text), "a")) == edges_of(read(text, layout="matrix")) == set(EDGES)
    with pytest.raises(nxs.GraphFileError, match="may be truncated"):
        read(text)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("cell,partner\na,b\nc,d\ne,f\n", "header=True"),
        ("giver,taker\nAVAL,AVAR\nRIML,RIMR\nDVA,PVC\n", "header=True"),
        ("id,class\na,E\nb,I\n", "nodes="),
        ("name,kind,side\nAVAL,inter,left\nASHR,sensory,right\n", "nodes="),
        ("root_id,depth\n1,2\n2,3\n3,1\n4,4\n", "nodes="),
        ("id,class,depth\na,E,1.5\nb,I,2\nc,I,2\nd,E,1\n", "nodes="),
    ],
    ids=range(6),
)
def test_a_header_does_not_become_an_edge(read, text, remedy):
    with pytest.raises(nxs.GraphFileError, match=remedy):
        read(text)


def test_cells_and_their_partners(read):
    assert edges_of(read("cell,partner\na,b\nc,d\n", header=True)) == {("a", "b"), ("c", "d")}
